"""Whether two curves that are listed one after the other meet in a leading edge, as an airfoil's sides do.

Any table of two quantities has two curves, such as a blade's chord and thickness against its radius.
"""

import numpy as np

from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.trace import Trace, height_at

# Shares of the curves' length.
_SAME_EDGE, _NEAR_EDGE = 0.01, 0.03  # gaps between their first points
_FIRST_STATION = 0.06  # a table may begin so far behind the leading edge
_THICKEST_PLATE = 0.1  # whose front may be square
_STATIONS = np.linspace(0, 1, 51)

_THICKENING = 1.5  # the least that a section grows over the tenth of its chord after its first points
_ROUND = 0.25  # share of the greatest thickness that a round leading edge has at 2 % of the chord


def check_sides_meet(first: Trace, second: Trace, findings: Findings) -> None:
    """Refuse two curves that have no leading edge in common. They run in the same direction."""
    begins_at_right = first.z[0].real > first.z[-1].real
    one, other = (side[::-1] if begins_at_right else side for side in (first, second))
    left, length = (one + other).z.real.min(), np.ptp((one + other).z.real)
    if length == 0:
        return
    gap, right_gap = np.abs(one.z[[0, -1]] - other.z[[0, -1]]) / length
    depth = (
        np.abs(np.subtract(*(height_at(side, left + length * _STATIONS) for side in (one, other)))) / length
    )
    is_at_origin = abs(left) < _FIRST_STATION * length
    lacks_first_row = (is_at_origin or gap < _NEAR_EDGE) and depth[5] > _THICKENING * gap
    spans_axis = one.z[0].imag * other.z[0].imag <= 0
    # A plate may have a square front, or its base on the left.
    has_end_at_origin = is_at_origin or abs(left + length) < _FIRST_STATION * length
    is_plate = spans_axis and gap < _THICKEST_PLATE and has_end_at_origin
    is_round_at_right = right_gap < _NEAR_EDGE and depth[-2] > _ROUND * depth.max()
    faces_right = is_round_at_right and (spans_axis or begins_at_right)
    if gap > _SAME_EDGE and not (lacks_first_row or is_plate or faces_right):
        raise findings.refusal(
            int(other.lines[0]),
            f"the two curves begin {gap:.0%} of their length apart, at x = {left:g}, so they have no leading "
            "edge and are not an airfoil. Name a coordinate file, or add the missing rows.",
        )
