"""HTML that needs no network and no script: a report as one file, or a piece for a notebook."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from html import escape
from typing import TYPE_CHECKING, Literal
from urllib.parse import quote

from airfoil_opt.report.chart import COLOURS, Chart, pen
from airfoil_opt.report.pictures import Pictures
from airfoil_opt.report.tables import Table

if TYPE_CHECKING:
    import jinja2

Mood = Literal["good", "bad", "plain"]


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


def page(
    title: str,
    verdict: str,
    mood: Mood,
    warnings: Sequence[str],
    sections: Sequence[Section],
    pictures: Pictures | None = None,
) -> bytes:
    """The HTML file. `mood` sets the colour of the `verdict`, which stands above the warnings.

    The charts are taken from `pictures`, and added to it.
    """
    drawn = Pictures() if pictures is None else pictures
    images = {each: base64.b64encode(drawn[each]).decode() for section in sections for each in section.charts}
    html = _template().render(
        title=title, verdict=verdict, mood=mood, warnings=warnings, sections=sections, images=images
    )
    return html.encode(errors="replace")


@cache
def _template() -> "jinja2.Template":
    import jinja2  # a run with no report does not need it

    loader = jinja2.PackageLoader("airfoil_opt.report")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.globals |= {"pen": pen, "colours": COLOURS, "table_html": table_html}
    return environment.get_template("page.html")


def fragment(
    lines: Sequence[str], tables: Sequence[Table], names: Sequence[str], *charts: Sequence[Chart]
) -> str:
    """For a notebook's cell: paragraphs, tables, and groups of `charts` under the key to their `names`."""
    picture = base64.b64encode(Pictures().sheet(names, *charts)).decode()
    parts = [f"<p>{escape(line)}</p>" for line in lines]
    parts += [f"<h4>{escape(each.title)}</h4>{table_html(each)}<p>{escape(each.note)}</p>" for each in tables]
    image = f'<img alt="Charts" width="840" src="data:image/png;base64,{picture}">'
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}{image}</div>'  # $ stays a dollar


def table_html(table: Table, links: Mapping[str, str] | None = None) -> str:
    """The cells as a <table>. `links` has a relative address for some texts of the first column."""

    def row(tag: str, cells: Sequence[str]) -> str:
        texts = list(map(escape, cells))
        if links and cells[0] in links:
            texts[0] = f'<a href="{quote(links[cells[0]])}">{texts[0]}</a>'
        tags = [f'{tag} class="text"' if n < table.text_columns else tag for n in range(len(cells))]
        return "".join(f"<{each}>{text}</{tag}>" for each, text in zip(tags, texts, strict=True))

    rows = "".join(f"<tr>{row('td', cells)}</tr>\n" for cells in table.rows)
    return f"<table>\n<thead><tr>{row('th', table.header)}</tr></thead>\n{rows}</table>"
