"""Fitting the B-spline to a starting airfoil."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import least_squares
from scipy.spatial import KDTree

from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Airfoil, Array, Rows, Spline, to_unit_chord
from airfoil_opt.geometry.bspline import ShapeSpace, greville
from airfoil_opt.geometry.profiles import STATIONS, Profiles
from airfoil_opt.geometry.way_up import is_camber_ambiguous

_SETTLED = 1e-5  # share of the squared distances; the feet lie on a grid, so a smaller gain is noise
_PULL = 0.03  # of each x towards an even layout, which leaves every point room to move
_LIGHT_PULL, _CLOSE_STEPS = 0.0005, 30  # for a close fit, which would go on gaining a little for long
_NUDGE = 0.01
_PARABOLA = 4 * STATIONS * (1 - STATIONS)
_CLEARLY_LARGER = 1.15  # ratio of the two lobes of a mean line
_SWEEP = 0.8 * np.pi  # short of a full cosine, which keeps the last control points clear of the trailing edge


def fit_space(
    outline: Array, free_points: int, symmetric: bool = False, is_close: bool = False
) -> ShapeSpace:
    """The space of `free_points` control points round an (n, 2) outline from (0, 0) to (1, 0).

    With `is_close`, the points may crowd where the outline needs them, as at a small leading edge.
    """
    degree = 3 if free_points < 9 else 4 if free_points < 11 else 5
    count, leading = free_points + 3, (free_points + 1) // 2 + 1
    knots = np.r_[np.zeros(degree), np.linspace(0, 1, count - degree + 1), np.ones(degree)]
    basis = BSpline(knots, np.eye(count), degree)
    control = _first_guess(outline, basis, greville(Spline(degree, knots, np.empty(0)))[leading])
    control = _refined(outline, basis, control, is_close)
    if symmetric:
        control = (control + control[::-1] * [1, -1]) / 2
    return ShapeSpace(Spline(degree, knots, control), leading, symmetric)


def reshaped(profiles: Profiles, thickness: float, camber: float, gap: float) -> Array:
    """The (n, 2) outline of one shape, brought to this thickness, camber and trailing-edge gap."""
    own_thickness, own_camber = measures.thickness_and_camber(profiles)
    depth = np.maximum(profiles.depth[0], 0) * thickness / own_thickness
    # The gap blends in over the rear of the chord, so that the greatest thickness hardly changes.
    depth = np.maximum(depth + (gap - depth[-1]) * STATIONS**4, 0)
    mean_line = profiles.mean_line[0] - profiles.mean_line[0, -1] * STATIONS
    if camber * own_camber < 0 and is_camber_ambiguous(profiles):
        mean_line = _with_other_lobe(mean_line, camber)
    elif abs(camber) < abs(own_camber):
        mean_line *= camber / own_camber
    else:  # the start may have no camber to scale
        mean_line += (camber - own_camber) * _PARABOLA
    upper, lower = np.c_[STATIONS, mean_line + depth / 2], np.c_[STATIONS, mean_line - depth / 2]
    return np.r_[upper[::-1], lower[1:]]


def _with_other_lobe(mean_line: Array, camber: float) -> Array:
    """An S-shaped mean line whose smaller lobe has become its `camber`. It stays the same way up."""
    lines = np.sign(camber) * mean_line + np.linspace(0, 0.3, 3001)[:, None] * _PARABOLA
    crests = lines.max(axis=1)
    least = int((crests >= np.maximum(abs(camber), -_CLEARLY_LARGER * lines.min(axis=1))).argmax())
    return np.asarray(lines[least] * camber / crests[least])


def nearest_variables(space: ShapeSpace, wanted: Array) -> Array:
    """The (size,) variables whose shape is nearest to the `wanted` heights, as `Profiles.heights` has them.

    Every control point stays at its own x. The variables may lie outside [−1, 1].
    """
    variables = np.zeros(space.size)
    for _ in range(3):  # heights are nearly linear in the variables, so the later steps are small
        heights = space.profiles(np.r_[[variables], variables + _NUDGE * np.eye(space.size)[1::2]]).heights
        jacobian = (heights[1:] - heights[0]) / _NUDGE
        variables[1::2] += np.linalg.lstsq(jacobian.T, wanted - heights[0], rcond=None)[0]
    return variables


def refitted_variables(space: ShapeSpace, wanted: Array) -> Array:
    """As `nearest_variables`, but the control points' x are fitted too, so the shape is met more closely."""
    upper, lower = (np.c_[STATIONS, side] for side in np.split(wanted, 2))
    count = len(space.fit.control_points) - 3
    control = fit_space(
        np.r_[upper[::-1], lower[1:]], count, space.symmetric, is_close=True
    ).fit.control_points
    # The leading control point has no variables. Turning and scaling about the trailing edge moves it to its
    # place and leaves the shape the same, since every shape is brought back to unit chord.
    new, old = (points @ [1, 1j] - 1 for points in (control, space.fit.control_points))
    offsets = (new * old[space.leading] / new[space.leading] - old)[space.free]
    return (np.c_[offsets.real, offsets.imag] / space.ranges).ravel()


def fit_error(airfoil: Airfoil, fitted: Airfoil) -> float:
    """The greatest distance from the airfoil's points to the fitted outline, in chords."""
    points = to_unit_chord(airfoil.points, airfoil.leading_edge, airfoil.trailing_edge)
    return float(KDTree(fitted.resampled(40_001)).query(points)[0].max())


def _first_guess(outline: Array, basis: BSpline, nose_parameter: float) -> Array:
    """Least squares, with the parameter close to the angle of a cosine spacing along each side."""
    leading_edge = int(outline[:, 0].argmin())
    x = np.clip(outline[:, 0], 0, 1)
    angle = np.arccos(1 - x * (1 - np.cos(_SWEEP))) / _SWEEP
    is_upper = np.arange(len(x)) < leading_edge
    parameters = nose_parameter + angle * np.where(is_upper, -nose_parameter, 1 - nose_parameter)
    design = basis(np.clip(parameters, 0, 1))
    ends = outline[[0, -1]]
    inner = np.linalg.lstsq(design[:, 1:-1], outline - design[:, [0, -1]] @ ends, rcond=None)[0]
    return np.r_[ends[:1], inner, ends[1:]]


def _refined(outline: Array, basis: BSpline, guess: Array, is_close: bool) -> Array:
    """The control points that bring each point of the outline nearest to the curve, along its normal."""
    parameters = np.linspace(0, 1, 4001)
    values, slopes = basis(parameters), basis(parameters, 1)
    front = int(outline[:, 0].argmin())
    inner = len(guess) - 2
    pull, steps = (_LIGHT_PULL, _CLOSE_STEPS) if is_close else (_PULL, None)

    def control_points(unknowns: Array) -> Array:
        return np.r_[guess[:1], unknowns.reshape(2, inner).T, guess[-1:]]

    @lru_cache(maxsize=1)  # the Jacobian is asked for where the residuals just were
    def feet_and_normals(unknowns: bytes) -> tuple[Rows, Array]:
        control = control_points(np.frombuffer(unknowns))
        curve = values @ control
        split = int(curve[:, 0].argmin())
        # Each side looks for its feet on its own side: at a thin trailing edge the other may be nearer.
        feet = np.r_[
            KDTree(curve[: split + 1]).query(outline[:front])[1],
            KDTree(curve[split:]).query(outline[front:])[1] + split,
        ]
        tangent = slopes[feet] @ control
        return feet, tangent[:, ::-1] * [1, -1] / np.hypot(*tangent.T)[:, None]

    def residuals(unknowns: Array) -> Array:
        control = control_points(unknowns)
        feet, normal = feet_and_normals(unknowns.tobytes())
        distance = ((values[feet] @ control - outline) * normal).sum(axis=1)
        return np.r_[distance, pull * (control - guess)[1:-1, 0]]

    def jacobian(unknowns: Array) -> Array:
        feet, normal = feet_and_normals(unknowns.tobytes())
        distance = np.hstack([values[feet, 1:-1] * normal[:, [axis]] for axis in (0, 1)])
        return np.vstack([distance, pull * np.eye(inner, 2 * inner)])

    fitted = least_squares(residuals, guess[1:-1].T.ravel(), jacobian, ftol=_SETTLED, max_nfev=steps)
    return control_points(fitted.x)
