"""`airfoil-opt compare`, `polars` and `rank`, which solve a study and show it."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from airfoil_opt.case import arguments
from airfoil_opt.case.arguments import checked_jobs, checked_number
from airfoil_opt.case.case import load_case
from airfoil_opt.case.flow_options import FlowOptions
from airfoil_opt.case.text.document import normal_key
from airfoil_opt.case.text.numbers import listed
from airfoil_opt.case.values import ALPHA_RANGE
from airfoil_opt.cli import DONE, UNMET, terminal
from airfoil_opt.cli.options import blaming_options, case_changes, command_text, option_name, overrides
from airfoil_opt.cli.signatures import Compare, Polars, Rank
from airfoil_opt.errors import InputError
from airfoil_opt.storage.study_folder import StudyFolder
from airfoil_opt.study.comparison.comparison import Comparison
from airfoil_opt.study.comparison.request import MOST_ANGLES, comparison_request
from airfoil_opt.study.polar_export.export import PolarExport
from airfoil_opt.study.polar_export.request import export_request
from airfoil_opt.study.ranking.findings import checked_request
from airfoil_opt.study.ranking.ranking import SKIPPED_FILE, WINNER_FILE, Ranking
from airfoil_opt.study.study import AnyStudy, Study, run_study

_MOST_SKIPPED_SHOWN = 10


def compare_command(given: Compare) -> int:
    angles = None if given.alpha is None else _angles(given.alpha)
    with blaming_options():
        lifts = listed(given.lifts or []) or None
        request = comparison_request(
            given.airfoils, _flows(given), angles, lifts, given.measured, not given.no_level
        )
    others = {
        "lifts": given.lifts,
        "alphas": given.alpha,
        "measured": given.measured,
        "solver": request.solver.name,
    }
    comparison, _ = _run_and_show(
        Comparison, request, given, lambda *_: _command_line("compare", given, others)
    )
    return DONE if comparison.is_met else UNMET


def polars_command(given: Polars) -> int:
    with blaming_options():
        formats = listed(given.formats)
        request = export_request(
            given.airfoils, _flows(given), formats, given.aspect_ratio, given.step, not given.no_level
        )
    others = {"format": given.formats, "aspect_ratio": given.aspect_ratio, "step": given.step}
    command = _command_line("polars", given, {**others, "solver": request.polars.solver.name})
    export, _ = _run_and_show(PolarExport, request, given, lambda *_: command)
    return DONE if export.is_met else UNMET


def rank_command(given: Rank) -> int:
    def run_from_best(ranking: Ranking, path: Path) -> str:
        if not (best := ranking.best):
            return ""
        start = (path / WINNER_FILE).absolute() if best.is_upside_down else best.airfoil
        kept = [change for change in case_changes(given) if normal_key(change.partition("=")[0]) != "airfoil"]
        settings = (word for change in [*kept, f"airfoil={start}"] for word in ("--set", change))
        return command_text(["airfoil-opt", "run", str(given.case), *settings])

    case = load_case(given.case, overrides(case_changes(given)))
    with terminal.ProgressBar(given.quiet) as progress:
        request = checked_request(case, given.airfoils or None, given.top, progress.update)
    ranking, folder = _run_and_show(Ranking, request, given, run_from_best)
    if given.airfoils:  # the library's own failures are no fault of the user's
        _warn_of_skipped(ranking, folder.path)
    if not given.quiet and (command := run_from_best(ranking, folder.path)):
        terminal.say(f"To optimize from {'the winner' if ranking.is_met else 'the nearest'}:")
        terminal.say_unbroken(f"  {command}")
    return DONE if ranking.is_met else UNMET


def _run_and_show(
    kind: type[AnyStudy],
    request: Any,
    given: Compare | Polars | Rank,
    command: Callable[[AnyStudy, Path], str],
) -> tuple[AnyStudy, StudyFolder]:
    with terminal.ProgressBar(given.quiet) as progress:
        study, folder = run_study(
            kind, request, given.out, checked_jobs(given.jobs), progress.update, command
        )
    if not given.quiet:
        for table in study.tables():
            terminal.show(table, given.verbose)
    show_verdict(study, given.quiet)
    if not given.quiet:
        terminal.say_where("Open", folder.report)
    return study, folder


def show_verdict(study: Study[Any], quiet: bool) -> None:
    """After its warnings. A study that lacks something says so even if it is to be quiet."""
    if not quiet:
        terminal.say("")
    terminal.warn_of(study.warnings)
    if not study.is_met:
        terminal.warn(study.verdict)
    elif not quiet:
        terminal.say(study.verdict, "bold")


def _warn_of_skipped(ranking: Ranking, path: Path) -> None:
    for skipped in ranking.skipped[:_MOST_SKIPPED_SHOWN]:
        reason = skipped.reason if skipped.kind == "unreadable" else f"{skipped.airfoil}: {skipped.reason}."
        terminal.warn(f"warning: not ranked: {reason}")
    if len(ranking.skipped) > _MOST_SKIPPED_SHOWN:
        terminal.warn(
            f"warning: {path / SKIPPED_FILE} lists all {len(ranking.skipped):,} that are not ranked."
        )


def _flows(given: Compare | Polars) -> FlowOptions:
    """The options for the flows, with each list such as 2e5,5e5 split into its values."""
    for text in given.flap or ():
        if "," in text and len(listed([text])) == 1:  # 0,5 is as likely two angles as half a degree
            raise InputError(f"--flap {text}: is that one angle or two? Write a point, or repeat the option.")
    lists = (name for name, spelling in FlowOptions.spellings().items() if spelling.is_list)
    return FlowOptions.among(vars(given) | {name: listed(getattr(given, name) or []) for name in lists})


def _command_line(command: str, given: Compare | Polars, others: Mapping[str, object]) -> str:
    """The line that repeats a command. `others` are its other options, by their names in Python."""
    words = ["airfoil-opt", command, *given.airfoils]
    for name, value in {**vars(FlowOptions.among(vars(given))), **others, "no_level": given.no_level}.items():
        if value is True:
            words.append(option_name(name))
        elif value is not False:
            words += [f"{option_name(name)}={text}" for text in arguments.listed(value)]
    return command_text(words)


def _angles(text: str) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"--alpha {text}: expected FROM:TO:STEP, such as -4:12:0.5")
    first, last = (checked_number("--alpha", part, *ALPHA_RANGE) for part in parts[:2])
    step = checked_number("--alpha's step", parts[2], 0.01, 10)
    count = math.floor((last - first) / step + 1e-9) + 1
    if not 1 <= count <= MOST_ANGLES:
        raise InputError(
            f"--alpha {text}: gives {max(count, 0)} angles. Give 1 to {MOST_ANGLES}, from low to high."
        )
    return [round(first + index * step, 6) + 0.0 for index in range(count)]
