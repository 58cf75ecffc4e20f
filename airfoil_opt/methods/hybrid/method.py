"""The three phases of `hybrid`, a solve at a time."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.descent import RADIUS, descend, polish
from airfoil_opt.methods.hybrid.exploration import explore
from airfoil_opt.methods.hybrid.refinement import Refinement, Tried
from airfoil_opt.methods.hybrid.subproblem import PRICE, Optimum
from airfoil_opt.methods.interface import Iteration, Restart
from airfoil_opt.problem.evaluator import Design, Evaluator

_EXPLORING = 8  # iterations of SCA, or a tenth of a smaller budget
_OTHER_STARTS = 4  # of SCA's designs, at most; each costs as much as the start itself
_SHARE_OF_START = 0.55  # of the budget that one may take, which leaves some for refining
_ENOUGH_ITERATIONS = 150  # for one start
_LEAST_ITERATIONS = 4  # that a solve needs to reach the limits
_FIRST_RADIUS = 0.15  # of a y variable, within which the solver's first offsets are trusted
_LEAST_RADIUS, _ROOM_TO_MEND = 0.004, 0.03
_WORTHWHILE = 0.0015  # share of the cost that a further trial must promise: less is XFoil's own scatter
_USUAL_POINTS = 12  # with more, a trial takes longer in proportion
_MOST_TRIALS = 8  # once a design is feasible, or down to half if they are long; before that, twice as many
_OUT_OF_REACH = 0.005  # ΣPi that even the model cannot shed; with more, half as many trials
_SETTLED_ENOUGH = 1e-5  # ΣPi that SQP's iterates may have and still be shown as within the limits
_TYPICAL_ADVANCES = 9  # for the progress bar


@dataclass
class _Course:
    """Where the search stands, as plain data."""

    phase: str
    starts: list[list[float]]  # that SQP has yet to converge from
    iterations: int = 0
    advances: int = 0
    candidate: list[float] | None = None  # the best optimum so far, and then the design to try next
    merit: float = np.inf  # of that optimum
    shown: list[float] = field(default_factory=list)  # the objective and ΣPi of the history's last row
    radius: float = _FIRST_RADIUS
    setbacks: int = 0  # trials that were no better than the best before them


class Hybrid:
    """See `Method`."""

    def __init__(self, evaluator: Evaluator, run: int, restart: Restart | None = None) -> None:
        self._evaluator, self._problem, self._run = evaluator, evaluator.problem, run
        self._budget = self._problem.case.settings.optimizer.iterations
        self._origin = restart.variables if restart else np.zeros(self._problem.size)
        explores = self._budget >= 10 and not restart
        self._course = _Course("explore" if explores else "converge", [self._origin.tolist()])
        self._refinement = Refinement(evaluator)
        if restart:
            self._refinement.attempt(self._origin)
        self.stop_reason: str | None = None

    @property
    def share_done(self) -> float:
        done = self._course.advances
        return done / max(_TYPICAL_ADVANCES, done + 1)

    @property
    def current(self) -> Array | None:
        if tried := self._refinement.incumbent:
            return tried.variables
        return np.array(self._course.candidate) if self._course.candidate else None

    def advance(self) -> list[Iteration]:
        course = self._course
        phases = {"explore": self._explore, "converge": self._converge, "refine": self._refine}
        rows = phases[course.phase]()[: self._left]
        course.iterations, course.advances = course.iterations + len(rows), course.advances + 1
        return rows

    def incumbent(self) -> Design | None:
        tried = self._refinement.incumbent
        if tried and tried.is_confirmed:
            return tried.design
        return None if self.current is None else self._evaluator.confirmed(self.current)

    def state(self) -> dict[str, Any]:
        return {
            "course": asdict(self._course),
            "origin": self._origin.tolist(),
            "refinement": self._refinement.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self._course, self._origin = _Course(**state["course"]), np.array(state["origin"])
        self._refinement.restore(state["refinement"])

    @property
    def _left(self) -> int:
        return self._budget - self._course.iterations

    @property
    def _is_rugged(self) -> bool:
        """Whether every start is worth its time: limits on coefficients cut the space into more basins."""
        return bool(self._problem.point_limits.limits) and self._problem.points.limited <= _USUAL_POINTS

    def _explore(self) -> list[Iteration]:
        starts, rows = explore(self._problem, self._run, min(_EXPLORING, self._budget // 10), _OTHER_STARTS)
        self._course.starts += [variables.tolist() for variables in starts]
        self._course.phase = "converge"
        return rows

    def _converge(self) -> list[Iteration]:
        """From the next start; or with none left, on from the best optimum to a finer tolerance."""
        course = self._course
        allowed = max(int(min(_SHARE_OF_START * self._budget, _ENOUGH_ITERATIONS)), _LEAST_ITERATIONS)
        if course.starts and (course.candidate is None or self._left > allowed + 2 * _MOST_TRIALS):
            optimum = descend(self._problem, np.array(course.starts.pop(0)), allowed)
            if optimum.merit > course.merit - _WORTHWHILE and not self._is_rugged:
                course.starts = []  # it found no better basin, so the rest are unlikely to
            if course.candidate is None or optimum.merit < course.merit:
                course.candidate, course.merit = optimum.variables.tolist(), optimum.merit
        else:
            optimum = polish(self._problem, np.array(course.candidate), allowed, RADIUS, None)
            course.phase, course.candidate = "refine", optimum.variables.tolist()
        return self._predicted_rows(optimum)[: self._left - 1]  # the solver's word is an iteration too

    def _predicted_rows(self, optimum: Optimum) -> list[Iteration]:
        course, penalty, rows = self._course, self._problem.penalty, []
        for objective, violation in optimum.history:
            found = [objective, violation if violation > _SETTLED_ENOUGH else 0.0]
            course.shown = min(
                course.shown or found, found, key=lambda each: np.log(each[0]) + PRICE * each[1]
            )
            rows.append(Iteration("converge", course.shown[0], penalty * course.shown[1], "neuralfoil", 1))
        return rows

    def _refine(self) -> list[Iteration]:
        """Try the candidate, and solve for the next from the best design so far."""
        course, refinement = self._course, self._refinement
        before = refinement.centre
        latest = refinement.attempt(np.array(course.candidate))
        if latest is not refinement.centre:
            step = latest.variables - (before.variables if before else self._origin)
            # While a limit is missed, the radius must leave room to meet it.
            least = _LEAST_RADIUS if before and before.design.feasible else _ROOM_TO_MEND
            course.radius = max(float(np.abs(step[: self._problem.space.size]).max()) / 2, least)
            course.setbacks += 1
        optimum, reason = self._next()
        # A design may miss a limit once it is confirmed, and then the search goes on.
        while reason and (incumbent := refinement.incumbent) and not incumbent.is_confirmed:
            confirmed = refinement.confirm(incumbent)
            if incumbent.design.feasible and not confirmed.design.feasible:
                optimum, reason = self._next()
        course.candidate, self.stop_reason = optimum.variables.tolist(), reason
        shown = (refinement.incumbent or latest).design
        objective, penalty = (
            (shown.objective, self._problem.penalty * shown.miss) if shown.cost < np.inf else (None, None)
        )
        row = Iteration("refine", objective, penalty, self._evaluator.solver.name, 1)
        return [row._replace(candidates=1 + len(optimum.history))]

    def _next(self) -> tuple[Optimum, str | None]:
        """The design to try next, and the reason not to, if there is one."""
        refinement, radius = self._refinement, self._course.radius
        centre, incumbent, trials = refinement.centre, refinement.incumbent, len(refinement.tried)
        correction = refinement.correction(centre) if centre else None
        optimum = polish(
            self._problem, centre.variables if centre else self._origin, self._budget, radius, correction
        )
        is_feasible = incumbent is not None and incumbent.design.feasible
        # A promise counts for less each time that one was broken, and must be greater if a trial is long.
        length = max(self._problem.points.limited / _USUAL_POINTS, 1)
        effort = length * (1 + self._course.setbacks)
        if centre and incumbent and _promise(centre, incumbent, optimum) < _WORTHWHILE * effort:
            return optimum, "converged" + ", and XFoil agrees with the search" * (
                self._evaluator.has_xfoil and is_feasible
            )
        if self._left <= 1:
            return optimum, f"reached its limit of {self._budget:,} iterations before it converged"
        is_hopeless = not is_feasible and optimum.missed > _OUT_OF_REACH
        if trials >= _MOST_TRIALS * (1 / min(length, 2) if is_feasible else 0.5 if is_hopeless else 2):
            return optimum, f"ended after {trials} corrections by the solver"
        return optimum, None


def _promise(centre: Tried, incumbent: Tried, optimum: Optimum) -> float:
    """The share of the cost that the next design may gain on the incumbent."""
    if not incumbent.design.feasible:
        return optimum.gain if optimum.missed > _SETTLED_ENOUGH else np.inf
    return float(np.log(incumbent.design.cost / centre.design.cost) + optimum.saving)
