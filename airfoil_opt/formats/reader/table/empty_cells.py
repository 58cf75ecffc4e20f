"""Rows with empty cells: which columns their numbers stand in."""

import math
import re

from airfoil_opt.formats.reader.text.lines import Line

_DELIMITERS = "\t;|,"
_WORD = re.compile(r"\S+")


def with_empty_cells(rows: list[Line], width: int) -> list[Line]:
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
