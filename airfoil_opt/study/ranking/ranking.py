"""A finished ranking, as a value, and its folder."""

import dataclasses
import hashlib
from pathlib import Path
from typing import Literal, Self

from airfoil_opt.formats.export import selig_text
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.notebook import Row, chosen
from airfoil_opt.report.page import Report
from airfoil_opt.report.tables import Table
from airfoil_opt.storage.csv_files import POLARS_FILE, csv_bytes, polars_csv
from airfoil_opt.storage.study_folder import Out, StudyFolder
from airfoil_opt.study.ranking.findings import RankingFindings, RankingRequest
from airfoil_opt.study.ranking.report import ranking_sections
from airfoil_opt.study.ranking.solving import solve_ranking
from airfoil_opt.study.ranking.standing import Skipped
from airfoil_opt.study.ranking.tables import census, ranking_rows, ranking_tables, ranking_verdict
from airfoil_opt.study.study import OnProgress, Study

RANKING_FORMAT = 1
RANKING_FILE = "ranking.json"
SKIPPED_FILE = "skipped.csv"
WINNER_FILE = "winner.dat"  # only for an upside-down ranking, whose airfoils have no file of their own

_FIRST_COLUMNS = ("rank", "airfoil", "objective", "feasible", "solver")


class Ranking(RankingFindings, Study[RankingRequest]):
    """Airfoils in the order in which they suit a case. Get one from `rank`. See `Study` for its methods."""

    @classmethod
    def folder_of(cls, request: RankingRequest, out: Out) -> StudyFolder:
        candidates, case = request.candidates, request.case
        shapes = "\0".join(candidates.names).encode(errors="replace") + candidates.profiles.heights.tobytes()
        asked = {
            "format": RANKING_FORMAT,
            "solver": request.solver.label,
            "case": case.identity(request.solver.label).digest,
            "written": case.written.model_dump(mode="json", exclude_defaults=True),
            "airfoils": hashlib.sha256(shapes).hexdigest(),
            "top": request.top,
        }
        return StudyFolder.choose(out, "rankings", case.name, RANKING_FILE, asked)

    @classmethod
    def of(cls, request: RankingRequest, jobs: int, progress: OnProgress, path: Path | None = None) -> Self:
        return cls(**vars(solve_ranking(request, jobs, progress)))

    @property
    def findings(self) -> RankingFindings:
        """The ranking itself. Versions 0.2.0 and 0.3.0 held its fields under this name."""
        return self

    @property
    def verdict(self) -> str:
        return ranking_verdict(self)

    @property
    def warnings(self) -> list[str]:
        return list(self.cautions)

    @property
    def is_met(self) -> bool:
        return self.best is not None and self.best.feasible

    @property
    def winner(self) -> Airfoil | None:
        """The best airfoil that meets the limits, if any does, the way up that it was ranked."""
        return self.airfoil_of(self.best) if self.best and self.best.feasible else None

    def table(self, name: Literal["ranking", "skipped"] = "ranking") -> list[Row]:
        """Rows for `pandas.DataFrame`: those of ranking.csv, or of skipped.csv."""
        skipped = [airfoil._asdict() for airfoil in self.skipped]
        return chosen({"ranking": ranking_rows(self), "skipped": skipped}, name, "table")

    def tables(self) -> list[Table]:
        *others, last = ranking_tables(self)
        return [*others, dataclasses.replace(last, note=f"{last.note}\n\n{census(self)}")]

    def report(self, command: str = "") -> Report:
        title, sections = f"Airfoils for {self.request.case.title}", ranking_sections(self, command)
        return Report(title, self.verdict, "good" if self.is_met else "bad", self.warnings, sections)

    def write(self, folder: StudyFolder, command: str = "") -> None:
        rows, polars = ranking_rows(self), [(name, drawn.polars[0]) for name, drawn in self.drawn]
        files = {
            "ranking.csv": csv_bytes(
                list(rows[0] if rows else _FIRST_COLUMNS), (list(row.values()) for row in rows)
            ),
            SKIPPED_FILE: csv_bytes(Skipped._fields, self.skipped),
            POLARS_FILE: polars_csv(polars, self.request.solver.label),
        }
        is_upside_down = self.request.candidates.is_upside_down
        if is_upside_down and self.best:
            files[WINNER_FILE] = selig_text(self.airfoil_of(self.best)).encode(errors="replace")
        notes = {
            "objective_name": self.objective_name,
            "points": [point.label for point in self.drawn[0][1].points],
            "upside_down": is_upside_down,
        }
        folder.write(notes, files | self.report(command).files())
