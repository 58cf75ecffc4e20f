"""Running a batch on this machine: a process for each core, and one case in each at a time."""

import logging
import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import Solver, label
from airfoil_opt.storage.record import Record
from airfoil_opt.study.batch.tasks import ChosenSolver, Ending, Task
from airfoil_opt.study.batch.worker import serve

_TICK = 0.1  # s

_log = logging.getLogger("airfoil_opt")


class LocalWorkforce:
    """The standard process pool fails every case when one worker dies, so this keeps its own."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs

    def choose_solver(self, name: str, path: str | None) -> ChosenSolver:
        self._solver, notice = choose_solver(name, path)
        if notice:
            _log.warning(notice)
        return ChosenSolver(self._solver.name, label(self._solver.name, self._solver.version))

    def run(self, tasks: Sequence[Task], should_stop: Callable[[], bool]) -> Generator[Ending, None, None]:
        waiting = deque(tasks)
        xfoils_each = max(self._jobs // max(len(tasks), 1), 1)
        idle: list[_Worker] = []
        busy: dict[_Worker, Task] = {}
        try:
            while busy or waiting:
                if should_stop():
                    waiting.clear()
                    for worker in busy:
                        worker.stop()
                while waiting and len(busy) < self._jobs:
                    worker = idle.pop() if idle else _Worker(self._solver, xfoils_each)
                    busy[worker] = waiting.popleft()
                    worker.send(busy[worker])
                ready = wait([worker.pipe for worker in busy], _TICK)
                for worker in [worker for worker in busy if worker.pipe in ready]:
                    outcome, task = worker.receive(), busy.pop(worker)
                    if worker.is_usable:
                        idle.append(worker)
                    else:
                        worker.end()
                    yield task, outcome
        finally:
            for worker in [*idle, *busy]:
                worker.end()


class _Worker:
    def __init__(self, solver: Solver, jobs: int) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process: BaseProcess = context.Process(target=serve, args=(theirs, solver, jobs), daemon=True)
        # Ignoring is inherited, so Ctrl-C cannot reach a worker even while it starts. The parent stops it.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self._process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        theirs.close()
        self.is_usable = True

    def send(self, task: Task | None) -> None:
        with suppress(OSError):  # a dead worker shows in `receive`
            self.pipe.send(task)

    def stop(self) -> None:
        if self.is_usable:
            self.is_usable = False
            self.send(None)

    def receive(self) -> Record | str:
        try:
            outcome, notices = self.pipe.recv()
        except (EOFError, OSError):
            self.is_usable = False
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
