"""A run folder: whose it is, whether it is finished, and the order in which it is written."""

import logging
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from airfoil_opt.case.identity import Identity
from airfoil_opt.errors import StorageError
from airfoil_opt.files import write_file, writing
from airfoil_opt.storage.checkpoint import CHECKPOINT_FILE, Checkpoint, DamagedCheckpointError, State
from airfoil_opt.storage.csv_files import LAYER_FILE, POLARS_FILE, PRESSURE_FILE, ROUGH_POLARS_FILE
from airfoil_opt.storage.places import locked, numbered
from airfoil_opt.storage.record import OPTIMIZED_FILE, RESULT_FILE, read_record, version_of
from airfoil_opt.version import __version__

_CORE_FILES = (OPTIMIZED_FILE, "initial.dat", "history.csv", "case.yaml")
REPORT_FILE = "report.html"
WING_FILE = "wing.json"
_PICTURE_FILES = ("shapes.png", "history.png", "polars.png", "pressure.png")
_REPORT_FILES = (REPORT_FILE, *_PICTURE_FILES, POLARS_FILE, ROUGH_POLARS_FILE, PRESSURE_FILE, LAYER_FILE)
# A folder with any of these is in use.
_RESULT_FILES = (*_CORE_FILES, *_REPORT_FILES, "summary.csv", WING_FILE)

_log = logging.getLogger("airfoil_opt")


class Holding(Enum):
    """What a folder holds."""

    NOTHING = auto()  # that would be overwritten
    THIS = auto()  # a run of this case
    OLDER = auto()  # a run of this case by an earlier version, whose defaults may differ
    OTHER = auto()


@dataclass(frozen=True)
class RunFolder:
    """A folder, and the case and solver that it is meant for."""

    path: Path
    identity: Identity

    @classmethod
    def choose(
        cls, parent: Path, name: str, identity: Identity, taken: Collection[str] = (), fresh: bool = False
    ) -> "RunFolder":
        """This case's earlier folder, or the first free one. `taken` has lower-case names to skip."""
        return cls.first_of(
            (p for p in numbered(parent, name) if p.name.lower() not in taken), identity, fresh
        )

    @classmethod
    def first_of(cls, paths: Iterable[Path], identity: Identity, fresh: bool = False) -> "RunFolder":
        """As `choose`, among `paths` up to the first that is absent. `fresh` skips a finished run."""
        found: dict[Holding, RunFolder] = {}
        for path in paths:
            folder = cls(path, identity)
            with suppress(StorageError):
                holding = folder._holding()
                if not (fresh and holding in (Holding.THIS, Holding.OLDER) and folder.is_finished()):
                    found.setdefault(holding, folder)
            if not os.path.lexists(path):
                break
        return next(
            (found[kind] for kind in (Holding.THIS, Holding.OLDER, Holding.NOTHING) if kind in found), folder
        )

    @property
    def has_report(self) -> bool:
        return self._has(REPORT_FILE)

    @property
    def is_older(self) -> bool:
        """Whether an earlier version ran this case here."""
        return self._holding() is Holding.OLDER

    def is_finished(self) -> bool:
        """Whether this case has run to its end here. Raises if the folder holds other results."""
        if self._holding() is Holding.OTHER:
            raise StorageError(
                f"{self.path} holds other results: the case, its airfoil or the solver differs, or they are "
                "not a run's. Choose another --out, or remove the folder."
            )
        if not all(self._has(name) for name in (RESULT_FILE, *_CORE_FILES)):
            return False
        record = read_record(self.path)
        is_whole = self.has_report or not record.get("has_report", True)
        return is_whole and record["status"] != "interrupted"

    @contextmanager
    def opened(self) -> Iterator[State | None]:
        """Hold the folder for this case, and give the state to resume from."""
        with locked(self.path):
            self.is_finished()  # another command may have taken it since it was chosen
            try:
                checkpoint = Checkpoint.read(self.path)
            except DamagedCheckpointError as damage:
                _log.warning(f"{damage}, so the run starts again. It will reach the same result.")
                checkpoint = None
            state = None
            if checkpoint and self._whose_checkpoint(checkpoint) is not Holding.OTHER:
                state = checkpoint.state
            if state is None:
                self.save(None)
            yield state

    def save(self, state: State | None) -> None:
        """Replace the checkpoint."""
        Checkpoint(self.identity.fingerprint, state, self.identity.digest).write(self.path)

    def store(self, files: Mapping[str, bytes]) -> None:
        """Write a run's files. result.json goes last, since it marks the run's end."""
        with writing(self.path):
            # The report of an interruption must not stay beside a later design that has none.
            for name in set(_REPORT_FILES) - files.keys():
                (self.path / name).unlink(missing_ok=True)
        for name in sorted(files, key=lambda name: name == RESULT_FILE):
            write_file(self.path / name, files[name])
        if read_record(self.path)["status"] != "interrupted":
            with writing(self.path):
                (self.path / CHECKPOINT_FILE).unlink(missing_ok=True)

    def design_files(self) -> dict[str, bytes]:
        """The content of the files that a finished run has even without a report, by name."""
        try:
            return {name: (self.path / name).read_bytes() for name in (*_CORE_FILES, RESULT_FILE)}
        except OSError as error:
            raise StorageError(f"Cannot read {error.filename}: {error.strerror}.") from error

    def _has(self, name: str) -> bool:
        return os.path.lexists(self.path / name)

    def _holding(self) -> Holding:
        if os.path.lexists(self.path) and not os.path.isdir(self.path):
            raise StorageError(f"{self.path} is a file. Name a folder for the results.")
        if self._has(RESULT_FILE):
            record = read_record(self.path)
            return self._whose(record["fingerprint"], record.get("digest"), version_of(record))
        with suppress(DamagedCheckpointError):
            if checkpoint := Checkpoint.read(self.path):
                return self._whose_checkpoint(checkpoint)
        return Holding.OTHER if any(map(self._has, _RESULT_FILES)) else Holding.NOTHING

    def _whose_checkpoint(self, checkpoint: Checkpoint) -> Holding:
        return self._whose(checkpoint.fingerprint, checkpoint.digest, checkpoint.version)

    def _whose(self, fingerprint: str, digest: str | None, version: str | None) -> Holding:
        identity = self.identity
        if digest is None:  # version 0.1.0 stored only the fingerprint
            return Holding.OLDER if fingerprint == identity.fingerprint else Holding.OTHER
        if digest == identity.digest:
            return Holding.THIS if version in (None, __version__) else Holding.OLDER
        earlier = [identity.digest_by(version)] if version else identity.earlier_digests.values()
        return Holding.OLDER if digest in earlier else Holding.OTHER
