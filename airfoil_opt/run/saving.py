"""Saving a result that was made in memory as a run folder."""

import os
from contextlib import suppress
from pathlib import Path

from airfoil_opt.errors import StorageError
from airfoil_opt.problem.result import Result
from airfoil_opt.run.run_files import run_files
from airfoil_opt.storage.checkpoint import CHECKPOINT_FILE
from airfoil_opt.storage.places import locked, numbered
from airfoil_opt.storage.record import RESULT_FILE, read_record
from airfoil_opt.storage.run_folder import RunFolder


def save_result(result: Result, folder: str | os.PathLike[str] | None = None) -> Path:
    """Write a result as the run folder that `airfoil-opt run` would write.

    Args:
        result: From `optimize`, `improve` or `load_result`.
        folder: By default the first free one of runs/NAME. If it holds this result already, it is unchanged.

    Returns:
        The folder's path.

    Raises:
        StorageError: If the folder holds other results, which are never overwritten.
    """
    if folder is not None:
        return _save(result, Path(os.path.expanduser(folder)))
    for path in numbered(Path("runs"), result.case.name):
        if not os.path.lexists(path):
            break
        with suppress(StorageError):
            return _save(result, path)
    return _save(result, path)


def _save(result: Result, path: Path) -> Path:
    folder = RunFolder(path, result.case.identity(result.solver_label))
    if not _holds_already(folder, result):
        with locked(path):
            if not _holds_already(folder, result):  # another process may have come first
                has_report = bool(result.initial.polars) or result.status == "interrupted"
                folder.store(run_files(result, has_report))
    return path


def _holds_already(folder: RunFolder, result: Result) -> bool:
    """False if the folder is free. Raises if it holds anything else."""
    folder.finished()
    if os.path.lexists(folder.path / RESULT_FILE):
        stored = read_record(folder.path)
        held = (stored["status"], tuple(stored["variables"]), stored["optimized"]["objective"])
        if held == (result.status, result.variables, result.optimized.objective):
            return True
    elif not os.path.lexists(folder.path / CHECKPOINT_FILE):
        return False
    raise StorageError(f"{folder.path} holds another run of this case. Choose another folder, or remove it.")
