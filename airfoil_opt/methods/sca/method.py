"""`method: sca`: the paper's search. Agents move by the best point alone, so most need no solve."""

from typing import Any

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Coefficients, Outcome
from airfoil_opt.geometry.airfoil import Array, Mask, Rows
from airfoil_opt.methods.sca.lookahead import Lookahead
from airfoil_opt.methods.sca.screening import Screen
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.problem.problem import Scores
from airfoil_opt.problem.result import Audit, Step
from airfoil_opt.search import SCA

_UNSOLVED_COST = 1.0  # the drag of a plate across the flow: until a shape is solved, the penalty leads
_FIRST_WAVE = 2  # the likeliest are solved first, since a winner among them rules out others
_AUDITS = 12
_LENIENCY = -10.0  # clearances by which NeuralFoil may put a shape past an aerodynamic limit that it meets


class ScreenedSCA:
    def __init__(self, evaluator: Evaluator, run: int, audit: Audit) -> None:
        self._evaluator, self._problem, self._run, self._audit = evaluator, evaluator.problem, run, audit
        settings, box = self._problem.case.settings, np.ones(self._problem.space.size)
        optimizer = settings.optimizer
        self._iterations = optimizer.iterations
        self.sca = SCA(-box, box, optimizer.agents, optimizer.iterations, (optimizer.seed, run))
        self._screen = Screen(max(each.flow.mach for each in self._problem.objective.points))
        model = (
            neural.MODEL
            if evaluator.xfoil is None
            else neural.ROUGH_MODEL
            if settings.solver.screening
            else None
        )
        self._lookahead = Lookahead(self._problem, self.could_win, model)
        self._leader: Design | None = None  # least F, which the agents follow
        self._best: Design | None = None
        self._audits = 0
        self.stop_reason: str | None = None

    @property
    def share_done(self) -> float:
        return self.sca.iteration / self._iterations

    def step(self) -> Step:
        problem, preview = self._problem, self._lookahead.preview(self.sca)
        values = _UNSOLVED_COST + problem.penalty * preview.violation
        # The best feasible design may have improved since the preview was made.
        is_open = self.could_win(problem.objective.least_cost, preview.violation[preview.rows])
        if (rows := preview.rows[is_open]).size:
            solve = self._by_xfoil if self._evaluator.xfoil else self._by_neuralfoil
            coefficients = preview.coefficients and preview.coefficients[is_open]
            values[rows] = np.minimum(
                values[rows], solve(preview.population[rows], coefficients, preview.violation[rows])
            )
        self.sca.tell(values)
        if self.sca.should_stop():
            self.stop_reason = f"ran its {self._iterations:,} iterations"
        leader = self._leader
        objective, penalty = (
            (leader.objective, problem.penalty * leader.violation) if leader else (None, None)
        )
        return Step(self._run + 1, self.sca.iteration, "sca", objective, penalty, self._evaluator.solver.name)

    def best(self) -> Design | None:
        return self._best

    def could_win(self, cost: Array | float, violation: Array) -> Mask:
        """Whether a shape with these scores would lead the agents, or be the best feasible one."""
        penalty, best = self._problem.penalty, self._best
        leads = cost + penalty * violation < (self._leader.total(penalty) if self._leader else np.inf)
        return leads | ((violation == 0) & (cost < (best.cost if best and best.feasible else np.inf)))

    def state(self) -> dict[str, Any]:
        return {
            "sca": self.sca.state(),
            "screen": self._screen.state(),
            "leader": Design.dump(self._leader),
            "best": Design.dump(self._best),
            "audits": self._audits,
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.sca.restore(state["sca"])
        self._screen.restore(state["screen"])
        self._leader, self._best = Design.load(state["leader"]), Design.load(state["best"])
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
        lower_bound = self._screen.best_case(predicted)
        waiting = np.argsort(lower_bound + problem.penalty * predicted.violation, kind="stable")
        for size in (_FIRST_WAVE, len(waiting)):
            wave = waiting[self.could_win(lower_bound[waiting], predicted.violation[waiting])][:size]
            self._solve(wave, population, violation, values, predicted)
            waiting = waiting[~np.isin(waiting, wave)]
        if waiting.size and self.share_done * _AUDITS > self._audits + 0.5:
            # The nearest miss is the hardest test of the margin.
            self._audits, before = self._audits + 1, (self._leader, self._best)
            self._solve(waiting[:1], population, violation, values, predicted)
            self._audit.checked += 1
            self._audit.missed += before != (self._leader, self._best)
        return values

    def _solve(
        self, rows: Rows, population: Array, violation: Array, values: Array, predicted: Scores | None
    ) -> None:
        """Try `rows` in XFoil, and enter in `values` those that win on a second paneling too."""
        tried: list[tuple[Scores, int, list[Outcome]]] = []
        for row, trial in zip(rows, self._evaluator.trials(population[rows]), strict=True):
            scores = self._problem.score(Coefficients.of(trial), violation[[row]])
            tried.append((scores, row, trial))
            if predicted:
                self._screen.learn(predicted, row, scores.cost[0])
        for scores, row, trial in sorted(tried, key=lambda each: each[0].total(self._problem.penalty)[0]):
            if self.could_win(scores.cost[0], scores.violation[0]):
                values[row] = self._offer(
                    self._evaluator.confirmed(population[row], Coefficients.of(trial), trial)
                )

    def _offer(self, design: Design) -> float:
        penalty = self._problem.penalty
        if design.cost < np.inf:
            if self._leader is None or design.total(penalty) < self._leader.total(penalty):
                self._leader = design
            if self._best is None or design.rank < self._best.rank:
                self._best = design
        return design.total(penalty)
