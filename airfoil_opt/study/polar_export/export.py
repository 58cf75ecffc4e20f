"""An export of polars as a study: the other programs' files, report.html and polars.json."""

import itertools
import json
import os
from contextlib import suppress
from pathlib import Path

from airfoil_opt.errors import StorageError
from airfoil_opt.report.page import Report, repeating_section
from airfoil_opt.report.tables import Table
from airfoil_opt.storage.study_folder import Out, StudyFolder
from airfoil_opt.study.comparison.files import outline_files
from airfoil_opt.study.polar_export.files import ExportedFiles
from airfoil_opt.study.polar_export.report import export_sections, export_tables, export_verdict
from airfoil_opt.study.polar_export.request import FORMATS, ExportRequest
from airfoil_opt.study.study import Study

EXPORT_FORMAT = 1
EXPORT_FILE = "polars.json"


class PolarExport(ExportedFiles, Study[ExportRequest]):
    """Polars for other programs. See `Study` for its methods."""

    @classmethod
    def folder_of(cls, request: ExportRequest, out: Out) -> StudyFolder:
        """The same polars count as the same study, in whatever format."""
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

    @property
    def verdict(self) -> str:
        return export_verdict(self)

    @property
    def is_met(self) -> bool:
        return all(len(section.usable.polars) == len(section.solved.polars) for section in self.sections)

    def tables(self) -> list[Table]:
        return export_tables(self)

    def report(self, command: str = "") -> Report:
        asked, count = self.request.polars, len(self.request.polars.airfoils)
        title = (
            f"Polars of {', '.join(asked.labels.values())}" if count <= 4 else f"Polars of {count} airfoils"
        )
        sections = [*export_sections(self), repeating_section(asked.solver.label, command)]
        return Report(title, self.verdict, "plain" if self.is_met else "bad", self.warnings, sections)

    def write(self, folder: StudyFolder, command: str = "") -> None:
        errors = [
            {"airfoil": section.solved.name, "format": name, "reynolds": polar.flow.reynolds} | vars(error)
            for section in self.sections
            for name, errors in section.errors.items()
            for polar, error in zip(section.usable.polars, errors, strict=True)
        ]
        names = list(dict.fromkeys([*_written_before(folder.path), *self.files]))
        notes = {"files": names, "fit_errors": errors, "warnings": self.warnings}
        folder.write(notes, self.files | self.report(command).files())


def _written_before(path: Path) -> list[str]:
    """The files of earlier exports into that folder. Any others are the user's own."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return [str(name) for name in json.loads((path / EXPORT_FILE).read_bytes())["files"]]
    return []
