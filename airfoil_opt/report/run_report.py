"""A run's report.html, and the plots that go with it."""

from airfoil_opt.problem.result import Result
from airfoil_opt.report import run_charts, run_tables
from airfoil_opt.report.page import Mood, Section, page
from airfoil_opt.report.pictures import Pictures
from airfoil_opt.report.run_verdict import effort, verdict
from airfoil_opt.report.tables import flow_text
from airfoil_opt.storage.record import Record, made_with


def early_pictures(result: Result) -> Pictures:
    """The pictures that need no polars, which can be drawn while those are solved."""
    pictures = Pictures()
    for make in (run_charts.shape_charts, run_charts.range_charts, run_charts.pressure_charts):
        pictures |= {chart: pictures[chart] for chart in make(result)}
    return pictures


def report_files(result: Result, record: Record, case_text: str, pictures: Pictures) -> dict[str, bytes]:
    """The page and the PNG files, by name."""
    names = run_charts.key_names(result)
    shapes, flaps = run_charts.shape_charts(result), run_charts.flap_charts(result)
    ranges, pressures = run_charts.range_charts(result), run_charts.pressure_charts(result)
    history = run_charts.history_chart(result)
    polars = [_polar_section(result, index, names) for index in range(len(result.initial.polars))]
    shown, points = len(pressures), len(result.initial.points)
    flap = result.case.settings.flap
    hinge = flap and (
        f"Hinged at {flap.hinge:g} of the chord and {flap.height:g} of the thickness. "
        "Each airfoil has its own best angles where none is set."
    )
    repeating = f"Run this case.yaml from the run folder. {made_with(result.solver_label)}"
    figures = [run_tables.points_table(record), run_tables.off_design_table(record)]
    figures.append(run_tables.stalls_table(record))
    limits = [run_tables.limits_table(record), run_tables.costs_table(record)]
    sections = [
        Section("Before and after", "", names if ranges else [], ranges, list(filter(None, figures))),
        Section("Shape", "", names, shapes, [run_tables.geometry_table(record)]),
        Section("Limits", tables=list(filter(None, limits))),
        *([Section("Flap", hinge, names, flaps)] if hinge and flaps else []),
        *polars,
        Section("Pressure", f"At {shown} of {points} points." if shown < points else "", names, pressures),
        Section("Convergence", effort(record), charts=[history]),
        Section("To repeat it", repeating, code=case_text),
    ]
    mood: Mood = "good" if result.status == "ok" else "bad"
    files = {
        "report.html": page(result.case.title, verdict(record), mood, result.warnings, sections, pictures),
        "shapes.png": pictures.sheet(names, [*shapes, *flaps]),
        "pressure.png": pictures.sheet(names, pressures),
        "history.png": pictures.sheet([], [history]),
    }
    if polars:
        files["polars.png"] = pictures.sheet(names, ranges, *(section.charts for section in polars))
    return files


def _polar_section(result: Result, index: int, names: list[str]) -> Section:
    before, after = result.initial.polars[index], result.optimized.polars[index]
    title = f"Polars at {flow_text(before.flow)}"
    if before.flap or after.flap:
        title += f", flap {before.flap:z.1f}° before and {after.flap:z.1f}° after"
    text = f"Large dots are design points. Angles with no solution: {before.gaps} before, {after.gaps} after."
    if index < len(result.initial.rough_polars):
        text += " The dashed curves are with a dirty leading edge."
    return Section(title, text, names, run_charts.pair_of_polars_charts(result, index))
