"""`method: sca`: the paper's search. Agents move by the best point alone, so most need no solve."""

from typing import Any

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array, Mask, Rows
from airfoil_opt.methods.interface import Iteration, Restart
from airfoil_opt.methods.sca.lookahead import Lookahead
from airfoil_opt.methods.sca.screening import Screen
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.problem.problem import Scores
from airfoil_opt.problem.result import Audit
from airfoil_opt.search import SCA

# Until a shape is solved, its shape limits lead the agents. No solved shape's F is this high, whatever p is.
_UNSOLVED = 1e12
_FIRST_WAVE = 2  # the likeliest are solved first, since a winner among them rules out others
_AUDITS = 12  # in a run: enough to show a screen that is far off, at a tenth of the solves
_LENIENCY = -10.0  # clearances by which NeuralFoil may put a shape past an aerodynamic limit that it meets


class ScreenedSCA:
    """The agents follow the destination, which has the least F. The incumbent is the design to deliver."""

    def __init__(self, evaluator: Evaluator, run: int, audit: Audit, restart: Restart | None = None) -> None:
        self._evaluator, self._problem, self._audit = evaluator, evaluator.problem, audit
        settings, box = self._problem.case.settings, np.ones(self._problem.size)
        optimizer = settings.optimizer
        self._iterations = optimizer.iterations
        self.sca = SCA(-box, box, optimizer.agents, optimizer.iterations, (optimizer.seed, run))
        if restart:
            state = self.sca.state()
            state["iteration"] = min(restart.iterations, optimizer.iterations - 1)
            state["positions"][0] = restart.variables.tolist()
            self.sca.restore(state)
        self._screen = Screen(max(each.flow.mach for each in self._problem.points.conditions))
        screening_model = neural.ROUGH_MODEL if settings.solver.screening else None
        model = neural.MODEL if evaluator.solver.is_surrogate else screening_model
        self._lookahead = Lookahead(self._problem, self.could_win, model)
        self._destination: Design | None = None
        self._incumbent: Design | None = None
        self._audits = 0
        self.stop_reason: str | None = None

    @property
    def share_done(self) -> float:
        return self.sca.iteration / self._iterations

    @property
    def current(self) -> Array | None:
        return np.array(self._incumbent.variables) if self._incumbent else None

    def advance(self) -> list[Iteration]:
        problem, preview = self._problem, self._lookahead.preview(self.sca)
        values = _UNSOLVED * (1 + preview.violation)
        # The incumbent may have improved since the preview was made.
        is_open = self.could_win(problem.objective.least_cost, preview.violation[preview.rows])
        if (rows := preview.rows[is_open]).size:
            solve = self._by_neuralfoil if self._evaluator.solver.is_surrogate else self._by_xfoil
            predicted = preview.coefficients and preview.coefficients[is_open]
            values[rows] = np.minimum(
                values[rows], solve(preview.population[rows], predicted, preview.violation[rows])
            )
        self.sca.tell(values)
        if self.sca.should_stop():
            self.stop_reason = f"ran its {self._iterations:,} iterations"
        shown = self._destination
        objective, penalty = (shown.objective, problem.penalty * shown.violation) if shown else (None, None)
        return [Iteration("sca", objective, penalty, self._evaluator.solver.name, len(values))]

    def incumbent(self) -> Design | None:
        return self._incumbent

    def could_win(self, cost: Array | float, violation: Array) -> Mask:
        """Whether a shape with these scores would lead the agents, or be the incumbent."""
        penalty, incumbent = self._problem.penalty, self._incumbent
        leads = cost + penalty * violation < (
            self._destination.total(penalty) if self._destination else np.inf
        )
        return leads | (
            (violation == 0) & (cost < (incumbent.cost if incumbent and incumbent.feasible else np.inf))
        )

    def state(self) -> dict[str, Any]:
        return {
            "sca": self.sca.state(),
            "screen": self._screen.state(),
            "destination": Design.dump(self._destination),
            "incumbent": Design.dump(self._incumbent),
            "audits": self._audits,
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.sca.restore(state["sca"])
        self._screen.restore(state["screen"])
        self._destination, self._incumbent = (
            Design.load(state["destination"]),
            Design.load(state["incumbent"]),
        )
        self._audits = state["audits"]

    def _by_neuralfoil(self, population: Array, coefficients: Coefficients | None, violation: Array) -> Array:
        assert coefficients is not None
        scores = self._problem.score(coefficients, violation)
        values = np.full(len(population), np.inf)
        for row in np.argsort(scores.total(self._problem.penalty), kind="stable"):
            if self.could_win(scores.cost[row], scores.violation[row]):
                values[row] = self._offer(self._evaluator.confirmed(population[row], coefficients[[row]]))
        return values

    def _by_xfoil(self, population: Array, coefficients: Coefficients | None, violation: Array) -> Array:
        problem, values = self._problem, np.full(len(population), np.inf)
        if coefficients is None:
            self._solve(np.arange(len(population)), population, violation, values, None)
            return values
        predicted = problem.score(coefficients, violation, _LENIENCY)
        lower_bound = self._screen.lower_bound(predicted)
        waiting = np.argsort(lower_bound + problem.penalty * predicted.violation, kind="stable")
        for size in (_FIRST_WAVE, len(waiting)):
            wave = waiting[self.could_win(lower_bound[waiting], predicted.violation[waiting])][:size]
            self._solve(wave, population, violation, values, predicted)
            waiting = waiting[~np.isin(waiting, wave)]
        if waiting.size and self.share_done * _AUDITS > self._audits + 0.5:
            # The nearest miss is the hardest test of the margin.
            self._audits, before = self._audits + 1, (self._destination, self._incumbent)
            self._solve(waiting[:1], population, violation, values, predicted)
            self._audit.checked += 1
            self._audit.missed += before != (self._destination, self._incumbent)
        return values

    def _solve(
        self, rows: Rows, population: Array, violation: Array, values: Array, predicted: Scores | None
    ) -> None:
        """Try `rows` in XFoil, and enter in `values` those that win on a second paneling too."""
        tried: list[tuple[Scores, int]] = []
        for row, trial in zip(rows, self._evaluator.trials(population[rows]), strict=True):
            scores = self._problem.score(trial, violation[[row]])
            tried.append((scores, row))
            if predicted:
                self._screen.learn(predicted, row, scores.cost[0])
        for scores, row in sorted(tried, key=lambda each: each[0].total(self._problem.penalty)[0]):
            if self.could_win(scores.cost[0], scores.violation[0]):
                values[row] = self._offer(self._evaluator.confirmed(population[row]))

    def _offer(self, design: Design) -> float:
        penalty = self._problem.penalty
        if design.cost < np.inf:
            if self._destination is None or design.total(penalty) < self._destination.total(penalty):
                self._destination = design
            if self._incumbent is None or design.rank < self._incumbent.rank:
                self._incumbent = design
        return design.total(penalty)
