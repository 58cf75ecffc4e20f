"""The solver's word on candidates: quick trials, and the confirmed designs that may be delivered."""

import dataclasses
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import Coefficients, Outcome, Solver
from airfoil_opt.aero.xfoil import XFoilSolver
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.problem import Problem

_REMEMBERED = 32  # candidates whose outcomes are kept: a population of SCA's


@dataclass(frozen=True)
class Design:
    """A candidate and its scores, as plain data."""

    variables: list[float]
    objective: float
    cost: float
    violation: float  # ΣPi as the search sees it, with its clearances
    miss: float  # ΣPi of the file that would be delivered, by the limits as they were given

    @property
    def feasible(self) -> bool:
        return self.miss == 0

    @property
    def rank(self) -> tuple[float, float]:
        """The order of delivery: feasible designs by cost, then the rest by how far they miss."""
        return (self.miss, self.cost)

    def total(self, penalty: float) -> float:
        """F = Cd + p·ΣPi."""
        return self.cost + penalty * self.violation

    @staticmethod
    def dump(design: "Design | None") -> dict[str, Any] | None:
        return None if design is None else dataclasses.asdict(design)

    @staticmethod
    def load(state: dict[str, Any] | None) -> "Design | None":
        return None if state is None else Design(**state)


@dataclass(frozen=True)
class Trial:
    """A candidate that is being solved. It has an XFoilSolver of its own, which counts for it alone."""

    variables: Array
    solving: Solving
    xfoil: XFoilSolver | None


class Evaluator:
    """Its answers depend on the candidate alone: not on the number of cores, nor on what was asked before.

    `solves` counts an answer of XFoil's when the search takes it, so work that a resumed run repeats does
    not count twice.
    """

    def __init__(self, problem: Problem, solver: Solver, pool: Executor) -> None:
        self.problem, self.solver, self._pool = problem, solver, pool
        self.has_xfoil = isinstance(solver, XFoilSolver)
        self.solves = 0
        self._trials: dict[bytes, list[Outcome]] = {}
        self._confirmed: dict[bytes, tuple[list[Outcome], int]] = {}

    def begin_trial(self, variables: Array) -> Trial:
        """Have a candidate solved at every condition, on one paneling, while the caller goes on."""
        airfoil, conditions = self.problem.airfoil(variables), self.problem.conditions(variables)
        xfoil = self._own_xfoil()
        solve = xfoil.trial if xfoil else self.solver.solve
        groups = self.solver.groups(conditions)
        solving = Solving(self._pool, groups, lambda group: solve(airfoil, [conditions[i] for i in group]))
        return Trial(variables, solving, xfoil)

    def collect(self, trial: Trial) -> list[Outcome]:
        """Wait for a trial's unconfirmed outcomes."""
        outcomes = trial.solving.result()
        self.solves += trial.xfoil.solves if trial.xfoil else 0
        _remember(self._trials, trial.variables, outcomes)
        return outcomes

    def trials(self, population: Array) -> list[list[Outcome]]:
        """The unconfirmed outcomes of each candidate."""
        return [self.collect(trial) for trial in [self.begin_trial(variables) for variables in population]]

    def outcomes(self, variables: Array) -> list[Outcome]:
        """A candidate's outcomes at every condition, confirmed at the limited ones. It counts no solves."""
        if variables.tobytes() not in self._confirmed:
            _remember(self._confirmed, variables, self._confirm(variables))
        return self._confirmed[variables.tobytes()][0]

    def confirmed(self, variables: Array, predicted: Coefficients | None = None) -> Design:
        """A candidate as a design that may be delivered. `predicted` lends it NeuralFoil's uncertainty."""
        solved = Coefficients.of(self.outcomes(variables))
        self.solves += self._confirmed[variables.tobytes()][1]
        if predicted:
            solved = dataclasses.replace(solved, confidence=predicted.confidence, misfit=predicted.misfit)
        return self.design(variables, solved)

    def design(self, variables: Array, coefficients: Coefficients) -> Design:
        """A candidate's scores, from its coefficients at every condition."""
        problem = self.problem
        scores = problem.score(
            coefficients, problem.shape_limits.violation(problem.profiles(variables[None]))
        )
        checks = problem.shape_limits.checks(Profiles.of(problem.airfoil(variables)))
        checks += problem.point_limits.checks(coefficients)
        objective, cost, violation = (
            float(each[0]) for each in (scores.objective, scores.cost, scores.violation)
        )
        miss = sum(check.violation for check in checks) if cost < np.inf else np.inf
        return Design(variables.tolist(), objective, cost, violation, miss)

    def _confirm(self, variables: Array) -> tuple[list[Outcome], int]:
        first = self._trials.get(variables.tobytes()) or self.begin_trial(variables).solving.result()
        xfoil, limited = self._own_xfoil(), self.problem.points.limited
        if xfoil is None:
            return first, 0
        airfoil, conditions = self.problem.airfoil(variables), self.problem.conditions(variables)

        def solve(group: list[int]) -> list[Outcome]:
            return xfoil.solve(airfoil, [conditions[i] for i in group], [first[i] for i in group])

        confirmed = Solving(self._pool, xfoil.groups(conditions[:limited]), solve).result()
        return confirmed + first[limited:], xfoil.solves

    def _own_xfoil(self) -> XFoilSolver | None:
        return XFoilSolver(self.solver.program) if isinstance(self.solver, XFoilSolver) else None


def _remember(memory: dict[bytes, Any], variables: Array, answer: Any) -> None:
    memory[variables.tobytes()] = answer
    if len(memory) > _REMEMBERED:
        del memory[next(iter(memory))]
