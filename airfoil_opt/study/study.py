"""What every study has in common, and the one way in which a study is solved and written."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from airfoil_opt.notebook import Drawn
from airfoil_opt.report.page import Report
from airfoil_opt.report.tables import Table
from airfoil_opt.storage.study_folder import Out, StudyFolder

Request = TypeVar("Request")
AnyStudy = TypeVar("AnyStudy", bound="Study[Any]")

OnProgress = Callable[[float, str], object]  # gets the share done and the phase, in the caller's thread


class Study(Drawn, ABC, Generic[Request]):
    """The findings of a comparison, an export of polars, a ranking or a wing, for a checked `request`."""

    request: Request

    def __repr__(self) -> str:
        return f"{type(self).__name__}(verdict={self.verdict!r})"

    @classmethod
    @abstractmethod
    def folder_of(cls, request: Request, out: Out) -> StudyFolder:
        """`out`, or else the usual place. It is free, or holds the same study."""

    @classmethod
    @abstractmethod
    def of(cls, request: Request, jobs: int, progress: OnProgress, path: Path | None = None) -> Self:
        """Solve a request on `jobs` cores. `path` is the folder that it will go to, if that is known."""

    @property
    @abstractmethod
    def verdict(self) -> str:
        """The answer, in a sentence or two."""

    @property
    @abstractmethod
    def warnings(self) -> list[str]: ...

    @property
    @abstractmethod
    def is_met(self) -> bool:
        """Whether it has all that was asked for. If not, its command ends with status 1."""

    @abstractmethod
    def tables(self) -> list[Table]:
        """What the terminal and a notebook show."""

    @abstractmethod
    def report(self, command: str = "") -> Report:
        """Its page, whose sections also give its plots. `command` is one for the reader to run."""

    @abstractmethod
    def write(self, folder: StudyFolder, command: str = "") -> None:
        """Write every file into a folder that the caller holds."""

    def save(self, folder: str | os.PathLike[str] | None = None) -> Path:
        """Write the files that its command writes, never over other results, and give the folder."""
        place = self.folder_of(self.request, folder)
        with place.held():
            self.write(place)
        return place.path


def run_study(
    kind: type[AnyStudy],
    request: Any,
    out: Out,
    jobs: int,
    progress: OnProgress,
    command: Callable[[AnyStudy, Path], str] = lambda *_: "",
) -> tuple[AnyStudy, StudyFolder]:
    """Solve a study into its folder, which is claimed before any work is done.

    `command` gives the command for its page, from the study and the folder's path.
    """
    folder = kind.folder_of(request, out)
    with folder.held():
        study = kind.of(request, jobs, progress, folder.path)
        study.write(folder, command(study, folder.path))
    return study, folder
