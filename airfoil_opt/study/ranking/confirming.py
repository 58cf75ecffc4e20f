"""Having the solver confirm the leaders, the near misses, and those that screening cannot rule out."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from functools import partial

import numpy as np

from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import Solver
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.assessment import assess
from airfoil_opt.problem.flaps import best_flaps, predicted_flaps
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.shape_limits import ShapeLimits
from airfoil_opt.study.ranking.candidates import Candidates
from airfoil_opt.study.ranking.screening import Estimate
from airfoil_opt.study.ranking.standing import Skipped, Standing, confirmed_standing

PODIUM = 5  # a doubtful prediction is checked if it could be among so many
MOST_NEAR_MISSES = 5
_NEAR = 0.01  # violation: a percent of thickness, or 0.05 in Cm
_ROUND = 6  # airfoils at a time; fixed, so that the ranking does not depend on the number of cores
_MOST_TUNED = 6  # airfoils whose flap angles the solver chooses itself, at four times the cost or more
_TUNING_GAIN = 0.02  # the share of the objective that this may gain on NeuralFoil's angles
_MOST_EXTRA = 20  # airfoils that are solved beyond twice the number of leaders


class Confirmation:
    """Replaces NeuralFoil's estimates with the solver's figures, one airfoil at a time.

    Attributes:
        outcomes: For each candidate, the solver's if it is in `solved`, and else NeuralFoil's.
        solved: The indices of the candidates that were given to the solver.
    """

    def __init__(
        self,
        problem: Problem,
        candidates: Candidates,
        estimates: list[Estimate],
        solver: Solver,
        pool: Executor,
        waiting: Executor,
    ) -> None:
        """`pool` runs the solver. `waiting` holds a thread for each airfoil under way, which waits on it."""
        self._problem, self._candidates, self._estimates = problem, candidates, estimates
        self._solver, self._pool, self._waiting = solver, pool, waiting
        self._shape_limits = ShapeLimits(problem.given, only_written=True)
        self.outcomes = [estimate.outcome for estimate in estimates]
        self.solved: set[int] = set()

    def run(self, top: int, progress: Callable[[float], object]) -> None:
        """Confirm the first `top`, and then any other that could be among the best, up to a fixed number."""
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
        """The unsolved candidates that could be among the best `PODIUM`, the most promising first."""
        to_beat, estimates = self._objective_at(min(top, PODIUM)), self._estimates
        contenders = self._unsolved(
            index for index, estimate in enumerate(estimates) if estimate.lower_bound < to_beat
        )
        return sorted(contenders, key=lambda index: estimates[index].lower_bound)

    def near_misses(self, top: int) -> list[int]:
        """The candidates that only a small miss keeps out of the best `PODIUM`, the nearest first."""
        to_beat = self._objective_at(min(top, PODIUM))
        near = [
            index
            for index in self._ranked()[top:]
            if 0 < self._standing(index).violation <= _NEAR and self._standing(index).objective < to_beat
        ]
        return near[:MOST_NEAR_MISSES]

    def _tune_flaps(self, top: int) -> None:
        """Let the solver choose the flap angles of the best, and of those that narrowly miss a limit."""
        to_beat, estimates = self._objective_at(min(top, PODIUM)), self._estimates
        contenders = [
            index
            for index in self._ranked()
            if index in self.solved
            and estimates[index].meets_shape_limits
            and self._standing(index).violation <= _NEAR
            and self._standing(index).objective * (1 - _TUNING_GAIN) < to_beat
        ]
        chosen = sorted(contenders, key=lambda index: self._standing(index).objective)[:_MOST_TUNED]
        tuned = self._waiting.map(partial(self._outcome, tunes_flaps=True), chosen)
        for index, outcome in zip(chosen, tuned, strict=True):
            if isinstance(outcome, Standing) and outcome.order < self._standing(index).order:
                self.outcomes[index] = outcome

    def _objective_at(self, place: int) -> float:
        """The objective of the confirmed, feasible airfoil in that place."""
        known = [outcome for index in self.solved if isinstance(outcome := self.outcomes[index], Standing)]
        objectives = sorted(standing.objective for standing in known if standing.feasible)
        return objectives[place - 1] if len(objectives) >= place else math.inf

    def _ranked(self) -> list[int]:
        indices = [index for index, outcome in enumerate(self.outcomes) if isinstance(outcome, Standing)]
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
            # The number to be solved is not known, so the share approaches 1 without reaching it.
            progress(math.tanh(len(self.solved) / min(top + MOST_NEAR_MISSES, len(self.outcomes))))

    def _outcome(self, index: int, tunes_flaps: bool = False) -> Standing | Skipped:
        problem, candidates = self._problem, self._candidates
        name, airfoil = candidates.names[index], candidates.airfoil(index)
        if problem.is_flipped:
            airfoil = airfoil.flipped()
        try:
            if np.array_equal(airfoil.points, problem.case.airfoil.points):
                flaps = problem.start_flaps  # with any others, it could miss a bound of `start`
            elif tunes_flaps:
                flaps = best_flaps(problem, airfoil, self._solver, self._pool)
            else:
                flaps = predicted_flaps(problem, Profiles.of(airfoil))[0].round(2)
            conditions = problem.points.flapped(flaps)[: problem.points.limited]
            outcomes = Solving.confirmed(self._pool, self._solver, airfoil, conditions).result()
        except ValueError as error:  # an outline that XFoil cannot be given
            return Skipped(name, "unsolved", str(error))
        assessment = assess(problem, airfoil, flaps, outcomes, self._shape_limits)
        return confirmed_standing(
            name, self._solver.name, assessment, candidates.duplicates[index], candidates.is_upside_down
        )
