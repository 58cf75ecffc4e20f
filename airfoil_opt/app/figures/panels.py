"""A panel, which one tab of the figures shows, the parts that panels share, and those of the Compare page."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from airfoil_opt import Airfoil, Comparison
from airfoil_opt.report.chart import Chart
from airfoil_opt.report.charts import shapes_chart
from airfoil_opt.report.tables import Table
from airfoil_opt.study.comparison.folder import comparison_sections


@dataclass(frozen=True)
class Panel:
    """`names` are the key to the charts' colours. `beside` has the tables that go next to the charts."""

    names: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    text: str = ""
    beside: Sequence[Table] = ()
    has_rough: bool = False  # whether dashed lines are of a rough leading edge


Choices = dict[str, Callable[[], Panel]]  # a tab's panels by title; with several, the user picks one


def outlines(airfoils: Sequence[Airfoil]) -> Chart:
    """The shapes, one over the other."""
    return shapes_chart("Shape, at true scale", airfoils)


def sized(chart: Chart, *, is_wide: bool) -> Chart:
    """The chart on a whole row, or on half of one."""
    return dataclasses.replace(chart, is_wide=is_wide)


COMPARISON_TABS = ("Figures", "Shape", "Polars", "Pressure")


def comparison_choices(comparison: Comparison, tab: str) -> Choices:
    """The panels of one of the `COMPARISON_TABS`, which are the sections of the report."""
    sections = comparison_sections(comparison.request, comparison.entries)
    [shape], shown = sections["Shape"], sections[tab]
    if tab == "Figures":
        shown = [dataclasses.replace(shown[0], charts=shape.charts[:1])]
    hint = "Give a lift to see the pressure at it."
    return {
        each.title: partial(Panel, shape.names, each.charts, each.tables, each.text if each.charts else hint)
        for each in shown
    }
