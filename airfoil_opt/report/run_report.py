"""The one list of a run's sections. Its report, its plots, the studio and `--verbose` all show these."""

from collections.abc import Sequence
from dataclasses import replace

from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.problem.result import Result
from airfoil_opt.report import run_charts, run_tables
from airfoil_opt.report.page import Mood, Report, Section
from airfoil_opt.report.pictures import Pictures
from airfoil_opt.report.pressure.of_run import drawn_points, point_section
from airfoil_opt.report.run_charts import key_names
from airfoil_opt.report.run_verdict import effort, verdict
from airfoil_opt.report.tables import Table, flow_text
from airfoil_opt.storage.record import made_with


def run_sections(result: Result, others: Sequence[Airfoil] = ()) -> list[Section]:
    """Every table and chart of a result, in the order of its report. The shapes of `others` are drawn too."""
    figures = _tables(
        run_tables.points_table(result),
        run_tables.losses_table(result),
        run_tables.off_design_table(result),
        run_tables.stalls_table(result),
    )
    limits = _tables(run_tables.limits_table(result), run_tables.costs_table(result))
    names, ranges = key_names(result), run_charts.range_charts(result)
    history = run_charts.history_chart(result)
    sections = [
        Section("Before and after", tables=figures, topic="Figures"),
        Section("Drag over the ranges of lift", "", names, ranges, topic="Polars"),
        _shape(result, others),
        Section("Limits", tables=limits, topic="Figures"),
        _flap(result),
        *(_polars(result, index) for index in range(len(result.initial.polars))),
        *_pressures(result),
        Section("Convergence", effort(result), charts=[history], topic="Search"),
    ]
    return [section for section in sections if section.charts or section.tables]


def run_report(result: Result, case_text: str) -> Report:
    """The page of a run, which ends with the text of its case."""
    repeating = f"Run this case.yaml from the run folder. {made_with(result.solver_label)}"
    sections = [*run_sections(result), Section("To repeat it", repeating, code=case_text)]
    mood: Mood = "good" if result.status == "ok" else "bad"
    return Report(result.case.title, verdict(result), mood, result.warnings, sections)


def draw_early(pictures: Pictures, result: Result) -> None:
    """Add the pictures of a result that has no checks or polars yet, while those are being solved."""
    pictures |= {chart: pictures[chart] for section in run_sections(result) for chart in section.charts}


def full_tables(result: Result) -> list[Table]:
    """Every table of a run."""
    return [table for section in run_sections(result) for table in section.tables]


def _tables(*tables: Table | None) -> list[Table]:
    return [table for table in tables if table]


def _shape(result: Result, others: Sequence[Airfoil]) -> Section:
    names = [*key_names(result), *(airfoil.name for airfoil in others)]
    charts, table = run_charts.shape_charts(result, others), run_tables.geometry_table(result, others)
    return Section("Shape", "", names, charts, [table], topic="Shape", in_summary=1)


def _flap(result: Result) -> Section:
    text = ""
    if flap := result.case.settings.flap:
        text = (
            f"Hinged at {flap.hinge:g} of the chord and {flap.height:g} of the thickness. "
            "Each airfoil has its own best angles where none is set."
        )
    return Section("Flap", text, key_names(result), run_charts.flap_charts(result), topic="Shape")


def _polars(result: Result, index: int) -> Section:
    before, after = result.initial.polars[index], result.optimized.polars[index]
    title = f"Polars at {flow_text(before.flow)}"
    if before.flap or after.flap:
        title += f", flap {before.flap:z.1f}° before and {after.flap:z.1f}° after"
    text = f"Large dots are design points. Angles with no solution: {before.gaps} before, {after.gaps} after."
    if index < len(result.initial.rough_polars):
        text += " The dashed curves are with a dirty leading edge."
    charts = run_charts.pair_of_polars_charts(result, index)
    return Section(title, text, key_names(result), charts, topic="Polars", in_summary=0 if index else 2)


def _pressures(result: Result) -> list[Section]:
    sections = [point_section(result, index) for index in drawn_points(result.initial)]
    return sections if result.initial.polars else [replace(sections[0], in_summary=1), *sections[1:]]
