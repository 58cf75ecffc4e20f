"""How each value is plotted, and how it shows in a notebook. `notebook.Drawn` calls these functions."""

from collections.abc import Sequence
from functools import singledispatch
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
from airfoil_opt.report.fragment import fragment
from airfoil_opt.report.run_verdict import verdict
from airfoil_opt.report.tables import flow_text
from airfoil_opt.storage.record import record_of
from airfoil_opt.study.comparison.comparison import Comparison
from airfoil_opt.study.ranking.folder import leaders_charts
from airfoil_opt.study.ranking.ranking import Ranking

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


@singledispatch
def html(value: object) -> str | None:
    """The value as HTML for a notebook's cell, or None if it has no such form."""
    return None


@html.register
def _polar_html(polar: Polar) -> str:
    text = f"{_setting(polar)}. Angles with no solution: {polar.gaps} of {len(polar.points)}."
    return fragment([text], [], [], _own_charts(polar))


@html.register
def _result_html(result: Result) -> str:
    record = record_of(result)
    return fragment(
        [verdict(record), *(f"Warning: {each}" for each in result.warnings)],
        [run_tables.points_table(record), run_tables.limits_table(record)],
        _before_and_after(result),
        run_charts.shape_charts(result)[:1],
        run_charts.pair_of_polars_charts(result, 0)[:2] if result.initial.polars else [],
    )


@singledispatch
def _plots(value: object) -> _Plots:
    raise TypeError(f"A {type(value).__name__} has no plots.")


@_plots.register
def _airfoil_plots(airfoil: Airfoil) -> _Plots:
    outline = shapes_chart(airfoil.name, [airfoil])
    return {"summary": ([], [[outline]]), "shapes": ([], [[outline], curvature_charts([airfoil])])}


@_plots.register
def _polar_plots(polar: Polar) -> _Plots:
    names, charts = [_setting(polar)], _own_charts(polar)
    return {"summary": (names, [charts[:4]]), "polars": (names, [charts])}


@_plots.register
def _comparison_plots(comparison: Comparison) -> _Plots:
    sections, solver_label = comparison.request.sections, comparison.request.solver_label
    names = [each.name for each in sections]
    outlines = shapes_chart("Shapes", [each.outline for each in sections])
    polars = [
        polar_charts([each.polar for each in entries], solver_label)
        for entries in comparison.entries.values()
    ]
    return {
        "summary": (names, [[outlines], *(charts[:2] for charts in polars)]),
        "shapes": (names, [[outlines], curvature_charts([each.airfoil for each in sections])]),
        "polars": (names, polars),
    }


@_plots.register
def _ranking_plots(ranking: Ranking) -> _Plots:
    names = [name for name, _ in ranking.findings.drawn]
    airfoils = [side.airfoil for _, side in ranking.findings.drawn]
    outlines, polars = leaders_charts(ranking.request, ranking.findings)
    return {
        "summary": (names, [[outlines], polars[:2]]),
        "shapes": (names, [[outlines], curvature_charts(airfoils)]),
        "polars": (names, [polars]),
    }


@_plots.register
def _result_plots(result: Result) -> _Plots:
    names = _before_and_after(result)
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


def _before_and_after(result: Result) -> list[str]:
    return [f"before: {result.initial.airfoil.name}", f"after: {result.optimized.airfoil.name}"]
