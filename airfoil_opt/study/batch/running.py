"""A batch from start to end: one solver, a folder for each case, and a summary that is kept up to date."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

from airfoil_opt.errors import InputError, StorageError
from airfoil_opt.files import write_file
from airfoil_opt.storage.places import locked
from airfoil_opt.storage.record import RESULT_FILE
from airfoil_opt.storage.run_folder import RunFolder
from airfoil_opt.study.batch.planning import Planned
from airfoil_opt.study.batch.summary import Row, summary_csv
from airfoil_opt.study.batch.tasks import Task, Workforce

SUMMARY_FILE = "summary.csv"
PAGE_FILE = "summary.html"

_SUMMARY_SECONDS = 5.0


def common_solver(planned: Sequence[Planned]) -> tuple[str, str | None]:
    """The `solver` name and path that serve every case; cases that need different ones are refused."""
    cases = {
        (each.case.settings.solver.name == "neuralfoil", each.case.settings.solver.path): each.case
        for each in planned
    }
    if len(cases) > 1:
        first, second = list(cases.values())[:2]
        raise InputError(
            f"{first.name} ({first.source}) and {second.name} ({second.source}) differ in solver.name or "
            "solver.path, but a batch has one solver. Make them alike with --set, or run two batches."
        )
    names = {each.case.settings.solver.name for each in planned}
    return "xfoil" if "xfoil" in names else names.pop(), next(iter(cases))[1]


class Batch:
    def __init__(self, planned: Sequence[Planned], out: Path, workforce: Workforce) -> None:
        self.out, self._planned, self._workforce = out, planned, workforce
        self.solver = workforce.choose_solver(*common_solver(planned))
        for each in planned:
            each.case.check_solver(self.solver.name)
        if os.path.lexists(out / RESULT_FILE) or os.path.isfile(out):
            raise StorageError(f"{out} is a file, or a single run's folder. Choose another --out.")
        self.rows: list[Row] = []

    def run(self, should_stop: Callable[[], bool], watch: Callable[[Row | None], None]) -> None:
        """`watch` is called once the finished cases are known, and then with each row as its case ends."""
        with locked(self.out):
            tasks = self._unfinished()
            self._write_table()
            watch(None)
            written = time.monotonic()
            try:
                with closing(self._workforce.run(tasks, should_stop)) as endings:
                    for task, outcome in endings:
                        self.rows[task.index].enter(outcome)
                        watch(self.rows[task.index])
                        if time.monotonic() > written + _SUMMARY_SECONDS:
                            self._write_table()
                            written = time.monotonic()
            finally:
                self._write_table()
                self._write_page()

    def _unfinished(self) -> list[Task]:
        taken: set[str] = set()
        tasks = []
        for index, each in enumerate(self._planned):
            folder = RunFolder.choose(
                self.out, each.case.name, each.case.fingerprint(self.solver.label), taken
            )
            taken.add(folder.path.name.lower())
            self.rows.append(Row(each.case.name, each.study, each.swept, folder.path))
            if record := folder.finished():
                self.rows[-1].enter(record)
            else:
                tasks.append(Task(index, each.case, folder))
        return tasks

    def _write_table(self) -> None:
        write_file(self.out / SUMMARY_FILE, summary_csv(self.rows, self.solver.label))

    def _write_page(self) -> None:
        # Loads matplotlib, so not before the workers start.
        from airfoil_opt.study.batch.summary_page import summary_page

        write_file(self.out / PAGE_FILE, summary_page(self.out.absolute().name, self.rows, self.solver.label))
