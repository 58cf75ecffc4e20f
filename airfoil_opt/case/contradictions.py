"""Settings that no airfoil can meet together, or that would have no effect, found before the search."""

import math
from collections.abc import Iterator

from airfoil_opt.aero.solver import LEAST_LIFT
from airfoil_opt.case.defaults import flow_of
from airfoil_opt.case.quantities import POINT_QUANTITIES, QUANTITIES
from airfoil_opt.case.schema import Constraints, FlowKeys, Point, Settings, Shape
from airfoil_opt.case.text.document import Key
from airfoil_opt.case.values import MOST_POINTS, Range
from xfoil_bridge.values import laminar_plate_drag

Finding = tuple[Key, str]

# What a figure can be at all. A bound outside this is most often in percent or millimetres.
_POSSIBLE = {
    "thickness": (0.0, 0.6),
    "thickness_at": (0.0, 0.6),
    "thickness_position": (0.0, 1.0),
    "camber": (-0.3, 0.3),
    "area": (0.0, 0.5),
    "trailing_edge_gap": (0.0, 0.3),
    "leading_edge_radius": (0.0, 0.3),
    "trailing_edge_angle": (-90.0, 90.0),
    "trailing_edge_hook": (0.0, 360.0),
    "trailing_edge_wedge": (-180.0, 180.0),
}
_ANGLES = ("trailing_edge_angle", "trailing_edge_hook", "trailing_edge_wedge")
_POSITIVE = (
    "thickness",
    "thickness_at",
    "area",
    "leading_edge_radius",
    "thickness_position",
    "trailing_edge_hook",
)
_LEAST_AGENTS = 6  # CMA-ES needs them for its weights, and `hybrid` to have distinct designs to go on from
_SAME_GAP = 1e-6  # the start's own gap is rounded
_NARROWEST = 5  # clearances between min and max: one beside each, and three to aim at
_WIDEST_RANGES = 12.0  # in Cl, all together: each 0.045 of it is a point more for the solvers


def impossible_bounds(limits: Constraints) -> Iterator[Finding]:
    """The faults of single shape limits. Takes them in numbers."""
    found: list[tuple[Key, Range | None]] = [
        ((n,), getattr(limits, n)) for n in _POSSIBLE if n != "thickness_at"
    ]
    found += [(("thickness_at", index), station) for index, station in enumerate(limits.thickness_at)]
    for key, bounds in found:
        name = str(key[0])
        least, most = _POSSIBLE[name]
        for side in ("min", "max") if bounds else ():
            bound = getattr(bounds, side)
            if bound is not None and not least <= bound <= (most if side == "min" else max(most, 1)):
                unit = "" if name in _ANGLES else " Lengths are in chords: 12 % is 0.12."
                yield ("constraints", *key, side), f"{bound:g} is not between {least:g} and {most:g}.{unit}"
        if _high(bounds) <= 0 and name in _POSITIVE:
            yield ("constraints", *key, "max"), "leaves no airfoil. Give a value above 0."
        yield from too_narrow(("constraints", *key), name, bounds)


def contradictions(settings: Settings, limits: Constraints) -> Iterator[Finding]:
    """The faults among settings. Takes them with their defaults, and their shape limits in numbers."""
    yield from _among_shape_limits(limits, settings.shape)
    yield from _in_points(settings)
    yield from _in_flaps(settings)
    yield from _in_method(settings)


def too_narrow(key: Key, quantity: str, bounds: Range | None) -> Iterator[Finding]:
    """The fault, if a range leaves a search no room."""
    if _low(bounds) > _high(bounds):
        yield (
            key,
            f"with the start's figure, min {_low(bounds):.5g} is above max {_high(bounds):.5g}. Change one.",
        )
    elif quantity in QUANTITIES:
        room = _NARROWEST * QUANTITIES[quantity].clearance
        if _high(bounds) - _low(bounds) < room * 0.999:
            yield key, f"a search cannot hit so narrow a range. Leave at least {room:g} between min and max."


def _low(bounds: Range | None) -> float:
    return bounds.low if bounds else -math.inf


def _high(bounds: Range | None) -> float:
    return bounds.high if bounds else math.inf


def _among_shape_limits(limits: Constraints, shape: Shape) -> Iterator[Finding]:
    most = _high(limits.thickness)
    beside = f"cannot fit in a greatest thickness of {most:g}. Lower it, or raise constraints.thickness.max."
    for index, station in enumerate(limits.thickness_at):
        key = ("constraints", "thickness_at", index)
        if _low(station) > most:
            yield key, f"a thickness of {station.min:g} {beside}"
        for other in limits.thickness_at:
            if other.x == station.x and _low(station) > _high(other):
                yield key, f"min {station.min:g} is above the max {other.max:g} at the same x. Change one."
    if _low(limits.area) >= most:
        yield ("constraints", "area"), f"an area of {_low(limits.area):g} {beside}"
    if _high(limits.area) < _low(limits.thickness) / 4:
        yield ("constraints", "area"), "is too small for constraints.thickness.min. Raise it, or lower that."
    if 2 * _low(limits.leading_edge_radius) > most:
        yield (
            ("constraints", "leading_edge_radius"),
            f"a radius of {_low(limits.leading_edge_radius):g} {beside}",
        )
    if _low(limits.trailing_edge_wedge) > _high(limits.trailing_edge_angle):
        yield ("constraints", "trailing_edge_wedge"), "is wider than trailing_edge_angle.max. Change one."
    gap = shape.trailing_edge_gap or 0.0
    if gap > most:
        yield ("shape", "trailing_edge_gap"), f"a gap of {gap:g} {beside}"
    if not _low(limits.trailing_edge_gap) - _SAME_GAP <= gap <= _high(limits.trailing_edge_gap) + _SAME_GAP:
        yield ("shape", "trailing_edge_gap"), "is outside constraints.trailing_edge_gap. Remove one of them."
    if shape.symmetric and not _low(limits.camber) < 0 < _high(limits.camber):
        yield ("constraints", "camber"), "a symmetric section has no camber. Remove this, or shape.symmetric."
    if shape.symmetric and (shape.control_points or 0) % 2:
        yield (
            ("shape", "control_points"),
            "a symmetric section has as many on each side. Give an even number.",
        )


def _in_points(settings: Settings) -> Iterator[Finding]:
    if not any(point.share for point in settings.points):
        yield ("points",), "no point has a goal and a weight, so there is nothing to optimize. Give one both."
    if (count := sum(len(point.lifts) or 1 for point in settings.points)) > MOST_POINTS:
        yield (
            ("points",),
            f"the ranges make {count} points, past the limit of {MOST_POINTS}. Give fewer steps.",
        )
    if (width := sum(p.lifts[-1] - p.lifts[0] for p in settings.points if p.lifts)) > _WIDEST_RANGES:
        yield (
            ("points",),
            f"the ranges span {width:g} in Cl, past the limit of {_WIDEST_RANGES:g}. Give fewer.",
        )
    for index, point in enumerate(settings.points):
        yield from _in_point(("points", index), point, flow_of(point, settings.flow))


def _in_point(key: Key, point: Point, flow: FlowKeys) -> Iterator[Finding]:
    limits, lifts = point.limits, point.lifts
    for name in POINT_QUANTITIES:
        yield from too_narrow((*key, "limits", name), name, getattr(limits, name))
    if flow.reynolds_sqrt_cl and lifts and lifts[0] < LEAST_LIFT and lifts[-1] > -LEAST_LIFT:
        yield (*key, "cl"), "reynolds_sqrt_cl has no meaning at zero lift. Give this point its own reynolds."
    if _low(limits.cp_min) >= 0:
        yield (*key, "limits", "cp_min"), "the suction peak is always negative. Write it like {min: -1.2}."
    if _high(limits.local_mach) <= (flow.mach or 0):
        yield (*key, "limits", "local_mach"), f"the free stream is at Mach {flow.mach:g} already. Raise max."
    if not flow.mach and _low(limits.local_mach) > 0:
        yield (*key, "limits", "local_mach"), "is 0 everywhere at Mach 0. Set flow.mach, or remove this."
    if flow.reynolds and _high(limits.cd) < (plate := laminar_plate_drag(flow.reynolds)):
        yield (*key, "limits", "cd"), f"even a laminar flat plate has a Cd of {plate:.5f}. Raise max."
    lift = lifts[0] if lifts else _high(limits.cl)
    if _low(limits.cd) > 0 and _low(limits.lift_to_drag) > max(lift, 0) / _low(limits.cd):
        yield (*key, "limits", "lift_to_drag"), "cannot be met with this cl and cd.min. Change one."
    lift = lifts[-1] if lifts else _low(limits.cl)
    if lift > 0 and _high(limits.lift_to_drag) < lift / _high(limits.cd):
        yield (*key, "limits", "lift_to_drag"), "cannot be met with this cl and cd.max. Change one."


def _in_flaps(settings: Settings) -> Iterator[Finding]:
    flap = settings.flap
    for index, point in enumerate(settings.points):
        key = ("points", index, "flap")
        if point.flap is None:
            continue
        if flap is None:
            yield key, "the case has no flap. Add one, like `flap: {hinge: 0.75, min: -5, max: 10}`."
        elif not flap.min <= point.flap <= flap.max:
            yield (
                key,
                f"{point.flap:g}° is outside the flap's {flap.min:g} to {flap.max:g}. Change one of them.",
            )


def _in_method(settings: Settings) -> Iterator[Finding]:
    optimizer, solver = settings.optimizer, settings.solver
    if optimizer.method != "sca" and optimizer.agents < _LEAST_AGENTS:
        yield ("optimizer", "agents"), f"{optimizer.method} needs at least {_LEAST_AGENTS}. Give more."
    if optimizer.method != "sca" and not solver.screening:
        yield ("solver", "screening"), f"{optimizer.method} always searches on NeuralFoil. Use `method: sca`."
    if solver.name == "neuralfoil" and not solver.screening:
        yield ("solver", "screening"), "false sends candidates to XFoil, which is off. Use `name: xfoil`."
