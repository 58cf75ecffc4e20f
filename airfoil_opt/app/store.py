"""A tab's work on disk, in `.airfoil-opt/studio/tab-N` under the folder in which the studio was started.

`studio.json` has the forms and the airfoils, and names a run folder beside it for each design. A lock keeps
every other tab and server out of the folder.
"""

import hashlib
import itertools
import json
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from airfoil_opt import Airfoil, AirfoilOptError, InputError, Result, StorageError, load_result
from airfoil_opt.app.comparing import texts_of
from airfoil_opt.app.draft import START, Draft
from airfoil_opt.app.search import Search
from airfoil_opt.app.shelf import Pin
from airfoil_opt.app.studio import Studio
from airfoil_opt.app.workspace import Workspace
from airfoil_opt.files import reading_only_in, write_file, writing
from airfoil_opt.formats.measured.measurement import MeasuredPoint, Measurement
from airfoil_opt.run.run_files import data_files
from airfoil_opt.storage.places import locked, numbered

STORE_FORMAT = 1
STORES = Path(".airfoil-opt", "studio")
STORE_FILE = "studio.json"

_MOST_TABS = 20  # that a store remembers


class Store:
    """Keeps one `studio`. `tabs` has the browser's names for the tabs that have shown it, the latest last."""

    def __init__(self, workspace: Workspace, tab: str, original: "Store | None" = None) -> None:
        """Open that tab's own work, or else the latest that nobody has open, or else the example.

        With an `original`, open a copy of its work in a new folder.
        """
        self.studio, self.tabs = Studio(workspace), [tab]
        self._lock, self._path = ExitStack(), STORES
        self._folders: dict[int, tuple[Result, str]] = {}  # each stored design and its folder, by its id
        self._saved: object = None
        self._notices: list[str] = []  # from its opening
        stored = _stored()
        try:
            paths = itertools.chain([] if original else _by_claim(stored, tab), _new_folders())
            self._path = next(path for path in paths if self._claims(workspace.inside(path)))
            if original and original._path != STORES:
                _copy(original._path, self._path)
            if (self._path / STORE_FILE).exists():
                self._load(is_copy=original is not None)
        except AirfoilOptError as error:
            self._path = STORES
            self._notices.append(f"Your work cannot be kept. {error}")
        if newer := [str(path) for path, own in stored.items() if _is_newer(own)]:
            self._notices.append(
                f"A later release stored the work in {', '.join(newer)}. Upgrade airfoil-opt to open it."
            )
        self.hand_to(tab)

    @property
    def tab(self) -> str:
        """The one that shows it now, or did last."""
        return self.tabs[-1]

    def hand_to(self, tab: str) -> None:
        """Make it that tab's own."""
        self.tabs = [*(other for other in self.tabs if other != tab), tab][-_MOST_TABS:]
        self.save()

    def copy_for(self, tab: str) -> "Store":
        """Give one of its earlier tabs a store of its own, with the same work."""
        self.tabs.remove(tab)
        self.save()
        return Store(self.studio.workspace, tab, self)

    def save(self) -> None:
        """Write the work if it has changed. The designs go first, so that the store is whole at all times."""
        notices = self._notices
        try:
            if self._path != STORES and (self.tabs, work := self._work()) != self._saved:
                self._write(work)
        except StorageError as error:
            notices = [*notices, f"Your latest work is not kept. {error}"]
        self.studio.notice = "\n".join(notices)

    def close(self) -> None:
        """Save, and free the folder for another tab. It is now the latest work."""
        self.save()
        with suppress(OSError):
            os.utime(self._path / STORE_FILE, ns=(now := time.time_ns(), now))
        self._lock.close()

    def _claims(self, path: Path) -> bool:
        try:
            self._lock.enter_context(locked(path, seconds=0))
        except StorageError as error:
            if isinstance(error.__cause__, OSError):  # it is not just in use
                raise
            return False
        return True

    def _write(self, work: dict[str, Any]) -> None:
        head = {"format": STORE_FORMAT, "tab": self.tab, "earlier_tabs": self.tabs[:-1]}
        write_file(self._path / STORE_FILE, json.dumps(head | {"sha256": _digest(work), "work": work}))
        self._saved, used = (list(self.tabs), work), {design["folder"] for design in work["designs"]}
        self._folders = {key: design for key, design in self._folders.items() if design[1] in used}
        for folder in self._path.glob("design-*"):
            if folder.name not in used:
                shutil.rmtree(folder, ignore_errors=True)

    def _work(self) -> dict[str, Any]:
        studio, shelf, comparing = self.studio, self.studio.shelf, self.studio.comparing
        shown = studio.search.lasting if studio.search else None
        found = dict.fromkeys([shown, *(pin.search for pin in shelf.pins)])
        searches = [search for search in found if search]
        places = {search: place for place, search in enumerate(searches)}
        drafts = [studio.draft, studio.last_good, *(search.draft for search in searches)]
        named = dict.fromkeys([*(draft.get(START, "").strip() for draft in drafts), *comparing.airfoils])
        held = shelf.held | {name: shelf.airfoil(name) for name in named if shelf.is_spare(name)}
        return {
            "draft": list(studio.draft.items()),
            "last_good": list(studio.last_good.items()),
            "held": [[key, *_plain(airfoil)] for key, airfoil in held.items()],
            "resolutions": {key: airfoil.resolution for key, airfoil in held.items()},
            "tilted": [key for key, airfoil in held.items() if airfoil.keeps_tilt],
            "uploads": list(shelf.uploads),
            "designs": [
                {
                    "draft": list(search.draft.items()),
                    "is_preview": search.is_preview,
                    "folder": self._folder(search),
                    "notice": search.notice,
                    "unconfirmed": search.unconfirmed and _plain(search.unconfirmed),
                }
                for search in searches
            ],
            "shown": places[shown] if shown else None,
            "pins": [[pin.name, pin.search and places[pin.search], pin.is_overlaid] for pin in shelf.pins],
            "compare": [comparing.airfoils, dict(comparing.texts)],
            "followed": [comparing.start, comparing.followed],
            "measured": [[own.name, own.points, own.warnings] for own in comparing.measured],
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

    def _load(self, is_copy: bool) -> None:
        """What cannot be read is copied aside, so that nothing is lost, and the rest is opened."""
        stored = _read(self._path)
        work = stored.get("work")
        self.tabs = [] if is_copy else _tabs(stored)
        if not (work and stored.get("sha256") == _digest(work) and self._restore(work)):
            aside = next(path for path in numbered(STORES, f"damaged-{self._path.name}") if not path.exists())
            _copy(self._path, aside)
            self._notices.append(
                f"Some of the stored work was damaged, and is left out. Its files are in {aside}."
            )

    def _restore(self, work: dict[str, Any]) -> bool:
        """Gives whether every design could be read. A field that may be missing is newer than 0.4.0."""
        studio, comparing = self.studio, self.studio.comparing
        pins = _restore_shelf(studio, work)
        searches = dict(enumerate(map(self._search, work["designs"])))
        for pin, (_, place, is_overlaid) in zip(pins, work["pins"], strict=True):
            pin.search, pin.is_overlaid = searches.get(place), is_overlaid
        studio.view, studio.last_good = work["view"], _draft(work.get("last_good", work["draft"]))
        studio.restore(searches.get(work["shown"]), _draft(work["draft"]))
        comparing.airfoils, comparing.texts = work["compare"]
        if "followed" in work:
            comparing.start, comparing.followed = work["followed"]
        elif comparing.texts:  # a field that differs from the Design page's then counts as the user's own
            comparing.start, comparing.followed = (
                studio.draft.get(START, "").strip(),
                texts_of(studio.settled),
            )
        comparing.measured = [
            Measurement(name, tuple(MeasuredPoint(*point) for point in points), tuple(warnings))
            for name, points, warnings in work.get("measured", ())
        ]
        return all(searches.values())

    def _search(self, stored: dict[str, Any]) -> Search | None:
        folder = Path(stored["folder"]).name
        try:
            with reading_only_in(self._path):
                result = load_result(self._path / folder)
        except AirfoilOptError:
            return None
        draft, case = _draft(stored["draft"]), result.case
        # Its start may have been a file that has changed since, or is gone.
        start = self.studio.start_of(draft[START].strip(), result) or case.airfoil
        with suppress(InputError):
            case = self.studio.case(draft, start)
        search = Search.ended(draft, case, result, stored["is_preview"])
        search.notice = stored.get("notice")
        search.last_shape = _airfoil(*stored["unconfirmed"]) if stored.get("unconfirmed") else None
        assert search.result
        self._folders[id(search.result)] = search.result, folder
        return search


def has_stored_work(tab: str) -> bool:
    """Whether some store on disk has been shown by that tab."""
    return any(tab in _tabs(stored) and not _is_newer(stored) for stored in _stored().values())


def _restore_shelf(studio: Studio, work: dict[str, Any]) -> tuple[Pin, ...]:
    """Gives the pins, as yet without their searches."""
    shelf, resolutions, tilted = studio.shelf, work.get("resolutions", {}), work.get("tilted", ())
    held = {
        key: replace(_airfoil(*own), resolution=resolutions.get(key, 0.0), keeps_tilt=key in tilted)
        for key, *own in work["held"]
    }
    pinned = [name for name, _, _ in work["pins"]]
    # Version 0.4.0 did not mark its uploads. A pin's airfoil had the pin's name, also once it was unpinned.
    unmarked = (
        key for key in held if held[key].name != key or not (key in pinned or studio.workspace.has(key))
    )
    shelf.uploads = {key: held[key] for key in work.get("uploads", unmarked)}
    known = {
        key: Pin(replace(held[key], name=key)) for key in held if key in pinned or key not in shelf.uploads
    }
    shelf.known, shelf.pins = list(known.values()), tuple(known[name] for name in pinned)
    return shelf.pins


def _stored() -> dict[Path, dict[str, Any]]:
    """The studio.json of each folder."""
    return {file.parent: _read(file.parent) for file in STORES.glob(f"tab-*/{STORE_FILE}") if file.is_file()}


def _by_claim(stored: dict[Path, dict[str, Any]], tab: str) -> list[Path]:
    """The folders that a tab may open: its own, and then the others from the latest on."""
    order = {
        path: (tab in _tabs(own), (path / STORE_FILE).stat().st_mtime_ns)
        for path, own in stored.items()
        if not _is_newer(own)
    }
    return sorted(order, key=order.__getitem__, reverse=True)


def _new_folders() -> Iterator[Path]:
    names = (STORES / f"tab-{number}" for number in itertools.count(1))
    return (path for path in names if not (path / STORE_FILE).exists())


def _tabs(stored: dict[str, Any]) -> list[str]:
    """The checksum does not cover them, so they may be anything."""
    earlier = stored.get("earlier_tabs")
    names = [*(earlier if isinstance(earlier, list) else ()), stored.get("tab")]
    return [name for name in names if isinstance(name, str)]


def _is_newer(stored: dict[str, Any]) -> bool:
    return isinstance(stored.get("format"), int) and stored["format"] > STORE_FORMAT


def _copy(folder: Path, target: Path) -> None:
    with writing(target):
        shutil.copytree(
            folder, target, symlinks=True, ignore=shutil.ignore_patterns(".lock"), dirs_exist_ok=True
        )


def _read(folder: Path) -> dict[str, Any]:
    """A folder's studio.json, which is empty if it cannot be read."""
    with suppress(OSError, TypeError, ValueError, RecursionError):
        return dict(json.loads((folder / STORE_FILE).read_bytes()))
    return {}


def _digest(work: object) -> str:
    """It shows any damage, so that no part of the work needs a check of its own."""
    return hashlib.sha256(json.dumps(work).encode()).hexdigest()


def _plain(airfoil: Airfoil) -> list[Any]:
    return [airfoil.name, airfoil.warnings, airfoil.points.tolist()]


def _airfoil(name: str, warnings: list[str], points: list[Any]) -> Airfoil:
    return Airfoil(name, np.array(points), tuple(warnings))


def _draft(items: list[Any]) -> Draft:
    return Draft({tuple(key): text for key, text in items})
