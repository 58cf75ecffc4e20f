"""How each value is plotted, and how it shows in a notebook. `notebook.Drawn` calls these functions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.errors import InputError
from airfoil_opt.formats.export import preview_svg
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.notebook import chosen
from airfoil_opt.problem.result import Result
from airfoil_opt.report import run_charts, run_tables
from airfoil_opt.report.chart import Chart
from airfoil_opt.report.charts import curvature_charts, polar_charts, shapes_chart
from airfoil_opt.report.page import fragment
from airfoil_opt.report.run_verdict import verdict
from airfoil_opt.report.tables import Table, flow_text
from airfoil_opt.storage.record import record_of
from airfoil_opt.study.comparison.comparison import Comparison
from airfoil_opt.study.comparison.folder import comparison_sections
from airfoil_opt.study.ranking.folder import leaders_charts
from airfoil_opt.study.ranking.ranking import Ranking
from airfoil_opt.study.ranking.tables import census, ranking_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# By a plot's name: the airfoils in its key, and its groups of charts, each of which begins a row.
_Plots = dict[str, tuple[Sequence[str], Sequence[Sequence[Chart]]]]


def plot(value: object, name: str) -> "Figure":
    """The value's plot of that name, as a new Figure."""
    from airfoil_opt.report.figure import figure

    names, groups = chosen(_plots(value), name, "plot")
    if not any(groups):
        raise InputError(f"There are no {name} to plot, since none were solved. Choose another plot.")
    return figure(names, *groups)


def svg(airfoil: Airfoil) -> str:
    """The outline as an SVG element."""
    return preview_svg(airfoil)


def html(value: object) -> str | None:
    """The value as HTML for a notebook's cell: its words, tables and summary plot. An airfoil has none."""
    tables: Sequence[Table]
    match value:
        case Polar():
            gaps = f"{_setting(value)}. Angles with no solution: {value.gaps} of {len(value.points)}."
            return fragment([gaps], [], [], _own_charts(value))
        case Result():
            record = record_of(value)
            lines = [verdict(record)]
            tables = [run_tables.points_table(record), run_tables.limits_table(record)]
        case Comparison():
            lines = [value.verdict]
            tables = comparison_sections(value.request, value.entries)["Figures"][0].tables
        case Ranking():
            lines, tables = [value.verdict, census(value)], ranking_tables(value)
        case _:
            return None
    names, groups = _plots(value)["summary"]
    return fragment([*lines, *(f"Warning: {each}" for each in value.warnings)], tables, names, *groups)


def _plots(value: object) -> _Plots:
    match value:
        case Airfoil():
            outline = shapes_chart(value.name, [value])
            return {"summary": ([], [[outline]]), "shapes": ([], [[outline], curvature_charts([value])])}
        case Polar():
            names, charts = [_setting(value)], _own_charts(value)
            return {"summary": (names, [charts[:4]]), "polars": (names, [charts])}
        case Comparison():
            _, [shape], sections, _ = comparison_sections(value.request, value.entries).values()
            return _lineup_plots(shape.names, shape.charts, [each.charts for each in sections])
        case Ranking():
            outline, polars = leaders_charts(value)
            curvatures = curvature_charts([side.airfoil for _, side in value.drawn])
            return _lineup_plots([name for name, _ in value.drawn], [outline, *curvatures], [polars])
    assert isinstance(value, Result)
    return _result_plots(value)


def _lineup_plots(names: Sequence[str], shapes: Sequence[Chart], polars: Sequence[Sequence[Chart]]) -> _Plots:
    summary = [shapes[:1], *(charts[:2] for charts in polars)]
    return {"summary": (names, summary), "shapes": (names, [shapes]), "polars": (names, polars)}


def _result_plots(result: Result) -> _Plots:
    names = run_charts.key_names(result)
    shapes, pressures = run_charts.shape_charts(result), run_charts.pressure_charts(result)
    polars = [run_charts.pair_of_polars_charts(result, index) for index in range(len(result.initial.polars))]
    return {
        "summary": (names, [shapes[:1], polars[0][:2] if polars else pressures[:2]]),
        "shapes": (names, [shapes, run_charts.flap_charts(result)]),
        "polars": (names, [run_charts.range_charts(result), *polars]),
        "pressure": (names, [pressures]),
        "history": ([], [[run_charts.history_chart(result)]]),
    }


def _own_charts(polar: Polar) -> list[Chart]:
    return polar_charts([polar], TITLES[polar.solver] if polar.solver else "unsolved")


def _setting(polar: Polar) -> str:
    return flow_text(polar.flow) + ("" if polar.flap is None else f", flap {polar.flap:g}°")
