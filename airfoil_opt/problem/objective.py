"""What a design is ranked by: the goals and weights of its points."""

import numpy as np

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array, Mask
from airfoil_opt.problem.points import OperatingPoints
from airfoil_opt.quantities.goals import GOALS
from xfoil_bridge.values import laminar_plate_drag

GUARD_WEIGHT = 0.1  # of a guard point's drag, as a share of its design point's weight
_BETWEEN_WEIGHT = 0.5  # of all the lifts between a range's points, as a share of one point's weight
_FAILED_GUARD = 1.5  # a guard with no solution counts as this many times its design point's drag
_TYPICAL_DRAG = 0.01


class Objective:
    """The objective that is reported, and the cost that a search minimizes. For both, lower is better.

    If every goal is drag, the objective is the weighted mean Cd. Otherwise it is scaled so that the start
    scores 1. The cost also counts the drag between the design points and at the guard points.
    """

    def __init__(self, points: OperatingPoints) -> None:
        self._points, design = points, points.design
        self.weights = np.array([point.weight for point in design]) / sum(point.weight for point in design)
        self._counted = np.flatnonzero(self.weights)
        self.goals = {design[index].goal for index in self._counted}
        self.is_drag = self.goals == {GOALS["drag"]}
        self._cost_scale = 1.0 if self.is_drag else _TYPICAL_DRAG  # so that the penalty p suits every goal
        self._members = {goal: [n for n, p in enumerate(design) if p.goal is goal] for goal in GOALS.values()}
        self._signs = np.array([point.sign for point in design])
        self._is_raised = np.array([point.goal.is_raised for point in design])
        self._references = np.ones(len(design))
        self._least_references = np.array([point.goal.least_reference for point in design])

        blend, between = points.shares.copy(), points.indices("between")
        blend[between] *= _BETWEEN_WEIGHT / max(blend[between].sum(axis=0).max(), 1e-9)
        blend[points.indices("peak", "kept")] = 0
        blend[points.limited :] *= GUARD_WEIGHT
        self._blend = blend / blend.sum(axis=0)  # (conditions, design points)

    @property
    def title(self) -> str:
        if not self.is_drag:
            return "Objective"
        return "Cd" if len(self._counted) == 1 else "Mean Cd"

    @property
    def least_cost(self) -> float:
        """A bound below any cost: no section has less drag than a laminar flat plate."""
        if not self.is_drag:
            return 0.0
        return min(laminar_plate_drag(condition.flow_at(0).reynolds) for condition in self._points.conditions)

    def set_references(self, start: Coefficients) -> None:
        """Store the start's value of each goal. Unless every goal is drag, a design is scaled by these."""
        if not self.is_drag:
            self._references = self._goal_values(start.cl, start.cd)[0]

    def value(self, coefficients: Coefficients, among: Mask | None = None) -> Array:
        """The (shapes,) objective as it is reported. A mask `among` limits it to some design points."""
        counted = self._counted if among is None else self._counted[among[self._counted]]
        weights = self.weights[counted]
        return self.terms(coefficients.cl, coefficients.cd)[:, counted] @ weights / weights.sum()

    def cost(self, cl: Array, cd: Array) -> Array:
        """What a search minimizes, on the scale of a Cd: (shapes,) from (shapes, conditions) arrays."""
        count, is_failed = len(self.weights), np.isnan(cd)
        if is_failed.any():
            guess = np.nan_to_num(cd[:, :count]) @ self._points.shares.T
            guess[:, self._points.limited :] *= _FAILED_GUARD
            cd = np.where(is_failed, guess, cd)
        blended = np.where(is_failed[:, :count], np.nan, cd @ self._blend)
        return self._cost_scale * self.terms(cl, blended)[:, self._counted] @ self.weights[self._counted]

    def terms(self, cl: Array, cd: Array) -> Array:
        """Each point's unweighted term, as (shapes, design points). A point with no goal gives its drag."""
        values = self._goal_values(cl, cd)
        if not self._is_raised.any():
            return values / self._references
        # A gain counts as start/value. A loss counts linearly, so that the value may pass through zero.
        gain = (values - self._references) / np.maximum(np.abs(self._references), self._least_references)
        raised = np.where(gain > 0, 1 / (1 + np.abs(gain)), 1 - gain)
        return np.where(self._is_raised, raised, values / self._references)

    def _goal_values(self, cl: Array, cd: Array) -> Array:
        values = np.empty((len(cl), len(self.weights)))
        for goal, members in self._members.items():
            if members:
                values[:, members] = goal.value(self._signs[members] * cl[:, members], cd[:, members])
        return values
