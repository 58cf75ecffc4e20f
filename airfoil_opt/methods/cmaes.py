"""`method: cmaes`: CMA-ES searches on NeuralFoil, and its best design is then refined as in `hybrid`."""

from typing import Any

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.methods.hybrid.method import Hybrid
from airfoil_opt.methods.interface import Iteration, Restart
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.search.evolution import CMAES

_SIGMA = 0.35  # the initial step size, in smooth steps: about a hundredth of the chord
_SHARE_OF_BUDGET = 0.4  # of the iterations at most, which leaves the rest for refining
# It has converged when F falls by less than this share in so many iterations.
_LEAST_GAIN, _PATIENCE = 0.016, 32


class RefinedCMAES(Hybrid):
    """CMA-ES takes the place of SCA and of the choice among several starts. See `Method` for its methods."""

    def __init__(self, evaluator: Evaluator, run: int, restart: Restart | None = None) -> None:
        super().__init__(evaluator, run, restart)
        optimizer, smoothing = self._problem.case.settings.optimizer, self._problem.smoothing()
        covariance = smoothing @ smoothing.T  # so that its first steps are smooth ones
        self._cma = CMAES(self._origin, _SIGMA, covariance, optimizer.agents, (optimizer.seed, run, 1))
        self._totals: list[float] = []  # the least F after each iteration
        if self._budget > 1 and not restart:
            self._state.phase = "explore"

    def state(self) -> dict[str, Any]:
        return super().state() | {"cma": self._cma.state(), "totals": list(self._totals)}

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        self._cma.restore(state["cma"])
        self._totals = list(state["totals"])

    def _explore(self) -> list[Iteration]:
        """One iteration of CMA-ES."""
        problem, state, population = self._problem, self._state, self._cma.ask()
        scores = problem.predicted_scores(population, neural.ROUGH_MODEL)
        totals = scores.total(problem.penalty)
        self._cma.tell(totals)
        if totals[best := totals.argmin()] < state.merit:
            state.candidate, state.merit = population[best].tolist(), float(totals[best])
            state.shown = [float(scores.objective[best]), float(scores.violation[best])]
        self._totals.append(state.merit)
        is_slow = (
            len(self._totals) > _PATIENCE and self._totals[-1 - _PATIENCE] < (1 + _LEAST_GAIN) * state.merit
        )
        if is_slow or self._cma.should_stop() or len(self._totals) >= _SHARE_OF_BUDGET * self._budget:
            state.phase, state.starts = "converge", [state.candidate or self._origin.tolist()]
            state.candidate, state.merit = None, np.inf
        objective, penalty = (
            (state.shown[0], problem.penalty * state.shown[1]) if state.shown else (None, None)
        )
        return [Iteration("converge", objective, penalty, "neuralfoil", len(population))]
