"""What runs on a Dask worker. Inputs arrive as arguments and files return as bytes: no disk is shared."""

import itertools
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_limits

from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import Solver
from airfoil_opt.case.case import Case
from airfoil_opt.errors import SolverError
from airfoil_opt.run.optimization import Optimization
from airfoil_opt.run.run_files import run_files
from airfoil_opt.run.running import run_case
from airfoil_opt.storage.checkpoint import State
from airfoil_opt.storage.run_folder import RunFolder
from airfoil_opt.study.batch.tasks import ChosenSolver
from airfoil_opt.version import __version__


@dataclass(frozen=True)
class Abilities:
    """What a worker has installed."""

    release: str
    labels: dict[str, str]  # of each solver that works
    xfoil_problem: str | None


@dataclass(frozen=True)
class TimeSlice:
    """A stretch of a run: it ends with the state to go on from, or with the run folder's files."""

    state: State | None = None
    files: dict[str, bytes] | None = None


def abilities(xfoil_path: str | None) -> Abilities:
    """Try out both solvers on this worker."""
    labels, problem = {}, None
    for name in ("neuralfoil", "xfoil"):
        try:
            labels[name] = choose_solver(name, xfoil_path)[0].label
        except SolverError as error:
            problem = str(error.__cause__)
    return Abilities(__version__, labels, problem)


def run_slice(
    case: Case, chosen: ChosenSolver, before: TimeSlice, seconds: float, has_report: bool
) -> TimeSlice:
    """Work for about `seconds`, so that the batch's own disk gets checkpoints.

    If `before` has the files of a search that has ended, only the report is added to them.
    """
    threadpool_limits(1)  # for good: a worker's other threads may be in the middle of a case
    solver, _ = choose_solver(chosen.name, case.settings.solver.path)
    if before.files:
        return TimeSlice(files=_with_report(case, solver, chosen.label, before.files))
    with Optimization(case, solver, jobs=1, has_polars=has_report) as optimization:
        if before.state:
            optimization.restore(before.state)
        end, steps = time.monotonic() + seconds, itertools.count()
        optimization.search(lambda: next(steps) > 0 and time.monotonic() > end)  # at least one step
        if not optimization.is_done:
            return TimeSlice(state=optimization.state())
        return TimeSlice(files=run_files(optimization.result(), has_report))


def _with_report(case: Case, solver: Solver, solver_label: str, files: dict[str, bytes]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory(prefix="airfoil-opt-") as place:
        folder = RunFolder(Path(place), case.identity(solver_label))
        folder.store(files)
        run_case(case, solver, folder, jobs=1, should_stop=lambda: False)
        return {path.name: path.read_bytes() for path in folder.path.glob("[!.]*")}
