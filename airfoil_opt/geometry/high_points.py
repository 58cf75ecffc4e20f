"""Moving a section's greatest thickness and camber along the chord, and setting its leading-edge radius.

XFoil's HIGH slides the thickness past the mean line. That mixes each side's small waves into the other, and
so adds bumps. Here the smoothest change that gives the figures is added to both instead, by Newton's method.
Whenever a new bump appears, the following steps are held to flatten it.
"""

from dataclasses import replace

import numpy as np

from airfoil_opt.errors import InputError
from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.editing import EDIT_X, SplitOutline, refuse_ambiguous_camber
from airfoil_opt.geometry.profiles import STATIONS, Profiles
from airfoil_opt.geometry.way_up import LEAST_CAMBER

_WEIGHTS = 10  # of the change in the half thickness, and as many of that in the mean line
_SIZE_COST = 0.05  # on the weights themselves, beside the cost on their differences
_NUDGE = 1e-3  # large beside the rounding of the coordinates
_MOST_STEPS = 40
# A peak of curvature is flattened from the first of these heights to the second. Both are below that of a
# bump, since another program's spline sees the peak a little differently.
_NEAR_BUMP, _FLAT = 0.7 * measures.BUMP, 0.5 * measures.BUMP
_LEAST_DEPTH = 0.3  # share of the section's own thickness that must remain at each station
_SLOPE_WIDTH = 0.01  # chords on each side of a high point, at which the heights must be equal
_NOSE = 0.002  # x/c within the leading edge's circle
_SIZE_TOLERANCE, _PLACE_TOLERANCE = 2e-5, 0.004  # chords
_RADIUS_TOLERANCE = 0.01  # as a share

Flank = tuple[int, int]  # of a bump: the places of its peak and its foot, in the two sides' `BUMP_X`


def with_high_points(
    airfoil: Airfoil,
    thickness_position: float | None = None,
    camber_position: float | None = None,
    leading_edge_radius: float | None = None,
) -> Airfoil:
    """The airfoil with the figures that are given, in chords, as `measure` reports them.

    Its thickness and camber stay as they are, and so does a position that is not given. A shape that cannot
    be made raises `InputError`. One that can be made only with another bump gets a warning.
    """
    asked = {
        "thickness position": thickness_position,
        "camber position": camber_position,
        "radius": leading_edge_radius,
    }
    edits = [f"{key} {value:g}" for key, value in asked.items() if value is not None]
    edit = _Edit(airfoil, thickness_position, camber_position, leading_edge_radius)
    if camber_position is not None and not edit.is_cambered:
        raise InputError.at("camber_position", f"{airfoil.name} has no camber to move. Give a camber too.")
    if camber_position is not None:
        fix = "To move that would change the pitching moment's sign. Blend it with another section instead."
        refuse_ambiguous_camber(airfoil, "camber_position", fix)
    weights, flanks, found = np.zeros(2 * _WEIGHTS), list[Flank](), []
    for _ in range(_MOST_STEPS):
        if (stepped := edit.step(weights, flanks)) is None:
            break
        weights, profiles = stepped, edit.profiles(stepped)
        if edit.has_figures(profiles):
            found.append((edit.added_bumps(profiles), weights))
            if not (new_flanks := edit.new_flanks(profiles)):
                break
            flanks += new_flanks
    if not found:
        raise InputError(f"{airfoil.name} cannot be given {' and '.join(edits)}. Ask for a smaller change.")
    bumps, weights = min(reversed(found), key=lambda attempt: attempt[0])
    warnings = ("So great a change adds a bump to its curvature. A smaller one may not.",) if bumps else ()
    return edit.outline(weights).airfoil(", ".join([airfoil.name, *edits]), airfoil.warnings + warnings)


class _Edit:
    """The figures that one section is to have. A change of shape is given by (2 × `_WEIGHTS`,) weights."""

    def __init__(
        self, airfoil: Airfoil, thickness_at: float | None, camber_at: float | None, radius: float | None
    ) -> None:
        self._outline, self._own = SplitOutline.of(airfoil), Profiles.of(airfoil)
        [[own_thickness_at], [thickness]] = measures.thickness(self._own)
        [[own_camber_at], [camber]] = measures.camber(self._own)
        self.is_cambered = abs(camber) >= LEAST_CAMBER
        self._sign, self._radius = np.sign(camber), radius
        self._crests = [(thickness_at or own_thickness_at, thickness)]  # as place and height
        if self.is_cambered:
            self._crests.append((camber_at or own_camber_at, abs(camber)))

    def outline(self, weights: Array) -> SplitOutline:
        """The weights are those of Bernstein polynomials, as in Kulfan's form of an airfoil."""
        from scipy.interpolate import BPoly

        own, x = self._outline, EDIT_X
        thicker, higher = (BPoly(part[:, None], [0, 1])(x) * (1 - x) for part in np.split(weights, 2))
        mean_line = own.mean_line + x * higher * self.is_cambered
        return replace(own, half_thickness=own.half_thickness + np.sqrt(x) * thicker, mean_line=mean_line)

    def profiles(self, weights: Array) -> Profiles:
        return Profiles.of(self.outline(weights).airfoil("", ()))

    def has_figures(self, profiles: Profiles) -> bool:
        found = measures.thickness(profiles), measures.camber(profiles)
        is_met = [
            abs(place[0] - wanted_place) < _PLACE_TOLERANCE and abs(abs(height[0]) - wanted) < _SIZE_TOLERANCE
            for (place, height), (wanted_place, wanted) in zip(found, self._crests, strict=False)
        ]
        if self._radius:
            is_met.append(
                abs(measures.leading_edge_radius(profiles)[0] / self._radius - 1) < _RADIUS_TOLERANCE
            )
        return all(is_met)

    def added_bumps(self, profiles: Profiles) -> int:
        sides = zip(np.split(profiles.curvatures[0], 2), np.split(self._own.curvatures[0], 2), strict=True)
        return sum(max(measures.bumps(new) - measures.bumps(old), 0) for new, old in sides)

    def new_flanks(self, profiles: Profiles) -> list[Flank]:
        """For each side that has more bumps than it had: the lower flank of its least bump."""
        from scipy.signal import find_peaks

        flanks, count = [], len(measures.BUMP_X)
        sides = zip(np.split(_curvatures(profiles)[0], 2), np.split(self._own.curvatures[0], 2), strict=True)
        for side, (bend, own) in enumerate(sides):
            peaks, found = find_peaks(bend, prominence=_NEAR_BUMP)
            if len(peaks) > measures.bumps(own):
                least = found["prominences"].argmin()
                foot = max(found["left_bases"][least], found["right_bases"][least], key=bend.__getitem__)
                flanks.append((side * count + peaks[least], side * count + foot))
        return flanks

    def step(self, weights: Array, flanks: list[Flank]) -> Array | None:
        """The smoothest weights that meet the conditions, as linearized at these. None if there are none."""
        from scipy.optimize import minimize

        nudged = weights + _NUDGE * np.eye(len(weights) + 1)[:, 1:]
        profiles = Profiles.joined([self.profiles(row) for row in nudged])
        conditions = []
        for kind, rows in (("eq", self._misses(profiles)), ("ineq", self._margins(profiles, flanks))):
            slopes = (rows[1:] - rows[0]).T / _NUDGE
            at_zero = rows[0] - slopes @ weights
            conditions.append(
                {"type": kind, "fun": lambda w, a=slopes, b=at_zero: a @ w + b, "jac": lambda _, a=slopes: a}
            )
        differences = np.kron(np.eye(2), np.diff(np.eye(_WEIGHTS), axis=0))
        cost = differences.T @ differences + _SIZE_COST * np.eye(len(weights))
        found = minimize(
            lambda w: (w @ cost @ w / 2, cost @ w),
            weights,
            jac=True,
            method="SLSQP",
            constraints=conditions,
            tol=1e-10,
        )
        return found.x if found.success else None

    def _lines(self, profiles: Profiles) -> list[tuple[Array, float, float]]:
        """The thickness, and any mean line the right way up, each with its crest's place and height."""
        lines = profiles.depth, self._sign * profiles.mean_line
        return [(line, *crest) for line, crest in zip(lines, self._crests, strict=False)]

    def _misses(self, profiles: Profiles) -> Array:
        """(N, rows) values that must be zero, of one shape and then of shapes that are nearly the same."""
        from scipy.interpolate import CubicSpline

        rows = []
        for line, place, height in self._lines(profiles):
            curve = CubicSpline(STATIONS, line, axis=1)
            rows += [curve(place) - height, curve(place + _SLOPE_WIDTH) - curve(place - _SLOPE_WIDTH)]
        if self._radius:
            # The measured radius has corners. Its square root goes as the depth of the nose, which has none.
            depth, radius = measures.thickness_at(profiles, _NOSE), measures.leading_edge_radius(profiles)[0]
            rows.append(np.sqrt(radius) * depth / depth[0] - np.sqrt(self._radius))
        return np.transpose(rows)

    def _margins(self, profiles: Profiles, flanks: list[Flank]) -> Array:
        """(N, rows) values that must not be negative."""
        rows = [(profiles.depth - _LEAST_DEPTH * self._own.depth)[:, measures.BODY]]
        for line, place, height in self._lines(profiles):  # no other crest may be as high
            away = measures.BODY & (np.abs(STATIONS - place) > 3 * _SLOPE_WIDTH)
            rows.append(height * (1 - (STATIONS[away] - place) ** 2 / 2) - line[:, away])
        bend = _curvatures(profiles)
        rows += [_FLAT - bend[:, [peak]] + bend[:, [foot]] for peak, foot in flanks]
        return np.hstack(rows)


def _curvatures(profiles: Profiles) -> Array:
    """(N, 2 × `BUMP_X`): of the upper side, and then of the lower."""
    sides = profiles.upper_curvature, profiles.lower_curvature
    return np.hstack([measures.at_stations(side, measures.BUMP_X) for side in sides])
