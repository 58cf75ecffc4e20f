"""`airfoil-opt run`, and `improve`, which writes a case and runs that."""

import itertools
from pathlib import Path

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.case.arguments import checked_jobs, solver_with_notice
from airfoil_opt.case.case import Case, load_case
from airfoil_opt.case.flow_options import StreamOptions
from airfoil_opt.case.improving import flow_keys, improvement_case, is_levelled, with_predecessors
from airfoil_opt.case.text.document import Key
from airfoil_opt.cli import DONE, INTERRUPTED, UNMET, terminal
from airfoil_opt.cli.options import blaming_options, case_changes, command_text, overrides
from airfoil_opt.cli.signatures import Improve, Run, RunOptions
from airfoil_opt.errors import InputError
from airfoil_opt.problem.result import Result
from airfoil_opt.report import run_tables
from airfoil_opt.report.run_report import full_tables
from airfoil_opt.report.run_verdict import effort, verdict
from airfoil_opt.run.optimization import Optimization
from airfoil_opt.run.running import finished_run, run_case
from airfoil_opt.storage.record import load_named
from airfoil_opt.storage.run_folder import REPORT_FILE, RunFolder

_EXIT_STATUS = {"ok": DONE, "infeasible": UNMET, "interrupted": INTERRUPTED}
_IMPROVE_OPTIONS: dict[Key, str] = {("points", 0, "cl"): "--cl"}
_IMPROVE_OPTIONS |= {spelling.key: spelling.flags[0] for spelling in StreamOptions.spellings().values()}


def run_command(given: Run) -> int:
    return _EXIT_STATUS[_run_and_show(load_case(given.case, overrides(case_changes(given))), given).status]


def improve_command(given: Improve) -> int:
    with blaming_options():
        flow = flow_keys(StreamOptions.among(vars(given)))
    if len(given.lifts) > 1:
        raise InputError("--cl: improve takes one. For several, add points to the case.yaml that it writes.")
    first, colon, last = given.lifts[0].partition(":")
    if not colon or ":" in last:
        raise InputError(f"--cl {given.lifts[0]}: expected FROM:TO, such as 0.2:1.0")
    changes = overrides(case_changes(given))
    airfoil = load_named(given.airfoil, level=is_levelled(changes))
    asked = airfoil, (first, last), flow, given.solver, changes, _IMPROVE_OPTIONS, given.clean_only
    case = with_predecessors(lambda version: improvement_case(*asked, given.airfoil, version))
    result = _run_and_show(case, given)
    if not given.quiet and result.status != "interrupted":
        if result.kept_start:
            terminal.say(
                "Nothing was better without being worse somewhere, so optimized.dat is your own airfoil."
            )
        keeps = [f"keep.{name}=true" for name in result.suggested_keep]
        aim = "prevent the losses in the warnings" if keeps else "trade thickness for less drag"
        advice = keeps or ["constraints.thickness.min=start - 5%"]
        words = command_text(word for change in advice for word in ("--set", change))
        if keeps or not result.gives_up:  # whose table has advice of its own
            terminal.say_where(f"To {aim}, repeat the command with", words)
    return _EXIT_STATUS[result.status]


def _run_and_show(case: Case, options: RunOptions) -> Result:
    """Run a case unless its folder has the result already, and print that."""
    out, quiet, fresh = options.out, options.quiet, options.fresh
    keys = case.settings.solver
    solver = solver_with_notice(keys.name, keys.path)
    case.check_solver(solver.name)
    identity = case.identity(solver.label)
    folder = (
        RunFolder(out, identity) if out else RunFolder.choose(Path("runs"), case.name, identity, fresh=fresh)
    )
    if out and fresh and folder.is_finished():
        beside = out if out.name not in ("", "..") else out.resolve()
        folder = RunFolder.first_of((Path(f"{beside}-{n}") for n in itertools.count(2)), identity, fresh)
        terminal.warn(f"{out} holds this case's result already, so the new one goes to {folder.path}.")
    result = finished_run(case, folder, not options.no_report)
    if result and not quiet:
        terminal.note(f"This case has already run in {folder.path}. To run it anew, add --fresh.")
    if result is None:
        is_steady = case.settings.optimizer.method == "sca"  # the other methods stop when they converge
        with terminal.stop_requests() as should_stop, terminal.ProgressBar(quiet, is_steady) as progress:
            watcher = _Watcher(progress, quiet)
            jobs = checked_jobs(options.jobs)
            result = run_case(case, solver, folder, jobs, should_stop, watcher.see, not options.no_report)
    _show(result, folder, options)
    return result


class _Watcher:
    def __init__(self, progress: terminal.ProgressBar, quiet: bool) -> None:
        self._progress, self._quiet, self._has_begun = progress, quiet, False

    def see(self, optimization: Optimization) -> None:
        history, is_first, self._has_begun = optimization.history, not self._has_begun, True
        if is_first and history and not self._quiet:
            terminal.note(f"Resuming after iteration {len(history):,}.")
        if optimization.is_done:
            self._progress.update(None, "confirming the design")
        elif history:
            step = history[-1]
            name = optimization.objective_name
            best = "no design yet" if step.objective is None else f"best {name} {step.objective:.5f}"
            share = optimization.share_done if self._progress.is_steady else None
            self._progress.update(share, f"{step.phase}  {best} ({TITLES[step.solver]})")


def _show(result: Result, folder: RunFolder, options: RunOptions) -> None:
    quiet, verbose = options.quiet, options.verbose
    if not quiet:
        for table in (full_tables if verbose else run_tables.brief_tables)(result):
            terminal.show(table, verbose)
        terminal.say(f"\n{effort(result)}" if verbose else "", "dim")
    terminal.warn_of(result.warnings)
    if result.status != "ok":
        terminal.warn(verdict(result))
    elif not quiet:
        terminal.say(verdict(result), "bold green")
    if result.status == "interrupted":
        terminal.warn("Repeat the command to resume.")
    if not quiet:
        took = f"It took {result.seconds:.1f} s."
        if folder.has_report:
            terminal.say_where(f"{took} Open", folder.path / REPORT_FILE)
        else:
            terminal.say_where(f"{took} The results are in", folder.path)
            terminal.say("For the polars and the report, repeat the command without --no-report.")
