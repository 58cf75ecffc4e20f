"""Everyday edits of a section: its thickness, camber and trailing-edge gap, and a blend of two.

Each works on the mean line and the half thickness, normal to the chord, which is how `measure` defines
camber and thickness. Both are smooth functions of √x, even at the leading edge, so the result is smooth.
"""

from dataclasses import dataclass, replace

import numpy as np

from airfoil_opt.errors import InputError
from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Airfoil, Array, as_complex, cosine_spacing, to_unit_chord
from airfoil_opt.geometry.interpolation import as_pairs
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.geometry.way_up import LEAST_CAMBER, is_camber_ambiguous

EDIT_X = cosine_spacing(121)  # the stations of each side of the result
_DENSE = 20_001  # points between which an outline's heights are interpolated
# A change of the gap fades out toward the front as x to the first of these powers that keeps the sides apart.
# The first adds next to no curvature; the others close a tab or a trailing edge that flares.
_GAP_POWERS = (3, 10, 30, 100)
_PARABOLA = 4 * EDIT_X * (1 - EDIT_X)
_CORRECTIONS = 6  # at most; two are usual
_CONVERGED, _TOLERANCE = 1e-7, 5e-5  # chords


@dataclass(frozen=True)
class SplitOutline:
    """An outline split at the stations `EDIT_X`, in chords."""

    mean_line: Array
    half_thickness: Array
    leading_edge: complex  # the ends of the chord, in the airfoil's own axes
    trailing_edge: complex
    keeps_tilt: bool  # as the airfoil's

    @classmethod
    def of(cls, airfoil: Airfoil) -> "SplitOutline":
        x, y = to_unit_chord(airfoil.resampled(_DENSE), airfoil.leading_edge, airfoil.trailing_edge).T
        nose, sides = _DENSE // 2, []
        for side in (slice(nose, None, -1), slice(nose, None)):
            root = np.maximum.accumulate(np.sqrt(np.maximum(x[side], 0)))
            # A slanted base is squared, by stretching the rear of each side until it ends at x = 1.
            root += (1 - root[-1]) * (root / root[-1]) ** 3
            sides.append(np.r_[0.0, np.interp(np.sqrt(EDIT_X[1:]), root, y[side])])
        upper, lower = sides
        front, rear = (complex(*end) for end in (airfoil.leading_edge, airfoil.trailing_edge))
        return cls((upper + lower) / 2, (upper - lower) / 2, front, rear, airfoil.keeps_tilt)

    def airfoil(self, name: str, warnings: tuple[str, ...]) -> Airfoil:
        upper, lower = self.mean_line + self.half_thickness, self.mean_line - self.half_thickness
        z = as_complex(np.c_[np.r_[EDIT_X[::-1], EDIT_X[1:]], np.r_[upper[::-1], lower[1:]]])
        points = as_pairs(self.leading_edge + z * (self.trailing_edge - self.leading_edge))
        # Rounded as its file will be.
        return Airfoil(name, points.round(8) + 0.0, warnings, keeps_tilt=self.keeps_tilt)


def blended(first: Airfoil, second: Airfoil, share: float) -> Airfoil:
    """The weighted mean of two sections at each x. `share` is the weight of the second, from 0 to 1."""
    one, other = vars(SplitOutline.of(first)), vars(SplitOutline.of(second))
    mixed = {key: (1 - share) * one[key] + share * other[key] for key in one}
    section = replace(SplitOutline(**mixed), keeps_tilt=first.keeps_tilt or second.keeps_tilt)
    warnings = (*first.warnings, *(f"{second.name}: {warning}" for warning in second.warnings))
    return section.airfoil(f"{first.name} with {100 * share:g}% {second.name}", warnings)


def reshaped(
    airfoil: Airfoil, thickness: float | None = None, camber: float | None = None, gap: float | None = None
) -> Airfoil:
    """The airfoil with the figures that are given, in chords, as `measure` reports them.

    The thickness and the camber stay as they are unless given, and the gap scales with the thickness. A
    symmetric section gets a parabolic mean line. A shape that cannot be made raises `InputError`.
    """
    asked = {"thickness": thickness, "camber": camber, "gap": gap}
    changes = {key: value for key, value in asked.items() if value is not None}
    name = ", ".join([airfoil.name, *(f"{key} {value:g}" for key, value in changes.items())])
    own_thickness, own_camber = measures.thickness_and_camber(Profiles.of(airfoil))
    if camber and camber * own_camber < 0:
        fix = f"To scale the mean line, give --camber={-100 * camber:g}%. To turn it over, use --flip."
        refuse_ambiguous_camber(airfoil, "camber", fix)
    section, warnings = SplitOutline.of(airfoil), airfoil.warnings
    if camber and abs(own_camber) < LEAST_CAMBER:
        section, own_camber = replace(section, mean_line=camber * _PARABOLA), camber
        warnings += ("It had no camber to scale, so it was given a parabola as its mean line.",)
    if camber is None and abs(own_camber) >= LEAST_CAMBER:
        camber = own_camber
    thickness = own_thickness if thickness is None else thickness
    if gap is not None and gap >= thickness:
        raise InputError.at("gap", f"{gap:g} is not less than the thickness of {thickness:.4f}. Give less.")

    thickness_scale = thickness / (2 * section.half_thickness.max())
    lobe = section.mean_line.min() if own_camber < 0 else section.mean_line.max()
    camber_scale = 1.0 if camber is None else camber / (lobe or 1)
    # The peaks lie between the stations and move with the gap, so the scales are corrected by measuring.
    for _ in range(_CORRECTIONS):
        result = _scaled(section, thickness_scale, camber_scale, gap).airfoil(name, warnings)
        found_thickness, found_camber = measures.thickness_and_camber(Profiles.of(result))
        miss = max(abs(found_thickness - thickness), 0 if camber is None else abs(found_camber - camber))
        if miss < _CONVERGED:
            break
        thickness_scale *= thickness / found_thickness
        if camber:
            camber_scale *= abs(camber / found_camber)
    if miss > _TOLERANCE:
        raise InputError(
            f"{airfoil.name} cannot be reshaped so far: it comes out with a thickness of "
            f"{found_thickness:.4f} and a camber of {found_camber:.4f}. Ask for a smaller change."
        )
    return result


def refuse_ambiguous_camber(airfoil: Airfoil, key: str, fix: str) -> None:
    """Raise if the greatest camber lies against the section's lift, so that this edit would reverse Cm."""
    profiles = Profiles.of(airfoil)
    if is_camber_ambiguous(profiles):
        [place], [camber] = measures.camber(profiles)
        raise InputError.at(
            key,
            f"is ambiguous for {airfoil.name}. The section is {'upright' if camber < 0 else 'inverted'}, but "
            f"its greatest camber is {camber:+.2%}, at x = {place:.2f}. {fix}",
        )


def _scaled(
    section: SplitOutline, thickness_scale: float, camber_scale: float, gap: float | None
) -> SplitOutline:
    half_thickness = thickness_scale * section.half_thickness
    if gap is not None:
        half_thickness = _with_gap(half_thickness, gap)
    # A cambered section's chord is often slightly tilted in its own axes. Without camber it must be level.
    tilt_scale = 1.0 if section.keeps_tilt else float(np.clip(camber_scale, -1, 1))
    front, rear = (
        complex(end.real, tilt_scale * end.imag) for end in (section.leading_edge, section.trailing_edge)
    )
    return SplitOutline(camber_scale * section.mean_line, half_thickness, front, rear, section.keeps_tilt)


def _with_gap(half_thickness: Array, gap: float) -> Array:
    least = min(half_thickness.min(), 0)  # some published outlines cross slightly as they are
    for power in _GAP_POWERS:
        changed = half_thickness + (gap / 2 - half_thickness[-1]) * EDIT_X**power
        if changed.min() > least - _CONVERGED:
            return changed
    x = EDIT_X[changed.argmin()]
    raise InputError.at("gap", f"{gap:g} makes the sides cross at x = {x:.3f}. Give a wider gap.")
