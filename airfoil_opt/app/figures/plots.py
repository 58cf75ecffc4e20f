"""The reports' charts as figures for plotly.js."""

import html
from collections.abc import Sequence
from typing import Any

from airfoil_opt.report.chart import COLOURS, Axis, Chart, Note, Series, pen, shortened

_DASHES = {"solid": "solid", "dashed": "dash", "dotted": "dot", "dashdot": "dashdot"}
_MARKERS = {
    "dot": "circle",
    "ring": "circle-open",
    "triangle": "triangle-up",
    "wedge": "triangle-down",
    "square": "square",
    "cross": "x-thin-open",
}
_PIXELS_PER_POINT = 96 / 72
_LONGEST_NAME = 40
_CONFIG = {
    "displaylogo": False,
    "showTips": False,
    # Plotly's "reset" goes back to the axes of a plot's first figure, so this resets by autoscaling.
    "doubleClick": "autosize",
    "modeBarButtons": [["zoom2d", "pan2d", "zoomOut2d", "autoScale2d", "toImage"]],
}


def figure(chart: Chart, names: Sequence[str] = ()) -> dict[str, Any]:
    """Plotly's data, layout and config.

    `names` are those of the pens, for the hover text of a series that has no name of its own.
    """
    by_pen = {pen(index): name for index, name in reversed(list(enumerate(names)))}
    traces, listed = [], set()
    for series in chart.series:
        name = by_pen.get((series.colour, series.dashes or "solid")) or by_pen.get(
            (series.colour, "solid"), ""
        )
        is_listed = chart.has_legend and bool(series.name) and series.name not in listed
        label = series.name if chart.has_legend and series.name else name or series.name
        traces.append(_trace(series, label) | {"showlegend": is_listed})
        listed.add(series.name)
    x, y = _axis(chart.x), _axis(chart.y)
    if chart.has_equal_scales:
        y |= {"scaleanchor": "x"}
    # A half-width plot has no room for the title on one line, so the flow and the solver go under it.
    title, _, source = (chart.title, "", "") if chart.is_wide else chart.title.partition(", ")
    if source:
        title = f'{_text(title)} <br><span style="font-size:11px;font-weight:400">{_text(source)}</span>'
    else:
        title = _text(title)
    place = {"x": 0, "xref": "container", "y": 1, "yanchor": "top", "pad": {"t": 16 if source else 6, "l": 4}}
    has_legend = any(trace["showlegend"] for trace in traces)
    layout = {
        "title": {"text": title, "font": {"size": 13, "weight": 500}} | place,
        "font": {"family": "Roboto, sans-serif", "size": 11, "color": "#263238"},
        # Fixed, since measuring the labels would double the time that a plot takes to draw.
        "margin": {"l": 58, "r": 10, "t": 42 if source else 26, "b": 64 if has_legend else 40},
        "xaxis": x,
        "yaxis": y,
        "annotations": [_annotation(note) for note in chart.notes],
        "showlegend": has_legend,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "font": {"size": 10},
            "tracegroupgap": 0,
        },
        "hovermode": "closest",
        "uirevision": True,  # keeps the user's zoom while the design changes
    }
    return {"data": traces, "layout": layout, "config": _CONFIG}


def _text(text: str) -> str:
    """Plotly reads tags and entities in every label."""
    return html.escape(text, quote=False)


def _trace(series: Series, name: str) -> dict[str, Any]:
    colour = COLOURS[series.colour]
    return {
        "type": "scatter",
        "x": series.x,
        "y": series.y,
        "name": _text(shortened(name, _LONGEST_NAME)),
        "legendgroup": series.name,
        "mode": "+".join(
            mode for mode, style in (("lines", series.dashes), ("markers", series.marker)) if style
        ),
        "line": {
            "color": colour,
            "width": series.width * _PIXELS_PER_POINT,
            "dash": _DASHES[series.dashes or "solid"],
            "shape": "hv" if series.is_stepped else "linear",
            "simplify": False,
        },
        "marker": {
            "color": colour,
            "size": series.marker_size * _PIXELS_PER_POINT,
            "symbol": _MARKERS[series.marker or "dot"],
        },
        "hoverlabel": {"namelength": -1},
    }


def _axis(axis: Axis) -> dict[str, Any]:
    drawn: dict[str, Any] = {
        "title": {"text": _text(axis.title)},
        "gridcolor": "#eceff1",
        "linecolor": "#90a4ae",
        "zeroline": axis.marks_zero,
        "zerolinecolor": "#90a4ae",
        "hoverformat": ".4~g",
        "exponentformat": "none",
        "autorange": "reversed" if axis.is_reversed else True,
    }
    if axis.limits:
        drawn["autorangeoptions"] = {"minallowed": axis.limits[0], "maxallowed": axis.limits[1]}
    if axis.labels:
        drawn |= {"tickvals": list(range(len(axis.labels))), "ticktext": list(map(_text, axis.labels))}
    return drawn


def _annotation(note: Note) -> dict[str, Any]:
    place = {"x": 0.5, "y": 0.5, "xref": "paper", "yref": "paper"}
    if note.place:
        place = {"x": note.place[0], "y": note.place[1], "yanchor": "bottom"}
    return {"text": _text(note.text), "showarrow": False} | place
