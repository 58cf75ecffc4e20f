"""A finished comparison, as a value."""

import hashlib
import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from airfoil_opt.aero.boundary_layer import layer_tables
from airfoil_opt.aero.flows import reynolds_text
from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.notebook import Row, chosen
from airfoil_opt.report.page import Report, repeating_section
from airfoil_opt.report.tables import Table
from airfoil_opt.storage.study_folder import Out, StudyFolder
from airfoil_opt.study.comparison.files import data_files
from airfoil_opt.study.comparison.misses import miss_rows, miss_tables
from airfoil_opt.study.comparison.report import comparison_sections, pressure_sections
from airfoil_opt.study.comparison.request import PolarsRequest
from airfoil_opt.study.comparison.solving import Entries, layer_sources, solve_entries
from airfoil_opt.study.comparison.tables import comparison_table, figures
from airfoil_opt.study.comparison.verdict import comparison_verdict
from airfoil_opt.study.study import OnProgress, Study

COMPARISON_FORMAT = 1
COMPARISON_FILE = "comparison.json"


@dataclass(frozen=True, repr=False)
class Comparison(Study[PolarsRequest]):
    """The polars of several airfoils. Get one from `compare`. See `Study` for its methods."""

    request: PolarsRequest
    entries: Entries

    @classmethod
    def folder_of(cls, request: PolarsRequest, out: Out) -> StudyFolder:
        asked = {"format": COMPARISON_FORMAT} | request.identity()
        asked |= {"alphas": list(request.alphas), "lifts": list(request.lifts)}
        digests = {
            own.name: hashlib.sha256(json.dumps(own.points).encode()).hexdigest()
            for own in request.measurements
        }
        asked["measured"] = digests or None
        name = " vs ".join(list(request.airfoils)[:3])
        return StudyFolder.choose(out, "comparisons", name, COMPARISON_FILE, asked)

    @classmethod
    def of(cls, request: PolarsRequest, jobs: int, progress: OnProgress, path: Path | None = None) -> Self:
        return cls(request, solve_entries(request, jobs, progress))

    @classmethod
    def solved(cls, request: PolarsRequest, jobs: int, progress: OnProgress = lambda *_: None) -> Self:
        """`of`, by its name in earlier versions."""
        return cls.of(request, jobs, progress)

    @property
    def verdict(self) -> str:
        return comparison_verdict(self.request, self.entries)

    @property
    def warnings(self) -> list[str]:
        found = self.request.warnings
        for flow, entries in self.entries.items():
            where = f"at {reynolds_text(flow)}"
            if void := sum(entry.polar.supersonic_points for entry in entries):
                found.append(f"{void} of the points {where} are partly supersonic, and so are void.")
            unsolved = (entry.label for entry in entries if not entry.polar.has_solution)
            found += [f"{label}: no angle was solved {where}. polars.csv says why." for label in unsolved]
        return found

    @property
    def is_met(self) -> bool:
        return all(polar.has_solution for polar in self.polars)

    @property
    def polars(self) -> list[Polar]:
        """One for each row of `table()`."""
        return [entry.polar for entries in self.entries.values() for entry in entries]

    def table(self, name: str = "figures") -> list[Row]:
        """Rows for `pandas.DataFrame`: by default one for each polar. docs/python.md names the others."""
        tables: dict[str, list[Row]] = {"figures": [], "polars": []}
        for flow, entries in self.entries.items():
            for entry in entries:
                head = {"airfoil": entry.name, "solver": self.request.solver.name}
                setting = vars(flow) | {"flap": entry.polar.flap}
                if self.request.follows_lift:
                    setting |= {"reynolds": None, "reynolds_sqrt_cl": flow.reynolds}
                tables["figures"].append(head | setting | figures(entry, self.request.lifts))
                tables["polars"] += [head | row | head for row in entry.polar.table()]
        tables |= layer_tables(layer_sources(self.request, self.entries))
        tables["measured"] = miss_rows(self.request, self.entries)
        return chosen(tables, name, "table")

    def tables(self) -> list[Table]:
        """The figures in each flow, the boundary layers if lifts were asked for, and the errors."""
        request = self.request
        tables = [comparison_table(request, flow, entries) for flow, entries in self.entries.items()]
        sections = [] if request.has_usual_lifts else pressure_sections(request, self.entries)
        layers = [table for section in sections for table in section.tables]
        return [
            *tables,
            *(replace(table, note="") for table in layers[:-1]),
            *layers[-1:],
            *miss_tables(request, self.entries),
        ]

    def report(self, command: str = "") -> Report:
        request, count = self.request, len(self.request.airfoils)
        title = " vs ".join(request.labels.values()) if count <= 4 else f"{count} airfoils compared"
        sections = [
            *comparison_sections(request, self.entries),
            repeating_section(request.solver.label, command),
        ]
        return Report(title, self.verdict, "plain", self.warnings, sections)

    def write(self, folder: StudyFolder, command: str = "") -> None:
        panels = {"polars": PANELINGS[0], "lifts": PANELINGS} if self.request.solver.name == "xfoil" else None
        files = self.report(command).files() | data_files(self.request, self.entries, folder.path)
        folder.write({"panels": panels}, files)
