"""The rows under one line of headings."""

import math
import re
from typing import Any

from airfoil_opt.files import clean_name
from airfoil_opt.formats.measured.headings import FIGURES, Column, Headings, split_at
from airfoil_opt.formats.measured.notes import LEAST_REYNOLDS, reynolds_in
from airfoil_opt.formats.reader.text.cells import in_plain_forms, value_of

_CELL = re.compile(r'"[^"]*"|\S+')
_REMARK = re.compile(r"\s(?:#\s|!|//).*")
_EMPTY = frozenset({"", "na", "n/a", "none", "null"})
# The most that a figure can be in size, and the likely cause of more.
_PLAUSIBLE = {
    "alpha": (360, "Give the angle in degrees."),
    "cl": (10, "Give the lift as a coefficient."),
    "cd": (3, 'Give the drag as a coefficient, or head its column "Cd (counts)".'),
    "cm": (3, "Give the moment as a coefficient."),
}


def number_in(cell: str) -> float | None:
    """NaN for a cell that is empty or holds a failed calculation, and None for a word."""
    text = in_plain_forms(cell).strip().removesuffix("°").strip()
    value = math.nan if text.lower() in _EMPTY else value_of(text)
    return math.nan if value is not None and math.isinf(value) else value


class Table:
    """Reads lines by one line of headings. Its errors are a ValueError with the cause and the fix."""

    def __init__(self, headings: Headings, is_comment: bool) -> None:
        self.headings, self.is_comment = headings, is_comment
        named = headings.named
        self._figures = sorted(place for name in FIGURES for place in named.get(name, ()))
        self._last_named = max(max(places) for places in named.values())
        self._spans: list[tuple[int, int]] = []  # of the cells of the last whole row, if spaces separate them

    def cells(self, raw: str) -> list[str]:
        """A line's cells. Where spaces separate them, an empty one is found by the row above."""
        count, separator = len(self.headings.cells), self.headings.separator
        for mark in filter(None, (separator, ";")):
            # Tecplot has commas between its headings and spaces between its numbers, which may have commas.
            if mark in raw and len(cells := split_at(raw, mark)) > 1 and not _has_spaced_numbers(cells):
                filled = [cell for cell in cells if cell]
                if mark == "\t" and len(cells) > count == len(filled):
                    return filled  # tabs that only line the columns up
                while len(cells) > count and not cells[-1]:
                    cells.pop()
                return cells + [""] * (count - len(cells))
        found = list(_CELL.finditer(_REMARK.sub("", raw).expandtabs()))
        cells = [cell[0].rstrip(",") for cell in found]
        if len(cells) == 1 and "," in cells[0] and "." in cells[0]:
            return split_at(cells[0], ",")
        if 1 < len(cells) < len(self._spans):
            places = [self._place_under(*cell.span()) for cell in found]
            if None not in places and len(set(places)) == len(places):
                by_place = dict(zip(places, cells, strict=True))
                return [by_place.get(place, "") for place in range(len(self._spans))]
        return cells

    def is_row(self, raw: str) -> bool:
        """Whether the line is meant as a row: its first figure is a number, or at least begins like one."""
        cells = self.cells(raw)
        own = [cells[place] for place in self._figures if place < len(cells)]
        numbers = [number_in(cell) for cell in own]
        if len(cells) < 2 or not any(number is not None and math.isfinite(number) for number in numbers):
            return False
        return None not in numbers or (
            bool(re.match(r"\W*\d", next(filter(None, own)))) and "Reynolds" not in raw
        )

    def fits(self, raw: str) -> bool:
        """Whether the row has a cell for each heading."""
        return len(self.cells(raw)) == len(self.headings.cells)

    def read(self, raw: str, columns: dict[str, Column]) -> dict[str, Any]:
        """A row's values that are not missing, by quantity."""
        cells, headings = self.cells(raw), self.headings.cells
        if len(cells) != len(headings) and not self._has_open_end(cells):
            raise ValueError(
                f"the row has {len(cells)} cells under {len(headings)} headings. "
                "Give each column one heading, and write - in an empty cell."
            )
        spans = [cell.span() for cell in _CELL.finditer(_REMARK.sub("", raw).expandtabs())]
        if len(spans) == len(cells):
            self._spans = spans
        values = {
            name: _value(name, cells[place], factor, headings[place])
            for name, (place, factor) in columns.items()
        }
        return {name: value for name, value in values.items() if value is not None}

    def _has_open_end(self, cells: list[str]) -> bool:
        """UIUC's spanwise drags share one heading, and XFLR5's last columns may not match theirs."""
        before = [cell.lower() for cell in self.headings.cells[: self._last_named]]
        # An unknown heading may have two words, and numbers with no point may have decimal commas.
        return (
            self._last_named < min(len(self.headings.cells) - 1, len(cells))
            and len(self.headings.named) + before.count("cdp") == self._last_named + 1
            and (self.headings.separator != "," or any("." in cells[place] for place in self._figures))
        )

    def _place_under(self, start: int, end: int) -> int | None:
        places = [place for place, (left, right) in enumerate(self._spans) if start < right and left < end]
        return places[0] if len(places) == 1 else None


def _has_spaced_numbers(cells: list[str]) -> bool:
    """Whether a cell holds several numbers, and not just one with its thousands set apart."""
    several = (cell for cell in cells if " " in cell and not re.fullmatch(r"\d{1,3}( \d{3})+", cell))
    return any(all(value_of(word) is not None for word in cell.split()) for cell in several)


def _value(name: str, cell: str, factor: float, heading: str) -> Any:
    if name == "airfoil":
        return clean_name(cell.strip('"'))
    if name == "supersonic":
        return cell.lower() == "true"
    number, where = number_in(cell), f'"{clean_name(cell)}" under "{clean_name(heading)}"'
    if number is not None and math.isnan(number):
        return None
    if name.startswith("reynolds"):
        # A point or a comma may group the thousands, unless the heading has a unit.
        number = reynolds_in(cell.strip('"')) if factor == 1 else number
        if number is not None and number * factor < LEAST_REYNOLDS:
            raise ValueError(f"{where} is no Reynolds number. Write it in full, such as 200000.")
    if "(" in cell and number:
        raise ValueError(f"{where} may be negative, or doubtful. Write it with its sign, and no brackets.")
    if number is None:
        raise ValueError(f"{where} is not a number. Correct it, or write - for a missing value.")
    most, fix = _PLAUSIBLE.get(name, (math.inf, ""))
    if abs(number * factor) > most:
        raise ValueError(f"{where} is too large. {fix}")
    return number * factor
