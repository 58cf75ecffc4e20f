"""One solve of SQP: the best design near a given one, by corrected NeuralFoil and within every limit."""

import dataclasses
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from airfoil_opt.aero import neural
from airfoil_opt.aero.landmarks import Landmark
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.constraints import PENALTY, Block, PointConstraints
from airfoil_opt.methods.hybrid.correction import (
    LINEAR_DISTANCE,
    Correction,
    position_jacobian,
    weighted_slopes,
)
from airfoil_opt.methods.hybrid.fairness import Fairness
from airfoil_opt.methods.hybrid.flow_model import FlowModel
from airfoil_opt.methods.hybrid.robustness import Robustness
from airfoil_opt.methods.hybrid.shape_model import ShapeModel
from airfoil_opt.problem.problem import MISSED_LIFT_SCALE, Problem
from airfoil_opt.search.sqp import Elasticity, sqp

MOST_STEP = 0.6  # of a y variable in one solve, over which the curvature stays nearly linear
NEGLIGIBLE = 1e-5  # a violation that is within SLSQP's tolerance

_CORRECTED_PENALTY = 4 * PENALTY  # with the solver's correction the model is accurate, so limits weigh more
_SHAPE_FIRST = 5  # times the penalty: where limits conflict, a shape that can be built comes first
_ROW_SCALE = 10.0  # brings margins to about the size of the cost, which SLSQP's one tolerance needs

_MOST_SCATTER = 0.001  # scaled margin, such as a count of drag

_CONFIDENT = 3.2  # the logit of a confidence of 0.96; a less confident prediction costs more
_UNCERTAINTY_COST = 0.01  # times the square of the logit's shortfall

# The cost's usual curvature, which scales the unknowns so that SLSQP's first steps are about right.
_WEIGHT_CURVATURE = 1.0  # in each of NeuralFoil's weights
_SLOPE_CURVATURE = 100.0  # in the RMS slope of the surface, which the pressure follows
_FLAP_UNIT, _ANGLE_UNIT = 1.0, 10.0  # the scales of a flap's variable, and of an angle in degrees
_USUAL_GAIN = 0.01  # share of the cost that one step gains, which sets the scale of the trust region
_OVERSTEP = 1.1  # times the radius, by which SLSQP's tolerance lets a step pass it
_MOST_TURN = 8.0  # degrees in one solve
_STEP = 1e-6  # of a scaled unknown, for finite differences on top of the network's exact Jacobian


@dataclass(frozen=True, eq=False)
class Optimum:
    """Where one solve ended, by the model."""

    variables: Array
    coefficients: Coefficients
    cost: float  # as a logarithm, with the search's preferences
    merit: float  # the same with the penalty for what is missed
    step: float  # the greatest change of a y variable
    distance: float  # from the design that it began at, as `position_of` measures it
    history: list[tuple[float, float]]  # the objective and the total violation after each iteration
    blocks: list[Block]
    multipliers: Array  # (blocks,) the share of the cost that one more unit of margin would save
    margins: Array  # (blocks,) the least of each, scaled as violations are
    has_converged: bool  # only then do the multipliers mean anything

    @property
    def violations(self) -> dict[str, float]:
        """The greatest violation in each group of constraints that is missed."""
        found: dict[str, float] = {}
        for block, margin in zip(self.blocks, self.margins.tolist(), strict=True):
            if -margin > max(found.get(block.group, 0), NEGLIGIBLE):
                found[block.group] = -margin
        return found

    @property
    def block_violations(self) -> dict[str, float]:
        """The violation of each block that is missed, by its name."""
        pairs = zip(self.blocks, self.margins.tolist(), strict=True)
        return {block.name: -margin for block, margin in pairs if -margin > NEGLIGIBLE}

    @property
    def group_multipliers(self) -> dict[str, float]:
        """The sum of the multipliers in each group; none if the solve has not converged."""
        found: dict[str, float] = defaultdict(float)
        for block, multiplier in zip(self.blocks, self.multipliers.tolist(), strict=True):
            found[block.group] += multiplier
        return dict(found) if self.has_converged else {}


class Subproblem:
    """The models of the shape and of the flow round one design, and the solve on them."""

    def __init__(
        self,
        problem: Problem,
        robustness: Robustness,
        variables: Array,
        model: str = neural.MODEL,
        correction: Correction | None = None,
        hold_reversals: bool = True,
        radius: float | None = None,
        back_offs: Mapping[str, float] | None = None,
    ) -> None:
        """
        Args:
            model: One of NeuralFoil's sizes.
            hold_reversals: See `ShapeModel`.
            radius: Of the trust region, as a distance between positions.
            back_offs: More scaled margin for some blocks and groups. With these, the cost is only the
                length of the step, so that the solve restores feasibility and does no more.
        """
        self.problem, self.robustness, self._variables = problem, robustness, variables
        self.shape = ShapeModel(problem, variables, hold_reversals)
        self.flow = flow = FlowModel(problem, variables, self.shape, model, correction, robustness.watched)
        self.constraints = PointConstraints(problem.point_limits, flow.stations.shape[1])
        self._penalty = _CORRECTED_PENALTY if correction else PENALTY
        self.fairness = Fairness(self.shape, problem.case.settings.shape.smoothness, correction is not None)

        # Near a stall NeuralFoil is never confident, so its confidence counts only at the other conditions.
        is_peak = [isinstance(condition.target, Landmark) for condition in problem.points.conditions]
        self.trusted = np.flatnonzero(np.logical_not(is_peak) | np.all(is_peak))

        # A fixed lift beyond the present stall is an elastic inequality. As an equality, SLSQP would fail.
        lifts = flow.at(np.zeros(flow.size)).coefficients().cl[0, : len(problem.wanted_lift)]
        shortfall = np.abs(problem.wanted_lift - lifts)
        self.held = np.flatnonzero(shortfall <= neural.LIFT_TOLERANCE)
        self.unreached = np.flatnonzero(shortfall > neural.LIFT_TOLERANCE)
        self.blocks = self.shape.blocks + self.constraints.blocks
        for index in self.unreached.tolist():
            point = problem.points.all[index]
            key = f"keep.{point.keep}" if point.keep else f"points.{point.source}.cl"
            self.blocks.append(Block(key, f"lift {index}", f"the lift of {problem.points.label(index)}", 2))

        curvature = _WEIGHT_CURVATURE * flow.weight_jacobian.T @ flow.weight_jacobian
        tilts = weighted_slopes(self.shape.height_jacobian.T)
        curvature += _SLOPE_CURVATURE * tilts @ tilts.T + self.fairness.curvature
        hessian = block_diag(curvature, np.eye(flow.flap_count) / _FLAP_UNIT**2)
        moves = position_jacobian(problem, self.shape.height_jacobian)
        self.metric, self.radius = moves.T @ moves, radius
        if radius:  # a small trust region acts on the step as more curvature would
            hessian[: flow.shape_count, : flow.shape_count] += (
                _USUAL_GAIN / radius**2 * self.metric[: flow.shape_count, : flow.shape_count]
            )
        self.is_restoring, counts = back_offs is not None, [block.size for block in self.blocks]
        self.back_offs = np.repeat([_back_off(block, back_offs or {}) for block in self.blocks], counts)
        if self.is_restoring:
            hessian = 2 * self.metric / LINEAR_DISTANCE**2
        angles = _ANGLE_UNIT * np.eye(len(flow.turning))
        self.scaling = block_diag(np.linalg.inv(np.linalg.cholesky(hessian)).T, angles)

    def solve(self, iterations: int, tolerance: float, ignored: Collection[str] = ()) -> Optimum:
        """Minimize within the trust region, and within `MOST_STEP` of each y variable.

        Args:
            iterations: The most that SLSQP may take. With none, the present design is only scored.
            tolerance: The share of the cost to which it converges.
            ignored: The groups of constraints that may be missed at no cost.
        """
        problem, flow, count = self.problem, self.flow, self.problem.space.size
        lower, upper = np.full((2, flow.size), [[-np.inf], [np.inf]])
        flaps = slice(flow.shape_count, flow.shape_count + flow.flap_count)
        if travel := problem.case.settings.flap:
            room = (
                np.array([[travel.min], [travel.max]]) - problem.flaps(self._variables)
            ) / problem.flap_travel
            lower[flaps], upper[flaps] = room / _FLAP_UNIT
        lower[flaps.stop :], upper[flaps.stop :] = -_MOST_TURN / _ANGLE_UNIT, _MOST_TURN / _ANGLE_UNIT

        keys = list(dict.fromkeys(block.group for block in self.blocks))
        counts = [block.size for block in self.blocks]
        groups = np.repeat([keys.index(block.group) for block in self.blocks], counts)
        on_shape = {block.group for block in self.shape.blocks}
        is_shape = np.array([key in on_shape for key in keys])
        penalties = self._penalty * np.where(is_shape, _SHAPE_FIRST, 1) / _ROW_SCALE
        is_kept = np.array([key not in ignored for key in keys])
        firm = np.full(2 * flow.shape_count + (self.radius is not None), -1)
        elasticity = Elasticity(np.r_[groups, firm], penalties * is_kept, is_firm=is_shape & is_kept)
        firsts, history = np.cumsum([0, *counts[:-1]]), []

        def least_margins(iterate: "_Iterate") -> Array:
            return np.minimum.reduceat(iterate.margins[: len(groups)], firsts) / _ROW_SCALE

        def watch(iterate: "_Iterate") -> None:
            missed = (
                np.maximum(-least_margins(iterate), 0).sum() + np.abs(iterate.equalities).sum() / _ROW_SCALE
            )
            history.append((float(problem.objective.value(iterate.coefficients)[0]), float(missed)))

        found = sqp(lambda x: _Iterate(self, x), lower, upper, elasticity, iterations, tolerance, watch)
        problem.predictions += len(history)
        distance = float(self.distances((self.scaling @ found.x)[None])[0])
        if self.radius and distance > _OVERSTEP * self.radius:
            # SLSQP can leave the trust region when it fails to meet the limits, so the step is cut back.
            x = found.x * self.radius / distance
            cut = sqp(lambda step: _Iterate(self, x + step), lower, upper, elasticity, 0, tolerance)
            found, distance = dataclasses.replace(cut, x=x), self.radius
        change, variables = self.scaling @ found.x, self._variables.copy()
        variables[1:count:2] += change[: flow.shape_count]
        turned = (problem.flaps(variables) - problem.start_flaps) / problem.flap_travel + change[flaps]
        variables[count:] = np.clip(turned, -1, 1)
        return Optimum(
            variables=variables,
            coefficients=found.last.coefficients,
            cost=found.last.cost,
            merit=found.merit,
            step=float(np.abs(change[: flow.shape_count]).max()),
            distance=distance,
            history=history,
            blocks=self.blocks,
            multipliers=np.add.reduceat(found.multipliers[: len(groups)], firsts) * _ROW_SCALE,
            margins=least_margins(found.last),
            has_converged=found.has_converged,
        )

    def distances(self, changes: Array) -> Array:
        """The (N,) distances that (N, unknowns) changes go."""
        moved = changes[:, : len(self.metric)]
        return np.sqrt((moved @ self.metric * moved).sum(axis=1))


def _back_off(block: Block, back_offs: Mapping[str, float]) -> float:
    """A group's points share the solver's scatter. A greater miss is the model's error at one point."""
    return max(back_offs.get(block.name, 0), min(back_offs.get(block.group, 0), _MOST_SCATTER))


class _Iterate:
    """The subproblem at one value of the scaled unknowns."""

    def __init__(self, subproblem: Subproblem, x: Array) -> None:
        self._sub, self._change = subproblem, subproblem.scaling @ x
        self._state = subproblem.flow.at(self._change)
        self.coefficients = self._state.coefficients()
        fairness, self._fairness_gradient = subproblem.fairness.cost(
            self._change[: subproblem.flow.shape_count]
        )
        if subproblem.is_restoring:
            fairness, self._fairness_gradient = 0.0, 0 * self._fairness_gradient
        costs, equalities, margins = self._terms(self.coefficients, self._change[None])
        self.cost = float(costs[0]) + fairness
        self.equalities, self.margins = equalities[0], margins[0]

    @cached_property
    def jacobians(self) -> tuple[Array, Array, Array]:
        sub = self._sub
        steps = np.r_[np.zeros((1, sub.flow.size)), _STEP * sub.scaling.T]
        terms = self._terms(self._state.coefficients(steps), self._change + steps)
        cost, equalities, margins = ((term[1:] - term[0]).T / _STEP for term in terms)
        return cost + self._fairness_gradient @ sub.scaling[: sub.flow.shape_count], equalities, margins

    def _terms(self, found: Coefficients, changes: Array) -> tuple[Array, Array, Array]:
        """For each of N shapes: the cost without its fairness, the equalities and the margins."""
        sub, count = self._sub, len(self._sub.problem.wanted_lift)
        heights = changes[:, : sub.flow.shape_count]
        objective_cost = sub.problem.objective.cost(found.cl[:, :count], found.cd[:, :count])
        lacking = np.maximum(_CONFIDENT - found.confidence[:, sub.trusted], 0)
        cost = (
            np.log(objective_cost)
            + _UNCERTAINTY_COST * np.mean(lacking**2, axis=1)
            + sub.robustness.cost(found)
        )
        if sub.is_restoring:
            cost = (sub.distances(changes) / LINEAR_DISTANCE) ** 2
        excess = MISSED_LIFT_SCALE * (found.cl[:, :count] - sub.problem.wanted_lift)
        both_ways = (excess[:, sub.unreached, None] * [1, -1]).reshape(len(changes), -1)
        limits = (
            np.hstack([sub.shape.margins(heights), sub.constraints.margins(found), both_ways]) - sub.back_offs
        )
        margins = np.hstack([_ROW_SCALE * limits, MOST_STEP + heights, MOST_STEP - heights])
        if sub.radius:
            margins = np.c_[margins, _USUAL_GAIN * (1 - (sub.distances(changes) / sub.radius) ** 2)]
        return cost, _ROW_SCALE * excess[:, sub.held], margins
