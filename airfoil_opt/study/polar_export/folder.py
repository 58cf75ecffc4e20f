"""An export's folder: the other programs' files, report.html and polars.json."""

import itertools
import json
import os
from contextlib import suppress
from pathlib import Path

from airfoil_opt.errors import StorageError
from airfoil_opt.storage.run_folder import REPORT_FILE
from airfoil_opt.storage.study_folder import StudyFolder
from airfoil_opt.study.comparison.folder import outline_files
from airfoil_opt.study.polar_export.export import PolarExport
from airfoil_opt.study.polar_export.report import export_page
from airfoil_opt.study.polar_export.request import FORMATS, ExportRequest

EXPORT_FORMAT = 1
EXPORT_FILE = "polars.json"


def export_folder(out: str | os.PathLike[str] | None, request: ExportRequest) -> StudyFolder:
    """Only the same polars are written over, in whatever format."""
    polars = request.polars
    asked = polars.identity() | {"step": polars.sweep.step, "aspect_ratio": request.aspect_ratio}
    name = " ".join(list(polars.airfoils)[:3])
    folder = StudyFolder.choose(out, "polars", name, EXPORT_FILE, {"format": EXPORT_FORMAT} | asked)
    path = folder.path
    stems, written = [stem for stem, _, _ in outline_files(polars, path)], _written_before(path)
    for stem, key, flow in itertools.product(stems, request.formats, polars.flows):
        # A stem is chosen so that its .dat file is free, or is this very outline.
        for name in [FORMATS[key].file_name(stem, flow), *([f"{stem}.afl"] if key == "qblade" else [])]:
            if name not in written and os.path.lexists(path / name):
                raise StorageError(f"{path / name} exists already. Choose another --out, or remove it.")
    return folder


def _written_before(path: Path) -> list[str]:
    """The files of earlier exports into that folder. Any others are the user's own."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return [str(name) for name in json.loads((path / EXPORT_FILE).read_bytes())["files"]]
    return []


def write_export(folder: StudyFolder, export: PolarExport, command: str = "") -> None:
    """Write every file into a folder that the caller holds. `command` is the one that repeats it."""
    errors = [
        {"airfoil": each.solved.name, "format": name, "reynolds": polar.flow.reynolds} | vars(error)
        for each in export.sections
        for name, errors in each.errors.items()
        for polar, error in zip(each.usable.polars, errors, strict=True)
    ]
    notes = {
        "files": list(dict.fromkeys([*_written_before(folder.path), *export.files])),
        "fit_errors": errors,
        "warnings": [*export.request.polars.warnings, *export.warnings],
    }
    folder.write(notes, export.files | {REPORT_FILE: export_page(export, command)})
