"""Charts as PNG files, alone or set together on a sheet. matplotlib loads when the first one is drawn."""

import io
from collections.abc import Sequence
from functools import lru_cache

from PIL import Image

from airfoil_opt.report.chart import DPI, ROW_WIDTH, Chart, Key
from airfoil_opt.report.drawing_process import picture

_SHEET_WIDTH = round(ROW_WIDTH * DPI / 72)  # pixels


@lru_cache(maxsize=16)  # a run draws some of its charts ahead
def png(chart: Chart) -> bytes:
    """The chart as a PNG file."""
    return _encoded(_picture(chart))


def key(names: Sequence[str]) -> Key:
    """The pens of a list of airfoils, as a strip for a sheet, where it covers no curve."""
    return Key(tuple(names))


def sheet(*groups: Sequence[Chart | Key]) -> bytes:
    """One PNG file of charts and keys, set in rows from the top. Each group begins a row."""
    x, y, row_height, places = 0, 0, 0, []
    for group in groups:
        for index, image in enumerate(map(_picture, group)):
            if index == 0 or x + image.width > _SHEET_WIDTH:
                x, y, row_height = 0, y + row_height, 0
            places.append((image, (x, y)))
            x, row_height = x + image.width, max(row_height, image.height)
    page = Image.new("P", (_SHEET_WIDTH, y + row_height))
    page.putpalette(places[0][0].getpalette() or [])
    for image, place in places:
        page.paste(image, place)
    return _encoded(page)


@lru_cache(maxsize=48)  # a chart goes on a page and on a sheet, and is drawn once
def _picture(item: Chart | Key) -> Image.Image:
    return picture(item)


def _encoded(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "png", compress_level=2, dpi=(DPI, DPI))
    return file.getvalue()
