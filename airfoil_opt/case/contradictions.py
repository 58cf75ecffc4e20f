"""Settings that no airfoil can meet together, or that would have no effect, found before the search."""

import math
from collections.abc import Iterator

from airfoil_opt.aero.solver import LEAST_LIFT
from airfoil_opt.case.defaults import flow_of
from airfoil_opt.case.document import Key
from airfoil_opt.case.quantities import POINT_QUANTITIES, QUANTITIES
from airfoil_opt.case.schema import Range, Settings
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
}
_LEAST_CMAES_AGENTS = 6


def contradictions(settings: Settings) -> Iterator[Finding]:
    """Takes settings with their defaults filled in."""
    yield from _in_single_limits(settings)
    yield from _among_shape_limits(settings)
    yield from _in_points(settings)
    yield from _in_method(settings)


def _low(bounds: Range | None) -> float:
    return -math.inf if bounds is None or bounds.min is None else bounds.min


def _high(bounds: Range | None) -> float:
    return math.inf if bounds is None or bounds.max is None else bounds.max


def _too_narrow(key: Key, figure: str, bounds: Range | None) -> Iterator[Finding]:
    if (
        figure in QUANTITIES
        and _high(bounds) - _low(bounds) < (room := 5 * QUANTITIES[figure].clearance) * 0.999
    ):
        yield key, f"a search cannot hit so narrow a range. Leave at least {room:g} between min and max."


def _in_single_limits(settings: Settings) -> Iterator[Finding]:
    limits = settings.constraints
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
                unit = "" if name == "trailing_edge_angle" else " Lengths are in chords: 12 % is 0.12."
                yield ("constraints", *key, side), f"{bound:g} is not between {least:g} and {most:g}.{unit}"
        if _high(bounds) <= 0 and name in (
            "thickness",
            "thickness_at",
            "area",
            "leading_edge_radius",
            "thickness_position",
        ):
            yield ("constraints", *key, "max"), "leaves no airfoil. Give a value above 0."
        yield from _too_narrow(("constraints", *key), name, bounds)


def _among_shape_limits(settings: Settings) -> Iterator[Finding]:
    limits, shape = settings.constraints, settings.shape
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
    gap = shape.trailing_edge_gap or 0.0
    if gap > most:
        yield ("shape", "trailing_edge_gap"), f"a gap of {gap:g} {beside}"
    if not _low(limits.trailing_edge_gap) <= gap <= _high(limits.trailing_edge_gap):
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
    for index, point in enumerate(settings.points):
        key, limits, flow = ("points", index), point.limits, flow_of(point, settings.flow)
        for name in POINT_QUANTITIES:
            yield from _too_narrow((*key, "limits", name), name, getattr(limits, name))
        if flow.reynolds_sqrt_cl and point.cl is not None and abs(point.cl) < LEAST_LIFT:
            yield (
                (*key, "cl"),
                "reynolds_sqrt_cl has no meaning at zero lift. Give this point its own reynolds.",
            )
        if _low(limits.cp_min) >= 0:
            yield (
                (*key, "limits", "cp_min"),
                "the suction peak is always negative. Write it like {min: -1.2}.",
            )
        if flow.reynolds and _high(limits.cd) < (plate := laminar_plate_drag(flow.reynolds)):
            yield (*key, "limits", "cd"), f"even a laminar flat plate has a Cd of {plate:.5f}. Raise max."
        lift = _high(limits.cl) if point.cl is None else point.cl
        if _low(limits.cd) > 0 and _low(limits.lift_to_drag) > max(lift, 0) / _low(limits.cd):
            yield (*key, "limits", "lift_to_drag"), "cannot be met with this cl and cd.min. Change one."
        lift = _low(limits.cl) if point.cl is None else point.cl
        if lift > 0 and _high(limits.lift_to_drag) < lift / _high(limits.cd):
            yield (*key, "limits", "lift_to_drag"), "cannot be met with this cl and cd.max. Change one."


def _in_method(settings: Settings) -> Iterator[Finding]:
    optimizer, solver = settings.optimizer, settings.solver
    if optimizer.method != "sca" and optimizer.agents < _LEAST_CMAES_AGENTS:
        yield ("optimizer", "agents"), f"{optimizer.method} needs at least {_LEAST_CMAES_AGENTS}. Give more."
    if optimizer.method != "sca" and not solver.screening:
        yield ("solver", "screening"), f"{optimizer.method} always searches on NeuralFoil. Use `method: sca`."
    if solver.name == "neuralfoil" and not solver.screening:
        yield ("solver", "screening"), "false sends candidates to XFoil, which is off. Use `name: xfoil`."
