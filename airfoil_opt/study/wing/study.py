"""A wing as a study: its findings as a value, and its folder."""

import dataclasses
import json
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal, Self

from airfoil_opt.errors import install_command
from airfoil_opt.files import clean_name, write_file, writing
from airfoil_opt.notebook import Row, chosen
from airfoil_opt.report.page import Report, repeating_section
from airfoil_opt.report.tables import Table
from airfoil_opt.run.run_files import save_result
from airfoil_opt.storage.record import RESULT_FILE, versions
from airfoil_opt.storage.run_folder import WING_FILE
from airfoil_opt.storage.study_folder import Out, StudyFolder
from airfoil_opt.study.batch.running import SUMMARY_FILE
from airfoil_opt.study.study import OnProgress, Study
from airfoil_opt.study.wing import files, tables
from airfoil_opt.study.wing.findings import STATIONS_FOLDER, WingFindings, WingRequest, solve_wing
from airfoil_opt.study.wing.report import wing_sections
from airfoil_opt.study.wing.stations import Duty

FOLDER_FORMAT = 1
DESIGNED_FILE, AVL_FILE, SVG_FILE, DXF_FILE = "optimized.yaml", "wing.avl", "ribs.svg", "ribs.dxf"

# A folder that has one of these, but no wing.json, holds something else.
_TAKEN_BY = (DESIGNED_FILE, AVL_FILE, SVG_FILE, DXF_FILE, files.station_file(0), RESULT_FILE, SUMMARY_FILE)


class WingStudy(WingFindings, Study[WingRequest]):
    """A wing's polar and stall, and its design. Get one from `wing`. See `Study` for its methods."""

    __repr__ = Study.__repr__

    @classmethod
    def folder_of(cls, request: WingRequest, out: Out) -> StudyFolder:
        """As in a batch, a changed wing goes on in its folder. But an analysis never replaces a design."""
        asked: dict[str, Any] = {"format": FOLDER_FORMAT, "name": request.file.name}
        if request.workforce is None:
            asked["is_designed"] = False
        return StudyFolder.choose(out, "runs", request.file.name, WING_FILE, asked, _TAKEN_BY)

    @classmethod
    def of(cls, request: WingRequest, jobs: int, progress: OnProgress, path: Path | None = None) -> Self:
        def settle(duties: list[Duty]) -> list[Duty]:
            """Prefer the duties that the folder's stations have run for, and note them before any runs."""
            if path is None:
                return duties
            stored = _stored(path)
            earlier = list(_earlier_duties(stored))
            settled = [duty.or_earlier(earlier[index : index + 1]) for index, duty in enumerate(duties)]
            head = {"format": FOLDER_FORMAT, "name": request.file.name, "is_designed": True}
            write_file(path / WING_FILE, json.dumps(stored | head | {"duties": settled}, indent=1))
            return settled

        return cls(**vars(solve_wing(request, jobs, progress, path, settle)))

    @property
    def verdict(self) -> str:
        return tables.wing_verdict(self)

    @property
    def warnings(self) -> list[str]:
        warnings = list(tables.wing_warnings(self))
        if not find_spec("ezdxf"):
            warnings.append(f"The ribs are written as SVG only. For DXF, run: {install_command('ezdxf')}")
        return warnings

    @property
    def is_met(self) -> bool:
        if self.design and (self.design.misses or any(station.fault for station in self.design.stations)):
            return False
        final = self.optimized or self.initial
        return final.stall is not None and bool((final.asked.drag > 0).all())

    def record(self) -> dict[str, Any]:
        """The figures of wing.json."""
        wing, design = self.initial.wing, self.design
        return {
            "solver": self.request.solver.name,
            "solver_version": self.request.solver.version,
            "is_designed": design is not None,
            "is_met": self.is_met,
            **{name: getattr(wing, name) for name in ("mass", "area", "aspect_ratio", "other_drag")},
            "asked_cl": self.request.file.lifts,
            "initial": files.wing_record(self.initial),
            "optimized": self.optimized and files.wing_record(self.optimized),
            "vs": list(map(files.wing_record, self.rivals)),
            "washout": design and design.washout,
            "misses": design.misses if design else [],
            "stations": self._station_rows(),
            "warnings": self.warnings,
            "versions": versions(),
        }

    def table(self, name: Literal["polars", "stations"] = "polars") -> list[Row]:
        """Rows for `pandas.DataFrame`: each wing at each lift, or each station of a design."""
        polars = []
        for record in map(files.wing_record, self.wings):
            columns = {key: values for key, values in record.items() if key in files.POLAR_LISTS}
            head = {"wing": record["name"], "solver": self.request.solver.name}
            polars += [
                head | dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
            ]
        return chosen({"polars": polars, "stations": self._station_rows()}, name, "table")

    def tables(self) -> list[Table]:
        found: list[Table | None] = [tables.aircraft_table(self), tables.range_table(self)]
        if self.design:
            found += [tables.stations_table(self, self.design), tables.losses_table(self, self.design)]
        return [table for table in found if table]

    def report(self, command: str = "") -> Report:
        sections = [*wing_sections(self), repeating_section(self.request.solver.label, command)]
        return Report(
            self.request.file.name, self.verdict, "good" if self.is_met else "bad", self.warnings, sections
        )

    def write(self, folder: StudyFolder, command: str = "") -> None:
        file, final = self.request.file, self.optimized or self.initial
        sheet = files.rib_sheet(file, final.wing)
        texts = files.station_files(final.wing)
        texts |= {AVL_FILE: files.avl_text(file.name, final), SVG_FILE: sheet.svg(clean_name(file.name))}
        if find_spec("ezdxf"):
            texts[DXF_FILE] = sheet.dxf()
        if self.design:
            texts[DESIGNED_FILE] = files.wing_yaml(file, final.wing)
        contents = {name: text.encode(errors="replace") for name, text in texts.items()}
        if self.request.has_report:
            contents |= self.report(command).files()
        for station in self.design.stations if self.design else ():
            place = folder.path / STATIONS_FOLDER / station.folder.name
            if station.result and place != station.folder:
                save_result(station.result, place)
        stored = _stored(folder.path)
        with writing(folder.path):  # what an earlier wing left here must not pass for this one's
            for name in {Path(str(name)).name for name in stored.get("files", ())} - contents.keys():
                (folder.path / name).unlink(missing_ok=True)
        folder.write(self.record() | {"duties": stored.get("duties", []), "files": list(contents)}, contents)

    def _station_rows(self) -> list[Row]:
        rows = []
        for index, station in enumerate(self.design.stations if self.design else ()):
            result = station.result
            rows.append(
                {
                    "station": index + 1,
                    "y": self.initial.wing.stations[index].y,
                    "airfoil": files.station_file(index),
                    "folder": f"{STATIONS_FOLDER}/{station.folder.name}",
                    "status": result.status if result else "failed",
                    "kept_start": not station.is_used,
                    "initial": result and result.initial.objective,
                    "optimized": result and result.optimized.objective,
                    "gives_up": list(map(dataclasses.asdict, tables.station_losses(self, index, station))),
                }
            )
        return rows


def _stored(path: Path) -> dict[str, Any]:
    """The folder's wing.json, if it has one."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((path / WING_FILE).read_bytes()))
    return {}


def _earlier_duties(stored: dict[str, Any]) -> Iterator[Duty]:
    with suppress(TypeError, ValueError):
        yield from (Duty(*map(float, duty)) for duty in stored.get("duties", ()))
