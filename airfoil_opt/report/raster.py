"""A chart or a key as pixels, at 150 dpi.

Most of matplotlib's time goes into making ticks and into text. So every chart is drawn on the same axes,
with fixed margins, and each distinct text is measured and drawn only once.
"""

import math
import threading
from functools import cache, lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from numpy.typing import NDArray
from PIL import Image, ImageColor

from airfoil_opt.report import figure
from airfoil_opt.report.chart import COLOURS, DPI, ROW_WIDTH, Chart, Key
from airfoil_opt.report.figure import BOTTOM, LEFT, RIGHT, TICK_ROOM, TOP

_X_TITLE_DROP = 20.0  # points from the x axis down to its title
_Y_TITLE_GAP, _Y_TITLE_HEIGHT = 4.0, 12.0  # points
_TEXT_MARGIN = 8  # pixels: more than any letter hangs below the baseline

_lock = threading.Lock()  # for the shared axes and renderers


def rendered(item: Chart | Key) -> Image.Image:
    """The item as an image with a palette. All items have the same palette, whose first colour is white."""
    with _lock:
        sheet = _chart_figure(item) if isinstance(item, Chart) else _key_figure(item)
        size = round(sheet.bbox.width), round(sheet.bbox.height)
        renderer = _renderer(*size)
        renderer.clear()
        sheet.draw(renderer)
        pixels = Image.frombuffer("RGBA", size, renderer.buffer_rgba()).convert("RGB")
    return pixels.quantize(palette=_palette(), dither=Image.Dither.NONE)


def _chart_figure(chart: Chart) -> Figure:
    sheet, axes = _shared_axes()
    for artist in (*axes.lines, *axes.texts, axes.get_legend()):
        if artist is not None:
            artist.remove()
    width, height = _resize(sheet, *figure.chart_size(chart))
    figure.draw_chart(axes, chart)

    labels = axes.yaxis.get_major_formatter().format_ticks(list(axes.yaxis.get_majorticklocs()))
    y_title_offset = TICK_ROOM + figure.text_width(max(labels[1:-1] or labels, key=len)) + _Y_TITLE_GAP
    left = max(LEFT, y_title_offset + _Y_TITLE_HEIGHT)
    across, up = width - left - RIGHT, height - TOP - BOTTOM
    axes.set_position((left / width, BOTTOM / height, across / width, up / height))
    axes.xaxis.set_label_coords(0.5, -_X_TITLE_DROP / up)
    axes.yaxis.set_label_coords(-y_title_offset / across, 0.5)
    return sheet


def _key_figure(key: Key) -> Figure:
    sheet = _blank_figure()
    _resize(sheet, ROW_WIDTH, figure.key_height(key))
    if key.names:
        figure.draw_key(sheet, key, "center")
    return sheet


def _resize(sheet: Figure, width: float, height: float) -> tuple[float, float]:
    """Round a size in points up to whole pixels, and give it to the figure. Returns the new size."""
    inches = [math.ceil(round(each * DPI / 72, 6)) / DPI for each in (width, height)]
    sheet.set_size_inches(inches[0], inches[1], forward=False)
    return 72 * inches[0], 72 * inches[1]


def _blank_figure() -> Figure:
    sheet = Figure(dpi=DPI, facecolor="white", frameon=True)
    sheet.set_layout_engine("none")
    FigureCanvasAgg(sheet)
    return sheet


@cache
def _shared_axes() -> tuple[Figure, Axes]:
    sheet = _blank_figure()
    axes = sheet.add_axes((0, 0, 1, 1))
    figure.style_axes(axes)
    return sheet, axes


@lru_cache(maxsize=4)
def _renderer(width: int, height: int) -> RendererAgg:
    return _Renderer(width, height, DPI)


class _Renderer(RendererAgg):
    """Draws each distinct text once, and copies it from then on. All our text is black, in one font."""

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        return figure.text_extent(s, prop.get_size_in_points())

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: FontProperties, angle: float, *_: Any, **__: Any
    ) -> None:
        pixels, (left, below) = _text_pixels(s, prop.get_size_in_points()), (_TEXT_MARGIN, _TEXT_MARGIN)
        if angle == 90:
            pixels, left = np.rot90(pixels, -1), len(pixels) - _TEXT_MARGIN
        self.draw_image(gc, round(x) - left, round(self.height - y) - below, pixels)


@lru_cache(maxsize=512)
def _text_pixels(text: str, size: float) -> NDArray[np.uint8]:
    """(rows, columns, RGBA) from the bottom row up, with a margin left of the text and below its baseline."""
    width, height = math.ceil(figure.text_extent(text, size)[0]) + 2 * _TEXT_MARGIN, 4 * _TEXT_MARGIN
    renderer = RendererAgg(width, height, DPI)
    renderer.draw_text(renderer.new_gc(), _TEXT_MARGIN, height - _TEXT_MARGIN, text, figure.font(size), 0)
    return np.asarray(renderer.buffer_rgba())[::-1].copy()


@cache
def _palette() -> Image.Image:
    """The pens' tints and blends. With a palette, a PNG is written five times as fast, at half the size."""
    white, pens = np.full(3, 255), [np.array(ImageColor.getrgb(each)) for each in COLOURS]
    # Pillow matches colours to 6 bits, and would take the faintest tint for white itself.
    tints = [np.linspace(white, each, 22)[2:] for each in pens]
    blends = [np.linspace(*pair, 5)[1:-1] for pair in combinations(pens, 2)]
    image = Image.new("P", (1, 1))
    image.putpalette(np.vstack([white, *tints, *blends]).round().astype(np.uint8).tobytes())
    return image
