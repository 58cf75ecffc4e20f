"""Settings that no airfoil can meet together, or that would have no effect, found before the search."""

import difflib
import math
from collections.abc import Iterator
from itertools import product

from airfoil_opt.aero.flows import LEAST_LIFT
from airfoil_opt.case.defaults import flow_of
from airfoil_opt.case.schema import Constraints, FlowKeys, Optimizer, Point, Settings, Shape
from airfoil_opt.case.text.bounds import START, Bound, name_in
from airfoil_opt.case.text.document import Key
from airfoil_opt.case.values import MOST_POINTS, LiftRange, Range, least_width
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.quantity import SIDES, Quantity
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES, THICKNESS
from xfoil_bridge.values import laminar_plate_drag

Finding = tuple[Key, str]

_LEAST_AGENTS = 6  # CMA-ES needs them for its weights, and `hybrid` to have distinct designs to go on from
_SAME_GAP = 1e-6  # the start's own gap is rounded
_WIDEST_RANGES = 12.0  # in Cl, all together: each 0.045 of it is a point more for the solvers
_DRAG_RANGE = (1e-9, 1e9)  # stands in for a Cd that has no limits
_HOW_TO_BOUND = "Write a number such as 0.6, or start, start - 0.05 or start + 5%"


def unusable_names(settings: Settings) -> Iterator[Finding]:
    """The faults of the points' names, and of the angles and bounds that refer to them."""
    points = settings.points
    for index, point in enumerate(points):
        key: Key = ("points", index, "name")
        if point.name and point.name.casefold() == START:
            yield key, "`start` stands for the starting airfoil. Choose another name."
        elif point.name and (first := settings.index_of(point.name)) != index:
            yield key, f"point {first + 1} is called {point.name!r} too. Rename one of them."
    for key, bounds in _shape_ranges(settings.constraints):
        for side in SIDES:
            if name_in(bound := getattr(bounds, side)) not in (None, START):
                yield (*key, side), f"{bound!r} is not a number. {_HOW_TO_BOUND}."
    for index, point in enumerate(points):
        if fault := _reference_fault(settings, index, point.alpha, is_angle=True):
            yield ("points", index, "alpha"), fault
        for (name, bounds), side in product(point.limits, SIDES):
            if bounds and (fault := _reference_fault(settings, index, getattr(bounds, side), is_angle=False)):
                yield ("points", index, "limits", name, side), fault


def impossible_bounds(limits: Constraints) -> Iterator[Finding]:
    """The faults of single shape limits. Takes them in numbers."""
    for key, bounds in _shape_ranges(limits):
        quantity = THICKNESS if key[1] == "thickness_at" else SHAPE_QUANTITIES[str(key[1])]
        least, most = quantity.plausible
        for side in SIDES:
            bound = getattr(bounds, side)
            if bound is not None and not least <= bound <= (most if side == "min" else max(most, 1)):
                unit = "" if quantity.unit == "°" else " Lengths are in chords: 12 % is 0.12."
                yield (*key, side), f"{bound:g} is not between {least:g} and {most:g}.{unit}"
        if bounds.high <= 0 and quantity.is_positive:
            yield (*key, "max"), "leaves no airfoil. Give a value above 0."
        yield from too_narrow(key, quantity, bounds)


def contradictions(settings: Settings, limits: Constraints) -> Iterator[Finding]:
    """The faults among settings. Takes them with their defaults, and their shape limits in numbers."""
    yield from _among_shape_limits(limits, settings.shape)
    yield from _in_points(settings)
    yield from _in_flaps(settings)
    yield from _in_method(settings)


def too_narrow(key: Key, quantity: Quantity, bounds: Range) -> Iterator[Finding]:
    """The fault, if a range leaves a search no room."""
    if bounds.low > bounds.high:
        problem = f"with the start's figure, min {bounds.low:.5g} is above max {bounds.high:.5g}. Change one."
        yield key, problem
    elif bounds.high - bounds.low < (room := least_width(quantity)) * 0.999:
        yield key, f"a search cannot hit so narrow a range. Leave at least {room:g} between min and max."


def _shape_ranges(limits: Constraints) -> Iterator[tuple[Key, Range]]:
    for name in SHAPE_QUANTITIES:
        if bounds := getattr(limits, name):
            yield ("constraints", name), bounds
    for index, station in enumerate(limits.thickness_at):
        yield ("constraints", "thickness_at", index), station


def _reference_fault(settings: Settings, index: int, bound: Bound | None, is_angle: bool) -> str | None:
    """The fault of an angle or a bound at the point `index`, if it refers to a point that it cannot."""
    name, points = name_in(bound), settings.points
    if name is None or (name == START and not is_angle):
        return None
    names = {point.name.casefold(): point.name for point in points if point.name}
    if name == START:
        return "the starting airfoil has no angle of its own. Write an angle such as 4, or a point's name."
    if (whole := names.get(str(bound).replace(" - ", "-").casefold(), name)).casefold() != name.casefold():
        return f"the name {whole!r} reads as the subtraction {bound}. Rename that point without the hyphen."
    if name.casefold() not in names:
        meant = difflib.get_close_matches(name.casefold(), [*names] if is_angle else [*names, START], n=1)
        fix = "Write an angle such as 4" if is_angle else _HOW_TO_BOUND
        fix = f"Did you mean {names.get(meant[0], START)}?" if meant else f"{fix}, or give a point that name."
        return f"{name!r} is not a number, and no point has that name. {fix}"
    path = [index, settings.index_of(name)]
    if isinstance(points[path[1]].cl, LiftRange):
        return f"{name!r} is a range of lift, so it has no single value. Name a point with one cl or alpha."
    if path[1] == index:
        return f"{name!r} is this point itself, which is circular. Name another point."
    while is_angle and len(path) <= len(points) and (name := name_in(points[path[-1]].alpha)):
        if name.casefold() not in names:
            break
        path.append(settings.index_of(name))
        if path[-1] == index:
            circle = " → ".join(str(points[step].name) for step in path)
            return f"the angles are circular: {circle}. Give one of these points a number, or a cl."
    return None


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
        problem = f"a radius of {_low(limits.leading_edge_radius):g} {beside}"
        yield ("constraints", "leading_edge_radius"), problem
    if _low(limits.trailing_edge_wedge) > _high(limits.trailing_edge_angle):
        yield ("constraints", "trailing_edge_wedge"), "is wider than trailing_edge_angle.max. Change one."
    gap = shape.trailing_edge_gap or 0.0
    if gap > most:
        yield ("shape", "trailing_edge_gap"), f"a gap of {gap:g} {beside}"
    if not _low(limits.trailing_edge_gap) - _SAME_GAP <= gap <= _high(limits.trailing_edge_gap) + _SAME_GAP:
        yield ("shape", "trailing_edge_gap"), "is outside constraints.trailing_edge_gap. Remove one of them."
    if shape.symmetric and not _low(limits.camber) < 0 < _high(limits.camber):
        yield ("constraints", "camber"), "a symmetric section has no camber. Remove this, or shape.symmetric."
    if shape.symmetric and limits.camber_position:
        problem = "a symmetric section has no camber. Remove this, or shape.symmetric."
        yield ("constraints", "camber_position"), problem
    if shape.symmetric and (shape.control_points or 0) % 2:
        problem = "a symmetric section has as many on each side. Give an even number."
        yield ("shape", "control_points"), problem


def _in_points(settings: Settings) -> Iterator[Finding]:
    if not any(point.share for point in settings.points):
        yield ("points",), "no point has a goal and a weight, so there is nothing to optimize. Give one both."
    if (count := sum(len(point.lifts) or 1 for point in settings.points)) > MOST_POINTS:
        problem = f"the ranges make {count} points, past the limit of {MOST_POINTS}. Give fewer steps."
        yield ("points",), problem
    if (width := sum(p.lifts[-1] - p.lifts[0] for p in settings.points if p.lifts)) > _WIDEST_RANGES:
        problem = f"the ranges span {width:g} in Cl, past the limit of {_WIDEST_RANGES:g}. Give fewer."
        yield ("points",), problem
    for index, point in enumerate(settings.points):
        yield from _in_point(("points", index), point, flow_of(point, settings.flow))
        if point.limits.hinge_moment and settings.flap is None:
            problem = "the case has no hinge. Add one, like `flap: {hinge: 0.75, min: 0, max: 0}`."
            yield ("points", index, "limits", "hinge_moment"), problem


def _in_point(key: Key, point: Point, flow: FlowKeys) -> Iterator[Finding]:
    limits, lifts = point.limits, point.lifts
    for name, quantity in POINT_QUANTITIES.items():
        if bounds := getattr(limits, name):
            least, most = quantity.plausible
            if bounds.low > most or bounds.high < least:
                problem = f"cannot be met, since it lies between {least:g} and {most:g}. Change it."
                yield (*key, "limits", name), problem
            yield from too_narrow((*key, "limits", name), quantity, bounds)
    if flow.reynolds_sqrt_cl and lifts and lifts[0] < LEAST_LIFT and lifts[-1] > -LEAST_LIFT:
        yield (*key, "cl"), "reynolds_sqrt_cl has no meaning at zero lift. Give this point its own reynolds."
    for surface, trip in flow.transition or ():
        if trip is not None and _low(getattr(limits, f"transition_{surface}")) > trip:
            problem = f"the flow is tripped at x = {trip:g}, ahead of this. Lower min, or move the trip."
            yield (*key, "limits", f"transition_{surface}"), problem
    if _low(limits.cp_min) >= 0:
        yield (*key, "limits", "cp_min"), "the suction peak is always negative. Write it like {min: -1.2}."
    if _high(limits.local_mach) <= (flow.mach or 0):
        yield (*key, "limits", "local_mach"), f"the free stream is at Mach {flow.mach:g} already. Raise max."
    if not flow.mach and _low(limits.local_mach) > 0:
        yield (*key, "limits", "local_mach"), "is 0 everywhere at Mach 0. Set flow.mach, or remove this."
    if flow.reynolds and _high(limits.cd) < (plate := laminar_plate_drag(flow.reynolds)):
        yield (*key, "limits", "cd"), f"even a laminar flat plate has a Cd of {plate:.5f}. Raise max."
    drags = (max(_low(limits.cd), _DRAG_RANGE[0]), min(_high(limits.cd), _DRAG_RANGE[1]))
    for span in [(lift, lift) for lift in lifts] or [(_low(limits.cl), _high(limits.cl))]:
        ratios = [cl / cd for cl in span for cd in drags if cd > 0] or [-math.inf, math.inf]
        if _low(limits.lift_to_drag) > max(ratios) or _high(limits.lift_to_drag) < min(ratios):
            problem = (
                "cannot be met with this cl and the limits on cd. It has the sign of the lift. Change one."
            )
            yield (*key, "limits", "lift_to_drag"), problem
            break


def _in_flaps(settings: Settings) -> Iterator[Finding]:
    flap = settings.flap
    for index, point in enumerate(settings.points):
        key = ("points", index, "flap")
        if point.flap is None:
            continue
        if flap is None:
            yield key, "the case has no flap. Add one, like `flap: {hinge: 0.75, min: -5, max: 10}`."
        elif not flap.min <= point.flap <= flap.max:
            problem = (
                f"{point.flap:g}° is outside the flap's {flap.min:g} to {flap.max:g}. Change one of them."
            )
            yield key, problem


def _in_method(settings: Settings) -> Iterator[Finding]:
    optimizer, solver = settings.optimizer, settings.solver
    if optimizer.method != "sca" and optimizer.agents < _LEAST_AGENTS:
        yield ("optimizer", "agents"), f"{optimizer.method} needs at least {_LEAST_AGENTS}. Give more."
    if optimizer.method != "sca" and not solver.screening:
        yield ("solver", "screening"), f"{optimizer.method} always searches on NeuralFoil. Use `method: sca`."
    if optimizer.method == "sca" and optimizer.solves != Optimizer().solves:
        yield (
            ("optimizer", "solves"),
            "sca has no refinement to limit. Remove this, or give fewer iterations.",
        )
    if solver.name == "neuralfoil" and not solver.screening:
        yield ("solver", "screening"), "false sends candidates to XFoil, which is off. Use `name: xfoil`."
