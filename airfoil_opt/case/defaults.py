"""Filling in every default, so that a stored case means the same whatever later releases default to."""

import math

from airfoil_opt.case.schema import FlowKeys, Point, Settings, Transition
from airfoil_opt.case.start_shape import StartShape
from airfoil_opt.case.text.bounds import START
from airfoil_opt.case.values import LiftRange, Range, Reversals, least_width
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.quantity import Quantity
from airfoil_opt.quantities.shape import DEFAULT_REVERSALS, SHAPE_QUANTITIES, Measures
from xfoil_bridge import Flow

Bounds = tuple[float | None, float | None]

# Each method's number of control points, for a cambered and for a symmetric section. More variables cost a
# gradient search little time, and 21 points can make any shape that NeuralFoil can resolve.
CONTROL_POINTS = {"sca": (7, 8), "cmaes": (13, 12), "hybrid": (21, 20)}
REYNOLDS = 1e6
N_CRIT = 9.0
LIFT_MARGIN = 0.04


def filled(
    settings: Settings, start: StartShape, control_points: dict[str, tuple[int, int]] = CONTROL_POINTS
) -> Settings:
    """The settings with every default but those of the limits."""
    shape, optimizer = settings.shape, settings.optimizer
    usual, symmetric = control_points[optimizer.method]
    count = shape.control_points or (symmetric if shape.symmetric else usual)
    margin = optimizer.lift_margin
    if margin is None:
        margin = 0.0 if optimizer.method == "sca" else LIFT_MARGIN
    return settings.model_copy(
        update={
            "shape": shape.model_copy(
                update={"control_points": count, "trailing_edge_gap": start.gap(settings)}
            ),
            "flow": _filled_flow(settings.flow),
            "points": tuple(map(_filled_point, settings.points)),
            "optimizer": optimizer.model_copy(update={"lift_margin": margin}),
        }
    )


def with_default_limits(settings: Settings, start: StartShape, scaled: Measures) -> Settings:
    """The settings with a default for each side of a limit that has one and was not written.

    The defaults on the shape loosen to admit `scaled`, which is `start.scaled_measures`.
    """
    written, numbers = settings.constraints, start.resolved(settings.constraints)
    limits: dict[str, Range | Reversals] = {}
    for name, bounds in default_bounds(scaled, numbers.trailing_edge_angle).items():
        limits[name] = _completed(
            SHAPE_QUANTITIES[name], getattr(written, name), getattr(numbers, name), bounds
        )
    limits["reversals"] = written.reversals or Reversals(
        max=START if scaled.reversals > DEFAULT_REVERSALS else DEFAULT_REVERSALS
    )
    points = []
    for point in settings.points:
        mach, defaults = flow_of(point, settings.flow).mach or 0, {}
        for name, quantity in POINT_QUANTITIES.items():
            if quantity.default != (None, None) and (mach or not quantity.is_compressible):
                given = getattr(point.limits, name)
                defaults[name] = _completed(quantity, given, given, quantity.default)
        points.append(point.model_copy(update={"limits": point.limits.model_copy(update=defaults)}))
    return settings.model_copy(
        update={"constraints": written.model_copy(update=limits), "points": tuple(points)}
    )


def default_bounds(start: Measures, trailing_edge_angle: Range | None) -> dict[str, Bounds]:
    """The default min and max of each shape quantity that has any, loosened to admit `start`.

    `trailing_edge_angle` is the case's own limit on that, in numbers.
    """
    found: dict[str, Bounds] = {}
    for name, quantity in SHAPE_QUANTITIES.items():
        (least, most), digits = quantity.default, 10**quantity.default_digits
        if least is not None:
            least = min(least, math.floor(getattr(start, name) * digits) / digits)
        if most is not None:
            most = max(most, math.ceil(getattr(start, name) * digits) / digits)
        if (least, most) != (None, None):
            found[name] = (least, most)
    # The trailing-edge angle is one of the wedges that must fit.
    wedge, _ = found["trailing_edge_wedge"]
    if trailing_edge_angle and wedge is not None:
        found["trailing_edge_wedge"] = (min(wedge, round(trailing_edge_angle.high - 1, 2)), None)
    return found


def flow_of(point: Point, flow: FlowKeys) -> FlowKeys:
    """A point's own flow keys over the case's."""
    own = point.model_dump(include=set(FlowKeys.model_fields), exclude_none=True)
    shared = flow.model_dump(exclude_none=True)
    if point.reynolds or point.reynolds_sqrt_cl:
        shared |= {"reynolds": None, "reynolds_sqrt_cl": None}
    transition = shared.get("transition", {}) | own.get("transition", {})
    return FlowKeys(**(shared | own | {"transition": transition}))


def stream_of(point: Point, flow: FlowKeys) -> tuple[Flow, bool]:
    """A point's free stream under a filled-in `flow`, and whether its Reynolds number stands for Re·√Cl."""
    keys = flow_of(point, flow).model_dump()
    reynolds, trips = keys["reynolds"] or keys["reynolds_sqrt_cl"], keys["transition"]
    return Flow(reynolds, keys["mach"], keys["n_crit"], trips["upper"], trips["lower"]), not keys["reynolds"]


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


def _completed(quantity: Quantity, written: Range | None, numbers: Range | None, default: Bounds) -> Range:
    """The written range, with the default on each side that is not written and that leaves a search room."""
    least, most = default
    if written is None or numbers is None:
        return Range(min=least, max=most)
    if least is not None and numbers.high - least < least_width(quantity):
        least = None
    if most is not None and most - numbers.low < least_width(quantity):
        most = None
    return Range(
        min=least if written.min is None else written.min, max=most if written.max is None else written.max
    )
