"""The same problem gives the same airfoil from any start."""

import json
import re

import numpy as np
import pytest
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

from airfoil_opt import load_result, make_case, save_result
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.geometry.bspline import ShapeSpace
from airfoil_opt.report.run_verdict import verdict
from airfoil_opt.run.optimization import Optimization

pytestmark = pytest.mark.slow

pytestmark = pytest.mark.usefixtures("no_checks")

CRUISE = {
    "points": [{"cl": 0.5}],
    "shape": {"trailing_edge_gap": 0.001},
    "constraints": {"thickness": {"min": 0.12, "max": 0.125}},
    "solver": {"name": "neuralfoil"},
}


@pytest.fixture(scope="module")
def travelled(design, unchecked):
    with unchecked():
        return design(airfoil="s1223", **CRUISE)


def test_a_distant_start_reaches_the_optimum_of_a_near_one(design, travelled):
    near = design(airfoil="naca0012", **CRUISE)
    assert travelled.optimized.objective == pytest.approx(near.optimized.objective, rel=0.01)
    assert travelled.initial.geometry.camber - travelled.optimized.geometry.camber > 0.05
    assert np.array_equal(travelled.initial.airfoil.points, travelled.case.airfoil.points)


def test_its_variables_and_stored_spline_still_describe_the_design(travelled, tmp_path):
    result = load_result(save_result(travelled, tmp_path / "run"))
    assert np.abs(result.variables).max() <= 1
    leading = int(result.fit.control_points[:, 0].argmin())
    spline = ShapeSpace(result.fit, leading).airfoil(np.array(result.variables), "").spline
    curve = BSpline(spline.knots, spline.control_points, spline.degree)(np.linspace(0, 1, 50_001))
    assert KDTree(curve).query(result.optimized.airfoil.points)[0].max() < 1e-4


def test_resuming_is_exact_across_a_re_centring(travelled):
    case, state, farthest = make_case({"airfoil": "s1223", **CRUISE}), None, 0
    while True:
        with Optimization(case, NeuralFoilSolver(), 1, has_polars=False) as optimization:
            if state:
                optimization.restore(state)
            optimization.search(iter([False, True]).__next__)
            if optimization.is_done:
                result = optimization.result()
                break
            state = json.loads(json.dumps(optimization.state()))
            farthest = max(farthest, np.abs(state["current"] or 0).max())
    assert farthest > 1, "the search never left the range of its variables"
    assert result.history == travelled.history
    assert np.array_equal(result.optimized.airfoil.points, travelled.optimized.airfoil.points)


def test_a_start_that_stalls_below_some_lifts_is_no_obstacle_and_the_gain_says_what_it_covers(design):
    result = design(airfoil="naca0012", flow={"reynolds": 3e5}, points=[{"cl": cl} for cl in (0.8, 1.0, 1.5)])
    before, after = ([point.cd for point in side.points] for side in (result.initial, result.optimized))
    assert (result.status, before[2], result.initial.objective) == ("ok", None, None)
    gain = result.partial_gain
    assert (gain.points, gain.of) == (2, 3)
    assert (gain.initial, gain.optimized) == pytest.approx((np.mean(before[:2]), np.mean(after[:2])))
    text = (
        r"Mean Cd 0\.\d+ → 0\.\d+ \(-\d+\.\d %\) at the 2 of 3 points .*, and Mean Cd 0\.\d+ at all of them"
    )
    assert re.match(text, verdict(result))
    assert any("starting airfoil has no figures at point 3" in each for each in result.warnings)
