"""The shape near one design, as a linear function of its control points' heights, and its limits on that."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS, Profiles
from airfoil_opt.methods.hybrid.constraints import Block
from airfoil_opt.problem.limits import Limit
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.shape_limits import REVERSALS_KEY
from airfoil_opt.quantities.shape import DEFAULT_REVERSALS, ShapeQuantity

_NUDGE = 0.004  # of a variable, for central differences
_SOUND = slice(3, -1, 6)  # stations at which the sides are held apart
_LEAST_DEPTH = 0.005 * np.sqrt(STATIONS) * (1 - STATIONS)  # whatever limits the case lifts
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
        self.heights, self.height_jacobian = self.profiles.heights[0], _central_differences(nudged.heights)
        self.curvature = self.profiles.curvatures[0]
        self.curvature_jacobian = _central_differences(nudged.curvatures)

        limits, self._reversals = problem.shape_limits.continuous, _reversals(problem)
        self._signs = (
            [_signs(bend[0], self._reversals) for bend in _bends(self.profiles)] if hold_reversals else []
        )
        linear = [limit for limit in limits if limit.quantity.is_linear]
        here, beside = (list(self._linear(shape, linear)) for shape in (self.profiles, nudged))
        self._values = np.concatenate([margins[0] for _, margins in here])
        self._margin_jacobian = _central_differences(np.hstack([margins for _, margins in beside]))
        self._nonlinear = [limit for limit in limits if not limit.quantity.is_linear]
        self.blocks = [block for block, _ in here]
        self.blocks += [Block.of(limit, _margins(limit, self.profiles).shape[1]) for limit in self._nonlinear]

    def profiles_at(self, changes: Array) -> Profiles:
        """The shapes after (N, y variables) changes. Only their heights are valid."""
        upper, lower = np.hsplit(self.heights + changes @ self.height_jacobian.T, 2)
        return dataclasses.replace(self.profiles, upper=upper, lower=lower)

    def margins(self, changes: Array) -> Array:
        """(N, constraints) scaled margins in the order of `blocks`, after (N, y variables) changes."""
        profiles = self.profiles_at(changes)
        nonlinear = (_margins(limit, profiles) for limit in self._nonlinear)
        return np.hstack([self._values + changes @ self._margin_jacobian.T, *nonlinear])

    def _linear(
        self, profiles: Profiles, limits: list[Limit[ShapeQuantity]]
    ) -> Iterator[tuple[Block, Array]]:
        """Each block with its (shapes, constraints) margins."""
        for limit in limits:
            margins = _margins(limit, profiles)
            yield Block.of(limit, margins.shape[1]), margins
        apart = (profiles.depth - _LEAST_DEPTH)[:, _SOUND]
        yield Block("shape", "min", "sides that do not cross", apart.shape[1]), apart
        for bend, signs in zip(_bends(profiles), self._signs, strict=False):
            margins = _CURVATURE_SCALE * (signs * bend + _WRONG_WAY)[:, signs != 0]
            yield Block(REVERSALS_KEY, "max", f"reversals ≤ {self._reversals}", margins.shape[1]), margins


def _margins(limit: Limit[ShapeQuantity], profiles: Profiles) -> Array:
    return limit.quantity.scale * limit.quantity.margins(profiles, limit.side, limit.aim)


def _central_differences(nudged: Array) -> Array:
    """From the rows of shapes nudged up and then down, (values, variables) central differences."""
    up, down = np.split(nudged, 2)
    return (up - down).T / (2 * _NUDGE)


def _bends(profiles: Profiles) -> tuple[Array, Array]:
    return profiles.upper_curvature[:, _CURVED], profiles.lower_curvature[:, _CURVED]


def _reversals(problem: Problem) -> int:
    """How many a side may have. Where that follows the start, the ripples of a ragged file do not count."""
    limits, start = problem.shape_limits, problem.case.start
    if not limits.reversals_follow_start or limits.reversals != start.measures.reversals:
        return limits.reversals
    bends = np.r_[start.profiles.upper_curvature, start.profiles.lower_curvature]
    counts = range(DEFAULT_REVERSALS, limits.reversals)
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
