"""Whether the spline through the points, which every figure and XFoil use, is the shape that they mean."""

import numpy as np

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.trace import Points, Trace, as_pairs, turns
from airfoil_opt.geometry.airfoil import Airfoil, Array, as_complex

_FEW_POINTS = 20
_LONG_STEP = 0.3  # chords
_OVERSHOOT = 0.001  # chords; about 1 % of a usual thickness
_WIDE_SWING = 0.007  # chords; more than the coarsest published tables give at the leading edge
_CORNER_DEGREES = 40  # more than the hinge of a deflected flap
_BODY = (0.05, 0.95)  # where the outline has no reason to turn sharply


def check_smoothness(outline: Trace, findings: Findings) -> None:
    """Warn of too few points, of a step, and of a spline that swings wide of its points."""
    turn, bulge = turns(outline.z), _bulges(outline.z)
    _check_spacing(outline, bulge, findings)
    inner = outline[1:-1]
    is_corner = (np.abs(turn) > _CORNER_DEGREES) & (inner.z.real > _BODY[0]) & (inner.z.real < _BODY[1])
    if is_corner.any():
        findings.warn(
            f"The surface has a step or a corner at x = {inner.z[is_corner][0].real:.3f}, on "
            f"{list_lines(inner.lines[is_corner])}. The spline through the points rounds it off, and XFoil "
            "does not model the flow behind it."
        )
    overshoot = np.abs(bulge) - _fair_bulges(outline.z, np.radians(turn), bulge)
    if overshoot.max() > _OVERSHOOT:
        findings.warn(
            f"The spline through the points overshoots them by {overshoot.max():.2%} of the chord between "
            f"{_ends_of_worst(outline, overshoot)}, and every figure is of that spline. Check those rows, or "
            "add points there."
        )


def _check_spacing(outline: Trace, bulge: Array, findings: Findings) -> None:
    lengths, swing = np.abs(np.diff(outline.z)), np.abs(bulge)
    if len(outline) < _FEW_POINTS:
        findings.warn(
            f"Only {len(outline)} points give the shape, so the curve between them is a guess. If they are "
            "the control points of a Bezier curve, write `Bezier control points` above them."
        )
    elif lengths.max() > _LONG_STEP:
        ends = _ends_of_worst(outline, lengths)
        findings.warn(f"No point lies on the {lengths.max():.0%} of the chord between {ends}.")
    elif swing.max() > _WIDE_SWING:
        findings.warn(
            f"Too few points lie between {_ends_of_worst(outline, swing)}: the spline swings "
            f"{swing.max():.1%} of the chord wide of them, and is a guess there."
        )


def _ends_of_worst(outline: Trace, per_step: Array) -> str:
    return list_lines(outline.lines[per_step.argmax() :][:2])


def _bulges(z: Points) -> Array:
    """How far the spline runs to the right of the middle of each step, which is where a left turn puts it."""
    curve = Airfoil("", as_pairs(z)).curve
    steps = np.diff(z)
    middle = as_complex(curve((curve.x[:-1] + curve.x[1:]) / 2))
    return -((middle - z[:-1]) * steps.conj()).imag / np.abs(steps)


def _fair_bulges(z: Points, turn: Array, bulge: Array) -> Array:
    """How far a fair curve could run from each step, on the side of `bulge`. `turn` is in radians.

    It stays in the triangle that a step makes with its two neighbours, produced until they meet. Where
    those turn opposite ways, it stays close to the step.
    """
    before, after = np.append(turn[0], turn), np.append(turn, turn[-1])
    apex = np.abs(np.diff(z) * before * after) / np.maximum(np.abs(before + after), 1e-12)
    return np.where((before * bulge > 0) & (after * bulge > 0), apex, 0)
