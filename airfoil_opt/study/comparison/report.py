"""The sections of a comparison's report."""

from airfoil_opt.quantities.shape import measure
from airfoil_opt.report.charts import curvature_charts, polar_charts, shapes_chart, solved_pressure_chart
from airfoil_opt.report.page import Section
from airfoil_opt.report.tables import flow_text, shape_table
from airfoil_opt.study.comparison.request import PolarsRequest
from airfoil_opt.study.comparison.solving import Entries
from airfoil_opt.study.comparison.tables import comparison_table


def comparison_sections(request: PolarsRequest, comparison: Entries) -> list[Section]:
    """The figures, the shapes, and the polars and the pressure in each flow."""
    names, solver_label = [section.label for section in request.sections], request.solver.label
    tables = [comparison_table(request, flow, entries) for flow, entries in comparison.items()]
    sections = [Section("Figures", tables=tables, topic="Figures"), _shape(request, names)]
    for flow, entries in comparison.items():
        charts = polar_charts([entry.polar for entry in entries], solver_label)
        sections.append(
            Section(f"Polars at {flow_text(flow)}", "", names, charts, topic="Polars", in_summary=2)
        )
    for flow, entries in comparison.items() if request.lifts else ():
        charts = [
            solved_pressure_chart(cl, flow, [entry.at_lifts[index] for entry in entries], solver_label)
            for index, cl in enumerate(request.lifts)
        ]
        sections.append(Section(f"Pressure at {flow_text(flow)}", "", names, charts, topic="Pressure"))
    return sections


def _shape(request: PolarsRequest, names: list[str]) -> Section:
    charts = [shapes_chart("Shapes", [section.outline for section in request.sections])]
    charts += curvature_charts([section.airfoil for section in request.sections])
    table = shape_table(
        (request.labels[name], measure(airfoil)) for name, airfoil in request.airfoils.items()
    )
    text = "Curvature and the table are of the undeflected shapes." if request.flaps else ""
    return Section("Shape", text, names, charts, [table], topic="Shape", in_summary=1)
