"""The points in a table's columns: by their headings, or by their values where there are none."""

import numpy as np
from numpy.typing import NDArray

from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.table.headings import Headings
from airfoil_opt.formats.reader.table.labels import Role
from airfoil_opt.formats.reader.text.cells import millimetres_in
from airfoil_opt.formats.reader.trace import Trace, looks_unsigned, runs_one_way
from airfoil_opt.geometry.airfoil import Array

Columns = dict[Role, Array]

_STATIONS = (Role.X, Role.UPPER_X, Role.LOWER_X)
_PLAUSIBLE_HEIGHT = (0.004, 1.0)  # of the largest ordinate, in chords


def points_by_headings(
    values: Array, lines: NDArray[np.int_], headings: Headings, findings: Findings
) -> Trace | None:
    """The points in (rows, columns) values, NaN where a cell is empty; None if the headings leave it open."""
    places = _places(values, headings)
    if not any(role in places for role in _STATIONS):
        return None
    columns = _in_station_units(values, headings, places, findings)
    _refuse_unnamed_camber(values, headings, columns, int(lines[0]), findings)
    if sides := _sides(columns, lines, findings):
        return sides[0] + sides[1]
    ordinates = [role for role in (Role.Y, Role.Z, Role.UPPER, Role.LOWER) if role in columns]
    if Role.X not in columns or ordinates not in ([Role.Y], [Role.Z]):
        return None
    if (Role.THICKNESS in columns or Role.HALF_THICKNESS in columns) and runs_one_way(columns[Role.X]):
        cause = "cannot tell whether y is the camber or a side. Head it `camber`, `upper` or `lower`."
        raise findings.refusal(int(lines[0]), cause)
    x_place, y_place = places[Role.X], places[ordinates[0]]
    if (x_place, y_place) != (0, 1):
        findings.warn(f"Took x from column {x_place + 1} and y from column {y_place + 1}.")
    return Trace(columns[Role.X] + 1j * columns[ordinates[0]], lines)


def _places(values: Array, headings: Headings) -> dict[Role, int]:
    """The first column of each role, less one that is empty or a constant axis."""
    places: dict[Role, int] = {}
    for place, label in enumerate(headings):
        given = values[~np.isnan(values[:, place]), place]
        is_axis = label.role in (Role.X, Role.Y, Role.Z)
        is_constant = len(given) < 2 or (is_axis and np.ptp(given) <= 1e-9 * np.nanmax(np.abs(values)))
        if label.role is not Role.OTHER and not is_constant:
            places.setdefault(label.role, place)
    return places


def _refuse_unnamed_camber(
    values: Array, headings: Headings, columns: Columns, line: int, findings: Findings
) -> None:
    """A thickness alone is a symmetric section, unless a column with an unknown label may be its camber."""
    if set(columns) - {Role.X} not in ({Role.THICKNESS}, {Role.HALF_THICKNESS}):
        return
    for place, label in enumerate(headings):
        size = np.abs(np.nan_to_num(values[:, place]))
        if label.role is Role.OTHER and max(size[0], size[-1]) < 0.01 * size.max():
            cause = f"cannot tell whether column {place + 1} is the camber. Head it `camber`, or remove it."
            raise findings.refusal(line, cause)


def _in_station_units(
    values: Array, headings: Headings, places: dict[Role, int], findings: Findings
) -> Columns:
    """Each role's values, with ordinates such as `y (%)` beside `x (mm)` brought to the unit of x."""
    columns = {role: values[:, place] for role, place in places.items()}
    station = next(role for role in _STATIONS if role in places)
    chord = float(np.nanmax(columns[station]) - np.nanmin(columns[station]))
    largest = {role: float(np.nanmax(np.abs(column))) for role, column in columns.items()}
    for role in [role for role in places if role not in _STATIONS]:
        unit = headings[places[role]].unit
        factor = _factor(unit, headings[places[station]].unit, chord)
        alike = [other for other in places if other not in _STATIONS and headings[places[other]].unit == unit]
        height = factor * max(largest[other] for other in alike)
        # A table in percent is often headed `y/c` all the same, so the result must look like an airfoil.
        if abs(factor - 1) > 0.02 and _PLAUSIBLE_HEIGHT[0] * chord < height < _PLAUSIBLE_HEIGHT[1] * chord:
            findings.warn(f"Multiplied column {places[role] + 1} by {factor:.6g}, to the unit of x.")
            columns[role] = columns[role] * factor
    return columns


def _factor(unit: str, station_unit: str, chord: float) -> float:
    if unit == station_unit:
        return 1.0
    if unit in ("%", "c"):
        return chord / 100 if unit == "%" else chord
    own, wanted = millimetres_in(unit), millimetres_in(station_unit)
    return own / wanted if own and wanted else 1.0


def _sides(columns: Columns, lines: NDArray[np.int_], findings: Findings) -> tuple[Trace, Trace] | None:
    """The upper and the lower side, if the columns give both."""
    x = columns.get(Role.X, columns.get(Role.UPPER_X, columns.get(Role.LOWER_X)))
    assert x is not None
    upper, lower = columns.get(Role.UPPER), columns.get(Role.LOWER, columns.get(Role.DEPTH))
    if upper is not None and lower is not None:
        lower_side = Trace(columns.get(Role.LOWER_X, x) + 1j * lower, lines)
        upper_side = Trace(columns.get(Role.UPPER_X, x) + 1j * upper, lines)
        return upper_side, _signed(lower_side, Role.DEPTH in columns, findings)
    half = columns[Role.THICKNESS] / 2 if Role.THICKNESS in columns else columns.get(Role.HALF_THICKNESS)
    if half is None or not runs_one_way(x) or Role.Y in columns or Role.Z in columns:
        return None
    if Role.CAMBER in columns:
        camber, source = columns[Role.CAMBER], "the camber line"
    elif upper is not None:
        camber, source = upper - half, "the upper side"
    elif lower is not None:
        camber = _signed(Trace(x + 1j * lower, lines), Role.DEPTH in columns, findings).z.imag + half
        source = "the lower side"
    else:
        camber, source = np.zeros_like(half), "a straight chord"
    kind = Role.THICKNESS if Role.THICKNESS in columns else Role.HALF_THICKNESS
    findings.warn(f"Built the outline from {source} and the {kind.value}, laid off normal to the chord.")
    return Trace(x + 1j * (camber + half), lines), Trace(x + 1j * (camber - half), lines)


def _signed(lower: Trace, is_headed_depth: bool, findings: Findings) -> Trace:
    """The lower side, turned over if the table gives it as depths below the chord."""
    given = lower[~np.isnan(lower.z)]
    if len(given) < 3:
        return lower
    given = given[np.argsort(given.z.real, kind="stable")]
    # Behind its leading edge every lower side falls, also in a table measured from a base line.
    rises = given.z[1].imag > max(given.z[0].imag, 0)
    if not (is_headed_depth and rises) and not looks_unsigned(given):
        return lower
    findings.warn("Read the lower ordinates as depths below the chord, and gave them the opposite sign.")
    return Trace(lower.z.conj(), lower.lines)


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
