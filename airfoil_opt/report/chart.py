"""A chart as a value of plain data, which any renderer can draw; `dataclasses.asdict` makes it JSON."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

Dashes = Literal["solid", "dashed", "dotted", "dashdot"]
Marker = Literal["dot", "ring", "triangle", "wedge", "square", "cross"]  # a wedge points down

# Okabe and Ito's colours without the yellow, which is faint on white, and with an indigo.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7A68C9")
BLACK = COLOURS.index("#000000")
DASHES: tuple[Dashes, ...] = ("solid", "dashed", "dotted", "dashdot")
MOST_SERIES = len(COLOURS) * len(DASHES)  # that can be told apart

ROW_WIDTH = 604.8  # points, of 1/72 inch: one wide chart, or two others
DPI = 150  # of a chart as a picture


@dataclass(frozen=True)
class Axis:
    """One axis of a chart. Without `limits` it spans the data."""

    title: str
    limits: tuple[float, float] | None = None  # least and greatest, even if reversed
    is_reversed: bool = False
    is_whole: bool = False  # ticks at whole numbers only
    labels: tuple[str, ...] = ()  # in place of numbers, at 0, 1, 2 and so on
    marks_zero: bool = False  # with a darker grid line


@dataclass(frozen=True)
class Series:
    """A line, markers, or both. A None in `x` or `y` is a gap. Sizes are in points, of 1/72 inch."""

    x: tuple[float | None, ...]
    y: tuple[float | None, ...]
    name: str = ""
    colour: int = 0  # in COLOURS
    dashes: Dashes | None = "solid"  # None draws no line
    width: float = 1.5
    marker: Marker | None = None
    marker_size: float = 6.0
    is_stepped: bool = False  # each y holds until the next x


@dataclass(frozen=True)
class Note:
    """Text just above a place given in the axes' units, or else in the middle of the chart."""

    text: str
    place: tuple[float, float] | None = None


@dataclass(frozen=True)
class Chart:
    """Series on one pair of axes; later ones are drawn over earlier ones."""

    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    notes: tuple[Note, ...] = ()
    is_wide: bool = False  # it takes a whole row, not half of one
    is_tall: bool = False
    has_equal_scales: bool = False  # so that shapes are true; the height follows from the limits
    has_legend: bool = False  # of the series that have names


@dataclass(frozen=True)
class ColourKey:
    """The names of the airfoils in some charts. The first has the first pen, and so on."""

    names: tuple[str, ...]


def pen(index: int) -> tuple[int, Dashes]:
    """The colour and dashes of the `index`th item of a list: the colours in turn, then again with dashes."""
    return index % len(COLOURS), DASHES[index // len(COLOURS) % len(DASHES)]


def series(index: int, x: Iterable[float | None], y: Iterable[float | None], **style: Any) -> Series:
    """A Series in the `index`th pen, unless `style` says otherwise, from arrays that may hold NaN."""
    colour, dashes = pen(index)
    return Series(_plain(x), _plain(y), **{"colour": colour, "dashes": dashes, **style})


def shortened(text: str, longest: int) -> str:
    """At most `longest` characters. The middle goes, since names tend to differ at their ends."""
    if len(text) <= longest:
        return text
    return f"{text[: longest // 2]}…{text[len(text) - (longest - 1) // 2 :]}"


def _plain(values: Iterable[float | None]) -> tuple[float | None, ...]:
    return tuple(float(value) if value is not None and math.isfinite(value) else None for value in values)
