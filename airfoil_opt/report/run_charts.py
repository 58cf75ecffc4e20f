"""A run's charts that need no polars, so that they can be drawn while those are solved."""

from itertools import groupby

import numpy as np

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.problem.result import Result
from airfoil_opt.report.canvas import key, sheet
from airfoil_opt.report.chart import Axis, Chart, series
from airfoil_opt.report.charts import curvature_charts, pressure_chart, shapes_chart

MOST_PRESSURE_CHARTS = 6


class RunCharts:
    def __init__(self, result: Result) -> None:
        before, after = result.initial.airfoil, result.optimized.airfoil
        polygons = [spline.control_points if spline else None for spline in (result.fit, after.spline)]
        self.names = [f"before: {before.name}", f"after: {after.name}"]
        self.key = key(self.names)
        outlines = shapes_chart("Shapes and their control polygons", [before, after], polygons)
        self.shapes = [outlines, *curvature_charts([before, after])]
        self.pressures = _pressure_charts(result)
        self.history = _history_chart(result)
        self.files = {
            "shapes.png": sheet([self.key, *self.shapes]),
            "pressure.png": sheet([self.key, *self.pressures]),
            "history.png": sheet([self.history]),
        }


def _pressure_charts(result: Result) -> list[Chart]:
    """Of many points, an even selection."""
    points = result.case.settings.points
    charts = []
    for index in np.unique(np.linspace(0, len(points) - 1, MOST_PRESSURE_CHARTS).round().astype(int)):
        target = f"α {points[index].alpha:g}°" if points[index].cl is None else f"Cl {points[index].cl:g}"
        pressures = [side.points[index].pressure for side in (result.initial, result.optimized)]
        charts.append(pressure_chart(f"point {index + 1}, {target}", pressures, result.solver_label))
    return charts


def _history_chart(result: Result) -> Chart:
    steps = [step for step in result.history if step.objective is not None]

    start, lines, limits = result.initial.objective, [], None
    if start is not None:
        span = (0, steps[-1].iteration if steps else 1)
        lines.append(series(0, span, (start, start), name=f"before ({TITLES[result.solver]})"))
    for (_, solver, is_feasible), group in groupby(
        steps, lambda step: (step.run, step.solver, not step.penalty)
    ):
        iterations, values = zip(*((step.iteration, step.objective) for step in group), strict=True)
        line = series(
            1 if solver == result.solver else 2,
            [iterations[0] - 1, *iterations],
            [values[0], *values],
            name=f"best so far ({TITLES[solver]}){'' if is_feasible else ', past a limit'}",
            dashes="solid" if is_feasible else "dotted",
            is_stepped=True,
        )
        lines.append(line)
    # The first shapes can be so poor that they would flatten the rest.
    later = [start, *(step.objective for step in steps[len(steps) // 10 :])]
    if known := [float(value) for value in later if value is not None]:
        low, high = min(known), max(known)
        limits = (low - 0.08 * (high - low) - 0.005 * low, high + 0.3 * (high - low) + 0.005 * high)
    x, y = Axis("Iteration", is_whole=True), Axis(result.objective_name, limits)
    title = f"{result.objective_name} during the search"
    return Chart(title, x, y, tuple(lines), is_wide=True, has_legend=True)
