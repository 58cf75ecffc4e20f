"""One run, from top to bottom: prepare, search, confirm, polars."""

import dataclasses
import logging
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any, Self

import numpy as np
from threadpoolctl import threadpool_limits

from airfoil_opt import __version__
from airfoil_opt.aero.parallel import Background
from airfoil_opt.aero.solver import Solver
from airfoil_opt.case.case import Case
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.methods.hybrid.limit_costs import conflicting_limits, limit_costs
from airfoil_opt.methods.selection import start_method
from airfoil_opt.problem.assessment import assess
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, Audit, Evaluations, LimitCost, Result, Step
from airfoil_opt.problem.start import solve_start
from airfoil_opt.run.polars import PendingPolar, begin_polars
from airfoil_opt.run.resuming import restart_from
from airfoil_opt.run.warnings import polar_warnings, run_warnings

_log = logging.getLogger("airfoil_opt")


class Optimization:
    """Entering it prepares the run. `step()` until `is_done`, then ask for the `result()`.

    The start is solved on the pool while the search begins, and its polars while the search goes on.
    """

    def __init__(self, case: Case, solver: Solver, jobs: int) -> None:
        if jobs < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}")
        case.check_solver(solver.name)
        self._case, self._solver, self._jobs = case, solver, jobs
        self.history: list[Step] = []
        self._candidates, self._audit = 0, Audit()
        self._finished: list[tuple[Design | None, str]] = []  # each ended run's incumbent, and why it stopped
        self._start_polars: list[PendingPolar] = []
        self._polars: list[PendingPolar] = []
        self._began = time.monotonic()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            # Threads slow arrays this small, and their number would change the last digits.
            stack.enter_context(threadpool_limits(1))
            self._pool = ThreadPoolExecutor(self._jobs)
            stack.callback(self._pool.shutdown, wait=False, cancel_futures=True)
            self._background = Background(self._pool, max(self._jobs - 1, 1))
            stack.callback(self._background.shutdown, wait=False, cancel_futures=True)
            self._problem = Problem(self._case)
            self._start = solve_start(self._problem, self._solver, self._pool, self._background)
            self._evaluator = Evaluator(self._problem, self._solver, self._pool)
            self._method = start_method(self._evaluator, 0, self._audit)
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
        variables = self._current()
        return None if variables is None else self._problem.airfoil(variables)

    def step(self) -> None:
        """Search on to the next place where the state can be saved, and add to `history`."""
        if self._start.is_done:
            self._begin_start_polars()
        run = len(self._finished) + 1
        done = self.history[-1].iteration if self.history and self.history[-1].run == run else 0
        for number, row in enumerate(self._method.advance(), start=done + 1):
            self.history.append(Step(run, number, row.phase, row.objective, row.penalty, row.solver))
            self._candidates += row.candidates
        if self._method.stop_reason:
            self._finished.append((self._method.incumbent(), self._method.stop_reason))
            if not self.is_done:
                self._method = start_method(self._evaluator, run, self._audit)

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
        self.history, self._audit = [Step(*row) for row in state["history"]], Audit(**state["audit"])
        self._candidates = state.get("candidates", len(self.history) * self._case.settings.optimizer.agents)
        self._problem.predictions, self._evaluator.solves = state["neuralfoil"], state["xfoil"]
        self._began -= state["seconds"]
        version, run = state.get("version", "0.1.0"), len(state["finished"])
        # The designs of 0.1.0 were scored by other limits, so the best of them only restarts the search.
        self._finished = [
            (Design.load(d) if "version" in state else None, why) for d, why in state["finished"]
        ]
        try:
            if version != __version__:
                raise ValueError(f"airfoil-opt {version} made it")
            self._method = start_method(self._evaluator, run, self._audit)
            self._method.restore(state["search"])
        except (KeyError, TypeError, ValueError) as error:
            _log.warning(
                f"{self._case.name}: the checkpoint cannot be continued exactly ({error}), "
                "so the search goes on from its best design."
            )
            self._method = start_method(self._evaluator, run, self._audit, restart_from(state, self._problem))

    def confirm(self) -> Result:
        """The result but for its polars, which begin now. An unfinished search gets none, to end soon."""
        problem, case = self._problem, self._case
        design, stop_reason = self._incumbent()
        variables = np.array(design.variables) if design else np.zeros(problem.size)
        before = after = assess(problem, case.airfoil, problem.start_flaps, self._start.result())
        if design:
            outcomes = self._evaluator.outcomes(variables)[: problem.points.limited]
            found = assess(problem, problem.airfoil(variables), problem.flaps(variables), outcomes)
            after = min(before, found, key=_order_of_delivery)
        evaluations = Evaluations(self._candidates, self._evaluator.solves, problem.predictions)
        if self.is_done:
            self._polars = self._begin_start_polars()
            if after is not before:
                conditions = problem.conditions(variables)
                self._polars = begin_polars(
                    problem, self._solver, self._pool, after.airfoil, conditions, outcomes
                )
        costs: tuple[LimitCost, ...] = ()
        conflicts: tuple[str, ...] = ()
        is_explained = self.is_done and design and case.settings.optimizer.method == "hybrid"
        if is_explained and not after.feasible:
            conflicts = conflicting_limits(self._evaluator, variables)
        elif is_explained and after is not before:
            costs = limit_costs(self._evaluator, variables)
        delivered = np.zeros(problem.space.size) if after is before else variables[: problem.space.size]
        return Result(
            case=case,
            status="interrupted" if not self.is_done else "ok" if after.feasible else "infeasible",
            solver=self._solver.name,
            solver_version=self._solver.version,
            initial=before,
            optimized=after,
            kept_start=after is before,
            variables=tuple(delivered.tolist()),
            objective_name=self.objective_name,
            stop_reason=stop_reason,
            history=tuple(self.history),
            evaluations=evaluations,
            audit=dataclasses.replace(self._audit),
            fit=problem.space.fit,
            fit_error=problem.fit_error,
            limit_costs=costs,
            conflicts=conflicts,
            warnings=tuple(run_warnings(problem, before, after, delivered, self._solver.name)),
            seconds=time.monotonic() - self._began,
        )

    def add_polars(self, confirmed: Result) -> Result:
        """Wait for the polars that `confirm` began, and add them with what they warn of."""
        if not self._polars:
            return confirmed
        before = dataclasses.replace(
            confirmed.initial, polars=tuple(each.result() for each in self._start_polars)
        )
        after = dataclasses.replace(confirmed.optimized, polars=tuple(each.result() for each in self._polars))
        warnings = (*confirmed.warnings, *polar_warnings(self._problem, before, after))
        seconds = time.monotonic() - self._began
        return dataclasses.replace(
            confirmed, initial=before, optimized=after, warnings=warnings, seconds=seconds
        )

    def result(self) -> Result:
        """Both of those steps."""
        return self.add_polars(self.confirm())

    def _begin_start_polars(self) -> list[PendingPolar]:
        if not self._start_polars:
            problem, airfoil = self._problem, self._case.airfoil
            conditions, outcomes = problem.points.flapped(problem.start_flaps), self._start.result()
            self._start_polars = begin_polars(
                problem, self._solver, self._background, airfoil, conditions, outcomes
            )
        return self._start_polars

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


def _order_of_delivery(assessment: Assessment) -> tuple[float, float]:
    """The nearer to its limits, and then the better."""
    return assessment.violation, np.inf if assessment.objective is None else assessment.objective
