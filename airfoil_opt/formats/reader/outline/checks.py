"""Whether an outline at unit chord is an airfoil, and what is doubtful about it or its spline."""

import numpy as np

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.trace import Trace, height_at, looks_unsigned, sides_of
from airfoil_opt.geometry.airfoil import Airfoil, Array, as_complex
from airfoil_opt.geometry.interpolation import Points, as_pairs, turns

# Lengths in chords. Past the first of a pair the reader warns, and past the second it refuses.
_SPIKE = (0.002, 0.02)
_BACKTRACK = (0.001, 0.2)
_CROSSING = (2e-5, 0.01)
_THINNEST, _THICKEST = 5e-4, 0.95
_THICKEST_ROOT = 1.1
_WIDE_GAP = 0.05
_NEAR_END, _ROUND_END = 0.99, 0.03  # a wedge as thick so near its end is wider than 110°
_SWERVE_DEGREES = 4

_FEW_POINTS = 20
_LONG_STEP = 0.3  # chords
_OVERSHOOT = 0.001  # chords; about 1 % of a usual thickness
_WIDE_SWING = 0.007  # chords; more than the coarsest published tables give at the leading edge
_CORNER_DEGREES = 40  # more than the hinge of a deflected flap
_BODY = (0.05, 0.95)  # where the outline has no reason to turn sharply


def check_shape(outline: Trace, is_blade_section: bool, findings: Findings) -> None:
    """Refuse an outline that is no airfoil, and warn of a doubtful one. A blade's section may be round."""
    upper, lower = sides_of(outline)
    _check_spikes(outline, len(upper) - 1, findings)
    for side in (upper, lower):
        _check_direction(side, findings)
    _check_thickness(upper, lower, is_blade_section, findings)
    _check_lower_sign(lower, findings)
    if (gap := abs(outline.z[0] - outline.z[-1])) > _WIDE_GAP:
        findings.warn(
            f"The trailing edge is open by {gap:.1%} of the chord. Drag predictions are unreliable."
        )
    elif (height := height_at(upper, _NEAR_END) - height_at(lower, _NEAR_END)) > gap + _ROUND_END:
        findings.warn(
            f"The trailing edge is round: {height:.1%} thick at x = {_NEAR_END}. The solvers need a sharp or "
            "an open one. If this is a base, remove its points."
        )


def _check_spikes(outline: Trace, leading: int, findings: Findings) -> None:
    """A mistyped point makes the path swerve one way at both its neighbours, and the other way at itself."""
    z, turn = outline.z, turns(outline.z)
    swerve_before = -np.sign(turn) * np.r_[-turn[0] / 4, turn[:-1]]
    swerve_after = -np.sign(turn) * np.r_[turn[1:], -turn[-1] / 4]
    span, offset = z[2:] - z[:-2], z[1:-1] - z[:-2]
    share = np.clip((offset * span.conj()).real / np.maximum(np.abs(span) ** 2, 1e-30), 0, 1)
    departure = offset - share * span
    is_sharp_front = (np.arange(1, len(z) - 1) == leading) & (np.abs(departure.real) > np.abs(departure.imag))
    is_spike = (np.minimum(swerve_before, swerve_after) > _SWERVE_DEGREES) & ~is_sharp_front
    height = np.where(is_spike, np.abs(departure), 0)
    worst = int(height.argmax())
    # A corrugated section zigzags all along by design.
    if height[worst] > _SPIKE[1] and np.count_nonzero(height > _SPIKE[0]) <= 6:
        raise findings.refusal(
            int(outline.lines[worst + 1]),
            f"this point lies {height[worst]:.1%} of the chord off the surface. Correct or remove the row.",
        )
    if height[worst] > _SPIKE[0]:
        findings.warn(
            f"The point on line {outline.lines[worst + 1]} lies {height[worst]:.2%} of the chord off its "
            "neighbours, and may be mistyped."
        )
    for end, inner, bend in ((0, 1, turn[0]), (-1, -2, turn[-1])):
        if abs(bend) > 30 and abs((z[end] - z[inner]).imag) > 0.005:
            findings.warn(
                f"The surface kinks toward its end on line {outline.lines[end]}, which may be mistyped."
            )


def _check_direction(side: Trace, findings: Findings) -> None:
    x = side.z.real
    backtrack = np.maximum.accumulate(x) - x
    if backtrack.max() > _BACKTRACK[1]:
        raise findings.refusal(
            int(side.lines[(backtrack > _BACKTRACK[0]).argmax()]),
            "the surface turns back along the chord here. Give the points of one airfoil in order around it.",
        )
    if backtrack.max() > _BACKTRACK[0]:
        findings.warn(
            f"The surface turns back by {backtrack.max():.1%} of the chord at line "
            f"{side.lines[backtrack.argmax()]}. Rows may be out of order."
        )


def _check_thickness(upper: Trace, lower: Trace, is_blade_section: bool, findings: Findings) -> None:
    both = upper + lower
    both = both[both.z.real <= min(upper.z.real.max(), lower.z.real.max())]
    x = both.z.real
    thickness = height_at(upper, x) - height_at(lower, x)
    if is_blade_section and _THICKEST <= thickness.max() < _THICKEST_ROOT:
        findings.warn(f"The shape is {thickness.max():.0%} thick: a blade's round root, and not an airfoil.")
    elif not _THINNEST < thickness.max() < _THICKEST:
        raise findings.refusal(
            int(both.lines[thickness.argmax()]),
            f"the shape is {max(thickness.max(), 0):.1%} thick, so it is not an airfoil. Give both sides, "
            "with x and y in the same unit.",
        )
    # At the very leading edge a side may run straight up, where x does not tell its height.
    overlap = np.where(x > x.min() + 1e-3, -thickness, 0)
    worst = int(overlap.argmax())
    crossing = f"sides cross by {overlap[worst]:.3%} of the chord at x = {x[worst]:.3f}"
    if overlap[worst] > _CROSSING[1]:
        raise findings.refusal(
            int(both.lines[worst]), f"the {crossing}. Check the signs and order of the rows."
        )
    if overlap[worst] > _CROSSING[0]:
        findings.warn(f"The {crossing}, near line {both.lines[worst]}.")


def _check_lower_sign(lower: Trace, findings: Findings) -> None:
    if looks_unsigned(lower):
        findings.warn(
            f"The lower side rises from the leading edge on line {lower.lines[1]}, as an upper side does. "
            "It may lack its minus signs, or give camber or thickness."
        )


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
