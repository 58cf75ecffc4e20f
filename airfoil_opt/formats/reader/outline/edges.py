"""Which end of a loop is the leading edge, and where at the other end the outline begins and ends."""

import numpy as np
from numpy.typing import NDArray

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.outline.base import FULL_BASE, find_base, has_flat_base, is_flatback
from airfoil_opt.formats.reader.trace import SAME_POINT, Trace, along_length, far_ends
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.interpolation import Points, as_pairs, turns
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.geometry.way_up import leaning

_REAR_ZONE = 0.94  # a side that stops short of this share of the chord is cut off
_UPRIGHT_DEGREES = 60
_BLUNT = 0.05  # an end that is thicker than this, in chords, may be a leading edge or a base
_LEVEL_SHARE = 0.9  # a blunt shape whose x spans this share of its longest diagonal lies about level
_AT_END = 0.1  # share of the length within which a file begins and ends at one end of the shape
_POINTED_DEGREES = 120  # the least that the outline turns at the tip of a wedge
_WEDGE = 0.3  # its thickness at 1 % from the tip over that at 5 % is 0.2, and a round edge's is 0.45
_SLIGHT_BULGE = 0.005  # chords; placing the outline leaves a chord that is off by less as it is


def in_selig_order(loop: Trace, is_blade_section: bool, findings: Findings) -> Trace:
    """The loop from the trailing edge over the upper side and back, in the file's units."""
    if is_blade_section:
        shape, is_upright = (loop.z - loop.z.real.min()) / (np.ptp(loop.z.real) or 1), False
    else:
        loop, shape, is_upright = _facing_left(loop, findings)
    order = _from_trailing_edge(shape, loop, findings)
    z = shape[order]
    is_reversed = (z.conj() * np.roll(z, -1)).imag.sum() < 0
    if is_upright and leaning(Profiles.of(Airfoil("", as_pairs(z[::-1] if is_reversed else z)))) < 0:
        loop, is_reversed = Trace(loop.z.conj(), loop.lines), not is_reversed
    if is_reversed:
        findings.warn("Reversed the points, which ran over the lower side first.")
        order = order[::-1]
    return _at_full_length(loop[order], loop, findings)


def _at_full_length(outline: Trace, loop: Trace, findings: Findings) -> Trace:
    """The outline drawn out to where its base bulged, so that it keeps its chord, thickness and gap."""
    if len(outline) >= len(loop):
        return outline
    trailing = (outline.z[0] + outline.z[-1]) / 2
    leading = outline.z[np.abs(outline.z - trailing).argmax()]
    chord = trailing - leading
    on_chord = (outline.z - leading) / chord
    stretch = ((loop.z - leading) / chord).real.max() - on_chord.real.max()
    if stretch <= _SLIGHT_BULGE:
        return outline
    findings.warn(f"Lengthened the sides by {stretch:.1%}, to end where the curved base did.")
    return Trace(outline.z + stretch * on_chord.real * chord, outline.lines)


def _facing_left(loop: Trace, findings: Findings) -> tuple[Trace, Points, bool]:
    """The loop, mirrored if need be, and its shape with the leading edge near 0 and the trailing near 1.

    The third value says whether the chord stands upright, so that the file does not show which side is up.
    """
    left, right = far_ends(loop.z)
    shape = along_length(loop.z)
    left_fullness, right_fullness = _fullness(shape), _fullness(1 - shape)
    if min(left_fullness, right_fullness) > _BLUNT:
        left, right = _chord_ends(loop.z)
        shape = (loop.z - left) / (right - left)
        # A flatback's base can be fuller than its leading edge, but it is flat between two corners.
        left_is_base, right_is_base = (is_flatback(_ring(end)) for end in (1 - shape, shape))
        if left_is_base != right_is_base:
            left_fullness, right_fullness = float(right_is_base), float(left_is_base)
    is_upright = abs(np.angle(right - left, deg=True)) > _UPRIGHT_DEGREES
    if is_upright:
        shape = 1 - shape if right_fullness > left_fullness else shape
        findings.warn("The chord stands nearly upright, so took the side it arches toward as the upper one.")
        return loop, shape, True
    if _is_right_leading(shape, left_fullness, right_fullness):
        findings.warn("Mirrored the shape, whose leading edge pointed to the right.")
        return Trace(-loop.z.conj(), loop.lines), 1 - shape.conj(), False
    return loop, shape, False


def _is_right_leading(shape: Points, left_fullness: float, right_fullness: float) -> bool:
    """Whether the leading edge is the right end of the shape, against the rule.

    A round leading edge is the fuller end. But a sharp one may be the slimmer, so a base and the file's own
    order, which begins and ends at the trailing edge, come first.
    """
    left_is_base, right_is_base = (
        has_flat_base(_ring(end), _thickness_near(1 - end)) for end in (1 - shape, shape)
    )
    if right_is_base or (_begins_at_right(shape) and _is_pointed(shape)):
        return False
    if left_is_base and _begins_at_right(1 - shape):
        return True
    return right_fullness > 1.25 * left_fullness + 0.002


def _begins_at_right(shape: Points) -> bool:
    return bool(min(shape[0].real, shape[-1].real) > 1 - _AT_END)


def _is_pointed(shape: Points) -> bool:
    """Whether the right end is a wedge, and not a round edge with few points."""
    ring = _ring(shape)
    turn = np.abs(turns(np.r_[ring[-1], ring, ring[0]]))[ring.real > 1 - _AT_END]
    near, far = (np.ptp(_heights_at(shape, x)) for x in (0.99, 0.95))
    return bool(turn.max() > _POINTED_DEGREES and near < _WEDGE * far)


def _chord_ends(z: Points) -> tuple[complex, complex]:
    """The ends of a shape that is blunt at both, whose two farthest points may lie on a diagonal."""
    x, y = z.real, z.imag
    if np.ptp(x) < _LEVEL_SHARE * abs(np.subtract(*far_ends(z))):
        return far_ends(z)
    middle = 1j * (y.min() + y.max()) / 2
    return x.min() + middle, x.max() + middle


def _ring(shape: Points) -> Points:
    return shape[:-1] if abs(shape[0] - shape[-1]) < SAME_POINT else shape


def _fullness(shape: Points) -> float:
    """How thick the shape is near its end at 0, or 0 if that end is a flatback's open base."""
    fullness, gap = _thickness_near(shape), abs(shape[0] - shape[-1])
    return 0.0 if _begins_at_right(1 - shape) and gap > max(FULL_BASE * fullness, _BLUNT) else fullness


def _thickness_near(shape: Points) -> float:
    return float(np.mean([np.ptp(_heights_at(shape, x)) for x in (0.05, 0.15)]))


def _heights_at(shape: Points, x: float) -> Array:
    """The y of each place where the loop crosses this x, or one zero if it does not."""
    start, end = shape, np.concatenate([shape[1:], shape[:1]])
    crosses = (start.real < x) != (end.real < x)
    start, step = start[crosses], (end - start)[crosses]
    return start.imag + (x - start.real) * step.imag / step.real if crosses.any() else np.zeros(1)


def _from_trailing_edge(shape: Points, loop: Trace, findings: Findings) -> NDArray[np.int_]:
    """The indices of the outline's points, from one side of the trailing edge to the other."""
    ring = _ring(shape)
    is_closed = len(ring) < len(shape)
    count, as_listed = len(ring), np.arange(len(shape))
    starts_at_rear = min(shape[0].real, shape[-1].real) > _REAR_ZONE
    corners = find_base(ring, is_closed)
    if corners == (count - 1, 0) and not is_closed:
        return as_listed
    if not starts_at_rear:
        _refuse_if_open(shape, loop, findings)
    if corners:
        last, first = corners
        order = (first + np.arange((last - first) % count + 1)) % count
        starts_on_base = 0 not in order[1:-1]
        closing = np.setdiff1d(as_listed if starts_on_base else as_listed[:count], order)
        if len(closing):
            places = list_lines(loop.lines[closing])
            findings.warn(f"Opened the blunt trailing edge, which was closed on {places}.")
            if starts_on_base:
                return order
    else:
        tip = int(ring.real.argmax())
        if starts_at_rear and _is_gap_a_base(shape) and not _is_sharp_elsewhere(ring, tip, is_closed):
            return as_listed
        order = (tip + np.arange(count + 1)) % count
        if not is_closed and tip in (0, count - 1):
            short = loop.lines[-1 if tip == 0 else 0]
            findings.warn(f"Joined the side that stops on line {short} to the trailing edge.")
            return order
    findings.warn(f"Began the outline at the trailing edge, on line {loop.lines[order[0]]}.")
    return order


def _is_gap_a_base(shape: Points) -> bool:
    """Whether the gap between the ends lies across the chord, and does not merely continue one side."""
    gap = shape[0] - shape[-1]
    corners = np.abs(turns(shape[[-2, -1, 0, 1]]))
    continues_a_side = corners.min() < 25 and corners.max() > 120
    return bool(abs(gap.real) < 5e-4 or (abs(gap.real) < 2 * abs(gap.imag) and not continues_a_side))


def _is_sharp_elsewhere(ring: Points, tip: int, is_closed: bool) -> bool:
    """Whether the file begins a little way from a sharp trailing edge, and passes it later."""
    if tip == 0 or (tip == len(ring) - 1 and not is_closed):
        return False
    return bool(abs(turns(ring.take([tip - 1, tip, tip + 1], mode="wrap"))[0]) > 135)


def _refuse_if_open(shape: Points, loop: Trace, findings: Findings) -> None:
    """The step from the last point back to the first must be one like its neighbours."""
    gap = abs(shape[0] - shape[-1])
    neighbour = max(abs(shape[1] - shape[0]), abs(shape[-1] - shape[-2]))
    if gap <= min(2 * neighbour, 0.21) or gap < 0.03:
        return
    if np.abs(np.diff(shape.real)).sum() < 1.1:
        cause = (
            "the points form one open curve, not an airfoil. Give both the upper and the lower side, or "
            "write `symmetric` above one."
        )
        raise findings.refusal(int(loop.lines[-1]), cause)
    short = 0 if shape[0].real < shape[-1].real else -1
    raise findings.refusal(
        int(loop.lines[short]),
        f"the outline stops at {shape[short].real:.0%} of the chord, {gap:.0%} away from its other end on "
        f"line {loop.lines[-1 - short]}. Add the missing rows.",
    )
