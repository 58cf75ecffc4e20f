"""The charts of airfoils that runs and comparisons share. An airfoil's place in a list sets its colour."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from airfoil_opt.aero.polars import Polar
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.measures import BODY
from airfoil_opt.geometry.profiles import STATIONS, Profiles
from airfoil_opt.report.canvas import MARGINS, WIDE, Chart, chart, pen

Marks = Sequence[Sequence[object]]  # for each airfoil, points with the attributes of a polar's

_POLAR_CHARTS = (
    ("Drag polar", "cd", "cl"),
    ("Lift", "alpha", "cl"),
    ("Moment", "alpha", "cm"),
    ("L/D", "cl", "lift_to_drag"),
)
_AXES = {"cd": "Cd", "cl": "Cl", "cm": "Cm", "alpha": "Angle of attack (°)", "lift_to_drag": "L/D"}
_DRAG_SPAN = 4.0  # times the least Cd: past the stall, drag would squeeze the bucket out of sight
_CURVATURE_SPAN = 3.0


def shapes_chart(title: str, airfoils: Sequence[Airfoil], polygons: Sequence[Array | None] = ()) -> Chart:
    """At true aspect ratio, with the control polygon of each airfoil that has one."""
    everything = np.vstack(
        [*(each.points for each in airfoils), *(each for each in polygons if each is not None)]
    )
    low, high = everything.min(axis=0) - 0.025, everything.max(axis=0) + 0.025
    left, bottom, right, top = MARGINS
    height = (WIDE - left - right) * (high[1] - low[1]) / (high[0] - low[0]) + bottom + top

    def draw(axes: Axes) -> None:
        for index, polygon in enumerate(polygons):
            if polygon is not None:
                axes.plot(
                    *polygon.T, "o:", color=pen(index)["color"], linewidth=0.8, markersize=4, fillstyle="none"
                )
        for index, airfoil in enumerate(airfoils):
            outline = airfoil.resampled(301)
            axes.plot(*np.vstack([outline, outline[:1]]).T, **pen(index))
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")

    return chart(title, "x/c", "y/c", draw, (WIDE, height))


def curvature_charts(airfoils: Sequence[Airfoil]) -> list[Chart]:
    profiles = [Profiles.of(airfoil) for airfoil in airfoils]

    def draw(side: str, axes: Axes) -> None:
        bends = [getattr(each, f"{side}_curvature")[0, BODY] for each in profiles]
        axes.axhline(0, color="#888888", linewidth=0.8)
        for index, bend in enumerate(bends):
            axes.plot(STATIONS[BODY], bend, **pen(index))
        axes.set(xlim=(0, 1), ylim=(max(min(np.min(bends), 0) - 0.3, -_CURVATURE_SPAN), _CURVATURE_SPAN))

    return [
        chart(f"Curvature, {side} side", "x/c", "1/chord, convex up", partial(draw, side))
        for side in ("upper", "lower")
    ]


def polar_charts(polars: Sequence[Polar], solver_label: str, marks: Marks = ()) -> list[Chart]:
    """Of one flow. An angle that failed is a gap in its line; `marks` are drawn as dots."""

    def draw(x: str, y: str, axes: Axes) -> None:
        for index, polar in enumerate(polars):
            axes.plot(polar.column(x), polar.column(y), marker=".", markersize=3, **pen(index))
        for index, points in enumerate(marks):
            places = np.array([[getattr(point, x), getattr(point, y)] for point in points], dtype=float)
            axes.plot(
                *places.reshape(-1, 2).T,
                "o",
                color=pen(index)["color"],
                markeredgecolor="white",
                markersize=7,
            )
        least = [cd for polar in polars if (cd := polar.extreme("cd", -1))]
        if x == "cd" and least:
            axes.set_xlim(0, max(_DRAG_SPAN * min(least), 2 * max(least)))

    def draw_transition(axes: Axes) -> None:
        for index, polar in enumerate(polars):
            axes.plot(
                polar.column("transition_upper"), polar.column("cl"), marker="^", markersize=3, **pen(index)
            )
            axes.plot(polar.column("transition_lower"), polar.column("cl"), linewidth=0.8, **pen(index))
        axes.set_xlim(-0.02, 1.02)

    source = f"Re {polars[0].flow.reynolds:,.0f} ({solver_label})"
    charts = [
        chart(f"{title}, {source}", _AXES[x], _AXES[y], partial(draw, x, y)) for title, x, y in _POLAR_CHARTS
    ]
    return [
        *charts,
        chart(f"Transition, {source}", "x/c; ▲ upper side, thin line lower", "Cl", draw_transition),
    ]


def pressure_chart(where: str, pressures: Sequence[Array | None], solver_label: str) -> Chart:
    def draw(axes: Axes) -> None:
        for index, pressure in enumerate(pressures):
            if pressure is not None:
                axes.plot(*pressure.T, **pen(index))
        if all(pressure is None for pressure in pressures):
            axes.text(0.5, 0.5, "no solution", ha="center", transform=axes.transAxes)
        axes.set_xlim(-0.02, 1.02)
        axes.invert_yaxis()

    return chart(f"Pressure, {where} ({solver_label})", "x/c", "Cp", draw)
