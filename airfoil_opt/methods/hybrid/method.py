"""`method: hybrid` and `cmaes`: SCA explores, CMA-ES converges on NeuralFoil, and XFoil refines."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.fixed_lift import AngleGuide
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.first_steps import first_covariance
from airfoil_opt.methods.hybrid.refinement import Refinement
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.problem.result import Step
from airfoil_opt.search import SCA
from airfoil_opt.search.evolution import CMAES

_EXPLORING = 20  # iterations of SCA, or a tenth of a smaller budget
_EXPLORED_BOX = 0.5  # in smooth steps
_SIGMA = 0.35
_ROUND = 16  # iterations between two looks at the progress
_LATEST_REFINING = 0.6  # share of the budget at which refining begins at the latest
_ROUGH_GAIN = 0.008  # in a round, on average over the last two; less ends the work on the rough model
_FINE_GAIN = 0.0006  # over the last three, since each correction moves F a little; less is convergence
_MOST_REFINING_ROUNDS = 16
_SOFTNESS = 0.3  # of p at first: a search along a limit is faster when the wall is low
_STIFFENING = 3.0
_STIFFEST = 300.0
_TYPICAL_ITERATIONS = 180


@dataclass
class _Course:
    """Where the search stands, as plain data."""

    phase: str
    iteration: int = 0
    stiffness: float = _SOFTNESS
    centre: list[float] | None = None  # where CMA-ES began
    leader: Design | None = None  # least F in this round
    feasible: Design | None = None  # the best in this round that is predicted to meet every limit
    shown: Design | None = None  # the best of the last round
    totals: list[float] = field(default_factory=list)  # least F in each round of this phase


class Hybrid:
    def __init__(self, evaluator: Evaluator, run: int) -> None:
        self._evaluator, self._problem, self._run = evaluator, evaluator.problem, run
        self._optimizer = optimizer = self._problem.case.settings.optimizer
        self._smoothing = self._problem.space.smoothing()
        exploring = min(_EXPLORING, optimizer.iterations // 10) if optimizer.method == "hybrid" else 0
        box = np.full(self._problem.space.size, _EXPLORED_BOX)
        self._sca = SCA(-box, box, optimizer.agents, max(exploring, 1), (optimizer.seed, run))
        self._course = _Course("explore" if exploring else "converge")
        self._cma = self._new_cma()
        self._guide = AngleGuide()
        self._refinement = Refinement(evaluator)
        self.stop_reason: str | None = None

    @property
    def share_done(self) -> float:
        done = self._course.iteration
        return done / min(self._optimizer.iterations, max(_TYPICAL_ITERATIONS, done + 2 * _ROUND))

    def step(self) -> Step:
        course, phase = self._course, self._course.phase
        course.iteration += 1
        is_last = course.iteration >= self._optimizer.iterations
        if phase == "explore":
            self._explore()
        else:
            self._cma.tell(self._totals(self._cma.ask()))
            is_late = (
                phase == "converge" and course.iteration >= _LATEST_REFINING * self._optimizer.iterations
            )
            if self._cma.iteration % _ROUND == 0 or is_last or is_late:
                self._end_round(is_late, is_last)
        if is_last and not self.stop_reason:
            self.stop_reason = f"reached its limit of {course.iteration:,} iterations before it converged"
        tried = self._refinement.leader
        shown = tried or course.shown or course.feasible or course.leader
        objective, penalty = (
            (shown.objective, self._problem.penalty * shown.violation) if shown else (None, None)
        )
        return Step(
            self._run + 1, course.iteration, phase, objective, penalty, "xfoil" if tried else "neuralfoil"
        )

    def best(self) -> Design | None:
        course = self._course
        return self._refinement.best(course.feasible or course.shown or course.leader)

    def state(self) -> dict[str, Any]:
        return {
            "course": asdict(self._course),
            "sca": self._sca.state(),
            "cma": self._cma.state(),
            "guide": self._guide.state(),
            "refinement": self._refinement.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        designs = {name: Design.load(state["course"][name]) for name in ("leader", "feasible", "shown")}
        self._course = _Course(**(state["course"] | designs))
        self._sca.restore(state["sca"])
        self._cma = self._new_cma()
        self._cma.restore(state["cma"])
        self._guide.restore(state["guide"])
        self._refinement.restore(state["refinement"])

    @property
    def _penalty(self) -> float:
        return self._problem.penalty * self._course.stiffness

    def _new_cma(self) -> CMAES:
        centre = np.array(self._course.centre or np.zeros(self._problem.space.size))
        seed = (self._optimizer.seed, self._run, 1)
        return CMAES(centre, _SIGMA, first_covariance(self._problem, centre), self._optimizer.agents, seed)

    def _explore(self) -> None:
        course = self._course
        self._sca.tell(self._totals(np.clip(self._sca.ask() @ self._smoothing.T, -1, 1)))
        if self._sca.should_stop():
            course.phase, course.centre = "converge", course.leader.variables if course.leader else None
            self._cma = self._new_cma()
            course.shown, course.leader, course.feasible = course.feasible or course.leader, None, None

    def _totals(self, population: Array) -> Array:
        """F of each candidate by NeuralFoil and what XFoil has taught, with the round's best noted."""
        problem, course = self._problem, self._course
        profiles = problem.space.profiles(population)
        model = neural.MODEL if course.phase == "refine" else neural.ROUGH_MODEL
        coefficients = self._refinement.corrected(
            profiles, problem.predict(profiles, self._guide, model).coefficients
        )
        scores = problem.score(
            coefficients, problem.shape_limits.violation(profiles), self._refinement.clearances
        )
        totals = scores.total(self._penalty)
        if not np.isfinite(totals).any():
            return totals

        def design(row: np.intp) -> Design:
            objective, cost, violation = (
                float(each[row]) for each in (scores.objective, scores.cost, scores.violation)
            )
            return Design(population[row].tolist(), objective, cost, violation, violation == 0)

        leader, feasible = (
            design(totals.argmin()),
            design(np.where(scores.violation, np.inf, totals).argmin()),
        )
        if course.leader is None or leader.total(self._penalty) < course.leader.total(self._penalty):
            course.leader = leader
        if feasible.feasible and (course.feasible is None or feasible.cost < course.feasible.cost):
            course.feasible = feasible
        return totals

    def _end_round(self, is_late: bool, is_last: bool) -> None:
        course = self._course
        leader, feasible, course.leader, course.feasible = course.leader, course.feasible, None, None
        if leader is None:
            return
        course.shown = feasible or leader
        course.totals.append(leader.total(self._penalty))
        is_refining = course.phase == "refine"
        gain = _gain(course.totals, 3 if is_refining else 2)
        is_slow = gain < (_FINE_GAIN if is_refining else _ROUGH_GAIN) or self._cma.should_stop()
        # A leader that settles past a limit shows that the penalty is too low to hold it.
        is_leaking = feasible is None or (not leader.feasible and feasible.cost > 1.003 * course.totals[-1])
        is_stiffened = is_leaking and gain < 2 * _ROUGH_GAIN and course.stiffness < _STIFFEST
        if is_stiffened:
            course.stiffness *= _STIFFENING
            course.totals[-1] = leader.total(self._penalty)
        if not is_refining:
            if is_late or (is_slow and (feasible or not is_stiffened)):
                course.phase, course.totals = "refine", []
                self._refinement.begin(course.shown)
            return
        # XFoil's answer is taken a round later, so that the search need not wait for it; but not at the end.
        self._refinement.finish()
        self._refinement.begin(course.shown)
        is_long = len(course.totals) >= _MOST_REFINING_ROUNDS
        agrees = (is_slow or is_long or is_last) and self._refinement.finish()
        if is_slow and feasible and agrees:
            self.stop_reason = "converged" + (
                ", and XFoil agrees with the search" if self._evaluator.xfoil else ""
            )
        elif is_slow and not feasible and not is_stiffened:
            self.stop_reason = "converged without meeting every limit"
        elif is_long:
            state = "still gaining slowly" if agrees else "XFoil and the search still differ"
            self.stop_reason = f"ended after {_MOST_REFINING_ROUNDS} rounds of refining: {state}"


def _gain(totals: list[float], rounds: int) -> float:
    """The share by which F fell in each of the last rounds."""
    return (totals[-1 - rounds] / totals[-1] - 1) / rounds if len(totals) > rounds else np.inf
