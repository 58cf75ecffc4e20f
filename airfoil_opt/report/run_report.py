"""A run's report.html, and the plots that go with it."""

from airfoil_opt.aero.polars import Polar
from airfoil_opt.problem.result import Result
from airfoil_opt.report import run_tables
from airfoil_opt.report.canvas import sheet
from airfoil_opt.report.charts import polar_charts
from airfoil_opt.report.page import Section, page
from airfoil_opt.report.run_charts import RunCharts
from airfoil_opt.report.tables import flow_text
from airfoil_opt.storage.record import Record, made_with


def report_files(result: Result, charts: RunCharts, record: Record, case_text: str) -> dict[str, bytes]:
    pairs = zip(result.initial.polars, result.optimized.polars, strict=True)
    polars = [_polar_section(result, before, after, charts.names) for before, after in pairs]
    shown, points = len(charts.pressures), len(result.initial.points)
    repeating = f"Run this case.yaml from the run folder. {made_with(result.solver_label)}"
    sections = [
        Section("Before and after", tables=[run_tables.points_table(record)]),
        Section("Shape", "", charts.names, charts.shapes, [run_tables.geometry_table(record)]),
        *polars,
        Section(
            "Pressure", f"At {shown} of {points} points." * (shown < points), charts.names, charts.pressures
        ),
        Section("Convergence", run_tables.effort(record), charts=[charts.history]),
        Section("Limits", tables=[run_tables.limits_table(record)]),
        Section("To repeat it", repeating, code=case_text),
    ]
    verdict, is_ok = run_tables.verdict(record), result.status == "ok"
    files = {
        "report.html": page(result.case.name, verdict, "good" if is_ok else "bad", result.warnings, sections)
    }
    if polars:
        files["polars.png"] = sheet([charts.key], *(section.charts for section in polars))
    return charts.files | files


def _polar_section(result: Result, before: Polar, after: Polar, names: list[str]) -> Section:
    sides = (result.initial, result.optimized)
    marks = [[point for point in side.points if point.flow == before.flow] for side in sides]
    text = f"Large dots are design points. Angles with no solution: {before.gaps} before, {after.gaps} after."
    charts = polar_charts([before, after], result.solver_label, marks)
    return Section(f"Polars at {flow_text(before.flow)}", text, names, charts)
