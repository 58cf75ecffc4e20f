"""What a case's limits make of the starting shape: their numbers, and the outline that a search begins at."""

import dataclasses
import math

from airfoil_opt.case.quantities import SHAPE_QUANTITIES
from airfoil_opt.case.schema import Constraints, Settings
from airfoil_opt.case.text.bounds import resolve
from airfoil_opt.case.values import Range, Reversals
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.fitting import reshaped
from airfoil_opt.geometry.measures import Measures, measure, thickness_at
from airfoil_opt.geometry.profiles import Profiles

_SAME = 1e-5  # chords within which scaling changes nothing


def resolved_constraints(limits: Constraints, airfoil: Airfoil) -> Constraints:
    """With a number for every bound that is relative to this starting airfoil."""
    start, profiles = measure(airfoil), Profiles.of(airfoil)
    numbers: dict[str, object] = {
        name: bounds.resolved(getattr(start, name))
        for name in (*SHAPE_QUANTITIES, "trailing_edge_gap")
        if (bounds := getattr(limits, name))
    }
    numbers["thickness_at"] = tuple(
        station.resolved(float(thickness_at(profiles, station.x)[0])) for station in limits.thickness_at
    )
    if limits.reversals:
        count = resolve(limits.reversals.max, max(start.reversals_upper, start.reversals_lower))
        numbers["reversals"] = Reversals(max=min(max(math.floor(count), 0), 200))
    return limits.model_copy(update=numbers)


def chosen_gap(settings: Settings, start: Measures) -> float:
    """The trailing-edge gap of every design."""
    if settings.shape.trailing_edge_gap is not None:
        return settings.shape.trailing_edge_gap
    bounds = settings.constraints.trailing_edge_gap
    own = max(round(start.trailing_edge_gap, 7), 0.0)
    return clipped(own, bounds and bounds.resolved(own))


def scaled_outline(settings: Settings, airfoil: Airfoil) -> Array:
    """The (n, 2) start, scaled to meet the limits on thickness, area, camber and gap."""
    return reshaped(airfoil, *_scaling(settings, airfoil))


def scaled_measures(settings: Settings, airfoil: Airfoil) -> Measures:
    """The figures that the default limits loosen to admit: those of the start as scaled."""
    start, scaling = measure(airfoil), _scaling(settings, airfoil)
    own = (start.thickness, start.camber, start.trailing_edge_gap)
    if all(abs(wanted - figure) < _SAME for wanted, figure in zip(scaling, own, strict=True)):
        return start
    scaled = measure(Airfoil("", reshaped(airfoil, *scaling)))
    # Scaling makes no new waves, and the gap is the case's to choose.
    kept = ("reversals_upper", "reversals_lower", "trailing_edge_gap")
    return dataclasses.replace(scaled, **{name: getattr(start, name) for name in kept})


def clipped(value: float, bounds: Range | None) -> float:
    """The nearest to `value` within the bounds."""
    return min(max(value, bounds.low), bounds.high) if bounds else value


def _scaling(settings: Settings, airfoil: Airfoil) -> tuple[float, float, float]:
    start, limits = measure(airfoil), resolved_constraints(settings.constraints, airfoil)
    thickness = clipped(start.thickness * clipped(start.area, limits.area) / start.area, limits.thickness)
    camber = 0.0 if settings.shape.symmetric else clipped(start.camber, limits.camber)
    return thickness, camber, chosen_gap(settings, start)
