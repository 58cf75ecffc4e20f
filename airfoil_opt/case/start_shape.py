"""The starting airfoil's shape, measured once, and what a case's limits make of it."""

import dataclasses
import math
from dataclasses import dataclass

from airfoil_opt.case.schema import Constraints, Settings
from airfoil_opt.case.text.bounds import resolve
from airfoil_opt.case.values import Range, Reversals
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.fitting import reshaped
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.quantities.keeps import ALLOWANCES, STRUCTURAL, STRUCTURE
from airfoil_opt.quantities.shape import REVERSALS, SHAPE_QUANTITIES, Measures, thickness_at

_SAME = 1e-5  # chords within which scaling changes nothing


@dataclass(frozen=True, eq=False)
class StartShape:
    """A case's starting airfoil, as a population of one and as its measures."""

    profiles: Profiles
    measures: Measures

    @classmethod
    def of(cls, airfoil: Airfoil) -> "StartShape":
        profiles = Profiles.of(airfoil)
        return cls(profiles, Measures.of(profiles))

    def resolved(self, limits: Constraints) -> Constraints:
        """The shape limits with a number for every bound that is relative to the start."""
        start = self.measures
        numbers: dict[str, object] = {
            name: bounds.resolved(getattr(start, name))
            for name in SHAPE_QUANTITIES
            if (bounds := getattr(limits, name))
        }
        numbers["thickness_at"] = tuple(
            station.resolved(thickness_at(station.x).measured(self.profiles))
            for station in limits.thickness_at
        )
        if limits.reversals:
            count = resolve(limits.reversals.max, start.reversals)
            numbers["reversals"] = Reversals(
                max=int(min(max(math.floor(count), 0), REVERSALS[0].plausible[1]))
            )
        return limits.model_copy(update=numbers)

    def gap(self, settings: Settings) -> float:
        """The trailing-edge gap of every design, in chords."""
        if settings.shape.trailing_edge_gap is not None:
            return settings.shape.trailing_edge_gap
        bounds = settings.constraints.trailing_edge_gap
        own = max(round(self.measures.trailing_edge_gap, 7), 0.0)
        return clipped(own, bounds and bounds.resolved(own))

    def scaled_outline(self, settings: Settings) -> Array:
        """The (n, 2) outline, scaled to meet the limits on thickness, area, camber and gap."""
        return reshaped(self.profiles, *self._scaling(settings))

    def needs_scaling(self, settings: Settings) -> bool:
        """Whether the limits ask for another thickness, area, camber or gap."""
        own = (self.measures.thickness, self.measures.camber, self.measures.trailing_edge_gap)
        return any(
            abs(wanted - value) >= _SAME for wanted, value in zip(self._scaling(settings), own, strict=True)
        )

    def scaled_measures(self, settings: Settings) -> Measures:
        """The measures of `scaled_outline`, which the default limits loosen to admit."""
        start = self.measures
        if not self.needs_scaling(settings):
            return start
        scaled = Measures.of(Profiles.of(Airfoil("", self.scaled_outline(settings))))
        # Scaling adds no reversals, and the case chooses the gap.
        kept = ("reversals_upper", "reversals_lower", "trailing_edge_gap")
        return dataclasses.replace(scaled, **{name: getattr(start, name) for name in kept})

    def keeps_structure_if_scaled(self, settings: Settings) -> bool:
        """Whether `scaled_outline` is within the usual allowances of `keep: structure`."""
        if not self.needs_scaling(settings):
            return True
        scaled = Profiles.of(Airfoil("", self.scaled_outline(settings)))
        return all(
            quantity.measured(scaled)
            >= (1 - multiple * ALLOWANCES[STRUCTURE]) * quantity.measured(self.profiles)
            for quantity, multiple in STRUCTURAL.items()
        )

    def _scaling(self, settings: Settings) -> tuple[float, float, float]:
        start, limits = self.measures, self.resolved(settings.constraints)
        thickness = clipped(start.thickness * clipped(start.area, limits.area) / start.area, limits.thickness)
        camber = 0.0 if settings.shape.symmetric else clipped(start.camber, limits.camber)
        return thickness, camber, self.gap(settings)


def clipped(value: float, bounds: Range | None) -> float:
    """The nearest to `value` within the bounds."""
    return min(max(value, bounds.low), bounds.high) if bounds else value
