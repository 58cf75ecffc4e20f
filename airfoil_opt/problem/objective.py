"""What a design is ranked by: the goals and weights of its points."""

import numpy as np

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.points import OperatingPoints
from xfoil_bridge.values import laminar_plate_drag

GUARD_WEIGHT = 0.1  # of a guard point's drag, against its design point's
_BETWEEN_WEIGHT = 0.5  # of the lifts between a range's points together, against that of each point
_FAILED_GUARD = 1.5  # times its design point's drag, for a guard that the solver failed on
_TYPICAL_DRAG = 0.01
# A start whose figure is near zero is measured against these, since any gain on it would look enormous.
_LEAST_REFERENCE = {"drag": 1e-4, "none": 1e-4, "lift_to_drag": 20.0, "sink": 10.0, "lift": 0.3}
_NUDGE = 1e-6


class Objective:
    """Lower is better. With drag as every goal it is the weighted mean Cd; else the start scores 1.

    The cost that a search minimizes also counts the drag between and beside the design points.
    """

    def __init__(self, points: OperatingPoints) -> None:
        self._points, design = points, points.design
        self.weights = np.array([point.weight for point in design]) / sum(point.weight for point in design)
        self._counted = np.flatnonzero(self.weights)
        self._goals = np.array([point.goal for point in design])
        self.goals = set(self._goals[self._counted].tolist())
        self.is_drag = self.goals == {"drag"}
        self._unit = 1.0 if self.is_drag else _TYPICAL_DRAG  # so that p weighs the same for every goal
        self._references = np.ones(len(design))
        self._least_references = np.array([_LEAST_REFERENCE[point.goal] for point in design])

        blend = points.kinship.copy()
        between = blend[len(design) : points.limited]
        between *= _BETWEEN_WEIGHT / max(between.sum(axis=0).max(), 1e-9)
        blend[points.limited :] *= GUARD_WEIGHT
        self._blend = blend / blend.sum(axis=0)  # (conditions, design points)

    @property
    def title(self) -> str:
        return "Objective" if not self.is_drag else "Cd" if len(self._counted) == 1 else "Mean Cd"

    @property
    def least_cost(self) -> float:
        """Below any cost: no section has less drag than a laminar flat plate."""
        if not self.is_drag:
            return 0.0
        return min(laminar_plate_drag(each.flow_at(0).reynolds) for each in self._points.conditions)

    def set_references(self, cl: Array, cd: Array) -> None:
        """Unlike goals are each measured against the start's figure, from these at the design points."""
        if not self.is_drag:
            self._references = self._figures(cl, cd)

    def value(self, coefficients: Coefficients) -> Array:
        """The (shapes,) objective as it is reported."""
        return self._weighed(self.terms(coefficients.cl, coefficients.cd))

    def cost(self, cl: Array, cd: Array) -> Array:
        """What the search minimizes, from (shapes, conditions) arrays, on the scale of a Cd."""
        count, limited = len(self.weights), self._points.limited
        guess = np.nan_to_num(cd[:, :count]) @ self._points.kinship.T
        guess[:, limited:] *= _FAILED_GUARD
        blended = np.where(np.isnan(cd), guess, cd) @ self._blend
        return self._unit * self._weighed(self.terms(cl, blended + 0 * cd[:, :count]))

    def cost_slopes(self, cl: Array, cd: Array) -> tuple[float, Array, Array]:
        """One shape's cost from (conditions,) arrays, and its derivatives by each Cl and each Cd."""
        count, blended = len(self.weights), cd @ self._blend
        nudges = _NUDGE * np.eye(3)[:, 1:, None]
        terms, by_lift, by_drag = self.terms(cl[:count] + nudges[:, 0], blended * (1 + nudges[:, 1]))
        weights = self._unit * self.weights
        by_cl = np.concatenate([weights * (by_lift - terms) / _NUDGE, np.zeros(len(cl) - count)])
        return float(weights @ terms), by_cl, self._blend @ (weights * (by_drag - terms) / (_NUDGE * blended))

    def terms(self, cl: Array, cd: Array) -> Array:
        """(shapes, design points): each point's part before it is weighed. Without a goal, it is the drag."""
        count = len(self.weights)
        figures = self._figures(cl[:, :count], cd[:, :count])
        # start/figure for a gain; a loss counts linearly, so that the figure may pass through zero.
        gain = (figures - self._references) / np.maximum(np.abs(self._references), self._least_references)
        raised = np.where(gain > 0, 1 / (1 + np.abs(gain)), 1 - gain)
        return np.where((self._goals == "drag") | (self._goals == "none"), figures / self._references, raised)

    def _weighed(self, terms: Array) -> Array:
        return terms[:, self._counted] @ self.weights[self._counted]

    def _figures(self, cl: Array, cd: Array) -> Array:
        goals = self._goals
        ratio = cl / cd * np.where(goals == "sink", np.sqrt(np.abs(cl)), 1)
        return np.where(goals == "lift", cl, np.where((goals == "drag") | (goals == "none"), cd, ratio))
