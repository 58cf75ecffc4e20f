"""A design's figure of merit, and which cases it can be compared across.

A run's objective may be a ratio to that run's own start, so it cannot rank runs. The merit is absolute.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.polars import NO_LIFT
from airfoil_opt.case.case import Case
from airfoil_opt.case.defaults import flow_of
from airfoil_opt.case.orientation import expected_lifts, is_upside_down
from airfoil_opt.case.schema import FlowKeys
from airfoil_opt.problem.result import PointResult
from airfoil_opt.quantities.goals import GOALS, Goal
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.quantity import defined

_MIXED = "Combined merit"


@dataclass(frozen=True)
class Merit:
    """The weighted mean of the figure that the points seek. At negative lift it is the mirror image's.

    Of unlike goals it is the weighted geometric mean, with 1/Cd for drag, so that 1 % is worth the same
    in each.
    """

    title: str
    value: float | None  # None if a point with a goal has no solution
    is_raised: bool = True  # whether more is better

    @property
    def cost(self) -> float:
        """The value, signed so that lower is better."""
        if self.value is None:
            return math.inf
        return -self.value if self.is_raised else self.value

    @property
    def spec(self) -> str:
        """The format that shows it to a useful precision."""
        if not self.is_raised:
            return POINT_QUANTITIES["cd"].format
        return ".4f" if abs(self.value or 0) < 10 else ".2f"

    def shortfall(self, other: "Merit") -> float:
        """The share of `other` by which this is worse; negative if it is better."""
        return (self.cost - other.cost) / (abs(other.cost) or 1)


def lift_signs(case: Case) -> list[int]:
    """For each point of a case, the side of zero lift on which its goal is sought: 1 or −1."""
    at_zero = -1 if is_upside_down(case) else 1
    return [int(np.sign(lift)) if abs(lift) > NO_LIFT else at_zero for lift in expected_lifts(case)]


def merit_of(points: Sequence[PointResult], signs: Sequence[int]) -> Merit:
    """From one airfoil's design points, and the `lift_signs` of its case."""
    points = [point for point in points if point.weight]
    goals = [defined(GOALS, point.goal) for point in points]
    sides = [_side(point, signs) for point in points]
    figures = np.array([_figure(*terms) for terms in zip(goals, points, sides, strict=True)])
    weights = np.array([point.weight for point in points])
    if len(set(goals)) > 1:
        if not (figures > 0).all():
            return Merit(_MIXED, None)
        powers = [1 if goal.is_raised else -1 for goal in goals]
        return Merit(_MIXED, float(np.exp(np.average(powers * np.log(figures), weights=weights))))
    goal, mean = goals[0], float(np.average(figures, weights=weights))
    title = f"|{goal.title}|" if goal.is_raised and -1 in sides else goal.title
    return Merit(
        f"Mean {title}" if len(points) > 1 else title, None if math.isnan(mean) else mean, goal.is_raised
    )


def group_key(case: Case, signs: Sequence[int]) -> str:
    """Equal for cases whose merits compare: the same flows, lifts or angles, goals and shares of weight.

    The starts, limits, flaps, names and searches may differ. `signs` are the case's `lift_signs`.
    """
    settings = case.settings
    total = sum(point.share for point in settings.points)
    ignored = {"limits", "weight", "flap", "name", *FlowKeys.model_fields}
    points = [
        [
            flow_of(point, settings.flow).model_dump(mode="json"),
            point.model_dump(mode="json", exclude=ignored),
            round(point.share / total, 9),
            sign if GOALS[point.goal].is_raised else 0,
        ]
        for point, sign in zip(settings.points, signs, strict=True)
        if point.share
    ]
    return "".join(sorted(map(json.dumps, points)))


def _side(point: PointResult, signs: Sequence[int]) -> int:
    """A range may have lifts of both signs, so a fixed lift tells its own."""
    if point.kind == "cl" and point.cl and abs(point.cl) > NO_LIFT:
        return int(np.sign(point.cl))
    return signs[point.source]


def _figure(goal: Goal, point: PointResult, side: int) -> float:
    if point.cl is None or point.cd is None:
        return math.nan
    return float(goal.value(np.array(side * point.cl), np.array(point.cd)))
