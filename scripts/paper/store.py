"""Finished trials on disk, one file each, named after everything that their values depend on."""

import hashlib
import json
from pathlib import Path
from typing import Any

from airfoil_opt.files import write_file, writing
from paper.trials import BenchmarkTrial


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)

    def load(self, trial: BenchmarkTrial) -> list[float] | None:
        """The stored values, or None if the trial has to run: its file is missing or damaged."""
        try:
            stored = json.loads(self._path(trial.description()).read_bytes())
            values = [float(value) for value in stored["best_values"]]
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return values if len(values) == trial.effort.runs else None

    def save(self, trial: BenchmarkTrial, values: list[float]) -> None:
        description = trial.description()
        write_file(self._path(description), json.dumps({**description, "best_values": values}, indent=1))

    def _path(self, description: dict[str, Any]) -> Path:
        digest = hashlib.sha256(json.dumps(description, sort_keys=True).encode()).hexdigest()
        return self._folder / f"{description['function']}-{description['algorithm']}-{digest[:16]}.json"
