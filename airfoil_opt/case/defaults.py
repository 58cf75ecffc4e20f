"""Filling in every default, so that a stored case means the same whatever later releases default to."""

import math

from airfoil_opt.case.schema import FlowKeys, Point, Settings, Transition
from airfoil_opt.case.start_shape import chosen_gap
from airfoil_opt.case.values import LiftRange, Range, Reversals
from airfoil_opt.geometry.measures import Measures

# For each method: one more above than below, and for a symmetric section. A search by gradient pays little
# for more variables, and 21 follow any shape that NeuralFoil can tell apart.
CONTROL_POINTS = {"sca": (7, 8), "cmaes": (13, 12), "hybrid": (21, 20)}
REYNOLDS = 1e6
N_CRIT = 9.0
LIFT_MARGIN = 0.04
LEADING_EDGE_RADIUS = 0.004
TRAILING_EDGE_ANGLE = (4.0, 25.0)
TRAILING_EDGE_HOOK = 5.0  # three quarters of published airfoils have less
TRAILING_EDGE_WEDGE = 4.0  # and nine in ten have more
REVERSALS = 1
LOCAL_MACH = 1.0  # neither solver has shocks
_ROOM = 0.1  # share that a default bound leaves to one that the user set, or else gives way


def filled(
    settings: Settings, start: Measures, control_points: dict[str, tuple[int, int]] = CONTROL_POINTS
) -> Settings:
    """With every default that a fingerprint covers. The shape limits loosen to admit `start`."""
    shape, limits, optimizer = settings.shape, settings.constraints, settings.optimizer
    usual, symmetric = control_points[optimizer.method]
    count = shape.control_points or (symmetric if shape.symmetric else usual)
    radius = min(LEADING_EDGE_RADIUS, math.floor(start.leading_edge_radius * 1e5) / 1e5)
    least_angle = min(TRAILING_EDGE_ANGLE[0], math.floor(start.trailing_edge_angle * 10) / 10)
    most_angle = max(TRAILING_EDGE_ANGLE[1], math.ceil(start.trailing_edge_angle * 10) / 10)
    reversals = Reversals(max=max(REVERSALS, start.reversals_upper, start.reversals_lower))
    margin = optimizer.lift_margin
    if margin is None:
        margin = 0.0 if optimizer.method == "sca" else LIFT_MARGIN
    return settings.model_copy(
        update={
            "shape": shape.model_copy(
                update={"control_points": count, "trailing_edge_gap": chosen_gap(settings, start)}
            ),
            "flow": _filled_flow(settings.flow),
            "points": tuple(map(_filled_point, settings.points)),
            "constraints": limits.model_copy(
                update={
                    "leading_edge_radius": _completed(limits.leading_edge_radius, radius, None),
                    "trailing_edge_angle": _completed(limits.trailing_edge_angle, least_angle, most_angle),
                    "reversals": limits.reversals or reversals,
                }
            ),
            "optimizer": optimizer.model_copy(update={"lift_margin": margin}),
        }
    )


def with_buildable_limits(settings: Settings, start: Measures) -> Settings:
    """Filled settings with the default hook, wedge and local Mach number. Only the last never loosens."""
    limits = settings.constraints
    assert limits.trailing_edge_angle is not None
    hook = max(TRAILING_EDGE_HOOK, math.ceil(start.trailing_edge_hook * 100) / 100)
    wedge = min(TRAILING_EDGE_WEDGE, math.floor(start.trailing_edge_wedge * 100) / 100)
    # The trailing-edge angle is one of the wedges that must fit.
    wedge = min(wedge, round(limits.trailing_edge_angle.resolved(start.trailing_edge_angle).high - 1, 2))
    edge = {
        "trailing_edge_hook": _completed(limits.trailing_edge_hook, None, hook),
        "trailing_edge_wedge": _completed(limits.trailing_edge_wedge, wedge, None),
    }
    points = []
    for point in settings.points:
        if flow_of(point, settings.flow).mach:
            subsonic = {"local_mach": _completed(point.limits.local_mach, None, LOCAL_MACH)}
            point = point.model_copy(update={"limits": point.limits.model_copy(update=subsonic)})
        points.append(point)
    return settings.model_copy(
        update={"constraints": limits.model_copy(update=edge), "points": tuple(points)}
    )


def flow_of(point: Point, flow: FlowKeys) -> FlowKeys:
    """A point's own flow keys over the case's."""
    own = point.model_dump(include=set(FlowKeys.model_fields), exclude_none=True)
    shared = flow.model_dump(exclude_none=True)
    if point.reynolds or point.reynolds_sqrt_cl:
        shared |= {"reynolds": None, "reynolds_sqrt_cl": None}
    transition = shared.get("transition", {}) | own.get("transition", {})
    return FlowKeys(**(shared | own | {"transition": transition}))


def _filled_point(point: Point) -> Point:
    cl = (
        point.cl.model_copy(update={"steps": point.cl.count}) if isinstance(point.cl, LiftRange) else point.cl
    )
    return point.model_copy(update={"weight": point.share, "cl": cl})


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
    """A default bound gives way where the bound that the user set leaves it no room, or may leave none."""
    if given is None:
        return Range(min=least, max=most)
    if given.is_relative:
        return given
    if given.min is not None:
        least, most = given.low, most if most is None or most > given.low * (1 + _ROOM) else None
    if given.max is not None:
        is_clear = given.min is not None or (least is not None and least < given.high * (1 - _ROOM))
        least, most = least if is_clear else None, given.high
    return Range(min=least, max=most)
