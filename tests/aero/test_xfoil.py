import dataclasses

import pytest

from airfoil_opt import SolverError, load_airfoil
from airfoil_opt.aero.solver import Condition
from airfoil_opt.aero.xfoil import XFoilSolver
from xfoil_bridge import Alpha, Flow, Lift, Solution

POINT = Condition(Flow(1e6), Lift(0.6))


def test_the_baseline_start_is_confirmed_on_two_panelings(xfoil):
    solver = XFoilSolver(xfoil)
    [point] = solver.solve(load_airfoil("naca0012"), [POINT])
    assert point.cd == pytest.approx(0.0089, abs=1e-4)
    assert solver.solves == 2


def test_a_false_low_drag_on_the_first_paneling_is_outvoted(xfoil):
    lie = Solution(5.3, 0.6, 0.004, 0, 0.1, 1)
    [point] = XFoilSolver(xfoil).solve(load_airfoil("naca0012"), [POINT], first=[lie])
    assert point.cd == pytest.approx(0.0089, abs=1e-4)


def test_a_trial_answers_in_the_order_asked(xfoil):
    targets = [Lift(0.6), Alpha(1), Lift(0.2), Lift(0.6)]
    high, angle, low, again = XFoilSolver(xfoil).trial(
        load_airfoil("naca0012"), [Condition(POINT.flow, target) for target in targets]
    )
    assert (high.cl, angle.alpha, low.cl, again.cl) == pytest.approx((0.6, 1, 0.2, 0.6), abs=1e-3)


def test_constant_re_sqrt_cl_at_a_fixed_angle(xfoil):
    solver, airfoil = XFoilSolver(xfoil), load_airfoil("naca2412")
    [level] = solver.solve(airfoil, [Condition(Flow(5e5), Alpha(1), follows_lift=True)])
    [fixed] = solver.solve(airfoil, [Condition(Flow(5e5 / level.cl**0.5), Alpha(1))])
    assert level.cd == pytest.approx(fixed.cd, rel=0.005)


def test_a_program_that_has_gone_is_a_solver_error(xfoil, tmp_path):
    solver = XFoilSolver(dataclasses.replace(xfoil, program=tmp_path / "gone"))
    with pytest.raises(SolverError, match="could not be started"):
        solver.solve(load_airfoil("naca0012"), [POINT])
