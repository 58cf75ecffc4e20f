"""HTML that needs no network and no script: a report as one file, or a piece for a notebook."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from html import escape
from typing import TYPE_CHECKING, Literal, NamedTuple
from urllib.parse import quote

from airfoil_opt.report.chart import COLOURS, Chart, pen
from airfoil_opt.report.pictures import Pictures
from airfoil_opt.report.tables import Table
from airfoil_opt.storage.record import made_with
from airfoil_opt.storage.run_folder import REPORT_FILE

if TYPE_CHECKING:
    import jinja2

Mood = Literal["good", "bad", "plain"]
# What a section is about. That is the studio's tab for it, and gives its charts a plot and a PNG file.
Topic = Literal["Figures", "Shape", "Polars", "Pressure", "Search"]
PLOT_NAMES: dict[Topic, str] = {
    "Shape": "shapes",
    "Polars": "polars",
    "Pressure": "pressure",
    "Search": "history",
}


@dataclass(frozen=True)
class Section:
    """A heading, and under it whichever of the other parts are given, in this order."""

    title: str
    text: str = ""
    names: Sequence[str] = ()  # the key to the charts' colours
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    links: dict[str, str] = field(default_factory=dict)  # from a table cell's text to a relative address
    code: str = ""
    folded: Sequence[Table] = ()  # shown only on a click
    topic: Topic | None = None  # without one, it is only on the page
    in_summary: int = 0  # how many of its first charts the summary plot has


class Sheet(NamedTuple):
    """Charts under one key to their colours. Each group begins a row."""

    names: Sequence[str]
    groups: Sequence[Sequence[Chart]]


def sheets(sections: Sequence[Section]) -> dict[str, Sheet]:
    """The summary, and the charts of each topic, by the name of their plot."""
    summary = [section for section in sections if section.in_summary]
    summary.sort(key=lambda section: section.topic != "Shape")
    found = {"summary": _sheet([replace(s, charts=s.charts[: s.in_summary]) for s in summary])}
    for topic, name in PLOT_NAMES.items():
        found[name] = _sheet([section for section in sections if section.topic == topic and section.charts])
    return found


def _sheet(sections: Sequence[Section]) -> Sheet:
    return Sheet(sections[0].names if sections else (), [section.charts for section in sections])


@dataclass(frozen=True)
class Report:
    """A page. `mood` sets the colour of the `verdict`, which stands above the warnings."""

    title: str
    verdict: str
    mood: Mood
    warnings: Sequence[str]
    sections: Sequence[Section]

    def html(self, pictures: Pictures | None = None) -> bytes:
        """The HTML file. The charts are taken from `pictures`, and added to it."""
        drawn = Pictures() if pictures is None else pictures
        charts = (chart for section in self.sections for chart in section.charts)
        images = {chart: base64.b64encode(drawn[chart]).decode() for chart in charts}
        return _template().render(**vars(self), images=images).encode(errors="replace")

    def files(self, pictures: Pictures | None = None) -> dict[str, bytes]:
        """The page, and a PNG file for each topic that has charts, by their names."""
        drawn = Pictures() if pictures is None else pictures
        files = {REPORT_FILE: self.html(drawn)}
        for name, (names, groups) in sheets(self.sections).items():
            if groups and name != "summary":
                files[f"{name}.png"] = drawn.sheet(names, *groups)
        return files


def repeating_section(solver_label: str, command: str) -> Section:
    """A study's last section: the versions, and the command that repeats it if that is known."""
    return Section("To repeat it" if command else "Versions", made_with(solver_label), code=command)


@cache
def _template() -> "jinja2.Template":
    import jinja2  # a run with no report does not need it

    loader = jinja2.PackageLoader("airfoil_opt.report")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.globals |= {"pen": pen, "colours": COLOURS, "table_html": table_html}
    return environment.get_template("page.html")


def fragment(lines: Sequence[str], tables: Sequence[Table], sheet: Sheet) -> str:
    """For a notebook's cell: paragraphs, tables and charts."""
    picture = base64.b64encode(Pictures().sheet(sheet.names, *sheet.groups)).decode()
    parts = [f"<p>{escape(line)}</p>" for line in lines]
    parts += [
        f"<h4>{escape(table.title)}</h4>{table_html(table)}<p>{escape(table.note)}</p>" for table in tables
    ]
    image = f'<img alt="Charts" width="840" src="data:image/png;base64,{picture}">'
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}{image}</div>'  # $ stays a dollar


def table_html(table: Table, links: Mapping[str, str] | None = None) -> str:
    """The cells as a <table>. `links` has a relative address for some texts of the first column."""

    def row(tag: str, cells: Sequence[str]) -> str:
        texts = list(map(escape, cells))
        if links and cells[0] in links:
            texts[0] = f'<a href="{quote(links[cells[0]])}">{texts[0]}</a>'
        tags = [f'{tag} class="text"' if table.is_text(n) else tag for n in range(len(cells))]
        return "".join(f"<{opening}>{text}</{tag}>" for opening, text in zip(tags, texts, strict=True))

    rows = "".join(f"<tr>{row('td', cells)}</tr>\n" for cells in table.rows)
    return f"<table>\n<thead><tr>{row('th', table.header)}</tr></thead>\n{rows}</table>"
