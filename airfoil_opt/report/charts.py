"""The charts of airfoils that runs and comparisons share. An airfoil's place in a list sets its colour."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from airfoil_opt.aero.polars import Polar
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.measures import BODY
from airfoil_opt.geometry.profiles import STATIONS, Profiles
from airfoil_opt.problem.result import PointResult
from airfoil_opt.report.chart import Axis, Chart, Note, Series, series

Marks = Sequence[Sequence[PointResult]]  # for each airfoil, its design points

_POLAR_CHARTS = (
    ("Drag polar", "cd", "cl"),
    ("Lift", "alpha", "cl"),
    ("Moment", "alpha", "cm"),
    ("L/D", "cl", "lift_to_drag"),
)
_AXES = {
    "cd": "Cd",
    "cl": "Cl",
    "cm": "Cm about the quarter chord",
    "alpha": "Angle of attack (°)",
    "lift_to_drag": "L/D",
}
_DRAG_SPAN = 4.0  # times the least Cd: past the stall, drag would squeeze the bucket out of sight
_CURVATURE_SPAN = 3.0  # per chord: the nose's curvature would flatten the rest
_SHAPE_MARGIN = 0.025  # chords
_CHORD = (-0.02, 1.02)
_THIN = 0.8  # points
_VOID = "supersonic: void"


def shapes_chart(title: str, airfoils: Sequence[Airfoil], polygons: Sequence[Array | None] = ()) -> Chart:
    """At true aspect ratio, with the (n, 2) control polygon of each airfoil that has one."""
    everything = np.vstack(
        [*(each.points for each in airfoils), *(each for each in polygons if each is not None)]
    )
    (left, low), (right, high) = (
        (everything.min(axis=0) - _SHAPE_MARGIN).tolist(),
        (everything.max(axis=0) + _SHAPE_MARGIN).tolist(),
    )
    lines = [
        series(index, *polygon.T, dashes="dotted", width=_THIN, marker="ring", marker_size=4)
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
        bends = [getattr(each, f"{side}_curvature")[0, BODY] for each in profiles]
        low = max(min(float(np.min(bends)), 0) - 0.3, -_CURVATURE_SPAN)
        lines = (series(i, STATIONS[BODY], bend, name=airfoils[i].name) for i, bend in enumerate(bends))
        y = Axis("1/chord, convex up", (low, _CURVATURE_SPAN), marks_zero=True)
        charts.append(Chart(f"Curvature, {side} side", Axis("x/c", (0, 1)), y, tuple(lines)))
    return charts


def polar_charts(polars: Sequence[Polar], solver_label: str, marks: Marks = ()) -> list[Chart]:
    """Of one flow. An angle that failed is a gap, and a supersonic one a cross; `marks` are drawn as dots."""
    panels = next((f", {each.panels} panels" for polar in polars for each in polar.points if each.panels), "")
    source = f"Re {polars[0].flow.reynolds:,.0f} ({solver_label}{panels})"
    least = [float(cd) for polar in polars if (cd := polar.extreme("cd", -1))]
    drags = (0, max(_DRAG_SPAN * min(least), 2 * max(least))) if least else None
    charts = []
    for title, x, y in _POLAR_CHARTS:
        lines = [
            series(index, polar.column(x), polar.column(y), marker="dot", marker_size=2.5)
            for index, polar in enumerate(polars)
        ]
        lines += _supersonic_crosses(polars, x, y)
        for index, points in enumerate(marks):
            for point in points:
                marker = "ring" if point.is_supersonic else "dot"
                lines.append(
                    series(index, [getattr(point, x)], [getattr(point, y)], dashes=None, marker=marker)
                )
        x_axis = Axis(_AXES[x], drags if x == "cd" else None)
        charts.append(Chart(f"{title}, {source}", x_axis, Axis(_AXES[y]), tuple(lines), has_legend=True))
    return [*charts, _transition_chart(polars, source)]


def pressure_chart(
    where: str, pressures: Sequence[Array | None], solver_label: str, supersonic: Sequence[bool] = ()
) -> Chart:
    """Each airfoil's pressure is (n, 2), of x and Cp, or None if it was not solved."""
    void = {index for index, is_void in enumerate(supersonic) if is_void}
    crosses: dict[str, Any] = {"name": _VOID, "marker": "cross", "marker_size": 4, "width": _THIN}
    lines = tuple(
        series(index, *each.T, **(crosses if index in void else {}))
        for index, each in enumerate(pressures)
        if each is not None
    )
    notes = () if lines else (Note("no solution"),)
    title = f"Pressure, {where} ({solver_label})"
    return Chart(title, Axis("x/c", _CHORD), Axis("Cp", is_reversed=True), lines, notes, has_legend=True)


def _transition_chart(polars: Sequence[Polar], source: str) -> Chart:
    lines = []
    for index, polar in enumerate(polars):
        cl = polar.column("cl")
        lines.append(series(index, polar.column("transition_upper"), cl, marker="triangle", marker_size=4))
        lines.append(series(index, polar.column("transition_lower"), cl, width=_THIN))
    x = Axis("x/c; ▲ upper side, thin line lower", _CHORD)
    for side in ("upper", "lower"):
        lines += _supersonic_crosses(polars, f"transition_{side}", "cl")
    return Chart(f"Transition, {source}", x, Axis("Cl"), tuple(lines), has_legend=True)


def _supersonic_crosses(polars: Sequence[Polar], x: str, y: str) -> list[Series]:
    style = {"name": _VOID, "dashes": None, "marker": "cross"}
    return [
        series(index, polar.column(x, supersonic=True), polar.column(y, supersonic=True), **style)
        for index, polar in enumerate(polars)
        if polar.supersonic_points
    ]
