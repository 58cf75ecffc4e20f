"""CMA-ES converges on NeuralFoil in rounds, and then goes on while XFoil corrects it."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.neuralfoil.fixed_lift import AngleGuide
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.cmaes.first_steps import first_covariance
from airfoil_opt.methods.cmaes.refinement import CmaesRefinement
from airfoil_opt.methods.interface import Iteration, Restart, converged
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.search.evolution import CMAES

_SIGMA = 0.35  # in smooth steps: about a hundredth of the chord
_ROUND = 16  # iterations between two looks at the progress
_LATEST_REFINING = 0.6  # share of the budget at which refining begins at the latest
_ROUGH_GAIN = 0.008  # in a round, on average over the last two; less ends the work on the rough model
_FINE_GAIN = 0.0006  # over the last three, since each correction moves F a little; less is convergence
_MOST_REFINING_ROUNDS = 16  # while it has a feasible design; without one it may take three times as many
_SOFTNESS = 0.3  # of p at first: a search along a limit is faster when the wall is low
_STIFFENING, _STIFFEST = 3.0, 300.0  # its growth whenever the search settles past a limit, and its end
_LEAK = 1.003  # a feasible design that costs so much more than the least F shows a wall that is too low
_MOST_RESTARTS = 2  # while no design is feasible; after that, most likely none exists
_TYPICAL_ITERATIONS = 180  # for the progress bar


@dataclass
class _Course:
    """Where the search stands, as plain data."""

    phase: str = "converge"
    iteration: int = 0
    restarts: int = 0
    stiffness: float = _SOFTNESS
    least_total: Design | None = None  # the least F in this round
    least_feasible: Design | None = None  # and among those that are predicted to meet every limit
    last_winner: Design | None = None  # of the last round
    totals: list[float] = field(default_factory=list)  # least F in each round of this phase


class CorrectedCMAES:
    """See `Method`."""

    def __init__(self, evaluator: Evaluator, run: int, restart: Restart | None = None) -> None:
        self._evaluator, self._problem = evaluator, evaluator.problem
        self._optimizer = self._problem.case.settings.optimizer
        centre = restart.variables if restart else np.zeros(self._problem.size)
        self._run, self._course = run, _Course()
        self._cma = self._new_cma(centre)
        self._guide = AngleGuide()
        self._refinement = CmaesRefinement(evaluator)
        if restart:
            self._refinement.enter(evaluator.confirmed(centre))
        self.stop_reason: str | None = None

    @property
    def share_done(self) -> float:
        done = self._course.iteration
        return done / min(self._optimizer.iterations, max(_TYPICAL_ITERATIONS, done + 2 * _ROUND))

    @property
    def current(self) -> Array | None:
        design = self._refinement.incumbent or self._predicted
        return np.array(design.variables) if design else None

    def advance(self) -> list[Iteration]:
        course, phase = self._course, self._course.phase
        course.iteration += 1
        is_last = course.iteration >= self._optimizer.iterations
        self._cma.tell(self._totals(self._cma.ask()))
        is_late = phase == "converge" and course.iteration >= _LATEST_REFINING * self._optimizer.iterations
        if course.iteration % _ROUND == 0 or is_last or is_late:
            self._end_round(is_late, is_last)
        if is_last and not self.stop_reason:
            self.stop_reason = f"reached its limit of {course.iteration:,} iterations before it converged"
        tried = self._refinement.incumbent
        shown, solver = (tried, self._evaluator.solver.name) if tried else (self._predicted, "neuralfoil")
        objective, penalty = (
            (shown.objective, self._problem.penalty * shown.violation) if shown else (None, None)
        )
        return [Iteration(phase, objective, penalty, solver, self._optimizer.agents)]

    def incumbent(self) -> Design | None:
        return self._refinement.confirmed_incumbent(self._predicted)

    def state(self) -> dict[str, Any]:
        return {
            "course": asdict(self._course),
            "cma": self._cma.state(),
            "guide": self._guide.state(),
            "refinement": self._refinement.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        designs = {
            n: Design.load(state["course"][n]) for n in ("least_total", "least_feasible", "last_winner")
        }
        self._course = _Course(**(state["course"] | designs))
        self._cma.restore(state["cma"])
        self._guide.restore(state["guide"])
        self._refinement.restore(state["refinement"])

    @property
    def _predicted(self) -> Design | None:
        """The best design by NeuralFoil."""
        return self._course.last_winner or self._course.least_feasible or self._course.least_total

    @property
    def _penalty(self) -> float:
        return self._problem.penalty * self._course.stiffness

    def _new_cma(self, centre: Array) -> CMAES:
        seed = (self._optimizer.seed, self._run, 1 + self._course.restarts)
        return CMAES(centre, _SIGMA, first_covariance(self._problem, centre), self._optimizer.agents, seed)

    def _start_over(self, centre: Array) -> None:
        """With wide steps and a low wall again, and all that the solver has taught."""
        course = self._course
        course.restarts, course.stiffness, course.totals = course.restarts + 1, _SOFTNESS, []
        self._cma, self._refinement.clearances = self._new_cma(centre), 1.0

    def _totals(self, population: Array) -> Array:
        """F of each candidate by NeuralFoil and what XFoil has taught, with the round's best noted."""
        problem, course = self._problem, self._course
        profiles = problem.profiles(population)
        model = neural.MODEL if course.phase == "refine" else neural.ROUGH_MODEL
        predicted = problem.predict(profiles, problem.flaps(population), self._guide, model)
        corrected = self._refinement.corrected(profiles, predicted)
        scores = problem.score(
            corrected, problem.shape_limits.violation(profiles), self._refinement.clearances
        )
        totals = scores.total(self._penalty)
        if not np.isfinite(totals).any():
            return totals

        def design(row: np.intp) -> Design:
            objective, cost, violation = (
                float(each[row]) for each in (scores.objective, scores.cost, scores.violation)
            )
            return Design(population[row].tolist(), objective, cost, violation, miss=violation)

        least, feasible = design(totals.argmin()), design(np.where(scores.violation, np.inf, totals).argmin())
        if course.least_total is None or least.total(self._penalty) < course.least_total.total(self._penalty):
            course.least_total = least
        if feasible.feasible and (
            course.least_feasible is None or feasible.cost < course.least_feasible.cost
        ):
            course.least_feasible = feasible
        return totals

    def _end_round(self, is_late: bool, is_last: bool) -> None:
        course = self._course
        least, feasible = course.least_total, course.least_feasible
        course.least_total = course.least_feasible = None
        if least is None:
            return
        course.last_winner = feasible or least
        course.totals.append(least.total(self._penalty))
        is_refining = course.phase == "refine"
        gain = _gain(course.totals, 3 if is_refining else 2)
        is_slow = gain < (_FINE_GAIN if is_refining else _ROUGH_GAIN) or self._cma.should_stop()
        is_leaking = feasible is None or (not least.feasible and feasible.cost > _LEAK * course.totals[-1])
        is_stiffened = is_leaking and gain < 2 * _ROUGH_GAIN and course.stiffness < _STIFFEST
        if is_stiffened:
            course.stiffness *= _STIFFENING
            course.totals[-1] = least.total(self._penalty)
        if not is_refining:
            if is_late or (is_slow and (feasible or not is_stiffened)):
                course.phase, course.totals = "refine", []
                self._refinement.begin(course.last_winner)
            return
        # XFoil's answer is taken a round later, so that the search need not wait for it; but not at the end.
        self._refinement.finish()
        self._refinement.begin(course.last_winner)
        tried = self._refinement.incumbent
        is_long = len(course.totals) >= _MOST_REFINING_ROUNDS * (1 if tried and tried.feasible else 3)
        agrees = (is_slow or is_long or is_last) and self._refinement.finish()
        if is_slow and feasible and agrees:
            self.stop_reason = converged(self._evaluator.solver)
        elif is_slow and not feasible and not is_stiffened:
            # A distribution that has shrunk against a limit cannot go round it.
            if tried and not tried.feasible and course.restarts < _MOST_RESTARTS:
                self._start_over(np.array(tried.variables))
            else:
                self.stop_reason = "converged"
        elif is_long:
            state = "still gaining slowly" if agrees else "the solver and the search still differ"
            self.stop_reason = f"ended after {len(course.totals)} rounds of refining: {state}"


def _gain(totals: list[float], rounds: int) -> float:
    """The share by which F fell in each of the last rounds."""
    return (totals[-1 - rounds] / totals[-1] - 1) / rounds if len(totals) > rounds else np.inf
