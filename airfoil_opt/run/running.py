"""Running one case into its folder, with checkpoints."""

import dataclasses
import logging
import time
from collections.abc import Callable
from functools import partial

from airfoil_opt.aero.parallel import Solving, solver_pool
from airfoil_opt.aero.solver import Solver
from airfoil_opt.case.case import Case
from airfoil_opt.problem.assessment import assess
from airfoil_opt.problem.off_design import SolvedAirfoil
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, Result
from airfoil_opt.problem.start import solve_start
from airfoil_opt.report.pictures import Pictures
from airfoil_opt.report.run_report import draw_early
from airfoil_opt.report.run_verdict import miss_text
from airfoil_opt.run.layers import PendingLayers
from airfoil_opt.run.optimization import Optimization
from airfoil_opt.run.polars import begin_polars
from airfoil_opt.run.run_files import run_files
from airfoil_opt.storage.loading import load_result, stored_run
from airfoil_opt.storage.older_records import broken_today
from airfoil_opt.storage.places import locked
from airfoil_opt.storage.record import RESULT_FILE, with_report
from airfoil_opt.storage.run_folder import RunFolder

CHECKPOINT_SECONDS = 1.0
_CHECKPOINT_SHARE = 0.02  # of the time at most, so that a long history or a slow disk spaces them out

_log = logging.getLogger("airfoil_opt")


def run_case(
    case: Case,
    solver: Solver,
    folder: RunFolder,
    jobs: int,
    should_stop: Callable[[], bool],
    watch: Callable[[Optimization], None] = lambda _: None,
    has_report: bool = True,
) -> Result:
    """Begin or resume a run, and store its result; if it is stopped, the best design so far.

    A folder whose search has ended with no report only gains the report.

    Args:
        jobs: How many XFoils run at once.
        should_stop: Asked between the steps of the search.
        watch: Sees the optimization before the first step and after each.
        has_report: Whether to go on from the confirmed design to its polars, charts and page.
    """
    if folder.is_finished():
        return _add_report(case, solver, folder, jobs)
    # Prepared first, so that a case whose start shows it to be bad input leaves no folder.
    with Optimization(case, solver, jobs, has_report) as optimization, folder.opened() as state:
        if state:
            optimization.restore(state)
        watch(optimization)
        due = time.monotonic() + CHECKPOINT_SECONDS

        def after_step() -> None:
            nonlocal due
            watch(optimization)
            if (now := time.monotonic()) >= due and not optimization.is_done:
                folder.save(optimization.state())
                due = now + max(CHECKPOINT_SECONDS, (time.monotonic() - now) / _CHECKPOINT_SHARE)

        optimization.search(should_stop, after_step)
        if not optimization.is_done:
            folder.save(optimization.state())
        pictures = Pictures()
        confirmed = (
            optimization.confirm(partial(draw_early, pictures)) if has_report else optimization.confirm()
        )
        folder.store(run_files(optimization.add_polars(confirmed), has_report, pictures))
        return stored_run(folder.path, case).result


def finished_run(case: Case, folder: RunFolder, has_report: bool = True) -> Result | None:
    """The result that the folder holds already, if it has all that is wanted. See `stored_run`."""
    if not folder.is_finished() or (has_report and not folder.has_report):
        return None
    return _shown(case, folder)


def _shown(case: Case, folder: RunFolder) -> Result:
    """A finished run. If an older version made it, that is logged, with what that version did not check."""
    result, version, fields = stored_run(folder.path, case)
    if "gives_up" in fields:
        return result
    limits = "What its design gives up was not checked."
    if "stalls" not in fields:
        limits = "Its stall and the rest of its polar were not checked as they are today."
    if "off_design" not in fields:
        broken = "; ".join(map(miss_text, broken_today(result)))
        limits = (
            f"It breaks today's limits: {broken}." if broken else "It breaks none of the limits added since."
        )
    _log.warning(
        f"{folder.path} was made by an older version, {version}. {limits} "
        "With `--fresh`, the case runs again into a new folder."
    )
    return result


def _add_report(case: Case, solver: Solver, folder: RunFolder, jobs: int) -> Result:
    """Solve what `--no-report` left out: the pressures, the boundary layers and the polars."""
    began = time.monotonic()
    with locked(folder.path), solver_pool(jobs) as pool:
        stored = load_result(folder.path)
        if not folder.is_older:  # whose own case may have had other defaults
            stored = dataclasses.replace(stored, case=case)
        problem = Problem(stored.case)
        assessments = (stored.initial, stored.optimized)
        solve_start(problem, solver, pool)  # which also lays out the points that the run had
        polars = [begin_polars(problem, solver, pool, assessment) for assessment in assessments]
        solved = []
        for assessment in assessments:
            airfoil = assessment.airfoil.flipped() if problem.is_flipped else assessment.airfoil
            flaps = problem.flaps_of(assessment)
            conditions = problem.points.flapped(flaps)[: problem.points.limited]
            solved.append(
                SolvedAirfoil(airfoil, flaps, Solving.confirmed(pool, solver, airfoil, conditions).result())
            )
        initial, optimized = (
            pending.added_to(_with_pressures(assessment, assess(problem, *again)))
            for assessment, again, pending in zip(assessments, solved, polars, strict=True)
        )
        result = dataclasses.replace(stored, initial=initial, optimized=optimized)
        files = run_files(PendingLayers(solver, pool, result.case, initial, optimized).added_to(result))
        folder.store(files | {RESULT_FILE: with_report(folder.path, time.monotonic() - began)})
        return _shown(case, folder)


def _with_pressures(stored: Assessment, again: Assessment) -> Assessment:
    points = (
        dataclasses.replace(old, pressure=new.pressure, cd_pressure=old.cd_pressure or new.cd_pressure)
        for old, new in zip(stored.points, again.points, strict=True)
    )
    return dataclasses.replace(stored, points=tuple(points))
