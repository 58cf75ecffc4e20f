"""One bound on one quantity, and a design's figure against it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from airfoil_opt.case.quantities import QUANTITIES
from airfoil_opt.case.values import Range
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.measures import NEWER_NAMES

_UNKNOWN_MISS = 1.0  # the violation of a limit that has no figure: more than any that has one
_RELATIVE_EASING = 0.01
OLDER_TITLES = {QUANTITIES[newer].title: older.replace("_", " ") for older, newer in NEWER_NAMES.items()}


@dataclass(frozen=True)
class Check:
    """One bound and a design's figure against it. `margin` is negative when the bound is missed."""

    name: str  # as `title`, but in the words of version 0.1.0, which programs may look for
    side: str  # min or max
    bound: float
    value: float | None  # None where the solver gave no figure
    margin: float | None
    title: str
    key: str  # of the case; all the points of a range share one
    expression: str | None  # such as `start - 0.05`, if the bound is relative
    violation: float  # its Pi: the miss, scaled to be like one in chords

    @classmethod
    def of(
        cls,
        title: str,
        key: str,
        side: str,
        bound: float,
        value: float,
        scale: float,
        expression: str | None = None,
    ) -> "Check":
        name = OLDER_TITLES.get(title, title)
        if np.isnan(value):
            return cls(name, side, bound, None, None, title, key, expression, _UNKNOWN_MISS)
        margin = value - bound if side == "min" else bound - value
        return cls(name, side, bound, value, margin, title, key, expression, scale * max(-margin, 0.0))

    @property
    def holds(self) -> bool:
        return self.margin is not None and self.margin >= 0


@dataclass(frozen=True)
class Limit:
    """One side of a range, in numbers."""

    quantity: str
    key: str
    side: str
    bound: float
    expression: str | None
    clearance: float  # that the search keeps
    place: str = ""  # such as " at point 2"
    x: float | None = None  # of a spar station
    condition: int | None = None  # index among the operating points

    @property
    def title(self) -> str:
        return QUANTITIES[self.quantity].title + self.place

    @property
    def scale(self) -> float:
        return QUANTITIES[self.quantity].scale

    @property
    def sign(self) -> int:
        """1 if a higher figure is safer, and else −1."""
        return 1 if self.side == "min" else -1

    @property
    def aim(self) -> float:
        """The bound with the search's clearance."""
        return self.bound + self.sign * self.clearance

    @property
    def easing(self) -> float:
        """The size of the small step of the bound whose worth is reported."""
        return QUANTITIES[self.quantity].easing or _RELATIVE_EASING * abs(self.bound)

    def violation(self, values: Array, clearances: float = 1) -> Array:
        """The Pi of each figure, against a bound that is tightened by so many `clearances`."""
        return self.scale * np.maximum(self.sign * (self.bound - values) + clearances * self.clearance, 0)

    def check(self, value: float) -> Check:
        return Check.of(self.title, self.key, self.side, self.bound, value, self.scale, self.expression)


def limits_of(
    quantity: str,
    key: str,
    written: Range,
    numbers: Range,
    place: str = "",
    x: float | None = None,
    condition: int | None = None,
) -> Iterator[Limit]:
    """A limit for each side of a range that is a number. `written` is the same range as the case has it."""
    clearance = min(QUANTITIES[quantity].clearance, (numbers.high - numbers.low) / 4)
    for side in ("min", "max"):
        bound, given = getattr(numbers, side), getattr(written, side)
        if isinstance(bound, float):
            expression = given if isinstance(given, str) else None
            yield Limit(quantity, key, side, bound, expression, clearance, place, x, condition)
