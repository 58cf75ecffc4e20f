"""The phases of `hybrid`, one solve at a time.

explore:  SCA finds other starts.
converge: SQP on NeuralFoil goes from each start to an optimum.
refine:   A trust-region loop goes on from the best one, with the solver as the truth.
"""

import dataclasses
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.constraints import PENALTY
from airfoil_opt.methods.hybrid.correction import LINEAR_DISTANCE, SCATTER_DISTANCE
from airfoil_opt.methods.hybrid.descent import Descent
from airfoil_opt.methods.hybrid.exploration import explore, plain_section
from airfoil_opt.methods.hybrid.refinement import Refinement
from airfoil_opt.methods.hybrid.subproblem import MOST_STEP, NEGLIGIBLE, Optimum
from airfoil_opt.methods.interface import Iteration, Restart
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.search.trust_region import TrustRegion

_TYPICAL_ADVANCES = 12  # for the progress bar
_WORTHWHILE = 0.0015  # the least share of the cost that counts as a gain; XFoil scatters as much
_WORTH_GRADIENT = 0.01  # the least gain for which the solver's gradient is measured, which takes 40 trials

_EXPLORING = 8  # iterations of SCA, or a tenth of a smaller budget
_OTHER_STARTS = 4  # of SCA's designs, at most; each costs as much as the start itself
_USUAL_POINTS = 12  # with more, a solve takes too long to converge from every start
_SHARE_OF_START = 0.55  # of the budget that one start may take, which leaves some for refining
_ENOUGH_ITERATIONS = 300  # for one start
_MOST_SOLVES = 12  # from one start
_LEAST_ITERATIONS = 4  # that a solve needs to reach the limits

_USUAL_TRIALS = 8  # iterations reserved for refining, or a quarter of a smaller budget
_USUAL_MULTIPLIER = PENALTY / 10
_STEPS_BACK = (0.2, 0.5)  # shares of the way to the start
_MODEL_ERROR = 0.03  # share of the cost by which NeuralFoil may underrate the start


@dataclass
class HybridState:
    """Where the search stands, as plain data."""

    phase: str
    starts: list[list[float]]  # that SQP has yet to converge from; the first is the one under way
    iterations: int = 0
    advances: int = 0
    solves: int = 0  # from the start under way
    spent: int = 0  # iterations on it
    tries_all: bool = False  # whether to converge from every start, even after one gave no better optimum
    candidate: list[float] | None = None  # the best optimum so far
    merit: float = np.inf  # of that optimum
    shown: list[float] = field(default_factory=list)  # the objective and violation in the history's last row
    points: int = 0  # that the solver has been given
    has_retreated: bool = False  # whether the refinement has begun again, away from NeuralFoil's optimum


class Hybrid:
    """SCA explores, SQP converges on NeuralFoil, and the solver refines. See `Method` for its methods.

    Its y variables are not held to [−1, 1]: each solve is centred on the last design, so it can travel any
    distance from the start.
    """

    def __init__(self, evaluator: Evaluator, run: int, restart: Restart | None = None) -> None:
        self._evaluator, self._problem, self._run = evaluator, evaluator.problem, run
        self._budget = self._problem.case.settings.optimizer.iterations
        self._origin = restart.variables if restart else self._problem.fitted_start
        self._is_restart = restart is not None
        explores = self._budget >= 10 and not restart
        self._state = HybridState("explore" if explores else "converge", [self._origin.tolist()])
        self._descent = Descent(self._problem)
        self._refinement = Refinement(evaluator, self._descent)
        self._loop = self._new_loop()
        self.stop_reason: str | None = None

    @property
    def share_done(self) -> float:
        done = self._state.advances
        return done / max(_TYPICAL_ADVANCES, done + 1)

    @property
    def current(self) -> Array | None:
        state = self._state
        if design := self._best_design():
            return np.array(design.variables)
        if state.candidate is None and (state.shown or self._is_restart):
            return np.array(state.starts[0])
        return np.array(state.candidate) if state.candidate else None

    def advance(self) -> list[Iteration]:
        state = self._state
        phases = {"explore": self._explore, "converge": self._converge, "refine": self._refine}
        rows = phases[state.phase]()[: self._left]
        state.iterations, state.advances = state.iterations + len(rows), state.advances + 1
        return rows

    def incumbent(self) -> Design | None:
        if self._loop.best:
            return self._best_design()
        return None if self.current is None else self._evaluator.confirmed(self.current)

    def state(self) -> dict[str, Any]:
        return {
            "state": asdict(self._state),
            "origin": self._origin.tolist(),
            "is_restart": self._is_restart,
            "refinement": self._refinement.state(),
            "loop": self._loop.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self._state, self._origin = HybridState(**state["state"]), np.array(state["origin"])
        self._is_restart = state["is_restart"]
        self._refinement.restore(state["refinement"])
        self._loop = TrustRegion.restored(state["loop"])

    @property
    def _left(self) -> int:
        return self._budget - self._state.iterations

    @property
    def _most_points(self) -> int:
        """That the solver may be given while refining."""
        return self._problem.case.settings.optimizer.solves

    def _explore(self) -> list[Iteration]:
        starts, rows = explore(self._problem, self._run, min(_EXPLORING, self._budget // 10), _OTHER_STARTS)
        self._state.starts += [variables.tolist() for variables in (plain_section(self._problem), *starts)]
        self._state.phase = "converge"
        return rows

    def _converge(self) -> list[Iteration]:
        """One SQP solve from the current start. With no start left, a finer solve from the best optimum."""
        state = self._state
        allowed = max(int(min(_SHARE_OF_START * self._budget, _ENOUGH_ITERATIONS)), _LEAST_ITERATIONS)
        has_time = state.candidate is None or state.solves or self._left > allowed + _EXPLORING
        if state.starts and has_time:
            # The first solve may move a start's reversals, unless that is a design from an earlier search.
            holds_reversals = state.solves > 0 or self._is_restart
            optimum = self._descent.coarse(np.array(state.starts[0]), allowed - state.spent, holds_reversals)
            state.starts[0] = optimum.variables.tolist()
            state.solves, state.spent = state.solves + 1, state.spent + len(optimum.history)
            has_settled = holds_reversals and optimum.step < 0.9 * MOST_STEP
            if has_settled or state.solves >= _MOST_SOLVES or state.spent >= allowed:
                self._end_start(optimum)
        else:
            refitted = self._descent.refitted(np.array(state.candidate))
            optimum = self._descent.fine(refitted, allowed, None)
            state.phase, state.candidate = "refine", optimum.variables.tolist()
        trials = min(max(self._budget // 4, 1), _USUAL_TRIALS)  # each trial counts as an iteration
        return self._predicted_rows(optimum)[: max(self._left - trials, 0)]

    def _end_start(self, optimum: Optimum) -> None:
        state = self._state
        if state.candidate is None:
            # Active limits at the operating points create more local optima, so every start is then tried.
            pairs = zip(optimum.blocks, optimum.multipliers, optimum.margins, strict=True)
            binds = any(
                block.limit and block.limit.place and (multiplier > 0 or margin < NEGLIGIBLE)
                for block, multiplier, margin in pairs
            )
            state.tries_all = binds and self._problem.points.limited <= _USUAL_POINTS
        # If this start found no better basin, the rest are unlikely to.
        is_better = optimum.merit < state.merit - _WORTHWHILE
        state.starts = state.starts[1:] if is_better or state.tries_all else []
        state.solves = state.spent = 0
        if state.candidate is None or optimum.merit < state.merit:
            state.candidate, state.merit = optimum.variables.tolist(), optimum.merit

    def _predicted_rows(self, optimum: Optimum) -> list[Iteration]:
        state, penalty, rows = self._state, self._problem.penalty, []
        for objective, violation in optimum.history:
            found = [objective, violation if violation > NEGLIGIBLE else 0.0]
            state.shown = min(
                state.shown or found, found, key=lambda scores: np.log(scores[0]) + PENALTY * scores[1]
            )
            rows.append(Iteration("converge", state.shown[0], penalty * state.shown[1], "neuralfoil", 1))
        return rows

    def _refine(self) -> list[Iteration]:
        """One trial by the solver, or a part of its gradient."""
        state, loop, before = self._state, self._loop, self._evaluator.solves
        loop.is_spent |= state.points > self._most_points
        if not loop.samples:
            self._begin_refining()
        elif self._would_waste_gradient():
            loop.is_spent = True
            loop.plan(self._refinement)
        else:
            loop.advance(self._refinement)
        if loop.ending and loop.gap > _MODEL_ERROR and not state.has_retreated:
            self._retreat()
        state.points += self._evaluator.solves - before
        self.stop_reason = self._stop_reason()
        design = self._best_design()
        assert design is not None
        is_solved = design.cost < np.inf
        objective, penalty = (
            (design.objective, self._problem.penalty * design.miss) if is_solved else (None, None)
        )
        return [Iteration("refine", objective, penalty, self._evaluator.solver.name, 1)]

    def _would_waste_gradient(self) -> bool:
        """Whether a gradient comes next, and would leave no solves for a step along it.

        While no design is feasible it is measured all the same, since the restoration needs it.
        """
        loop = self._loop
        if loop.proposal or loop.best is None:
            return False
        solves = self._refinement.gradient_solves(loop.centre)
        return solves > 0 and self._state.points + solves > self._most_points

    def _begin_refining(self) -> None:
        """Have the solver try NeuralFoil's optimum, and the start too unless that is clearly worse."""
        loop, refinement = self._loop, self._refinement
        assert self._state.candidate is not None
        optimum = loop.add(refinement, self._state.candidate)
        if optimum.cost < np.inf:
            loop.first_error = optimum.cost - self._descent.at(np.array(optimum.x), None).cost
        loop.plan(refinement)
        if self._descent.at(self._origin, None).cost - _MODEL_ERROR < loop.merit(optimum):
            self._add_start()

    def _retreat(self) -> None:
        """No feasible design is near the centre, so begin again from the best one, or from the start.

        With no solves left for that, look for a feasible design on the line back to the start.
        """
        ended, self._state.has_retreated = self._loop, True
        if ended.is_spent:
            centre = np.array(ended.centre.x)
            for share in _STEPS_BACK:
                if ended.best is None and ended.centre.x != ended.start:
                    # A blend of two sections is thinner than both, if their crests lie apart.
                    blend = self._descent.repaired(centre + share * (self._origin - centre))
                    ended.add(self._refinement, blend.tolist())
        elif ended.best:
            self._loop = dataclasses.replace(self._new_loop(), samples=[ended.best], start=ended.start)
            self._loop.plan(self._refinement)
        elif ended.start is None:
            self._loop = self._new_loop()
            self._add_start()

    def _add_start(self) -> None:
        self._loop.start = self._origin.tolist()
        self._loop.add(self._refinement, self._loop.start)
        self._loop.plan(self._refinement)

    def _new_loop(self) -> TrustRegion:
        length = max(self._problem.points.limited / _USUAL_POINTS, 1)  # of a trial, and so of a gradient
        radii = LINEAR_DISTANCE / 2, SCATTER_DISTANCE / 2, LINEAR_DISTANCE / 2
        return TrustRegion(*radii, _WORTHWHILE, _WORTH_GRADIENT * length, _USUAL_MULTIPLIER)

    def _best_design(self) -> Design | None:
        """The best feasible design that was tried, or else the one that is nearest to its limits."""
        designs, best = self._refinement.designs, self._loop.best
        if best:
            return next(design for design in designs if design.variables == best.x)
        return min(designs, key=lambda design: design.rank, default=None)

    def _stop_reason(self) -> str | None:
        solver = TITLES[self._evaluator.solver.name]
        if self._loop.ending and self._loop.is_spent:
            return f"gave up after {self._state.points:,} solves by {solver}, before it converged"
        if ending := self._loop.ending:
            return {
                "converged": f"converged: a further step would gain under {100 * _WORTHWHILE:g} %",
                "stalled": f"stopped: {solver} confirmed no further gain",
                "infeasible": "found no step that meets the limits",
            }[ending]
        if self._left <= 1:
            return f"reached its limit of {self._budget:,} iterations before it converged"
        return None
