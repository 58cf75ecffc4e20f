"""What is asked of XFoil and what it answers. Angles are degrees and lengths are chords."""

import math
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

LIFT_PER_DEGREE = 0.11  # thin-airfoil theory


def laminar_plate_drag(reynolds: float) -> float:
    """Blasius's Cd for both sides of a flat plate, which no section goes below."""
    return float(2 * 1.328 / reynolds**0.5)


class XFoilError(Exception):
    """There is no XFoil program that works."""


class XFoilNotFoundError(XFoilError):
    """There is no file where the program was looked for."""


@dataclass(frozen=True)
class Flow:
    """The free stream. A trip forces transition at that x/c; 1 leaves it free."""

    reynolds: float
    mach: float = 0.0
    n_crit: float = 9.0
    trip_upper: float = 1.0
    trip_lower: float = 1.0

    def __post_init__(self) -> None:
        for name, is_valid, rule in (
            ("reynolds", 0 < self.reynolds < math.inf, "positive"),
            ("mach", 0 <= self.mach < 1, "from 0 to below 1"),
            ("n_crit", 0 < self.n_crit < math.inf, "positive"),
            ("trip_upper", 0 <= self.trip_upper <= 1, "from 0 to 1"),
            ("trip_lower", 0 <= self.trip_lower <= 1, "from 0 to 1"),
        ):
            if not is_valid:
                raise ValueError(f"{name} must be {rule}, not {getattr(self, name)}")


@dataclass(frozen=True)
class _Target:
    value: float

    def __post_init__(self) -> None:
        if not math.isfinite(self.value):
            raise ValueError(f"a target must be a finite number, not {self.value}")


class Alpha(_Target):
    """Solve at this angle of attack."""

    def offset(self, degrees: float) -> "Alpha":
        return Alpha(self.value + degrees)


class Lift(_Target):
    """Solve at this lift coefficient."""

    def offset(self, degrees: float) -> "Lift":
        return Lift(self.value + degrees * LIFT_PER_DEGREE)


Target = Alpha | Lift


@dataclass(frozen=True, eq=False)
class SideLayer:
    """One side's boundary layer, as (n,) arrays from the stagnation point to the trailing edge."""

    x: Array
    cp: Array
    cf: Array | None  # wall shear over the free stream's dynamic pressure; XFoil always gives it
    shape_factor: Array  # the kinematic one, which is H itself at Mach 0
    momentum_thickness: Array

    @property
    def separations(self) -> list[tuple[float, float | None]]:
        """The x at which each stretch of negative `cf` begins, and ends if the flow reattaches."""
        if self.cf is None:
            return []
        cf = np.r_[0, self.cf[1:]]  # the first station is attached, whatever its rounding
        ahead = np.flatnonzero(np.diff(cf < 0))
        places = self.x[ahead] + np.diff(self.x)[ahead] * cf[ahead] / (cf[ahead] - cf[ahead + 1])
        return list(zip_longest(places[::2].tolist(), places[1::2].tolist()))


class BoundaryLayer(NamedTuple):
    """The boundary layers of a solution. They part at the stagnation point, and not at the leading edge."""

    upper: SideLayer
    lower: SideLayer


@dataclass(frozen=True)
class Solution:
    """A converged point. `pressure`, when asked for, is (n, 2): x and Cp, in the order of the outline."""

    alpha: float
    cl: float
    cd: float
    cm: float
    transition_upper: float
    transition_lower: float
    pressure: Array | None = field(default=None, compare=False, repr=False)
    cd_pressure: float | None = field(default=None, compare=False)  # Cd less its skin friction
    panels: int | None = field(default=None, compare=False)  # that it was solved on
    boundary_layer: BoundaryLayer | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Failure:
    """A point with no answer to be trusted, and why."""

    target: Target
    reason: str

    def after(self, attempts: int) -> "Failure":
        """The same failure, saying how often the point was tried."""
        return self if attempts == 1 else Failure(self.target, f"{self.reason} ({attempts} attempts)")
