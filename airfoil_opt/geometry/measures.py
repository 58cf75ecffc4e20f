"""Measuring shapes, a whole population at once. Thickness and camber are normal to the chord.

Each function takes the `Profiles` of N shapes. Lengths are chords and angles are degrees.
"""

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import LEADING_EDGE_END, STATIONS, TRAILING_EDGE_START, Profiles, peak

CURVATURE_NOISE = 0.1  # 1/chord; a smaller change of sign is no reversal
BUMP = 0.2  # 1/chord by which a peak of curvature must stand out on both sides
BODY = (STATIONS >= LEADING_EDGE_END) & (STATIONS <= TRAILING_EDGE_START)
_WIDTHS = np.gradient(STATIONS)
HOOK_X = np.array([0.87, 0.9, 0.97, 0.998])  # the slope over the first two, against that over the last two
BUMP_X = np.linspace(LEADING_EDGE_END, TRAILING_EDGE_START, 97)
WEDGE_X = np.linspace(0.7, TRAILING_EDGE_START, 29)


def thickness(profiles: Profiles) -> tuple[Array, Array]:
    """The (N,) places and (N,) values of the greatest thickness."""
    return peak(STATIONS, profiles.depth)


def camber(profiles: Profiles) -> tuple[Array, Array]:
    """The (N,) places and (N,) values of the camber that is greatest in size, with its sign."""
    line = profiles.mean_line
    sign = np.where(line.max(axis=1) >= -line.min(axis=1), 1.0, -1.0)
    place, height = peak(STATIONS, line * sign[:, None])
    return place, height * sign


def leading_edge_radius(profiles: Profiles) -> Array:
    """The (N,) least radii of curvature at the front."""
    return 1 / np.maximum(profiles.leading_edge_curvature, 1e-3)


def area(profiles: Profiles) -> Array:
    """The (N,) areas."""
    return np.asarray(np.trapezoid(profiles.depth, STATIONS))


def bending_inertia(profiles: Profiles) -> Array:
    """The (N,) second moments of area about the chordwise line through the centroid."""
    depth, line = profiles.depth, profiles.mean_line
    first = np.trapezoid(depth * line, STATIONS)
    about_chord = np.trapezoid(depth * (line**2 + depth**2 / 12), STATIONS)
    return np.asarray(about_chord - first**2 / np.maximum(area(profiles), 1e-9))


def hooks(profiles: Profiles) -> Array:
    """(N, 2): the angle by which the upper and the lower side turn upwards towards the trailing edge."""
    heights = np.stack([at_stations(side, HOOK_X) for side in (profiles.upper, profiles.lower)], axis=1)
    slopes = np.diff(heights)[..., ::2] / np.diff(HOOK_X)[::2]
    return np.diff(np.degrees(np.arctan(slopes)))[..., 0]


def wedges(profiles: Profiles) -> Array:
    """(N, WEDGE_X): the angle of the wedge from the trailing edge to the thickness at each place."""
    depth = profiles.depth
    return np.degrees(np.arctan((at_stations(depth, WEDGE_X) - depth[:, -1:]) / (1 - WEDGE_X)))


def at_stations(values: Array, x: Array) -> Array:
    """(N, stations) values interpolated to other places along the chord, as (N, places)."""
    place = np.interp(np.sqrt(x), np.sqrt(STATIONS), np.arange(len(STATIONS)))
    before = np.minimum(place.astype(int), len(STATIONS) - 2)
    return values[:, before] + (place - before) * (values[:, before + 1] - values[:, before])


def thickness_at(profiles: Profiles, x: float) -> Array:
    """The (N,) thicknesses at one place along the chord."""
    return at_stations(profiles.depth, np.array([x]))[:, 0]


def defect(profiles: Profiles) -> Array:
    """How far the surfaces cross or fold, in chords; zero for a sound outline."""
    crossing = (profiles.lower - profiles.upper)[:, 1:-1].max(axis=1)
    return np.maximum(crossing, 0) + np.where(profiles.fold > 1e-4, profiles.fold, 0)


def reversals(bend: Array) -> Array:
    """How often each row of one side's curvature changes sign between the leading and the trailing edge."""
    sign = np.sign(bend[:, BODY]) * (np.abs(bend[:, BODY]) > CURVATURE_NOISE)
    last_clear = np.maximum.accumulate(np.where(sign != 0, np.arange(sign.shape[1]), 0), axis=1)
    held = np.take_along_axis(sign, last_clear, axis=1)
    return (held[:, 1:] * held[:, :-1] < 0).sum(axis=1).astype(float)


def bumps(bend: Array) -> int:
    """How many peaks one side's (stations,) curvature has between the leading and the trailing edge."""
    count, is_rising, extreme = 0, False, np.inf
    for value in np.interp(BUMP_X, STATIONS, bend).tolist():
        turn = extreme - value if is_rising else value - extreme
        if turn >= BUMP:
            count, is_rising = count + is_rising, not is_rising
        if not 0 <= turn < BUMP:
            extreme = value
    return count


def waviness(bend: Array, allowed: int, noise: float) -> Array:
    """The least turning, in radians, to take out of a side to leave it `allowed` reversals.

    Unlike the count, it falls smoothly to zero, which a search can follow.
    """
    wrong_way = np.stack([-bend[:, BODY], bend[:, BODY]])
    # cost[s, :, i]: of making the side convex (s = 0) or concave (s = 1) all the way to station i.
    cost = np.cumsum(np.maximum(wrong_way - noise, 0) * _WIDTHS[BODY], axis=2)
    least = cost
    for _ in range(min(allowed, int(BODY.sum()))):
        least = np.minimum(least, cost + np.minimum.accumulate(least[::-1] - cost, axis=2))
    turning = least[..., -1].min(axis=0)
    return np.where(turning > 1e-12, turning, 0)


def thickness_and_camber(profiles: Profiles) -> tuple[float, float]:
    """The greatest of each on one shape, in chords."""
    return float(thickness(profiles)[1][0]), float(camber(profiles)[1][0])
