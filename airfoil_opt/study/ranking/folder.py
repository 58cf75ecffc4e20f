"""A ranking's folder: ranking.csv, the leaders' polars, and report.html."""

import hashlib
import os

from airfoil_opt.case.text.document import yaml_text
from airfoil_opt.formats.export import selig_text
from airfoil_opt.report.chart import Chart
from airfoil_opt.report.charts import points_on, polar_charts, shapes_chart
from airfoil_opt.report.page import Section, page
from airfoil_opt.report.pictures import Pictures
from airfoil_opt.report.tables import flow_text, shape_table
from airfoil_opt.storage.csv_files import POLARS_FILE, csv_bytes, polars_csv
from airfoil_opt.storage.record import made_with
from airfoil_opt.storage.study_folder import StudyFolder
from airfoil_opt.study.ranking.findings import RankingFindings, RankingRequest
from airfoil_opt.study.ranking.standing import Skipped
from airfoil_opt.study.ranking.tables import (
    census,
    ranking_rows,
    ranking_tables,
    ranking_verdict,
    skipped_tables,
)

RANKING_FORMAT = 1
RANKING_FILE = "ranking.json"
WINNER_FILE = "winner.dat"  # only for an upside-down ranking, whose airfoils have no file of their own

_FIRST_COLUMNS = ("rank", "airfoil", "objective", "feasible", "solver")


def ranking_folder(out: str | os.PathLike[str] | None, request: RankingRequest) -> StudyFolder:
    """Only the same ranking is written over."""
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


def write_ranking(folder: StudyFolder, findings: RankingFindings, command: str = "") -> None:
    """Write every file into a locked folder. `command` optimizes from the winner, and goes on the page."""
    rows, polars = ranking_rows(findings), [(name, side.polars[0]) for name, side in findings.drawn]
    files = {
        "ranking.csv": csv_bytes(list(rows[0] if rows else _FIRST_COLUMNS), (list(r.values()) for r in rows)),
        "skipped.csv": csv_bytes(Skipped._fields, findings.skipped),
        POLARS_FILE: polars_csv(polars, findings.request.solver.label),
    }
    candidates = findings.request.candidates
    if candidates.is_upside_down and findings.best:
        files[WINNER_FILE] = selig_text(findings.airfoil_of(findings.best)).encode(errors="replace")
    notes = {
        "objective_name": findings.objective_name,
        "points": [point.label for point in findings.drawn[0][1].points],
        "upside_down": candidates.is_upside_down,
    }
    folder.write(notes, files | _report_files(findings, command))


def leaders_charts(findings: RankingFindings) -> tuple[Chart, list[Chart]]:
    """The shapes and the polars of the case's own airfoil and the first few, with their design points."""
    sides = [side for _, side in findings.drawn]
    polars = [side.polars[0] for side in sides]
    shapes = shapes_chart("Shapes", [side.airfoil for side in sides])
    return shapes, polar_charts(polars, findings.request.solver.label, points_on(polars, sides))


def _report_files(findings: RankingFindings, command: str) -> dict[str, bytes]:
    names, (shapes, polars) = [name for name, _ in findings.drawn], leaders_charts(findings)
    polars_of = [side.polars[0] for _, side in findings.drawn]
    flapped = [
        name if p.flap is None else f"{name}, flap {p.flap:z.1f}°"
        for name, p in zip(names, polars_of, strict=True)
    ]
    measures = shape_table((name, side.geometry) for name, side in findings.drawn)
    (counts, listing), pictures = skipped_tables(findings), Pictures()
    # The case as it was written. The default shape limits are left out, since a ranking ignores them.
    case_text = yaml_text(findings.request.case.written.model_dump(mode="json", exclude_defaults=True))
    sections = [
        Section("Ranking", census(findings), tables=ranking_tables(findings)),
        Section("Shape", "", names, [shapes], [measures]),
        Section(
            f"Polars at {flow_text(polars_of[0].flow)}", "Large dots are design points.", flapped, polars
        ),
        *([Section("To optimize from the winner", code=command)] if command else []),
        Section("The case", made_with(findings.request.solver.label), code=case_text),
        *([Section("Not ranked", tables=[counts], folded=[listing])] if findings.skipped else []),
    ]
    is_met = findings.best and findings.best.feasible
    title, verdict = f"Airfoils for {findings.request.case.title}", ranking_verdict(findings)
    return {
        "report.html": page(
            title, verdict, "good" if is_met else "bad", findings.warnings, sections, pictures
        ),
        "shapes.png": pictures.sheet(names, [shapes]),
        "polars.png": pictures.sheet(flapped, polars),
    }
