"""A run's charts. The start has the first colour, and the design the second."""

import dataclasses
from collections.abc import Sequence
from itertools import groupby

from airfoil_opt.aero.solver import TITLES, SolverName
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.problem.result import Result, Step
from airfoil_opt.report.chart import Axis, Chart, series
from airfoil_opt.report.charts import curvature_charts, points_on, polar_charts, shapes_chart
from airfoil_opt.report.tables import tripped_text

_FEW_STEPS = 20  # a line of fewer iterations would be too short to see


def key_names(result: Result) -> list[str]:
    """What the key calls the start and the design."""
    return [f"before: {result.case.start_name}", f"after: {result.case.title}"]


def shape_charts(result: Result, others: Sequence[Airfoil] = ()) -> list[Chart]:
    """The outlines with their control polygons, and the curvature of each side. `others` are drawn too."""
    airfoils = [result.initial.airfoil, result.optimized.airfoil, *others]
    polygons = [spline.control_points if spline else None for spline in (result.fit, airfoils[1].spline)]
    if not any(result.variables) and not result.kept_start:
        polygons[0] = None  # the spline was centred on the design, so it is not the start's
    return [
        shapes_chart("Shapes and their control polygons", airfoils, polygons),
        *curvature_charts(airfoils),
    ]


def flap_charts(result: Result) -> list[Chart]:
    """The schedule, and both airfoils at their least and their greatest deflection. None if no flap turns."""
    flap, assessments = result.case.settings.flap, (result.initial, result.optimized)
    if flap is None or not any(point.flap for assessment in assessments for point in assessment.points):
        return []
    schedule = []
    for index, assessment in enumerate(assessments):
        places = sorted((point.cl, point.flap) for point in assessment.points if point.cl is not None)
        schedule.append(series(index, [cl for cl, _ in places], [angle for _, angle in places], marker="dot"))
    y = Axis("Flap (°, positive down)", marks_zero=True)
    charts = [Chart(f"Flap schedule ({result.solver_label})", Axis("Cl"), y, tuple(schedule), is_wide=True)]
    extremes = [
        tuple(pick(point.flap or 0 for point in assessment.points) for assessment in assessments)
        for pick in (min, max)
    ]
    for angles in dict.fromkeys(extremes):
        outlines = [
            deflected(assessment.airfoil, Flap(flap.hinge, angle, flap.height))
            for assessment, angle in zip(assessments, angles, strict=True)
        ]
        charts.append(shapes_chart(f"Flap at {angles[0]:z.1f}° before and {angles[1]:z.1f}° after", outlines))
    return charts


def pair_of_polars_charts(result: Result, index: int) -> list[Chart]:
    """Of both airfoils' `index`th polar, with the design points that lie on it."""
    assessments = (result.initial, result.optimized)
    polars = [assessment.polars[index] for assessment in assessments]
    has_rough = index < len(assessments[0].rough_polars)
    extras = {"rough": [assessment.rough_polars[index] for assessment in assessments]} if has_rough else {}
    return polar_charts(polars, result.solver_label, points_on(polars, assessments), extras)


def range_charts(result: Result) -> list[Chart]:
    """The drag at every lift at which a range was checked; a chart for each range."""
    charts = []
    for source in dict.fromkeys(point.source for point in result.initial.between):
        lines = []
        for index, assessment in enumerate((result.initial, result.optimized)):
            solved = sorted(
                (p.cl, p.cd)
                for p in assessment.points + assessment.between
                if p.source == source and p.cl is not None
            )
            lines.append(
                series(index, [cl for cl, _ in solved], [cd for _, cd in solved], marker="dot", marker_size=3)
            )
        trips = tripped_text(point.flow for point in result.initial.points if point.source == source)
        title = f"Drag over the range of {result.case.settings.label(source)}{trips} ({result.solver_label})"
        charts.append(Chart(title, Axis("Cl"), Axis("Cd"), tuple(lines), is_wide=True))
    return charts


def history_chart(result: Result) -> Chart:
    """The objective against the iterations."""
    return search_chart(result.history, result.objective_name, result.solver, result.initial.objective)


def search_chart(
    history: Sequence[Step], objective_name: str, own_solver: SolverName, start: float | None
) -> Chart:
    """Also of a search that still runs. `start` is the start's objective by `own_solver`, if known."""
    steps = [step for step in history if step.objective is not None]
    lines, limits = [], None
    if start is not None:
        span = (0, steps[-1].iteration if steps else 1)
        lines.append(series(0, span, (start, start), name=f"before ({TITLES[own_solver]})"))
    for (_, solver, is_feasible), group in groupby(
        steps, lambda step: (step.run, step.solver, not step.penalty)
    ):
        iterations, values = zip(*((step.iteration, step.objective) for step in group), strict=True)
        line = series(
            1 if solver == own_solver else 2,
            [iterations[0] - 1, *iterations],
            [values[0], *values],
            name=f"best so far ({TITLES[solver]}){'' if is_feasible else ', past a limit'}",
            dashes="solid" if is_feasible else "dotted",
            is_stepped=True,
        )
        if solver == own_solver != "neuralfoil" and len(values) < _FEW_STEPS:
            line = dataclasses.replace(line, marker="dot", marker_size=4)
        lines.append(line)
    # The first shapes can be so poor that they would flatten the rest.
    later = [start, *(step.objective for step in steps[len(steps) // 10 :])]
    if known := [float(value) for value in later if value is not None]:
        low, high = min(known), max(known)
        limits = (low - 0.08 * (high - low) - 0.005 * low, high + 0.3 * (high - low) + 0.005 * high)
    x, y = Axis("Iteration", is_whole=True), Axis(objective_name, limits)
    title = f"{objective_name} during the search"
    return Chart(title, x, y, tuple(lines), is_wide=True, has_legend=True)
