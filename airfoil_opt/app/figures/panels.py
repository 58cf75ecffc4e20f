"""A panel, which one tab of the figures shows, the parts that panels share, and those of the Compare page."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from airfoil_opt import Airfoil, Comparison
from airfoil_opt.report.chart import Chart
from airfoil_opt.report.charts import shapes_chart
from airfoil_opt.report.page import Section
from airfoil_opt.report.run_tables import HOLD_NOTE
from airfoil_opt.report.tables import Table
from airfoil_opt.study.comparison.report import pressure_sections


@dataclass(frozen=True)
class Panel:
    """`names` are the key to the charts' colours. `beside` has the tables that go next to the charts."""

    names: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    text: str = ""
    beside: Sequence[Table] = ()
    has_rough: bool = False  # whether dashed lines are of a rough leading edge
    lead: str = ""  # above the charts, where `text` goes below the tables

    @classmethod
    def of(cls, section: Section) -> "Panel":
        """A report's section by itself."""
        return cls(section.names, section.charts, section.tables, lead=section.text)


Choices = dict[str, Callable[[], Panel]]  # a tab's panels by title; with several, the user picks one


def outlines(airfoils: Sequence[Airfoil]) -> Chart:
    """The shapes, one over the other."""
    return shapes_chart("Shape, at true scale", airfoils)


def sized(chart: Chart, *, is_wide: bool) -> Chart:
    """The chart on a whole row, or on half of one."""
    return dataclasses.replace(chart, is_wide=is_wide)


COMPARISON_TABS = ("Figures", "Shape", "Polars", "Pressure")


def section_choices(sections: Sequence[Section], tab: str) -> Choices:
    """A report's sections on the topic of a tab: a panel for each flow's polars, and else one for all."""
    shown = [section for section in sections if section.topic == tab]
    if tab == "Polars":
        return _panels(shown)
    charts = [chart for section in shown for chart in section.charts]
    tabled = [section for section in sections if section.topic != "Pressure"] if tab == "Figures" else shown
    tables = [_without_options(table) for section in tabled for table in section.tables]
    names = shown[0].names if shown else []
    return {"": partial(Panel, names, charts, tables, " ".join(section.text for section in shown))}


def comparison_choices(comparison: Comparison, tab: str) -> Choices:
    """The panels of one of the `COMPARISON_TABS`."""
    if tab == "Pressure":
        panels = _panels(pressure_sections(comparison.request, comparison.entries))
        return panels or {"": partial(Panel, text="Give a lift to see the pressure at it.")}
    sections = comparison.report().sections
    if tab == "Figures":
        shape = next(section for section in sections if section.topic == "Shape")
        tables = [table for section in sections if section.topic == tab for table in section.tables]
        return {"": partial(Panel, shape.names, shape.charts[:1], tables)}
    return section_choices(sections, tab)


def _without_options(table: Table) -> Table:
    """The page has a button in place of each of the command's options."""
    if not table.ends_with_options:
        return table
    note = table.note.replace(HOLD_NOTE, "To hold a figure, press its button above the tabs.")
    return Table(table.title, table.header[:-1], [row[:-1] for row in table.rows], note, table.text_columns)


def _panels(sections: Sequence[Section]) -> Choices:
    return {section.title: partial(Panel.of, section) for section in sections}
