"""The panels of the Compare page."""

from functools import partial

from airfoil_opt import Comparison
from airfoil_opt.app.figures.panels import Choices, Panel, outlines
from airfoil_opt.quantities.shape import measure
from airfoil_opt.report.charts import curvature_charts, polar_charts
from airfoil_opt.report.tables import flow_text, shape_table
from airfoil_opt.study.comparison.folder import lift_pressure_chart
from airfoil_opt.study.comparison.tables import comparison_table
from xfoil_bridge import Flow

COMPARISON_TABS = ("Figures", "Shape", "Polars", "Pressure")


def comparison_choices(comparison: Comparison, tab: str) -> Choices:
    """The panels of one of the `COMPARISON_TABS`."""
    request, entries = comparison.request, comparison.entries
    panel = partial(Panel, [each.name for each in request.sections])
    shapes = outlines([each.outline for each in request.sections])

    def shape() -> Panel:
        table = shape_table((name, measure(each)) for name, each in request.airfoils.items())
        charts = [shapes, *curvature_charts([each.airfoil for each in request.sections])]
        note = "Curvature and the table are of the undeflected shapes." if request.flaps else ""
        return panel(charts, [table], note)

    def polars(flow: Flow) -> Panel:
        return panel(polar_charts([each.polar for each in entries[flow]], request.solver_label))

    def pressure(flow: Flow) -> Panel:
        charts = [lift_pressure_chart(request, entries[flow], index) for index in range(len(request.lifts))]
        return panel(charts, text="" if charts else "Give a lift to see the pressure at it.")

    match tab:
        case "Shape":
            return {"": shape}
        case "Polars" | "Pressure":
            return {
                flow_text(flow): partial(polars if tab == "Polars" else pressure, flow) for flow in entries
            }
    return {"": lambda: panel([shapes], [comparison_table(request, *pair) for pair in entries.items()])}
