"""Filling in every default, so that a stored case means the same whatever later releases default to."""

import math

from airfoil_opt.case.schema import FlowKeys, Point, Range, Reversals, Settings, Transition
from airfoil_opt.geometry.measures import Measures

SCA_CONTROL_POINTS = (7, 8)  # one more above than below; and for a symmetric section
CONTROL_POINTS = (13, 12)
REYNOLDS = 1e6
N_CRIT = 9.0
LIFT_MARGIN = 0.04
LEADING_EDGE_RADIUS = 0.004
TRAILING_EDGE_ANGLE = (4.0, 25.0)
REVERSALS = 1


def filled(settings: Settings, start: Measures) -> Settings:
    """The default shape limits loosen as far as it takes to admit the start."""
    shape, limits, optimizer = settings.shape, settings.constraints, settings.optimizer
    is_sca = optimizer.method == "sca"
    usual, symmetric = SCA_CONTROL_POINTS if is_sca else CONTROL_POINTS
    count = shape.control_points or (symmetric if shape.symmetric else usual)
    gap = shape.trailing_edge_gap
    if gap is None:
        gap = clipped(max(round(start.trailing_edge_gap, 7), 0.0), limits.trailing_edge_gap)
    nose = min(LEADING_EDGE_RADIUS, math.floor(start.leading_edge_radius * 1e5) / 1e5)
    least_tail = min(TRAILING_EDGE_ANGLE[0], math.floor(start.trailing_edge_angle * 10) / 10)
    most_tail = max(TRAILING_EDGE_ANGLE[1], math.ceil(start.trailing_edge_angle * 10) / 10)
    reversals = Reversals(max=max(REVERSALS, start.reversals_upper, start.reversals_lower))
    margin = optimizer.lift_margin
    return settings.model_copy(
        update={
            "shape": shape.model_copy(update={"control_points": count, "trailing_edge_gap": gap}),
            "flow": _filled_flow(settings.flow),
            "points": tuple(point.model_copy(update={"weight": point.share}) for point in settings.points),
            "constraints": limits.model_copy(
                update={
                    "leading_edge_radius": _completed(limits.leading_edge_radius, nose, None),
                    "trailing_edge_angle": _completed(limits.trailing_edge_angle, least_tail, most_tail),
                    "reversals": limits.reversals or reversals,
                }
            ),
            "optimizer": optimizer.model_copy(
                update={"lift_margin": (0.0 if is_sca else LIFT_MARGIN) if margin is None else margin}
            ),
        }
    )


def flow_of(point: Point, flow: FlowKeys) -> FlowKeys:
    """A point's own flow keys over the case's."""
    own = point.model_dump(include=set(FlowKeys.model_fields), exclude_none=True)
    shared = flow.model_dump(exclude_none=True)
    if point.reynolds or point.reynolds_sqrt_cl:
        shared |= {"reynolds": None, "reynolds_sqrt_cl": None}
    transition = shared.get("transition", {}) | own.get("transition", {})
    return FlowKeys(**(shared | own | {"transition": transition}))


def clipped(value: float, bounds: Range | None) -> float:
    if bounds and bounds.min is not None:
        value = max(value, bounds.min)
    return min(value, bounds.max) if bounds and bounds.max is not None else value


def _filled_flow(flow: FlowKeys) -> FlowKeys:
    trips = {"upper": 1.0, "lower": 1.0} | (flow.transition or Transition()).model_dump(exclude_none=True)
    return FlowKeys(
        reynolds=None if flow.reynolds_sqrt_cl else flow.reynolds or REYNOLDS,
        reynolds_sqrt_cl=flow.reynolds_sqrt_cl,
        mach=flow.mach or 0.0,
        n_crit=flow.n_crit or N_CRIT,
        transition=Transition(**trips),
    )


def _completed(given: Range | None, least: float | None, most: float | None) -> Range:
    """A default bound gives way where the bound that the user set leaves it no room."""
    if given is None:
        return Range(min=least, max=most)
    if given.min is not None:
        least, most = given.min, most if most is None or most > given.min * 1.1 else None
    if given.max is not None:
        is_clear = given.min is not None or (least is not None and least < given.max * 0.9)
        least, most = least if is_clear else None, given.max
    return Range(min=least, max=most)
