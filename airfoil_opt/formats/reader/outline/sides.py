"""Both sides from points whose x runs only one way: one half of a section, or both sorted together."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.trace import Trace
from airfoil_opt.geometry.airfoil import Mask

_ZIGZAG = 3  # one side goes up and down twice its height; two sides mixed go much farther
_BEAM = 16  # how many ways of parting the points are followed at once
_CROSSING_TURN = math.pi  # sides that cross count as turning by this much
_BASE_LEAN = 0.3  # the last two points are the corners of a base if they stand this nearly upright


class _Side(NamedTuple):
    """A side so far: its last point's index, and the direction in radians in which it arrived there."""

    end: int
    heading: float


class _Parting(NamedTuple):
    turning: float
    upper: _Side
    lower: _Side
    upper_points: int  # bit i is set if point i is on the upper side


def both_sides(points: Trace, is_symmetric: bool, findings: Findings) -> Trace:
    """The points in Selig order with both sides, or as they are if they are just an open curve."""
    y = points.z.imag
    if np.abs(np.diff(y)).sum() > _ZIGZAG * np.ptp(y):
        findings.warn("Parted the points, which were sorted by x, into an upper and a lower side.")
        return _unsorted(points)
    half = points if points.z[0].real < points.z[-1].real else points[::-1]
    half = half if y.sum() > 0 else Trace(half.z.conj(), half.lines)
    y = half.z.imag
    # A half begins on the axis of symmetry, stays on one side of it, and comes back toward it.
    if is_symmetric and min(y[0], y[-1]) < 0.01 * y.max() > -y.min() and max(y[0], y[-1]) < 0.9 * y.max():
        findings.warn("Mirrored the one side that is listed, since the file says that it is symmetric.")
        return half[::-1] + Trace(half.z.conj(), half.lines)[int(y[0] == 0) :]
    return points


def _unsorted(points: Trace) -> Trace:
    _, first_listed = np.unique(points.z, return_index=True)  # by x, and then by y
    points = points[first_listed]
    last_step = points.z[-1] - points.z[-2]
    is_sharp = last_step.real > _BASE_LEAN * abs(last_step.imag)
    is_upper = _is_upper(points.z.tolist(), is_sharp)
    is_lower = ~is_upper
    if is_sharp:
        is_upper[-1] = is_lower[-1] = True
    return points[is_upper][::-1] + points[is_lower]


def _is_upper(z: list[complex], is_sharp: bool) -> Mask:
    """Give each point to a side, so that the two sides turn as little as they can and do not cross."""
    partings = [_Parting(0.0, _Side(0, math.pi / 2), _Side(0, -math.pi / 2), 0)]
    for index in range(1, len(z) - is_sharp):
        best: dict[tuple[_Side, _Side], _Parting] = {}
        for earlier in partings:
            for parting in (_extended(earlier, z, index, True), _extended(earlier, z, index, False)):
                state = parting.upper, parting.lower
                best[state] = min(parting, best.get(state, parting))
        partings = sorted(best.values(), key=_least_turning)[:_BEAM]
    if is_sharp:
        partings = [
            _extended(_extended(each, z, len(z) - 1, True), z, len(z) - 1, False) for each in partings
        ]
    chosen = min(partings).upper_points
    return np.array([bool(chosen >> index & 1) for index in range(len(z))])


def _extended(parting: _Parting, z: list[complex], index: int, is_upper: bool) -> _Parting:
    """The parting with one more point on one of its sides."""
    side, other = (parting.upper, parting.lower) if is_upper else (parting.lower, parting.upper)
    step = z[index] - z[side.end]
    longer = _Side(index, cmath.phase(step))
    other_to_the_left = ((z[other.end] - z[side.end]) * step.conjugate()).imag
    crosses = side.end < other.end < index and (other_to_the_left > 0 if is_upper else other_to_the_left < 0)
    turning = parting.turning + abs(longer.heading - side.heading) + _CROSSING_TURN * crosses
    if is_upper:
        return _Parting(turning, longer, other, parting.upper_points | 1 << index)
    return _Parting(turning, other, longer, parting.upper_points)


def _least_turning(parting: _Parting) -> float:
    """Its turning so far, and what it must still turn to run along the chord."""
    return parting.turning + max(parting.upper.heading, 0) + max(-parting.lower.heading, 0)
