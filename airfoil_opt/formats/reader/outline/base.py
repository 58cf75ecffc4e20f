"""The base of a blunt trailing edge, whether it is a gap, a straight line, or a curve drawn as points.

A ring is an outline's points without a repeat of the first, with its far ends near 0 and 1.
"""

from typing import NamedTuple

import numpy as np

from airfoil_opt.geometry.airfoil import Array, Rows
from airfoil_opt.geometry.interpolation import Points, turns

FULL_BASE = 0.6  # a base of this share of its end's thickness is no part of a round edge

_STRAIGHT_DEGREES = 2  # the most that a side turns at the point next to a smaller base
_REAR = 0.85  # a base lies behind this share of the length
_STEEP = np.sin(np.radians(50))  # a step that is steeper to the chord may be part of a base
_PEAK_SHARE = 0.9  # a corner bends at least about as sharply as the middle of its base
_CORNER_SHARE = 0.35  # a rounded corner ends where its curvature falls below this share of the peak
_CORNER_DEGREES = 40  # the least that the outline turns from the middle of a base to the end of a corner
_AHEAD = 1.7  # a side is judged up to this many times a corner's distance from the middle of the base
_STRAIGHT_AFTER_PEAK, _STRAIGHT_AFTER_ARC = 0.25, 0.08  # there it turns this share of what the corner did
_UPRIGHT = np.sin(np.radians(68))  # a base that leans more is the drooped end of one side
_SHARP_DEGREES = 75  # a point that turns by more, in the middle of a base, is a trailing edge itself
_DEEPEST = 0.55  # of the base's height: about a half circle
# A base that is already open by this share of its height, or of the chord, is as its author meant it.
_OPEN_SHARE, _OPEN_GAP = 0.3, 0.05


class Corners(NamedTuple):
    """The indices at which a ring enters and leaves its base."""

    enters: int
    leaves: int


def find_base(ring: Points, is_closed: bool) -> Corners | None:
    """The corners of the base at the ring's right end, or None if that end is sharp or round."""
    plain = _straight_base(ring) or _one_step_base(ring)
    drawn = _drawn_base(ring)
    if drawn is None:
        return plain
    if plain and (plain.leaves - plain.enters) % len(ring) > 1:
        # One flank of a pointed base is also a straight line between two corners.
        return drawn if _height(ring, drawn) > 1.2 * _height(ring, plain) else plain
    opening = _height(ring, plain) if plain else 0 if is_closed else _gap_across(ring)
    return drawn if opening < min(_OPEN_SHARE * _height(ring, drawn), _OPEN_GAP) else plain


def is_flatback(ring: Points) -> bool:
    """Whether the right end is a tall and nearly flat base, and the left a round leading edge."""
    corners = _straight_base(ring) or _drawn_base(ring)
    if corners is None:
        return False
    height, front = _height(ring, corners), 1 - ring
    is_pointed = np.abs(turns(np.r_[ring[-1], ring, ring[0]])).max(where=front.real > _REAR, initial=0) > 100
    is_round = not (is_pointed or _straight_base(front) or _drawn_base(front))
    return is_round and height > _OPEN_GAP and _depth(ring, corners) < _DEEPEST / 2 * height


def has_flat_base(ring: Points, thickness: float) -> bool:
    """Whether the right end, which is about this thick, is cut off square.

    A round leading edge that lacks its foremost point is flat too, but short, and its sides curve on.
    """
    corners = _straight_base(ring) or _drawn_base(ring)
    if corners is None:
        return False
    height = _height(ring, corners)
    is_square = abs((ring[corners.leaves] - ring[corners.enters]).imag) > _UPRIGHT * height
    beside = turns(np.r_[ring[-1], ring, ring[0]]).take([corners.enters - 1, corners.leaves + 1], mode="wrap")
    is_cut = height > FULL_BASE * thickness or np.abs(beside).max() < _STRAIGHT_DEGREES
    return bool(is_square and is_cut and _depth(ring, corners) < _DEEPEST / 2 * height)


def _height(ring: Points, corners: Corners) -> float:
    return float(abs(ring[corners.leaves] - ring[corners.enters]))


def _path(ring: Points, corners: Corners) -> Points:
    return ring.take(
        corners.enters + np.arange((corners.leaves - corners.enters) % len(ring) + 1), mode="wrap"
    )


def _depth(ring: Points, corners: Corners) -> float:
    path = _path(ring, corners)
    return float(np.abs(((path - path[0]) / (path[-1] - path[0])).imag).max() * _height(ring, corners))


def _gap_across(ring: Points) -> float:
    """The gap between the listed ends, if they are at the rear and it is no mere step like the next."""
    gap = abs(ring[0] - ring[-1])
    is_gap = ring[0].real > _REAR and gap > 2 * min(abs(ring[1] - ring[0]), abs(ring[-1] - ring[-2]))
    return float(gap) if is_gap else 0.0


def _straight_base(ring: Points) -> Corners | None:
    """A straight line between two sharp corners."""
    turn = np.where(ring.real > _REAR, turns(np.r_[ring[-1], ring, ring[0]]), 0)
    third, second, first = (int(index) for index in np.abs(turn).argsort()[-3:])
    are_corners = abs(turn[second]) > 45 and abs(turn[first] + turn[second]) > 90 and abs(turn[third]) < 40
    base = ring[first] - ring[second]
    if not are_corners or abs(base.real) > abs(base.imag):
        return None
    for corners in (Corners(first, second), Corners(second, first)):
        if np.abs(np.diff(_path(ring, corners))).sum() < 1.05 * abs(base):
            return corners
    return None


def _one_step_base(ring: Points) -> Corners | None:
    """One long step across the rear, which is a base even if its corners are rounded."""
    steps = _steps(ring)
    is_across = (ring.real > 0.9) & (np.abs(steps.real) < 0.3 * np.abs(steps.imag))
    lengths = np.where(is_across, np.abs(steps), 0)
    enters = int(lengths.argmax())
    leaves = (enters + 1) % len(ring)
    is_long = lengths[enters] > max(0.02, 2 * abs(steps[enters - 1]), 2 * abs(steps[leaves]))
    return Corners(enters, leaves) if is_long else None


def _drawn_base(ring: Points) -> Corners | None:
    """Several steps across the rear, with a corner at each end after which the sides run nearly straight.

    An ellipse has none: its curvature is greatest at its tip, and dies away slowly.
    """
    steps = _steps(ring)
    lengths = np.abs(steps)
    is_steep = (ring.real > _REAR) & (np.abs(steps.imag) > _STEEP * lengths)
    if np.count_nonzero(is_steep) < 2:
        return None
    turn = turns(np.r_[ring[-1], ring, ring[0]]) * np.sign((ring.conj() * steps).imag.sum())
    curvature = turn / (lengths + np.roll(lengths, 1))
    centre = np.average((ring + steps / 2)[is_steep], weights=lengths[is_steep])
    middle = int(np.abs(ring - centre).argmin())
    enters, leaves = (_corner(ring, turn, curvature, middle, direction) for direction in (-1, 1))
    if enters is None or leaves is None or turn[middle] > _SHARP_DEGREES:
        return None
    corners = Corners(enters, leaves)
    height = _height(ring, corners)
    is_base = (
        abs((ring[leaves] - ring[enters]).imag) > _UPRIGHT * height
        and _depth(ring, corners) < _DEEPEST * height
    )
    return corners if is_base else None


def _steps(ring: Points) -> Points:
    return np.concatenate([ring[1:], ring[:1]]) - ring


def _onward(ring: Points, start: int, direction: int) -> Rows:
    """The indices of the half of the ring after `start`."""
    return (start + direction * np.arange(1, len(ring) // 2)) % len(ring)


def _corner(ring: Points, turn: Array, curvature: Array, middle: int, direction: int) -> int | None:
    """The point at which the corner on one side of the base's middle ends, if there is a corner."""
    onward = _onward(ring, middle, direction)
    bend = curvature[onward[: int((ring[onward].real <= _REAR).argmax())]]
    if not len(bend) or bend.max() < _PEAK_SHARE * curvature[middle]:
        return None
    distance = np.abs(ring[onward] - ring[middle])
    turned = turn[middle] / 2 + np.cumsum(turn[onward])
    # Without a peak of curvature, only a sudden end of it tells a half circle from the tip of an ellipse.
    has_peak = bend.max() > 2 * curvature[middle]
    straight = _STRAIGHT_AFTER_PEAK if has_peak else _STRAIGHT_AFTER_ARC
    for end in range(int(bend.argmax()), len(bend) - 1):
        if bend[end + 1] > _CORNER_SHARE * bend.max():
            continue
        ahead = end + max(int(np.count_nonzero(distance[end + 1 :] < _AHEAD * distance[end])), 1)
        if turned[end] > _CORNER_DEGREES and turned[ahead] - turned[end] < straight * turned[end]:
            return int(onward[end])
        if not has_peak:
            break
    return None
