"""`airfoil-opt rank`."""

from pathlib import Path

from airfoil_opt.case.arguments import checked_jobs
from airfoil_opt.case.case import load_case
from airfoil_opt.case.text.document import normal_key
from airfoil_opt.cli import DONE, UNMET, terminal
from airfoil_opt.cli.options import command_text, overrides
from airfoil_opt.cli.signatures import Rank
from airfoil_opt.study.ranking.findings import checked_request
from airfoil_opt.study.ranking.folder import WINNER_FILE, ranking_folder, write_ranking
from airfoil_opt.study.ranking.ranking import Ranking, solve_ranking
from airfoil_opt.study.ranking.tables import census, ranking_tables

_MOST_SKIPPED_SHOWN = 10


def rank_command(given: Rank) -> int:
    case, quiet = load_case(given.case, overrides(given.changes)), given.quiet
    with terminal.ProgressBar(quiet) as progress:
        request = checked_request(case, given.airfoils or None, given.top, progress.update)
        folder = ranking_folder(given.out, request)
        ranking = solve_ranking(request, checked_jobs(given.jobs), progress.update)
        best, command = ranking.best, ""
        if best:
            start = str((folder.path / WINNER_FILE).absolute()) if best.is_upside_down else best.airfoil
            command = _run_command(given, start)
        with folder.held():
            write_ranking(folder, ranking, command)
    is_met = best is not None and best.feasible
    if not quiet:
        for table in ranking_tables(ranking):
            terminal.show(table, given.verbose)
        terminal.say(f"\n{census(ranking)}", "dim")
    _warn(ranking, folder.path, is_library=not given.airfoils)
    if not is_met:
        terminal.warn(ranking.verdict)
    elif not quiet:
        terminal.say(ranking.verdict, "bold green")
    if not quiet:
        terminal.say_where("Open", folder.report)
        if command:
            terminal.say(f"To optimize from {'the winner' if is_met else 'the nearest'}:")
            terminal.say_unbroken(f"  {command}")
    return DONE if is_met else UNMET


def _warn(ranking: Ranking, place: Path, is_library: bool) -> None:
    """The library's own failures are no fault of the user's, and are left to skipped.csv."""
    skipped = [] if is_library else ranking.skipped
    for each in skipped[:_MOST_SKIPPED_SHOWN]:
        reason = each.reason if each.kind == "unreadable" else f"{each.airfoil}: {each.reason}."
        terminal.warn(f"warning: not ranked: {reason}")
    if len(skipped) > _MOST_SKIPPED_SHOWN:
        terminal.warn(f"warning: {place / 'skipped.csv'} lists all {len(skipped):,} that are not ranked.")
    terminal.warn_of(ranking.warnings)


def _run_command(given: Rank, airfoil: str) -> str:
    kept = [each for each in given.changes or () if normal_key(each.partition("=")[0]) != "airfoil"]
    settings = (word for each in [*kept, f"airfoil={airfoil}"] for word in ("--set", each))
    return command_text(["airfoil-opt", "run", str(given.case), *settings])
