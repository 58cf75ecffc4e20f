"""A polar extended to ±180°, as rotor programs need it.

From the last solved angle on each side to 90°, lift and drag follow Viterna and Corrigan's flat-plate curves,
matched at that angle. Beyond 90° the flow is reversed, and the same curves are read backwards with less lift.
"""

import numpy as np

from airfoil_opt.formats.polars.section import Curves
from airfoil_opt.geometry.airfoil import Array

ASPECT_RATIO = 10.0
ASPECT_RATIO_RANGE = (1, 50)  # Viterna's greatest drag stops growing at 50
REVERSED_LIFT = 0.7  # of that in forward flow

_REVERSED_DRAG = 2.0  # at ±180°, times the least drag, since the round nose then trails
_LEAST_MATCH = 2.0  # degrees; the formula for lift is singular at zero
_FINE_UP_TO = 30  # degrees


def greatest_drag(aspect_ratio: float) -> float:
    """Cd at 90°, for a blade of that length over its chord."""
    return 1.11 + 0.018 * aspect_ratio


def circle_angles(step: float) -> Array:
    """Degrees from −180 to 180: multiples of `step` up to 30°, and every second degree beyond."""
    half = np.r_[np.arange(0, _FINE_UP_TO - 1e-6, step).round(6), np.arange(_FINE_UP_TO, 181, 2)]
    return np.r_[-half[:0:-1], half]


def extended(solved: Curves, alpha: Array, aspect_ratio: float) -> Curves:
    """The curves at the rising angles `alpha`, from −180° to 180°. Gaps in `solved` are bridged by lines."""
    cd_max, mirrored = greatest_drag(aspect_ratio), solved.flipped()
    # With the tail first, camber no longer favours one side, so both follow the side that has more lift.
    stronger = solved if solved.cl.max() >= mirrored.cl.max() else mirrored
    upper, lower = (
        _past_stall(side, stronger, angles[angles > side.alpha[-1]], cd_max)
        for side, angles in ((solved, alpha), (mirrored, -alpha[::-1]))
    )
    parts = (
        lower.flipped(),
        solved.at(alpha[(alpha >= solved.alpha[0]) & (alpha <= solved.alpha[-1])]),
        upper,
    )
    return Curves(*(np.concatenate([getattr(part, name) for part in parts]) for name in vars(solved)))


def _past_stall(side: Curves, stronger: Curves, alpha: Array, cd_max: float) -> Curves:
    """The curves at angles beyond the last of `side`, up to 180°."""
    is_forward, from_tail = alpha <= 90, 180 - alpha
    forward_cl, forward_cd = _viterna(side, np.minimum(alpha, 90), cd_max)
    reversed_cl, reversed_cd = _viterna(stronger, np.minimum(from_tail, 90), cd_max)
    # Near 180° the flow is attached again: lift falls in a line to zero, and drag in a parabola to its least.
    share = np.minimum(from_tail / _matching_angle(stronger), 1)
    least_cd = _REVERSED_DRAG * side.cd.min()
    cl = np.where(is_forward, forward_cl, -REVERSED_LIFT * share * reversed_cl)
    cd = np.where(is_forward, forward_cd, least_cd + share**2 * (reversed_cd - least_cd))

    matched = _matching_angle(side)
    offset = side.cm[-1] - _plate_moment(np.array(matched), side.cl[-1], side.cd[-1])
    fading = (np.cos(np.radians(np.clip(alpha, matched, 90))) / np.cos(np.radians(matched))) ** 2
    return Curves(alpha, cl, cd, _plate_moment(np.maximum(alpha, matched), cl, cd) + offset * fading)


def _matching_angle(side: Curves) -> float:
    return max(float(side.alpha[-1]), _LEAST_MATCH)


def _viterna(side: Curves, alpha: Array, cd_max: float) -> tuple[Array, Array]:
    """Cl and Cd up to 90°, through the last point of `side`. Below its angle they stay constant."""
    matched = np.radians(_matching_angle(side))
    sin, cos = np.sin(matched), np.cos(matched)
    a2 = (side.cl[-1] - cd_max * sin * cos) * sin / cos**2
    b2 = (side.cd[-1] - cd_max * sin**2) / cos
    angle = np.maximum(np.radians(alpha), matched)
    sin, cos = np.sin(angle), np.cos(angle)
    return cd_max * sin * cos + a2 * cos**2 / sin, cd_max * sin**2 + b2 * cos


def _plate_moment(alpha: Array, cl: Array, cd: Array) -> Array:
    """Cm of a normal force that acts at the quarter chord at 0°, the middle at 90° and x/c 0.75 at 180°."""
    sin, cos = np.sin(np.radians(alpha)), np.cos(np.radians(alpha))
    arm = np.where(alpha <= 90, sin / 4, 0.5 - sin / 4)
    return -(cl * cos + cd * sin) * arm
