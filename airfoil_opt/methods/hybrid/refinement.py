"""The solver's part in `hybrid`: it tries each of SQP's designs, and so corrects the next solve."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.constraints import PENALTY
from airfoil_opt.methods.hybrid.correction import (
    Correction,
    Observation,
    correction_near,
    table_of,
    with_table,
)
from airfoil_opt.methods.hybrid.exploration import DISTINCT, distance
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.problem.limits import Limit

# The penalty on a miss when the next solve's centre is chosen. It must exceed every multiplier, and SQP's
# must exceed it in turn.
_LEAST_PENALTY, _MOST_PENALTY, _ABOVE_MULTIPLIER = 60.0, 480.0, 1.5
# If the solver finds a limit missed that the corrected model met, later solves keep a reserve from it.
_RESERVE_GROWTH, _RESERVE_DECAY = 1.5, 0.8  # after a trial that misses the limit again, and one that meets it
_MOST_RESERVE = 0.02  # in units of Pi: 20 counts of drag, or 0.4 in Cl
# The share of the objective that one reserve may cost. Until a design is feasible it is more, and after the
# first few trials it grows with each.
_RESERVE_COST, _INFEASIBLE_RESERVE_COST, _PATIENT_TRIALS = 0.003, 0.012, 3


@dataclass(frozen=True, eq=False)
class Tried:
    """A design that the solver has scored."""

    design: Design
    observation: Observation  # of its trial, on the first paneling
    is_confirmed: bool

    @property
    def variables(self) -> Array:
        return np.array(self.design.variables)


class Refinement:
    """Every design tried so far. The `centre` is the one to go on from, which may still miss a limit."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._problem = evaluator, evaluator.problem
        self.tried: list[Tried] = []
        self._first = 0  # of the designs that may be the centre
        self._penalty = _LEAST_PENALTY
        self._bias: Observation | None = None  # confirmed values less a trial's, as last seen
        self._reserves = np.zeros(len(self._problem.point_limits.limits))
        self._multipliers = np.zeros_like(self._reserves)

    @property
    def centre(self) -> Tried | None:
        solved = _solved(self.tried[self._first :]) or _solved(self.tried)
        return min(solved, key=lambda each: self.merit(each.design), default=None)

    @property
    def incumbent(self) -> Tried | None:
        """The best to deliver, which may not be confirmed yet."""
        return min(self.tried, key=lambda each: each.design.rank, default=None)

    @property
    def is_feasible(self) -> bool:
        """Whether any design has met every limit."""
        return any(each.design.feasible for each in self.tried)

    def is_near(self, variables: Array) -> bool:
        """Whether a design is like one that was tried."""
        return any(distance(self._problem, each.variables, variables) < DISTINCT for each in self.tried)

    def merit(self, design: Design) -> float:
        """The log of its cost, with the penalty for what it misses."""
        return float(np.log(design.cost) + self._penalty * design.miss)

    def note_multipliers(self, multipliers: dict[Limit, float]) -> None:
        """Take what each point limit costs from a solve that converged, and raise the penalty to match."""
        self._multipliers = np.array([multipliers.get(each, 0) for each in self._problem.point_limits.limits])
        needed = _ABOVE_MULTIPLIER * self._multipliers.max(initial=0)
        self._penalty = min(max(self._penalty, needed), _MOST_PENALTY)

    def move_on(self) -> None:
        """Take the centre from the designs that follow, which lie near another optimum."""
        self._first = len(self.tried)

    def attempt(self, variables: Array) -> Tried:
        """Have the solver try a design. Its scores allow for how confirmed values have differed."""
        self._evaluator.trials(variables[None])
        outcomes = self._evaluator.retried_outcomes(variables)
        solved = self._evaluator.coefficients(variables, outcomes)
        observation = Observation.of(self._problem, solved, outcomes)
        design = self._design(variables, solved, self._bias)
        self.tried.append(tried := Tried(design, observation, self._evaluator.solver.is_surrogate))
        # A confirmation has more ways to approach a point that the trial failed on.
        return self.confirm(tried) if design.cost == np.inf and not self.centre else tried

    def confirm(self, tried: Tried) -> Tried:
        """Replace a trial's scores by confirmed ones."""
        if tried.is_confirmed:
            return tried
        self._evaluator.confirmed(tried.variables)
        outcomes = self._evaluator.outcomes(tried.variables)
        solved = self._evaluator.coefficients(tried.variables, outcomes)
        observation = Observation.of(self._problem, solved, outcomes)
        pairs = list(zip(tried.observation.parts(), observation.parts(), strict=True))
        self._bias = Observation(*(np.nan_to_num(new - old) for old, new in pairs))
        filled = Observation(*(np.where(np.isnan(old), new, old) for old, new in pairs))
        confirmed = Tried(self._design(tried.variables, solved, None), filled, True)
        self.tried[self.tried.index(tried)] = confirmed
        # The other trials were scored before this bias was known, and would else look better than they are.
        if max(confirmed.design.cost, tried.design.cost) < np.inf:
            for index, other in enumerate(self.tried):
                if not other.is_confirmed:
                    cost = other.design.cost * confirmed.design.cost / tried.design.cost
                    self.tried[index] = dataclasses.replace(
                        other, design=dataclasses.replace(other.design, cost=cost)
                    )
        return confirmed

    def correction(self, centre: Tried) -> Correction:
        """The correction of NeuralFoil near one of the designs."""
        in_order = [centre, *(each for each in reversed(self.tried) if each is not centre)]
        correction = correction_near(
            self._problem, [(each.variables, each.observation) for each in in_order], self._bias
        )
        return self._with_caution(correction)

    def offsets(self, variables: Array) -> Correction:
        """The part of a correction that may hold far away, from the nearest design that was solved."""
        nearest = min(
            _solved(self.tried), key=lambda each: distance(self._problem, each.variables, variables)
        )
        observed = [(nearest.variables, nearest.observation)]
        correction = correction_near(self._problem, observed, self._bias, shifts=False)
        return self._with_caution(correction)

    def state(self) -> dict[str, Any]:
        def dump(observation: Observation) -> list[Any]:
            return [part.tolist() for part in observation.parts()]

        tried = [[Design.dump(each.design), dump(each.observation), each.is_confirmed] for each in self.tried]
        return {
            "tried": tried,
            "first": self._first,
            "penalty": self._penalty,
            "bias": dump(self._bias) if self._bias else None,
            "multipliers": self._multipliers.tolist(),
            "reserves": self._reserves.tolist(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        def load(parts: list[Any]) -> Observation:
            return Observation(*map(np.array, parts))

        self.tried = [Tried(Design(**design), load(parts), flag) for design, parts, flag in state["tried"]]
        self._bias = load(state["bias"]) if state["bias"] else None
        self._first, self._penalty = state["first"], state["penalty"]
        self._reserves, self._multipliers = np.array(state["reserves"]), np.array(state["multipliers"])

    def _with_caution(self, correction: Correction) -> Correction:
        """With the reserves and the penalty that the trials so far call for."""
        cost = _RESERVE_COST
        if not self.is_feasible:
            cost = _INFEASIBLE_RESERVE_COST * max(len(self.tried) - _PATIENT_TRIALS, 1)
        affordable = cost / np.maximum(self._multipliers, 1e-9)
        reserves, penalty = np.minimum(self._reserves, affordable), PENALTY * self._penalty / _LEAST_PENALTY
        return dataclasses.replace(correction, reserves=reserves, penalty=penalty)

    def _design(self, variables: Array, solved: Coefficients, bias: Observation | None) -> Design:
        points = self._problem.points
        # XFoil fails now and then for no fault of the shape, so a guard point that fails costs nothing.
        is_failed_guard = np.isnan(solved.cd) & (np.arange(len(points.all)) >= points.limited)
        cd = np.where(is_failed_guard, solved.cd[:, points.shares.argmax(axis=1)], solved.cd)
        solved = dataclasses.replace(solved, cd=cd)
        if bias:
            solved = with_table(solved, table_of(solved) + bias.values)
        # The first design had no correction, so its misses say nothing of how far one can be off.
        if self.tried:
            margins = self._problem.point_limits.margins(solved, 0)[0]
            grown = np.minimum(_RESERVE_GROWTH * self._reserves - np.nan_to_num(margins), _MOST_RESERVE)
            self._reserves = np.where(margins >= 0, _RESERVE_DECAY * self._reserves, grown)
        return self._evaluator.design(variables, solved)


def _solved(designs: list[Tried]) -> list[Tried]:
    return [each for each in designs if each.design.cost < np.inf]
