"""Text on a picture, always on one line and never read as markup."""

import importlib.util
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from airfoil_opt.report.chart import shortened
from airfoil_opt.report.drawing.strokes import Pixels

LINE_HEIGHT = 26  # pixels

_SIZE = 20  # pixels: 9.6 points at 150 dpi
_SMALLEST = 16  # text that is too long shrinks this far, and then loses its middle
_MOST_CHARACTERS = 200  # more than fit across any picture


def write(
    image: Pixels,
    text: str,
    place: tuple[float, float],
    anchor: tuple[float, float] = (0.5, 0.5),
    room: int = 1200,
    is_upright: bool = False,
) -> None:
    """Put `anchor`, in shares of the text's width and height, at the pixel `place`, in `room` pixels."""
    letters = np.rot90(_letters(text, room)) if is_upright else _letters(text, room)
    height, width = letters.shape[:2]
    left = max(min(round(place[0] - anchor[0] * width), image.shape[1] - width), 0)
    top = max(min(round(place[1] - anchor[1] * height), image.shape[0] - height), 0)
    beneath = image[top : top + height, left : left + width]
    np.minimum(beneath, letters[: beneath.shape[0], : beneath.shape[1]], out=beneath)


def text_width(text: str, room: int = 1200) -> int:
    """The pixels that `write` takes for the text."""
    return _letters(text, room).shape[1]


@lru_cache(maxsize=512)  # ticks and axis titles repeat
def _letters(text: str, room: int) -> Pixels:
    text = "".join(each if each.isprintable() else " " for each in shortened(text, _MOST_CHARACTERS))
    size = _SIZE
    while (width := _font(size).getlength(text)) > room and len(text) > 1:
        if size > _SMALLEST:
            size -= 1
        else:
            text = shortened(text, max(int(len(text) * room / width), 1))
    paper = Image.new("L", (int(width) + 2, LINE_HEIGHT), 255)
    ImageDraw.Draw(paper).text((1, _SIZE), text, 0, _font(size), anchor="ls")
    return np.asarray(paper.convert("RGB"))


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    """DejaVu Sans has Greek, Cyrillic and the symbols. It is read from matplotlib's files, with no import."""
    package = importlib.util.find_spec("matplotlib")
    assert package and package.origin
    file = Path(package.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
    return ImageFont.truetype(str(file), size)
