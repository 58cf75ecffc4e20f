"""The folder that the server was started in. Nothing from the page leads outside it."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from airfoil_opt import Airfoil, InputError, Result, load_result, save_result
from airfoil_opt.files import reading_only_in
from airfoil_opt.formats.reader.text.lines import MOST_BYTES
from airfoil_opt.storage.places import numbered, slug
from airfoil_opt.storage.record import OPTIMIZED_FILE, RESULT_FILE, load_named

MOST_UPLOAD_BYTES = MOST_BYTES

Content = TypeVar("Content")

_CASE_PATTERNS = ("*.yaml", "*.yml", "cases/*.yaml", "cases/*.yml", "runs/*/case.yaml")
_RUN_PATTERNS = (f"runs/*/{RESULT_FILE}", f"runs/*/*/{RESULT_FILE}")  # a batch's runs are one level down


class Workspace:
    """Paths are relative to `folder`, which is the working directory."""

    def __init__(self, folder: Path) -> None:
        self.folder = Path(os.path.realpath(folder))

    def inside(self, path: str | Path) -> Path:
        """The path, unless it or a link on its way leads outside the folder."""
        if not self._holds(path):
            raise InputError(
                f"{path}: outside {self.folder}, where the app was started. Upload it, or copy it there."
            )
        return Path(path)

    def has(self, name: str) -> bool:
        """Whether the name is the path of a file or a folder in it."""
        return bool(name) and self._holds(name) and os.path.lexists(os.path.expanduser(name))

    def airfoil(self, name: str, level: bool = True) -> Airfoil:
        """A NACA code, a library name, a coordinate file or a run folder."""
        path = Path(os.path.expanduser(self.inside(name)))
        run = path.parent if path.name == OPTIMIZED_FILE else path
        for file in (OPTIMIZED_FILE, RESULT_FILE):
            self.inside(run / file)
        if not (os.path.isfile(path) or os.path.isfile(run / RESULT_FILE)):
            return load_named(name, level=level)  # the library is elsewhere
        with reading_only_in(self.folder):
            return load_named(name, level=level)

    def result(self, folder: Path) -> Result:
        """The result in a run folder."""
        self.inside(folder / RESULT_FILE)
        with reading_only_in(self.folder):
            return load_result(folder)

    def cases(self) -> list[str]:
        """The YAML files that may be cases."""
        return [str(path) for path in self._found(_CASE_PATTERNS)]

    def runs(self) -> list[str]:
        """The run folders that hold a result."""
        return [str(path.parent) for path in self._found(_RUN_PATTERNS)]

    def save(self, result: Result) -> Path:
        """Write a new run folder under runs/, and give its path."""
        free = next(path for path in numbered(Path("runs"), result.case.name) if not os.path.lexists(path))
        return save_result(result, self.inside(free))

    def _holds(self, path: str | Path) -> bool:
        try:
            return Path(os.path.realpath(self.folder / os.path.expanduser(path))).is_relative_to(self.folder)
        except ValueError:  # a NUL, which no path has
            return False

    def _found(self, patterns: tuple[str, ...]) -> list[Path]:
        paths = (path for pattern in patterns for path in sorted(self.folder.glob(pattern)))
        return [path.relative_to(self.folder) for path in paths if self._holds(path)]


def read_upload(name: str, content: bytes, read: Callable[[Path], Content]) -> Content:
    """What `read` makes of an uploaded file. Its errors name the file as the user knows it."""
    with tempfile.TemporaryDirectory() as folder, reading_only_in(Path(folder)):
        path = Path(folder, slug(name))
        path.write_bytes(content)
        try:
            return read(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from error
