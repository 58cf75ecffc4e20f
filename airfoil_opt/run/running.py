"""Running one case into its folder, with checkpoints."""

import logging
import time
from collections.abc import Callable

from airfoil_opt.aero.solver import Solver
from airfoil_opt.case.case import Case
from airfoil_opt.report.run_verdict import miss_text
from airfoil_opt.run.optimization import Optimization
from airfoil_opt.run.run_files import draw_ahead, run_files
from airfoil_opt.storage.older_records import broken_today, is_older, upgraded
from airfoil_opt.storage.record import Record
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
) -> Record:
    """Resume or begin, and store the result; if stopped, the best so far. `watch` sees every state."""
    # Prepared first, so that a case whose start shows it to be bad input leaves no folder.
    with Optimization(case, solver, jobs) as optimization, folder.opened() as state:
        if state:
            optimization.restore(state)
        watch(optimization)
        due = time.monotonic() + CHECKPOINT_SECONDS
        while not optimization.is_done:
            is_stopping = should_stop()
            if is_stopping or time.monotonic() >= due:
                began = time.monotonic()
                folder.save(optimization.state())
                due = began + max(CHECKPOINT_SECONDS, (time.monotonic() - began) / _CHECKPOINT_SHARE)
            if is_stopping:
                break
            optimization.step()
            watch(optimization)
        confirmed = optimization.confirm()
        draw_ahead(confirmed)  # while XFoil solves the polars
        return folder.store(run_files(optimization.add_polars(confirmed)))


def finished_run(case: Case, folder: RunFolder) -> Record | None:
    """The result that the folder holds already, if any. One of an older version comes with a notice."""
    stored = folder.finished()
    if stored is None or not is_older(stored):
        return stored
    record = upgraded(stored, case, folder.path)
    broken = "; ".join(miss_text(vars(check)) for check in broken_today(record, case, folder.path))
    limits = f"It breaks today's limits: {broken}." if broken else "It breaks none of the limits added since."
    _log.warning(
        f"{folder.path} was made by an older version, {record['versions']['airfoil-opt']}. {limits} "
        "`airfoil-opt run --fresh` runs the case again into a new folder."
    )
    return record
