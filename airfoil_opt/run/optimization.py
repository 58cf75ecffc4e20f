"""The loop that joins the case, the solver and the search, a step at a time."""

import dataclasses
import logging
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, Self

import numpy as np
from threadpoolctl import threadpool_limits

from airfoil_opt.aero.cores import Cores, usable_cores
from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import Coefficients, Outcome, Solver
from airfoil_opt.case.case import Case
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.hybrid.method import Hybrid
from airfoil_opt.methods.interface import Search
from airfoil_opt.methods.sca.method import ScreenedSCA
from airfoil_opt.problem.assessment import assess, design_polar, polar_flows
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, Audit, Evaluations, Result, Status, Step
from airfoil_opt.problem.warnings import design_warnings
from xfoil_bridge import Flow


def optimize(case: Case, *, jobs: int | None = None) -> Result:
    """Run a case and write nothing. `jobs` is how many XFoils run at once; it never changes the result."""
    solver, notice = choose_solver(case.settings.solver.name, case.settings.solver.path)
    if notice:
        logging.getLogger("airfoil_opt").warning(notice)
    with Optimization(case, solver, usable_cores() if jobs is None else jobs) as optimization:
        while not optimization.is_done:
            optimization.step()
        return optimization.result()


class Optimization:
    """A context manager. `step()` until `is_done`, then `result()`, which before that is the best so far."""

    def __init__(self, case: Case, solver: Solver, jobs: int) -> None:
        case.check_solver(solver.name)
        self._case, self._solver = case, solver
        self._cores = Cores(min(jobs, 1) if solver.name == "neuralfoil" else jobs)
        self.history: list[Step] = []
        self._audit = Audit()
        self._finished: list[tuple[Design | None, str]] = []  # each ended run's best, and why it stopped
        self._began = time.monotonic()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            # Threads slow arrays this small, and their number would change the last digits.
            stack.enter_context(threadpool_limits(1))
            stack.callback(self._cores.close)
            self._problem = Problem(self._case)
            self._evaluator = Evaluator(self._problem, self._solver, self._cores)
            self._start = [
                self._cores.begin(self._solver.solve, self._case.airfoil, [point])
                for point in self._problem.objective.points
            ]
            self._start_polars = self._begin_polars(self._case.airfoil, self._start_outcomes)
            if not self._problem.objective.is_drag:
                self._set_references()
            self._search = self._new_search()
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
        return min((len(self._finished) + self._search.share_done) / runs, 1)

    @property
    def objective_name(self) -> str:
        return self._problem.objective.title

    def step(self) -> Step:
        self.history.append(self._search.step())
        if self._search.stop_reason:
            self._finished.append((self._search.best(), self._search.stop_reason))
            self._search = self._new_search()
        return self.history[-1]

    def state(self) -> dict[str, Any]:
        """Plain data from which `restore` continues to the same result."""
        return {
            "search": self._search.state(),
            "finished": [(Design.dump(design), reason) for design, reason in self._finished],
            "history": list(self.history),
            "audit": dataclasses.asdict(self._audit),
            "xfoil": self._xfoil_solves,
            "neuralfoil": self._problem.predictions,
            "seconds": time.monotonic() - self._began,
        }

    def restore(self, state: dict[str, Any]) -> None:
        self._finished = [(Design.load(design), reason) for design, reason in state["finished"]]
        self.history = [Step(*row) for row in state["history"]]
        self._audit = Audit(**state["audit"])
        self._problem.predictions = state["neuralfoil"]
        if self._evaluator.xfoil:
            self._evaluator.xfoil.solves = state["xfoil"]
        self._began -= state["seconds"]
        self._search = self._new_search()
        self._search.restore(state["search"])

    def result(self, meanwhile: Callable[[Result], None] = lambda _: None) -> Result:
        """`meanwhile` is given the result without its polars and warnings, while those are being solved.

        An unfinished search gets no polars, so that an interrupted run ends at once.
        """
        draft = self._draft()
        new = old = self._start_polars if self.is_done else []
        if self.is_done and not draft.kept_start:
            outcomes = self._evaluator.solve(draft.optimized.airfoil)
            new = self._begin_polars(draft.optimized.airfoil, lambda: outcomes)
        meanwhile(draft)
        before = dataclasses.replace(draft.initial, polars=tuple(polar() for polar in old))
        after = dataclasses.replace(draft.optimized, polars=tuple(polar() for polar in new))
        warnings = tuple(design_warnings(self._problem, before, after, self._solver.name))
        seconds = time.monotonic() - self._began
        return dataclasses.replace(draft, initial=before, optimized=after, warnings=warnings, seconds=seconds)

    def _draft(self) -> Result:
        problem, case = self._problem, self._case
        best, stop_reason = self._best()
        before = after = assess(problem, case.airfoil, self._start_outcomes())
        if best is not None:
            airfoil = problem.airfoil(np.array(best.variables))
            found = assess(problem, airfoil, self._evaluator.solve(airfoil))
            after = before if _is_no_worse(before, found) else found
        kept_start = after is before
        status: Status = "interrupted" if not self.is_done else "ok" if after.feasible else "infeasible"
        candidates = len(self.history) * case.settings.optimizer.agents
        return Result(
            case=case,
            status=status,
            solver=self._solver.name,
            solver_version=self._solver.version,
            initial=before,
            optimized=after,
            kept_start=kept_start,
            variables=(0.0,) * problem.space.size if kept_start or best is None else tuple(best.variables),
            objective_name=self.objective_name,
            stop_reason=stop_reason,
            history=tuple(self.history),
            evaluations=Evaluations(candidates, self._xfoil_solves, problem.predictions),
            audit=dataclasses.replace(self._audit),
            fit=problem.space.fit,
            fit_error=problem.fit_error,
            warnings=(),
            seconds=0,
        )

    @property
    def _xfoil_solves(self) -> int:
        return self._evaluator.xfoil.solves if self._evaluator.xfoil else 0

    def _new_search(self) -> Search:
        run = len(self._finished)
        if self._case.settings.optimizer.method == "sca":
            return ScreenedSCA(self._evaluator, run, self._audit)
        return Hybrid(self._evaluator, run)

    def _set_references(self) -> None:
        """Where the solver failed on the start, NeuralFoil's estimate sets the scale."""
        objective, start = self._problem.objective, Coefficients.of(self._start_outcomes())
        cl, cd = start.cl[0], start.cd[0]
        if np.isnan(cd).any():
            estimate = self._problem.predict(Profiles.of(self._case.airfoil)).coefficients
            cl, cd = np.where(np.isnan(cd), [estimate.cl[0, : len(cd)], estimate.cd[0, : len(cd)]], [cl, cd])
        objective.set_references(cl, cd)

    def _best(self) -> tuple[Design | None, str]:
        stopped = f"interrupted after {len(self.history):,} iterations"
        runs = self._finished + ([] if self.is_done else [(self._search.best(), stopped)])
        # Between runs the reported objective decides, as it does against the start.
        design, reason = min(
            runs, key=lambda run: (run[0].rank[0], run[0].objective) if run[0] else (np.inf, 0)
        )
        return design, reason if self.is_done else stopped

    def _start_outcomes(self) -> list[Outcome]:
        return [outcome for answer in self._start for outcome in answer()]

    def _begin_polars(
        self, airfoil: Airfoil, outcomes: Callable[[], list[Outcome]]
    ) -> list[Callable[[], Polar]]:
        def polar(flow: Flow, members: list[int]) -> Polar:
            return design_polar(self._solver, airfoil, flow, [outcomes()[index] for index in members])

        return [self._cores.begin(polar, *pair) for pair in polar_flows(self._problem.objective).items()]


def _is_no_worse(start: Assessment, found: Assessment) -> bool:
    if found.feasible and start.feasible:
        return (start.objective or 0) <= (found.objective or 0)
    return start.feasible or (found.objective is None and start.objective is not None)
