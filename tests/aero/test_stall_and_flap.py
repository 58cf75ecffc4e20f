import numpy as np
import pytest

from airfoil_opt import load_airfoil
from airfoil_opt.aero.flows import local_mach
from airfoil_opt.aero.landmarks import Stall
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.solver import Condition
from airfoil_opt.aero.xfoil import XFoilSolver
from airfoil_opt.geometry.flap import Flap, deflected
from xfoil_bridge import Alpha, Flow, Lift, Solution
from xfoil_bridge.commands import OUTLINE_FILE, outline_text, set_up
from xfoil_bridge.output import read_point
from xfoil_bridge.process import Process


@pytest.mark.slow
@pytest.mark.parametrize(("name", "reynolds"), [("naca2412", 3e6), ("sd7037", 2e5)])
def test_the_stall_is_the_peak_of_a_fine_polar(xfoil, name, reynolds):
    airfoil, condition = load_airfoil(name), Condition(Flow(reynolds), Stall())
    [found], [predicted] = (
        each.solve(airfoil, [condition]) for each in (XFoilSolver(xfoil), NeuralFoilSolver())
    )
    polar = xfoil.polar(airfoil.points, condition.flow, np.arange(0, found.alpha + 3, 0.5))
    peak = max(each.cl for each in polar if isinstance(each, Solution))
    assert found.cl == pytest.approx(peak, abs=0.025)
    assert predicted.cl == pytest.approx(peak, abs=0.06)


@pytest.mark.parametrize(("angle", "cl"), [(-5, 0.1), (8, 1.0)])
def test_a_deflected_outline_flies_as_xfoils_own_flap_does(xfoil, angle, cl):
    airfoil, flow = load_airfoil("naca2412"), Flow(1e6)
    own_flap = f"LOAD {OUTLINE_FILE}\nGDES\nFLAP\n0.7\n999\n0.5\n{angle}\nX\n\nPANE\n"
    with Process(xfoil.program, {OUTLINE_FILE: outline_text(airfoil.points)}, 10) as process:
        process.ask(set_up(flow, 200).replace(f"LOAD {OUTLINE_FILE}\n", own_flap))
        truth = read_point(process.ask(f"CL {cl}\n"), flow, Lift(cl))
    condition = Condition(flow, Lift(cl), flap=Flap(0.7, angle))
    for solver, error in ((XFoilSolver(xfoil), 0.015), (NeuralFoilSolver(), 0.08)):
        [found] = solver.solve(airfoil, [condition])
        assert found.cd == pytest.approx(truth.cd, rel=error)
        assert (found.alpha / 10, found.cm * 5) == pytest.approx((truth.alpha / 10, truth.cm * 5), abs=error)


@pytest.mark.parametrize("angle", [-20, -0.1, 0.1, 20])
def test_a_flap_turns_the_rear_about_the_hinge_and_leaves_the_front(angle):
    airfoil = load_airfoil("naca0012")
    outline = deflected(airfoil, Flap(0.75, angle))
    turn = np.radians(angle)
    assert outline.trailing_edge == pytest.approx([0.75 + np.cos(turn) / 4, -np.sin(turn) / 4], abs=1e-6)
    front = outline.points[outline.points[:, 0] < 0.7]
    assert np.allclose(front, front[::-1] * [1, -1], atol=1e-6)
    assert np.hypot(*np.diff(outline.points, axis=0).T).max() < 0.03


def test_a_flap_down_adds_lift_at_a_fixed_angle():
    conditions = [Condition(Flow(1e6), Alpha(0), flap=Flap(0.75, angle)) for angle in (-5, 0, 5)]
    up, level, down = NeuralFoilSolver().solve(load_airfoil("naca0012"), conditions)
    assert (up.cl + down.cl, level.cl) == pytest.approx((0, 0), abs=1e-6)
    assert 0.25 < down.cl < 0.38  # thin-airfoil theory gives 0.33


def test_the_local_mach_number_is_isentropic():
    assert local_mach(0.7, [0, -0.779]) == pytest.approx([0.7, 1], abs=1e-3)
    assert local_mach(0.5, -2.133) == pytest.approx(1, abs=1e-3)


@pytest.mark.slow
def test_a_fixed_lift_is_solved_short_of_the_stall_and_not_beyond_it(xfoil):
    airfoil, flow = load_airfoil("sd7037"), Flow(44_000)
    [found] = XFoilSolver(xfoil).solve(airfoil, [Condition(flow, Lift(0.9))])
    polar = [point for point in xfoil.polar(airfoil.points, flow, range(9)) if isinstance(point, Solution)]
    on_polar = np.interp(0.9, [point.cl for point in polar], [point.cd for point in polar])
    assert found.cd == pytest.approx(on_polar, rel=0.1)
