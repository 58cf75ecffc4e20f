"""Points that remember the lines they came from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.interpolation import Points

SAME_POINT = 1e-7  # in chords


@dataclass(frozen=True)
class Trace:
    """(n,) points, and the (n,) numbers of the lines that gave them."""

    z: Points
    lines: NDArray[np.int_]

    def __len__(self) -> int:
        return len(self.z)

    def __getitem__(self, which: slice | NDArray[np.int_] | NDArray[np.bool_]) -> "Trace":
        return Trace(self.z[which], self.lines[which])

    def __add__(self, other: "Trace") -> "Trace":
        return Trace(np.concatenate([self.z, other.z]), np.concatenate([self.lines, other.lines]))


def far_ends(z: Points) -> tuple[complex, complex]:
    """About the two points farthest apart, the left one first."""
    one = z[np.abs(z - z.mean()).argmax()]
    other = z[np.abs(z - one).argmax()]
    return (one, other) if one.real <= other.real else (other, one)


def along_length(z: Points) -> Points:
    """The points with their far ends at 0 and 1."""
    left, right = far_ends(z)
    return (z - left) / ((right - left) or 1)


def second_side(z: Points) -> int | None:
    """Where the points jump back to list a second side in the direction of the first, if they do."""
    along = along_length(z).real
    steps = np.diff(along)
    start = int(np.abs(steps).argmax()) + 1
    first_run, second_run = along[start - 1] - along[0], along[-1] - along[start]
    is_second_side = (
        abs(first_run) > 0.5
        and second_run * np.sign(first_run) > 0.15
        and abs(along[start] - along[0]) < 0.15
    )
    return start if is_second_side else None


def runs_one_way(x: Array) -> bool:
    """Whether the values rise or fall throughout, but for the small overhang of a cambered leading edge."""
    steps = np.diff(x[~np.isnan(x)])
    return bool(np.abs(steps).sum() < 1.05 * abs(steps.sum()))


def sides_of(outline: Trace) -> tuple[Trace, Trace]:
    """The upper and the lower side of an outline in Selig order, each from its foremost point."""
    foremost = int(outline.z.real.argmin())
    return outline[: foremost + 1][::-1], outline[foremost:]


def height_at(side: Trace, x: Array | float) -> Array:
    """The side's y at each x, on the straight lines between its points."""
    return np.asarray(np.interp(x, np.maximum.accumulate(side.z.real), side.z.imag))


def looks_unsigned(lower: Trace) -> bool:
    """Whether a lower side, listed from its leading edge on y = 0, has the shape of an upper one.

    A round leading edge reaches over a third of its height within 2.5 % of the chord. A camber line, and
    so the hollow of a thin arched section, reaches a tenth to a quarter.
    """
    x, y = lower.z.real, lower.z.imag
    height = y.max()
    if height < 1e-3 * np.ptp(x) or abs(y[0]) > 0.02 * height or y.min() < -0.02 * height:
        return False
    return bool(height_at(lower, x[0] + 0.025 * np.ptp(x)) > 0.3 * height)
