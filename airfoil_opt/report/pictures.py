"""Charts as PNG, alone or set together on a sheet, at 150 dpi."""

import io
import math
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import combinations

import numpy as np
from PIL import Image, ImageColor

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.report.chart import COLOURS, Chart, Series, series
from airfoil_opt.report.drawing.lettering import LINE_HEIGHT, text_width, write
from airfoil_opt.report.drawing.scales import Scale, limits_of
from airfoil_opt.report.drawing.strokes import DPI, Box, Pixels, draw_series

# All in pixels.
_WIDTH, _HEIGHT = 630, 480  # of a chart that takes half a row
_SHEET_WIDTH = 2 * _WIDTH
_LEFT, _TOP, _RIGHT, _BOTTOM = 117, 51, 21, 75  # margins
_TICK, _GAP = 7, 6
_X_SPACING, _Y_SPACING = 70, 48  # between ticks, at least
_LABEL_SPACING = 60  # of labels that would stand closer, only some are written
_SAMPLE = 44  # of a line in a legend
_LEGEND_ROW = 31
_GRID, _ZERO = 228, 136  # greys


@lru_cache(maxsize=16)  # a run draws some of its charts ahead
def png(chart: Chart) -> bytes:
    """The chart as a PNG file."""
    return _encoded(_picture(chart))


def key(names: Sequence[str]) -> Image.Image:
    """The pens of a list of airfoils, as a strip for a sheet, where it covers no curve."""
    rows = (len(names) + 1) // 2
    image = _paper(_SHEET_WIDTH, (rows + 1) * _LEGEND_ROW)
    for index, name in enumerate(names):
        column, row = divmod(index, rows)
        place = (column * _WIDTH + _LEFT, (row + 1) * _LEGEND_ROW)
        _legend_entry(image, series(index, (), (), name=name), place, _WIDTH - _LEFT - _SAMPLE - _RIGHT)
    return _indexed(image)


def sheet(*groups: Sequence[Chart | Image.Image]) -> bytes:
    """One PNG of charts and keys, set in rows from the top. Each group begins a row."""
    x, y, row_height, places = 0, 0, 0, []
    for group in groups:
        for index, each in enumerate(group):
            image = _picture(each) if isinstance(each, Chart) else each
            if index == 0 or x + image.width > _SHEET_WIDTH:
                x, y, row_height = 0, y + row_height, 0
            places.append((image, (x, y)))
            x, row_height = x + image.width, max(row_height, image.height)
    page = _palette().resize((_SHEET_WIDTH, y + row_height))
    for image, place in places:
        page.paste(image, place)
    return _encoded(page)


@lru_cache(maxsize=48)  # a chart goes on a page and on a sheet, and is drawn once
def _picture(chart: Chart) -> Image.Image:
    x_limits = limits_of(chart.x, (value for each in chart.series for value in each.x))
    y_limits = limits_of(chart.y, (value for each in chart.series for value in each.y))
    right, bottom = (_SHEET_WIDTH if chart.is_wide else _WIDTH) - _RIGHT, _HEIGHT - _BOTTOM
    if chart.has_equal_scales:
        bottom = _TOP + math.ceil((right - _LEFT) * np.ptp(y_limits) / np.ptp(x_limits))
        y_limits = y_limits[0], y_limits[0] + np.ptp(x_limits) * (bottom - _TOP) / (right - _LEFT)
    x, y = Scale(chart.x, x_limits, (_LEFT, right)), Scale(chart.y, y_limits, (bottom, _TOP))
    image, box = _paper(right + _RIGHT, bottom + _BOTTOM), (_LEFT, _TOP, right, bottom)
    _draw_axes(image, box, x, y)
    write(image, chart.title, ((_LEFT + right) / 2, _TOP / 2 + 3), room=right + _RIGHT - 2 * _GAP)
    lines = [np.column_stack([x.pixels(each.x), y.pixels(each.y)]) for each in chart.series]
    for each, points in zip(chart.series, lines, strict=True):
        draw_series(image, box, each, points)
    for note in chart.notes:
        if note.place:
            write(image, note.text, (float(x.pixels(note.place[0])), float(y.pixels(note.place[1])) - 20))
        else:
            write(image, note.text, ((_LEFT + right) / 2, (_TOP + bottom) / 2))
    if chart.has_legend and (named := {each.name: each for each in chart.series if each.name}):
        _draw_legend(image, box, list(named.values()), np.vstack(lines))
    return _indexed(image)


def _draw_axes(image: Pixels, box: Box, x: Scale, y: Scale) -> None:
    left, top, right, bottom = box
    x_ticks = x.ticks(_X_SPACING)
    if x.axis.labels:
        x_ticks = x_ticks[:: math.ceil(len(x_ticks) * _LABEL_SPACING / (right - left))]
    elif x_ticks:
        x_ticks = x.ticks(max(_X_SPACING, *(text_width(text) + 3 * _GAP for _, text in x_ticks)))
    for at, text in x_ticks:
        image[top:bottom, at - 1 : at + 1] = _ZERO if _is_zero(x, at) else _GRID
        image[bottom : bottom + _TICK, at - 1 : at + 1] = 0
        write(
            image,
            text,
            (at, bottom + _TICK + 3),
            (0.5, 0),
            (right - left) // len(x_ticks) + _GAP,
        )
    widest = 0
    for at, text in y.ticks(_Y_SPACING):
        image[at - 1 : at + 1, left:right] = _ZERO if _is_zero(y, at) else _GRID
        image[at - 1 : at + 1, left - _TICK : left] = 0
        room = left - _TICK - _GAP - LINE_HEIGHT
        write(image, text, (left - _TICK - 3, at), (1, 0.5), room)
        widest = max(widest, text_width(text, room))
    image[top : bottom + 1, left - 1 : left + 1] = 0
    image[bottom - 1 : bottom + 1, left - 1 : right] = 0
    write(
        image, x.axis.title, ((left + right) / 2, bottom + _TICK + LINE_HEIGHT + _GAP), (0.5, 0), right - left
    )
    place = (left - _TICK - widest - 2 * _GAP, (top + bottom) / 2)
    write(image, y.axis.title, place, (1, 0.5), bottom + _TOP // 2, is_upright=True)


def _is_zero(scale: Scale, pixel: int) -> bool:
    return scale.axis.marks_zero and pixel == round(float(scale.pixels(0)))


def _draw_legend(image: Pixels, box: Box, named: list[Series], points: Array) -> None:
    """At the side and height where it covers the fewest of the (n, 2) `points`."""
    left, top, right, bottom = box
    room, named = (right - left) * 2 // 3, named[: (bottom - top) // _LEGEND_ROW]
    size = np.array(
        [_SAMPLE + 4 * _GAP + max(text_width(s.name, room) for s in named), _LEGEND_ROW * len(named)]
    )
    corners = [
        (x, y) for x in (right - size[0], left + 2 * _GAP) for y in np.linspace(top, bottom - size[1], 5)
    ]
    x, y = min(corners, key=lambda at: (abs(points - at - size / 2) < size / 2 + _GAP).all(1).sum())
    x, y = round(x), round(y)
    image[y : y + size[1], x - _GAP : x + size[0]] = _ZERO  # a frame, lest a marker in it be read as data
    image[y + 1 : y + size[1] - 1, x - _GAP + 1 : x + size[0] - 1] = 255
    for row, each in enumerate(named):
        _legend_entry(image, each, (x, y + (row + 0.5) * _LEGEND_ROW), room)


def _legend_entry(image: Pixels, entry: Series, place: tuple[float, float], room: int) -> None:
    x, y = place
    sample = [(x, y), (x + _SAMPLE, y)] if entry.dashes else [(x + _SAMPLE / 2, y)]
    draw_series(image, (0, 0, image.shape[1], image.shape[0]), entry, np.array(sample, dtype=float))
    write(image, entry.name, (x + _SAMPLE + 2 * _GAP, y), (0, 0.5), room)


def _paper(width: int, height: int) -> Pixels:
    return np.full((height, width, 3), 255, np.uint8)


@cache
def _palette() -> Image.Image:
    """One white pixel, whose palette holds the pens' tints and their blends with each other."""
    white, pens = np.full(3, 255), [np.array(ImageColor.getrgb(each)) for each in COLOURS]
    # Pillow matches colours to 6 bits, and would take the faintest tint for white itself.
    tints = [np.linspace(white, each, 22)[2:] for each in pens]
    blends = [np.linspace(*pair, 5)[1:-1] for pair in combinations(pens, 2)]
    image = Image.new("P", (1, 1))
    image.putpalette(np.vstack([white, *tints, *blends]).round().astype(np.uint8).tobytes())
    return image


def _indexed(image: Pixels) -> Image.Image:
    """With a palette, a PNG is written five times as fast, at half the size."""
    return Image.fromarray(image).quantize(palette=_palette(), dither=Image.Dither.NONE)


def _encoded(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "png", compress_level=2, dpi=(DPI, DPI))
    return file.getvalue()
