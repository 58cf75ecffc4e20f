"""`checkpoint.json`: the state of an unfinished run, with the case that it belongs to and a checksum."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from airfoil_opt.errors import StorageError
from airfoil_opt.files import write_file

CHECKPOINT_FORMAT = 5
CHECKPOINT_FILE = "checkpoint.json"

State = dict[str, Any]


class DamagedCheckpointError(StorageError):
    """The file is not what was written."""


@dataclass(frozen=True)
class Checkpoint:
    """An unfinished run's state, with the hashes of its case's `Identity`.

    Format 1 has no digest. Each format has its own layout of the state.
    """

    fingerprint: str
    state: State | None  # None before the first iteration
    digest: str | None = None

    @property
    def version(self) -> str | None:
        """Of the release that wrote it. It is not known for 0.1.0, or before the first iteration."""
        return self.state.get("version") if self.state else None

    def write(self, folder: Path) -> None:
        content = json.dumps(vars(self))
        head = f'"format": {CHECKPOINT_FORMAT}, "sha256": "{_checksum(content)}"'
        write_file(folder / CHECKPOINT_FILE, f'{{{head}, "content": {content}}}\n')

    @classmethod
    def read(cls, folder: Path) -> "Checkpoint | None":
        """The folder's checkpoint, if it has one."""
        path = folder / CHECKPOINT_FILE
        try:
            stored = json.loads(path.read_bytes())
            if stored["format"] > CHECKPOINT_FORMAT:
                raise StorageError(
                    f"{path} has format {stored['format']}, from a later release. Upgrade airfoil-opt."
                )
            if _checksum(json.dumps(stored["content"])) != stored["sha256"]:
                raise ValueError("the checksum differs")
            return cls(**stored["content"])
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise StorageError(f"Cannot read {path}: {error.strerror}. Check its permissions.") from error
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise DamagedCheckpointError(f"{path} is damaged") from error


def _checksum(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()
