"""Finding the airfoil that a user names: a file, a NACA code or a library name."""

import difflib
import importlib.util
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from airfoil_opt.errors import InputError
from airfoil_opt.files import system_path
from airfoil_opt.formats.reader import read_airfoil
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.naca import naca_airfoil, naca_digits

_LOOKS_LIKE_PATH = re.compile(r"[/\\]|\.[A-Za-z]{2,4}$")
_LONGEST_NAME_COMPARED = 80


def load_airfoil(name_or_path: str | os.PathLike[str], folder: Path | None = None) -> Airfoil:
    """The airfoil in a file, or else the NACA section or library airfoil of that name.

    A relative path starts from `folder`, or from the working directory.
    """
    name = os.fspath(name_or_path).strip()
    if not name:
        raise InputError("The airfoil's name is empty. Give a file, a NACA code or a library name.")
    path = _locate(os.fspath(name_or_path), folder)
    is_present, is_folder = _probe(path)
    if is_present and not is_folder:
        return read_airfoil(path)
    if digits := naca_digits(name):
        try:
            return naca_airfoil(digits)
        except InputError as error:
            # The library holds sections of other series whose codes have as many digits.
            if _library_file(name) is None:
                raise InputError(f"{error}{_suggestion(name)}") from None
    if file := _library_file(name):
        return read_airfoil(file)
    if is_folder:
        raise InputError(f"{path}: this is a folder. Name a coordinate file.")
    if _LOOKS_LIKE_PATH.search(name):
        raise InputError(f"{path}: no such file. Check the path.{_suggestion(Path(name).stem, cutoff=1)}")
    raise InputError(
        f"{name!r} is not a file, a NACA 4- or 5-digit code, or a name in the library."
        f"{_suggestion(name) or ' Check the spelling, or give the path of a coordinate file.'}"
    )


def library_names() -> list[str]:
    """The names in AeroSandbox's airfoil library, in lower case and sorted."""
    return sorted(_library())


def library_files() -> list[Path]:
    """The library's coordinate files."""
    return list(_library().values())


def _locate(text: str, folder: Path | None) -> Path:
    path = Path(text)
    with suppress(RuntimeError, ValueError):  # `~someone` who has no home is an ordinary name
        path = path.expanduser()
    return system_path(folder / path if folder else path)


def _probe(path: Path) -> tuple[bool, bool]:
    """Whether `path` exists, and whether it is a folder."""
    try:
        return path.exists(), path.is_dir()
    except PermissionError:
        return True, False  # reading it gives the system's reason
    except OSError:
        return False, False


@cache
def _library() -> dict[str, Path]:
    # Importing aerosandbox takes seconds, and only its folder is needed.
    package = importlib.util.find_spec("aerosandbox")
    if package is None or package.origin is None:
        return {}
    database = Path(package.origin).parent / "geometry" / "airfoil" / "airfoil_database"
    return {file.stem.lower(): file for file in sorted(database.glob("*.dat"))}


def _library_file(name: str) -> Path | None:
    """The file of that name; `Clark Y` finds `clarky` as long as only one name is spelled so."""
    if name.lower() in _library():
        return _library()[name.lower()]
    wanted = _squeezed(name)
    alike = [file for known, file in _library().items() if _squeezed(known) == wanted]
    return alike[0] if len(alike) == 1 else None


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower())


def _suggestion(name: str, cutoff: float = 0.6) -> str:
    nearest = difflib.get_close_matches(name.lower()[:_LONGEST_NAME_COMPARED], _library(), 5, cutoff)
    return f" Nearest library names: {', '.join(nearest)}." if nearest else ""
