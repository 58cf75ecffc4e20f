"""Which way up a case is, and its mirror image.

A case with mostly negative lift is searched as its mirror image. So a case and its mirror image give exactly
mirrored airfoils, whatever the method and the solver.
"""

import dataclasses
from typing import Any, TypeVar

import numpy as np

from airfoil_opt.aero.neuralfoil.kulfan import kulfan_weights, zero_lift_angle
from airfoil_opt.aero.polars import NO_LIFT
from airfoil_opt.case.case import Case
from airfoil_opt.case.schema import FlowKeys, Point, Settings
from airfoil_opt.case.start_shape import StartShape, clipped
from airfoil_opt.case.text.bounds import Relative, negated
from airfoil_opt.case.values import STALLS, AnyKeyGroup, LiftRange, Range
from airfoil_opt.geometry.way_up import way_up
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.quantity import Quantity
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES
from xfoil_bridge.values import LIFT_PER_DEGREE

AnyFlowKeys = TypeVar("AnyFlowKeys", bound=FlowKeys)

_TYPICAL_STALL = 1.3  # Cl
_FLAP_EFFECT = 0.55  # degrees of angle of attack that a degree of a usual flap is worth


def expected_lifts(case: Case) -> list[float]:
    """A rough Cl for each point of the case, which tells on which side of zero lift it lies.

    At a fixed angle it is the starting airfoil's by thin-airfoil theory, brought within the point's limits.
    """
    settings = case.settings
    no_lift = float(zero_lift_angle(kulfan_weights(case.start.profiles.heights)[0])[0]) + case.airfoil.tilt

    def lift(point: Point) -> float:
        if point.lifts:
            return (point.lifts[0] + point.lifts[-1]) / 2
        if point.alpha is None:
            return point.stall_sign * _TYPICAL_STALL
        if isinstance(point.alpha, str):
            name, step, _ = Relative.of(point.alpha)
            estimate = lift(settings.points[settings.index_of(name)]) + LIFT_PER_DEGREE * step
        else:
            estimate = LIFT_PER_DEGREE * (point.alpha - no_lift + _FLAP_EFFECT * (point.flap or 0))
        return clipped(estimate, point.limits.cl)

    return [round(lift(point), 6) for point in settings.points]


def is_upside_down(case: Case) -> bool:
    """Whether the points with a goal have negative lift on average; if they do not say, the rest decide.

    If no point has lift, the start's own way up decides.
    """
    lifts, shares = expected_lifts(case), [point.share for point in case.settings.points]
    for lift in (np.average(lifts, weights=shares), np.mean(lifts)):
        if abs(lift) > NO_LIFT:
            return bool(lift < 0)
    return way_up(case.start.profiles) < 0


def flipped_case(case: Case) -> Case:
    """The mirror image of a case: its airfoil, lifts, angles, trips, flap and limits, all upside down."""
    airfoil = case.airfoil.flipped()
    settings, written = _flipped_settings(case.settings), _flipped_settings(case.written)
    return dataclasses.replace(
        case, airfoil=airfoil, start=StartShape.of(airfoil), settings=settings, written=written
    )


def _flipped_settings(settings: Settings) -> Settings:
    flap = settings.flap
    if flap:
        flap = flap.model_copy(
            update={"min": -flap.max + 0.0, "max": -flap.min + 0.0, "height": 1 - flap.height}
        )
    return settings.model_copy(
        update={
            "flow": _flipped_trips(settings.flow),
            "flap": flap,
            "points": tuple(map(_flipped_point, settings.points)),
            "constraints": _flipped_limits(settings.constraints, [*SHAPE_QUANTITIES.values()]),
        }
    )


def _flipped_point(point: Point) -> Point:
    cl: Any = point.cl
    if isinstance(cl, LiftRange):
        cl = cl.model_copy(update={"first": -cl.last + 0.0, "last": -cl.first + 0.0})
    elif point.stall_sign:
        cl = next(word for word, sign in STALLS.items() if sign != point.stall_sign)
    elif cl is not None:
        cl = negated(cl)
    angles = {
        name: negated(angle) for name in ("alpha", "flap") if (angle := getattr(point, name)) is not None
    }
    limits = _flipped_limits(point.limits, [*POINT_QUANTITIES.values()])
    return _flipped_trips(point).model_copy(update={"cl": cl, "limits": limits, **angles})


def _flipped_trips(keys: AnyFlowKeys) -> AnyFlowKeys:
    trips = keys.transition
    if trips is None:
        return keys
    swapped = trips.model_copy(update={"upper": trips.lower, "lower": trips.upper})
    return keys.model_copy(update={"transition": swapped})


def _flipped_limits(limits: AnyKeyGroup, quantities: list[Quantity]) -> AnyKeyGroup:
    update = {}
    for quantity in quantities:
        bounds: Range | None = getattr(limits, quantity.name)
        if bounds and quantity.flips_sign:
            least, most = (None if bound is None else negated(bound) for bound in (bounds.max, bounds.min))
            bounds = Range(min=least, max=most)
        update[quantity.flips_to or quantity.name] = bounds
    return limits.model_copy(update=update)
