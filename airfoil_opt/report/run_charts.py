"""A run's charts that need no polars, so that they can be drawn while those are solved."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.problem.result import Result
from airfoil_opt.report.canvas import PANEL, WIDE, Chart, chart, key, pen, sheet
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

    def draw(axes: Axes) -> None:
        lines = {}
        if (start := result.initial.objective) is not None:
            lines[f"before ({TITLES[result.solver]})"] = axes.axhline(start, **pen(0))
        for (_, solver, is_feasible), group in groupby(
            steps, lambda step: (step.run, step.solver, not step.penalty)
        ):
            iterations, values = zip(*((step.iteration, step.objective) for step in group), strict=True)
            colour = pen(1 if solver == result.solver else 2)["color"]
            style = {
                "color": colour,
                "linestyle": "solid" if is_feasible else "dotted",
                "drawstyle": "steps-post",
            }
            name = f"best so far ({TITLES[solver]}){'' if is_feasible else ', past a limit'}"
            [lines[name]] = axes.plot([iterations[0] - 1, *iterations], [values[0], *values], **style)
        known = [start, *(step.objective for step in steps[len(steps) // 10 :])]
        if values := tuple(value for value in known if value is not None):
            # The first shapes can be so poor that they would flatten the rest.
            low, high = min(values), max(values)
            axes.set_ylim(low - 0.08 * (high - low) - 0.005 * low, high + 0.3 * (high - low) + 0.005 * high)
            axes.legend(lines.values(), lines, loc="center right")

    title = f"{result.objective_name} during the search"
    return chart(title, "Iteration", result.objective_name, draw, (WIDE, PANEL[1]))
