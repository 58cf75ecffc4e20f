"""Where a design is solved: the case's points, ranges expanded, and the lifts between and beside them."""

import dataclasses
import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from airfoil_opt.aero.solver import Condition, Stall
from airfoil_opt.case.defaults import flow_of
from airfoil_opt.case.schema import Point, Settings
from airfoil_opt.case.values import STALL, Goal
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.flap import Flap
from xfoil_bridge import Alpha, Flow, Lift
from xfoil_bridge.values import LIFT_PER_DEGREE

WIDEST_GAP = (
    0.045  # in Cl between the lifts at which a range is checked: less than a bump in the drag is wide
)


@dataclass(frozen=True)
class DesignPoint:
    """One point of the case, or of one of its ranges."""

    source: int  # index of the case's point
    condition: Condition
    goal: Goal
    weight: float  # a range's points share its weight


class OperatingPoints:
    """`conditions` lists the design points, then the lifts between those of a range, then the guard points.

    Limits hold at the first two kinds, which are the `limited` conditions. Guard points lie `lift_margin`
    outside the range of lift in each flow, and keep the search off the edge of the drag bucket.
    `kinship` is (conditions, design points): the shares in which each stands for the design points.
    """

    def __init__(self, settings: Settings) -> None:
        self.design = [
            DesignPoint(source, _condition(point, target, settings), point.goal, point.share / len(targets))
            for source, point in enumerate(settings.points)
            for targets in [_targets(point)]
            for target in targets
        ]
        self.conditions = [point.condition for point in self.design]
        self._kin = list(np.eye(len(self.design)))
        self._add_lifts_between()
        self.limited = len(self.conditions)
        self._add_guards(settings.optimizer.lift_margin or 0)
        self.kinship = np.array(self._kin)
        self.sources = [self.design[nearest].source for nearest in self.kinship.argmax(axis=1)]

        has_range = settings.flap is not None and settings.flap.min < settings.flap.max
        # The design points whose flap the search chooses.
        self.free_flaps = [
            index
            for index, p in enumerate(self.design)
            if has_range and settings.points[p.source].flap is None
        ]
        self._set_flaps = np.array([p.condition.flap.angle if p.condition.flap else 0.0 for p in self.design])

    def flap_angles(self, free: Array) -> Array:
        """(..., conditions) degrees, from the (..., free flaps) that are chosen."""
        angles = np.broadcast_to(self._set_flaps, (*free.shape[:-1], len(self.design))).copy()
        angles[..., self.free_flaps] = free
        return angles @ self.kinship.T

    def flapped(self, free: Array) -> list[Condition]:
        """The conditions with these (free flaps,) angles, rounded as they are reported."""
        return [
            dataclasses.replace(each, flap=Flap(each.flap.hinge, round(angle, 2) + 0.0))
            if each.flap
            else each
            for each, angle in zip(self.conditions, self.flap_angles(free).tolist(), strict=True)
        ]

    def place(self, index: int) -> str:
        """How messages name a limited condition."""
        if index < len(self.design):
            return f"point {index + 1}"
        return f"Cl {self.conditions[index].target.value:.3f}, between points"

    def _add_lifts_between(self) -> None:
        for index, (low, high) in enumerate(pairwise(self.design)):
            if low.source != high.source:
                continue
            first, width = (
                low.condition.target.value,
                high.condition.target.value - low.condition.target.value,
            )
            for share in np.linspace(0, 1, math.ceil(width / WIDEST_GAP - 1e-6) + 1)[1:-1].tolist():
                lift = Lift(round(first + share * width, 6) + 0.0)
                self.conditions.append(dataclasses.replace(low.condition, target=lift))
                self._kin.append((1 - share) * self._kin[index] + share * self._kin[index + 1])

    def _add_guards(self, margin: float) -> None:
        groups = defaultdict(list)
        for index, point in enumerate(self.design):
            if margin and point.weight and point.goal != "lift":
                each = point.condition
                groups[each.flow, each.follows_lift, type(each.target)].append(index)
        for members in groups.values():
            members.sort(key=lambda index: self.conditions[index].target.value)
            for parent, side in ((members[0], -1), (members[-1], 1)):
                each = self.conditions[parent]
                beside = each.target.offset(side * margin / LIFT_PER_DEGREE)
                if isinstance(each.target, Lift):
                    self.conditions.append(Condition(each.flow_at(each.target.value), beside, flap=each.flap))
                else:
                    self.conditions.append(dataclasses.replace(each, target=beside))
                self._kin.append(self._kin[parent])


def _targets(point: Point) -> list[Alpha | Lift]:
    if point.cl == STALL:
        return [Stall()]
    return [Alpha(point.alpha)] if point.alpha is not None else [Lift(cl) for cl in point.lifts]


def _condition(point: Point, target: Alpha | Lift, settings: Settings) -> Condition:
    keys = flow_of(point, settings.flow).model_dump()
    trips = keys["transition"]
    reynolds = keys["reynolds"] or keys["reynolds_sqrt_cl"]
    flow = Flow(reynolds, keys["mach"], keys["n_crit"], trips["upper"], trips["lower"])
    flap = None
    if travel := settings.flap:
        neutral = min(max(0.0, travel.min), travel.max)
        flap = Flap(travel.hinge, neutral if point.flap is None else point.flap)
    return Condition(flow, target, follows_lift=keys["reynolds"] is None, flap=flap)
