import dataclasses
import io
import json
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageColor

from airfoil_opt import load_airfoil
from airfoil_opt.report.chart import COLOURS, Axis, Chart, series
from airfoil_opt.report.charts import pressure_chart, shapes_chart
from airfoil_opt.report.drawing.scales import Scale, limits_of
from airfoil_opt.report.pictures import key, png, sheet

UNIT = Axis("", (0, 1))


def inked(chart):
    """The columns and rows of the pixels that have the first pen's full colour."""
    pixels = np.array(Image.open(io.BytesIO(png(chart))).convert("RGB"))
    return np.nonzero((pixels == ImageColor.getrgb(COLOURS[0])).all(axis=2))[::-1]


def line(x, y, **style):
    return Chart("", UNIT, UNIT, (series(0, x, y, **style),))


def test_a_shape_is_drawn_at_its_true_aspect():
    columns, rows = inked(shapes_chart("", [load_airfoil("naca0024")]))
    assert np.ptp(rows) / np.ptp(columns) == pytest.approx(0.24, abs=0.003)


def test_the_paper_is_white():
    assert Image.open(io.BytesIO(png(line([], [])))).convert("RGB").getpixel((0, 0)) == (255, 255, 255)


def test_suction_is_up():
    columns, rows = inked(pressure_chart("", [np.array([[0, -2.0], [1, 1.0]])], "XFoil"))
    assert rows[columns.argmin()] < rows[columns.argmax()]


def test_a_gap_and_dashes_break_a_line_and_a_far_point_is_clipped():
    def pieces(chart):
        return 1 + np.sum(np.diff(np.unique(inked(chart)[0])) > 1)

    x, y = [0.1, 0.3, 0.5, 0.7, 0.9], [0.5, 0.5, np.nan, 0.5, 0.5]
    assert (pieces(line(x, [0.5] * 5)), pieces(line(x, y))) == (1, 2)
    assert pieces(line(x, [0.5] * 5, dashes="dashed")) > 10
    assert np.ptp(inked(line([-1e12, 1e12], [0.5, 0.5]))[0]) == np.ptp(inked(line([0, 1], [0.5, 0.5]))[0])


@pytest.mark.parametrize(
    ("axis", "values", "ticks"),
    [
        (Axis(""), [-0.1, 0.32], "−0.1 0.0 0.1 0.2 0.3"),
        (Axis(""), [0.00501, 0.00509], "0.00502 0.00504 0.00506 0.00508"),
        (Axis(""), [2e5, 1e6], "200,000 400,000 600,000 800,000 1,000,000"),
        (Axis(""), [4.0, 4.0], "3.8 3.9 4.0 4.1 4.2"),
        (Axis("", is_whole=True), [0, 2], "0 1 2"),
        (Axis("", is_whole=True), [0, 10], "0 5 10"),
    ],
)
def test_ticks_are_round_numbers(axis, values, ticks):
    scale = Scale(axis, limits_of(axis, values), (0, 500))
    assert " ".join(text for _, text in scale.ticks(95)) == ticks


def test_the_symbols_that_we_use_have_glyphs():
    missing = key(["翼"]).tobytes()
    assert len({missing, *(key([symbol]).tobytes() for symbol in "α°▲≥−Ж")}) == 7


@pytest.mark.parametrize("text", ["", "翼型 جناح", "$x^$\n\0<b>", "\udcff", "W" * 5000])
def test_any_text_and_no_data_can_be_drawn(text):
    axis = Axis(text, labels=(text,) * 40)
    chart = Chart(text, axis, Axis(text), (series(0, [0], [None], name=text, marker="dot"),), has_legend=True)
    assert Image.open(io.BytesIO(sheet([key([text]), chart]))).width == 1260


def test_a_chart_is_plain_data():
    chart = pressure_chart("Cl 0.5", [np.array([[0, np.nan], [1, 0.25]])], "XFoil")
    assert json.loads(json.dumps(dataclasses.asdict(chart), allow_nan=False))["series"][0]["y"] == [
        None,
        0.25,
    ]


def test_a_report_loads_no_matplotlib():
    code = "import sys, airfoil_opt.report.run_report as c; c.key(['a']); print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
