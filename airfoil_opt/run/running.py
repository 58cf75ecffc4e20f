"""Running one case into its folder, with checkpoints."""

import time
from collections.abc import Callable

from airfoil_opt.aero.solver import Solver
from airfoil_opt.case.case import Case
from airfoil_opt.run.optimization import Optimization
from airfoil_opt.run.run_files import run_files
from airfoil_opt.storage.record import Record
from airfoil_opt.storage.run_folder import RunFolder

CHECKPOINT_SECONDS = 1.0
_CHECKPOINT_SHARE = 0.02  # of the time at most, so that a long history or a slow disk spaces them out


def run_case(
    case: Case,
    solver: Solver,
    folder: RunFolder,
    jobs: int,
    should_stop: Callable[[], bool],
    watch: Callable[[Optimization], None] = lambda _: None,
) -> Record:
    """Resume or begin, and store the result; if stopped, the best so far. `watch` sees every state."""
    with folder.opened() as state, Optimization(case, solver, jobs) as optimization:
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
        return folder.store(run_files(optimization))
