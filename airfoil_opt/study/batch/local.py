"""Running a batch on this machine: a process for each core, and one case in each at a time.

The pool is our own. The standard one and loky's fail every case when one worker dies, and stop at 61
workers on Windows; Pebble's can kill a running case, but cannot ask it to save its state and stop.
"""

import logging
import multiprocessing
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from multiprocessing.connection import wait
from typing import Self

from airfoil_opt.aero.solver import Solver
from airfoil_opt.case.arguments import solver_with_notice
from airfoil_opt.problem.result import Result
from airfoil_opt.study.batch.tasks import ChosenSolver, Ending, Task
from airfoil_opt.study.batch.worker import load_libraries, serve

_TICK = 0.05  # s
_MOST_AWAITED = 60  # Windows waits on at most 63 pipes at once

_log = logging.getLogger("airfoil_opt")


class LocalWorkforce:
    """A context manager, whose workers start in `choose_solver`: call that before any thread starts."""

    def __init__(self, jobs: int, cases: int, has_report: bool = True) -> None:
        self._jobs, self._cases, self._has_report = jobs, cases, has_report
        self._idle: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        while self._idle:
            self._idle.pop().end()

    def choose_solver(self, name: str, path: str | None) -> ChosenSolver:
        if not self._idle:
            self._solver = solver_with_notice(name, path)
            if _can_fork():
                load_libraries(self._has_report)
            self._idle += [_Worker() for _ in range(min(self._jobs, self._cases))]
        return ChosenSolver(self._solver.name, self._solver.label)

    def run(self, tasks: Sequence[Task], should_stop: Callable[[], bool]) -> Generator[Ending, None, None]:
        waiting = deque(tasks)
        busy: dict[_Worker, Task] = {}
        try:
            while busy or waiting:
                if should_stop():
                    waiting.clear()
                    for worker in busy:
                        worker.stop()
                while waiting and len(busy) < self._jobs:
                    worker = self._idle.pop() if self._idle else _Worker()
                    busy[worker] = waiting.popleft()
                    worker.send((busy[worker], self._solver, self._cores_for(len(waiting), len(tasks))))
                for worker in _answering(list(busy)):
                    outcome, task = worker.receive(), busy.pop(worker)
                    if worker.is_usable:
                        self._idle.append(worker)
                    else:
                        worker.end()
                    # On Windows, Ctrl-C ends a worker that is still starting. That is no fault of its case.
                    if not (worker.has_died and should_stop()):
                        yield task, outcome
        finally:
            for worker in busy:
                worker.end()

    def _cores_for(self, waiting: int, total: int) -> int:
        """The last cases to start get the cores that others are about to leave. No result depends on it."""
        return max(self._jobs // total, 2 if waiting < self._jobs // 2 else 1)


class OwnProcess:
    """A workforce of this process alone, for a caller's program that may not be ready to start others."""

    def __init__(self, solver: Solver, jobs: int) -> None:
        self._solver, self._jobs = solver, jobs

    def choose_solver(self, name: str, path: str | None) -> ChosenSolver:
        return ChosenSolver(self._solver.name, self._solver.label)

    def run(self, tasks: Sequence[Task], should_stop: Callable[[], bool]) -> Generator[Ending, None, None]:
        from airfoil_opt.run.running import run_case

        for task in takewhile(lambda _: not should_stop(), tasks):
            yield (
                task,
                run_case(
                    task.case, self._solver, task.folder, self._jobs, should_stop, has_report=task.has_report
                ),
            )


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("fork") if _can_fork() else multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=serve, args=(theirs,), daemon=True)
        with _ignoring_ctrl_c():
            self._process.start()
        theirs.close()
        self.is_usable, self.has_died = True, False

    def send(self, order: tuple[Task, Solver, int] | None) -> None:
        with suppress(OSError):  # a dead worker shows in `receive`
            self.pipe.send(order)

    def stop(self) -> None:
        if self.is_usable:
            self.is_usable = False
            self.send(None)

    def receive(self) -> Result | str:
        try:
            outcome, notices = self.pipe.recv()
        except (EOFError, OSError):
            self.is_usable, self.has_died = False, True
            self._process.join(5)
            status = self._process.exitcode or 0
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            return f"its worker process died ({cause}). Repeat the command to resume it."
        for notice in notices:
            _log.warning(notice)
        return outcome

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _answering(workers: list[_Worker]) -> list[_Worker]:
    """Those that have answered or died, after a wait of one tick at most."""
    groups = [workers[first : first + _MOST_AWAITED] for first in range(0, len(workers), _MOST_AWAITED)]
    ready = [
        pipe for group in groups for pipe in wait([worker.pipe for worker in group], _TICK / len(groups))
    ]
    return [worker for worker in workers if worker.pipe in ready]


def _can_fork() -> bool:
    """A fork has the libraries loaded already. It is unsafe on macOS, and while a thread may hold a lock."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Except on Windows a child inherits this, so that Ctrl-C cannot reach it even while it starts."""
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
