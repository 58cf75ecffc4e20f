"""What an engineer should know of a design that its objective does not show."""

import dataclasses
from collections.abc import Iterator

from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.polars import NO_LIFT, Polar
from airfoil_opt.aero.solver import TITLES, Solver, Stall
from airfoil_opt.aero.validity import flow_warnings
from airfoil_opt.case.start_shape import clipped
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, OffDesign, Result
from airfoil_opt.quantities.keeps import OFF_DESIGN_FLOWS, STALL
from airfoil_opt.run.polars import polar_points, shown_condition
from xfoil_bridge import Solution

NEARBY_LIFT = 0.15  # a gust or a gentle turn
_SAME_LIFT = 0.02  # a point this near has its own figures, which are better than a polar's between two angles
# Ratios of the design's value to the start's, past which a change that was not asked for gets a warning.
_MUCH_LESS_LIFT = 0.9
_MUCH_MORE_DRAG = 1.15
_MUCH_THINNER = 0.9
_POOR_FIT = 0.003  # chords: a visible change of shape
_LOSSES = ("Greatest lift", "Least lift", "Nearby drag", "Off design")  # how `with_losses`'s warnings begin


def run_warnings(problem: Problem, before: Assessment, after: Assessment, solver: Solver) -> Iterator[str]:
    """The warnings about the settings, the start, the shape and the design points."""
    settings = problem.given.settings
    for key, is_set in (("path", settings.solver.path), ("screening", not settings.solver.screening)):
        if is_set and solver.is_surrogate:
            yield f"solver.{key} had no effect, since XFoil was not used."
    yield from (f"The starting airfoil: {warning}" for warning in before.airfoil.warnings)
    for point in before.points:
        if point.failure:
            stand_in = " NeuralFoil's estimate stands in for them." if problem.needs_start else ""
            yield f"The starting airfoil has no figures at {point.label}: {point.failure}.{stand_in}"
    if unsolved := sum(point.failure is not None for point in after.between):
        yield f"{unsolved} of the {len(after.between)} lifts between the points have no solution."
    checked = {each.key for each in after.limits}
    for name, allowance in settings.keep:
        if allowance is not None and f"keep.{name}" not in checked:
            yield f"keep: {name} had no effect, since the starting airfoil has no solution there."
    if problem.fit_error > _POOR_FIT:
        miss = f"The spline misses the start by {problem.fit_error:.4f} chord."
        yield f"{miss} More shape.control_points fit it better."
    limit = problem.given.start.resolved(settings.constraints).thickness
    was, now = before.geometry.thickness, after.geometry.thickness
    if now < _MUCH_THINNER * clipped(was, limit) and not (limit and limit.min):
        yield f"Thickness fell from {was:.3f} to {now:.3f}. To hold it, set constraints.thickness.min."
    for side, name in ((before, "the starting airfoil's"), (after, "the design's")):
        labels = [point.label for point in side.points if point.is_supersonic]
        if labels and (side is before or after is not before):
            yield f"At {'; '.join(labels)}, {name} flow is partly supersonic, so its figures there are void."
    yield from dict.fromkeys(
        each for point in after.points for each in flow_warnings(point.flow, solver.name)
    )


def with_losses(problem: Problem, result: Result) -> Result:
    """The result with warnings of what the design gave up away from its points, in place of any earlier.

    Without polars, the stall is NeuralFoil's.
    """
    if result.kept_start or result.status == "interrupted":
        return result
    stalls = list(_stall_losses(problem, result))
    losses = [
        f"{_off_design_text(each)} {_prevention(problem, each.keep)}"
        for each in result.off_design
        if each.keep
    ]
    return dataclasses.replace(
        result,
        warnings=(
            *(each for each in result.warnings if not each.startswith(_LOSSES)),
            *stalls,
            *_nearby_losses(problem, result),
            *losses,
        ),
        suggested_keep=(
            *([STALL] if stalls else []),
            *(each.keep for each in result.off_design if each.keep),
        ),
    )


def _stall_losses(problem: Problem, result: Result) -> Iterator[str]:
    if STALL in problem.points.kept:
        return
    sides, groups = (result.initial, result.optimized), polar_points(problem)
    for sign, word in ((1, "Greatest"), (-1, "Least")):
        # The stall matters most on the polar that has the outermost lift.
        lifts = [max(sign * (sides[1].points[place].cl or 0) for place in members) for members in groups]
        number = lifts.index(max(lifts))
        if lifts[number] <= NO_LIFT:
            continue
        conditions = [shown_condition(problem, side, groups[number][0]) for side in sides]
        if sides[1].polars:
            was, now = (side.polars[number].extreme("cl", sign) for side in sides)
            note = "" if sides[1].polars[number].has_stalled(sign) else " (the farthest that converged)"
        else:
            stalls = [dataclasses.replace(each, target=Stall(sign=sign), anchor=None) for each in conditions]
            peaks = [
                NeuralFoilSolver().forces(side.airfoil, [each])[0]
                for side, each in zip(sides, stalls, strict=True)
            ]
            was, now = (each.cl if isinstance(each, Solution) else None for each in peaks)
            note = " (by NeuralFoil)"
        if was and now and now / was < _MUCH_LESS_LIFT:
            yield (
                f"{word} lift at Re {conditions[1].nominal_flow.reynolds:,.0f} went from Cl {was:.2f} to "
                f"{now:.2f}{note}. {_prevention(problem, STALL)}"
            )


def _nearby_losses(problem: Problem, result: Result) -> Iterator[str]:
    """The warnings of more drag just outside the lifts that have a goal."""
    if problem.case.settings.flap:  # with a flap, another lift has another polar
        return
    for members, old, new in zip(
        polar_points(problem), result.initial.polars, result.optimized.polars, strict=False
    ):
        points = [result.optimized.points[place] for place in members]
        lifts = [each.cl for each in points if each.weight and each.cl is not None and each.kind != "stall"]
        for cl in (min(lifts) - NEARBY_LIFT, max(lifts) + NEARBY_LIFT) if lifts else ():
            if not any(each.cl is not None and abs(each.cl - cl) < _SAME_LIFT for each in points):
                yield from _nearby_loss(old, new, cl)


def _nearby_loss(old: Polar, new: Polar, cl: float) -> Iterator[str]:
    before, after = old.at_lift("cd", cl), new.at_lift("cd", cl)
    if before and after and after > _MUCH_MORE_DRAG * before:
        yield (
            f"Nearby drag rose: at Cl {cl:.2f} at Re {new.flow.reynolds:,.0f}, "
            f"from {before:.5f} to {after:.5f}. If you fly at that lift, add a point with a limit on cd."
        )


def _off_design_text(found: OffDesign) -> str:
    parts = []
    if found.initial and found.optimized and found.worst_change is not None:
        parts.append(f"the mean drag changes by {100 * (found.optimized / found.initial - 1):+.0f} %")
        if found.points > 1 or round(found.worst_change - found.optimized / found.initial + 1, 3):
            parts.append(f"the drag at {found.worst_point} by {100 * found.worst_change:+.0f} %")
    if found.unsolved:
        parts.append(f"the design has no solution at {'; '.join(found.unsolved)}, where the start has one")
    where = OFF_DESIGN_FLOWS[found.name].circumstance
    return f"Off design, {where}, {', and '.join(parts)} ({TITLES[found.solver]})."


def _prevention(problem: Problem, keep: str) -> str:
    """A sentence that names the `keep` which prevents a loss."""
    if any(allowance is not None for _, allowance in problem.given.settings.keep):
        return f"To prevent that, add `{keep}` to `keep`."
    return f"To prevent that, add `keep: [{keep}]`."
