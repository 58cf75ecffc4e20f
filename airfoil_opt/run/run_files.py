"""Every file of a run folder, made in memory so that a cluster's worker can send them, and their saving."""

import os
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from airfoil_opt.case.case import Case
from airfoil_opt.case.text.document import yaml_text
from airfoil_opt.errors import StorageError
from airfoil_opt.formats.export import selig_text
from airfoil_opt.problem.result import Result, Step, layer_sources
from airfoil_opt.report.pictures import Pictures
from airfoil_opt.report.run_report import run_report
from airfoil_opt.storage.checkpoint import CHECKPOINT_FILE
from airfoil_opt.storage.csv_files import (
    LAYER_FILE,
    POLARS_FILE,
    PRESSURE_FILE,
    ROUGH_POLARS_FILE,
    csv_bytes,
    layer_csv,
    polars_csv,
    pressure_csv,
)
from airfoil_opt.storage.places import locked, numbered
from airfoil_opt.storage.record import OPTIMIZED_FILE, RESULT_FILE, read_record, record_bytes, record_of
from airfoil_opt.storage.run_folder import RunFolder


def run_files(result: Result, has_report: bool = True, pictures: Pictures | None = None) -> dict[str, bytes]:
    """The content of each file, by its name. Without a report there are no polars, pressures or charts.

    `pictures` has the charts that have been drawn already.
    """
    began = time.monotonic()
    report = run_report(result, case_yaml(result.case)).files(pictures) if has_report else {}
    timed = replace(result, seconds=result.seconds + time.monotonic() - began)
    return data_files(timed, has_report) | report


def data_files(result: Result, has_report: bool) -> dict[str, bytes]:
    """The files that `load_result` reads: all but the page and the charts."""
    texts = {
        OPTIMIZED_FILE: selig_text(result.optimized.airfoil),
        "initial.dat": selig_text(result.initial.airfoil),
        "case.yaml": case_yaml(result.case),
    }
    files = {name: text.encode(errors="replace") for name, text in texts.items()}
    files[RESULT_FILE] = record_bytes(record_of(result, has_report))
    files["history.csv"] = csv_bytes(Step._fields, result.history)
    if has_report:
        files[PRESSURE_FILE] = pressure_csv(result)
        files[LAYER_FILE] = layer_csv(layer_sources(result), result.solver_label)
        for file, field in ((POLARS_FILE, "polars"), (ROUGH_POLARS_FILE, "rough_polars")):
            sides = {"initial": getattr(result.initial, field), "optimized": getattr(result.optimized, field)}
            if polars := [(name, polar) for name, own in sides.items() for polar in own]:
                files[file] = polars_csv(polars, result.solver_label)
    return files


def case_yaml(case: Case) -> str:
    """The case with every default filled in, which repeats the run from beside initial.dat."""
    settings = case.settings.model_dump(mode="json", exclude_none=True) | {"airfoil": "initial.dat"}
    if not settings["keep"]:
        del settings["keep"]
    return yaml_text(settings)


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
    folder.is_finished()
    if os.path.lexists(folder.path / RESULT_FILE):
        stored = read_record(folder.path)
        held = (stored["status"], tuple(stored["variables"]), stored["optimized"]["objective"])
        if held == (result.status, result.variables, result.optimized.objective):
            return True
    elif not os.path.lexists(folder.path / CHECKPOINT_FILE):
        return False
    raise StorageError(f"{folder.path} holds another run of this case. Choose another folder, or remove it.")
