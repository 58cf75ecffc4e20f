"""The shape near one design, as a linear function of its control points' heights, and its limits on that."""

from collections.abc import Iterator

import numpy as np

from airfoil_opt.case.defaults import REVERSALS
from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS, Profiles, peak
from airfoil_opt.methods.hybrid.constraints import Label, Margins, label_of
from airfoil_opt.problem.limits import Limit
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.shape_limits import REVERSALS_KEY

_NUDGE = 0.004  # of a variable
_CRESTS = slice(16, 84, 3)  # stations that may hold the greatest thickness or camber
_LESSER_CREST = 0.9
_SOUND = slice(3, -1, 6)
_LEAST_DEPTH = 0.005 * np.sqrt(STATIONS) * (1 - STATIONS)  # keeps the sides apart whatever limits are lifted
_SLOPE_WIDTH = 0.015  # chords on each side, over which the slope of the thickness is taken
_FRONT = 4  # stations on each side that lie on the leading edge's circle
# Stations at which the sign of the curvature is held. In the middle it is smooth, so every other will do.
_CURVED = np.flatnonzero(
    measures.BODY & ((np.abs(STATIONS - 0.55) > 0.3) | (np.arange(len(STATIONS)) % 2 == 0))
)
_WRONG_WAY = 0.6 * measures.CURVATURE_NOISE  # leaves room for the stations between, and the linear model
_CURVATURE_SCALE = 0.005  # brings a margin in curvature to about the size of one in thickness
_RAGGED = 0.03  # radians of turning the wrong way, under which a start's reversals are flaws of its file


class ShapeModel:
    """Its unknowns are the changes in the y variables from those of `variables`.

    With the x held, heights are linear in them, and curvature and angles nearly so. Reversals are limited by
    holding the places where they are now; without `hold_reversals`, the search is left to find those places.
    """

    def __init__(self, problem: Problem, variables: Array, hold_reversals: bool) -> None:
        self.profiles = Profiles.of(problem.airfoil(variables))  # exactly those of the file
        nudges = _NUDGE * np.eye(problem.size)[1 : problem.space.size : 2]
        nudged = problem.profiles(variables + np.r_[nudges, -nudges])
        self.heights, self.height_slopes = self.profiles.heights[0], _slopes(nudged.heights)
        self.curvature, self.curvature_slopes = self.profiles.curvatures[0], _slopes(nudged.curvatures)

        limits, self._reversals = problem.shape_limits, _reversals(problem)
        signs = [_signs(bend[0], self._reversals) for bend in _bends(self.profiles)] if hold_reversals else []
        self.signs = np.array(signs)
        here, beside = (list(self._linear(each, limits.limits)) for each in (self.profiles, nudged))
        self._values = np.concatenate([margins[0] for _, margins in here])
        self._slopes = _slopes(np.hstack([margins for _, margins in beside]))
        # A crest moves along the chord as the shape changes, so its place is found anew each time.
        self._crests = [
            (limit, _crest_sign(limit), _curve(limit, self.height_slopes.T))
            for limit in limits.limits
            if limit.quantity in ("thickness", "camber") and limit.bound
        ]
        self.labels = [label for label, _ in here] + [label_of(limit) for limit, _, _ in self._crests]

    def margins(self, change: Array) -> Margins:
        """Of every shape limit, after a (y variables,) change."""
        values, slopes = [self._values + self._slopes @ change], [self._slopes]
        heights = (self.heights + self.height_slopes @ change)[None]
        for limit, sign, curve_slopes in self._crests:
            place, height = peak(STATIONS, sign * _curve(limit, heights))
            values.append(limit.sign * (sign * height - limit.aim))
            slopes.append(limit.sign * measures.at_stations(curve_slopes, place).T)
        return Margins(np.concatenate(values), np.vstack(slopes))

    def _linear(self, profiles: Profiles, limits: list[Limit]) -> Iterator[tuple[Label, Array]]:
        """Each label with its (shapes, count) margins."""
        for limit in limits:
            figures = _figures(limit, profiles)
            if figures is not None:
                yield label_of(limit, figures.shape[1]), limit.scale * limit.sign * (figures - limit.aim)
        apart = (profiles.upper - profiles.lower - _LEAST_DEPTH)[:, _SOUND]
        yield Label("shape", "min", "sides that do not cross", apart.shape[1]), apart
        for bend, signs in zip(_bends(profiles), self.signs, strict=False):
            margins = _CURVATURE_SCALE * (signs * bend + _WRONG_WAY)[:, signs != 0]
            yield Label(REVERSALS_KEY, "max", f"reversals ≤ {self._reversals}", margins.shape[1]), margins


def _slopes(nudged: Array) -> Array:
    """From the rows of shapes nudged up and then down, (figures, variables) central differences."""
    up, down = np.split(nudged, 2)
    return (up - down).T / (2 * _NUDGE)


def _bends(profiles: Profiles) -> tuple[Array, Array]:
    return profiles.upper_curvature[:, _CURVED], profiles.lower_curvature[:, _CURVED]


def _curve(limit: Limit, heights: Array) -> Array:
    upper, lower = heights[:, : len(STATIONS)], heights[:, len(STATIONS) :]
    return upper - lower if limit.quantity == "thickness" else (upper + lower) / 2


def _crest_sign(limit: Limit) -> int:
    """Whether the limit is on the highest point of its curve, or on the lowest."""
    return -1 if limit.bound < 0 else 1


def _figures(limit: Limit, profiles: Profiles) -> Array | None:
    """(shapes, count) smooth figures, all of which are within the bound when the limit holds."""
    depth, is_min = profiles.upper - profiles.lower, limit.side == "min"
    match limit.quantity:
        case "thickness" | "camber" if limit.sign * limit.bound <= 0:
            return _curve(limit, profiles.heights)[:, _CRESTS]
        case "thickness":
            return None  # a crest that must reach its bound has only the one constraint at its place
        case "camber":
            # The camber is that of the greater crest, so an S-shaped mean line's other stays under the bound.
            return _curve(limit, profiles.heights)[:, _CRESTS] + (1 + _LESSER_CREST) * limit.aim
        case "thickness_at":
            return measures.at_stations(depth, np.array([limit.x]))
        case "thickness_position":
            # It lies behind wherever the section still thickens: by the slope, over a curvature of about 1.
            places = np.clip(limit.aim + _SLOPE_WIDTH * np.array([-1, 1]), 0, 1)
            return limit.aim + np.diff(measures.at_stations(depth, places)) / (2 * _SLOPE_WIDTH)
        case "leading_edge_radius" if is_min and limit.aim > 0:
            front = np.c_[profiles.upper_curvature[:, :_FRONT], profiles.lower_curvature[:, 1:_FRONT]]
            radii = 1 / np.maximum(np.c_[front, profiles.leading_edge_curvature], 1)
            # It is the root of the radius that is linear in the heights.
            return 2 * np.sqrt(radii * limit.aim) - limit.aim
        case "trailing_edge_hook" if not is_min:
            turns = np.c_[measures.hook(profiles.upper), measures.hook(profiles.lower)]
            return np.c_[turns, -turns]
        case "trailing_edge_wedge" if is_min:
            return measures.wedges(depth)[:, ::2]
    return measures.shape_figures(profiles)[limit.quantity][:, None]


def _reversals(problem: Problem) -> int:
    """How many a side may have. A default loosened for a ragged start is no licence for real waves."""
    limits = problem.shape_limits
    if not limits.is_reversals_default or limits.reversals <= REVERSALS:
        return limits.reversals
    start = Profiles.of(problem.case.airfoil)
    bends = np.r_[start.upper_curvature, start.lower_curvature]
    counts = range(REVERSALS, limits.reversals)
    return next((n for n in counts if measures.waviness(bends, n, 0).max() < _RAGGED), limits.reversals)


def _signs(bend: Array, allowed: int) -> Array:
    """1 where a side is to stay convex and −1 where concave: the nearest pattern with `allowed` reversals.

    It is 0 on each side of a reversal, which leaves that free to move.
    """
    # cost[s, i]: of holding the sign s at every station before i. Behind the leading edge it is convex.
    wrong_way = np.maximum(np.outer([-1, 1], bend), 0)
    cost = np.c_[np.zeros(2), np.cumsum(wrong_way * np.gradient(STATIONS[_CURVED]), axis=1)]
    layers = [cost[0]]
    for count in range(1, min(allowed, len(bend)) + 1):
        own = cost[count % 2]
        layers.append(own + np.minimum.accumulate(layers[-1] - own))
    signs, end = np.ones(len(bend)), len(bend)
    for count in range(len(layers) - 1, 0, -1):
        before = (layers[count - 1] - cost[count % 2])[: end + 1]
        begin = end - int(before[::-1].argmin())
        signs[begin:end], end = (-1) ** count, begin
    turns = np.flatnonzero(np.diff(signs))
    signs[turns] = signs[turns + 1] = 0
    return signs
