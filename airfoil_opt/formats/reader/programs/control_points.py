"""Curves given by control points, and plain lists of points that say they are such."""

import re

import numpy as np

from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.outline.loop import first_loop
from airfoil_opt.formats.reader.table.listing import Listing, read_table
from airfoil_opt.formats.reader.text.lines import Line
from airfoil_opt.formats.reader.trace import Trace
from airfoil_opt.geometry.airfoil import Array, cosine_spacing

POINTS_PER_SIDE = 101
_MOST_CONTROL_POINTS = 50  # a longer list is an outline, whatever its header says of how it was made
_HIGHEST_DEGREE = 50
_CONTROL_POINTS = re.compile(
    r"\b(?:control|ctrl)[\W_]*(?:p(?:oin|n)?ts?|polygon|vert)|kontrollpunkt|\bpoles\b"
)
_BEZIER = re.compile("b[eé]zier")
_OTHER_CURVE = re.compile("spline|nurbs|knots|cubic|quadratic|segment|piecewise|rational|weight")


def read_control_polygon(lines: list[Line], findings: Findings) -> Listing | None:
    """One Bézier curve for each side, from a list that its header or `.bez` marks as control points."""
    if sum(bool(line.values) for line in lines) > _MOST_CONTROL_POINTS:
        return None
    words = " ".join(line.text for line in lines if not line.values).lower()
    has_suffix = ".bez" in findings.path.name.lower().replace(".bezier", "")
    if not has_suffix and not _CONTROL_POINTS.search(words):
        return None
    if _OTHER_CURVE.search(words) or not (has_suffix or _BEZIER.search(words)):
        raise findings.refusal(
            None,
            "these are control points, not points on the outline, and only those of one Bezier curve a side "
            "can be read. Export the curve as coordinates, or write `Bezier control points` above them.",
        )
    listing = read_table(lines, findings)
    polygon = first_loop(listing, findings)
    leading = int(np.abs(polygon.z.real - polygon.z[0].real).argmax())
    # A round leading edge has a control point straight above it and one below: it is the middle one.
    abreast = np.flatnonzero(np.isclose(polygon.z.real, polygon.z[leading].real, rtol=0, atol=1e-9))
    leading = int(abreast[np.abs(polygon.z[abreast].imag - polygon.z[[0, -1]].imag.mean()).argmin()])
    sides = polygon[: leading + 1][::-1], polygon[leading:]
    first, second = (sampled(side, cosine_spacing(POINTS_PER_SIDE), findings) for side in sides)
    findings.warn("Read the rows as the control points of one Bezier curve a side.")
    return Listing(listing.title, first[::-1] + second[1:])


def sampled(control: Trace, places: Array, findings: Findings, knots: Array | None = None) -> Trace:
    """Points at `places` from 0 to 1 along a clamped B-spline, or along a Bézier curve if it has no knots.

    Each remembers the line of the control point that is about as far along.
    """
    from scipy.interpolate import BSpline

    count = len(control)
    knots = np.repeat([0.0, 1.0], count) if knots is None else knots
    degree = len(knots) - count - 1
    is_curve = 1 <= degree < min(count, _HIGHEST_DEGREE + 1) and (np.diff(knots) >= 0).all()
    if not is_curve or not knots[degree] < knots[count] or not np.abs(control.z).max() < 1e12:
        raise findings.refusal(
            int(control.lines[0]),
            f"these {count} control points do not define a curve of degree 1 to {_HIGHEST_DEGREE}. Check the "
            "rows, or export the curve as coordinates.",
        )
    along = knots[degree] + places * (knots[count] - knots[degree])
    x, y = (BSpline(knots, part, degree)(along) for part in (control.z.real, control.z.imag))
    return Trace(x + 1j * y, control.lines[np.rint(places * (count - 1)).astype(int)])
