"""A run folder: whose it is, whether it is finished, and the order in which it is written."""

import logging
import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from airfoil_opt.errors import StorageError
from airfoil_opt.files import write_file, writing
from airfoil_opt.storage.checkpoint import CHECKPOINT_FILE, Checkpoint, DamagedCheckpointError, State
from airfoil_opt.storage.places import locked, numbered
from airfoil_opt.storage.record import OPTIMIZED_FILE, RESULT_FILE, Record, read_record

_CORE_FILES = (OPTIMIZED_FILE, "initial.dat", "history.csv", "case.yaml", "report.html")
_OTHER_FILES = ("shapes.png", "history.png", "polars.png", "pressure.png", "polars.csv", "summary.csv")

_log = logging.getLogger("airfoil_opt")


@dataclass(frozen=True)
class RunFolder:
    path: Path
    fingerprint: str  # of the case and solver that it is meant for

    @classmethod
    def choose(cls, parent: Path, name: str, fingerprint: str, taken: Collection[str] = ()) -> "RunFolder":
        """This case's folder from before, else the first free one. `taken` holds lower-case names."""
        free = None
        for path in numbered(parent, name):
            if path.name.lower() in taken:
                continue
            with suppress(StorageError):
                owner = cls(path, fingerprint)._owner()
                if owner == fingerprint:
                    return cls(path, fingerprint)
                free = free or (path if owner is None else None)
            if not os.path.lexists(path):
                break
        return cls(free or path, fingerprint)

    def finished(self) -> Record | None:
        """The result, if this case has run to its end here. Raises if the folder is another's."""
        if self._owner() not in (None, self.fingerprint):
            raise StorageError(
                f"{self.path} holds other results: the case, its airfoil or the solver differs, or they are "
                "not a run's. Choose another --out, or remove the folder."
            )
        if not all(self._has(name) for name in (RESULT_FILE, *_CORE_FILES)):
            return None
        record = read_record(self.path)
        return None if record["status"] == "interrupted" else record

    @contextmanager
    def opened(self) -> Iterator[State | None]:
        """Hold the folder for this case, and give the state to resume from."""
        with locked(self.path):
            self.finished()  # another command may have taken it since it was chosen
            try:
                checkpoint = Checkpoint.read(self.path)
            except DamagedCheckpointError as damage:
                _log.warning(f"{damage}, so the run starts again. It will reach the same result.")
                checkpoint = None
            state = checkpoint.state if checkpoint and checkpoint.fingerprint == self.fingerprint else None
            if state is None:
                self.save(None)
            yield state

    def save(self, state: State | None) -> None:
        Checkpoint(self.fingerprint, state).write(self.path)

    def store(self, files: Mapping[str, bytes]) -> Record:
        """result.json goes last, since it marks the run as finished."""
        for name in sorted(files, key=lambda name: name == RESULT_FILE):
            write_file(self.path / name, files[name])
        record = read_record(self.path)
        if record["status"] != "interrupted":
            with writing(self.path):
                (self.path / CHECKPOINT_FILE).unlink(missing_ok=True)
        return record

    def _has(self, name: str) -> bool:
        return os.path.lexists(self.path / name)

    def _owner(self) -> str | None:
        """A fingerprint, "" for files of unknown origin, or None if nothing would be overwritten."""
        if os.path.lexists(self.path) and not os.path.isdir(self.path):
            raise StorageError(f"{self.path} is a file. Name a folder for the results.")
        if self._has(RESULT_FILE):
            return str(read_record(self.path)["fingerprint"])
        with suppress(DamagedCheckpointError):
            if checkpoint := Checkpoint.read(self.path):
                return checkpoint.fingerprint
        return "" if any(map(self._has, _CORE_FILES + _OTHER_FILES)) else None
