"""The cells of one line, and the number in each, however it is spelled."""

import math
import re

_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[ed][-+]?[0-9]+)?", re.IGNORECASE)
_GROUPED_BY_COMMAS = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:,[0-9]{3})+\.[0-9]+")
_GROUPED_BY_POINTS = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+,[0-9]+")
_TRAILING_MINUS = re.compile(r"[0-9]*[.,][0-9]+-")  # as accounting programs write it
_PLACEHOLDER = re.compile(r"[-.…_]+")
_NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)|\*{3,}|#(?:n/a|(?:ref|div/0|value|num)!|name\?)", re.I)
_MILLIMETRES = (
    {"um": 1e-3, "mm": 1, "cm": 10}
    | dict.fromkeys(["m", "meter", "meters", "metre", "metres"], 1000)
    | dict.fromkeys(["in", "inch", "inches"], 25.4)
    | dict.fromkeys(["ft", "feet"], 304.8)
)
_LENGTH_UNIT = re.compile(rf"(?:(?<=[0-9])|(?<=[0-9]\.)) ?({'|'.join(_MILLIMETRES)})\b", re.I | re.ASCII)
_UNIT = re.compile(rf"{_LENGTH_UNIT.pattern}|(?<=[0-9]) ?%", re.I | re.ASCII)
_REMARK = re.compile(r"(?<=\s)(?:#|!|//).*")
# Fortran's fixed columns leave no space before a minus sign, or put one after it.
_RUN_TOGETHER = re.compile(r"(?<=[0-9])(?=-[0-9]*\.[0-9]+(?![.0-9]))")
_LOOSE_MINUS = re.compile(r"(?<!\S)- (?=[0-9]*[.,][0-9])")
_BRACKETED = re.compile(r"\(\s*((?=[0-9.,]*[1-9])[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?)\s*\)")
_PLAIN_FORMS = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("()[]{}\"';|\ufeff\u200b", " "))
_PLAIN_FORMS |= {code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)}  # full-width signs and digits


def split_cells(text: str) -> list[str]:
    """The cells of a line. A comma separates cells only where nothing else does."""
    if not is_spreadsheet_error(text):
        text = _REMARK.sub("", text)
    text = _RUN_TOGETHER.sub(" ", _LOOSE_MINUS.sub("-", _UNIT.sub("", in_plain_forms(text))))
    cells = [cell for word in text.split() if (cell := word.rstrip(","))]
    # In `1 ,0` the comma is a separator; in `1 0,5` it is a decimal mark.
    cells = [cell.lstrip(",") if "." in cell or cell == ",0" else cell for cell in cells]
    if sum(value_of(cell) is not None for cell in cells) >= 2:
        return cells
    return text.replace(",", " ").split()


def value_of(cell: str) -> float | None:
    """The cell's number: NaN for a placeholder, infinity for a failed calculation, None for a word."""
    if _TRAILING_MINUS.fullmatch(cell):
        cell = f"-{cell[:-1]}"
    if _GROUPED_BY_COMMAS.fullmatch(cell):
        cell = cell.replace(",", "")
    elif _GROUPED_BY_POINTS.fullmatch(cell):
        cell = cell.replace(".", "")
    if _NUMBER.fullmatch(cell):
        return float(cell.lower().replace("d", "e").replace(",", "."))
    if _PLACEHOLDER.fullmatch(cell):
        return math.nan
    return math.inf if _NOT_FINITE.fullmatch(cell) else None


def in_plain_forms(text: str) -> str:
    """With ASCII's signs and digits, and with spaces for brackets, quotes and separators."""
    return text.translate(_PLAIN_FORMS)


def minus_for_brackets(text: str) -> str:
    """The line with `(0.5)` spelled `-0.5`. A whole point in parentheses, as `(1,0)`, stays."""
    return text if _BRACKETED.fullmatch(text.rstrip(",;")) else _BRACKETED.sub(r"-\1", text)


def is_spreadsheet_error(text: str) -> bool:
    """Whether a `#` in the line begins the likes of `#N/A`, and so no comment."""
    return "#" in text and _NOT_FINITE.match(text, text.index("#")) is not None


def units_in(text: str) -> list[float]:
    """The length in millimetres of each unit that follows a number in the line."""
    return [_MILLIMETRES[unit.lower()] for unit in _LENGTH_UNIT.findall(_REMARK.sub("", text))]


def millimetres_in(word: str) -> float | None:
    """The length of the unit of that name, or None for any other word."""
    return _MILLIMETRES.get(word)
