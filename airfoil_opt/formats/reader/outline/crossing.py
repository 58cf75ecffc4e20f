"""Closing a trailing edge whose two ends have passed each other, which XFoil cannot solve."""

import numpy as np

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.trace import Trace, height_at, sides_of

# In chords. Less is the rounding of a closed edge, and more is a fault that `checks` refuses.
_LEAST_OVERLAP, _MOST_OVERLAP = 5e-7, 0.01
_BLEND = 0.3  # the rear share of the chord over which the sides move, so that the thickness stays


def uncrossed(outline: Trace, findings: Findings) -> Trace:
    """The outline at unit chord, with its sides moved apart until they meet at the trailing edge."""
    upper, lower = sides_of(outline)
    end = min(upper.z[-1].real, lower.z[-1].real)
    overlap = float(height_at(lower, end) - height_at(upper, end))
    if not _LEAST_OVERLAP < overlap <= _MOST_OVERLAP or abs(outline.z[0] - outline.z[-1]) < _LEAST_OVERLAP:
        return outline
    x = outline.z.real
    share = np.clip(1 - (end - x) / _BLEND, 0, 1)
    # Eased in, so that it leaves no kink, and level at the edge, so that a cusp does not stay crossed.
    weight = share**2 * (3 - 2 * share)
    z = outline.z + 0.5j * overlap * weight * np.where(np.arange(len(x)) < len(upper), 1, -1)
    z[[0, -1]] = (z[0] + z[-1]) / 2
    findings.warn(
        f"Closed the trailing edge, where the sides crossed by {overlap * 100:.2g}% of the chord on "
        f"{list_lines(outline.lines[[0, -1]])}."
    )
    return Trace(z, outline.lines)
