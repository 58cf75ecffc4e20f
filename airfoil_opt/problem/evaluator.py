"""Solving candidates: quick trials for a search, and confirmed designs that may be delivered."""

import dataclasses
from collections.abc import Collection
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from airfoil_opt.aero.landmarks import StallOnset
from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import Coefficients, Condition, Outcome, Solver, stages
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Failure

_REMEMBERED = 32  # candidates whose outcomes are kept: a population of SCA's
_PROBES_IN_A_RUN = 11  # that one XFoil solves in turn; longer runs would leave cores idle


@dataclass(frozen=True)
class Design:
    """A candidate and its scores, as plain data."""

    variables: list[float]
    objective: float
    cost: float
    violation: float  # the total violation of the bounds that the search aims at
    miss: float  # the total violation of the file that would be delivered, by the limits as they were given
    is_solved: bool = True  # whether the solver gave every figure that its cost and its limits need

    @property
    def feasible(self) -> bool:
        return self.miss == 0

    @property
    def rank(self) -> tuple[float, float]:
        """The order of delivery: feasible designs by cost, then the rest by how far they miss."""
        return (self.miss, self.cost)

    def total(self, penalty: float) -> float:
        """F = Cd + p·ΣPi, where p is `penalty`."""
        return self.cost + penalty * self.violation

    @staticmethod
    def dump(design: "Design | None") -> dict[str, Any] | None:
        return None if design is None else dataclasses.asdict(design)

    @staticmethod
    def load(state: dict[str, Any] | None) -> "Design | None":
        return None if state is None else Design(**state)


@dataclass(frozen=True)
class Trial:
    """A candidate that is being solved. Its own `solver` counts the solves that it takes."""

    variables: Array
    solving: Solving
    solver: Solver


class Evaluator:
    """Has the solver score candidates, each of which is given by its (size,) variables.

    An answer depends on the candidate alone: not on the number of cores, nor on what was asked before.
    `solves` counts XFoil's points when the search takes their answer, so that work which a resumed run
    repeats, or which was done ahead and not needed, does not count.
    """

    def __init__(self, problem: Problem, solver: Solver, pool: Executor, jobs: int = 1) -> None:
        self.problem, self.solver, self._pool = problem, solver, pool
        self.jobs = jobs  # how many solves the pool runs at once
        self.solves = 0
        self._trials: dict[bytes, list[Outcome]] = {}
        self._confirming: dict[bytes, Trial] = {}

    def begin_trial(self, variables: Array) -> Trial:
        """Begin to solve a candidate at every condition, on one paneling, while the caller goes on."""
        airfoil, solver = self.problem.airfoil(variables), self.solver.fresh()
        conditions = self.problem.conditions(variables)
        solving = Solving(self._pool, solver, conditions, lambda _, group: solver.trial(airfoil, group))
        return Trial(variables, solving, solver)

    def collect(self, trial: Trial) -> Coefficients:
        """Wait for a trial's unconfirmed coefficients."""
        outcomes = trial.solving.result()
        self.solves += trial.solver.solves
        _remember(self._trials, trial.variables, outcomes)
        return self.coefficients(trial.variables, outcomes)

    def probe(self, population: Array, indices: Collection[int]) -> list[list[Outcome]]:
        """The unconfirmed outcomes of (N, size) nearly equal candidates, at the conditions in `indices`.

        One XFoil solves a condition on several candidates in turn. The other conditions are given as failed.
        """
        solver, wanted = self.solver.fresh(), self.problem.points.with_anchors(indices)
        airfoils = [self.problem.airfoil(variables) for variables in population]
        conditions = [self.problem.conditions(variables) for variables in population]
        outcomes: list[list[Outcome]] = [
            [Failure(at.target, "not asked") for at in own] for own in conditions
        ]

        def solve(index: int, rows: range) -> None:
            resolved = {row: conditions[row][index].resolved(outcomes[row]) for row in rows}
            asked = {row: condition for row, condition in resolved.items() if condition}
            found = solver.probes([airfoils[row] for row in asked], list(asked.values())) if asked else []
            for row, outcome in zip(asked, found, strict=True):
                outcomes[row][index] = outcome

        numbers = range(len(population))
        runs = [numbers[first : first + _PROBES_IN_A_RUN] for first in numbers[::_PROBES_IN_A_RUN]]
        for stage in stages(conditions[0]):
            tasks = [
                self._pool.submit(solve, index, rows) for index in stage if index in wanted for rows in runs
            ]
            for task in tasks:
                task.result()
        self.solves += solver.solves
        return outcomes

    def trial_outcomes(self, variables: Array) -> list[Outcome]:
        """A candidate's unconfirmed outcomes at every condition. It counts no solves."""
        if variables.tobytes() not in self._trials:
            _remember(self._trials, variables, self.begin_trial(variables).solving.result())
        return self._trials[variables.tobytes()]

    def retried_outcomes(self, variables: Array) -> list[Outcome]:
        """Solve a candidate at every condition on one paneling, and on another where a design point fails."""
        self.collect(self.begin_trial(variables))
        airfoil, solver = self.problem.airfoil(variables), self.solver.fresh()
        first, count = self.trial_outcomes(variables), len(self.problem.points.design)
        if not any(isinstance(outcome, Failure) for outcome in first[:count]):
            return first

        def solve(indices: list[int], group: list[Condition]) -> list[Outcome]:
            known = [first[index] for index in indices]
            return [
                solver.retrial(airfoil, condition, outcome) if isinstance(outcome, Failure) else outcome
                for condition, outcome in zip(group, known, strict=True)
            ]

        outcomes = Solving(self._pool, solver, self.problem.conditions(variables)[:count], solve).result()
        self.solves += solver.solves
        return outcomes + first[count:]

    def begin_confirming(self, variables: Array) -> Trial:
        """Begin to confirm a candidate at the limited conditions, unless that has begun already."""
        if variables.tobytes() not in self._confirming:
            airfoil, solver = self.problem.airfoil(variables), self.solver.fresh()
            first, conditions = self.trial_outcomes(variables), self.problem.conditions(variables)

            def solve(indices: list[int], group: list[Condition]) -> list[Outcome]:
                # A point that takes another's angle is solved anew, since the confirmed angle may differ.
                has_moved = conditions[indices[0]].anchor and not isinstance(group[0].target, StallOnset)
                return solver.solve(airfoil, group, [] if has_moved else [first[index] for index in indices])

            solving = Solving(self._pool, solver, conditions[: self.problem.points.limited], solve)
            _remember(self._confirming, variables, Trial(variables, solving, solver))
        return self._confirming[variables.tobytes()]

    def outcomes(self, variables: Array) -> list[Outcome]:
        """A candidate's outcomes at every condition, confirmed at the limited ones. It counts no solves."""
        confirmed = self.begin_confirming(variables).solving.result()
        return confirmed + self.trial_outcomes(variables)[len(confirmed) :]

    def confirmed(self, variables: Array, predicted: Coefficients | None = None) -> Design:
        """A candidate as a design that may be delivered. `predicted` lends it NeuralFoil's uncertainty."""
        solved = self.coefficients(variables, self.outcomes(variables))
        self.solves += self.begin_confirming(variables).solver.solves
        if predicted:
            solved = dataclasses.replace(solved, confidence=predicted.confidence, misfit=predicted.misfit)
        return self.design(variables, solved)

    def coefficients(self, variables: Array, outcomes: list[Outcome]) -> Coefficients:
        """A candidate's outcomes as a population of one."""
        return Coefficients.of(self.problem.airfoil(variables), self.problem.conditions(variables), outcomes)

    def design(self, variables: Array, coefficients: Coefficients) -> Design:
        """A candidate's scores, from its coefficients at every condition."""
        problem = self.problem
        scores = problem.score(
            coefficients, problem.shape_limits.violation(problem.profiles(variables[None]))
        )
        [checks] = problem.shape_limits.checks(Profiles.of(problem.airfoil(variables)))
        checks += problem.point_limits.checks(coefficients)
        objective, cost, violation = (
            float(column[0]) for column in (scores.objective, scores.cost, scores.violation)
        )
        miss = sum(check.violation for check in checks) if cost < np.inf else np.inf
        is_solved = cost < np.inf and all(check.margin is not None for check in checks)
        return Design(variables.tolist(), objective, cost, violation, miss, is_solved)


def _remember(memory: dict[bytes, Any], variables: Array, answer: Any) -> None:
    memory[variables.tobytes()] = answer
    if len(memory) > _REMEMBERED:
        del memory[next(iter(memory))]
