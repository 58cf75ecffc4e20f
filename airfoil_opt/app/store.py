"""A tab's work on disk, in `.airfoil-opt/studio/tab-N` under the folder in which the studio was started.

`studio.json` has the forms and the airfoils, and names a run folder beside it for each design. A lock keeps
every other tab and server out of the folder.
"""

import hashlib
import itertools
import json
import shutil
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np

from airfoil_opt import Airfoil, AirfoilOptError, InputError, Result, StorageError, load_result
from airfoil_opt.app.draft import Draft
from airfoil_opt.app.history import History
from airfoil_opt.app.search import Search
from airfoil_opt.app.studio import Pin, Studio
from airfoil_opt.app.workspace import Workspace
from airfoil_opt.files import reading_only_in, write_file, writing
from airfoil_opt.formats.measured.measurement import MeasuredPoint, Measurement
from airfoil_opt.run.run_files import data_files
from airfoil_opt.storage.places import locked, numbered

STORE_FORMAT = 1
STORES = Path(".airfoil-opt", "studio")
STORE_FILE = "studio.json"


class Store:
    """Keeps one `studio`. `tab` is the browser's name for the tab that shows it."""

    def __init__(self, workspace: Workspace, tab: str) -> None:
        """Open that tab's own work, or else the latest that nobody has open, or else the example."""
        self.studio, self.tab = Studio(workspace), tab
        self._lock, self._path = ExitStack(), STORES
        self._folders: dict[int, tuple[Result, str]] = {}  # each stored design and its folder, by its id
        self._saved = self._work()
        try:
            self._path = next(path for path in _candidates(tab) if self._claims(workspace.inside(path)))
            if (self._path / STORE_FILE).exists():
                self._load()
        except AirfoilOptError as error:
            self._path, self.studio.notice = STORES, f"Your work cannot be kept. {error}"

    def save(self) -> None:
        """Write the work if it has changed. The designs go first, so that the store is whole at all times."""
        if self._path == STORES:
            return
        try:
            if (work := self._work()) != self._saved:
                stored = {"format": STORE_FORMAT, "tab": self.tab, "sha256": _digest(work), "work": work}
                write_file(self._path / STORE_FILE, json.dumps(stored))
                self._saved, used = work, {design["folder"] for design in work["designs"]}
                self._folders = {
                    key: stored_design
                    for key, stored_design in self._folders.items()
                    if stored_design[1] in used
                }
                for folder in self._path.glob("design-*"):
                    if folder.name not in used:
                        shutil.rmtree(folder, ignore_errors=True)
        except StorageError as error:
            self.studio.notice = f"Your latest work is not kept. {error}"

    def close(self) -> None:
        """Save, and free the folder for another tab."""
        self.save()
        self._lock.close()

    def _claims(self, path: Path) -> bool:
        try:
            self._lock.enter_context(locked(path, seconds=0))
        except StorageError as error:
            if isinstance(error.__cause__, OSError):  # it is not just in use
                raise
            return False
        return True

    def _work(self) -> dict[str, Any]:
        studio = self.studio
        shown = [studio.search, *(pin.search for pin in studio.pins)]
        searches = list(dict.fromkeys(search for search in shown if search and search.result))
        places = {search: place for place, search in enumerate(searches)}
        return {
            "draft": list(studio.draft.items()),
            "held": [
                [key, airfoil.name, airfoil.warnings, airfoil.points.tolist()]
                for key, airfoil in studio.held.items()
            ],
            "designs": [
                {
                    "draft": list(search.draft.items()),
                    "is_preview": search.is_preview,
                    "folder": self._folder(search),
                }
                for search in searches
            ],
            "shown": places.get(studio.search) if studio.search else None,
            "pins": [[pin.name, pin.search and places[pin.search], pin.is_overlaid] for pin in studio.pins],
            "compare": [studio.comparing.airfoils, dict(studio.comparing.texts)],
            "measured": [[own.name, own.points, own.warnings] for own in studio.comparing.measured],
            "view": dict(studio.view),
        }

    def _folder(self, search: Search) -> str:
        """The run folder of a search's design, which is written the first time."""
        result = search.result
        assert result
        if id(result) not in self._folders:
            folder = self._path / f"design-{uuid.uuid4().hex[:8]}"
            with writing(folder):
                folder.mkdir()
            for name, content in data_files(result, has_report=bool(result.initial.polars)).items():
                write_file(folder / name, content)
            self._folders[id(result)] = result, folder.name
        return self._folders[id(result)][1]

    def _load(self) -> None:
        """What cannot be read is copied aside, so that nothing is lost, and the rest is opened."""
        stored, studio = _read(self._path), self.studio
        work = stored.get("work")
        is_whole = stored.get("sha256") == _digest(work)
        if work and is_whole:
            studio.held = {
                key: Airfoil(name, np.array(points), tuple(warnings))
                for key, name, warnings, points in work["held"]
            }
            searches = dict(enumerate(map(self._search, work["designs"])))
            studio.draft, studio.view = _draft(work["draft"]), work["view"]
            studio.search, is_whole = searches.get(work["shown"]), all(searches.values())
            studio.pins = tuple(Pin(name, searches.get(place), flag) for name, place, flag in work["pins"])
            studio.comparing.airfoils, studio.comparing.texts = work["compare"]
            studio.comparing.measured = [
                Measurement(name, tuple(MeasuredPoint(*point) for point in points), tuple(warnings))
                for name, points, warnings in work.get("measured", ())
            ]
            studio.settle()
            studio.history = History(studio.snapshot())
        if not is_whole:
            aside = next(path for path in numbered(STORES, f"damaged-{self._path.name}") if not path.exists())
            with writing(aside):
                shutil.copytree(self._path, aside, symlinks=True, ignore=shutil.ignore_patterns(".lock"))
            studio.notice = f"Some of the stored work was damaged, and is left out. Its files are in {aside}."
            self._saved = {}

    def _search(self, stored: dict[str, Any]) -> Search | None:
        try:
            with reading_only_in(self._path):
                result = load_result(self._path / Path(stored["folder"]).name)
        except AirfoilOptError:
            return None
        draft, case = _draft(stored["draft"]), result.case
        with suppress(InputError):  # its start may have been a file that is gone
            case = self.studio.case(draft)
        return Search.ended(draft, case, result, stored["is_preview"])


def _candidates(tab: str) -> "itertools.chain[Path]":
    """The folders to try: the tab's own, the others from the latest on, and then new ones."""
    order = {}
    for file in STORES.glob(f"tab-*/{STORE_FILE}"):
        stored = _read(file.parent)
        is_newer = isinstance(stored.get("format"), int) and stored["format"] > STORE_FORMAT
        if file.is_file() and not is_newer:
            order[file.parent] = (stored.get("tab") == tab, file.stat().st_mtime)
    names = (STORES / f"tab-{number}" for number in itertools.count(1))
    new = (path for path in names if not (path / STORE_FILE).exists())
    return itertools.chain(sorted(order, key=order.__getitem__, reverse=True), new)


def _read(folder: Path) -> dict[str, Any]:
    """A folder's studio.json, which is empty if it cannot be read."""
    with suppress(OSError, TypeError, ValueError, RecursionError):
        return dict(json.loads((folder / STORE_FILE).read_bytes()))
    return {}


def _digest(work: object) -> str:
    """It shows any damage, so that no part of the work needs a check of its own."""
    return hashlib.sha256(json.dumps(work).encode()).hexdigest()


def _draft(items: list[Any]) -> Draft:
    return Draft({tuple(key): text for key, text in items})
