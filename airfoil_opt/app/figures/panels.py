"""What each tab of the results shows, as plain values made of the reports' charts and tables."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from airfoil_opt import Airfoil, Case, Comparison, Result
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.app.search import Search
from airfoil_opt.geometry.measures import measure
from airfoil_opt.report import run_charts, run_tables
from airfoil_opt.report.chart import Chart
from airfoil_opt.report.charts import curvature_charts, polar_charts, shapes_chart
from airfoil_opt.report.run_verdict import effort
from airfoil_opt.report.tables import Table, flow_text, shape_table
from airfoil_opt.storage.record import record_of
from airfoil_opt.study.comparison.folder import lift_pressure_chart
from airfoil_opt.study.comparison.tables import comparison_table
from xfoil_bridge import Flow

DESIGN_TABS = ("Overview", "Shape", "Polars", "Pressure", "Figures")
COMPARISON_TABS = ("Figures", "Shape", "Polars", "Pressure")

_NO_POLARS = "A search that was stopped has no polars."


@dataclass(frozen=True)
class Panel:
    """`names` are the key to the charts' colours."""

    names: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    text: str = ""


Choices = dict[str, Callable[[], Panel]]  # a tab's panels by title; with several, the user picks one


def start_panel(case: Case) -> Panel:
    """Before any search."""
    airfoil = case.airfoil
    table = shape_table([(airfoil.name, measure(airfoil))])
    return Panel([airfoil.name], [_outlines([airfoil])], [table])


def running_panel(search: Search) -> Panel:
    """The best shape so far, with its polar and the history."""
    picture, start = search.picture, search.case.airfoil
    if picture is None or picture.progress.airfoil is None:
        return start_panel(search.case)
    progress = picture.progress
    history = run_charts.search_chart(progress.history, progress.objective_name, search.solver, None)
    polars = polar_charts(picture.polars, TITLES["neuralfoil"])[:1] if picture.polars else []
    charts = [_outlines([start, picture.progress.airfoil]), *polars, _half(history)]
    return Panel([f"before: {start.name}", "best so far, not confirmed"], charts)


def result_choices(result: Result, tab: str) -> Choices:
    """The panels of one of the `DESIGN_TABS`."""
    before, after, record = result.initial, result.optimized, record_of(result)
    panel = partial(Panel, [f"before: {before.airfoil.name}", f"after: {after.airfoil.name}"])
    costs = list(filter(None, [run_tables.costs_table(record)]))

    def flaps(index: int) -> str:
        old, new = before.polars[index].flap, after.polars[index].flap
        return "" if old is None else f", flap {old:z.1f}° → {new:z.1f}°"

    def overview() -> Panel:
        polars = run_charts.pair_of_polars_charts(result, 0)[:1] if before.polars else []
        if polars and record["hinge"]:  # a polar has one flap angle, and so misleads where the flap moves
            named = dataclasses.replace(polars[0], title=f"{polars[0].title}{flaps(0)}")
            polars = [_half(each) for each in run_charts.range_charts(result)[:1]] or [named]
        history = _half(run_charts.history_chart(result))
        return panel([_outlines([before.airfoil, after.airfoil]), *polars, history], costs, effort(record))

    def shape() -> Panel:
        charts = [*run_charts.shape_charts(result), *run_charts.flap_charts(result)]
        return panel(charts, [run_tables.geometry_table(record)])

    def polars(index: int) -> Panel:
        charts = [*run_charts.pair_of_polars_charts(result, index), *run_charts.range_charts(result)]
        gaps = f"{before.polars[index].gaps} before, {after.polars[index].gaps} after"
        return panel(list(map(_half, charts)), text=f"Large dots are design points. Angles unsolved: {gaps}.")

    def pressure(index: int) -> Panel:
        chart = dataclasses.replace(run_charts.point_pressure_chart(result, index), is_wide=True)
        return panel([chart, _outlines([before.airfoil, after.airfoil])])

    match tab:
        case "Overview":
            return {"": overview}
        case "Shape":
            return {"": shape}
        case "Polars":
            found: Choices = {
                flow_text(polar.flow) + flaps(index): partial(polars, index)
                for index, polar in enumerate(after.polars)
            }
            return found or {"": lambda: Panel(text=_NO_POLARS)}
        case "Pressure":
            lifts = ("unsolved" if each.cl is None else f"Cl {each.cl:z.2f}" for each in after.points)
            return {f"Point {n + 1}, {lift}": partial(pressure, n) for n, lift in enumerate(lifts)}
    tables = [run_tables.points_table(record), run_tables.limits_table(record), *costs]
    return {"": lambda: Panel(tables=tables)}


def comparison_choices(comparison: Comparison, tab: str) -> Choices:
    """The panels of one of the `COMPARISON_TABS`."""
    request, entries = comparison.request, comparison.entries
    panel = partial(Panel, [each.name for each in request.sections])
    outlines = _outlines([each.outline for each in request.sections])

    def shape() -> Panel:
        table = shape_table((name, measure(each)) for name, each in request.airfoils.items())
        charts = [outlines, *curvature_charts([each.airfoil for each in request.sections])]
        return panel(
            charts, [table], "Curvature and the table are of the undeflected shapes." * bool(request.flaps)
        )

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
    return {"": lambda: panel([outlines], [comparison_table(request, *pair) for pair in entries.items()])}


def _outlines(airfoils: Sequence[Airfoil]) -> Chart:
    return shapes_chart("Shape, at true scale", airfoils)


def _half(chart: Chart) -> Chart:
    return dataclasses.replace(chart, is_wide=False)
