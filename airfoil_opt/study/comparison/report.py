"""The sections of a comparison's report."""

from dataclasses import replace

from airfoil_opt.quantities.shape import measure
from airfoil_opt.report.chart import BLACK
from airfoil_opt.report.charts import curvature_charts, polar_charts, shapes_chart
from airfoil_opt.report.page import Section
from airfoil_opt.report.pressure.section import pressure_section
from airfoil_opt.report.tables import brief_flow_text, flow_text, shape_table
from airfoil_opt.study.comparison.misses import miss_tables
from airfoil_opt.study.comparison.request import PolarsRequest
from airfoil_opt.study.comparison.solving import Entries, contenders
from airfoil_opt.study.comparison.tables import comparison_table

_MOST_IN_FULL = 12  # lifts in all flows together
_BRIEF = f"With over {_MOST_IN_FULL} lifts in all, friction and shape factor are only in boundary_layer.csv."


def comparison_sections(request: PolarsRequest, comparison: Entries) -> list[Section]:
    """The figures, the shapes, and the polars and the pressure in each flow."""
    names, solver_label = [section.label for section in request.sections], request.solver.label
    tables = [comparison_table(request, flow, entries) for flow, entries in comparison.items()]
    sections = [Section("Figures", tables=tables, topic="Figures")]
    if errors := miss_tables(request, comparison):
        sections.append(Section("Against the measurements", tables=errors, topic="Figures"))
    sections.append(_shape(request, names))
    for index, (flow, entries) in enumerate(comparison.items()):
        # Among several airfoils, the points of one take its colour.
        measured = [
            (run.polar, run.sections[0] if len(run.sections) == 1 < len(entries) else BLACK)
            for run in request.measured
            if run.flow == index
        ]
        charts = polar_charts([entry.polar for entry in entries], solver_label, measured=measured)
        sections.append(
            Section(f"Polars at {flow_text(flow)}", "", names, charts, topic="Polars", in_summary=2)
        )
    return sections + pressure_sections(
        request, comparison, len(comparison) * len(request.lifts) > _MOST_IN_FULL
    )


def pressure_sections(request: PolarsRequest, comparison: Entries, is_brief: bool = False) -> list[Section]:
    """One for each lift in each flow. If it `is_brief`, a section has no chart but that of the pressure."""
    sections = [
        pressure_section(
            f"Pressure at Cl {cl:zg}, {flow_text(flow)}",
            f"Cl {cl:zg}, {brief_flow_text(flow)}",
            contenders(entries, index),
            request.solver.label,
            lift=cl,
            is_brief=is_brief,
        )
        for flow, entries in comparison.items()
        for index, cl in enumerate(request.lifts)
    ]
    if is_brief:
        sections[0] = replace(sections[0], text=f"{_BRIEF} {sections[0].text}")
    return sections


def _shape(request: PolarsRequest, names: list[str]) -> Section:
    charts = [shapes_chart("Shapes", [section.outline for section in request.sections])]
    charts += curvature_charts([section.airfoil for section in request.sections])
    table = shape_table(
        (request.labels[name], measure(airfoil)) for name, airfoil in request.airfoils.items()
    )
    text = "Curvature and the table are of the undeflected shapes." if request.flaps else ""
    return Section("Shape", text, names, charts, [table], topic="Shape", in_summary=1)
