"""The folder of a comparison or a ranking, which only a repeat of the same study may overwrite."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from airfoil_opt.errors import StorageError
from airfoil_opt.files import write_file
from airfoil_opt.storage.checkpoint import CHECKPOINT_FILE
from airfoil_opt.storage.places import locked, numbered

_OUTPUTS = (
    *("comparison.json", "ranking.json", "ranking.csv", "skipped.csv", "polars.csv"),
    *("report.html", "polars.png", "shapes.png", CHECKPOINT_FILE),
)


@dataclass(frozen=True)
class StudyFolder:
    """`marker` names a JSON file in the folder. A study is the same if that has the same `asked` values."""

    marker: str
    asked: dict[str, Any]

    def choose(self, out: str | os.PathLike[str] | None, parent: Path, name: str) -> Path:
        """The folder to use, which must be free or hold this study: `out`, or else the first of that name."""
        if out is None:
            return next(path for path in numbered(parent, name) if self._is_free(path))
        return self._checked(Path(os.path.expanduser(out)))

    @contextmanager
    def held(self, path: Path) -> Iterator[None]:
        """Keep other commands out of a chosen folder."""
        with locked(path):
            self._checked(path)  # another command may have taken it since
            yield

    def write(self, path: Path, notes: Mapping[str, Any], files: Mapping[str, bytes]) -> None:
        """Write the files. The marker goes first, so that an unfinished folder is still recognized."""
        write_file(path / self.marker, json.dumps({**self.asked, **notes}, indent=1))
        for name, content in files.items():
            write_file(path / name, content)

    def _checked(self, path: Path) -> Path:
        if not self._is_free(path):
            raise StorageError(
                f"{path} is a file, or holds other results. Choose another --out, or remove it."
            )
        return path

    def _is_free(self, path: Path) -> bool:
        with suppress(OSError, ValueError, AttributeError, RecursionError):
            stored = json.loads((path / self.marker).read_bytes())
            return all(stored.get(key) == value for key, value in self.asked.items())
        return not os.path.isfile(path) and not any(os.path.lexists(path / name) for name in _OUTPUTS)
