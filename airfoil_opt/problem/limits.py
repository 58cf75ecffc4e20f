"""One bound on one quantity, and a design's value against it."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from airfoil_opt.case.text.bounds import negated
from airfoil_opt.case.values import Range
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.quantity import SIDES, Quantity, Side, sign_of
from airfoil_opt.quantities.shape import NEWER_NAMES, REVERSALS

AnyQuantity = TypeVar("AnyQuantity", bound=Quantity, covariant=True)
Limited = TypeVar("Limited", bound=Quantity)

UNKNOWN_MISS = 1.0  # the violation where the solver gave no value; it exceeds any real one
_OLDER_TITLES = {newer: older.replace("_", " ") for older, newer in NEWER_NAMES.items()}
_MIRRORED: dict[str, Any] = {**POINT_QUANTITIES, **{quantity.name: quantity for quantity in REVERSALS}}


@dataclass(frozen=True)
class Check:
    """One bound and a design's value against it. `margin` is negative when the bound is missed."""

    name: str  # as `title`, but in the words of earlier versions, which programs may look for
    side: str  # min or max
    bound: float | None  # None if it is relative to a point that has no solution
    value: float | None  # None where the solver gave none
    margin: float | None
    title: str
    key: str  # its key path in the case; all the points of a range share one
    expression: str | None  # such as `start - 0.05`, if the bound is relative
    violation: float  # the size of the miss, scaled to compare with a miss in chords
    quantity: str
    point: int | None  # where it applies: an index into the `points`, then `between`, then `kept`
    is_bound: bool = False  # whether the sweep ended short of the stall, so that `value` understates it

    @property
    def holds(self) -> bool:
        return self.margin is not None and self.margin >= 0

    @property
    def bound_id(self) -> tuple[str, str, str]:
        """What tells one bound of the case from the others. With `point`, it identifies the check."""
        return self.key, self.side, self.quantity


def keep_suffix(key: str) -> str:
    """What follows a limit's text, if its `key` is an item of `keep`."""
    return f" (keep: {key.removeprefix('keep.')})" if key.startswith("keep.") else ""


def tightest(checks: Iterable[Check]) -> list[Check]:
    """One check for each bound: of those at several points, the worst miss, or else the least margin."""
    groups = defaultdict(list)
    for check in checks:
        groups[check.bound_id].append(check)
    return [min(group, key=lambda check: (-check.violation, check.margin or 0)) for group in groups.values()]


@dataclass(frozen=True)
class Place:
    """The operating point at which a limit applies."""

    condition: int  # its index among the problem's conditions
    number: int  # its index as `Check.point` gives it
    label: str
    older_label: str  # in the words of earlier versions, for `Check.name`


@dataclass(frozen=True, eq=False)
class Limit(Generic[AnyQuantity]):
    """One bound on one quantity: the min or the max of a range in the case."""

    quantity: AnyQuantity
    key: str
    side: Side
    bound: float  # NaN if it is relative to a named point, and so differs from shape to shape
    expression: str | None = None
    clearance: float = 0.0  # the distance that a search keeps from the bound
    place: Place | None = None  # None for a limit on the shape
    reference: int | None = None  # the condition of the named point that the bound is relative to
    is_optional: bool = False  # whether it is skipped where the solver finds no solution

    @property
    def title(self) -> str:
        return f"{self.quantity.title} at {self.place.label}" if self.place else self.quantity.title

    @property
    def sign(self) -> int:
        """1 if a higher value is safer, and else −1."""
        return sign_of(self.side)

    @property
    def aim(self) -> float:
        """The bound that a search aims at: the real one, moved inwards by the clearance."""
        return self.bound + self.sign * self.clearance

    def violation(self, values: Array) -> Array:
        """The scaled violation of each value, measured from `aim`."""
        return self.quantity.scale * np.maximum(self.sign * (self.aim - values), 0)

    def check(self, value: float, tolerance: float = 0) -> Check:
        """A design's value against the bound, which must be a number. NaN is a value that is not known.

        A miss of up to `tolerance`, or of the quantity's own, counts as none.
        """
        name = _OLDER_TITLES.get(self.quantity.name, self.quantity.title)
        margin = self.sign * (value - self.bound)
        margin = 0.0 if -max(tolerance, self.quantity.tolerance) <= margin <= 0 else margin
        is_known = not math.isnan(margin)
        return Check(
            name=f"{name} at {self.place.older_label}" if self.place else name,
            side=self.side,
            bound=None if math.isnan(self.bound) else self.bound,
            value=value if is_known else None,
            margin=margin if is_known else None,
            title=self.title,
            key=self.key,
            expression=self.expression,
            violation=self.quantity.scale * max(-margin, 0.0) if is_known else UNKNOWN_MISS,
            quantity=self.quantity.name,
            point=self.place.number if self.place else None,
        )

    def flipped(self) -> "Limit[AnyQuantity]":
        """The same limit in the mirror image of its case."""
        quantity = self.quantity
        if quantity.flips_to:
            key = self.key.replace(quantity.name, quantity.flips_to)
            return dataclasses.replace(self, quantity=_MIRRORED[quantity.flips_to], key=key)
        if not quantity.flips_sign:
            return self
        side: Side = "max" if self.side == "min" else "min"
        expression = self.expression and str(negated(self.expression))
        return dataclasses.replace(self, side=side, bound=-self.bound + 0.0, expression=expression)


def limits_of(quantity: Limited, key: str, written: Range, numbers: Range) -> Iterator[Limit[Limited]]:
    """A limit for each side that a range has.

    Args:
        quantity: What is limited.
        key: The range's key path in the case.
        written: The range as the case gives it, which may have bounds such as `start - 5%`.
        numbers: The same range with the start's value put in, if that is known.
    """
    clearance = min(quantity.clearance, (numbers.high - numbers.low) / 4)
    for side in SIDES:
        given, bound = getattr(written, side), getattr(numbers, side)
        if given is not None:
            expression = given if isinstance(given, str) else None
            yield Limit(
                quantity, key, side, bound if isinstance(bound, float) else math.nan, expression, clearance
            )
