"""Which rows hold coordinates, which are counts, bounds or damage, and which cells are empty."""

import math
import re
from collections import Counter
from itertools import pairwise

import numpy as np

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.table.ends import refuse_damaged_ends
from airfoil_opt.formats.reader.table.headings import Headings, read_headings
from airfoil_opt.formats.reader.text.cells import split_cells, value_of
from airfoil_opt.formats.reader.text.lines import Line
from airfoil_opt.formats.reader.trace import second_side

FEWEST_POINTS = 7
_LARGEST_VALUE = 1e12
_LONGEST_DAMAGED_ROW = 100
_LIKE_A_POINT = re.compile(r"\S?[0-9]*[.,][0-9](?!.*(?:://|[^\W\d]{2}.*\s)).*")  # no link, no sentence
_SEPARATOR = 999.0  # MSES parts elements by a row of this number, and JavaFoil by any larger ones
_DERIVED_LINE = re.compile(r"\W*(?:camber|chord|mean)[ _-]?line\W*", re.IGNORECASE)

_DELIMITERS = "\t;|,"
_WORD = re.compile(r"\S+")


def coordinate_rows(lines: list[Line], findings: Findings) -> tuple[list[Line], Headings | None]:
    """The rows of the table, all equally long, and what its headings say of their columns."""
    rows = [line for line in _before_derived_lines(lines, findings) if line.values]
    rows = _first_element(rows, findings)
    require_enough(len(rows), findings)
    _refuse_damage(lines, rows, findings)
    _mention_near_rows(lines, rows, findings)
    widths = Counter(len(row.values) for row in rows)
    width = widths.most_common(1)[0][0]
    # Where most rows have an empty cell, only the headings tell the table's width.
    headings = read_headings(lines, max(widths), findings) if max(widths) > width else None
    headings = headings or read_headings(lines, width, findings)
    width = len(headings) if headings else width
    rows = _with_empty_cells(_without_header(rows, width, findings), width)
    rows = _without_footer(rows, width, findings)
    for row in rows:
        if len(row.values) != width:
            cause = f"{row.quoted} has {len(row.values)} numbers where other rows have {width}. Correct it."
            raise findings.refusal(row.number, cause)
    refuse_damaged_ends(lines, rows, findings)
    return rows, headings


def require_enough(count: int, findings: Findings) -> None:
    """Refuse a file that gives too few points."""
    if count < FEWEST_POINTS:
        raise findings.refusal(
            None,
            f"an airfoil needs at least {FEWEST_POINTS} points, and this file has {count or 'none'}. "
            "Give one point a line, as x and y.",
        )


def _before_derived_lines(lines: list[Line], findings: Findings) -> list[Line]:
    """airfoiltools follows the surface with blocks for the camber line and the chord line."""
    has_rows = False
    for index, line in enumerate(lines):
        has_rows |= bool(line.values)
        if has_rows and not line.values and _DERIVED_LINE.fullmatch(line.text):
            findings.warn(f"Left out the camber and chord lines, from line {line.number} on.")
            return lines[:index]
    return lines


def _first_element(rows: list[Line], findings: Findings) -> list[Line]:
    """The rows before the first separator between the elements of a multi-element section."""
    separators = [index for index, row in enumerate(rows) if row.values[1] >= _SEPARATOR <= row.values[0]]
    # Millimetres can be as large, but then they are so in one row after another.
    if not separators or any(later - earlier == 1 for earlier, later in pairwise(separators)):
        return rows
    start = int(separators[0] == 0)
    end = next((index for index in separators if index > start), len(rows))
    if end + 1 < len(rows):
        findings.warn(
            f"Read only the first element, which ends on line {rows[end - 1].number}. Left out the rows "
            f"from line {rows[end + 1].number} on."
        )
    return rows[start:end]


def _refuse_damage(lines: list[Line], rows: list[Line], findings: Findings) -> None:
    row_numbers = {row.number for row in rows}
    unusable = {row.number for row in rows for value in row.values if abs(value) > _LARGEST_VALUE}
    for line in lines:
        if line.values:
            if line.number in unusable:
                cause = f"{line.quoted} holds a value that is not a usable number. Correct or remove the row."
                raise findings.refusal(line.number, cause)
        elif {line.number - 1, line.number + 1} & row_numbers and _is_damaged_row(line, line is lines[0]):
            raise findings.refusal(line.number, f"{line.quoted} is not a point. Correct or remove the row.")


def _is_damaged_row(line: Line, may_be_name: bool) -> bool:
    if line.is_comment or len(line.text) > _LONGEST_DAMAGED_ROW:
        return False
    cells = split_cells(line.text)
    values = [value_of(cell) for cell in cells]
    if len(cells) >= 2 and all(value == math.inf for value in values):
        return line.text[0] != "*"  # a rule of asterisks is decoration
    fractions = [value for cell, value in zip(cells, values, strict=True) if re.search("[.,][0-9]", cell)]
    return (
        len(cells) <= 3
        and all(re.match(r"\W*[0-9]", cell) for cell in cells)
        and any(value is not None for value in fractions)
        and len(fractions) >= (2 if may_be_name else 1)
    )


def _mention_near_rows(lines: list[Line], rows: list[Line], findings: Findings) -> None:
    """Text next to the table that begins like a point may be a name or a note, or else a mistyped row."""
    before = [line for line in lines if line.number < rows[0].number][-1:]
    after = [line for line in lines if line.number > rows[-1].number][:1]
    for line in before + after:
        if line.values or line.is_comment or len(line.text) > _LONGEST_DAMAGED_ROW:
            continue
        cells, width = split_cells(line.text), len(rows[0].values)
        fractions = sum(value_of(cell) is not None and not cell.isdigit() for cell in cells)
        if len(cells) <= width + 1 and (_LIKE_A_POINT.fullmatch(line.text) or fractions >= width - 1 >= 2):
            findings.warn(f"Took line {line.number}, {line.quoted}, for text. It may be a mistyped point.")


def _without_header(rows: list[Line], width: int, findings: Findings) -> list[Line]:
    """Drop the bounds of an ISES grid and the counts of a Lednicer file."""
    values = rows[0].values
    if width < len(values) in (4, 5) and values[0] < values[1] and values[2] < values[3]:
        rows = rows[1:]
    first, rest = rows[0], rows[1:]
    if not _is_count_line(first, rest, width):
        return rows
    if len(rest) not in (sum(first.values), first.values[0]):
        findings.warn(
            f"Line {first.number}, {first.quoted}, is not a point and does not count the {len(rest)} rows "
            "that follow. Took the rows as they are."
        )
    return rest


def _is_count_line(first: Line, rest: list[Line], width: int) -> bool:
    if not all(value.is_integer() and value >= 0 for value in first.values):
        return False
    counts_the_rest = len(rest) in (sum(first.values), first.values[0])
    if min(first.values) < 2 and not counts_the_rest:
        return False
    if len(first.values) != width:
        return True
    points = [row.values for row in rest if len(row.values) == width and not math.isnan(sum(row.values))]
    if len(points) < 2 or width != 2:
        return False
    # Counts can fall on the leading edge of a large chord, but then both sides begin without them.
    z = np.array([complex(*point) for point in points])
    start = second_side(z)
    if start and (counts_the_rest or z[start] == z[0]) and complex(*first.values) != z[start]:
        return True
    # A real first point lies beside the next one, or beside the last.
    reach = 1.5 if counts_the_rest and min(first.values) >= 2 else 4
    return all(
        math.dist(first.values, end) > reach * math.dist(end, inner)
        for end, inner in ((points[0], points[1]), (points[-1], points[-2]))
    )


def _without_footer(rows: list[Line], width: int, findings: Findings) -> list[Line]:
    """Drop numbers of another form after the table: a note set apart, or Ansys's closing `1 0`."""
    end = max(index for index, row in enumerate(rows) if len(row.values) == width) + 1
    footer = rows[end:]
    if not footer:
        return rows
    is_apart = footer[0].number > rows[end - 1].number + 1
    if not is_apart and not all(value.is_integer() for row in footer for value in row.values):
        return rows
    findings.warn(f"Left out the numbers after the table, on {list_lines(row.number for row in footer)}.")
    return rows[:end]


def _with_empty_cells(rows: list[Line], width: int) -> list[Line]:
    """The rows, with NaN in each cell that a delimiter or the alignment shows to be empty."""
    full = [row for row in rows if len(row.values) == width]
    if width < 3 or not full or len(full) == len(rows):
        return rows
    filled, model = [], full[0]
    for row in rows:
        if len(row.values) == width:
            model = row
        elif len(row.values) < width and (columns := _columns_of(row, model)):
            given = dict(zip(columns, row.values, strict=True))
            row = row._replace(values=tuple(given.get(column, math.nan) for column in range(width)))
        filled.append(row)
    return filled


def _columns_of(row: Line, model: Line) -> list[int] | None:
    """The column of each of the row's numbers, judged by a full row nearby; None if that is unclear."""
    delimiter = next((mark for mark in _DELIMITERS if len(_filled(model, mark)) == len(model.values)), None)
    if delimiter:
        places, own = _filled(model, delimiter), _filled(row, delimiter)
        columns = [places.index(place) for place in own if place in places]
    elif "  " in row.raw + model.raw:  # with single spaces nothing is aligned on purpose
        spans = [word.span() for word in _WORD.finditer(model.raw.expandtabs())]
        columns = [
            column
            for word in _WORD.finditer(row.raw.expandtabs())
            for column, (start, end) in enumerate(spans)
            if word.start() < end and start < word.end()
        ]
    else:
        return None
    is_clear = len(set(columns)) == len(columns) == len(row.values) and max(columns) < len(model.values)
    return columns if is_clear else None


def _filled(row: Line, delimiter: str) -> list[int]:
    return [place for place, cell in enumerate(row.raw.split(delimiter)) if cell.strip(' "')]
