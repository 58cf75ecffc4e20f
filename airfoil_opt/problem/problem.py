"""A case made ready for a search: variables in, scores out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.fixed_lift import AngleGuide
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.case.case import Case
from airfoil_opt.case.defaults import clipped
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.fitting import fit_error, fit_space, reshaped
from airfoil_opt.geometry.measures import measure
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.limits import PointLimits, ShapeLimits
from airfoil_opt.problem.objective import Objective
from xfoil_bridge import Lift

_DISTRUST = 1.0  # share by which the cost rises for each unit of confidence that is lacking
_MISFIT_COST = 18.0  # and for each chord of shape that NeuralFoil cannot see, such as a hook at the tail
_SLIGHT_MISFIT = 3e-4  # rounds the corner of that cost, along which a search would crawl
_MISSED_LIFT_SCALE = 0.05


@dataclass(frozen=True, eq=False)
class Scores:
    """One value a shape. A shape that a solver failed on has an infinite cost."""

    objective: Array  # as reported
    cost: Array  # as searched: with the guard points and the distrust of NeuralFoil
    violation: Array  # ΣPi
    uncertainty: Array  # the share by which distrust raised the cost

    def total(self, penalty: float) -> Array:
        """F = Cd + p·ΣPi."""
        return self.cost + penalty * self.violation


class Problem:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.penalty = case.settings.constraints.penalty
        self.objective = Objective(case.settings)
        self.shape_limits = ShapeLimits(case.settings)
        self.point_limits = PointLimits(case.settings)
        shape, self._outline = case.settings.shape, _outline(case)
        assert shape.control_points is not None
        self.space = fit_space(self._outline, shape.control_points, shape.symmetric)
        self.predictions = 0  # shapes given to NeuralFoil
        self._wanted_lift = np.array(
            [
                each.target.value if isinstance(each.target, Lift) else np.nan
                for each in self.objective.conditions
            ]
        )

    @cached_property
    def fit_error(self) -> float:
        return fit_error(Airfoil("", self._outline), self.airfoil(np.zeros(self.space.size)))

    def airfoil(self, variables: Array) -> Airfoil:
        return self.space.airfoil(variables, f"{self.case.name} (optimized)")

    def predict(
        self, profiles: Profiles, guide: AngleGuide | None = None, model: str = neural.MODEL
    ) -> neural.Prediction:
        self.predictions += len(profiles)
        return neural.predict(
            profiles, self.objective.conditions, self.point_limits.need_pressure, guide, model
        )

    def score(self, coefficients: Coefficients, shape_violation: Array, clearances: float = 1) -> Scores:
        """From figures at all of the objective's conditions, and the shapes' own ΣPi."""
        points = len(self.objective.points)
        lacking = np.maximum(neural.TRUSTED - coefficients.confidence[:, :points], 0).mean(axis=1)
        uncertainty = _DISTRUST * lacking + _MISFIT_COST * (
            np.hypot(coefficients.misfit[:, 0], _SLIGHT_MISFIT) - _SLIGHT_MISFIT
        )
        cost = self.objective.cost(coefficients.cl, coefficients.cd) * (1 + uncertainty)
        missed_lift = np.fmax(np.abs(coefficients.cl - self._wanted_lift) - neural.LIFT_TOLERANCE / 2, 0)[
            :, :points
        ]
        violation = (
            shape_violation
            + self.point_limits.violation(coefficients, clearances)
            + _MISSED_LIFT_SCALE * missed_lift.sum(axis=1)
        )
        failed = np.isnan(cost + violation)
        cost, violation = np.where(failed, np.inf, cost), np.where(failed, np.inf, violation)
        return Scores(self.objective.value(coefficients), cost, violation, uncertainty)


def _outline(case: Case) -> Array:
    """What the spline is fitted to: the start, scaled to meet the limits on thickness, area and camber."""
    shape, limits = case.settings.shape, case.settings.constraints
    assert shape.trailing_edge_gap is not None
    start = measure(case.airfoil)
    thickness = clipped(start.thickness * clipped(start.area, limits.area) / start.area, limits.thickness)
    camber = 0.0 if shape.symmetric else clipped(start.camber, limits.camber)
    return reshaped(case.airfoil, thickness, camber, shape.trailing_edge_gap)
