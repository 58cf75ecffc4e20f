"""XFoil's part in the hybrid method: it tries designs, corrects NeuralFoil, and picks the winner."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from airfoil_opt.aero.solver import Coefficients, Outcome
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.hybrid.correction import Correction
from airfoil_opt.problem.evaluator import Design, Evaluator
from xfoil_bridge import Lift

AGREEMENT = 0.005  # in the objective, between the corrected prediction and XFoil
_MOST_CONFIRMED = 5
_MOST_CLEARANCES = 8.0


class Refinement:
    """Without XFoil it corrects nothing, and only collects the designs."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._problem = evaluator, evaluator.problem
        self._fixed_lift = np.array([isinstance(c.target, Lift) for c in self._problem.objective.conditions])
        self._correction = Correction()
        self._tried: list[Design] = []
        self._expected: Design | None = None
        self._trial: Callable[[], list[Outcome]] | None = None
        self.clearances = 1.0  # kept from aerodynamic limits; grows while the solver finds them missed

    @property
    def leader(self) -> Design | None:
        """The best design that XFoil has solved."""
        solved = [design for design in self._tried if design.cost < np.inf and self._evaluator.xfoil]
        return min(solved, key=lambda design: design.rank, default=None)

    def corrected(self, profiles: Profiles, predicted: Coefficients) -> Coefficients:
        return self._correction.applied(profiles, predicted, self._fixed_lift)

    def begin(self, expected: Design) -> None:
        """Have a design of the search solved, while the search goes on."""
        self._expected = expected
        self._trial = (
            self._evaluator.begin_trial(np.array(expected.variables)) if self._evaluator.xfoil else None
        )

    def finish(self) -> bool:
        """Learn from the design begun last, if any. True if the search was right about it."""
        expected, self._expected = self._expected, None
        if expected is None:
            return False
        variables = np.array(expected.variables)
        profiles = self._problem.space.profiles(variables[None])
        predicted = self._problem.predict(profiles).coefficients
        if self._trial:
            solved = Coefficients.of(self._trial())
            self._correction.learn(profiles, predicted, solved)
            found = self._evaluator.design(variables, solved)
        else:
            found = self._evaluator.confirmed(variables, predicted)
        self._tried.append(found)
        if expected.feasible and not found.feasible and len(self._tried) > 2:
            self.clearances = min(1.5 * self.clearances, _MOST_CLEARANCES)
        return found.feasible and abs(found.objective / expected.objective - 1) < AGREEMENT

    def best(self, untried: Design | None) -> Design | None:
        """The best design that holds when confirmed. `untried` stands in before any has been checked."""
        best: Design | None = None
        finalists = sorted(self._tried or filter(None, [untried]), key=lambda design: design.rank)
        for design in finalists[:_MOST_CONFIRMED]:
            if best and best.feasible and best.cost < design.cost * (1 + AGREEMENT):
                break
            confirmed = self._confirmed(design)
            if best is None or confirmed.rank < best.rank:
                best = confirmed
        return best

    def state(self) -> dict[str, Any]:
        return {
            "correction": self._correction.state(),
            "tried": [Design.dump(design) for design in self._tried],
            "expected": Design.dump(self._expected),
            "clearances": self.clearances,
        }

    def restore(self, state: dict[str, Any]) -> None:
        self._correction.restore(state["correction"])
        self._tried = [Design(**design) for design in state["tried"]]
        self.clearances = state["clearances"]
        if expected := Design.load(state["expected"]):
            self.begin(expected)

    def _confirmed(self, design: Design) -> Design:
        # The guard points are not solved again: they keep the share of the cost that they had.
        unguarded = Coefficients(*np.full((7, 1, len(self._fixed_lift)), np.nan))
        unguarded.confidence[:], unguarded.misfit[:] = 1, 0
        found = self._evaluator.confirmed(np.array(design.variables), unguarded)
        cost = design.cost * found.objective / design.objective
        return dataclasses.replace(found, cost=cost) if np.isfinite(cost + found.cost) else found
