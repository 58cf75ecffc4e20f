"""How each value is plotted, and how it shows in a notebook. `notebook.Drawn` calls these functions."""

from typing import TYPE_CHECKING

from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.errors import InputError
from airfoil_opt.formats.export import preview_svg
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.notebook import chosen
from airfoil_opt.problem.result import Result
from airfoil_opt.report import run_tables
from airfoil_opt.report.charts import curvature_charts, polar_charts, shapes_chart
from airfoil_opt.report.page import Sheet, fragment, sheets
from airfoil_opt.report.run_report import run_sections
from airfoil_opt.report.run_verdict import verdict
from airfoil_opt.report.tables import flow_text
from airfoil_opt.study.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(value: object, name: str) -> "Figure":
    """The value's plot of that name, as a new Figure."""
    from airfoil_opt.report.figure import figure

    names, groups = chosen(_sheets(value), name, "plot")
    if not groups:
        raise InputError(f"There are no {name} to plot, since none were solved. Choose another plot.")
    return figure(names, *groups)


def svg(airfoil: Airfoil) -> str:
    """The outline as an SVG element."""
    return preview_svg(airfoil)


def html(value: object) -> str | None:
    """The value as HTML for a notebook's cell: its words, tables and summary plot. An airfoil has none."""
    match value:
        case Polar():
            gaps = f"{_setting(value)}. Angles with no solution: {value.gaps} of {len(value.points)}."
            return fragment([gaps], [], _sheets(value)["polars"]._replace(names=[]))
        case Result():
            words, tables = verdict(value), [run_tables.points_table(value), run_tables.limits_table(value)]
        case Study():
            words, tables = value.verdict, value.tables()
        case _:
            return None
    lines = [words, *(f"Warning: {warning}" for warning in value.warnings)]
    return fragment(lines, tables, _sheets(value)["summary"])


def _sheets(value: object) -> dict[str, Sheet]:
    match value:
        case Airfoil():
            outline = [shapes_chart(value.name, [value])]
            return {
                "summary": Sheet([], [outline]),
                "shapes": Sheet([], [outline, curvature_charts([value])]),
            }
        case Polar():
            names = [_setting(value)]
            charts = polar_charts([value], TITLES[value.solver] if value.solver else "unsolved")
            return {"summary": Sheet(names, [charts[:4]]), "polars": Sheet(names, [charts])}
        case Study():
            return sheets(value.report().sections)
    assert isinstance(value, Result)
    return sheets(run_sections(value))


def _setting(polar: Polar) -> str:
    return flow_text(polar.flow) + ("" if polar.flap is None else f", flap {polar.flap:g}°")
