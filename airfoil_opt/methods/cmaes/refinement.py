"""The solver's part in `cmaes`: it solves designs, corrects NeuralFoil, and picks the one to deliver."""

from typing import Any

import numpy as np

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.cmaes.correction import GaussianCorrection
from airfoil_opt.problem.evaluator import Design, Evaluator, Trial

AGREEMENT = 0.005  # in the objective, between the corrected prediction and XFoil
_MOST_CONFIRMED = 5  # of the best designs. If none of them survives confirmation, the rest will not
_WIDENING, _MOST_CLEARANCES = 1.5, 8.0  # the clearance grows each time that the solver finds a limit missed


class CmaesRefinement:
    """The designs that the solver has tried, and the correction that they give."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._problem = evaluator, evaluator.problem
        self._correction = GaussianCorrection()
        self._tried: list[Design] = []
        self._pending: tuple[Design, Trial] | None = None  # what the search expects, and the solver's work
        self.clearances = 1.0  # how many the search keeps from each aerodynamic limit

    @property
    def incumbent(self) -> Design | None:
        """The best design that the solver has tried."""
        return min(
            (each for each in self._tried if each.cost < np.inf), key=lambda each: each.rank, default=None
        )

    def corrected(self, profiles: Profiles, predicted: Coefficients) -> Coefficients:
        """What the solver is expected to find for a population."""
        return self._correction.applied(profiles, predicted, ~np.isnan(self._problem.wanted_lift))

    def enter(self, design: Design) -> None:
        """Add a design that the solver has scored already."""
        self._tried.append(design)

    def begin(self, expected: Design) -> None:
        """Begin to solve a design, whose scores are the search's prediction, while the search goes on."""
        self._pending = expected, self._evaluator.begin_trial(np.array(expected.variables))

    def finish(self) -> bool:
        """Wait for the design begun last and learn from it. True if it is feasible and as predicted."""
        if self._pending is None:
            return False
        (expected, trial), self._pending = self._pending, None
        solved = self._evaluator.collect(trial)
        if not self._evaluator.solver.is_surrogate:
            problem, population = self._problem, trial.variables[None]
            profiles = problem.profiles(population)
            self._correction.learn(profiles, problem.predict(profiles, problem.flaps(population)), solved)
        found = self._evaluator.design(trial.variables, solved)
        self.enter(found)
        if expected.feasible and not found.feasible and len(self._tried) > 2:
            self.clearances = min(_WIDENING * self.clearances, _MOST_CLEARANCES)
        return found.feasible and abs(found.objective / expected.objective - 1) < AGREEMENT

    def confirmed_incumbent(self, untried: Design | None) -> Design | None:
        """The best design after confirmation. Before any has been tried, `untried` is confirmed instead."""
        incumbent: Design | None = None
        finalists = sorted(self._tried or filter(None, [untried]), key=lambda design: design.rank)
        for design in finalists[:_MOST_CONFIRMED]:
            if incumbent and incumbent.feasible and incumbent.cost < design.cost * (1 + AGREEMENT):
                break
            confirmed = self._evaluator.confirmed(np.array(design.variables))
            if incumbent is None or confirmed.rank < incumbent.rank:
                incumbent = confirmed
        return incumbent

    def state(self) -> dict[str, Any]:
        return {
            "correction": self._correction.state(),
            "tried": [Design.dump(design) for design in self._tried],
            "expected": Design.dump(self._pending[0] if self._pending else None),
            "clearances": self.clearances,
        }

    def restore(self, state: dict[str, Any]) -> None:
        self._correction.restore(state["correction"])
        self._tried = [Design(**design) for design in state["tried"]]
        self.clearances = state["clearances"]
        if expected := Design.load(state["expected"]):
            self.begin(expected)
