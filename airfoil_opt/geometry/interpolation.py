"""Cubic splines through an outline's points that keep its corners sharp."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from airfoil_opt.geometry.airfoil import Airfoil, Array, Rows, Spline, as_complex

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

Points = NDArray[np.complex128]  # x + iy, so that turning is multiplying

_DEGREE = 3
# A point is a corner if the outline turns there by this many degrees, and this many times as sharply as at
# both of its neighbours. A round nose whose points were interpolated linearly can turn by 50°.
_KINK_DEGREES, _SHARP_NOSE_DEGREES, _KINK_RATIO = 8, 90, 25
_STEP_DEGREES = 40  # away from both edges, this is a corner whatever the neighbours do
_BODY = (0.05, 0.95)  # x/c

_FEW_CONTROL_POINTS = 64  # a spline with no more is not simplified
_TOLERANCE = 2e-5  # chords
_END_LENGTH = 0.05  # chords
_SAMPLES_PER_SPAN = 4


def as_pairs(z: Points) -> Array:
    """(n,) points as (n, 2) rows of x and y."""
    return np.column_stack([z.real, z.imag])


def turns(z: Points) -> Array:
    """The angle in degrees through which the path turns left at each inner point."""
    steps = np.diff(z)
    return np.angle(steps[1:] * steps[:-1].conj(), deg=True)


def spline_through(pieces: Sequence[Array]) -> Spline:
    """One spline through the (n, 2) points of each piece, with a corner where one piece meets the next.

    Each piece begins with the last point of the one before. Like `Airfoil.curve`, the spline is a cubic
    against the distance along the points, here scaled to run from 0 to 1.
    """
    from scipy.interpolate import make_interp_spline

    knots, control_points, start = [np.zeros(1)], [pieces[0][:1]], 0.0
    for piece in pieces:
        along = start + np.r_[0.0, np.cumsum(np.hypot(*np.diff(piece, axis=0).T))]
        if len(piece) <= _DEGREE:  # too few points for a cubic, so more are taken from the line or parabola
            more = np.linspace(along[0], along[-1], _DEGREE + 1)
            along, piece = more, make_interp_spline(along, piece, len(piece) - 1)(more)
        curve = make_interp_spline(along, piece, _DEGREE)
        knots.append(curve.t[1 : -_DEGREE - 1])
        control_points.append(curve.c[1:])
        start = along[-1]
    knots.append(np.full(_DEGREE + 1, start))
    return Spline(_DEGREE, np.concatenate(knots) / start, np.concatenate(control_points))


def smooth_pieces(airfoil: Airfoil) -> list["BSpline"]:
    """The outline as one spline from each corner to the next, beginning at the upper trailing edge.

    They are of the airfoil's exact spline if it has one, and otherwise pass through its points.
    """
    from scipy.interpolate import BSpline

    ends = [0, *corners_of(airfoil.points), len(airfoil.points) - 1]
    spline = airfoil.spline or spline_through([airfoil.points[a : b + 1] for a, b in pairwise(ends)])
    degree, knots = spline.degree, spline.knots
    # At a knot that is repeated `degree` times, the curve passes through a control point and may turn.
    last = len(spline.control_points) - 1
    joints = [0, *(i for i in range(1, last) if knots[i + 1] == knots[i + degree]), last]
    return [
        BSpline(
            np.r_[knots[a + 1], knots[a + 1 : b + degree + 1], knots[b + degree]],
            spline.control_points[a : b + 1],
            degree,
        )
        for a, b in pairwise(joints)
    ]


def corners_of(points: Array) -> Rows:
    """The indices of the (n, 2) points at which an outline of unit chord has a corner, less its two ends."""
    z = as_complex(points)
    turn, steps = np.abs(turns(z)), np.abs(np.diff(z))
    curvature = turn / (steps[1:] + steps[:-1])
    beside = np.maximum(np.r_[np.inf, curvature[:-1]], np.r_[curvature[1:], np.inf])
    x = points[1:-1, 0]
    least_turn = np.where(x > _BODY[0], _KINK_DEGREES, _SHARP_NOSE_DEGREES)
    is_kink = (turn > least_turn) & (curvature > _KINK_RATIO * beside)
    is_step = (turn > _STEP_DEGREES) & (x > _BODY[0]) & (x < _BODY[1])
    return np.flatnonzero(is_kink | is_step) + 1


def simplified(curve: "BSpline") -> "BSpline":
    """A smooth `curve` in chords on fewer knots, with the same ends and within 2e-5 of it.

    Dense points carry the rounding of their last digit, which would show as ripples in a lofted surface.
    """
    from scipy.interpolate import generate_knots, make_lsq_spline

    if len(curve.c) <= _FEW_CONTROL_POINTS:
        return curve
    own = np.unique(curve.t)
    places = np.interp(np.arange(0, len(own) - 0.9, 1 / _SAMPLES_PER_SPAN), np.arange(len(own)), own)
    target = curve(places)
    # The tolerance narrows toward the ends, so that the sides of a thin trailing edge do not cross.
    from_end = np.minimum(*(np.hypot(*(target - target[end]).T) for end in (0, -1)))
    tolerance = _TOLERANCE * np.clip(from_end / _END_LENGTH, 1e-3, 1)
    # Each set of knots adds to the last where that fits worst.
    for knots in generate_knots(places, target, w=1 / tolerance, k=curve.k, s=1, nest=len(curve.t)):
        fit = make_lsq_spline(places, target, knots, curve.k, w=1 / tolerance)
        fit.c[[0, -1]] = curve.c[[0, -1]]
        if (np.hypot(*(fit(places) - target).T) <= tolerance).all():
            return fit
    return curve
