"""What a design is judged by: its points, their goals and weights, and the margin in lift."""

from collections import defaultdict

import numpy as np

from airfoil_opt.aero.solver import Coefficients, Condition
from airfoil_opt.case.defaults import flow_of
from airfoil_opt.case.schema import Goal, Point, Settings
from airfoil_opt.geometry.airfoil import Array
from xfoil_bridge import Alpha, Flow, Lift
from xfoil_bridge.values import LIFT_PER_DEGREE, laminar_plate_drag

GUARD_WEIGHT = 0.1  # of a guard point's drag, against its design point's
_FAILED_GUARD = 1.5  # times its design point's drag, for a guard that the solver failed on
_TYPICAL_DRAG = 0.01
_LEAST_REFERENCE = {"drag": 1e-4, "lift_to_drag": 20.0, "sink": 10.0, "lift": 0.3}


class Objective:
    """Lower is better. With drag as every goal it is the weighted mean Cd; else the start scores 1.

    `conditions` lists the case's points and then the guard points, which lie `lift_margin` outside the
    range of lift in each flow. Their drag counts in the search alone, to keep it off the bucket's edge.
    """

    def __init__(self, settings: Settings) -> None:
        points = settings.points
        self.points = [_condition(point, settings) for point in points]
        self._goals: dict[int, Goal] = {i: point.goal for i, point in enumerate(points) if point.share}
        self.weights = np.array([point.share for point in points]) / sum(point.share for point in points)
        self.is_drag = set(self._goals.values()) == {"drag"}
        self.unit = 1.0 if self.is_drag else _TYPICAL_DRAG  # so that p weighs the same for every goal
        self.references = np.ones(len(points))

        guards = self._guards(settings.optimizer.lift_margin or 0)
        self.conditions = self.points + [guard for _, guard in guards]
        self._parents = [*range(len(points)), *(parent for parent, _ in guards)]
        blend = np.eye(len(self.conditions), len(points))
        for row, (parent, _) in enumerate(guards, start=len(points)):
            blend[row, parent] = GUARD_WEIGHT
        self._blend = blend / blend.sum(axis=0)

    @property
    def title(self) -> str:
        return "Objective" if not self.is_drag else "Cd" if len(self._goals) == 1 else "Mean Cd"

    @property
    def least_cost(self) -> float:
        """Below any cost: no section has less drag than a laminar flat plate."""
        if not self.is_drag:
            return 0.0
        return min(laminar_plate_drag(each.flow_at(0).reynolds) for each in self.conditions)

    def set_references(self, cl: Array, cd: Array) -> None:
        """Unlike goals are each measured against the start's figure at that point."""
        for index, goal in self._goals.items():
            self.references[index] = _figure(goal, cl[index], cd[index])

    def value(self, coefficients: Coefficients) -> Array:
        return self._weighed(coefficients.cl, coefficients.cd)

    def cost(self, cl: Array, cd: Array) -> Array:
        """What the search minimizes, from (shapes, conditions) arrays, on the scale of a Cd."""
        cd = np.where(np.isnan(cd), _FAILED_GUARD * cd[:, self._parents], cd)
        return self.unit * self._weighed(cl, cd @ self._blend)

    def _weighed(self, cl: Array, cd: Array) -> Array:
        total = np.zeros(len(cd))
        for index, goal in self._goals.items():
            term, reference = _figure(goal, cl[:, index], cd[:, index]), self.references[index]
            if goal != "drag":
                # start/figure for a gain; a loss counts linearly, so that the figure may pass through zero.
                gain = (term - reference) / max(abs(reference), _LEAST_REFERENCE[goal])
                term = np.where(gain > 0, 1 / (1 + np.abs(gain)), 1 - gain)
            elif not self.is_drag:
                term = term / reference
            total += self.weights[index] * term
        return total

    def _guards(self, margin: float) -> list[tuple[int, Condition]]:
        groups = defaultdict(list)
        for index, goal in self._goals.items():
            point = self.points[index]
            if margin and goal != "lift":
                groups[point.flow, point.follows_lift, type(point.target)].append(index)
        guards = []
        for (flow, follows_lift, _), members in groups.items():
            members.sort(key=lambda index: self.points[index].target.value)
            for parent, side in ((members[0], -1), (members[-1], 1)):
                target = self.points[parent].target
                beside = target.offset(side * margin / LIFT_PER_DEGREE)
                if isinstance(target, Lift):
                    guards.append((parent, Condition(self.points[parent].flow_at(target.value), beside)))
                else:
                    guards.append((parent, Condition(flow, beside, follows_lift)))
        return guards


def _figure(goal: Goal, cl: Array, cd: Array) -> Array:
    if goal == "drag":
        return cd
    return cl if goal == "lift" else cl / cd if goal == "lift_to_drag" else cl * np.sqrt(np.abs(cl)) / cd


def _condition(point: Point, settings: Settings) -> Condition:
    keys = flow_of(point, settings.flow).model_dump()
    trips = keys["transition"]
    reynolds = keys["reynolds"] or keys["reynolds_sqrt_cl"]
    flow = Flow(reynolds, keys["mach"], keys["n_crit"], trips["upper"], trips["lower"])
    target = Alpha(point.alpha or 0.0) if point.cl is None else Lift(point.cl)
    return Condition(flow, target, follows_lift=keys["reynolds"] is None)
