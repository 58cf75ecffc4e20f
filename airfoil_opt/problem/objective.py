"""What a design is ranked by: the goals and weights of its points."""

import numpy as np

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array, Mask
from airfoil_opt.problem.points import OperatingPoints
from airfoil_opt.quantities.goals import GOALS
from xfoil_bridge.values import laminar_plate_drag

GUARD_WEIGHT = 0.1  # of a guard point's drag, against its design point's
_BETWEEN_WEIGHT = 0.5  # of the lifts between a range's points together, against that of each point
_FAILED_GUARD = 1.5  # times its design point's drag, for a guard that the solver failed on
_TYPICAL_DRAG = 0.01


class Objective:
    """Lower is better. With drag as every goal it is the weighted mean Cd; otherwise the start scores 1.

    The cost that a search minimizes also counts the drag between and beside the design points.
    """

    def __init__(self, points: OperatingPoints) -> None:
        self._points, design = points, points.design
        self.weights = np.array([point.weight for point in design]) / sum(point.weight for point in design)
        self._counted = np.flatnonzero(self.weights)
        self.goals = {design[index].goal for index in self._counted}
        self.is_drag = self.goals == {GOALS["drag"]}
        self._unit = 1.0 if self.is_drag else _TYPICAL_DRAG  # so that p weighs the same for every goal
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
        return min(laminar_plate_drag(each.flow_at(0).reynolds) for each in self._points.conditions)

    def set_references(self, start: Coefficients) -> None:
        """Take the start's figures, which unlike goals are each measured against."""
        if not self.is_drag:
            self._references = self._figures(start.cl, start.cd)[0]

    def value(self, coefficients: Coefficients, among: Mask | None = None) -> Array:
        """The (shapes,) objective as it is reported; or that of only some design points, if `among` says so."""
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
        return self._unit * self.terms(cl, blended)[:, self._counted] @ self.weights[self._counted]

    def terms(self, cl: Array, cd: Array) -> Array:
        """(shapes, design points): each point's part before it is weighted. Without a goal, it is the drag."""
        figures = self._figures(cl, cd)
        if not self._is_raised.any():
            return figures / self._references
        # A gain counts as start/figure. A loss counts linearly, so that the figure may pass through zero.
        gain = (figures - self._references) / np.maximum(np.abs(self._references), self._least_references)
        raised = np.where(gain > 0, 1 / (1 + np.abs(gain)), 1 - gain)
        return np.where(self._is_raised, raised, figures / self._references)

    def _figures(self, cl: Array, cd: Array) -> Array:
        figures = np.empty((len(cl), len(self.weights)))
        for goal, members in self._members.items():
            if members:
                figures[:, members] = goal.value(self._signs[members] * cl[:, members], cd[:, members])
        return figures
