"""Antialiased lines and markers, which Pillow lacks.

A line is a row of overlapping discs, and a pixel is inked by how far it lies inside the nearest one.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from PIL import ImageColor

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.report.chart import COLOURS, Marker, Series

Pixels = NDArray[np.uint8]  # (rows, columns, 3), of red, green and blue
Box = tuple[int, int, int, int]  # pixels: left, top, right, bottom
Outline = Callable[[Array, Array, float], Array]  # the distance outside a shape, from x, y and its radius

DPI = 150

_POINT = DPI / 72  # pixels
_DISC_SPACING = 0.7  # pixels; the edge of the thinnest line then ripples by under a tenth of one
_PATTERNS = {"dashed": (3, 2.6), "dotted": (0.3, 2.3), "dashdot": (5, 2.6, 0.3, 2.6)}  # on, off; in widths
_MARKER_LINE = 0.9  # pixels, half the width of a ring's or a cross's line
_HALO = 1.5  # pixels of white around a marker that stands alone, to lift it off the lines beneath
_OUTLINES: dict[Marker, Outline] = {
    "dot": lambda x, y, radius: np.sqrt(x * x + y * y) - radius,
    "ring": lambda x, y, radius: abs(np.sqrt(x * x + y * y) - radius) - _MARKER_LINE,
    "triangle": lambda x, y, radius: np.maximum(y, (np.sqrt(3) * abs(x) - y) / 2) - 0.7 * radius,
    "cross": lambda x, y, radius: np.maximum(
        abs(abs(x) - abs(y)) / np.sqrt(2) - _MARKER_LINE, np.sqrt(x * x + y * y) - radius
    ),
}


def draw_series(image: Pixels, box: Box, series: Series, points: Array) -> None:
    """Draw `series` through `points`, (n, 2) pixels with NaN for a gap, and nothing outside `box`."""
    colour = COLOURS[series.colour]
    if series.dashes:
        width = series.width * _POINT
        centres, lengths = _along(_stairs(points) if series.is_stepped else points, box)
        if pattern := _PATTERNS.get(series.dashes):
            ends = np.cumsum(pattern) * max(width, _POINT * 1.2)
            centres = centres[np.searchsorted(ends, lengths % ends[-1]) % 2 == 0]
        _stamp(image, box, centres, _OUTLINES["dot"], width / 2, colour)
    if series.marker:
        radius = series.marker_size * _POINT / 2
        shown = points[((points > np.array(box[:2]) - radius) & (points < np.array(box[2:]) + radius)).all(1)]
        if not series.dashes:
            _stamp(image, box, shown, _OUTLINES["dot"], radius + _HALO, "white")
        _stamp(image, box, shown, _OUTLINES[series.marker], radius, colour)


def _stairs(points: Array) -> Array:
    doubled = np.repeat(points, 2, axis=0)
    return np.column_stack([doubled[1:, 0], doubled[:-1, 1]])


def _along(points: Array, box: Box) -> tuple[Array, Array]:
    """Evenly spaced places on the parts of the line that lie in `box`, and the length drawn up to each."""
    starts, moves = points[:-1], np.diff(points, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):  # Liang and Barsky's clipping
        crossings = (np.reshape(box, (2, 1, 2)) - starts) / moves
        enters, leaves = crossings.min(0).max(1).clip(0, None), crossings.max(0).min(1).clip(None, 1)
    seen = enters < leaves
    starts, moves, enters, leaves = starts[seen], moves[seen], enters[seen, None], leaves[seen, None]
    if not len(starts):
        return starts, np.empty(0)
    starts, moves = starts + enters * moves, (leaves - enters) * moves
    sizes = np.hypot(*moves.T)
    ends = np.cumsum(sizes)
    lengths = np.arange(0, ends[-1], _DISC_SPACING)
    segment = np.searchsorted(ends, lengths)
    shares = 1 - (ends[segment] - lengths) / sizes[segment]
    return starts[segment] + shares[:, None] * moves[segment], lengths


def _stamp(image: Pixels, box: Box, centres: Array, outline: Outline, radius: float, colour: str) -> None:
    """Ink the shape at each of the (n, 2) `centres`."""
    if not len(centres):
        return
    reach = int(radius * 1.4 + 1.5)  # a triangle's corners lie past its radius
    offsets = np.arange(-reach, reach + 1)
    pixels = np.rint(centres).astype(int)
    x, y = (offsets[:, None] + (pixels - centres).T[:, None]).astype(np.float32)
    cover = 0.5 - outline(x[None], y[:, None], radius)  # (row, column, centre)
    left, top, right, bottom = box
    rows, columns = offsets[:, None, None] + pixels[:, 1], offsets[:, None] + pixels[:, 0]
    inked = (cover > 0) & ((rows >= top) & (rows < bottom)) & ((columns >= left) & (columns < right))
    mask = np.zeros(image.shape[0] * image.shape[1], np.uint8)
    ink = (np.minimum(cover[inked], 1) * 255).astype(np.uint8)
    np.maximum.at(mask, (rows * image.shape[1] + columns)[inked], ink)
    places, flat = np.flatnonzero(mask > 0), image.reshape(-1, 3)
    beneath = flat[places].astype(np.float32)
    flat[places] = beneath + (ImageColor.getrgb(colour) - beneath) * (mask[places, None] / 255) + 0.5
