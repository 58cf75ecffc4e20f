"""Bringing an outline to unit chord, and closing a trailing edge whose ends have crossed."""

import numpy as np

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.trace import Trace, height_at, sides_of
from airfoil_opt.geometry.airfoil import Airfoil, as_complex
from airfoil_opt.geometry.interpolation import Points, as_pairs

MOVED, ROTATED = "Moved the leading edge", "Rotated the chord"  # how those warnings begin
KEEP_TILT = "To keep the tilt, add --no-level."

_SCALED = "Scaled the chord"
_LEVEL_DEGREES = 0.5
_MOST_KEPT_DEGREES = 30  # more than any flap gives; beyond it, x no longer orders a side's points
_FLAP_SHORTENING = 0.3  # chords for each radian of tilt, up to a deflection of about 45°
_NEAR = 0.005  # in chords
_AT_ORIGIN = 5e-4

# In chords. Less is the rounding of a closed edge, and more is a fault that `checks` refuses.
_LEAST_OVERLAP, _MOST_OVERLAP = 5e-7, 0.01
_BLEND = 0.3  # the rear share of the chord over which the sides move, so that the thickness stays


def at_unit_chord(outline: Trace, level: bool, findings: Findings) -> tuple[Trace, complex | None]:
    """The outline with its chord from about (0, 0) to about (1, 0), changed no more than it takes.

    If that levelled it although `level` is false, it comes with the factor that tilts it again. The checks
    need a level outline.
    """
    z, trailing = outline.z, (outline.z[0] + outline.z[-1]) / 2
    leading = _leading_edge(z, trailing)
    chord = trailing - leading
    angle = float(np.angle(chord, deg=True))
    is_level, tilt = abs(angle) <= _LEVEL_DEGREES, f"{abs(angle):.2f}° nose {'down' if angle > 0 else 'up'}"
    # A leading edge may stand as far off the axis as a level chord rises, which is about twice _NEAR.
    if not is_level or max(abs(leading.real), abs(leading.imag) / 2) > _NEAR * abs(chord):
        z, trailing = z - leading, chord
        if abs(leading) > 1e-4 * abs(chord):
            findings.warn(f"{MOVED} from ({leading.real:.5g}, {leading.imag:.5g}) to (0, 0).")
    if not (is_level or level):
        if abs(angle) > _MOST_KEPT_DEGREES:
            cause = f"the chord is {tilt}, and at most {_MOST_KEPT_DEGREES}° can be kept. Let it be levelled."
            raise findings.refusal(None, cause)
        return Trace(z / chord, outline.lines), _kept_chord(chord, findings)
    if not is_level:
        z, trailing = z * abs(chord) / chord, abs(chord)
        findings.warn(
            f"{ROTATED}, which was {tilt}, to level. Angles of attack refer to the level chord. {KEEP_TILT}"
        )
    if not is_level or abs(trailing.real - 1) > _NEAR:
        z = z.real / trailing.real + 1j * (z.imag / trailing.real)
        if abs(trailing.real - 1) > _NEAR:
            findings.warn(f"{_SCALED} from {trailing.real:.6g} to 1.")
    return Trace(z, outline.lines), None


def _kept_chord(chord: complex, findings: Findings) -> complex:
    """The chord at unit length. One that only a flap has shortened stays, as it does with `--flap`."""
    if -_NEAR <= 1 - abs(chord) <= _NEAR + _FLAP_SHORTENING * abs(np.angle(chord)):
        return chord
    findings.warn(f"{_SCALED} from {abs(chord):.6g} to 1.")
    return chord / abs(chord)


def was_levelled(airfoil: Airfoil) -> bool:
    """Whether the reader turned its chord, or that of the airfoil that it was made from."""
    return any(warning.startswith(ROTATED) for warning in airfoil.warnings)


def _leading_edge(z: Points, trailing: complex) -> complex:
    """The origin if the outline's front passes through it, or else the point farthest from `trailing`.

    A cambered NACA section's chord begins at the origin, a little below its farthest point.
    """
    reach = np.abs(z - trailing)
    farthest, length = z[reach.argmax()], reach.max()
    is_origin_in_front = abs(farthest) < 0.1 * length and abs(trailing) > 0.97 * length
    if is_origin_in_front and (abs(farthest) < _AT_ORIGIN * length or (z == 0).any()):
        return 0j
    scaled = Airfoil("", as_pairs(z) / length)
    if is_origin_in_front:
        nearby = scaled.curve(scaled.leading_edge_arc + np.linspace(-0.1, 0.1, 1001))
        if np.hypot(*nearby.T).min() < _AT_ORIGIN:
            return 0j
    leading = complex(as_complex(scaled.leading_edge)) * length
    # Through sparse points the curve can swing far wide of the shape.
    return leading if abs(leading - farthest) < 0.03 * length else farthest


def uncrossed(outline: Trace, findings: Findings) -> Trace:
    """The outline at unit chord, with its sides moved apart until they meet at the trailing edge.

    XFoil cannot solve an outline whose two ends have passed each other.
    """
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
