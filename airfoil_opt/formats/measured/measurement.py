"""What a file of measured polars holds, as plain data."""

from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from airfoil_opt.aero.polars import derived_column
from airfoil_opt.geometry.airfoil import Array, Mask

_STALL_DROP = 0.1  # Cl below that of a smaller angle, from which a point counts as stalled


class MeasuredPoint(NamedTuple):
    """One row. Whatever the file does not give is None, or empty."""

    alpha: float | None = None  # degrees
    cl: float | None = None
    cd: float | None = None
    cm: float | None = None
    reynolds: float | None = None  # Re·√Cl, if it `follows_lift`
    follows_lift: bool = False
    mach: float | None = None
    n_crit: float | None = None
    is_tripped: bool | None = None
    airfoil: str = ""
    flap: float | None = None  # degrees


@dataclass(frozen=True)
class Measurement:
    """The points of one file, in its order."""

    name: str  # the file's, without its folder
    points: tuple[MeasuredPoint, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class MeasuredPolar:
    """The points of one airfoil at one Reynolds number, in any order."""

    name: str
    points: tuple[MeasuredPoint, ...]

    def column(self, name: str) -> Array:
        """As a `Polar`'s: one figure of every point, with NaN where it is missing."""
        return derived_column(
            name, lambda own: np.array([getattr(point, own) for point in self.points], float)
        )

    def unstalled(self) -> "MeasuredPolar":
        """Without the points that lie beyond either stall, or that are still stalled on the way back."""
        is_stalled = self._is_stalled(1) | self._is_stalled(-1)
        return MeasuredPolar(self.name, tuple(compress(self.points, ~is_stalled)))

    def _is_stalled(self, sign: int) -> Mask:
        alpha, cl, cd = sign * self.column("alpha"), sign * self.column("cl"), self.column("cd")
        is_stalled = np.zeros(len(alpha), dtype=bool)
        if (lifts := np.flatnonzero(np.isfinite(alpha + cl))).size:
            lifts = lifts[np.lexsort((-cl[lifts], alpha[lifts]))]
            has_dropped = cl[lifts] < np.maximum.accumulate(cl[lifts]) - _STALL_DROP
            is_stalled[lifts] = has_dropped & (alpha[lifts] > 0)
            is_stalled |= alpha > alpha[lifts[cl[lifts].argmax()]]
        # With no angle, a stalled point shows by having more drag than that of the greatest lift.
        if (drags := np.flatnonzero(np.isnan(alpha) & np.isfinite(cl + cd))).size:
            top, best = drags[cl[drags].argmax()], drags[cd[drags].argmin()]
            is_stalled[drags] = (cd[drags] > cd[top]) & (cl[drags] > cl[best])
        return is_stalled
