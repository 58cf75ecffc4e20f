"""From text to lines, each a row of numbers, a comment or other text."""

import math
import re
from itertools import takewhile
from typing import NamedTuple

from airfoil_opt.files import clean_name, read_text
from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.text.cells import is_spreadsheet_error, split_cells, value_of

MOST_BYTES = 5_000_000
_MOST_LINES = 50_000
_MOST_POINTS = 20_000
_LONGEST_ROW = 500
_MOST_CELLS = 24
_CELL_BREAK = re.compile(r"[\s,;|]+")
_TWO_NUMBERS = re.compile(r"[^0-9]*[0-9][^\s,;|]*[\s,;|][^0-9]*[0-9]")
_DOS_END_OF_FILE = "\x1a"
_BLANK = ',;" \t'
_COMMENT_MARKS = ("#", "!", "%", "//")
_PLAIN_ROW = re.compile(r"[ \t]+".join([r"(-?[0-9]*\.[0-9]+(?:[eE][-+]?[0-9]+)?)"] * 2))  # the quick way
_NAME_FIELD = re.compile(r'"?name"?\s*[,;:=\t]\s*', re.IGNORECASE)
_HEADING_WORDS = frozenset(
    {"x", "y", "z", "c", "xc", "yc", "zc", "xu", "yu", "xl", "yl", "mm", "m", "in", "chord", "index", "point"}
    | {"upper", "lower", "top", "bottom", "suction", "pressure", "surface", "side", "coordinates", "sep"}
)
_TABLE_WORDS = _HEADING_WORDS.union(
    {"station", "ordinate", "camber", "thickness", "half", "mean", "line", "t", "yt", "variables"},
    {"above", "below", "height", "depth"},
)


class Line(NamedTuple):
    """One line of the file."""

    number: int
    text: str
    raw: str  # with its indentation, which places the cells of a row that has empty ones
    values: tuple[float, ...] = ()  # of a row; NaN stands for a placeholder

    @property
    def is_comment(self) -> bool:
        return self.text.startswith(_COMMENT_MARKS) and not is_spreadsheet_error(self.text)

    @property
    def is_heading(self) -> bool:
        """Whether it only labels columns or a side, as `X(mm),Y(mm)` and `Upper surface` do."""
        words = re.findall(r"[^\W_]+", self.text.lower())
        return (_TABLE_WORDS if len(words) > 2 else _HEADING_WORDS).issuperset(words)

    @property
    def quoted(self) -> str:
        return f'"{clean_name(self.text)}"'


def read_lines(findings: Findings) -> list[Line]:
    """The lines that hold anything, from the file that `findings` is about."""
    text, _, leftover = read_text(findings.path, MOST_BYTES).rstrip("\0").partition(_DOS_END_OF_FILE)
    if "\0" in text:
        cause = "a NUL byte shows that this is not a text file. Save it as text or CSV."
        raise findings.refusal(text.count("\n", 0, text.index("\0")) + 1, cause)
    texts = re.split("[\n\x85\u2028\u2029]", text, maxsplit=_MOST_LINES)
    if len(texts) > _MOST_LINES and texts[-1]:
        raise findings.refusal(None, f"longer than the limit of {_MOST_LINES:,} lines. Use fewer points.")
    if re.search("[0-9]", leftover):
        findings.warn(f"Left out what follows the DOS end-of-file mark on line {len(texts)}.")
    filled = [
        (number, text, raw) for number, raw in enumerate(texts, 1) if (text := raw.strip()).strip(_BLANK)
    ]
    if len(filled) > _MOST_POINTS:
        _refuse_too_many([Line(*fields) for fields in filled], findings)
    return [Line(number, text, raw, row_values(text)) for number, text, raw in filled]


def header_of(lines: list[Line]) -> list[Line]:
    """The lines above the first row."""
    return list(takewhile(lambda line: not line.values, lines))


def title_of(lines: list[Line]) -> str:
    """The airfoil's name from above the first row, or an empty string."""
    header = header_of(lines)
    for line in header:
        if field := _NAME_FIELD.match(line.text):
            return line.text[field.end() :].strip(_BLANK)
    for line in sorted(header, key=lambda line: line.is_comment):
        is_count = line.text.isdigit() and abs(len(lines) - float(value_of(line.text) or 0)) <= 3
        if not line.is_heading and not is_count:
            return line.text.lstrip("#!%/").strip(_BLANK)
    return ""


def _refuse_too_many(lines: list[Line], findings: Findings) -> None:
    """Count the rows by their look, which is far quicker than reading them."""
    rows = [line for line in lines if _TWO_NUMBERS.match(line.text[:_LONGEST_ROW]) and not line.is_comment]
    if len(rows) > _MOST_POINTS:
        cause = f"more than the limit of {_MOST_POINTS:,} points. Use fewer."
        raise findings.refusal(rows[_MOST_POINTS].number, cause)


def may_be_row(text: str) -> bool:
    """Whether the line is short enough to be read as numbers."""
    return len(text) <= _LONGEST_ROW and len(_CELL_BREAK.split(text, _MOST_CELLS)) <= _MOST_CELLS


def row_values(text: str) -> tuple[float, ...]:
    """The numbers of a line that holds two or more and nothing else; otherwise none."""
    if len(text) <= _LONGEST_ROW and (plain := _PLAIN_ROW.fullmatch(text)):
        return float(plain[1]), float(plain[2])
    if not may_be_row(text):
        return ()
    values = [value_of(cell) for cell in split_cells(text)]
    numbers = tuple(value for value in values if value is not None)
    is_row = len(numbers) == len(values) >= 2 and any(map(math.isfinite, numbers))
    return numbers if is_row else ()
