"""Reports as one HTML file that needs no network and no script."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import jinja2

from airfoil_opt.report.canvas import Chart, pen
from airfoil_opt.report.tables import Table


@dataclass(frozen=True)
class Section:
    title: str
    text: str = ""
    names: Sequence[str] = ()  # the key to the charts' colours
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    links: dict[str, str] = field(default_factory=dict)  # from a table cell's text to a relative address
    code: str = ""


def page(
    title: str,
    verdict: str,
    mood: Literal["good", "bad", "plain"],
    warnings: Sequence[str],
    sections: Sequence[Section],
) -> bytes:
    html = _template().render(
        title=title, verdict=verdict, mood=mood, warnings=warnings, sections=sections, pen=pen
    )
    return html.encode(errors="replace")


@cache
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader("airfoil_opt.report")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    return environment.get_template("page.html")
