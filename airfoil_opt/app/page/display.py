"""The right of the page: a status line and warnings, over tabs of charts and tables."""

import html
import time
from collections.abc import Callable, Sequence

from nicegui import json, ui

from airfoil_opt.app.figures.panels import Choices, Panel
from airfoil_opt.app.figures.plots import figure
from airfoil_opt.app.job import Job
from airfoil_opt.app.page.widgets import Changes, box, message
from airfoil_opt.report.chart import COLOURS, Chart, pen
from airfoil_opt.report.page import table_html
from airfoil_opt.report.tables import Table

_BAR_SECONDS = 0.5  # between moves of the progress bar; each makes the browser go through the whole page
_CSS_DASHES = {"solid": "solid", "dashed": "dashed", "dotted": "dotted", "dashdot": "double"}


class Display:
    """`view` remembers the open tab under `name`.

    The page puts its own elements into `status`, `warning_actions`, `remedies`, `actions` and `aside`.
    """

    def __init__(self, name: str, tabs: Sequence[str], view: dict[str, str]) -> None:
        self._name, self._view = name, view
        self._has_changed, self._has_new_mood, self._has_new_job = Changes(), Changes(), Changes()
        self._bar_due = 0.0
        self._choices: Choices = {}
        self._plots: list[tuple[tuple[str, ...], ui.plotly]] = []  # each with the kind of its chart
        with box(f"display {name}"):
            with box("status") as self.status:
                self._badge = ui.label().classes("badge")
                self._verdict = ui.label().classes("verdict")
                self._bar = ui.linear_progress(show_value=False, size="3px").props("instant-feedback")
            with box("warnings") as self._warning_box:
                self._warnings = message("warning")
                self.warning_actions = box("warning-actions")
            self.remedies = box("line remedies")
            with box("toolbar"):
                with ui.tabs().props("dense no-caps align=left shrink narrow-indicator") as self._tabs:
                    for tab in tabs:
                        ui.tab(tab)
                self._tabs.value = view.get(name, tabs[0])
                self.actions = box("line")
            with box("body"):
                self.aside = box("aside")
                self.aside.visible = False
                with box("figures") as self._figures:
                    with box("line key-line"):
                        self._key = ui.html(sanitize=False).classes("key")
                        self._picker = ui.select([])
                        self._picker.visible = False
                    self._lead = message("lead")
                    with box("sheet") as self._sheet:
                        self._charts = box("charts")
                        self._beside = ui.html(sanitize=False).classes("tables beside")
                    self._tables = ui.html(sanitize=False).classes("tables")
                    self._text = message("note")

    @property
    def tab(self) -> str:
        """The one that is open."""
        return str(self._tabs.value)

    @property
    def has_figures(self) -> bool:
        """Whether anything has been drawn."""
        return bool(self._choices)

    def open(self, tab: str) -> None:
        """Go to another tab."""
        self._tabs.value = tab

    def say(
        self, badge: str, mood: str, text: str, job: Job | None = None, warnings: Sequence[str] = ()
    ) -> None:
        """Set the status line and the warnings. A running `job` has a bar.

        `mood` is good, bad, busy or plain; or stale, which greys the figures; or sliding, which greys all
        but the outlines.
        """
        self._bar.visible = bool(job and job.is_running)
        if self._has_new_job(job) or time.monotonic() >= self._bar_due:
            self._bar.value = round(job.share_done, 2) if job else 0
            self._bar_due = time.monotonic() + _BAR_SECONDS
        self._badge.text, self._verdict.text = badge, text
        self._warnings.text = "\n".join(f"Warning: {warning}" for warning in warnings)
        self._warning_box.visible = bool(warnings)
        if self._has_new_mood(mood):
            self.status.classes(replace=f"status {mood}")
            self._figures.classes(replace=f"figures {mood}")

    def show(self, sources: list[object], choices: Callable[[str], Choices]) -> None:
        """Draw the chosen one of the open tab's `choices`, unless it was drawn from these `sources`."""
        tab = self._view[self._name] = self.tab
        if not self._has_changed(tab, self._picker.value, *sources):
            return
        titles = list(self._choices)
        chosen = titles.index(self._picker.value) if self._picker.value in titles else 0
        self._choices = choices(tab)
        titles = list(self._choices)
        title = titles[chosen if chosen < len(titles) else 0]
        if (titles, title) != (self._picker.options, self._picker.value):
            self._picker.set_options(titles, value=title)
        self._picker.visible = len(titles) > 1
        self._has_changed(tab, title, *sources)
        self._draw(self._choices[title]())

    def sketch(self, outlines: Chart) -> None:
        """Redraw the outlines alone, if they are shown. This takes the browser a fraction of a `show`."""
        for kind, plot in self._plots:
            if kind[0] == "outline":
                drawn = json.dumps(figure(outlines))
                ui.run_javascript(f"getElement({plot.id})?.Plotly?.react(getHtmlElement({plot.id}), {drawn})")
                plot.figure = {}  # so that the next `show` draws it again, whatever it shows
                return

    def _draw(self, panel: Panel) -> None:
        self._draw_charts(panel)
        self._key.content = _key_html(panel)
        self._sheet.classes(replace="sheet overview" if panel.beside else "sheet")
        self._beside.content = "".join(map(_table_html, panel.beside))
        self._tables.content = "".join(map(_table_html, panel.tables))
        self._lead.text, self._text.text = panel.lead, panel.text

    def _draw_charts(self, panel: Panel) -> None:
        """A chart of the same kind as the one in its place reuses that plot, and so keeps the user's zoom."""
        kinds = [(_size(chart), chart.x.title, chart.y.title) for chart in panel.charts]
        kept = 0
        while kept < min(len(kinds), len(self._plots)) and self._plots[kept][0] == kinds[kept]:
            kept += 1
        for _, plot in self._plots[kept:]:
            plot.delete()
        del self._plots[kept:]
        for index, chart in enumerate(panel.charts):
            drawn = figure(chart, panel.names)
            if index >= kept:
                with self._charts:
                    self._plots.append((kinds[index], ui.plotly(drawn).classes(_size(chart))))
            elif drawn != self._plots[index][1].figure:
                self._plots[index][1].update_figure(drawn)


def _size(chart: Chart) -> str:
    return "outline" if chart.has_equal_scales else "wide" if chart.is_wide else "half"


def _key_html(panel: Panel) -> str:
    entries = [(name, COLOURS[pen(n)[0]], _CSS_DASHES[pen(n)[1]]) for n, name in enumerate(panel.names)]
    if panel.has_rough:
        entries.append(("rough leading edge", "#546e7a", "dashed"))
    return "".join(
        f'<div style="--pen: {colour}; --dashes: {dashes}">{html.escape(name)}</div>'
        for name, colour, dashes in entries
    )


def _table_html(table: Table) -> str:
    return (
        f'<div class="table"><div class="heading">{html.escape(table.title)}</div>{table_html(table)}'
        f'<div class="message note">{html.escape(table.note)}</div></div>'
    )
