"""Charts drawn by matplotlib.

Nothing here uses pyplot or changes `rcParams`. Each artist is given its style, so that a user's own
matplotlib settings do not restyle a report. Lengths are in points, of 1/72 inch.
"""

import io
import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import axis as mpl_axis
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator, NullLocator, ScalarFormatter

from airfoil_opt.report.chart import (
    BLACK,
    COLOURS,
    DPI,
    ROW_WIDTH,
    Axis,
    Chart,
    ColourKey,
    Series,
    series,
    shortened,
)

_HEIGHT, _TALL_HEIGHT = 230.4, 345.6  # of a chart, with its title and labels
_MARGINS = (68.0, 60.0)  # about what those take across and up, to choose a chart's height and its ticks
_FONT, _FONT_SIZE = "DejaVu Sans", 9.6
_CHARACTER = 5.5  # the usual width of one
_EDGE, _KEY_ROW = 7.0, 15.0
_LEGEND_ROWS = 10  # more would not fit inside the axes
_X_SPACING, _Y_SPACING = 40.0, 21.0  # between ticks, at least
_LABEL_SPACING = 29.0  # of labels that would stand closer, only some are written
_PADDING = 0.05  # of the data's span, at each end
_GRID, _GREY = "#E4E4E4", "#888888"
_DASH_PATTERNS = {"dashed": (3.0, 2.6), "dotted": (0.3, 2.3), "dashdot": (5.0, 2.6, 0.3, 2.6)}  # in widths
_MARKERS = {"dot": "o", "ring": "o", "triangle": "^", "wedge": "v", "square": "s", "cross": "x"}


class ChartFigure(Figure):
    """A Figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format="png", dpi=100)
        return file.getvalue()


def figure(names: Sequence[str], *groups: Sequence[Chart]) -> Figure:
    """The charts in rows, under a key to the airfoils' `names`. Each group begins a row.

    The layout adapts when the user changes the figure's size or its fonts.
    """
    rows: list[list[Chart]] = []
    for group in groups:
        for index, chart in enumerate(group):
            if index == 0 or chart.is_wide or rows[-1][0].is_wide or len(rows[-1]) == 2:
                rows.append([])
            rows[-1].append(chart)
    heights = [max(_chart_size(chart)[1] for chart in row) for row in rows]
    key = ColourKey(tuple(names))
    height = sum(heights) + (_key_height(key) if names else 0)
    sheet = ChartFigure((ROW_WIDTH / 72, height / 72), facecolor="white", layout="constrained")
    FigureCanvasAgg(sheet)
    grid = sheet.add_gridspec(len(rows), 2, height_ratios=[height - _MARGINS[1] for height in heights])
    for row, charts in enumerate(rows):
        for column, chart in enumerate(charts):
            axes = sheet.add_subplot(grid[row, :] if chart.is_wide else grid[row, column])
            _draw_chart(axes, chart, names)
    if names:
        _draw_key(sheet, key, "outside upper center")
    return sheet


def png(item: Chart | ColourKey) -> bytes:
    """One chart or key as a PNG file."""
    size = _chart_size(item) if isinstance(item, Chart) else (ROW_WIDTH, _key_height(item))
    width, height = (math.ceil(round(length * DPI / 72, 6)) / DPI for length in size)  # in whole pixels
    layout = TightLayoutEngine(pad=_EDGE / rcParams["font.size"])  # its unit is the user's own font size
    sheet = Figure((width, height), DPI, facecolor="white", frameon=True, layout=layout)
    canvas, file = FigureCanvasAgg(sheet), io.BytesIO()
    if isinstance(item, ColourKey):
        _draw_key(sheet, item, "center")
    else:
        _draw_chart(sheet.add_subplot(), item)
    canvas.print_png(file, pil_kwargs={"compress_level": 3})  # `savefig` would draw it twice
    return file.getvalue()


def _chart_size(chart: Chart) -> tuple[float, float]:
    """The chart's width and height, with its margins."""
    width = ROW_WIDTH if chart.is_wide else ROW_WIDTH / 2
    if not (chart.has_equal_scales and chart.x.limits and chart.y.limits):
        return width, _TALL_HEIGHT if chart.is_tall else _HEIGHT
    (left, right), (low, high) = chart.x.limits, chart.y.limits
    return width, _MARGINS[1] + min((width - _MARGINS[0]) * (high - low) / (right - left), width)


def _key_height(key: ColourKey) -> float:
    """The height of the key's two columns, with a margin."""
    return (math.ceil(len(key.names) / 2) + 1) * _KEY_ROW


def _style_axes(axes: Axes) -> None:
    """Give new axes the look that all charts share."""
    axes.set_facecolor("white")
    axes.set_axisbelow(True)
    for side, spine in axes.spines.items():
        spine.set(visible=side in ("left", "bottom"), color="black", linewidth=0.8)
    axes.tick_params(top=False, right=False, bottom=True, left=True, direction="out", length=3.5, width=0.8)
    axes.tick_params(pad=2.5, colors="black", labelsize=_FONT_SIZE, labelfontfamily=_FONT)
    axes.grid(True, color=_GRID, linewidth=0.8, linestyle="solid", alpha=1)
    for ruler in (axes.xaxis, axes.yaxis):
        ruler.set_minor_locator(NullLocator())
        ruler.majorTicks[0].label1.set(fontproperties=_font(), usetex=False)  # later ticks copy it


def _draw_chart(axes: Axes, chart: Chart, names: Sequence[str] = ()) -> None:
    """Draw on new axes. A line with no name is labelled with its airfoil's name in `names`."""
    _style_axes(axes)
    width, height = np.subtract(_chart_size(chart), _MARGINS)
    for curve in chart.series:
        line = axes.add_line(_line(curve))
        if curve.name or (curve.dashes and curve.colour < len(names) <= len(COLOURS)):
            line.set_label(_printable(curve.name or names[curve.colour], ROW_WIDTH).replace("$", r"\$"))
    axes.margins(_PADDING)
    for axis, set_limits in ((chart.x, axes.set_xlim), (chart.y, axes.set_ylim)):
        if limits := (-0.5, len(axis.labels) - 0.5) if axis.labels else axis.limits:
            set_limits(limits)
    axes.xaxis.set_inverted(chart.x.is_reversed)
    axes.yaxis.set_inverted(chart.y.is_reversed)
    axes.set_aspect("equal" if chart.has_equal_scales else "auto")
    _set_ticks(axes.xaxis, chart.x, width)
    _set_ticks(axes.yaxis, chart.y, height)
    _write(axes.set_title("", loc="center", y=1, pad=7), chart.title, width + 30, lines=2)
    _write(axes.xaxis.label, chart.x.title, width)
    _write(axes.yaxis.label, chart.y.title, height + 30)

    zero: dict[str, Any] = {"color": _GREY, "linewidth": 0.8, "linestyle": "solid", "marker": "", "zorder": 1}
    if chart.x.marks_zero:
        axes.add_artist(Line2D([0, 0], [0, 1], transform=axes.get_xaxis_transform(), **zero))
    if chart.y.marks_zero:
        axes.add_artist(Line2D([0, 1], [0, 0], transform=axes.get_yaxis_transform(), **zero))
    for note in chart.notes:
        place, units = (note.place, "data") if note.place else ((0.5, 0.5), "axes fraction")
        text = axes.annotate("", place, (0, 6), xycoords=units, textcoords="offset points", ha="center")
        text.set_in_layout(False)
        _write(text, note.text, width)
    if chart.has_legend and (entries := _legend_entries(chart)):
        legend = _legend(axes, entries[:_LEGEND_ROWS], width * 0.8, loc="best", frameon=True)
        legend.set_in_layout(False)
        legend.get_frame().set(facecolor="white", edgecolor=_GREY, linewidth=0.5, alpha=0.9)


def _draw_key(sheet: Figure, key: ColourKey, place: str) -> Legend:
    """Add the key to a figure, at one of matplotlib's legend locations."""
    entries = [series(index, (), (), name=name) for index, name in enumerate(key.names)]
    return _legend(
        sheet, entries, ROW_WIDTH / 2 - _MARGINS[0], loc=place, frameon=False, ncols=2, columnspacing=4
    )


def _font() -> FontProperties:
    """The charts' font, which comes with matplotlib."""
    return FontProperties(family=[_FONT], style="normal", weight="normal", stretch="normal", size=_FONT_SIZE)


def _set_ticks(ruler: mpl_axis.Axis, axis: Axis, length: float) -> None:
    """The axis's labels, or else round numbers that are far enough apart to be read."""
    if axis.labels:
        places = range(0, len(axis.labels), math.ceil(len(axis.labels) * _LABEL_SPACING / length))
        labels = [_printable(axis.labels[at], length / len(places)) for at in places]
        ruler.set_ticks(places, labels, parse_math=False, usetex=False)
        return
    steps = max(round(length / (_X_SPACING if isinstance(ruler, mpl_axis.XAxis) else _Y_SPACING)), 2)
    ruler.set_major_locator(MaxNLocator(steps, steps=[1, 2, 5, 10], integer=axis.is_whole))
    formatter = ScalarFormatter(useOffset=False, useMathText=False, useLocale=False, usetex=False)
    formatter.set_scientific(False)
    ruler.set_major_formatter("{x:,.0f}" if np.ptp(ruler.get_view_interval()) > 1000 else formatter)


def _line(data: Series) -> Line2D:
    colour = COLOURS[data.colour]
    face, edge, edge_width, size = colour, colour, 0.9, data.marker_size
    if data.marker == "ring":
        face = "none" if data.dashes else "white"
    elif data.marker != "cross" and data.dashes:
        edge_width, size = 0, 1.15 * size
    elif data.marker != "cross":
        edge, size = "white", size + edge_width  # a white rim lifts it off the lines beneath
    style: Any = (0, _DASH_PATTERNS[data.dashes]) if data.dashes in _DASH_PATTERNS else data.dashes or "none"
    return Line2D(
        np.array(data.x, dtype=float),
        np.array(data.y, dtype=float),
        color=colour,
        linewidth=data.width,
        linestyle=style,
        drawstyle="steps-post" if data.is_stepped else "default",
        solid_capstyle="round",
        solid_joinstyle="round",
        dash_capstyle="round",
        marker=_MARKERS[data.marker] if data.marker else "",
        markersize=size,
        markerfacecolor=face,
        markeredgecolor=edge,
        markeredgewidth=edge_width,
    )


def _legend_entries(chart: Chart) -> list[Series]:
    """One series for each name. A name that several colours share is shown in black."""
    entries: dict[str, Series] = {}
    for line in chart.series:
        if line.name and entries.setdefault(line.name, line).colour != line.colour:
            entries[line.name] = replace(line, colour=BLACK)
    return list(entries.values())


def _legend(parent: Axes | Figure, entries: Sequence[Series], room: float, **layout: Any) -> Legend:
    # The names are written afterwards, since matplotlib drops a label that begins with an underscore.
    handles, blanks = [_line(line) for line in entries], [" "] * len(entries)
    legend = parent.legend(handles, blanks, prop=_font(), handlelength=2.2, fancybox=False, **layout)
    for text, curve in zip(legend.get_texts(), entries, strict=True):
        _write(text, curve.name, room)
    return legend


def _write(artist: Text, text: str, room: float, lines: int = 1) -> None:
    """Set the artist's text, which is never read as markup, on so many `lines` of the width `room`."""
    wrapped = textwrap.fill(_printable(text, lines * room), int(room / _CHARACTER))
    artist.set(text=wrapped, fontproperties=_font(), color="black", parse_math=False, usetex=False)


def _printable(text: str, room: float) -> str:
    """Text of about that width at most, with a box for each character that the font lacks."""
    text = shortened(text, max(int(room / _CHARACTER), 1))
    text = "".join(character if character.isprintable() else " " for character in text)
    if text.isascii():
        return text
    face = get_font(findfont(_font()))
    return "".join(character if face.get_char_index(ord(character)) else "□" for character in text)
