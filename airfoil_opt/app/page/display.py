"""The right of the page: a status line over tabs of charts and tables."""

from collections.abc import Callable, Sequence

from nicegui import ui

from airfoil_opt.app.figures.panels import Choices, Panel
from airfoil_opt.app.figures.plots import figure
from airfoil_opt.app.job import Job
from airfoil_opt.app.page.widgets import Changes, box, message
from airfoil_opt.report.chart import COLOURS, Chart, pen
from airfoil_opt.report.tables import Table

_CSS_DASHES = {"solid": "solid", "dashed": "dashed", "dotted": "dotted", "dashdot": "double"}


class Display:
    """`view` remembers the open tab under `name`. Buttons go into `actions`."""

    def __init__(self, name: str, tabs: Sequence[str], view: dict[str, str]) -> None:
        self._name, self._view = name, view
        self._has_changed, self._has_new_status, self._has_other_charts = Changes(), Changes(), Changes()
        self._choices: Choices = {}
        self._plots: list[ui.plotly] = []
        with box(f"display {name}"):
            with box("status") as self._status:
                self._badge = ui.label().classes("badge")
                self._verdict = ui.label().classes("verdict")
                self._bar = ui.linear_progress(show_value=False, size="3px").props("instant-feedback")
            with box("toolbar"):
                with ui.tabs().props("dense no-caps align=left shrink") as self._tabs:
                    self._later_tabs = [ui.tab(tab) for tab in tabs][1:]
                self._tabs.value = view.get(name, tabs[0])
                self.actions = box("line")
            with box("figures") as self._figures:
                with box("line key-line"):
                    self._key = box("key")
                    self._picker = ui.select([], on_change=self._draw).props("dense outlined options-dense")
                    self._picker.visible = False
                self._charts = box("charts")
                self._warnings = message("warning")
                self._tables = box("tables")
                self._text = message("note")

    @property
    def has_figures(self) -> bool:
        return bool(self._choices)

    @property
    def is_on_first_tab(self) -> bool:
        return all(tab.props["name"] != self._tabs.value for tab in self._later_tabs)

    def offer_tabs(self, are_offered: bool) -> None:
        """Those after the first have nothing to show before there is a result."""
        for tab in self._later_tabs:
            tab.enabled = are_offered

    def say(self, badge: str, mood: str, text: str, job: Job | None, warnings: Sequence[str] = ()) -> None:
        """`mood` is good, bad, busy, plain, or stale, which greys the figures. A running job has a bar."""
        self._bar.visible = bool(job and job.is_running)
        self._bar.value = round(job.share_done, 2) if job else 0
        self._badge.text, self._verdict.text = badge, text
        self._warnings.text = "\n".join(f"Warning: {each}" for each in warnings)
        if self._has_new_status(mood):
            self._status.classes(replace=f"status {mood}")
            self._figures.classes(replace=f"figures {mood}")

    def show(self, source: object, choices: Callable[[str], Choices]) -> None:
        """Draw the open tab's `choices`, unless it shows this very `source` already."""
        tab = self._view[self._name] = str(self._tabs.value)
        if not self._has_changed(source, tab):
            return
        chosen = list(self._choices).index(self._picker.value) if self._picker.value in self._choices else 0
        self._choices = {}  # so that the picker's own event draws nothing
        found = choices(tab)
        titles = list(found)
        self._picker.set_options(titles, value=titles[chosen if chosen < len(titles) else 0])
        self._picker.visible = len(titles) > 1
        self._choices = found
        self._draw()

    def _draw(self) -> None:
        if self._picker.value not in self._choices:
            return
        panel = self._choices[self._picker.value]()
        self._draw_charts(panel)
        with self._key.clear():
            for index, name in enumerate(panel.names):
                colour, dashes = pen(index)
                ui.label(name).style(f"--pen: {COLOURS[colour]}; --dashes: {_CSS_DASHES[dashes]}")
        with self._tables.clear():
            for table in panel.tables:
                _table(table)
        self._text.text = panel.text

    def _draw_charts(self, panel: Panel) -> None:
        """Charts of the same kinds go into the old plots, which is quicker and keeps the user's zoom."""
        figures = [figure(chart, panel.names) for chart in panel.charts]
        if self._has_other_charts([(_size(each), each.x.title, each.y.title) for each in panel.charts]):
            with self._charts.clear():
                self._plots = [
                    ui.plotly(drawn).classes(_size(chart))
                    for chart, drawn in zip(panel.charts, figures, strict=True)
                ]
        else:
            for plot, drawn in zip(self._plots, figures, strict=True):
                plot.update_figure(drawn)


def _size(chart: Chart) -> str:
    return "outline" if chart.has_equal_scales else "wide" if chart.is_wide else "half"


def _table(table: Table) -> None:
    columns = [
        {
            "name": str(n),
            "field": str(n),
            "label": title,
            "align": "left" if n < table.text_columns else "right",
        }
        for n, title in enumerate(table.header)
    ]
    rows = [
        {"id": row} | {str(n): cell for n, cell in enumerate(cells)} for row, cells in enumerate(table.rows)
    ]
    with box("table"):
        ui.label(table.title).classes("heading")
        ui.table(columns=columns, rows=rows).props("dense flat hide-bottom")
        message("note").text = table.note
