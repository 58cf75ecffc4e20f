"""The charts of airfoils that runs and comparisons share. An airfoil's place in a list sets its colour."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle

import numpy as np

from airfoil_opt.aero.polars import Polar
from airfoil_opt.formats.measured.measurement import MeasuredPolar
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.measures import BODY
from airfoil_opt.geometry.profiles import STATIONS, Profiles
from airfoil_opt.problem.result import Assessment, PointResult
from airfoil_opt.report.chart import DASHES, Axis, Chart, Marker, Series, series
from airfoil_opt.report.tables import brief_flow_text

Marks = Sequence[Sequence[PointResult]]  # for each airfoil, its design points
Extras = Mapping[str, Sequence[Polar | None]]  # by the name of a flow, each airfoil's polar in it
Measured = Sequence[tuple[MeasuredPolar, int]]  # each with its colour

_POLAR_CHARTS = (
    ("Drag polar", "cd", "cl"),
    ("Lift", "alpha", "cl"),
    ("Moment", "alpha", "cm"),
    ("L/D", "cl", "lift_to_drag"),
    ("Endurance", "cl", "endurance"),
)
_AXES = {
    "cd": "Cd",
    "cl": "Cl",
    "cm": "Cm about the quarter chord",
    "alpha": "Angle of attack (°)",
    "lift_to_drag": "L/D",
    "endurance": "Cl^1.5/Cd",
}
_DRAG_SPAN = 4.0  # times the least Cd: past the stall, drag would squeeze the bucket out of sight
_CURVATURE_SPAN = 3.0  # per chord: the nose's curvature would flatten the rest
_SHAPE_MARGIN = 0.025  # chords
CHORD = (-0.02, 1.02)
THIN, _EXTRA = 0.8, 1.2  # line widths, in points
_MEASURED_MARKERS: tuple[Marker, ...] = ("ring", "square", "triangle", "wedge", "dot")
VOID = "supersonic: void"


def shapes_chart(title: str, airfoils: Sequence[Airfoil], polygons: Sequence[Array | None] = ()) -> Chart:
    """At true aspect ratio, with the (n, 2) control polygon of each airfoil that has one."""
    everything = np.vstack(
        [*(airfoil.points for airfoil in airfoils), *(polygon for polygon in polygons if polygon is not None)]
    )
    (left, low), (right, high) = (
        (everything.min(axis=0) - _SHAPE_MARGIN).tolist(),
        (everything.max(axis=0) + _SHAPE_MARGIN).tolist(),
    )
    lines = [
        series(index, *polygon.T, dashes="dotted", width=THIN, marker="ring", marker_size=4)
        for index, polygon in enumerate(polygons)
        if polygon is not None
    ]
    for index, airfoil in enumerate(airfoils):
        outline = airfoil.resampled(301)
        lines.append(series(index, *np.vstack([outline, outline[:1]]).T, name=airfoil.name))
    x, y = Axis("x/c", (left, right)), Axis("y/c", (low, high))
    return Chart(title, x, y, tuple(lines), is_wide=True, has_equal_scales=True)


def curvature_charts(airfoils: Sequence[Airfoil]) -> list[Chart]:
    """One for the upper sides, and one for the lower."""
    profiles = [Profiles.of(airfoil) for airfoil in airfoils]
    charts = []
    for side in ("upper", "lower"):
        bends = [getattr(shape, f"{side}_curvature")[0, BODY] for shape in profiles]
        low = max(min(float(np.min(bends)), 0) - 0.3, -_CURVATURE_SPAN)
        lines = (series(i, STATIONS[BODY], bend, name=airfoils[i].name) for i, bend in enumerate(bends))
        y = Axis("1/chord, convex up", (low, _CURVATURE_SPAN), marks_zero=True)
        charts.append(Chart(f"Curvature, {side} side", Axis("x/c", (0, 1)), y, tuple(lines)))
    return charts


def polar_charts(
    polars: Sequence[Polar],
    solver_label: str,
    marks: Marks = (),
    extras: Extras | None = None,
    measured: Measured = (),
) -> list[Chart]:
    """The drag polar, lift, moment, L/D, Cl^1.5/Cd and transition, in that order.

    `polars` has one polar for each airfoil, all in one flow. An angle that failed is a gap, and a supersonic
    one a cross. `marks` are drawn as large dots. `extras` adds curves in each airfoil's colour to all charts
    but the last: with `{"rough": [first, second]}` they are dashed and named "rough" in the legend. A second
    name is dotted, and a third has dashes and dots. `measured` polars are points over those same charts.
    """
    panels = next(
        (f", {point.panels} panels" for polar in polars for point in polar.points if point.panels), ""
    )
    source = f"{brief_flow_text(polars[0].flow)} ({solver_label}{panels})"
    others = [
        (index, polar, {"name": name, "dashes": dashes, "width": _EXTRA})
        for (name, curves), dashes in zip((extras or {}).items(), cycle(DASHES[1:]))
        for index, polar in enumerate(curves)
        if polar is not None
    ]
    drags = _drag_limits([*polars, *(polar for _, polar, _ in others)], marks, measured)
    charts = []
    for title, x, y in _POLAR_CHARTS:
        lines = [series(index, polar.column(x), polar.column(y), **style) for index, polar, style in others]
        lines += [
            series(index, polar.column(x), polar.column(y), marker="dot", marker_size=2.5)
            for index, polar in enumerate(polars)
        ]
        lines += (
            _supersonic_crosses(polars, x, y) + _design_points(marks, x, y) + _measured_points(measured, x, y)
        )
        x_axis = Axis(_AXES[x], drags) if x == "cd" else _signed_axis(x, (line.x for line in lines))
        y_axis = _signed_axis(y, (line.y for line in lines))
        charts.append(Chart(f"{title}, {source}", x_axis, y_axis, tuple(lines), has_legend=True))
    return [*charts, _transition_chart(polars, source)]


def points_on(polars: Sequence[Polar], assessments: Sequence[Assessment]) -> Marks:
    """The design points of each airfoil that lie on its polar."""
    return [
        [point for point in assessment.points if (point.flow, point.flap) == (polar.flow, polar.flap)]
        for assessment, polar in zip(assessments, polars, strict=True)
    ]


def _transition_chart(polars: Sequence[Polar], source: str) -> Chart:
    lines = []
    for index, polar in enumerate(polars):
        cl = polar.column("cl")
        lines.append(series(index, polar.column("transition_upper"), cl, marker="triangle", marker_size=4))
        lines.append(series(index, polar.column("transition_lower"), cl, width=THIN))
    x = Axis("x/c; ▲ upper side, thin line lower", CHORD)
    for side in ("upper", "lower"):
        lines += _supersonic_crosses(polars, f"transition_{side}", "cl")
    y = _signed_axis("cl", (line.y for line in lines))
    return Chart(f"Transition, {source}", x, y, tuple(lines), has_legend=True)


def _supersonic_crosses(polars: Sequence[Polar], x: str, y: str) -> list[Series]:
    style = {"name": VOID, "dashes": None, "marker": "cross"}
    return [
        series(index, polar.column(x, supersonic=True), polar.column(y, supersonic=True), **style)
        for index, polar in enumerate(polars)
        if polar.supersonic_points
    ]


def _drag_limits(polars: Sequence[Polar], marks: Marks, measured: Measured) -> tuple[float, float] | None:
    """Wide enough for each polar's bucket and for the design points short of either stall."""
    least = [cd for polar in polars if (cd := polar.extreme("cd", -1))]
    tested = [drags for polar, _ in measured if (drags := [point.cd for point in polar.points if point.cd])]
    least += map(min, tested)
    if not least:
        return None
    marked = [point.cd for points in marks for point in points if point.cd and point.kind != "stall"]
    greatest = max([*(polar.extreme("cd") or 0 for polar in polars), *map(max, tested)])
    crop = min(max(_DRAG_SPAN * min(least), 2 * max(least)), 1.05 * greatest)
    return 0, max(crop, 1.1 * max(marked, default=0))


def _signed_axis(name: str, columns: Iterable[Sequence[float | None]]) -> Axis:
    """With a line at zero if the values lie on both sides of it."""
    values = [value for column in columns for value in column if value is not None]
    return Axis(_AXES[name], marks_zero=min(values, default=0) < 0 < max(values, default=0))


def _design_points(marks: Marks, x: str, y: str) -> list[Series]:
    """Dots, or rings where the flow is supersonic."""
    lines = []
    for index, points in enumerate(marks):
        for marker, is_supersonic in (("dot", False), ("ring", True)):
            if chosen := [point for point in points if point.is_supersonic == is_supersonic]:
                xs, ys = ([getattr(point, name) for point in chosen] for name in (x, y))
                lines.append(series(index, xs, ys, dashes=None, marker=marker))
    return lines


def _measured_points(measured: Measured, x: str, y: str) -> list[Series]:
    return [
        series(
            colour,
            polar.column(x),
            polar.column(y),
            name=polar.name,
            dashes=None,
            marker=marker,
            marker_size=4,
        )
        for (polar, colour), marker in zip(measured, cycle(_MEASURED_MARKERS))
        if np.isfinite(polar.column(x) + polar.column(y)).any()
    ]
