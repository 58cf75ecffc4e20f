"""`airfoil-opt batch`."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path

from airfoil_opt.case.arguments import checked_jobs
from airfoil_opt.cli import DONE, INTERRUPTED, UNMET, signatures, terminal
from airfoil_opt.cli.options import case_changes, overrides
from airfoil_opt.report.tables import Table, first_rows
from airfoil_opt.storage.places import slug
from airfoil_opt.study.batch.local import LocalWorkforce
from airfoil_opt.study.batch.planning import Planned, plan
from airfoil_opt.study.batch.running import Batch, common_solver
from airfoil_opt.study.batch.summary.rows import CaseRow
from airfoil_opt.study.batch.summary.tables import (
    batch_verdict,
    batch_warnings,
    loss_counts_table,
    losses_table,
    ranking_table,
)
from airfoil_opt.study.batch.tasks import Workforce

_MOST_ROWS = 20


def batch_command(given: signatures.Batch) -> int:
    quiet, verbose, has_report = given.quiet, given.verbose, not given.no_report
    planned = plan(given.inputs, overrides(case_changes(given)))
    common_solver(planned)
    out = given.out or _default_folder(given.inputs)
    if given.dry_run:
        terminal.show(_listing(planned), verbose)
        terminal.say(f"All are valid. The results would go to {out}.")
        return DONE
    with terminal.stop_requests() as should_stop, ExitStack() as stack:
        workforce = stack.enter_context(
            hired_workforce(given.scheduler, given.jobs, len(planned), has_report, should_stop)
        )
        batch = Batch(planned, out, workforce, has_report)
        progress = stack.enter_context(terminal.ProgressBar(quiet))
        batch.run(should_stop, lambda row: _show_progress(batch, row, progress, quiet))
        was_stopped = should_stop()
    if not quiet:
        losses = losses_table(batch.rows) if verbose else loss_counts_table(batch.rows)
        for table in filter(None, [ranking_table(batch.rows, batch.solver.label), losses]):
            terminal.show(table if verbose else first_rows(table, _MOST_ROWS), verbose)
        terminal.say(f"\n{batch_verdict(batch.rows, batch.solver.label)}", "bold")
        terminal.say_where("The table is", batch.table_file)
        terminal.say_where("Open", batch.page_file)
        if not has_report:
            terminal.say("The same command without --no-report adds each case's report.")
    warnings = batch_warnings(batch.rows)
    for warning in warnings[:_MOST_ROWS]:
        terminal.warn(warning)
    if len(warnings) > _MOST_ROWS:
        terminal.warn(f"{batch.page_file} has {len(warnings) - _MOST_ROWS:,} more warnings.")
    if was_stopped:
        terminal.warn("Interrupted. Repeat the command to resume.")
        return INTERRUPTED
    return DONE if all(row.status == "ok" for row in batch.rows) else UNMET


def hired_workforce(
    scheduler: str | None, jobs: int | None, cases: int, has_report: bool, should_stop: Callable[[], bool]
) -> AbstractContextManager[Workforce]:
    """This machine's processes, or the cluster at the address `scheduler`."""
    if scheduler is None:
        return LocalWorkforce(checked_jobs(jobs), cases, has_report)
    from airfoil_opt.study.batch.cluster import ClusterWorkforce

    return ClusterWorkforce(scheduler, jobs, should_stop)


def _default_folder(inputs: Sequence[Path]) -> Path:
    paths = sorted(path.resolve() for path in inputs)
    name = paths[0].stem if len(paths) == 1 else hashlib.sha256(b"\0".join(map(bytes, paths))).hexdigest()[:6]
    return Path("runs", slug(f"batch-{name}"))


def _listing(planned: Sequence[Planned]) -> Table:
    rows = []
    for member in planned:
        settings = member.case.settings
        rows.append(
            [member.label, member.case.start_name, settings.optimizer.method, str(len(settings.points))]
        )
    title = f"{len(rows):,} {'case' if len(rows) == 1 else 'cases'}"
    return Table(title, ["Case", "Airfoil", "Method", "Points"], rows, text_columns=3)


def _show_progress(batch: Batch, ended: CaseRow | None, progress: terminal.ProgressBar, quiet: bool) -> None:
    rows, done = batch.rows, len(batch.rows) - batch.remaining
    if ended is None and done and not quiet:
        terminal.note(f"{done:,} of {len(rows):,} cases have already run.")
    if ended and ended.status in ("failed", "infeasible"):
        terminal.warn(f"{ended.label} ({ended.status}): {ended.reason}")
    progress.update(done / len(rows), f"{done:,} of {len(rows):,} cases")
