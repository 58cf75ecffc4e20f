"""`airfoil-opt run`."""

import itertools
from pathlib import Path

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.case.arguments import checked_jobs, solver_with_notice
from airfoil_opt.case.case import Case, load_case
from airfoil_opt.cli import DONE, INTERRUPTED, UNMET, terminal
from airfoil_opt.cli.options import overrides
from airfoil_opt.cli.signatures import Run, RunOptions
from airfoil_opt.report import run_tables
from airfoil_opt.report.run_verdict import effort, verdict
from airfoil_opt.run.optimization import Optimization
from airfoil_opt.run.running import finished_run, run_case
from airfoil_opt.storage.record import Record
from airfoil_opt.storage.run_folder import RunFolder

EXIT_STATUS = {"ok": DONE, "infeasible": UNMET, "interrupted": INTERRUPTED}


def run_command(given: Run) -> int:
    return EXIT_STATUS[run_and_show(load_case(given.case, overrides(given.changes)), given)["status"]]


def run_and_show(case: Case, options: RunOptions) -> Record:
    """Run a case unless its folder has the result already, and print that."""
    out, quiet, fresh = options.out, options.quiet, options.fresh
    keys = case.settings.solver
    solver = solver_with_notice(keys.name, keys.path)
    case.check_solver(solver.name)
    identity = case.identity(solver.label)
    folder = (
        RunFolder(out, identity) if out else RunFolder.choose(Path("runs"), case.name, identity, fresh=fresh)
    )
    if out and fresh and folder.finished():
        beside = out if out.name not in ("", "..") else out.resolve()
        folder = RunFolder.first_of((Path(f"{beside}-{n}") for n in itertools.count(2)), identity, fresh)
        terminal.warn(f"{out} holds this case's result already, so the new one goes to {folder.path}.")
    record = finished_run(case, folder, not options.no_report)
    if record and not quiet:
        terminal.note(f"This case has already run in {folder.path}. To run it anew, add --fresh.")
    if record is None:
        with terminal.stop_requests() as should_stop, terminal.ProgressBar(quiet) as progress:
            watcher = _Watcher(progress, quiet)
            jobs = checked_jobs(options.jobs)
            record = run_case(case, solver, folder, jobs, should_stop, watcher.see, not options.no_report)
    _show(record, folder.path, options)
    return record


class _Watcher:
    def __init__(self, progress: terminal.ProgressBar, quiet: bool) -> None:
        self._progress, self._quiet, self._has_begun = progress, quiet, False

    def see(self, optimization: Optimization) -> None:
        history, is_first, self._has_begun = optimization.history, not self._has_begun, True
        if is_first and history and not self._quiet:
            terminal.note(f"Resuming after iteration {len(history):,}.")
        if optimization.is_done:
            self._progress.update(1, "confirming the design")
        elif history:
            step = history[-1]
            best = (
                "no design yet"
                if step.objective is None
                else f"best {optimization.objective_name} {step.objective:.5f}"
            )
            self._progress.update(optimization.share_done, f"{step.phase}  {best} ({TITLES[step.solver]})")


def _show(record: Record, folder: Path, options: RunOptions) -> None:
    quiet, verbose = options.quiet, options.verbose
    if not quiet:
        for table in (run_tables.full_tables if verbose else run_tables.brief_tables)(record):
            terminal.show(table, verbose)
        terminal.say(f"\n{effort(record)}" if verbose else "", "dim")
    terminal.warn_of(record["warnings"])
    if record["status"] != "ok":
        terminal.warn(verdict(record))
    elif not quiet:
        terminal.say(verdict(record), "bold green")
    if record["status"] == "interrupted":
        terminal.warn("Repeat the command to resume.")
    if not quiet:
        took = f"It took {record['seconds']:.1f} s."
        if record["has_report"]:
            terminal.say_where(f"{took} Open", folder / "report.html")
        else:
            terminal.say_where(f"{took} The results are in", folder)
            terminal.say("For the polars and the report, repeat the command without --no-report.")
