"""`method: sca`: the paper's search. Agents move by the best point alone, so most need no solve.

While XFoil solves one candidate, the search finds the next ones and has them solved too. An answer is used
only when the search reaches its candidate, so the path does not depend on the number of cores.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.geometry.airfoil import Array, Mask, Rows
from airfoil_opt.methods.interface import Iteration, Restart
from airfoil_opt.methods.sca.lookahead import Lookahead, Preview
from airfoil_opt.methods.sca.screening import Screen
from airfoil_opt.problem.evaluator import Design, Evaluator, Trial
from airfoil_opt.problem.problem import Scores
from airfoil_opt.problem.result import Audit
from airfoil_opt.search import SCA

# The F of an unsolved shape is this times (1 + violation), which is worse than that of any solved one.
_UNSOLVED = 1e12
_FIRST_WAVE = 2  # the likeliest are solved first, since a winner among them rules out others
_AUDITS = 12  # skipped candidates that a run solves all the same, to test the screen
_LENIENCY = -10.0  # NeuralFoil may put a feasible shape this many clearances past a limit


class ScreenedSCA:
    """See `Method`.

    The agents follow the destination, the paper's name for the design with the least F. The incumbent is
    the design to deliver: the best feasible one, which may be another.
    """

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
        self._screen = Screen(max(condition.flow.mach for condition in self._problem.points.conditions))
        if evaluator.solver.is_surrogate:
            self._lookahead = Lookahead(self._problem, self.could_win, neural.MODEL, 1)
        else:
            model = neural.ROUGH_MODEL if settings.solver.screening else None
            self._lookahead = Lookahead(self._problem, self.could_win, model, _LENIENCY)
        self._begun: dict[bytes, Trial] = {}  # ahead of their iterations, by their variables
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
        if preview.rows.size:
            solve = self._by_neuralfoil if self._evaluator.solver.is_surrogate else self._by_xfoil
            for row, total in solve(preview).items():
                values[row] = min(values[row], total)
        self.sca.tell(values)
        if self.sca.should_stop():
            self.stop_reason = f"ran its {self._iterations:,} iterations"
        shown = self._destination
        objective, penalty = (shown.objective, problem.penalty * shown.violation) if shown else (None, None)
        return [Iteration("sca", objective, penalty, self._evaluator.solver.name, len(values))]

    def incumbent(self) -> Design | None:
        return self._incumbent

    def could_win(self, cost: Array | float, violation: Array) -> Mask:
        """Whether shapes with these costs and violations would become the destination or the incumbent."""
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
        self._destination = Design.load(state["destination"])
        self._incumbent = Design.load(state["incumbent"])
        self._audits = state["audits"]

    def _open(self, preview: Preview) -> Rows:
        """Which of a preview's `rows` could still win. The best may have improved since it was made."""
        violation = preview.violation[preview.rows]
        return np.flatnonzero(self.could_win(self._problem.objective.least_cost, violation))

    def _by_neuralfoil(self, preview: Preview) -> dict[int, float]:
        """The F of each agent that wins, by its row."""
        scores, coefficients, totals = preview.scores, preview.coefficients, {}
        assert scores is not None and coefficients is not None
        waiting = self._open(preview)
        order = np.argsort(scores.total(self._problem.penalty)[preview.places[waiting]], kind="stable")
        for row, place in zip(preview.rows[waiting[order]], preview.places[waiting[order]], strict=True):
            if self.could_win(scores.cost[place], scores.violation[place]):
                design = self._evaluator.confirmed(preview.population[row], coefficients[[place]])
                totals[row] = self._offer(design)
        return totals

    def _by_xfoil(self, preview: Preview) -> dict[int, float]:
        """The F of each agent that wins, by its row."""
        if preview.scores is None:
            return self._solve(preview, self._open(preview))
        waiting, lower_bound, violation = self._screened(preview)
        is_waiting = np.ones(len(waiting), dtype=bool)
        totals: dict[int, float] = {}
        for size in (_FIRST_WAVE, len(waiting)):
            wave = np.flatnonzero(is_waiting & self.could_win(lower_bound, violation))[:size]
            if not wave.size:
                break
            totals |= self._solve(preview, waiting[wave])
            is_waiting[wave] = False
        if self._is_audit_due(preview, self._audits) and is_waiting.any():
            # The nearest miss is the hardest test of the margin.
            self._audits, before = self._audits + 1, (self._destination, self._incumbent)
            totals |= self._solve(preview, waiting[is_waiting][:1])
            self._audit.checked += 1
            self._audit.missed += before != (self._destination, self._incumbent)
        return totals

    def _screened(self, preview: Preview) -> tuple[Rows, Array, Array]:
        """The `_open` indices, the most promising first, with their least costs and their violations."""
        assert preview.scores is not None
        waiting = self._open(preview)
        lower_bound = self._screen.lower_bound(preview.scores, preview.places[waiting])
        violation = preview.scores.violation[preview.places[waiting]]
        order = np.argsort(lower_bound + self._problem.penalty * violation, kind="stable")
        return waiting[order], lower_bound[order], violation[order]

    def _is_audit_due(self, preview: Preview, audits: int) -> bool:
        return preview.iteration / self._iterations * _AUDITS > audits + 0.5

    def _solve(self, preview: Preview, chosen: Rows) -> dict[int, float]:
        """Try those of a preview's `rows` in XFoil, and give the F of any that also win when confirmed."""
        rows, places, predicted = preview.rows[chosen], preview.places[chosen], preview.scores
        penalty = self._problem.penalty
        trials = [self._trial(variables) for variables in preview.population[rows]]
        if predicted:
            expected = self._screen.expected(predicted, places) + penalty * predicted.violation[places]
            self._solve_ahead(preview.population[rows[expected.argmin()]], expected.min())
        tried: list[tuple[Scores, int]] = []
        for row, place, trial in zip(rows, places, trials, strict=True):
            scores = self._problem.score(self._evaluator.collect(trial), preview.violation[[row]])
            tried.append((scores, row))
            if predicted:
                self._screen.learn(predicted, place, scores.cost[0])
        totals = {}
        for scores, row in sorted(tried, key=lambda pair: pair[0].total(penalty)[0]):
            if self.could_win(scores.cost[0], scores.violation[0]):
                self._evaluator.begin_confirming(preview.population[row])
                self._solve_ahead(preview.population[row], scores.total(penalty)[0])
                totals[row] = self._offer(self._evaluator.confirmed(preview.population[row]))
        return totals

    def _trial(self, variables: Array) -> Trial:
        return self._begun.pop(variables.tobytes(), None) or self._evaluator.begin_trial(variables)

    def _solve_ahead(self, variables: Array, total: float) -> None:
        """Begin the next trials, assuming that F is `total` for the candidate which is being solved."""
        penalty, destination = self._problem.penalty, self._destination
        if destination and not total < destination.total(penalty):
            variables, total = np.array(destination.variables), destination.total(penalty)
        # The batches must be the same on any number of cores, since their size can change the last digits.
        self._lookahead.prepare(self.sca, variables)
        if self._evaluator.jobs > 1:
            coming = islice(self._next_trials(total), self._evaluator.jobs)
            self._begun = {variables.tobytes(): self._trial(variables) for variables in coming}

    def _next_trials(self, to_beat: float) -> Iterator[Array]:
        """The variables of the candidates that will be tried, up to one that is expected to beat that F."""
        penalty, audits = self._problem.penalty, self._audits
        for preview in self._lookahead.upcoming:
            if preview.scores is None or not preview.rows.size:
                continue
            waiting, lower_bound, violation = self._screened(preview)
            is_tried = lower_bound + penalty * violation < to_beat
            if self._is_audit_due(preview, audits) and not is_tried.all():
                is_tried[is_tried.argmin()] = True
                audits += 1
            if is_tried.any():
                yield from preview.population[preview.rows[waiting[is_tried]]]
                expected = self._screen.expected(preview.scores, preview.places[waiting])
                if (expected + penalty * violation < to_beat).any():
                    return  # after a winner the agents take another path

    def _offer(self, design: Design) -> float:
        """Make a confirmed design the destination or the incumbent if it is better, and give its F."""
        penalty = self._problem.penalty
        if design.cost < np.inf:
            if self._destination is None or design.total(penalty) < self._destination.total(penalty):
                self._destination = design
            if self._incumbent is None or design.rank < self._incumbent.rank:
                self._incumbent = design
        return design.total(penalty)
