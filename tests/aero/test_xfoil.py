import dataclasses

import pytest

from airfoil_opt import SolverError, load_airfoil
from airfoil_opt.aero.solver import Condition
from airfoil_opt.aero.xfoil import XFoilSolver
from xfoil_bridge import Alpha, Flow, Lift, Solution, XFoil

POINT = Condition(Flow(1e6), Lift(0.6))


def test_the_baseline_start_is_confirmed_on_two_panelings(xfoil):
    solver = XFoilSolver(xfoil)
    airfoil = load_airfoil("naca0012")
    [point] = solver.solve(airfoil, [POINT], solver.trial(airfoil, [POINT]))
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


@pytest.mark.parametrize(("name", "cl"), [("sd7037", 0.9), ("ag35", 1.0), ("ag35", 1.1), ("mh32", 1.0)])
def test_a_lift_that_xfoil_finds_beyond_the_stall_is_solved_short_of_it(xfoil, name, cl):
    airfoil, flow = load_airfoil(name), Flow(4e4)
    [point] = XFoilSolver(xfoil).trial(airfoil, [Condition(flow, Lift(cl))])
    assert point.cl == pytest.approx(cl, abs=0.005)
    assert point.alpha < 9.5 and point.cd < 0.055
    assert xfoil.solve(airfoil.points, flow, Alpha(point.alpha)).cd == pytest.approx(point.cd, rel=0.03)


def test_constant_re_sqrt_cl_at_a_fixed_angle(xfoil):
    solver, airfoil = XFoilSolver(xfoil), load_airfoil("naca2412")
    [level] = solver.solve(airfoil, [Condition(Flow(5e5), Alpha(1), follows_lift=True)])
    [fixed] = solver.solve(airfoil, [Condition(Flow(5e5 / level.cl**0.5), Alpha(1))])
    assert level.cd == pytest.approx(fixed.cd, rel=0.005)


def test_a_program_that_has_gone_is_a_solver_error(xfoil, tmp_path):
    solver = XFoilSolver(dataclasses.replace(xfoil, program=tmp_path / "gone"))
    with pytest.raises(SolverError, match="could not be started"):
        solver.solve(load_airfoil("naca0012"), [POINT])


@pytest.mark.parametrize(
    ("lifts", "confirmed"),
    [((1.1, 1.3, 1.5, 1.2), None), ((1.32, 0.95, 0.96), 0.95), ((1.3, 0.9, 1.1, 1.29), 1.29)],
)
def test_a_stall_counts_only_if_two_sweeps_agree_on_it(xfoil, monkeypatch, lifts, confirmed):
    first, *others = (Solution(12, cl, 0.04, 0, 0.02, 1) for cl in lifts)
    monkeypatch.setattr(XFoilSolver, "_landmark", lambda *_, **__: others.pop(0))
    [stall] = XFoilSolver(xfoil).solve(load_airfoil("naca0012"), [POINT.stall], first=[first])
    assert getattr(stall, "cl", None) == confirmed
    assert confirmed or stall.reason.startswith("no two panelings agree on the stall")


def test_the_lifts_of_one_re_sqrt_cl_are_one_chain_with_the_drags_of_cold_starts(xfoil):
    solver, airfoil = XFoilSolver(xfoil), load_airfoil("naca2412")
    conditions = [Condition(Flow(5e5), Lift(cl), follows_lift=True) for cl in (0.4, 0.5, 0.6)]
    assert len(solver.groups(conditions)) == 1
    alone = [xfoil.solve(airfoil.points, at.nominal_flow, at.target).cd for at in conditions]
    assert [point.cd for point in solver.trial(airfoil, conditions)] == pytest.approx(alone, rel=2e-3)


@pytest.mark.slow
def test_a_second_run_from_one_start_solves_it_no_more_and_counts_the_same(xfoil, monkeypatch):
    airfoil, solvers = load_airfoil("naca3311"), [XFoilSolver(xfoil) for _ in range(2)]
    first = solvers[0].trial(airfoil, [POINT.stall])
    confirmed = solvers[0].solve(airfoil, [POINT])
    monkeypatch.setattr(XFoil, "_session", lambda *_: pytest.fail("XFoil was started"))
    assert solvers[1].trial(airfoil, [POINT.stall]) == first
    assert solvers[1].solve(airfoil, [POINT]) == confirmed and solvers[1].solves == solvers[0].solves > 10
