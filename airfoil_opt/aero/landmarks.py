"""The one reading of a polar's landmarks: the greatest lift, the usable lift and the onset of the stall.

A side of a polar is the angles from 0° outwards. On the negative side, angles and lifts have their signs
changed, so that both sides are read alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from airfoil_opt.geometry.airfoil import Array, Mask, Rows
from airfoil_opt.geometry.profiles import peak
from xfoil_bridge import Alpha, Solution

SEPARATION_DRAG = 0.02  # Cd above the side's least, from which the flow counts as separated
LEAST_STALL_LIFT = 0.3  # Cl; a peak below it is a laminar dip

_SAME_ANGLE = 0.25  # degrees: half of a fine step
_HIDDEN_LIFT = 0.06  # Cl that unsolved angles may hide before a landmark counts as not reached


@dataclass(frozen=True)
class Landmark(Alpha):
    """Solve at a landmark of the polar: above 0° if `sign` is 1, and below if it is −1."""

    value: float = 0.0
    sign: int = 1


class Stall(Landmark):
    """The greatest lift."""


class UsableLift(Landmark):
    """The greatest lift at which the flow has not separated."""


@dataclass(frozen=True)
class StallOnset(Landmark):
    """Where the stall margin of the angle `value` ends: at the usable lift, or an earlier peak of lift.

    Within `reach` degrees, even a slight dip in the lift is looked for.
    """

    reach: float = 4.0


@dataclass(frozen=True)
class Bound(Solution):
    """The last solution of a sweep that ended short of its landmark, which may therefore lie beyond."""


@dataclass(frozen=True, eq=False)
class Reading:
    """One landmark on each of N polars, as (N,) arrays."""

    column: Rows  # of the solved angle at the landmark, or just short of it
    alpha: Array  # degrees; it may lie between two solved angles
    cl: Array
    is_reached: Mask  # if not, the solved angles end too soon, and the figures are lower bounds


@dataclass(frozen=True, eq=False)
class HalfPolar:
    """The solved points on one side of N polars, as (N, angles) arrays by rising angle."""

    alpha: Array  # degrees
    cl: Array
    cd: Array

    @classmethod
    def of(cls, solved: Sequence[Solution]) -> "HalfPolar":
        """The positive side of one polar."""
        return cls(*np.array([[(solution.alpha, solution.cl, solution.cd)] for solution in solved]).T)

    def read(self, landmark: Landmark, start: Array | float = 0.0) -> Reading:
        """Find a landmark. `start` is each polar's angle from which a `StallOnset` is looked for."""
        if isinstance(landmark, Stall):
            return self.greatest_lift()
        if isinstance(landmark, StallOnset):
            return self.stall_onset(np.broadcast_to(start, len(self.cl)))
        return self.usable_lift()

    def greatest_lift(self) -> Reading:
        """The peak of Cl. It is reached if the lift is seen to fall past it, and that is no laminar dip."""
        column = self.cl.argmax(axis=1)
        has_fallen = column < self.cl.shape[1] - 1
        return Reading(column, self._peak_angle(column), _at(self.cl, column), has_fallen & self._has_stalled)

    def usable_lift(self) -> Reading:
        """The greatest Cl at which the flow has not separated, interpolated to where it does."""
        spare = self._most_drag[:, None] - self.cd
        turns, gains, rises = (
            np.diff(values, append=values[:, -1:]) for values in (self.alpha, self.cl, self.cd)
        )
        is_cut = (gains > 0) & (rises > np.abs(spare))  # steps in which the rising lift meets separation
        shares = np.where(is_cut, spare / np.where(is_cut, rises, 1), 0)
        lifts = np.where(spare >= 0, self.cl + shares * gains, -np.inf)
        column = lifts.argmax(axis=1)
        angle = _at(self.alpha + shares * turns, column)
        angle = np.where(_at(gains, column) > 0, angle, self._peak_angle(column))
        is_seen = (column < self.cl.shape[1] - 1) & (self._hidden_lift(column) <= _HIDDEN_LIFT)
        return Reading(column, angle, _at(lifts, column), is_seen & self._has_stalled)

    def stall_onset(self, start: Array) -> Reading:
        """The usable lift, or an earlier peak of lift beyond the (N,) angles `start`."""
        usable = self.usable_lift()
        is_peak = (np.diff(self.cl, append=np.inf) < 0) & (self.cl > LEAST_STALL_LIFT)
        is_peak &= self.alpha > start[:, None] - _SAME_ANGLE
        first = is_peak.argmax(axis=1)
        is_earlier = is_peak.any(axis=1) & (first < usable.column)
        return Reading(
            np.where(is_earlier, first, usable.column),
            np.where(is_earlier, np.maximum(self._peak_angle(first), start), usable.alpha),
            np.where(is_earlier, _at(self.cl, first), usable.cl),
            is_earlier | usable.is_reached,
        )

    @property
    def _most_drag(self) -> Array:
        return self.cd.min(axis=1) + SEPARATION_DRAG

    @property
    def _has_stalled(self) -> Mask:
        """Whether a fall in lift is a stall: the flow has separated, or the lift was past a laminar dip."""
        return (self.cd[:, -1] > self._most_drag) | (self.cl.max(axis=1) > LEAST_STALL_LIFT)

    def _peak_angle(self, column: Rows) -> Array:
        """The top of a parabola, which moves smoothly with the shape where the solved angle would jump."""
        count = self.cl.shape[1]
        if count < 3:
            return _at(self.alpha, column)
        around = np.clip(column, 1, count - 2)[:, None] + np.arange(-1, 2)
        top, _ = peak(*(np.take_along_axis(values, around, axis=1) for values in (self.alpha, self.cl)))
        return np.where((column > 0) & (column < count - 1), top, _at(self.alpha, column))

    def _hidden_lift(self, column: Rows) -> Array:
        """How far the lift could go on rising unseen: up to separation, or to 1° short of the next angle."""
        before, beyond = np.maximum(column - 1, 0), np.minimum(column + 1, self.cl.shape[1] - 1)
        step = np.maximum(_at(self.alpha, column) - _at(self.alpha, before), 1e-6)
        lift_slope, drag_slope = ((_at(v, column) - _at(v, before)) / step for v in (self.cl, self.cd))
        to_separation = (self._most_drag - _at(self.cd, column)) / np.maximum(drag_slope, 1e-9)
        unsolved = _at(self.alpha, beyond) - _at(self.alpha, column) - np.maximum(step, 1) / 2
        return np.where(
            unsolved > np.maximum(step, 1) / 2, lift_slope * np.minimum(to_separation, unsolved), 0
        )


def _at(values: Array, column: Rows) -> Array:
    return values[np.arange(len(values)), column]
