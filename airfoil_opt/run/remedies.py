"""What a design gives up, the way up of the user's case, and the change to the case that would hold it."""

import math
from typing import Any

from airfoil_opt.aero import flows
from airfoil_opt.case.defaults import stream_of
from airfoil_opt.case.schema import Point
from airfoil_opt.case.text.bounds import START
from airfoil_opt.case.text.document import set_options
from airfoil_opt.case.values import LiftRange
from airfoil_opt.problem.loss_check import Finding
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, Loss
from airfoil_opt.quantities import losses
from airfoil_opt.quantities.goals import GOALS, NO_GOAL
from airfoil_opt.quantities.keeps import STRUCTURE
from xfoil_bridge import Lift

_ROUGH_ALLOWANCE = 0.04  # Cl below the start's rough stall, at which the added point holds the flow attached
_DRAG_ALLOWANCE = "10%"


def loss_of(problem: Problem, finding: Finding, start: Assessment) -> Loss:
    """A figure that is clearly worse, with its remedy."""
    figure, shown, condition = finding.figure, problem.points.shown_sign, finding.condition
    sign = shown if figure.flips_sign else 1
    if figure.keep:
        changes: dict[str, Any] = {f"keep.{figure.keep}": "true"} | _eased_limits(problem, finding, start)
    elif figure is losses.ROUGH_STALL:
        changes = _rough_point(problem, finding)
    else:
        changes = _wider_range(problem, finding) or _lower_point(problem, finding)
    is_at_lift = condition is not None and isinstance(condition.target, Lift)
    return Loss(
        name=figure.name,
        initial=sign * finding.initial.value + 0.0,
        optimized=None if math.isnan(finding.optimized.value) else sign * finding.optimized.value + 0.0,
        solver=finding.solver,
        remedy=set_options(changes),
        changes=changes,
        cl=shown * condition.target.value + 0.0 if condition and is_at_lift else None,
        reynolds=condition.nominal_flow.reynolds if condition else None,
        optimized_is_bound=finding.optimized.is_bound,
    )


def _eased_limits(problem: Problem, finding: Finding, start: Assessment) -> dict[str, str]:
    """The case's own bounds that force the loss, each moved to the start's value."""
    given, figure = problem.given, finding.figure
    if figure.keep == STRUCTURE and given.start.keeps_structure_if_scaled(given.settings):
        return {}
    # A section that must be thicker than the start loses no structure by that.
    return {
        f"{check.key}.{check.side}": START
        for check in start.limits
        if check.quantity in figure.forced_by
        and not check.holds
        and not check.key.startswith("keep")
        and (check.side == "max" or check.quantity in ("cm", "camber"))
    }


def _rough_point(problem: Problem, finding: Finding) -> dict[str, Any]:
    """A point just short of the start's rough stall, with less drag than that of separation."""
    lift = math.floor(100 * (finding.initial.value - _ROUGH_ALLOWANCE)) / 100
    return _added_point(problem, finding, lift, round(finding.initial.cd, 4))


def _lower_point(problem: Problem, finding: Finding) -> dict[str, Any]:
    assert finding.condition is not None
    return _added_point(problem, finding, finding.condition.target.value, f"start + {_DRAG_ALLOWANCE}")


def _wider_range(problem: Problem, finding: Finding) -> dict[str, Any]:
    """The lowest range, down to the lift of the loss. That holds the drag only if the range limits it."""
    assert finding.condition is not None and finding.point is not None
    source, lift = problem.points.design[finding.point].source, finding.condition.target.value
    point = problem.case.settings.points[source]
    is_held = isinstance(point.cl, LiftRange) and point.limits.cd and point.limits.cd.max == START
    # With Re·√Cl, or a goal such as L/D, a range cannot pass zero lift.
    needs_lift = GOALS[point.goal].needs_lift or problem.points.conditions[finding.point].follows_lift
    if not is_held or (needs_lift and lift < flows.LEAST_LIFT):
        return {}
    end = "to" if problem.is_flipped else "from"
    return {f"points.{source}.cl.{end}": problem.points.shown_sign * lift + 0.0}


def _added_point(problem: Problem, finding: Finding, lift: float, most_drag: float | str) -> dict[str, Any]:
    """A point that only limits the drag, with those keys of the finding's flow that are not the case's."""
    assert finding.condition is not None and finding.point is not None
    settings = problem.given.settings
    flow = (finding.condition.flipped() if problem.is_flipped else finding.condition).flow
    usual, follows_lift = stream_of(Point(cl=lift), settings.flow)
    point: dict[str, Any] = {"cl": problem.points.shown_sign * lift + 0.0}
    if follows_lift or flow.reynolds != usual.reynolds:
        point["reynolds"] = round(flow.reynolds)
    point |= {
        key: getattr(flow, key) for key in ("mach", "n_crit") if getattr(flow, key) != getattr(usual, key)
    }
    if (flow.trip_upper, flow.trip_lower) != (usual.trip_upper, usual.trip_lower):
        point["transition"] = {"upper": flow.trip_upper, "lower": flow.trip_lower}
    if (flap := settings.points[problem.points.design[finding.point].source].flap) is not None:
        point["flap"] = flap
    return {f"points.{finding.figure.name}": point | {"goal": NO_GOAL, "limits": {"cd": {"max": most_drag}}}}
