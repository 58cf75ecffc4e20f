"""A run's outcome in sentences."""

from collections.abc import Iterable

import numpy as np

from airfoil_opt.problem.limits import Check, keep_suffix, tightest
from airfoil_opt.problem.result import Assessment, PointResult, Result
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES
from airfoil_opt.report.tables import GoalFigure, change, figure, goal_figures, listed_figures, tripped_text


def verdict(result: Result) -> str:
    """What was gained, and whether the limits hold."""
    before, after = result.initial.objective, result.optimized.objective
    trips = tripped_text(point.flow for point in result.initial.points if point.weight)
    moved = f"{_gain(result)}{trips}, by {result.solver_label}."
    missed = "; ".join(misses(result.optimized))
    if result.status == "interrupted":
        text = f"Interrupted; this is the best so far. {moved}"
        return f"{text} Not yet met: {missed}." if missed else text
    if result.status == "infeasible":
        nearest = "the nearest, which is the start" if result.kept_start else "the nearest"
        found = f"No feasible design was found, by {result.solver_label}."
        return f"{found} In {nearest}, {missed}.{_conflict(result.conflicts)}"
    text = f"{moved} Every limit holds."
    if before is not None and after is not None and after > before:
        text += " The start scores better, but misses a limit."
    for assessment, whose in zip(result.assessments, ("start", "design"), strict=True):
        if any(point.is_supersonic for point in assessment.points):
            text += f" The {whose}'s flow is partly supersonic, so its figures are void there."
    return text


def misses(design: Assessment) -> list[str]:
    """A clause for each point that has no solution, and for each limit that the design misses."""
    unsolved = {index: point for index, point in enumerate(design.points) if point.failure}
    failures = [f"{point.label} has no solution ({point.failure})" for point in unsolved.values()]
    missed = tightest(check for check in design.limits if not check.holds and check.point not in unsolved)
    return failures + list(map(miss_text, missed))


def miss_text(check: Check) -> str:
    """A clause on a limit that is missed."""
    if check.value is None or check.margin is None:
        return f"{check.title} {'is known only as a bound' if check.is_bound else 'has no solution'}"
    bound = f"{check.side} of {bound_text(check)}"
    note = " where the solutions end" if check.is_bound else ""
    return (
        f"{check.title} is {check.value:.4g}{note}, which misses its {bound} by {missed_text(check.margin)}"
    )


def missed_text(margin: float) -> str:
    """The size of a miss to two digits, however small it is."""
    return np.format_float_positional(-margin, 2, fractional=False, trim="-")


def bound_text(check: Check) -> str:
    """A bound's number, after its expression if it has one, and before the `keep` that it comes from."""
    if check.bound is None:
        return str(check.expression)
    text = (
        f"{check.expression} = {value_text(check, check.bound)}" if check.expression else f"{check.bound:g}"
    )
    return text + keep_suffix(check.key)


def value_text(check: Check, value: float | None) -> str:
    """A value of a limit's quantity, to the digits that the solver or the coordinates can tell."""
    quantity = POINT_QUANTITIES.get(check.quantity) or SHAPE_QUANTITIES.get(check.quantity)
    return figure(value, quantity.format if quantity else ".4g")


def effort(result: Result) -> str:
    """Why the search stopped, and what it took."""
    counts, audit = result.evaluations, result.audit
    text = (
        f"Method {result.case.settings.optimizer.method}: {result.stop_reason}. "
        f"{counts.candidates:,} candidates, {counts.neuralfoil:,} NeuralFoil predictions and "
        f"{counts.xfoil:,} XFoil solves. The spline fits the start within {result.fit_error:.5f} chord."
    )
    if audit.checked:
        text += f" Screening audit: {audit.missed} of {audit.checked} skipped candidates would have won."
    return text


def figures_of(points: Iterable[PointResult]) -> list[GoalFigure]:
    """The figure of each goal, over those points that have a solution."""
    return goal_figures(
        (point.goal, point.weight, point.cl, point.cd)
        for point in points
        if point.cl is not None and point.cd is not None
    )


def _gain(result: Result) -> str:
    """Each goal's figure before and after, over the points at which both airfoils have a solution."""
    own = listed_figures(figures_of(result.optimized.points))
    if result.kept_start:
        return f"No design beat the starting airfoil, which is kept: {own}"
    before, after = map(figures_of, result.shared_points)
    if not before:
        return f"{own}, where the starting airfoil has no solution"
    text = "; ".join(
        f"{old.title} {old.text} → {new.text} ({change(old.value, new.value)})"
        for old, new in zip(before, after, strict=True)
    )
    if partial := result.partial_gain:
        text += f" at the {partial.points} of {partial.of} points where both airfoils have a solution"
        if result.optimized.objective is not None:
            text += f", and {own} at all of them"
    return text


def _conflict(conflicts: tuple[str, ...]) -> str:
    if len(conflicts) == 1:
        return f" No other limit holds it back: ease {conflicts[0]}."
    if conflicts:
        return f" These limits conflict, so ease one of them: {'; '.join(conflicts)}."
    return " The search gave up, and found no conflict among the limits: more optimizer.runs may meet them."
