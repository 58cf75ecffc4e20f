"""`airfoil-opt wing`."""

import dataclasses
from contextlib import ExitStack

from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.case.arguments import checked_jobs, solver_with_notice
from airfoil_opt.cli import DONE, INTERRUPTED, UNMET, terminal
from airfoil_opt.cli.commands.batch import hired_workforce
from airfoil_opt.cli.commands.studies import show_verdict
from airfoil_opt.cli.options import blaming_options, case_changes, command_text, overrides
from airfoil_opt.cli.signatures import Wing
from airfoil_opt.errors import InputError
from airfoil_opt.report.tables import first_rows
from airfoil_opt.study.study import run_study
from airfoil_opt.study.wing.findings import wing_request
from airfoil_opt.study.wing.reading import read_wing
from airfoil_opt.study.wing.study import WingStudy

_MOST_ROWS = 4  # of the stations, and of what they give up


def wing_command(given: Wing) -> int:
    if given.no_design and given.scheduler:
        raise InputError(
            "--scheduler has no effect with --no-design, which runs no case. Remove one of them."
        )
    file, has_report = read_wing(given.file, overrides(case_changes(given))), not given.no_report
    keys = file.keys.solver
    with terminal.stop_requests() as should_stop, ExitStack() as stack:
        workforce = None
        if not given.no_design:
            count = len(file.wing.stations)
            workforce = stack.enter_context(
                hired_workforce(given.scheduler, given.jobs, count, has_report, should_stop)
            )
            workforce.choose_solver(
                keys.name, keys.path
            )  # which starts its processes, before there is a thread
        # A local workforce has said so already, if XFoil is missing.
        is_told = workforce is not None and not given.scheduler
        solver = (
            choose_solver(keys.name, keys.path)[0] if is_told else solver_with_notice(keys.name, keys.path)
        )
        with blaming_options(only="vs"):
            request = wing_request(file, solver, given.vs or [], workforce, has_report, should_stop)
        try:
            with terminal.ProgressBar(given.quiet) as progress:
                study, folder = run_study(
                    WingStudy,
                    request,
                    given.out,
                    checked_jobs(given.jobs),
                    progress.update,
                    lambda *_: _command_line(given),
                )
        except KeyboardInterrupt:
            terminal.warn("Interrupted. Repeat the command to resume.")
            return INTERRUPTED
    if not given.quiet:
        for number, table in enumerate(study.tables()):
            if not given.verbose:
                brief = dataclasses.replace(table, note="")
                table = first_rows(brief, _MOST_ROWS) if number > 1 else brief
            terminal.show(table, given.verbose)
    show_verdict(study, given.quiet)
    if not given.quiet:
        terminal.say_where(*(("Open", folder.report) if has_report else ("The results are in", folder.path)))
    return DONE if study.is_met else UNMET


def _command_line(given: Wing) -> str:
    words = ["airfoil-opt", "wing", str(given.file), *(["--no-design"] if given.no_design else [])]
    words += [f"--vs={name}" for name in given.vs or ()]
    return command_text([*words, *(f"--set={change}" for change in case_changes(given))])
