"""What a run finds out about its design once the search has ended. None of it changes the design."""

import dataclasses
from concurrent.futures import Executor

from airfoil_opt.aero.solver import Solver
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.limit_costs import conflicting_limits, sensitivity
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.problem.loss_check import LossCheck
from airfoil_opt.problem.off_design import OffDesignCheck, SolvedAirfoil
from airfoil_opt.problem.polar_check import PolarCheck
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Result
from airfoil_opt.run.remedies import loss_of
from airfoil_opt.run.scaled_start import better_scaled_start
from airfoil_opt.run.warnings import off_design_warnings, shortfall_warnings


class Checks:
    """The checks of a design against the start. The start's own solves begin at once, on the `pool`."""

    def __init__(self, problem: Problem, solver: Solver, pool: Executor, start: SolvedAirfoil) -> None:
        self._problem, self._solver, self._pool, self._start = problem, solver, pool, start
        self._start_polars = PolarCheck.begun(problem, solver, pool, start)

    def begin(self, design: SolvedAirfoil) -> None:
        """Begin to solve the design away from its points."""
        problem, solver, pool = self._problem, self._solver, self._pool
        # The sweep to the opposite stall takes longest, so it goes first.
        self._losses = LossCheck(problem, solver, pool, self._start, design).begin()
        self._polars = PolarCheck.begun(problem, solver, pool, design)
        self._flows = OffDesignCheck(problem, solver, pool, self._start, design).begin()

    def added_to(self, result: Result, evaluator: Evaluator, variables: Array | None) -> Result:
        """Wait for the checks that have begun. `variables` are those of the search's best design, if any."""
        problem, solver, design = self._problem, self._solver, result.optimized
        if variables is not None and problem.case.settings.optimizer.method != "sca":
            result = _with_binding_limits(result, evaluator, variables)
        polar = self._polars.against(self._start_polars)
        off_design = (*(wait() for wait in self._flows), *filter(None, [polar.drag]))
        scaled = better_scaled_start(problem, solver, self._pool, design) if design.feasible else None
        # If the limits already cost more than the search has gained, one more `keep` is no remedy.
        lost = dict(
            off_design_warnings(problem, design, off_design, polar, solver, advises_keep=scaled is None)
        )
        return dataclasses.replace(
            result,
            off_design=off_design,
            stalls=polar.stalls,
            scaled_start=scaled,
            gives_up=tuple(loss_of(problem, finding, result.initial) for finding in self._losses()),
            warnings=(*result.warnings, *lost, *([scaled.text] if scaled else [])),
            suggested_keep=tuple(dict.fromkeys(filter(None, lost.values()))),
        )


def _with_binding_limits(result: Result, evaluator: Evaluator, variables: Array) -> Result:
    """With what each limit costs, or if no design is feasible, with the limits that conflict."""
    if not result.optimized.feasible:
        conflicts = conflicting_limits(evaluator, variables)
        keys = tuple(dict.fromkeys(conflicts.values()))
        return dataclasses.replace(result, conflicts=tuple(conflicts), conflict_keys=keys)
    if result.kept_start:
        return result
    costs, unreached_gain = sensitivity(evaluator, variables)
    unsettled = "; the limits' costs did not settle" if costs is None else ""
    return dataclasses.replace(
        result,
        limit_costs=costs or (),
        stop_reason=result.stop_reason + unsettled,
        warnings=(*result.warnings, *shortfall_warnings(unreached_gain)),
    )
