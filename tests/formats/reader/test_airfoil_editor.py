"""The JSON files of AirfoilEditor and Xoptfoil2."""

import json
from pathlib import Path

import numpy as np
import pytest

from airfoil_opt.errors import InputError

BSP = json.loads((Path(__file__).parent / "samples/airfoil_editor.bsp").read_text())
CST = {
    "name": "Kulfan",
    "weights_upper": [0.17, 0.2, 0.14],
    "weights_lower": [-0.12, -0.05, -0.02],
    "leading_edge_weight": 0.05,
    "te_thickness": 0.004,
}


def with_upper(**changes):
    upper = {key: value for key, value in (BSP["upper"] | changes).items() if value is not None}
    return BSP | {"upper": upper}


@pytest.mark.parametrize("shape", [BSP, with_upper(knots=None), with_upper(degree=None)])
def test_a_b_spline_reads_the_same_however_it_is_laid_out(read, shape):
    airfoil = read(json.dumps(shape, indent=4).encode("utf-16"))
    assert airfoil.name == "demo_bspline"
    assert airfoil.points == pytest.approx(read(json.dumps(BSP)).points, abs=1e-12)


def test_cst_weights_give_kulfans_shape(read):
    airfoil = read(json.dumps(CST, indent=4), name="wing.cst")
    # At half the chord, the three Bernstein polynomials are 1/4, 1/2 and 1/4.
    sides = 0.5**1.5 * np.array([0.1775, -0.06]) + 0.05 * 0.5**4.5 + [0.001, -0.001]
    assert airfoil.name == "Kulfan"
    assert airfoil.points[[50, 150]] == pytest.approx(np.c_[[0.5, 0.5], sides])
    assert airfoil.points[[0, -1], 1] == pytest.approx([0.002, -0.002])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps(BSP, indent=1).replace("0.018,", "0.018"), "line 16: this is not valid JSON"),
        (json.dumps({"upper": BSP["upper"]}), "`lower` is missing"),
        (json.dumps(with_upper(px=[0, 0, 1])), "has 3 numbers and `upper.py` has 7"),
        (json.dumps(with_upper(py=[0, "a"])), r"`upper.py\[1\]` is not a finite number"),
        (json.dumps(with_upper(py=[0, np.nan])), "not a finite number"),
        (json.dumps(with_upper(degree=3)), "`upper.degree` does not fit"),
        (json.dumps(with_upper(knots=BSP["upper"]["knots"][::-1])), "do not define a curve"),
        (json.dumps(CST | {"weights_lower": [0.1] * 201}), "list of 2 to 200"),
        (json.dumps(CST | {"te_thickness": True}), "`te_thickness` is not a finite number"),
        ('{"px": ' + "[" * 200_000, "nested too deeply"),
    ],
    ids=range(10),
)
def test_a_damaged_file_is_refused_with_the_place(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
