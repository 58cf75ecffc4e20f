"""A design's figure of merit, and which cases it can be compared across.

A run's objective may be a ratio to that run's own start, so it cannot rank runs. The merit is absolute.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from airfoil_opt.case.defaults import flow_of
from airfoil_opt.case.schema import FlowKeys, Settings

_TITLES = {"drag": "Cd", "lift_to_drag": "L/D", "sink": "Cl^1.5/Cd", "lift": "Cl"}
_MIXED = "Combined merit"


@dataclass(frozen=True)
class Merit:
    """The weighted mean of the figure that the points seek.

    Of unlike goals it is the weighted geometric mean, with 1/Cd for drag, so that 1 % is worth the same
    in each.
    """

    title: str
    value: float | None  # None if a point with a goal has no solution

    @property
    def is_drag(self) -> bool:
        return self.title.removeprefix("Mean ") == _TITLES["drag"]

    @property
    def cost(self) -> float:
        """The value, signed so that lower is better."""
        return math.inf if self.value is None else self.value if self.is_drag else -self.value

    @property
    def spec(self) -> str:
        """The format that shows it to a useful precision."""
        return ".5f" if self.is_drag else ".4f" if abs(self.value or 0) < 10 else ".2f"

    def shortfall(self, other: "Merit") -> float:
        """The share of `other` by which this is worse; negative if it is better."""
        return (self.cost - other.cost) / (abs(other.cost) or 1)


def merit_of(points: Sequence[dict[str, Any]]) -> Merit:
    """From the points of one side of a result.json."""
    terms = [(p["goal"], p["weight"], _figure(p["goal"], p["cl"], p["cd"])) for p in points if p["weight"]]
    goals, total = {goal for goal, _, _ in terms}, sum(weight for _, weight, _ in terms)
    if len(goals) == 1:
        mean = sum(weight * figure for _, weight, figure in terms) / total
        return Merit("Mean " * (len(terms) > 1) + _TITLES[goals.pop()], None if math.isnan(mean) else mean)
    if not all(figure > 0 for _, _, figure in terms):
        return Merit(_MIXED, None)
    powers = (figure ** (weight / total * (-1 if goal == "drag" else 1)) for goal, weight, figure in terms)
    return Merit(_MIXED, math.prod(powers))


def duty_of(settings: Settings) -> str:
    """Equal for cases whose merits compare: the same flows, lifts or angles, goals and shares of weight.

    The start, the limits, the flap and the search are means to that end, and may differ.
    """
    total, means = sum(point.share for point in settings.points), {"limits", "weight", "flap"}
    points = [
        [
            flow_of(point, settings.flow).model_dump(mode="json"),
            point.model_dump(mode="json", exclude=means | set(FlowKeys.model_fields)),
            round(point.share / total, 9),
        ]
        for point in settings.points
        if point.share
    ]
    return "".join(sorted(map(json.dumps, points)))


def _figure(goal: str, cl: float | None, cd: float | None) -> float:
    if cl is None or cd is None:
        return math.nan
    return {"drag": cd, "lift": cl, "lift_to_drag": cl / cd, "sink": cl * math.sqrt(abs(cl)) / cd}[goal]
