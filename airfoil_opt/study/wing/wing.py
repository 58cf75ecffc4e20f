"""A wing in level flight: its stations, the sections between them, and its air.

Lengths are metres, masses kilograms, speeds m/s and angles degrees. `y` runs from the root to the tip.
"""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from airfoil_opt.case.values import REYNOLDS_RANGE
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.editing import blended
from xfoil_bridge import Flow

GRAVITY = 9.80665

_GAS_CONSTANT = 287.053  # of air, in J/(kg K)
_TROPOPAUSE, _LAPSE_RATE = 11_000.0, 0.0065  # m, and K/m below it
_SEA_LEVEL_KELVIN, _SEA_LEVEL_DENSITY = 288.15, 1.225


class Air(NamedTuple):
    """In SI units."""

    density: float
    kinematic_viscosity: float
    speed_of_sound: float

    @classmethod
    def at(cls, altitude: float) -> "Air":
        """The standard atmosphere up to 20 km, with Sutherland's law for the viscosity."""
        kelvin = _SEA_LEVEL_KELVIN - _LAPSE_RATE * min(altitude, _TROPOPAUSE)
        density = _SEA_LEVEL_DENSITY * (kelvin / _SEA_LEVEL_KELVIN) ** (
            GRAVITY / _GAS_CONSTANT / _LAPSE_RATE - 1
        )
        density *= math.exp(-GRAVITY * max(altitude - _TROPOPAUSE, 0) / (_GAS_CONSTANT * kelvin))
        viscosity = 1.458e-6 * kelvin**1.5 / (kelvin + 110.4)
        return cls(density, viscosity / density, math.sqrt(1.4 * _GAS_CONSTANT * kelvin))


@dataclass(frozen=True)
class Station:
    """One section of the half wing. `x` and `z` place its leading edge, and `twist` is nose up."""

    y: float
    x: float
    z: float
    chord: float
    twist: float
    airfoil: Airfoil


@dataclass(frozen=True, eq=False)
class Wing:
    """Half of a wing, and what it carries."""

    stations: tuple[Station, ...]  # from the root to the tip
    mass: float
    air: Air
    other_drag: float  # CD of all but the wing, on the wing's area
    stream: Flow  # its Ncrit and trips; the Reynolds number is each section's own

    def along(self, name: str, y: Array | float) -> Array:
        """`x`, `z` or `chord` at these places."""
        return np.asarray(np.interp(y, self.column("y"), self.column(name)))

    def lofted(self, values: ArrayLike, y: Array | float) -> Array:
        """An angle at these places, from its (stations,) values. A longer chord counts for more in a loft."""
        return np.interp(y, self.column("y"), self.column("chord") * np.asarray(values)) / self.along(
            "chord", y
        )

    def column(self, name: str) -> Array:
        """One figure of every station."""
        return np.array([getattr(station, name) for station in self.stations])

    @property
    def half_span(self) -> float:
        return self.stations[-1].y

    @property
    def area(self) -> float:
        """Of both halves, seen from above."""
        return 2 * float(np.trapezoid(self.column("chord"), self.column("y")))

    @property
    def aspect_ratio(self) -> float:
        return (2 * self.half_span) ** 2 / self.area

    @property
    def sweep(self) -> float:
        """The size of the quarter-chord line's sweep, averaged over the area."""
        y, chord = self.column("y"), self.column("chord")
        angles = np.degrees(np.arctan(np.diff(self.column("x") + chord / 4) / np.diff(y)))
        return float(np.average(np.abs(angles), weights=np.diff(y) * (chord[1:] + chord[:-1])))

    def speed(self, lift: ArrayLike) -> Array:
        """In level flight at the wing's lift coefficient."""
        return np.asarray(
            np.sqrt(2 * GRAVITY * self.mass / (self.air.density * self.area * np.asarray(lift)))
        )

    def lift_at(self, speed: float) -> float:
        """The wing's lift coefficient in level flight."""
        return float(self.speed(1) / speed) ** 2

    def reynolds(self, y: float, lift: float) -> float:
        """Of the section at `y`, when the wing has this lift coefficient."""
        return float(self.speed(lift) * self.along("chord", y)) / self.air.kinematic_viscosity

    def flow(self, y: float, lift: float) -> Flow:
        """Round the section at `y`, within the Reynolds numbers that the solvers take."""
        return dataclasses.replace(
            self.stream, reynolds=round(np.clip(self.reynolds(y, lift), *REYNOLDS_RANGE))
        )

    def section(self, y: float) -> Airfoil:
        """A straight loft, in which a station counts by its nearness and its chord."""
        outer = int(np.clip(np.searchsorted(self.column("y"), y), 1, len(self.stations) - 1))
        first, second = (station.airfoil for station in self.stations[outer - 1 : outer + 1])
        share = round(float(self.lofted(np.arange(len(self.stations)) == outer, y)), 6)
        if share in (0, 1) or np.array_equal(first.points, second.points):
            return second if share == 1 else first
        return blended(first, second, share)

    def with_airfoils(self, airfoils: Sequence[Airfoil]) -> "Wing":
        """The same planform and twist, with these sections at its stations."""
        pairs = zip(self.stations, airfoils, strict=True)
        stations = tuple(dataclasses.replace(station, airfoil=airfoil) for station, airfoil in pairs)
        return dataclasses.replace(self, stations=stations)

    def washed_out(self, degrees: float) -> "Wing":
        """With so much more washout at the tip, and at each station its share by span."""
        stations = tuple(
            dataclasses.replace(
                station, twist=round(station.twist - degrees * station.y / self.half_span, 3) + 0.0
            )
            for station in self.stations
        )
        return dataclasses.replace(self, stations=stations) if degrees else self
