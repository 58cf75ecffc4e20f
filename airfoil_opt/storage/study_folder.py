"""The folder of a study, which only a repeat of the same study may overwrite."""

import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from airfoil_opt.aero.polars import MOMENT_REFERENCE
from airfoil_opt.errors import InputError, StorageError
from airfoil_opt.files import write_file
from airfoil_opt.storage.checkpoint import CHECKPOINT_FILE
from airfoil_opt.storage.csv_files import LAYER_FILE
from airfoil_opt.storage.places import locked, numbered
from airfoil_opt.storage.run_folder import REPORT_FILE, WING_FILE

Out = str | os.PathLike[str] | None  # the folder that a user names, if any

_OUTPUTS = (
    *("comparison.json", "ranking.json", "ranking.csv", "skipped.csv", "polars.csv"),
    *(WING_FILE, REPORT_FILE, "polars.png", "shapes.png", LAYER_FILE, CHECKPOINT_FILE),
)


@dataclass(frozen=True)
class StudyFolder:
    """`marker` names a JSON file in the folder. A study is the same if that has the same `asked` values."""

    path: Path
    marker: str
    asked: dict[str, Any]
    taken_by: tuple[
        str, ...
    ] = ()  # more files that show, without a marker, that the folder holds something else

    @classmethod
    def choose(
        cls,
        out: Out,
        parent: str,
        name: str,
        marker: str,
        asked: dict[str, Any],
        taken_by: tuple[str, ...] = (),
    ) -> "StudyFolder":
        """One that is free or holds this study: `out`, or else the first of that `name` in `parent`."""
        if out is not None:
            return cls(Path(os.path.expanduser(out)), marker, asked, taken_by)._checked()
        folders = (cls(path, marker, asked, taken_by) for path in numbered(Path(parent), name))
        return next(filter(cls._is_free, folders))

    @property
    def report(self) -> Path:
        return self.path / REPORT_FILE

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep other commands out of it. Input that turns out to be bad leaves no new, empty folder."""
        is_new = not os.path.lexists(self.path)
        try:
            with locked(self.path):
                self._checked()  # another command may have taken it since
                yield
        except InputError:
            if is_new and not any(self.path.glob("[!.]*")):
                shutil.rmtree(self.path, ignore_errors=True)
            raise

    def write(self, notes: Mapping[str, Any], files: Mapping[str, bytes]) -> None:
        """Write the files. The marker goes first, so that an unfinished folder is still recognized."""
        notes = {**self.asked, "moment_reference": MOMENT_REFERENCE, **notes}
        for name, content in {self.marker: json.dumps(notes, indent=1).encode(), **files}.items():
            write_file(self.path / name, content)

    def _checked(self) -> "StudyFolder":
        if not self._is_free():
            raise StorageError(
                f"{self.path} is a file, or holds other results. Choose another --out, or remove it."
            )
        return self

    def _is_free(self) -> bool:
        with suppress(OSError, ValueError, AttributeError, RecursionError):
            stored = json.loads((self.path / self.marker).read_bytes())
            return all(stored.get(key) == value for key, value in self.asked.items())
        return not os.path.isfile(self.path) and not any(
            os.path.lexists(self.path / name) for name in (*_OUTPUTS, *self.taken_by)
        )
