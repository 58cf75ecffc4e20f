"""What an engineer should know of a design that its objective does not show."""

from collections.abc import Iterator

from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.validity import flow_warnings, is_supersonic
from airfoil_opt.case.defaults import clipped
from airfoil_opt.problem.assessment import polar_flows
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment

NEARBY_LIFT = 0.15
_MUCH_LESS_LIFT = 0.9
_MUCH_MORE_DRAG = 1.15
_MUCH_THINNER = 0.9
_POOR_FIT = 0.003


def design_warnings(
    problem: Problem, before: Assessment, after: Assessment, solver_name: str
) -> Iterator[str]:
    solver = problem.case.settings.solver
    for key, is_set in (("path", solver.path), ("screening", not solver.screening)):
        if is_set and solver_name != "xfoil":
            yield f"solver.{key} had no effect, since XFoil was not used."
    yield from (f"The starting airfoil: {warning}" for warning in before.airfoil.warnings)
    for number, point in enumerate(before.points, start=1):
        if point.failure:
            yield f"The starting airfoil has no figures at point {number}: {point.failure}."
    if (miss := problem.fit_error) > _POOR_FIT:
        yield f"The spline misses the start by {miss:.4f} chord. More shape.control_points fit it better."
    limit = problem.case.settings.constraints.thickness
    was, now = before.geometry.thickness, after.geometry.thickness
    if now < _MUCH_THINNER * clipped(was, limit) and not (limit and limit.min):
        yield f"Thickness fell from {was:.3f} to {now:.3f}. To hold it, set constraints.thickness.min."
    for number, point in enumerate(after.points, start=1):
        if point.cp_min is not None and is_supersonic(point.flow, point.cp_min):
            yield f"At point {number} the flow is partly supersonic, so its figures are void. Limit cp_min."
    yield from dict.fromkeys(
        each for point in after.points for each in flow_warnings(point.flow, solver_name)
    )
    for members, old, new in zip(
        polar_flows(problem.objective).values(), before.polars, after.polars, strict=False
    ):
        lifts = [cl for index in members if (cl := after.points[index].cl) is not None]
        yield from _off_design(old, new, lifts)


def _off_design(old: Polar, new: Polar, lifts: list[float]) -> Iterator[str]:
    where = f"at Re {new.flow.reynolds:,.0f}"
    was, now = old.extreme("cl"), new.extreme("cl")
    if was and now and now < _MUCH_LESS_LIFT * was:
        seen = "" if new.shows_stall else " (the highest that converged)"
        yield (
            f"Greatest lift {where} fell from Cl {was:.2f} to {now:.2f}{seen}. "
            "To keep it, add a point at a high alpha with limits.cl.min."
        )
    for cl in (min(lifts) - NEARBY_LIFT, max(lifts) + NEARBY_LIFT) if lifts else ():
        before, after = old.at_lift("cd", cl), new.at_lift("cd", cl)
        if before and after and after > _MUCH_MORE_DRAG * before:
            yield (
                f"Nearby drag rose: at Cl {cl:.2f} {where}, from {before:.5f} to {after:.5f}. "
                "Add a point there, or raise optimizer.lift_margin."
            )
