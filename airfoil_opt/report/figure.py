"""Charts drawn by matplotlib.

Nothing here uses pyplot or changes `rcParams`. Each artist is given its style, so that a user's own
matplotlib settings do not restyle a report. Lengths are in points, of 1/72 inch.
"""

import io
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import axis as mpl_axis
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator, NullLocator, ScalarFormatter

from airfoil_opt.report.chart import COLOURS, DPI, ROW_WIDTH, Axis, Chart, Key, Series, series, shortened

_LEFT, _TOP, _RIGHT, _BOTTOM = 56.0, 24.5, 12.0, 36.0  # a chart's margins around its axes
_Y_TITLE_ROOM = 24.0  # of the left margin, beside the tick labels
_HEIGHT = 230.4
_FONT, _FONT_SIZE, _SMALLEST_FONT = "DejaVu Sans", 9.6, 7.6
_MOST_CHARACTERS = 200  # more than fit across any chart
_KEY_ROW = 15.0
_LEGEND_ROWS = 10  # more would not fit inside the axes
_X_SPACING, _Y_SPACING = 40.0, 21.0  # between ticks, at least
_LABEL_SPACING = 29.0  # of labels that would stand closer, only some are written
_PADDING = 0.05  # of the data's span, at each end
_GRID, _GREY = "#E4E4E4", "#888888"
_DASH_PATTERNS = {"dashed": (3.0, 2.6), "dotted": (0.3, 2.3), "dashdot": (5.0, 2.6, 0.3, 2.6)}  # in widths
_MARKERS = {"dot": "o", "ring": "o", "triangle": "^", "cross": "x"}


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
    key = Key(tuple(names))
    height = sum(heights) + (_key_height(key) if names else 0)
    sheet = ChartFigure((ROW_WIDTH / 72, height / 72), facecolor="white", layout="constrained")
    FigureCanvasAgg(sheet)
    grid = sheet.add_gridspec(len(rows), 2, height_ratios=[each - _TOP - _BOTTOM for each in heights])
    for row, charts in enumerate(rows):
        for column, chart in enumerate(charts):
            axes = sheet.add_subplot(grid[row, :] if chart.is_wide else grid[row, column])
            _draw_chart(axes, chart, names)
    if names:
        _draw_key(sheet, key, "outside upper center")
    return sheet


def png(item: Chart | Key) -> bytes:
    """One chart or key as a PNG file. Its margins are fixed, which takes half the time of a fitted layout."""
    size = _chart_size(item) if isinstance(item, Chart) else (ROW_WIDTH, _key_height(item))
    width, height = (math.ceil(round(each * DPI / 72, 6)) * 72 / DPI for each in size)  # in whole pixels
    sheet, file = Figure((width / 72, height / 72), DPI, frameon=True), io.BytesIO()
    sheet.set_layout_engine("none")
    if isinstance(item, Key):
        _draw_key(sheet, item, "center")
    else:
        axes = sheet.add_axes((0, 0, 1, 1))
        _draw_chart(axes, item)
        labels = axes.yaxis.get_major_formatter().format_ticks(list(axes.yaxis.get_majorticklocs()))
        left = max(_LEFT, _text_width(max(labels[1:-1] or labels, key=len)) + _Y_TITLE_ROOM)
        across, up = width - left - _RIGHT, height - _TOP - _BOTTOM
        axes.set_position((left / width, _BOTTOM / height, across / width, up / height))
    paper: dict[str, Any] = {"facecolor": "white", "transparent": False, "bbox_inches": sheet.bbox_inches}
    sheet.savefig(file, format="png", dpi=DPI, pil_kwargs={"compress_level": 3}, **paper)
    return file.getvalue()


def _chart_size(chart: Chart) -> tuple[float, float]:
    """The chart's width and height, with its margins."""
    width = ROW_WIDTH if chart.is_wide else ROW_WIDTH / 2
    if not (chart.has_equal_scales and chart.x.limits and chart.y.limits):
        return width, _HEIGHT
    (left, right), (low, high) = chart.x.limits, chart.y.limits
    return width, _TOP + _BOTTOM + min((width - _LEFT - _RIGHT) * (high - low) / (right - left), width)


def _key_height(key: Key) -> float:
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
        ruler.majorTicks[0].label1.set(fontproperties=_font(_FONT_SIZE), usetex=False)  # later ticks copy it


def _draw_chart(axes: Axes, chart: Chart, names: Sequence[str] = ()) -> None:
    """Draw on new axes. A line with no name is labelled with its airfoil's name in `names`."""
    _style_axes(axes)
    width, height = _chart_size(chart)
    for each in chart.series:
        line = axes.add_line(_line(each))
        if each.name or (each.dashes and each.colour < len(names) <= len(COLOURS)):
            line.set_label(_printable(each.name or names[each.colour]).replace("$", r"\$"))
    axes.margins(_PADDING)
    for axis, set_limits in ((chart.x, axes.set_xlim), (chart.y, axes.set_ylim)):
        if limits := (-0.5, len(axis.labels) - 0.5) if axis.labels else axis.limits:
            set_limits(limits)
    axes.xaxis.set_inverted(chart.x.is_reversed)
    axes.yaxis.set_inverted(chart.y.is_reversed)
    axes.set_aspect("equal" if chart.has_equal_scales else "auto")
    _set_ticks(axes.xaxis, chart.x, width - _LEFT - _RIGHT)
    _set_ticks(axes.yaxis, chart.y, height - _TOP - _BOTTOM)

    # A title may run over the left margin, but must stay inside the chart.
    title = axes.set_title("", loc="center", y=1, pad=7)
    spare = width - 6 - _write(title, chart.title, width - 6)
    title.set_x(0.5 - max((_LEFT - _RIGHT - spare) / 2, 0) / (width - _LEFT - _RIGHT))
    _write(axes.xaxis.label, chart.x.title, width - _LEFT - _RIGHT)
    _write(axes.yaxis.label, chart.y.title, height - _BOTTOM)

    zero: dict[str, Any] = {"color": _GREY, "linewidth": 0.8, "linestyle": "solid", "marker": "", "zorder": 1}
    if chart.x.marks_zero:
        axes.add_artist(Line2D([0, 0], [0, 1], transform=axes.get_xaxis_transform(), **zero))
    if chart.y.marks_zero:
        axes.add_artist(Line2D([0, 1], [0, 0], transform=axes.get_yaxis_transform(), **zero))
    for note in chart.notes:
        place, units = (note.place, "data") if note.place else ((0.5, 0.5), "axes fraction")
        text = axes.annotate("", place, (0, 6), xycoords=units, textcoords="offset points", ha="center")
        _write(text, note.text, width - _LEFT - _RIGHT)
    if chart.has_legend and (entries := _legend_entries(chart)):
        legend = _legend(
            axes, entries[:_LEGEND_ROWS], (width - _LEFT - _RIGHT) * 2 / 3, loc="best", frameon=True
        )
        legend.get_frame().set(facecolor="white", edgecolor=_GREY, linewidth=0.5, alpha=0.9)


def _draw_key(sheet: Figure, key: Key, place: str) -> Legend:
    """Add the key to a figure, at one of matplotlib's legend locations."""
    entries = [series(index, (), (), name=name) for index, name in enumerate(key.names)]
    return _legend(sheet, entries, ROW_WIDTH / 2 - _LEFT, loc=place, frameon=False, ncols=2, columnspacing=4)


def _font(size: float) -> FontProperties:
    """The charts' font, which comes with matplotlib."""
    return FontProperties(family=[_FONT], style="normal", weight="normal", stretch="normal", size=size)


def _text_width(text: str, size: float = _FONT_SIZE) -> float:
    """The width of printable text in the charts' font."""
    face = get_font(findfont(_font(size)))
    face.set_size(size, DPI)
    face.set_text(text)
    return face.get_width_height()[0] / 64 * 72 / DPI


def _set_ticks(ruler: mpl_axis.Axis, axis: Axis, length: float) -> None:
    """The axis's labels, or else round numbers that are far enough apart to be read."""
    if axis.labels:
        places = range(0, len(axis.labels), math.ceil(len(axis.labels) * _LABEL_SPACING / length))
        labels = [_fitted(axis.labels[at], length / len(places) - 3, _FONT_SIZE)[0] for at in places]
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
    for each in chart.series:
        if each.name and entries.setdefault(each.name, each).colour != each.colour:
            entries[each.name] = replace(each, colour=COLOURS.index("#000000"))
    return list(entries.values())


def _legend(parent: Axes | Figure, entries: Sequence[Series], room: float, **layout: Any) -> Legend:
    # The names are written afterwards, since matplotlib drops a label that begins with an underscore.
    handles, blanks = [_line(each) for each in entries], [" "] * len(entries)
    legend = parent.legend(
        handles, blanks, prop=_font(_FONT_SIZE), handlelength=2.2, fancybox=False, **layout
    )
    for text, each in zip(legend.get_texts(), entries, strict=True):
        _write(text, each.name, room)
    return legend


def _write(artist: Text, text: str, room: float) -> float:
    """Set the artist's text, which is never read as markup, to fit in `room`. Returns its width."""
    text, size = _fitted(text, room, _SMALLEST_FONT)
    artist.set(text=text, fontproperties=_font(size), color="black", parse_math=False, usetex=False)
    return _text_width(text, size)


def _fitted(text: str, room: float, smallest: float) -> tuple[str, float]:
    """Printable text and its font size. A long text shrinks to `smallest`, and then loses its middle."""
    text, size = _printable(text), _FONT_SIZE
    while (width := _text_width(text, size)) > room and len(text) > 1:
        if size > smallest:
            size = max(size - 0.5, smallest)
        else:
            text = shortened(text, max(int(len(text) * room / width), 1))
    return text, size


def _printable(text: str) -> str:
    """On one line, with a box for each character that the font lacks, about which matplotlib would warn."""
    text = "".join(each if each.isprintable() else " " for each in shortened(text, _MOST_CHARACTERS))
    if text.isascii():
        return text
    face = get_font(findfont(_font(_FONT_SIZE)))
    return "".join(each if face.get_char_index(ord(each)) else "□" for each in text)
