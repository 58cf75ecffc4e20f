"""A damaged first or last row, which could pass for the airfoil's name or for a note."""

import math
import re

from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.text.cells import split_cells, value_of
from airfoil_opt.formats.reader.text.lines import Line, may_be_row

_NO_VALUE = re.compile(r"n[/.]?a\.?|null|none|nil|missing|err(?:or)?|tbd|\?+|#+", re.IGNORECASE)
_LIKE_A_NUMBER = re.compile(r"[-+]?\w{0,3}[.,][0-9][\w.-]{2,}")  # even with a letter in place of a digit
_FEWEST_DECIMALS, _AMPLE_DECIMALS = 3, 5  # a number in a name seldom has as many as the table's
_REACH = 3  # steps between rows, within which a number continues its column


def refuse_damaged_ends(lines: list[Line], rows: list[Line], findings: Findings) -> None:
    """Refuse the line just before or just after the table's `rows`, if it is what is left of one more."""
    above = [line for line in lines if line.number < rows[0].number and not line.is_comment]
    below = [line for line in lines if line.number == rows[-1].number + 1 and not line.is_comment]
    is_under_heading = len(above) > 1 and above[-2].is_heading and bool(re.search(r"\w", above[-2].text))
    for neighbour, inward, is_expected in ((above[-1:], rows, is_under_heading), (below, rows[::-1], False)):
        for line in neighbour:
            if not line.values and may_be_row(line.text) and _is_remnant(line, inward, is_expected):
                raise findings.refusal(
                    line.number, f"{line.quoted} is not a point. Correct or remove the row."
                )


def _is_remnant(line: Line, rows: list[Line], is_row_expected: bool) -> bool:
    """Whether the line's numbers continue the `rows`, the first of which is next to it."""
    cells, width = split_cells(line.text), len(rows[0].values)
    numbers = {
        place: value
        for place, cell in enumerate(cells)
        if (value := value_of(cell)) is not None and math.isfinite(value)
    }
    lacking = sum(bool(_NO_VALUE.fullmatch(cell)) for cell in cells)
    like_numbers = sum(bool(_LIKE_A_NUMBER.fullmatch(cell)) for cell in cells)
    if len(cells) == width and is_row_expected and like_numbers:
        return True
    if not numbers:
        is_run_together = len(cells) < width and line.text.count(".") == width
        return lacking + like_numbers == len(cells) and (len(cells) == width or is_run_together)
    usual_decimals = max(min(_decimals(rows[0].text), _AMPLE_DECIMALS), _FEWEST_DECIMALS)
    has_decimals = any(_decimals(cells[place]) >= usual_decimals for place in numbers)
    is_count = line.text.isdigit()
    if is_count or len(cells) > width + 1 or not (is_row_expected or lacking or has_decimals):
        return False

    def columns_of(place: int) -> list[int]:
        """A cell may be empty, or hold two words, so the cells are counted from both ends."""
        if len(cells) < width:
            return list(range(width))
        return [column for column in (place, place + width - len(cells)) if 0 <= column < width]

    return all(
        any(_continues(value, column, rows) for column in columns_of(place))
        for place, value in numbers.items()
    )


def _decimals(text: str) -> int:
    return max(map(len, re.findall(r"[.,]([0-9]+)", text)), default=0)


def _continues(value: float, column: int, rows: list[Line]) -> bool:
    """Whether the value lies beside the column's first ones."""
    first, second, third = (row.values[column] for row in rows[:3])
    size = max((abs(own) for row in rows if math.isfinite(own := row.values[column])), default=0)
    return abs(value - first) <= max(_REACH * abs(second - first), _REACH * abs(third - second), 0.06 * size)
