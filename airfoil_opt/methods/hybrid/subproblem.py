"""One solve of SQP: the best design near a given one, by corrected NeuralFoil and within every limit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.neuralfoil.network import CL, CONFIDENCE, LOG_CD
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS
from airfoil_opt.methods.hybrid.constraints import Label
from airfoil_opt.methods.hybrid.correction import Correction
from airfoil_opt.methods.hybrid.fairness import Fairness
from airfoil_opt.methods.hybrid.flow_limits import FlowLimits
from airfoil_opt.methods.hybrid.flow_model import FlowModel
from airfoil_opt.methods.hybrid.shape_model import ShapeModel
from airfoil_opt.problem.problem import MISSED_LIFT_SCALE, Problem
from airfoil_opt.search.sqp import Elasticity, sqp

# The cost is a logarithm, so that a price or a multiplier is a share of the objective.
PRICE = 200.0  # of a missed limit, for each unit of Pi: ten times what a limit that binds is usually worth
_SHAPE_PRICE = 5 * PRICE  # where limits conflict, a shape that can be built comes first
_ROW_SCALE = 10.0  # brings margins to about the size of the cost, which SLSQP's one tolerance needs

_CONFIDENT = 2.2  # the logit of NeuralFoil's confidence, 0.9, below which a prediction costs more
_DISTRUST = 0.01  # for the square of what it lacks

# The cost's usual curvature, which scales the unknowns so that SLSQP's first steps are about right.
_WEIGHT_CURVATURE = 1.0  # in each of NeuralFoil's weights
_SLOPE_CURVATURE = 50.0  # in the RMS slope of a side, which the pressure follows
_FLAP_UNIT, _ANGLE_UNIT = 1.0, 10.0  # variables and degrees at which it is 1 or less
_MOST_TURN = 8.0  # degrees in one solve


@dataclass(frozen=True, eq=False)
class Optimum:
    """Where one solve ended."""

    variables: Array
    merit: float  # the log of the cost, with the price of what is missed
    gain: float  # in merit, on the design that it began at
    saving: float  # the same in the log of the plain cost, with no prices or distrust
    step: float  # the greatest change of a y variable
    history: list[tuple[float, float]]  # the objective and ΣPi after each iteration
    labels: list[Label]
    multipliers: Array  # (labels,) the share of the cost that a unit of Pi more margin would save
    margins: Array  # (labels,) the least of each, in units of Pi

    @property
    def missed(self) -> float:
        """ΣPi."""
        return float(np.maximum(-self.margins, 0).sum())


class Subproblem:
    """`model` is one of NeuralFoil's sizes. See `ShapeModel` for `hold_reversals`."""

    def __init__(
        self,
        problem: Problem,
        variables: Array,
        model: str = neural.MODEL,
        correction: Correction | None = None,
        hold_reversals: bool = True,
    ) -> None:
        self.problem, self._variables = problem, variables
        self.shape = ShapeModel(problem, variables, hold_reversals)
        self.flow = flow = FlowModel(problem, variables, self.shape, model, correction)
        self.flow_limits = FlowLimits(problem, flow)
        self.fairness = Fairness(self.shape)

        # A lift that is out of reach for now is an elastic limit, since as an equality it would stop SLSQP.
        shortfall = problem.wanted_lift - flow.at(np.zeros(flow.size)).forces[:, CL]
        self.held = np.flatnonzero(np.abs(shortfall) <= neural.LIFT_TOLERANCE)
        self.unreached = np.flatnonzero(np.abs(shortfall) > neural.LIFT_TOLERANCE)
        sources = [problem.points.sources[index] for index in self.unreached]
        lifts = [Label(f"points.{source}.cl", "min", f"the lift of points.{source}", 2) for source in sources]
        self.labels = self.shape.labels + self.flow_limits.labels + lifts

        curvature = _WEIGHT_CURVATURE * flow.weight_slopes.T @ flow.weight_slopes
        sides = self.shape.height_slopes.T.reshape(flow.shape_count, 2, -1)
        tilts = (np.diff(sides) / np.sqrt(np.diff(STATIONS))).reshape(flow.shape_count, -1)
        curvature += _SLOPE_CURVATURE * tilts @ tilts.T + self.fairness.curvature
        units = np.r_[
            np.ones(flow.shape_count), [_FLAP_UNIT] * flow.flap_count, [_ANGLE_UNIT] * len(flow.turning)
        ]
        self.scaling = np.diag(units)
        self.scaling[: flow.shape_count, : flow.shape_count] = np.linalg.inv(np.linalg.cholesky(curvature)).T
        self.box = np.zeros((2, flow.shape_count))

    def solve(self, radius: float, iterations: int, tolerance: float) -> Optimum:
        """No y variable moves by more than `radius`. `tolerance` is a share of the cost."""
        problem, flow, count = self.problem, self.flow, self.problem.space.size
        self.box = np.clip(np.array([[-1], [1]]) - self._variables[1:count:2], -radius, radius)
        lower, upper = np.full((2, flow.size), [[-np.inf], [np.inf]])
        flaps = slice(flow.shape_count, flow.shape_count + flow.flap_count)
        if travel := problem.case.settings.flap:
            room = (
                np.array([[travel.min], [travel.max]]) - problem.flaps(self._variables)
            ) / problem.flap_travel
            lower[flaps], upper[flaps] = room / _FLAP_UNIT
        lower[flaps.stop :], upper[flaps.stop :] = -_MOST_TURN / _ANGLE_UNIT, _MOST_TURN / _ANGLE_UNIT

        keys = list(dict.fromkeys(label[:2] for label in self.labels))
        counts = [label.size for label in self.labels]
        groups = np.repeat([keys.index(label[:2]) for label in self.labels], counts)
        is_shape = np.array([not key.startswith("points") for key, _ in keys])
        prices = np.where(is_shape, _SHAPE_PRICE, PRICE) / _ROW_SCALE
        elasticity = Elasticity(np.r_[groups, np.full(self.box.size, -1)], prices, is_firm=is_shape)
        history: list[tuple[float, float]] = []

        def watch(point: "_Point") -> None:
            history.append(point.summary(counts))

        found = sqp(lambda x: _Point(self, x), lower, upper, elasticity, iterations, tolerance, watch)
        problem.predictions += len(history)
        change, variables = self.scaling @ found.x, self._variables.copy()
        variables[1:count:2] += change[: flow.shape_count]
        variables[count:] = (problem.flaps(variables) - problem.start_flaps) / problem.flap_travel + change[
            flaps
        ]
        last, firsts = _Point(self, found.x), np.cumsum([0, *counts[:-1]])
        return Optimum(
            np.clip(variables, -1, 1),
            found.merit,
            found.first_merit - found.merit,
            float(np.log(_Point(self, 0 * found.x).plain_cost / last.plain_cost)),
            float(np.abs(change[: flow.shape_count]).max()),
            history,
            self.labels,
            np.add.reduceat(found.multipliers[: len(groups)], firsts) * _ROW_SCALE,
            np.minimum.reduceat(last.margins[: len(groups)], firsts) / _ROW_SCALE,
        )


class _Point:
    """The subproblem at one value of the scaled unknowns."""

    def __init__(self, subproblem: Subproblem, x: Array) -> None:
        self._sub = sub = subproblem
        change = sub.scaling @ x
        heights = change[: sub.flow.shape_count]
        self._state, self._shape = sub.flow.at(change), sub.shape.margins(heights)
        forces = self._state.forces
        self._cl, self._cd = forces[:, CL], np.exp(forces[:, LOG_CD])
        self.plain_cost, self._by_cl, self._by_cd = sub.problem.objective.cost_slopes(self._cl, self._cd)
        self._lacking = np.maximum(_CONFIDENT - forces[:, CONFIDENCE], 0)
        unfair, self._unfair_slopes = sub.fairness.cost(heights)
        self.cost = float(np.log(self.plain_cost) + _DISTRUST * np.mean(self._lacking**2) + unfair)
        excess = MISSED_LIFT_SCALE * (self._cl - sub.problem.wanted_lift)
        self.equalities = _ROW_SCALE * excess[sub.held]
        limits = [
            self._shape.values,
            sub.flow_limits.margins(self._state),
            np.outer(excess[sub.unreached], [1, -1]).ravel(),
        ]
        self.margins = np.concatenate(
            [_ROW_SCALE * np.concatenate(limits), heights - sub.box[0], sub.box[1] - heights]
        )

    @cached_property
    def slopes(self) -> tuple[Array, Array, Array]:
        sub, forces = self._sub, self._state.force_slopes
        heights = np.eye(sub.flow.shape_count, sub.flow.size)
        cost = (self._by_cl @ forces[:, CL] + (self._by_cd * self._cd) @ forces[:, LOG_CD]) / self.plain_cost
        cost -= 2 * _DISTRUST * self._lacking @ forces[:, CONFIDENCE] / len(forces)
        cost += self._unfair_slopes @ heights
        excess = MISSED_LIFT_SCALE * forces[:, CL]
        both_ways = np.stack([excess[sub.unreached], -excess[sub.unreached]], axis=1).reshape(
            -1, sub.flow.size
        )
        limits = np.vstack([self._shape.slopes @ heights, sub.flow_limits.slopes(self._state), both_ways])
        margins = np.vstack([_ROW_SCALE * limits, heights, -heights])
        return cost @ sub.scaling, _ROW_SCALE * excess[sub.held] @ sub.scaling, margins @ sub.scaling

    def summary(self, counts: list[int]) -> tuple[float, float]:
        """The objective as it is reported, and ΣPi."""
        objective = self._sub.problem.objective
        least = np.minimum.reduceat(self.margins[: sum(counts)], np.cumsum([0, *counts[:-1]]))
        missed = np.maximum(-least, 0).sum() + np.abs(self.equalities).sum()
        return float(objective.terms(self._cl[None], self._cd[None])[0] @ objective.weights), float(
            missed
        ) / _ROW_SCALE
