"""A panel, which is what one tab of the figures shows, and the parts that panels share."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from airfoil_opt import Airfoil
from airfoil_opt.report.chart import Chart
from airfoil_opt.report.charts import shapes_chart
from airfoil_opt.report.tables import Table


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
