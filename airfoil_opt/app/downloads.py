"""The files that the page hands over, each as its name and its content."""

import io
import os
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from airfoil_opt import Airfoil, Case, Comparison, InputError, Result, export_airfoil
from airfoil_opt.case.text.document import yaml_text
from airfoil_opt.case.text.numbers import parse_measure
from airfoil_opt.formats.export import selig_text
from airfoil_opt.run.run_files import run_files
from airfoil_opt.storage.places import slug
from airfoil_opt.storage.run_folder import REPORT_FILE
from airfoil_opt.study.polar_export.export import PolarExport
from airfoil_opt.study.study import Study

File = tuple[str, bytes]

_START_FILE = "initial.dat"
_MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, '"': 25.4, "ft": 304.8}


def airfoil_file(airfoil: Airfoil, format: str, chord_mm: str | None = None) -> File:
    """The airfoil in one of the formats of `export_airfoil`. The chord may name another unit."""
    try:
        chord = None if chord_mm is None else parse_measure(chord_mm, _MILLIMETRES)
    except ValueError as error:
        raise InputError.at("chord", f"{error}.") from error
    suffix = ".dat" if format in ("selig", "lednicer") else f".{format}"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, slug(airfoil.name.removesuffix(" (optimized)")) + suffix)
        export_airfoil(airfoil, path, format=format, chord_mm=chord)
        return path.name, path.read_bytes()


def report_file(result: Result) -> File:
    """The run's report.html."""
    return f"{slug(result.case.name)}.html", run_files(result)[REPORT_FILE]


def case_file(case: Case, start: str | None) -> File:
    """case.yaml, whose airfoil is `start` if that is known everywhere; or else a zip with the start too."""
    is_known = start is not None and not os.path.lexists(os.path.expanduser(start))
    settings = case.written.model_dump(mode="json", exclude_unset=True)
    settings = {key: value for key, value in settings.items() if (key, value) != ("solver", {})}
    settings["airfoil"] = start if is_known else _START_FILE
    text = yaml_text(settings).encode()
    if is_known:
        return "case.yaml", text
    files = {"case.yaml": text, _START_FILE: selig_text(case.airfoil).encode(errors="replace")}
    return f"{slug(case.name)}-case.zip", _zipped(files)


def comparison_file(comparison: Comparison) -> File:
    """A zip of the folder that `airfoil-opt compare` writes."""
    return "comparison.zip", _zipped_folder(comparison)


def polars_file(export: PolarExport) -> File:
    """A zip of the folder that `airfoil-opt polars` writes."""
    first, *others = export.request.polars.airfoils
    return f"{'polars' if others else slug(first)}-{export.request.formats[0]}.zip", _zipped_folder(export)


def _zipped_folder(study: Study[Any]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        return _zipped({path.name: path.read_bytes() for path in sorted(study.save(folder).glob("[!.]*"))})


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
