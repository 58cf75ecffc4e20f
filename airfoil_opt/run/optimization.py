"""One run, from top to bottom: prepare, search, confirm, polars."""

import dataclasses
import logging
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, Self

import numpy as np

from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.aero.solver import Coefficients, Solver
from airfoil_opt.case.case import Case
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.methods.hybrid.method import Hybrid
from airfoil_opt.methods.interface import Method, Restart
from airfoil_opt.methods.sca.method import ScreenedSCA
from airfoil_opt.problem.assessment import assess
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.problem.off_design import SolvedAirfoil
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, Audit, Evaluations, PartialGain, Result, Step
from airfoil_opt.problem.start import solve_start
from airfoil_opt.run.checks import Checks
from airfoil_opt.run.layers import PendingLayers
from airfoil_opt.run.polars import PendingPolars, begin_polars
from airfoil_opt.run.resuming import restart_at, restart_from, upgraded_state
from airfoil_opt.run.warnings import run_warnings
from airfoil_opt.version import __version__

_log = logging.getLogger("airfoil_opt")


class Optimization:
    """One case being optimized. Enter it, `search`, and then ask for the `result`.

    What does not depend on the design is solved on the pool while the search runs: the start and its polars.
    """

    def __init__(
        self,
        case: Case,
        solver: Solver,
        jobs: int,
        has_polars: bool = True,
        warm_start: Airfoil | None = None,
    ) -> None:
        """
        Args:
            jobs: How many XFoils run at once. It never changes the result.
            has_polars: Whether the result is to have polars.
            warm_start: A design to begin the search from, in place of the case's starting airfoil.
        """
        if jobs < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}")
        case.check_solver(solver.name)
        self._case, self._solver, self._jobs = case, solver, jobs
        self._has_polars, self._warm_start = has_polars, warm_start
        self.history: list[Step] = []
        self._candidates, self._audit = 0, Audit()
        self._finished: list[tuple[Design | None, str]] = []  # each ended run's incumbent, and why it stopped
        self._start: tuple[SolvedAirfoil, Assessment, Checks] | None = None
        self._start_polars: PendingPolars | None = None
        self._polars: PendingPolars | None = None
        self._began = time.monotonic()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._pool = stack.enter_context(solver_pool(self._jobs))
            self._problem = problem = Problem(self._case)
            self._solving_start = solve_start(problem, self._solver, self._pool)
            self._evaluator = Evaluator(problem, self._solver, self._pool, self._jobs)
            self._method = self._next_run(restart_at(self._warm_start, problem) if self._warm_start else None)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def is_done(self) -> bool:
        return len(self._finished) == self._case.settings.optimizer.runs

    @property
    def share_done(self) -> float:
        runs = self._case.settings.optimizer.runs
        return min((len(self._finished) + self._method.share_done) / runs, 1)

    @property
    def objective_name(self) -> str:
        return self._problem.objective.title

    @property
    def current_airfoil(self) -> Airfoil | None:
        """The best shape so far, which may not be confirmed yet."""
        if (variables := self._current()) is None:
            return None
        airfoil = self._problem.airfoil(variables)
        return airfoil.flipped() if self._problem.is_flipped else airfoil

    def search(
        self, should_stop: Callable[[], object], after_step: Callable[[], object] = lambda: None
    ) -> None:
        """Search until it `is_done`, or `should_stop` gives true. Between steps, `state` can be saved."""
        while not self.is_done and not should_stop():
            if self._solving_start.is_done:
                self._solved_start()
            run = len(self._finished) + 1
            done = self.history[-1].iteration if self.history and self.history[-1].run == run else 0
            for number, row in enumerate(self._method.advance(), start=done + 1):
                self.history.append(Step(run, number, row.phase, row.objective, row.penalty, row.solver))
                self._candidates += row.candidates
            if self._method.stop_reason:
                self._finished.append((self._method.incumbent(), self._method.stop_reason))
                if not self.is_done:
                    self._method = self._next_run()
            after_step()

    def state(self) -> dict[str, Any]:
        """Plain data from which `restore` continues to the same result."""
        current = self._current()
        return {
            "version": __version__,
            "search": self._method.state(),
            "current": None if current is None else current.tolist(),
            "finished": [(Design.dump(design), reason) for design, reason in self._finished],
            "history": list(self.history),
            "audit": dataclasses.asdict(self._audit),
            "candidates": self._candidates,
            "xfoil": self._evaluator.solves,
            "neuralfoil": self._problem.predictions,
            "seconds": time.monotonic() - self._began,
        }

    def restore(self, state: dict[str, Any]) -> None:
        """Continue exactly; or from the best design, with a notice, if another version made the state."""
        state = upgraded_state(state, self._problem)
        self.history, self._audit = [Step(*row) for row in state["history"]], Audit(**state["audit"])
        self._candidates, self._evaluator.solves = state["candidates"], state["xfoil"]
        self._problem.predictions = state["neuralfoil"]
        self._began -= state["seconds"]
        self._finished = [(Design.load(design), reason) for design, reason in state["finished"]]
        try:
            if state["version"] != __version__:
                raise ValueError(f"airfoil-opt {state['version']} made it")
            self._method = self._next_run()
            self._method.restore(state["search"])
        except (KeyError, TypeError, ValueError) as error:
            _log.warning(
                f"{self._case.name}: the checkpoint cannot be continued exactly ({error}), "
                "so the search goes on from its best design."
            )
            self._method = self._next_run(restart_from(state))

    def confirm(self, meanwhile: Callable[[Result], object] = lambda _: None) -> Result:
        """The result but for its polars, which begin now. An unfinished search gets none, to end soon.

        `meanwhile` is called with the result while its checks are still being solved.
        """
        problem, case = self._problem, self._case
        design, stop_reason = self._incumbent()
        variables = np.array(design.variables) if design else np.zeros(problem.size)
        start, before, checks = self._solved_start()
        delivered, after = start, before
        if design:
            outcomes = self._evaluator.outcomes(variables)[: problem.points.limited]
            found = SolvedAirfoil(problem.airfoil(variables), problem.flaps(variables), outcomes)
            assessment = assess(problem, *found)
            if _is_better(assessment, before):
                delivered, after = found, assessment
        evaluations = Evaluations(self._candidates, self._evaluator.solves, problem.predictions)
        layers = None
        if self.is_done:
            checks.begin(delivered)
            if self._has_polars:
                layers = PendingLayers(self._solver, self._pool, case, before, after)
            self._polars = self._start_polars
            if self._has_polars and after is not before:
                self._polars = begin_polars(problem, self._solver, self._pool, after)
        fit, shape = problem.described(np.zeros(problem.size) if after is before else variables)
        result = Result(
            case=case,
            status="interrupted" if not self.is_done else "ok" if after.feasible else "infeasible",
            solver=self._solver.name,
            solver_version=self._solver.version,
            initial=before,
            optimized=after,
            kept_start=after is before,
            variables=tuple(shape.tolist()),
            objective_name=self.objective_name,
            stop_reason=stop_reason,
            history=tuple(self.history),
            evaluations=evaluations,
            audit=dataclasses.replace(self._audit),
            fit=fit,
            fit_error=problem.fit_error,
            limit_costs=(),
            conflicts=(),
            warnings=tuple(run_warnings(problem, before, after, self._solver)),
            partial_gain=self._partial_gain(start, delivered),
            seconds=0,
        )
        if layers:
            result = layers.added_to(result)
        meanwhile(result)
        if self.is_done:
            result = checks.added_to(result, self._evaluator, variables if design else None)
        return dataclasses.replace(result, seconds=time.monotonic() - self._began)

    def add_polars(self, confirmed: Result) -> Result:
        """Wait for the polars that `confirm` began, and add them."""
        if not self._polars or not self._start_polars:
            return confirmed
        before = self._start_polars.added_to(confirmed.initial)
        after = self._polars.added_to(confirmed.optimized)
        return dataclasses.replace(
            confirmed, initial=before, optimized=after, seconds=time.monotonic() - self._began
        )

    def result(self) -> Result:
        """Both of those steps."""
        return self.add_polars(self.confirm())

    def _next_run(self, restart: Restart | None = None) -> Method:
        """The search of the first run that has not ended, by the method that the case names."""
        name, run = self._case.settings.optimizer.method, len(self._finished)
        if name == "sca":
            return ScreenedSCA(self._evaluator, run, self._audit, restart)
        if name == "hybrid":
            return Hybrid(self._evaluator, run, restart)
        from airfoil_opt.methods.cmaes import RefinedCMAES  # its package takes half a second to load

        return RefinedCMAES(self._evaluator, run, restart)

    def _solved_start(self) -> tuple[SolvedAirfoil, Assessment, Checks]:
        """Wait for the start, and the first time begin the rest of the work on it."""
        if self._start is None:
            problem = self._problem
            start = SolvedAirfoil(problem.case.airfoil, problem.start_flaps, self._solving_start.result())
            before = dataclasses.replace(assess(problem, *start), airfoil=self._case.airfoil)
            self._start = start, before, Checks(problem, self._solver, self._pool, start)
            if self._has_polars:
                self._start_polars = begin_polars(problem, self._solver, self._pool, before)
        return self._start

    def _partial_gain(self, start: SolvedAirfoil, design: SolvedAirfoil) -> PartialGain | None:
        problem, count = self._problem, len(self._problem.points.design)
        both = [
            Coefficients.of(solved.airfoil, problem.points.flapped(solved.flaps), solved.outcomes[:count])
            for solved in (start, design)
        ]
        has_goal = problem.objective.weights > 0
        is_shared = has_goal & ~np.isnan(both[0].cd[0] + both[1].cd[0])
        if is_shared.sum() in (0, has_goal.sum()):
            return None
        initial, optimized = (float(problem.objective.value(own, is_shared)[0]) for own in both)
        return PartialGain(initial, optimized, int(is_shared.sum()), int(has_goal.sum()))

    def _current(self) -> Array | None:
        ended = min((design for design, _ in self._finished if design), key=lambda d: d.rank, default=None)
        return np.array(ended.variables) if ended else self._method.current

    def _incumbent(self) -> tuple[Design | None, str]:
        stopped = f"interrupted after {len(self.history):,} iterations"
        runs = self._finished + ([] if self.is_done else [(self._method.incumbent(), stopped)])
        # Between runs the reported objective decides, as it does against the start.
        design, reason = min(
            runs, key=lambda run: (run[0].miss, run[0].objective) if run[0] else (np.inf, np.inf)
        )
        return design, reason if self.is_done else stopped


def _is_better(design: Assessment, start: Assessment) -> bool:
    """Whether the design is nearer to its limits than the start, or as near and with a lower objective."""
    new, old = (
        (own.violation, np.inf if own.objective is None else own.objective) for own in (design, start)
    )
    return new < old
