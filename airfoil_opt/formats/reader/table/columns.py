"""Which columns of a table hold the coordinates, where no headings say."""

import numpy as np
from numpy.typing import NDArray

from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.trace import Trace, runs_one_way
from airfoil_opt.geometry.airfoil import Array


def points_in_columns(values: Array, lines: NDArray[np.int_], findings: Findings) -> Trace:
    """The points in a table of (rows, columns) values. A point with a placeholder is NaN."""
    columns = list(values.T)
    if len(columns) > 2:
        kept = _coordinate_columns(values[~np.isnan(values).any(axis=1)])
        columns = [columns[index] for index in kept]
        if len(kept) == 2 and kept != [0, 1]:
            findings.warn(f"Took x from column {kept[0] + 1} and y from column {kept[1] + 1}.")
    if len(columns) == 2:
        return Trace(columns[0] + 1j * columns[1], lines)
    if len(columns) == 3 and runs_one_way(columns[0]):
        findings.warn("Read the columns as x, y of one side, and y of the other. If they are not, head them.")
        x, upper, lower = columns
        return Trace(x + 1j * upper, lines) + Trace(x + 1j * lower, lines)
    if len(columns) == 4 and runs_one_way(columns[0]) and runs_one_way(columns[2]):
        findings.warn("Read the columns as x and y of one side, then x and y of the other.")
        return Trace(columns[0] + 1j * columns[1], lines) + Trace(columns[2] + 1j * columns[3], lines)
    raise findings.refusal(
        int(lines[0]),
        f"cannot tell which of the {values.shape[1]} columns are x and y. Keep only those two. If commas "
        "mark decimals, separate the columns by spaces or semicolons.",
    )


def _coordinate_columns(values: Array) -> list[int]:
    """The columns that are not constant, a row number or the number of a side."""
    if len(values) < 2:
        return []
    spans = np.ptp(values, axis=0)
    varying = [index for index, span in enumerate(spans) if span > 1e-9 * spans.max()]
    for index in varying.copy():
        if len(varying) > 2 and _is_numbering(values[:, index]):
            varying.remove(index)
    return varying


def _is_numbering(column: Array) -> bool:
    is_percent_of_chord = (column[0], column[-1], len(column)) == (0, 100, 101)
    if is_percent_of_chord or (column % 1).any():
        return False
    steps = np.diff(column)
    return bool(min(np.count_nonzero(steps != 1), np.count_nonzero(steps)) <= 2)
