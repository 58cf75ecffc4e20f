"""The solver's word on the leaders, the near misses, and those that screening cannot rule out."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from functools import partial

import numpy as np

from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import TITLES, Solver, SolverName
from airfoil_opt.problem.assessment import assess
from airfoil_opt.problem.flaps import best_flaps, predicted_flaps
from airfoil_opt.problem.limits import Check
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment
from airfoil_opt.study.ranking.candidates import Candidates, Skipped
from airfoil_opt.study.ranking.screening import Estimate
from airfoil_opt.study.ranking.standing import Standing, worst_misses

PODIUM = 5  # a doubtful prediction is checked if it could be among so many
MOST_NEAR_MISSES = 5
_NEAR = 0.01  # ΣPi: a percent of thickness, or 0.05 in Cm
_ROUND = 6  # airfoils at a time; fixed, so that the ranking does not depend on the number of cores
_MOST_TUNED = 6  # airfoils whose flap angles the solver chooses itself, at four times the cost or more
_TUNING_GAIN = 0.02  # the share of the objective that this may gain on NeuralFoil's angles
_MOST_EXTRA = 20  # airfoils that are solved beyond twice the number of leaders


class Confirmation:
    """`outcomes` begin as NeuralFoil's, and become the solver's one airfoil at a time.

    `waiting` holds a thread for each airfoil under way, and `pool` runs the solver.
    """

    def __init__(
        self,
        problem: Problem,
        candidates: Candidates,
        estimates: list[Estimate],
        solver: Solver,
        pools: tuple[Executor, Executor],
    ) -> None:
        self._problem, self._candidates, self._estimates, self._solver = (
            problem,
            candidates,
            estimates,
            solver,
        )
        self._waiting, self._pool = pools
        self.outcomes = [each.outcome for each in estimates]
        self.solved: set[int] = set()

    def run(self, top: int, progress: Callable[[float], object]) -> None:
        """Until the first `top` are confirmed, and no other could be on the podium; or the work's limit."""
        most = 2 * top + _MOST_EXTRA
        if len(self.outcomes) <= top:  # so few that the solver also tries those that NeuralFoil gave up on
            self._solve(list(range(len(self.outcomes))), top, progress)
        while len(self.solved) < most:
            wanted = self._unsolved(self._ranked()[:top]) or self.doubtful(top)[:_ROUND]
            if not wanted:
                break
            self._solve(wanted[: most - len(self.solved)], top, progress)
        if self._problem.points.free_flaps:
            self._tune_flaps(top)
        self._solve(self._unsolved(self.near_misses(top)), top, progress)

    def standings(self, indices: Iterable[int] | None = None) -> list[Standing]:
        """Those at `indices`, or all of them, best first."""
        return [self._standing(index) for index in (self._ranked() if indices is None else indices)]

    def doubtful(self, top: int) -> list[int]:
        """Those not solved that could be on the podium, the most contenders first."""
        bar, estimates = self._bar(min(top, PODIUM)), self._estimates
        contenders = self._unsolved(index for index, each in enumerate(estimates) if each.lower_bound < bar)
        return sorted(contenders, key=lambda index: estimates[index].lower_bound)

    def near_misses(self, top: int) -> list[int]:
        """Those that would be on the podium but for a small miss, the nearest first."""
        bar = self._bar(min(top, PODIUM))
        near = [
            index
            for index in self._ranked()[top:]
            if 0 < self._standing(index).violation <= _NEAR and self._standing(index).objective < bar
        ]
        return near[:MOST_NEAR_MISSES]

    def _tune_flaps(self, top: int) -> None:
        """Of the best, and of those that another angle may bring within a limit at a point."""
        bar, estimates = self._bar(min(top, PODIUM)), self._estimates
        contenders = [
            index
            for index in self._ranked()
            if index in self.solved
            and all(check.holds for check in estimates[index].shape_checks)
            and self._standing(index).violation <= _NEAR
            and self._standing(index).objective * (1 - _TUNING_GAIN) < bar
        ]
        chosen = sorted(contenders, key=lambda index: self._standing(index).objective)[:_MOST_TUNED]
        tuned = self._waiting.map(partial(self._outcome, tunes_flaps=True), chosen)
        for index, outcome in zip(chosen, tuned, strict=True):
            if isinstance(outcome, Standing) and outcome.order < self._standing(index).order:
                self.outcomes[index] = outcome

    def _bar(self, place: int) -> float:
        """The objective of the confirmed, feasible airfoil in that place."""
        known = [each for index in self.solved if isinstance(each := self.outcomes[index], Standing)]
        objectives = sorted(each.objective for each in known if each.feasible)
        return objectives[place - 1] if len(objectives) >= place else math.inf

    def _ranked(self) -> list[int]:
        indices = [index for index, each in enumerate(self.outcomes) if isinstance(each, Standing)]
        return sorted(indices, key=lambda index: self._standing(index).order)

    def _standing(self, index: int) -> Standing:
        outcome = self.outcomes[index]
        assert isinstance(outcome, Standing)
        return outcome

    def _unsolved(self, indices: Iterable[int]) -> list[int]:
        return [index for index in indices if index not in self.solved]

    def _solve(self, indices: list[int], top: int, progress: Callable[[float], object]) -> None:
        for index, outcome in zip(indices, self._waiting.map(self._outcome, indices), strict=True):
            self.outcomes[index] = outcome
            self.solved.add(index)
            # How many will be needed is not known, so the share only nears its end.
            progress(math.tanh(len(self.solved) / min(top + MOST_NEAR_MISSES, len(self.outcomes))))

    def _outcome(self, index: int, tunes_flaps: bool = False) -> Standing | Skipped:
        problem, candidates = self._problem, self._candidates
        name, airfoil = candidates.names[index], candidates.airfoil(index)
        try:
            if np.array_equal(airfoil.points, problem.case.airfoil.points):
                flaps = problem.start_flaps  # with any others, it could miss a bound of `start`
            elif tunes_flaps:
                flaps = best_flaps(problem, airfoil, self._solver, self._pool)
            else:
                flaps = predicted_flaps(problem, candidates.profiles[[index]])[0].round(2)
            conditions = problem.points.flapped(flaps)[: problem.points.limited]
            outcomes = Solving.confirmed(self._pool, self._solver, airfoil, conditions).result()
        except ValueError as error:  # an outline that XFoil cannot be given
            return Skipped(name, "unsolved", str(error))
        assessment, checks = assess(problem, airfoil, flaps, outcomes), self._estimates[index].shape_checks
        return confirmed(name, self._solver.name, assessment, checks, candidates.duplicates[index])


def confirmed(
    name: str,
    solver: SolverName,
    assessment: Assessment,
    shape_checks: list[Check],
    duplicates: tuple[str, ...] = (),
) -> Standing | Skipped:
    """An assessment's standing by its limits at the points, and by `shape_checks` in place of the rest."""
    figures = []
    for number, point in enumerate(assessment.points, start=1):
        if point.cl is None or point.cd is None or point.cm is None:
            return Skipped(name, "unsolved", f"{TITLES[solver]} at point {number}: {point.failure}")
        figures.append((point.cl, point.cd, point.cm))
    assert assessment.objective is not None
    misses = worst_misses(shape_checks + [each for each in assessment.limits if each.point is not None])
    shape, is_supersonic = assessment.geometry, any(point.is_supersonic for point in assessment.points)
    return Standing(
        *(name, solver, assessment.objective, misses, shape.thickness, shape.camber),
        *(tuple(figures), is_supersonic, duplicates, assessment),
    )
