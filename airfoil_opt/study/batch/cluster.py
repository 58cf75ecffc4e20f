"""Running a batch on a Dask cluster. Only this process touches the batch's folder."""

import logging
import statistics
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import SolverName
from airfoil_opt.errors import AirfoilOptError, InputError, SolverError, install_command
from airfoil_opt.problem.result import Result
from airfoil_opt.storage.loading import stored_run
from airfoil_opt.storage.places import locked
from airfoil_opt.study.batch.remote import Abilities, TimeSlice, abilities, run_slice
from airfoil_opt.study.batch.tasks import ChosenSolver, Ending, Task, reason_for
from airfoil_opt.version import __version__

if TYPE_CHECKING:
    from distributed import Client

SLICE_SECONDS = 20.0  # of work between checkpoints
MOST_LOST_WORKERS = 3  # after which a case is taken to be the cause

_MOST_PLACEHOLDERS = 1000
_CONNECT_SECONDS = 10
_TICK = 0.05  # s

_log = logging.getLogger("airfoil_opt")


@dataclass(eq=False)
class _Job:
    task: Task
    hold: ExitStack = field(default_factory=ExitStack)  # on its folder
    so_far: TimeSlice | None = None  # what a worker goes on from; None until the folder is held
    worker: str = ""
    future: Any = None
    lost_workers: int = 0


class ClusterWorkforce:
    """A context manager. It places each task itself, since Dask knows nothing of who has XFoil."""

    def __init__(self, address: str, most_at_once: int | None, should_stop: Callable[[], bool]) -> None:
        self._address, self._most_at_once, self._should_stop = address, most_at_once, should_stop

    def __enter__(self) -> Self:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError(f"--scheduler needs Dask. Run: {install_command('distributed')}") from error
        try:
            self._client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"--scheduler {self._address}: cannot connect ({error}). "
                "Give the address that `dask scheduler` prints."
            ) from error
        return self

    def __exit__(self, *_: object) -> None:
        # Closing cuts short any attempt to reconnect, which Dask would log with a traceback.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        with suppress(OSError):
            self._client.close(timeout=2)

    def choose_solver(self, name: str, path: str | None) -> ChosenSolver:
        """`auto` means XFoil if any worker has it, or if this machine does, as a local batch would."""
        self._roster = _Roster(self._client, path)
        self._roster.announce(1)
        self._refresh()
        if not self._roster.threads:
            _log.warning(f"The scheduler at {self._address} has no workers yet. Waiting for one.")
        while not self._roster.is_settled:
            if self._should_stop():
                raise KeyboardInterrupt
            time.sleep(_TICK)
            self._refresh()
        kind: SolverName = "neuralfoil" if name == "neuralfoil" else "xfoil"
        if labels := self._roster.labels(kind):
            self._solver = ChosenSolver(kind, statistics.mode(labels))
        elif name == "xfoil":
            self._solver = ChosenSolver(kind, "XFoil")
        else:
            here, notice = choose_solver(name, path)
            self._solver = ChosenSolver(here.name, here.label)
            if notice:
                _log.warning(f"No worker has XFoil. {notice}")
        self._fit_workers()
        return self._solver

    def run(self, tasks: Sequence[Task], should_stop: Callable[[], bool]) -> Generator[Ending, None, None]:
        waiting = deque(map(_Job, tasks))
        running: list[_Job] = []
        try:
            while (waiting or running) and not should_stop():
                self._refresh()
                for job in [
                    job for job in running if job.future.done() or job.worker not in self._roster.threads
                ]:
                    running.remove(job)
                    if (outcome := self._collect(job)) is None:
                        waiting.appendleft(job)
                    else:
                        job.hold.close()
                        yield job.task, outcome
                free = Counter(self._fit_workers()) - Counter(job.worker for job in running)
                for worker in free.elements():
                    if waiting and len(running) != self._most_at_once:
                        job = waiting.popleft()
                        try:
                            self._submit(job, worker)
                            running.append(job)
                        except AirfoilOptError as error:
                            yield job.task, str(error)
                self._roster.announce(min(len(waiting), (self._most_at_once or len(tasks)) - len(running)))
                time.sleep(_TICK)
        finally:
            self._roster.announce(0)
            for job in [*waiting, *running]:
                job.hold.close()

    def _refresh(self) -> None:
        try:
            self._roster.refresh()
        except (OSError, RuntimeError, TypeError) as error:
            raise SolverError(
                f"The scheduler at {self._address} is gone. Start it, and repeat the command to resume."
            ) from error

    def _fit_workers(self) -> dict[str, int]:
        fit = self._roster.fit_for(self._solver)
        if not fit and self._roster.is_settled:
            fault = f"No worker can run this batch with {self._solver.label}."
            fix = "To go on without it, add --set solver.name=neuralfoil."
            raise SolverError(f"{fault} {fix}" if self._solver.name == "xfoil" else fault)
        return fit

    def _submit(self, job: _Job, worker: str) -> None:
        task = job.task
        if job.so_far is None and task.folder.is_finished():  # it lacks only its report
            job.so_far = TimeSlice(files=task.folder.design_files())
            job.hold.enter_context(locked(task.folder.path))
        elif job.so_far is None:
            job.so_far = TimeSlice(state=job.hold.enter_context(task.folder.opened()))
        # The state travels in a TimeSlice, since Dask would search a bare dictionary for tasks.
        arguments = (task.case, self._solver, job.so_far, SLICE_SECONDS, task.has_report)
        job.future = self._client.submit(run_slice, *arguments, workers=[worker], pure=False)
        job.worker = worker

    def _collect(self, job: _Job) -> Result | str | None:
        """How the job ended, or None if it has to go on."""
        future, job.future = job.future, None
        try:
            time_slice: TimeSlice | None = future.result(timeout=_CONNECT_SECONDS) if future.done() else None
        except Exception as error:
            self._refresh()
            if job.worker in self._roster.threads and not isinstance(error, TimeoutError):
                return reason_for(error)
            time_slice = None
        if time_slice is None:
            job.lost_workers += 1
            _log.warning(f"Worker {job.worker} was lost while it ran {job.task.case.name}.")
            is_the_cause = job.lost_workers >= MOST_LOST_WORKERS
            return f"{job.lost_workers} workers died while they ran it" if is_the_cause else None
        try:
            if time_slice.files:
                job.task.folder.store(time_slice.files)
                return stored_run(job.task.folder.path, job.task.case).result
            job.so_far, job.lost_workers = time_slice, 0
            job.task.folder.save(time_slice.state)
        except AirfoilOptError as error:
            return str(error)
        return None


class _Roster:
    """The cluster's workers as they come and go, and which of them can run this batch."""

    def __init__(self, client: "Client", xfoil_path: str | None) -> None:
        self._client, self._xfoil_path = client, xfoil_path
        self.threads: dict[str, int] = {}  # of every worker that is there now
        self._probes: dict[str, Any] = {}
        self._answers: dict[str, Abilities | str] = {}
        self._reported: set[str] = set()
        self._placeholders: list[Any] = []

    def announce(self, waiting: int) -> None:
        """Queue a placeholder, which no worker can run, for each waiting case.

        An adaptive cluster sizes itself by the scheduler's queue, and our cases wait here instead. The
        placeholders bear the name of the real task, so that Dask expects them to take as long.
        """
        del self._placeholders[waiting:]
        if missing := range(len(self._placeholders), min(waiting, _MOST_PLACEHOLDERS)):
            self._placeholders += self._client.map(
                int, missing, key=run_slice.__name__, resources={"placeholder": 1}, pure=False
            )

    def refresh(self) -> None:
        """Ask each newcomer what it can do, and forget those that have left."""
        self.threads = self._client.nthreads()
        for address in self.threads.keys() - self._probes.keys() - self._answers.keys():
            self._probes[address] = self._client.submit(
                abilities, self._xfoil_path, workers=[address], pure=False
            )
        for address, probe in list(self._probes.items()):
            if address in self.threads and probe.done():
                try:
                    self._answers[address] = probe.result()
                except Exception as error:
                    self._answers[address] = f"cannot run airfoil-opt ({reason_for(error)})"
            if address not in self.threads or address in self._answers:
                del self._probes[address]
        self._answers = {
            address: answer for address, answer in self._answers.items() if address in self.threads
        }

    @property
    def is_settled(self) -> bool:
        """Whether there are workers, and all have answered."""
        return bool(self.threads) and not self._probes

    def labels(self, solver_name: str) -> list[str]:
        answers = [answer for answer in self._answers.values() if isinstance(answer, Abilities)]
        return sorted(answer.labels[solver_name] for answer in answers if solver_name in answer.labels)

    def fit_for(self, solver: ChosenSolver) -> dict[str, int]:
        """The threads of each worker that has this very solver. Every other worker is reported once."""
        fit = {}
        for address, answer in self._answers.items():
            if (lack := _lack(answer, solver)) is None:
                fit[address] = self.threads[address]
            elif address not in self._reported:
                self._reported.add(address)
                _log.warning(f"Worker {address} gets no case: it {lack}.")
        return fit


def _lack(answer: Abilities | str, solver: ChosenSolver) -> str | None:
    if isinstance(answer, str):
        return answer
    if answer.release != __version__:
        return f"has airfoil-opt {answer.release}, not {__version__}"
    if solver.name not in answer.labels:
        return f"has no working XFoil ({answer.xfoil_problem})"
    if answer.labels[solver.name] != solver.label:
        return f"has {answer.labels[solver.name]}, not {solver.label}"
    return None
