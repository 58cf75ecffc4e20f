"""The phases of `hybrid`, one solve at a time.

explore:  SCA finds other starts.
converge: SQP on NeuralFoil goes from each start to an optimum.
refine:   The solver tries the best one, and SQP steps on with the model corrected.
retreat:  If the corrected model cannot meet the limits there, SQP converges again from the other optima.
"""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.constraints import PENALTY
from airfoil_opt.methods.hybrid.descent import RADIUS, Descent
from airfoil_opt.methods.hybrid.exploration import distance, explore, plain_section
from airfoil_opt.methods.hybrid.refinement import Refinement, Tried
from airfoil_opt.methods.hybrid.subproblem import Optimum
from airfoil_opt.methods.interface import Iteration, Restart, converged
from airfoil_opt.problem.evaluator import Design, Evaluator

_TYPICAL_ADVANCES = 12  # for the progress bar
_WORTHWHILE = 0.0015  # the least share of the cost that counts as a gain; XFoil scatters as much
_USUAL_POINTS = 12  # with more, a trial takes longer in proportion
_NEGLIGIBLE = 1e-5  # ΣPi that SQP's iterates may have and still be shown as within the limits
_OUT_OF_REACH = 0.005  # ΣPi by which even the model misses the limits, from which they are taken to conflict

# Exploring and converging.
_EXPLORING = 8  # iterations of SCA, or a tenth of a smaller budget
_OTHER_STARTS = 4  # of SCA's designs, at most; each costs as much as the start itself
_SHARE_OF_START = 0.55  # of the budget that one start may take, which leaves some for refining
_ENOUGH_ITERATIONS = 300  # for one start
_MOST_SOLVES = 12  # from one start
_APART = 0.004  # RMS chords between two optima, from which both are kept to come back to
_LEAST_ITERATIONS = 4  # that a solve needs to reach the limits

# Refining. A radius is the most that a y variable may move in one step.
_FIRST_RADIUS, _LEAST_RADIUS, _LEAST_INFEASIBLE_RADIUS = 0.15, 0.004, 0.03
_MOST_TRIALS = 8  # once a design is feasible, or down to half if they are long; before that, twice as many
_DAMPING = 10.0  # see `Correction`; for each setback while no design is feasible
_MISJUDGED = 0.04  # share by which the first trial must fall behind the next optimum for that to be tried
_SAME = 2e-4  # of a variable; a design this near to one that was tried is not tried again

# Retreating.
_STUCK = 1.5e-4  # ΣPi that the corrected model cannot remove near the centre, from which the search retreats
_STEEP_PRICE = 0.1  # it also retreats if meeting the limits there costs this share of the objective
_RETREAT_PENALTY = 300.0  # on a miss, when the optima are compared; later trials may yet mend a slight one
_MOST_RETREATS, _RETREAT_SOLVES = 3, 5


@dataclass
class HybridState:
    """Where the search stands, as plain data."""

    phase: str
    starts: list[list[float]]  # that SQP has yet to converge from; the first is the one under way
    iterations: int = 0
    advances: int = 0
    solves: int = 0  # from the start under way
    spent: int = 0  # iterations on it
    tries_all: bool = False  # whether every start is worth its time
    candidate: list[float] | None = None  # the best optimum so far, and then the design to try next
    merit: float = np.inf  # of that optimum
    optima: list[tuple[float, list[float]]] = field(default_factory=list)  # distinct ones, with objectives
    has_second_choice: bool = False  # whether the second trial is of another of them
    retreats: int = 0  # how often the search has gone back to them
    shown: list[float] = field(default_factory=list)  # the objective and ΣPi of the history's last row
    radius: float = _FIRST_RADIUS
    setbacks: int = 0  # trials that were no better than the best before them


class Hybrid:
    """SCA explores, SQP converges on NeuralFoil, and the solver refines. See `Method` for its methods.

    Its y variables are not held to [−1, 1]: each solve is centred on the last design, so it can travel any
    distance from the start.
    """

    def __init__(self, evaluator: Evaluator, run: int, restart: Restart | None = None) -> None:
        self._evaluator, self._problem, self._run = evaluator, evaluator.problem, run
        self._budget = self._problem.case.settings.optimizer.iterations
        self._origin = restart.variables if restart else np.zeros(self._problem.size)
        explores = self._budget >= 10 and not restart
        self._state = HybridState("explore" if explores else "converge", [self._origin.tolist()])
        self._state.solves = int(restart is not None)  # so that its reversals are held from the first
        self._descent, self._refinement = Descent(self._problem), Refinement(evaluator)
        if restart and restart.iterations:
            self._refinement.attempt(self._origin)
        self.stop_reason: str | None = None

    @property
    def share_done(self) -> float:
        done = self._state.advances
        return done / max(_TYPICAL_ADVANCES, done + 1)

    @property
    def current(self) -> Array | None:
        state = self._state
        if tried := self._refinement.incumbent:
            return tried.variables
        if state.candidate is None and state.solves:
            return np.array(state.starts[0])
        return np.array(state.candidate) if state.candidate else None

    def advance(self) -> list[Iteration]:
        state = self._state
        phases = {
            "explore": self._explore,
            "converge": self._converge,
            "refine": self._refine,
            "retreat": self._retreat,
        }
        rows = phases[state.phase]()[: self._left]
        state.iterations, state.advances = state.iterations + len(rows), state.advances + 1
        return rows

    def incumbent(self) -> Design | None:
        tried = self._refinement.incumbent
        if tried and tried.is_confirmed:
            return tried.design
        return None if self.current is None else self._evaluator.confirmed(self.current)

    def state(self) -> dict[str, Any]:
        return {
            "state": asdict(self._state),
            "origin": self._origin.tolist(),
            "refinement": self._refinement.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self._state, self._origin = HybridState(**state["state"]), np.array(state["origin"])
        self._refinement.restore(state["refinement"])

    @property
    def _left(self) -> int:
        return self._budget - self._state.iterations

    def _explore(self) -> list[Iteration]:
        starts, rows = explore(self._problem, self._run, min(_EXPLORING, self._budget // 10), _OTHER_STARTS)
        self._state.starts += [variables.tolist() for variables in (plain_section(self._problem), *starts)]
        self._state.phase = "converge"
        return rows

    def _converge(self) -> list[Iteration]:
        """One solve from the start under way; or with none left, a finer one from the best optimum."""
        state = self._state
        allowed = max(int(min(_SHARE_OF_START * self._budget, _ENOUGH_ITERATIONS)), _LEAST_ITERATIONS)
        has_time = state.candidate is None or state.solves or self._left > allowed + 2 * _MOST_TRIALS
        if state.starts and has_time:
            optimum = self._descent.coarse(np.array(state.starts[0]), allowed - state.spent, state.solves > 0)
            state.starts[0] = optimum.variables.tolist()
            state.solves, state.spent = state.solves + 1, state.spent + len(optimum.history)
            has_settled = state.solves > 1 and optimum.step < 0.9 * RADIUS
            if has_settled or state.solves >= _MOST_SOLVES or state.spent >= allowed:
                self._end_start(optimum)
        else:
            refitted = self._descent.refitted(np.array(state.candidate))
            optimum = self._descent.fine(refitted, allowed, RADIUS, None)
            state.phase, state.candidate = "refine", optimum.variables.tolist()
        return self._predicted_rows(optimum)[: self._left - 1]  # the solver's trial is an iteration too

    def _end_start(self, optimum: Optimum) -> None:
        state = self._state
        if state.candidate is None:
            # Limits that bind at the points cut the space into more basins.
            binds = any(each > 0 for each in optimum.point_multipliers.values())
            state.tries_all = binds and self._problem.points.limited <= _USUAL_POINTS
        # If this start found no better basin, the rest are unlikely to.
        is_better = optimum.merit < state.merit - _WORTHWHILE
        state.starts = state.starts[1:] if is_better or state.tries_all else []
        state.solves = state.spent = 0
        self._remember(optimum.variables, optimum.objective if optimum.missed < _OUT_OF_REACH else np.inf)
        if state.candidate is None or optimum.merit < state.merit:
            state.candidate, state.merit = optimum.variables.tolist(), optimum.merit

    def _remember(self, variables: Array, objective: float) -> None:
        """Keep an optimum to come back to, in place of any that is like it."""
        state, problem = self._state, self._problem
        others = [each for each in state.optima if distance(problem, variables, np.array(each[1])) > _APART]
        state.optima = [(objective, variables.tolist()), *others]

    def _predicted_rows(self, optimum: Optimum) -> list[Iteration]:
        state, penalty, rows = self._state, self._problem.penalty, []
        for objective, violation in optimum.history:
            found = [objective, violation if violation > _NEGLIGIBLE else 0.0]
            state.shown = min(
                state.shown or found, found, key=lambda each: np.log(each[0]) + PENALTY * each[1]
            )
            rows.append(Iteration("converge", state.shown[0], penalty * state.shown[1], "neuralfoil", 1))
        return rows

    def _refine(self) -> list[Iteration]:
        """Try the candidate, and solve for the next from the best design so far."""
        state, refinement = self._state, self._refinement
        before = refinement.centre
        latest = refinement.attempt(np.array(state.candidate))
        is_second_choice = len(refinement.tried) == 2 and state.has_second_choice
        if latest is not refinement.centre and not is_second_choice:
            step = latest.variables - (before.variables if before else self._origin)
            # While a limit is missed, the radius must leave room to meet it.
            least = _LEAST_RADIUS if before and before.design.feasible else _LEAST_INFEASIBLE_RADIUS
            state.radius = max(float(np.abs(step[: self._problem.space.size]).max()) / 2, least)
            state.setbacks += 1
        reason = None
        if (other := self._second_choice()) is not None:
            optimum = self._descent.fine(self._descent.refitted(other), self._budget, RADIUS, None)
            state.has_second_choice = True
        else:
            optimum, reason = self._next()
            if self._should_retreat(optimum):
                self._begin_retreat()
                reason = None
        # A design may miss a limit once it is confirmed, and then the search goes on.
        while reason and (incumbent := refinement.incumbent) and not incumbent.is_confirmed:
            confirmed = refinement.confirm(incumbent)
            if incumbent.design.feasible and not confirmed.design.feasible:
                optimum, reason = self._next()
        state.candidate, self.stop_reason = optimum.variables.tolist(), reason
        shown = (refinement.incumbent or latest).design
        objective, penalty = (
            (shown.objective, self._problem.penalty * shown.miss) if shown.cost < np.inf else (None, None)
        )
        return [
            Iteration("refine", objective, penalty, self._evaluator.solver.name, 1 + len(optimum.history))
        ]

    def _second_choice(self) -> Array | None:
        """Another optimum to try, if the first trial shows that NeuralFoil misjudged the best one."""
        first, *later = self._refinement.tried
        if later or not first.design.feasible or self._left <= _MOST_TRIALS:
            return None
        promising = [
            np.array(variables)
            for objective, variables in self._state.optima
            if objective * (1 + _MISJUDGED) < first.design.objective
        ]
        # The farthest is the least likely to share the error.
        distances = [distance(self._problem, each, first.variables) for each in promising]
        return promising[int(np.argmax(distances))] if max(distances, default=0) > _APART else None

    def _should_retreat(self, optimum: Optimum) -> bool:
        """Whether no design near the centre meets the limits, now that the solver has corrected the model."""
        refinement = self._refinement
        if refinement.centre is None or refinement.is_feasible:
            return False
        is_stuck = optimum.missed > _STUCK or optimum.saving < -_STEEP_PRICE
        return is_stuck and self._state.retreats < _MOST_RETREATS and self._left > 2 * _MOST_TRIALS

    def _begin_retreat(self) -> None:
        state, refinement = self._state, self._refinement
        assert refinement.centre is not None
        self._remember(refinement.centre.variables, refinement.centre.design.objective)
        state.phase, state.retreats, state.merit = "retreat", state.retreats + 1, np.inf
        state.starts = [variables for _, variables in state.optima]
        if state.retreats == _MOST_RETREATS:
            # There is no way back from the last retreat, so it is to a place that the solver has seen.
            state.starts = [each for each in state.starts if refinement.is_near(np.array(each))]

    def _retreat(self) -> list[Iteration]:
        """Converge from the next of the earlier optima, with the solver's offsets and a wide trust region."""
        state, refinement = self._state, self._refinement
        variables = np.array(state.starts.pop(0))
        offsets = refinement.offsets(variables)
        for _ in range(_RETREAT_SOLVES):
            optimum = self._descent.fine(variables, self._budget, RADIUS, offsets)
            variables = optimum.variables
            if optimum.step < _FIRST_RADIUS:
                break
        merit = optimum.cost + _RETREAT_PENALTY * optimum.missed
        if optimum.missed < _OUT_OF_REACH and merit < state.merit:
            state.candidate, state.merit = variables.tolist(), merit
        if not state.starts:
            state.phase = "refine"
            if state.merit < np.inf:
                refinement.move_on()
                state.radius, state.setbacks = _FIRST_RADIUS, 0
            else:
                state.retreats = _MOST_RETREATS
        return []

    def _next(self) -> tuple[Optimum, str | None]:
        """The design to try next, and the reason not to, if there is one."""
        refinement, radius = self._refinement, self._state.radius
        centre, incumbent, trials = refinement.centre, refinement.incumbent, len(refinement.tried)
        correction = refinement.correction(centre) if centre else None
        if correction and not refinement.is_feasible:
            # After a setback, the shortest step that meets the limits is the likeliest to do so.
            correction = replace(correction, damping=_DAMPING * self._state.setbacks)
        optimum = self._descent.fine(
            centre.variables if centre else self._origin, self._budget, radius, correction
        )
        if optimum.has_converged:
            refinement.note_multipliers(optimum.point_multipliers)
        is_feasible = refinement.is_feasible
        # Require a larger predicted gain after each trial that found none, and where a trial takes long.
        length = max(self._problem.points.limited / _USUAL_POINTS, 1)
        required = _WORTHWHILE * length * (1 + self._state.setbacks)
        is_new = all(np.abs(optimum.variables - each.variables).max() > _SAME for each in refinement.tried)
        if centre and incumbent and not (is_new and _predicted_gain(centre, incumbent, optimum) >= required):
            return optimum, converged(self._evaluator.solver) if is_feasible else "converged"
        if self._left <= 1:
            return optimum, f"reached its limit of {self._budget:,} iterations before it converged"
        if is_feasible:
            most = _MOST_TRIALS / min(length, 2)
        else:
            most = _MOST_TRIALS * (0.5 if optimum.missed > _OUT_OF_REACH else 2)
        return optimum, f"ended after {trials} corrections by the solver" if trials >= most else None


def _predicted_gain(centre: Tried, incumbent: Tried, optimum: Optimum) -> float:
    """The share of the cost that the next design may gain on the incumbent."""
    if not incumbent.design.feasible:
        return optimum.gain if optimum.missed > _NEGLIGIBLE else np.inf
    return float(np.log(incumbent.design.cost / centre.design.cost) + optimum.saving)
