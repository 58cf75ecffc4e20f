"""Scoring SCA's next populations in one batch.

Until the best point changes, which is seldom, every coming position is already known. NeuralFoil's cost is
mostly for each call, so one call for many iterations is several times faster than a call for each.
"""

import copy
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array, Mask, Rows
from airfoil_opt.geometry.measures import defect
from airfoil_opt.problem.problem import Problem
from airfoil_opt.search import SCA

_MOST_ROWS = 720  # shapes times conditions in a batch


@dataclass(frozen=True, eq=False)
class Preview:
    """What is known of an (agents, size) population before any of it is solved."""

    population: Array
    violation: Array  # of the shape limits
    rows: Rows  # the sound shapes that their penalty alone does not rule out
    coefficients: Coefficients | None  # NeuralFoil's for those, if asked for


class Lookahead:
    """Previews populations in batches, which grow while the destination stays. `model` is NeuralFoil's."""

    def __init__(
        self, problem: Problem, could_win: Callable[[float, Array], Mask], model: str | None
    ) -> None:
        self._problem, self._could_win, self._model = problem, could_win, model
        self._queue: deque[Preview] = deque()
        self._depth = 1

    def preview(self, sca: SCA) -> Preview:
        """Of the population that `sca` asks about now."""
        population = sca.ask()
        if not self._queue or not np.array_equal(self._queue[0].population, population):
            most = max(_MOST_ROWS // (len(population) * len(self._problem.points.conditions)), 1)
            self._depth = min(max(self._depth // 2, 1) if self._queue else 2 * self._depth, most)
            self._queue = self._batch(copy.deepcopy(sca))
        return self._queue.popleft()

    def _batch(self, sca: SCA) -> deque[Preview]:
        problem, populations = self._problem, []
        for _ in range(self._depth):
            populations.append(sca.ask())
            sca.tell(np.full(len(populations[0]), np.inf))
        stacked = np.vstack(populations)
        profiles = problem.profiles(stacked)
        violation = problem.shape_limits.violation(profiles)
        is_open = self._could_win(problem.objective.least_cost, violation) & (defect(profiles) == 0)
        coefficients = None
        if self._model and is_open.any():
            coefficients = problem.predict(
                profiles[is_open], problem.flaps(stacked[is_open]), model=self._model
            )
        iteration, row = np.divmod(np.flatnonzero(is_open), len(populations[0]))
        return deque(
            Preview(
                population, part, row[iteration == index], coefficients and coefficients[iteration == index]
            )
            for index, (population, part) in enumerate(
                zip(populations, np.split(violation, self._depth), strict=True)
            )
        )
