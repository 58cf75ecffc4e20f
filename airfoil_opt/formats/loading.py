"""Finding the airfoil that a user names: a file, a NACA code, or a name or title in the library."""

import difflib
import importlib.util
import os
import re
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from airfoil_opt.errors import InputError, checked_switch
from airfoil_opt.files import clean_name, system_path
from airfoil_opt.formats.reader import read_airfoil
from airfoil_opt.formats.reader.outline.placement import was_levelled
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.naca import naca_airfoil, naca_digits

_LOOKS_LIKE_PATH = re.compile(r"[/\\]|\.[A-Za-z]{2,4}$")
_LONGEST_NAME_COMPARED = 80
_MOST_SUGGESTED = 5
_KEYS_CACHED = 10_000  # enough for the library's names and titles
# What follows the designation in a title: a note in parentheses, the author, or the thickness in percent.
_REMARK = re.compile(r"\s(?:\((?:c\)|[^)]*\)(?:\s|$))|by\s|\||[0-9.]+\s?%).*", re.IGNORECASE)
_SUBSCRIPT = re.compile(r"(?<=6[3-7])(?:\([1-4]\)|[₁-₄])")  # as in NACA 63(1)-412
# A 6-series code without punctuation: the series, the optional subscript, and an A before or after the rest.
_SIX_SERIES = re.compile(r"(?:naca|n)?(6[3-7])[1-4]?(a?)([0-9]{3})(a?)")


def load_airfoil(
    name_or_path: str | os.PathLike[str], folder: Path | None = None, *, level: bool = True
) -> Airfoil:
    """The airfoil in a file, or else the NACA section or library airfoil of that name or title.

    A relative path starts from `folder`, or from the working directory. With `level=False`, a tilted chord
    stays as it is drawn, and angles of attack refer to the file's x axis.
    """
    name, level = os.fspath(name_or_path).strip(), checked_switch("level", level)
    if not name:
        raise InputError("The airfoil's name is empty. Give a file, a NACA code or a library name.")
    path = _locate(os.fspath(name_or_path), folder)
    is_present, is_folder = _probe(path)
    if is_present and not is_folder:
        return read_airfoil(path, level)
    if digits := naca_digits(name):
        try:
            return naca_airfoil(digits)
        except InputError as error:
            # The library holds sections of other series whose codes have as many digits.
            if _library_file(name) is None:
                raise InputError(f"{error}{_suggestion(name)}") from None
    if file := _library_file(name):
        return read_airfoil(file, level)
    if is_folder:
        raise InputError(f"{path}: this is a folder. Name a coordinate file.")
    if _LOOKS_LIKE_PATH.search(name):
        raise InputError(f"{path}: no such file. Check the path.{_suggestion(Path(name).stem, cutoff=1)}")
    raise InputError(
        f"{name!r} is not a file, a NACA 4- or 5-digit code, or a name or title in the library."
        f"{_suggestion(name) or ' Check the spelling, or give the path of a coordinate file.'}"
    )


def as_given(airfoil: Airfoil, level: bool) -> Airfoil:
    """An airfoil that has been read already. Raises if it is to stay tilted, but was levelled then."""
    if not checked_switch("level", level) and was_levelled(airfoil):
        raise InputError(
            f"{airfoil.name} was levelled when it was read, so its tilt cannot be kept. Read its file with "
            "--no-level, or with level=False in Python. In the studio, upload it again."
        )
    return airfoil


def library_names() -> list[str]:
    """The names in AeroSandbox's airfoil library, in lower case and sorted."""
    return sorted(_library())


def library_files() -> list[Path]:
    """The library's coordinate files."""
    return list(_library().values())


@cache
def library_titles() -> dict[str, str]:
    """The first line of each library file, by the airfoil's name. The first call opens every file."""
    titles = {}
    for name, file in _library().items():
        with file.open(encoding="utf-8", errors="ignore") as text:
            titles[name] = clean_name(text.readline())
    return titles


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
    """The library's file with that name, or else with that title. A title of several shapes is refused."""
    library = _library()
    if name.lower() in library:
        return library[name.lower()]
    wanted = _squeezed(name)
    alike = [known for known in library if _squeezed(known) == wanted]
    if len(alike) == 1:
        return library[alike[0]]
    titled = _names_with_title(name)
    if len(titled) != 1 and (code := _six_series_code(name)):
        titled = [known for known in library if _six_series_code(known) == code][-1:] or titled
    if len(titled) > 1 and not _are_one_shape(titled):
        raise InputError(
            f"{name!r} is the title of {len(titled)} different airfoils in the library. "
            f"Give the name of one: {_listed(titled)}."
        )
    return library[titled[0]] if titled else None


def _six_series_code(name: str) -> str | None:
    """One spelling for all the ways to write a 6-series section, such as 63-418, 63₃-418 and 63,3-418."""
    found = _SIX_SERIES.fullmatch(re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).lower()))
    return found and found[1] + (found[2] or found[4]) + found[3]


def _names_with_title(text: str) -> list[str]:
    """The library names whose whole title is `text`, or failing those, whose title is `text` and a remark."""
    if not _title_key(text):
        return []
    # A remark that the user typed is kept, since `(smoothed)` or `9%` may mean another shape.
    searches = ((_title_key(text), _title_key), (_title_key(_SUBSCRIPT.sub("", text)), _designation_key))
    for wanted, key_of in searches:
        for spelling in (wanted, f"naca{wanted}"):  # 6-series sections are often named without `NACA`
            if names := [name for name, title in library_titles().items() if key_of(title) == spelling]:
                return names
    return []


def _are_one_shape(names: list[str]) -> bool:
    first, *others = (read_airfoil(_library()[name]).points for name in names)
    return all(np.array_equal(first, other) for other in others)


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower())


@lru_cache(maxsize=_KEYS_CACHED)
def _title_key(title: str) -> str:
    """The letters and digits, less the word `airfoil`. `.` and `/` stay: HQ 1.5/12 is not HQ 15/12."""
    plain = unicodedata.normalize("NFKC", title[:_LONGEST_NAME_COMPARED]).lower()
    key = re.sub(r"\b(?:airfoil|aerofoil)\b|[^\w./]|_", "", plain)
    return re.sub("^epplere?(?=[0-9])", "e", key)  # the library has both `E387` and `EPPLER 549`


@lru_cache(maxsize=_KEYS_CACHED)
def _designation_key(title: str) -> str:
    """The key of a title without its remarks, and without the optional subscript of a 6-series section."""
    return _title_key(_SUBSCRIPT.sub("", _REMARK.sub("", title[:_LONGEST_NAME_COMPARED])))


def _listed(names: list[str]) -> str:
    """The names, each with its title where that says more."""
    titles = library_titles()
    return ", ".join(
        name if _squeezed(name) == _squeezed(titles[name]) else f"{name} ({titles[name]})" for name in names
    )


def _suggestion(text: str, cutoff: float = 0.6) -> str:
    """A sentence with the library airfoils whose name or title is most like `text`, or an empty string."""
    names_of: dict[str, list[str]] = {}
    for name, title in library_titles().items():
        for key in (_title_key(name), _designation_key(title)):
            names_of.setdefault(key, []).append(name)
    keys = difflib.get_close_matches(_title_key(text), names_of, 2 * _MOST_SUGGESTED, cutoff)
    nearest = list(dict.fromkeys(name for key in keys if key for name in names_of[key]))
    return f" Nearest library names: {_listed(nearest[:_MOST_SUGGESTED])}." if nearest else ""
