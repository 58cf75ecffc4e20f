"""From the points of a file to one loop around the first airfoil in it.

Points whose x runs only one way are half of a section, or both sides sorted together.
"""

import cmath
import math
import re
from typing import NamedTuple

import numpy as np

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.outline.meeting import check_sides_meet
from airfoil_opt.formats.reader.table.listing import Listing
from airfoil_opt.formats.reader.table.rows import FEWEST_POINTS, require_enough
from airfoil_opt.formats.reader.text.lines import Line
from airfoil_opt.formats.reader.trace import (
    SAME_POINT,
    Trace,
    along_length,
    far_ends,
    runs_one_way,
    second_side,
)
from airfoil_opt.geometry.airfoil import Mask

_MOST_BREAKS_TRIED = 200
_SMALLEST_SIZE = 1e-9

_ZIGZAG = 3  # one side goes up and down twice its height; two sides mixed go much farther
_BEAM = 16  # how many ways of parting the points are followed at once
_CROSSING_TURN = math.pi  # sides that cross count as turning by this much
_BASE_LEAN = 0.3  # the last two points are the corners of a base if they stand this nearly upright


def first_loop(listing: Listing, findings: Findings) -> Trace:
    """A path once around the airfoil, from any point in either direction, without repeated neighbours."""
    points = _first_airfoil(listing.points, findings)
    _account_for_text(points, listing.lines, findings)
    points = _without_stray(points, findings)
    left, right = far_ends(points.z)
    if abs(right - left) < _SMALLEST_SIZE:
        raise findings.refusal(int(points.lines[0]), "all points are the same. Check the file.")
    if runs_one_way(points.z.real):
        points = _both_sides(points, listing.is_symmetric, findings)
    restart = second_side(points.z)
    if restart is not None:
        check_sides_meet(points[:restart], points[restart:], findings)
    loop = _joined(points, restart)
    is_repeat = np.r_[False, np.abs(np.diff(loop.z)) < SAME_POINT * abs(right - left)]
    # Sides that are listed apart share their first point as a matter of form.
    repeats = [loop.lines[index] for index in np.flatnonzero(is_repeat) if index != restart]
    if repeats:
        findings.warn(f"Left out the repeat of a point on {list_lines(repeats)}.")
    require_enough(int((~is_repeat).sum()), findings)
    return loop[~is_repeat]


def _first_airfoil(points: Trace, findings: Findings) -> Trace:
    """Cut at the last break in the rows before which they go around exactly once."""
    breaks = np.flatnonzero(np.diff(points.lines) > np.median(np.diff(points.lines))) + 1
    if not len(breaks) or _goes_around_once(points):
        return points
    for end in breaks[:_MOST_BREAKS_TRIED][::-1]:
        if _goes_around_once(points[:end]):
            findings.warn(
                f"Read only the first outline, which ends on line {points.lines[end - 1]}. Left out the "
                f"rows from line {points.lines[end]} on."
            )
            return points[:end]
    return points


def _goes_around_once(points: Trace) -> bool:
    if len(points) < FEWEST_POINTS:
        return False
    z = along_length(_joined(points, second_side(points.z)).z)
    travel = np.abs(np.diff(z.real))
    return bool(1.9 < travel.sum() < 2.2 and abs((z[0] - z[-1]).real) < 0.04 and (travel > 0.5).sum() < 2)


def _account_for_text(points: Trace, lines: list[Line], findings: Findings) -> None:
    """Text among the points is a label, or else a row that must not be lost."""
    first, last = points.lines.min(), points.lines.max()
    among = [line for line in lines if not line.values and first < line.number < last and not line.is_comment]
    for line in among:
        if re.match(r"\W*[0-9]+[^0-9]|.*[.,][0-9]", line.text):
            raise findings.refusal(line.number, f"{line.quoted} is not a point. Correct or remove the row.")
        if re.fullmatch(r"(?i)\D*\b(?:thickness|camber)\b\D*", line.text):
            cause = (
                f"{line.quoted} heads a block that is not a side. Give x, camber and thickness as columns."
            )
            raise findings.refusal(line.number, cause)
    if skipped := [line.number for line in among if not line.is_heading]:
        findings.warn(f"Skipped the text among the points on {list_lines(skipped)}.")


def _without_stray(points: Trace, findings: Findings) -> Trace:
    """A point far from all others is a leftover at either end of the file, and a typing error within it."""
    index = int(np.abs(points.z - points.z.mean()).argmax())
    others = points[np.arange(len(points)) != index]
    left, right = far_ends(others.z)
    if np.abs(others.z - points.z[index]).min() <= 1.5 * abs(right - left):
        return points
    stray, line = points.z[index], int(points.lines[index])
    place = f"({stray.real:g}, {stray.imag:g})"
    if 0 < index < len(points) - 1:
        raise findings.refusal(line, f"the point {place} lies far from the rest. Correct or remove the row.")
    findings.warn(f"Left out the point {place} on line {line}, which lies far from the rest.")
    return others


def _joined(points: Trace, restart: int | None) -> Trace:
    return points if restart is None else points[:restart][::-1] + points[restart:]


class _Side(NamedTuple):
    """A side so far: its last point's index, and the direction in radians in which it arrived there."""

    end: int
    heading: float


class _Parting(NamedTuple):
    turning: float
    upper: _Side
    lower: _Side
    upper_points: int  # bit i is set if point i is on the upper side


def _both_sides(points: Trace, is_symmetric: bool, findings: Findings) -> Trace:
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
            _extended(_extended(parting, z, len(z) - 1, True), z, len(z) - 1, False) for parting in partings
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
