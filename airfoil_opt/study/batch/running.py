"""A batch from start to end: one solver, a folder for each case, and a summary that is kept up to date."""

import logging
import os
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path

from airfoil_opt.errors import InputError, StorageError
from airfoil_opt.files import write_file
from airfoil_opt.run.running import finished_run
from airfoil_opt.storage.places import locked
from airfoil_opt.storage.record import RESULT_FILE
from airfoil_opt.storage.run_folder import RunFolder
from airfoil_opt.study.batch.planning import Planned
from airfoil_opt.study.batch.summary.page import summary_page
from airfoil_opt.study.batch.summary.rows import CaseRow
from airfoil_opt.study.batch.summary.tables import summary_csv
from airfoil_opt.study.batch.tasks import Task, Workforce

SUMMARY_FILE = "summary.csv"
PAGE_FILE = "summary.html"

_SUMMARY_SECONDS = 5.0
_MOST_COPIES = 9  # of a summary file that other programs hold open

_log = logging.getLogger("airfoil_opt")


def common_solver(planned: Sequence[Planned]) -> tuple[str, str | None]:
    """The `solver` name and path that serve every case; cases that need different ones are refused."""
    cases = {
        (member.case.settings.solver.name == "neuralfoil", member.case.settings.solver.path): member.case
        for member in planned
    }
    if len(cases) > 1:
        first, second = list(cases.values())[:2]
        raise InputError(
            f"{first.name} ({first.source}) and {second.name} ({second.source}) differ in solver.name or "
            "solver.path, but a batch has one solver. Make them alike with --set, or run two batches."
        )
    names = {member.case.settings.solver.name for member in planned}
    return "xfoil" if "xfoil" in names else names.pop(), next(iter(cases))[1]


class Batch:
    """Cases that share a folder, a solver and a summary.

    Attributes:
        rows: One for each case, once `run` has begun.
        remaining: How many cases have yet to end, or to get their report.
    """

    def __init__(
        self,
        planned: Sequence[Planned],
        out: Path,
        workforce: Workforce,
        has_report: bool = True,
        has_summary: bool = True,
    ) -> None:
        """Without `has_report`, each case stops at its confirmed design."""
        self._has_summary = has_summary
        self.out, self._planned, self._workforce = out, planned, workforce
        self._has_report, self.remaining = has_report, len(planned)
        self.solver = workforce.choose_solver(*common_solver(planned))
        for member in planned:
            member.case.check_solver(self.solver.name)
        if os.path.lexists(out / RESULT_FILE) or os.path.isfile(out):
            raise StorageError(f"{out} is a file, or a single run's folder. Choose another --out.")
        self.rows: list[CaseRow] = []
        self.table_file, self.page_file = out / SUMMARY_FILE, out / PAGE_FILE

    def run(self, should_stop: Callable[[], bool], watch: Callable[[CaseRow | None], object]) -> None:
        """`watch` is called once the finished cases are known, and then with each row as its case ends."""
        with locked(self.out):
            tasks = self._unfinished()
            self.remaining = len(tasks)
            self._update_table()
            watch(None)
            written = time.monotonic()
            try:
                with closing(self._workforce.run(tasks, should_stop)) as endings:
                    for task, outcome in endings:
                        self.rows[task.index].enter(outcome)
                        self.remaining -= 1
                        watch(self.rows[task.index])
                        if time.monotonic() > written + _SUMMARY_SECONDS:
                            self._update_table()
                            written = time.monotonic()
            finally:
                if self._has_summary:
                    self._write_summary()

    def _unfinished(self) -> list[Task]:
        taken: set[str] = set()
        tasks = []
        for index, member in enumerate(self._planned):
            folder = RunFolder.choose(
                self.out, member.case.name, member.case.identity(self.solver.label), taken
            )
            taken.add(folder.path.name.lower())
            self.rows.append(CaseRow(member, folder.path))
            if result := finished_run(member.case, folder, has_report=False):
                self.rows[-1].enter(result)
            if not result or (self._has_report and not folder.has_report):
                tasks.append(Task(index, member.case, folder, self._has_report))
        return tasks

    def _update_table(self) -> None:
        if self._has_summary:
            with suppress(StorageError):  # it may be open in Excel; a lasting fault shows at the end
                write_file(self.table_file, summary_csv(self.rows, self.solver.label))

    def _write_summary(self) -> None:
        self.table_file = _write_or_copy(self.table_file, summary_csv(self.rows, self.solver.label))
        page = summary_page(self.out.absolute().name, self.rows, self.solver.label)
        self.page_file = _write_or_copy(self.page_file, page)


def _write_or_copy(path: Path, content: bytes) -> Path:
    """Where the content went: Windows will not replace a file that another program has open."""
    copies = [path.with_stem(f"{path.stem}-new-{number}") for number in range(1, _MOST_COPIES + 1)]
    for place in [path, *copies]:
        try:
            write_file(place, content)
            break
        except StorageError as error:
            if place == copies[-1] or not (isinstance(error.__cause__, PermissionError) and place.exists()):
                raise
    if place != path:
        _log.warning(f"{path} is open in another program, so it is out of date. The new one is {place}.")
    return place
