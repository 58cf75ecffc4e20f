"""Shape figures, for a whole population at once. Thickness and camber are normal to the chord."""

from dataclasses import dataclass

import numpy as np

from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.profiles import LEADING_EDGE_END, STATIONS, TRAILING_EDGE_START, Profiles, peak

CURVATURE_NOISE = 0.1  # 1/chord; a smaller change of sign is no reversal
BODY = (STATIONS >= LEADING_EDGE_END) & (STATIONS <= TRAILING_EDGE_START)
_WIDTHS = np.gradient(STATIONS)
_HOOK_X = np.array([0.87, 0.9, 0.97, 0.998])  # the slope over the first two, against that over the last two
WEDGE_X = np.linspace(0.7, TRAILING_EDGE_START, 29)

# Case files and stored results of version 0.1.0 use the older names, which therefore stay valid.
NEWER_NAMES = {"nose_radius": "leading_edge_radius", "tail_angle": "trailing_edge_angle"}


@dataclass(frozen=True)
class Measures:
    """One airfoil's figures, in chords and degrees."""

    thickness: float
    thickness_position: float
    camber: float  # the greatest in size, with its sign
    camber_position: float
    area: float
    leading_edge_radius: float
    trailing_edge_angle: float
    trailing_edge_gap: float
    reversals_upper: int
    reversals_lower: int
    trailing_edge_hook: float  # by which a side turns between 88 % of the chord and the edge
    trailing_edge_wedge: float  # the widest that fits inside the section from the edge to 70 %

    @property
    def nose_radius(self) -> float:
        return self.leading_edge_radius

    @property
    def tail_angle(self) -> float:
        return self.trailing_edge_angle

    def fields(self) -> dict[str, float]:
        """As JSON lists them: every figure by its name, and those that have an older name by that too."""
        return vars(self) | {older: getattr(self, older) for older in NEWER_NAMES}


def measure(airfoil: Airfoil) -> Measures:
    """The shape figures of one airfoil."""
    profiles = Profiles.of(airfoil)
    figures = {name: float(values[0]) for name, values in shape_figures(profiles).items()}
    return Measures(
        **figures,
        reversals_upper=int(reversals(profiles.upper_curvature)[0]),
        reversals_lower=int(reversals(profiles.lower_curvature)[0]),
    )


def shape_figures(profiles: Profiles) -> dict[str, Array]:
    """The continuous fields of `Measures`, each (N,)."""
    depth = profiles.upper - profiles.lower
    mean_line = (profiles.upper + profiles.lower) / 2
    thickness_position, thickness = peak(STATIONS, depth)
    sign = np.where(mean_line.max(axis=1) >= -mean_line.min(axis=1), 1.0, -1.0)
    camber_position, camber = peak(STATIONS, mean_line * sign[:, None])
    taper = (thickness_at(profiles, TRAILING_EDGE_START) - depth[:, -1]) / (1 - TRAILING_EDGE_START)
    return {
        "thickness": thickness,
        "thickness_position": thickness_position,
        "camber": camber * sign,
        "camber_position": camber_position,
        "area": np.asarray(np.trapezoid(depth, STATIONS)),
        "leading_edge_radius": 1 / np.maximum(profiles.leading_edge_curvature, 1e-3),
        "trailing_edge_angle": np.degrees(np.arctan(taper)),
        "trailing_edge_gap": depth[:, -1],
        "trailing_edge_hook": np.maximum(np.abs(hook(profiles.upper)), np.abs(hook(profiles.lower))),
        "trailing_edge_wedge": wedges(depth).min(axis=1),
    }


def hook(side: Array) -> Array:
    """Degrees by which each of (N, stations) sides turns upwards on its way to the trailing edge."""
    slopes = np.diff(at_stations(side, _HOOK_X))[:, ::2] / np.diff(_HOOK_X)[::2]
    return np.diff(np.degrees(np.arctan(slopes)))[:, 0]


def wedges(depth: Array) -> Array:
    """From (N, stations) thicknesses, the angle in degrees from the trailing edge to each of WEDGE_X."""
    return np.degrees(np.arctan((at_stations(depth, WEDGE_X) - depth[:, -1:]) / (1 - WEDGE_X)))


def at_stations(values: Array, x: Array) -> Array:
    """(N, stations) values interpolated to other places along the chord, as (N, places)."""
    place = np.interp(np.sqrt(x), np.sqrt(STATIONS), np.arange(len(STATIONS)))
    before = np.minimum(place.astype(int), len(STATIONS) - 2)
    return values[:, before] + (place - before) * (values[:, before + 1] - values[:, before])


def thickness_at(profiles: Profiles, x: float) -> Array:
    """The (N,) thicknesses at one place along the chord."""
    return at_stations(profiles.upper - profiles.lower, np.array([x]))[:, 0]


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
