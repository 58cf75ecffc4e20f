"""Drawing: one look for every chart, one colour for each airfoil, and charts as PNG."""

import base64
import io
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

# Okabe and Ito's colours without the yellow, which is faint on white, and with an indigo.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7A68C9")
DASHES = ("solid", "dashed", "dotted", "dashdot")
MOST_SERIES = len(COLOURS) * len(DASHES)
PANEL = (4.2, 3.2)  # inches
WIDE = 2 * PANEL[0]
MARGINS = (0.78, 0.5, 0.14, 0.34)  # inches: left, bottom, right, top

_DPI = 150
_LONGEST_LABEL = 44
_STYLE = {
    "text.parse_math": False,  # names are text, dollar signs included
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "axes.grid": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "#E4E4E4",
    "lines.linewidth": 1.5,
    "legend.frameon": False,
}
_drawing = threading.Lock()  # matplotlib's settings are global


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    image: Image.Image
    data_url: str

    @property
    def is_wide(self) -> bool:
        return self.image.width > 1.5 * PANEL[0] * _DPI


def pen(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index // len(COLOURS) % len(DASHES)]}


def chart(
    title: str, x: str, y: str, draw: Callable[[Axes], None], size: tuple[float, float] = PANEL
) -> Chart:
    """Margins are fixed, since matplotlib's own layout would draw everything twice."""
    (width, height), (left, bottom, right, top) = size, MARGINS
    with _figure(size) as figure:
        axes = figure.add_axes(
            (left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + top) / height)
        )
        axes.set_title(title, y=1.0, loc="right" if len(title) > 12 * width else "center")
        axes.set(xlabel=x, ylabel=y)
        axes.locator_params(nbins=5)
        draw(axes)
        return _rendered(title, figure)


def key(names: Sequence[str]) -> Chart:
    """The legend, as a strip of its own, so that it never covers a curve."""
    with _figure((WIDE, 0.15 + 0.21 * ((len(names) + 1) // 2))) as figure:
        lines = [Line2D([], [], **pen(index)) for index in range(len(names))]
        legend = figure.legend(lines, ["name"] * len(names), loc="center", ncols=2)
        # Set afterwards, since a legend drops a label that begins with an underscore.
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set_text(shortened(name))
        return _rendered("Key", figure)


def shortened(name: str, longest: int = _LONGEST_LABEL) -> str:
    return name if len(name) <= longest else f"{name[: longest // 2]}…{name[1 - longest // 2 :]}"


def sheet(*groups: Sequence[Chart]) -> bytes:
    """One PNG of the charts, set in rows from the top. Each group begins a row."""
    x, y, row_height, places = 0, 0, 0, []
    for group in groups:
        for each in group:
            if each is group[0] or x + each.image.width > round(WIDE * _DPI):
                x, y, row_height = 0, y + row_height, 0
            places.append((each.image, (x, y)))
            x, row_height = x + each.image.width, max(row_height, each.image.height)
    page = Image.new("RGB", (round(WIDE * _DPI), y + row_height), "white")
    for image, place in places:
        page.paste(image, place)
    return _png(page)


@contextmanager
def _figure(size: tuple[float, float]) -> Iterator[Figure]:
    with _drawing, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure(figsize=size, dpi=_DPI)


def _rendered(title: str, figure: Figure) -> Chart:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
    figure.clear()  # its cycles would hold the pixels until a full garbage collection
    return Chart(title, image, "data:image/png;base64," + base64.b64encode(_png(image)).decode())


def _png(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "png", compress_level=1)
    return file.getvalue()
