import dataclasses
import io
import pickle
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import airfoil_opt
from airfoil_opt import InputError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(scope="module")
def result(repository):
    return airfoil_opt.load_result(repository / "tests/stored/format-2/run")


def titles(figure):
    return [axes.get_title().partition(",")[0] for axes in figure.axes]


def key_of(figure):
    return [text.get_text() for legend in figure.legends for text in legend.get_texts()]


def test_an_airfoil_plots_at_true_aspect_with_its_name_as_text():
    airfoil = dataclasses.replace(airfoil_opt.load_airfoil("naca0024"), name="$5^$ wing")
    figure = airfoil.plot()
    assert isinstance(figure, Figure) and figure is not airfoil.plot()
    figure.set_size_inches(5, 5)
    assert Image.open(io.BytesIO(figure._repr_png_())).size == (500, 500)
    (axes,) = figure.axes
    width, height = np.ptp(axes.transData.transform(axes.lines[0].get_xydata()), axis=0)
    assert (axes.get_title(), height / width) == ("$5^$ wing", pytest.approx(0.24, abs=0.002))


def test_a_polar_plots_its_own_figures_and_can_be_restyled_and_saved(tmp_path):
    polar = airfoil_opt.polar("naca2412", 1e6, alphas=[-4, 0, 4], solver="neuralfoil")
    figure = polar.plot()
    assert titles(figure) == ["Drag polar", "Lift", "Moment", "L/D"]
    lift = figure.axes[1]
    (curve,), _ = lift.get_legend_handles_labels()
    assert "NeuralFoil" in lift.get_title()
    assert curve.get_xydata().tolist() == [[point.alpha, point.cl] for point in polar.points]
    lift.set_xlim(0, 100)
    figure.savefig(tmp_path / "polar.pdf")
    assert "100" in [label.get_text() for label in lift.get_xticklabels()]
    assert (tmp_path / "polar.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
def test_a_result_has_a_plot_for_each_sheet_of_its_folder(result):
    assert titles(result.plot())[1:3] == ["Drag polar", "Lift"]
    assert [name.partition(":")[0] for name in key_of(result.plot())] == ["before", "after"]
    last = {
        "shapes": "Curvature",
        "polars": "Transition",
        "pressure": "Pressure",
        "history": "the search",
    }
    for name, title in last.items():
        assert title in titles(result.plot(name))[-1]
    with pytest.raises(InputError, match=r"'drag' is not a plot.*summary, shapes, polars"):
        result.plot("drag")


@pytest.mark.slow
def test_a_result_without_polars_plots_its_pressures(result):
    sides = {
        name: dataclasses.replace(getattr(result, name), polars=(), between=())
        for name in ("initial", "optimized")
    }
    bare = dataclasses.replace(result, **sides)
    assert titles(bare.plot())[1] == "Pressure"
    with pytest.raises(InputError, match="no polars to plot"):
        bare.plot("polars")


def test_a_comparison_and_a_ranking_plot_every_airfoil():
    names = ["naca2412", "naca4412"]
    comparison = airfoil_opt.compare(names, [2e5, 1e6], alphas=[0, 2], solver="neuralfoil")
    figure = comparison.plot()
    assert titles(figure) == ["Shapes", "Drag polar", "Lift", "Drag polar", "Lift"]
    assert key_of(figure) == figure.axes[1].get_legend_handles_labels()[1] == ["naca2412", "naca4412"]
    case = airfoil_opt.make_case(
        {
            "airfoil": "naca0012",
            "flow": {"reynolds": 1e6},
            "points": [{"cl": 0.5}],
            "solver": {"name": "neuralfoil"},
        }
    )
    figure = airfoil_opt.rank(case, names, jobs=1).plot()
    assert titles(figure) == ["Shapes", "Drag polar", "Lift"] and len(figure.axes[0].lines) == 3


@pytest.mark.slow
def test_an_unpickled_airfoil_plots_with_no_other_import_and_without_pyplot():
    code = """
import pickle, sys
airfoil = pickle.load(sys.stdin.buffer)
assert airfoil._repr_svg_().startswith("<svg") and "matplotlib" not in sys.modules
print(airfoil.plot().axes[0].get_title(), "matplotlib.pyplot" in sys.modules)
"""
    stored = pickle.dumps(airfoil_opt.load_airfoil("naca2412"))
    assert subprocess.check_output([sys.executable, "-c", code], input=stored) == b"NACA 2412 False\n"
