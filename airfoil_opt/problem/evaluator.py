"""The solver's word on candidates: quick trials, and the confirmed designs that may be delivered."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from airfoil_opt.aero.cores import Cores
from airfoil_opt.aero.solver import Coefficients, Outcome, Solver
from airfoil_opt.aero.xfoil import XFoilSolver
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.problem import Problem

_REMEMBERED = 8


@dataclass(frozen=True)
class Design:
    """A candidate and its scores, as plain data."""

    variables: list[float]
    objective: float
    cost: float
    violation: float
    feasible: bool

    def total(self, penalty: float) -> float:
        return self.cost + penalty * self.violation

    @property
    def rank(self) -> tuple[float, float]:
        """The order of delivery: feasible designs by cost, then the rest by how far they miss."""
        return (0.0, self.cost) if self.feasible else (1 + self.violation, self.cost)

    @staticmethod
    def dump(design: "Design | None") -> dict[str, Any] | None:
        return None if design is None else dataclasses.asdict(design)

    @staticmethod
    def load(state: dict[str, Any] | None) -> "Design | None":
        return None if state is None else Design(**state)


class Evaluator:
    """Its answers do not depend on the number of cores."""

    def __init__(self, problem: Problem, solver: Solver, cores: Cores) -> None:
        self.problem, self.solver = problem, solver
        # Its own XFoilSolver, so that the count of solves is this search's alone.
        self.xfoil = XFoilSolver(solver.program) if isinstance(solver, XFoilSolver) else None
        self._cores = cores
        self._solved: dict[bytes, list[Outcome]] = {}

    def begin_trial(self, variables: Array) -> Callable[[], list[Outcome]]:
        """XFoil's unconfirmed outcomes for a candidate, at every condition of the objective."""
        assert self.xfoil is not None
        airfoil = self.problem.airfoil(variables)
        return self._cores.begin(self.xfoil.trial, airfoil, self.problem.objective.conditions)

    def trials(self, population: Array) -> list[list[Outcome]]:
        return [trial() for trial in [self.begin_trial(variables) for variables in population]]

    def solve(self, airfoil: Airfoil, trial: Sequence[Outcome] = ()) -> list[Outcome]:
        """The outcomes to report at the case's points."""
        key, points, xfoil = airfoil.points.tobytes(), self.problem.objective.points, self.xfoil
        if key not in self._solved:
            if xfoil is None:
                self._solved[key] = self.solver.solve(airfoil, points)
            else:
                # A trial of one point starts cold, as a confirmation does, so it can stand as the first.
                first = trial[0] if len(trial) == 1 else None
                self._solved[key] = self._cores.map(
                    lambda point: xfoil.confirm(airfoil, point, first), points
                )
            if len(self._solved) > _REMEMBERED:
                del self._solved[next(iter(self._solved))]
        return self._solved[key]

    def confirmed(
        self, variables: Array, coefficients: Coefficients, trial: Sequence[Outcome] = ()
    ) -> Design:
        """The design that one shape's `figures` become with reportable outcomes at the case's points."""
        solved = Coefficients.of(self.solve(self.problem.airfoil(variables), trial))
        merged = {
            name: np.hstack([getattr(solved, name), getattr(coefficients, name)[:, solved.cd.size :]])
            for name in ("alpha", "cl", "cd", "cm", "cp_min")
        }
        return self.design(variables, dataclasses.replace(coefficients, **merged))

    def design(self, variables: Array, coefficients: Coefficients) -> Design:
        """Feasibility is that of the file that would be delivered, by the limits as the user gave them."""
        problem = self.problem
        scores = problem.score(
            coefficients, problem.shape_limits.violation(problem.space.profiles(variables[None]))
        )
        checks = problem.shape_limits.checks(Profiles.of(problem.airfoil(variables)))
        checks += problem.point_limits.checks(coefficients)
        cost = float(scores.cost[0])
        feasible = cost < np.inf and all(check.holds for check in checks)
        return Design(
            variables.tolist(), float(scores.objective[0]), cost, float(scores.violation[0]), feasible
        )
