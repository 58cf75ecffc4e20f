"""What an engineer should know of a design that its objective does not show."""

from collections.abc import Iterator

import numpy as np

from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.validity import flow_warnings
from airfoil_opt.case.start_shape import clipped, resolved_constraints
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment
from airfoil_opt.run.polars import polar_points

NEARBY_LIFT = 0.15  # a gust or a gentle turn
# Changes on the start that a designer would not expect unasked.
_MUCH_LESS_LIFT = 0.9
_MUCH_MORE_DRAG = 1.15
_MUCH_THINNER = 0.9
_POOR_FIT = 0.003  # chords: a visible change of shape


def run_warnings(
    problem: Problem, before: Assessment, after: Assessment, variables: Array, solver_name: str
) -> Iterator[str]:
    """`variables` are those of the shape delivered."""
    settings = problem.case.settings
    for key, is_set in (("path", settings.solver.path), ("screening", not settings.solver.screening)):
        if is_set and solver_name != "xfoil":
            yield f"solver.{key} had no effect, since XFoil was not used."
    yield from (f"The starting airfoil: {warning}" for warning in before.airfoil.warnings)
    for number, point in enumerate(before.points, start=1):
        if point.failure:
            stand_in = " NeuralFoil's estimate stands in for them." * problem.needs_start
            yield f"The starting airfoil has no figures at point {number}: {point.failure}.{stand_in}"
    if unsolved := sum(point.failure is not None for point in after.between):
        yield f"{unsolved} of the {len(after.between)} lifts between the points have no solution."
    yield from _of_shape(problem, before, after, variables)
    for side, name in ((before, "the starting airfoil's"), (after, "the design's")):
        numbers = [str(number) for number, point in enumerate(side.points, start=1) if point.is_supersonic]
        if numbers and (side is before or after.airfoil is not before.airfoil):
            where = f"point{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
            yield f"At {where} {name} flow is partly supersonic, so its figures there are void."
    yield from dict.fromkeys(
        each for point in after.points for each in flow_warnings(point.flow, solver_name)
    )


def polar_warnings(problem: Problem, before: Assessment, after: Assessment) -> Iterator[str]:
    """Of what the design gave up away from its points."""
    if problem.case.settings.flap is None:  # with a flap, another lift has another polar
        for members, old, new in zip(polar_points(problem), before.polars, after.polars, strict=False):
            points = [after.points[index] for index in members]
            yield from _off_design(
                old, new, [each.cl for each in points if each.cl is not None and each.kind != "stall"]
            )


def _of_shape(problem: Problem, before: Assessment, after: Assessment, variables: Array) -> Iterator[str]:
    settings = problem.case.settings
    if (miss := problem.fit_error) > _POOR_FIT:
        yield f"The spline misses the start by {miss:.4f} chord. More shape.control_points fit it better."
    limit = resolved_constraints(settings.constraints, before.airfoil).thickness
    was, now = before.geometry.thickness, after.geometry.thickness
    if now < _MUCH_THINNER * clipped(was, limit) and not (limit and limit.min):
        yield f"Thickness fell from {was:.3f} to {now:.3f}. To hold it, set constraints.thickness.min."
    if settings.optimizer.method == "hybrid" and np.abs(variables).max() > 0.999:
        yield "The design is as far from the start as its variables reach. A run from it may gain more."


def _off_design(old: Polar, new: Polar, lifts: list[float]) -> Iterator[str]:
    where = f"at Re {new.flow.reynolds:,.0f}"
    was, now = old.extreme("cl"), new.extreme("cl")
    if was and now and now < _MUCH_LESS_LIFT * was:
        seen = "" if new.shows_stall else " (the highest that converged)"
        yield (
            f"Greatest lift {where} fell from Cl {was:.2f} to {now:.2f}{seen}. "
            "To keep it, add the point {cl: max, goal: none, limits: {cl: {min: start}}}."
        )
    for cl in (min(lifts) - NEARBY_LIFT, max(lifts) + NEARBY_LIFT) if lifts else ():
        before, after = old.at_lift("cd", cl), new.at_lift("cd", cl)
        if before and after and after > _MUCH_MORE_DRAG * before:
            yield (
                f"Nearby drag rose: at Cl {cl:.2f} {where}, from {before:.5f} to {after:.5f}. "
                "If you fly there, ask for a range of lift that covers it."
            )
