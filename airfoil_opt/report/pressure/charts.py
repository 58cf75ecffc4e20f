"""Pressure, skin friction and shape factor along the chord. An airfoil's place in a list sets its colour."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from airfoil_opt.aero.boundary_layer import SIDES, SideFigures, pressure_sides, side_figures
from airfoil_opt.report.chart import Axis, Chart, Marker, Note, Series, series
from airfoil_opt.report.charts import CHORD, THIN, VOID
from airfoil_opt.report.pressure.contenders import Contender

_MARKERS: dict[str, Marker] = {
    "transition": "dot",
    "laminar separation": "wedge",
    "reattachment": "triangle",
    "turbulent separation": "square",
}
_BOTH_SIDES = Axis("x/c; the thin line is the lower side", CHORD)
_MOST_WITH_BOTH_SIDES = 2  # airfoils in one small chart; with more, each side has its own
_NOSE = 0.08  # x/c ahead of which the friction would flatten the rest
_MOST_SHAPE_FACTOR = 10.0  # in separated flow it grows without bound


def pressure_chart(contenders: Sequence[Contender], where: str, solver_label: str) -> Chart:
    """With a mark at each transition, separation and reattachment."""
    lines: list[Series] = []
    marks: dict[str, list[Series]] = {name: [] for name in _MARKERS}
    for index, contender in enumerate(contenders):
        solution = contender.solution
        if solution is None or solution.pressure is None:
            continue
        sides = zip(SIDES, pressure_sides(solution.pressure), side_figures(solution), strict=True)
        for side, pressure, figures in sides:
            lines.append(series(index, *pressure.T, **_style(contender, side == "lower")))
            for name, x in _places(figures):
                style = {"name": name, "dashes": None, "marker": _MARKERS[name], "marker_size": 7}
                marks[name].append(series(index, [x], [np.interp(x, *pressure.T)], **style))
    drawn = (*lines, *(mark for kind in marks.values() for mark in kind))
    notes = () if lines else (Note("no solution"),)
    title, y = f"Pressure, {where} ({solver_label})", Axis("Cp", is_reversed=True)
    return Chart(title, _BOTH_SIDES, y, drawn, notes, is_wide=True, is_tall=True, has_legend=True)


def layer_charts(contenders: Sequence[Contender], where: str, solver_label: str) -> list[Chart]:
    """The skin friction and the shape factor, as far as they are known."""
    is_split, charts = len(contenders) > _MOST_WITH_BOTH_SIDES, []
    for title, symbol, column in (("Skin friction", "Cf", "cf"), ("Shape factor", "H", "shape_factor")):
        curves = [
            (side, series(index, layer.x, values, **_style(contender, side == "lower" and not is_split)))
            for index, contender in enumerate(contenders)
            if contender.solution and contender.solution.boundary_layer
            for side, layer in zip(SIDES, contender.solution.boundary_layer, strict=True)
            if (values := getattr(layer, column)) is not None
        ]
        for shown in ([(side,) for side in SIDES] if is_split else [SIDES]) if curves else ():
            lines = tuple(line for side, line in curves if side in shown)
            heading = f"{shown[0].capitalize()} side's {symbol}" if is_split else title
            x = Axis("x/c", CHORD) if is_split else _BOTH_SIDES
            y = _friction_axis(lines) if column == "cf" else _shape_factor_axis(lines)
            charts.append(Chart(f"{heading}, {where} ({solver_label})", x, y, lines, has_legend=True))
    return charts


def _style(contender: Contender, is_thin: bool) -> dict[str, Any]:
    if contender.is_supersonic:
        return {"name": VOID, "marker": "cross", "marker_size": 4, "width": THIN}
    return {"width": THIN} if is_thin else {}


def _places(side: SideFigures) -> Iterator[tuple[str, float]]:
    if not side.stays_laminar:
        yield "transition", side.transition
    for start, end, is_laminar in side.separations or ():
        yield "laminar separation" if is_laminar else "turbulent separation", start
        if end is not None:
            yield "reattachment", end


def _friction_axis(lines: Sequence[Series]) -> Axis:
    x, cf = np.hstack([np.array([line.x, line.y], dtype=float) for line in lines])
    high = 1.25 * float(np.abs(cf[x > _NOSE]).max())
    low = max(min(float(cf.min()), 0), -high / 2) - 0.06 * high
    return Axis("Skin friction Cf; separated below 0", (low, high), marks_zero=True)


def _shape_factor_axis(lines: Sequence[Series]) -> Axis:
    most = max(value for line in lines for value in line.y if value is not None)
    return Axis("Shape factor H", (1, min(1.05 * most, _MOST_SHAPE_FACTOR)))
