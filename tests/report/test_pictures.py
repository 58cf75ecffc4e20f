import dataclasses
import io
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image, ImageColor

from airfoil_opt import load_airfoil, polar
from airfoil_opt.report.chart import COLOURS, Axis, Chart, Note, series
from airfoil_opt.report.charts import polar_charts, shapes_chart
from airfoil_opt.report.figure import figure, png
from airfoil_opt.report.pictures import Pictures
from airfoil_opt.report.pressure import charts as pressure_charts
from airfoil_opt.report.pressure.contenders import Contender
from xfoil_bridge import Solution

pytestmark = pytest.mark.filterwarnings("error")

UNIT = Axis("", (0, 1))


def pressure_chart(rows, is_supersonic=False):
    solution = Solution(0, 0.5, 0.01, 0, 1, 1, np.array(rows))
    return pressure_charts.pressure_chart([Contender("", solution, None, is_supersonic)], "Cl 0.5", "XFoil")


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
    columns, rows = inked(pressure_chart([[0, -2.0], [1, 1.0]]))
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
        (Axis("", is_whole=True), [0, 10], "0 2 4 6 8 10"),
    ],
)
def test_ticks_are_round_numbers(axis, values, ticks):
    (axes,) = figure([], [Chart("", axis, UNIT, (series(0, values, [0, 1]),))]).axes
    low, high = axes.get_xlim()
    shown = [each for each in axes.get_xticklabels() if low - 1e-9 <= each.get_position()[0] <= high + 1e-9]
    assert " ".join(each.get_text() for each in shown) == ticks


def test_the_symbols_that_we_use_have_glyphs():
    missing = Pictures().sheet(["翼"])
    assert len({missing, *(Pictures().sheet([symbol]) for symbol in "α°▲≥−Ж")}) == 7


@pytest.mark.slow
@pytest.mark.parametrize("text", ["", "翼型 جناح", "$x^$\n\0<b>", "\udcff", "_a", "W" * 5000])
def test_any_text_and_no_data_can_be_drawn(text):
    axis = Axis(text, labels=(text,) * 40)
    lines, notes = (series(0, [0], [None], name=text, marker="dot"),), (Note(text), Note(text, (1, 0.5)))
    chart = Chart(text, axis, Axis(text), lines, notes, has_legend=True)
    figure([text], [chart]).savefig(io.BytesIO(), format="pdf")
    assert Image.open(io.BytesIO(Pictures().sheet([text], [chart]))).width == 1260


def test_a_chart_is_plain_data():
    chart = pressure_chart([[1, 0.25], [0, np.nan]])
    assert json.loads(json.dumps(dataclasses.asdict(chart), allow_nan=False))["series"][0]["y"] == [
        None,
        0.25,
    ]


def varied_charts():
    notes = (Note("1", (0.5, 0.5)),)
    return [
        shapes_chart("Shapes", [load_airfoil("naca2412")]),
        pressure_chart([[0, -2.0], [1, 1.0]], is_supersonic=True),
        Chart("$a$", Axis("x", labels=("$b^$", "c")), Axis("y", marks_zero=True), (), notes, is_wide=True),
        line([0, 1], [0, 1], dashes="dashed", marker="ring"),
    ]


@pytest.mark.slow
def test_a_picture_does_not_depend_on_earlier_ones_or_on_other_threads():
    charts = varied_charts()
    alone = [png(chart) for chart in charts]
    order = [3, 2, 1, 0, 2, 0, 3, 1]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda index: png(charts[index]), order))
    assert len(set(alone)) == 4 and together == [alone[index] for index in order]


@pytest.mark.slow
def test_a_users_matplotlib_settings_neither_change_a_picture_nor_are_changed():
    code = """
import pickle, sys
from airfoil_opt.report.pictures import Pictures
assert "matplotlib" not in sys.modules
import matplotlib, matplotlib.style
matplotlib.style.use(["ggplot", "dark_background"])
matplotlib.rcParams.update({"text.usetex": True, "font.family": "serif", "font.size": 20})
matplotlib.rcParams.update({"figure.autolayout": True, "xtick.minor.visible": True, "savefig.bbox": "tight"})
before = dict(dict.items(matplotlib.rcParams))
sys.stdout.buffer.write(Pictures().sheet(*pickle.load(sys.stdin.buffer)))
assert dict(dict.items(matplotlib.rcParams)) == before and "matplotlib.pyplot" not in sys.modules
"""
    items = ["one", "two"], varied_charts()
    assert subprocess.check_output(
        [sys.executable, "-c", code], input=pickle.dumps(items)
    ) == Pictures().sheet(*items)


def test_extra_polars_are_dashed_in_their_airfoils_colour_and_inside_the_drag_polar():
    clean, slow = (polar("naca2412", reynolds, solver="neuralfoil") for reynolds in (3e6, 5e4))
    drag = polar_charts([clean, clean], "NeuralFoil", extras={"slow": [None, slow]})[0]
    (extra,) = [each for each in drag.series if each.name]
    assert (extra.name, extra.colour, extra.dashes) == ("slow", 1, "dashed")
    assert drag.x.limits[1] > 1.5 * slow.extreme("cd", -1) > 4 * clean.extreme("cd", -1)


def test_an_inverted_airfoil_has_the_mirror_image_of_the_polar_charts():
    airfoil = load_airfoil("naca4412")
    upright, inverted = (
        figure([], polar_charts([polar(each, 5e5, alphas=alpha, solver="neuralfoil")], "")).axes
        for each, alpha in ((airfoil, range(-8, 19)), (airfoil.flipped(), range(-18, 9)))
    )
    assert inverted[0].get_xlim() == pytest.approx(upright[0].get_xlim(), rel=0.01)
    for up, down in zip(upright, inverted, strict=True):
        assert -np.array(down.get_ylim())[::-1] == pytest.approx(up.get_ylim(), rel=0.02)
