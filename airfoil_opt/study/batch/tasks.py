"""What a batch hands to the processes or the cluster that run it, and what comes back."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Protocol

from airfoil_opt.aero.solver import SolverName
from airfoil_opt.case.case import Case
from airfoil_opt.errors import AirfoilOptError
from airfoil_opt.problem.result import Result
from airfoil_opt.storage.run_folder import RunFolder


@dataclass(frozen=True)
class Task:
    """One case to run."""

    index: int  # in the batch
    case: Case
    folder: RunFolder
    has_report: bool = True  # if not, the run stops at the confirmed design


@dataclass(frozen=True)
class ChosenSolver:
    """The solver of a whole batch. Its label has the version, which every worker must match."""

    name: SolverName
    label: str


Ending = tuple[Task, Result | str]  # the stored result, or why there is none


class Workforce(Protocol):
    """The local processes, or the cluster, that run a batch's cases."""

    def choose_solver(self, name: str, path: str | None) -> ChosenSolver:
        """The one solver of the batch, for the `solver` keys of its cases."""

    def run(self, tasks: Sequence[Task], should_stop: Callable[[], bool]) -> Generator[Ending, None, None]:
        """Each task as it ends. Once stopped it starts no more, and saves the state of those that run."""


def reason_for(error: BaseException) -> str:
    """Why a case failed, for the summary."""
    return str(error) if isinstance(error, AirfoilOptError) else f"{type(error).__name__}: {error}"
