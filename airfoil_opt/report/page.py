"""Reports as one HTML file that needs no network and no script."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import jinja2

from airfoil_opt.report.chart import COLOURS, Chart, pen
from airfoil_opt.report.drawing_process import BLANK_CHART, picture
from airfoil_opt.report.pictures import png
from airfoil_opt.report.tables import Table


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


def page(
    title: str,
    verdict: str,
    mood: Literal["good", "bad", "plain"],
    warnings: Sequence[str],
    sections: Sequence[Section],
) -> bytes:
    """The HTML file. `mood` sets the colour of the `verdict`, which stands above the warnings."""
    html = _template().render(title=title, verdict=verdict, mood=mood, warnings=warnings, sections=sections)
    return html.encode(errors="replace")


def warm_up() -> None:
    """Compile the template, and load matplotlib unless a second process draws. Any thread may call this."""
    _template()
    picture(BLANK_CHART)


def _data_url(chart: Chart) -> str:
    return "data:image/png;base64," + base64.b64encode(png(chart)).decode()


@cache
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader("airfoil_opt.report")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.globals |= {"pen": pen, "colours": COLOURS, "data_url": _data_url}
    return environment.get_template("page.html")
