"""The figures of a polar, and the sweep that solves it."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from airfoil_opt import load_airfoil, make_case, optimize
from airfoil_opt.aero import flows
from airfoil_opt.aero.landmarks import Stall, StallOnset, UsableLift
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.polars import BOTH_STALLS, Polar, PolarPoint, Sweep, begin_polar
from airfoil_opt.aero.solver import Condition
from airfoil_opt.aero.xfoil import XFoilSolver
from xfoil_bridge import Alpha, Failure, Flow, Solution

FLOW = Flow(1e6)


def solved(solver, name, sweep, flow=FLOW, **options):
    with ThreadPoolExecutor(2) as pool:
        return begin_polar(pool, solver, load_airfoil(name), flow, sweep, **options).result()


def made_up(lifts, sign=1):
    """A polar at 0°, 1° and so on, whose Cd grows by 0.001 a degree; with a negative `sign`, its mirror."""
    return Polar.of(
        FLOW,
        [
            Failure(Alpha(sign * alpha), "diverged")
            if cl is None
            else Solution(sign * alpha, sign * cl, 0.01 + alpha / 1000, 0, 1, 1)
            for alpha, cl in enumerate(lifts)
        ],
    )


@pytest.mark.parametrize("sign", BOTH_STALLS)
def test_a_sweep_goes_just_past_the_stall_that_it_is_asked_for(xfoil, sign):
    polar = solved(XFoilSolver(xfoil), "naca0012", Sweep((0.0,), (sign,)))
    assert (polar.has_stalled(sign), polar.has_stalled(-sign)) == (True, False)
    assert polar.extreme("cl", sign) == pytest.approx(1.38 * sign, abs=0.06)
    angles = sign * polar.column("alpha")
    assert len(angles) < 25 and angles.max() - sign * polar.best("cl", sign).alpha <= 3


@pytest.mark.slow
def test_a_sweep_gets_through_laminar_dips_and_failed_angles(xfoil):
    both = Sweep((0.0,), BOTH_STALLS)
    lifts = {each.alpha: each.cl for each in solved(XFoilSolver(xfoil), "sg6043", both, Flow(6e4)).points}
    assert (lifts[-2], lifts[-4]) == pytest.approx((-0.29, -0.40), abs=0.03)
    thin_air = solved(XFoilSolver(xfoil), "naca0012", both, Flow(5e4))
    assert [thin_air.extreme("cl", sign) for sign in BOTH_STALLS] == pytest.approx([0.87, -0.87], abs=0.01)


@pytest.mark.parametrize("sign", BOTH_STALLS)
def test_the_usable_lift_ends_at_separation_and_the_margin_at_an_earlier_peak(sign):
    lifts = [0, 0.1, 0.05, *np.linspace(0.2, 0.8, 7), 0.75, *np.linspace(0.9, 2, 12)]
    polar = made_up(lifts, sign)
    assert polar.landmark(UsableLift(sign=sign))[1:] == pytest.approx((20 * sign, 1.8 * sign, True))
    assert polar.landmark(Stall(sign=sign)).relation == "≥≤"[sign < 0]
    assert polar.landmark(StallOnset(0, sign)).alpha == pytest.approx(9 * sign, abs=0.3)
    assert not made_up(lifts[:18], sign).reaches_stall(sign)


def test_a_rough_polar_has_its_first_trip_on_the_suction_side():
    solver, airfoil = NeuralFoilSolver(), load_airfoil("naca4412")
    polar = solved(solver, "naca4412", Sweep((-8, -2, 4)), rough=True)
    assert np.sign(polar.column("cl")).tolist() == [-1, 1, 1]
    assert [row["trip_upper"] for row in polar.table()] == [0.1, 0.05, 0.05]
    conditions = [Condition(flows.rough(FLOW, each.cl), Alpha(each.alpha)) for each in polar.points]
    assert polar.column("cd") == pytest.approx([each.cd for each in solver.solve(airfoil, conditions)], 1e-4)


@pytest.mark.parametrize("lifts", [[0.5], [-0.5], [-0.2, 0.4]])
def test_a_runs_polars_reach_both_stalls(lifts):
    case = {"airfoil": "naca0015", "points": [{"cl": cl} for cl in lifts], "solver": {"name": "neuralfoil"}}
    result = optimize(make_case(case | {"optimizer": {"method": "sca", "iterations": 1, "agents": 6}}))
    assert all(map(result.initial.polars[0].has_stalled, BOTH_STALLS))


@pytest.mark.parametrize("sign", BOTH_STALLS)
def test_a_polar_reads_between_its_points_but_not_across_a_wide_gap(sign):
    polar = made_up([0, 0.1, None, None, 0.4], sign)
    assert polar.at_lift("cd", 0.05 * sign) == pytest.approx(0.0105)
    assert polar.at_lift("cd", 0.25 * sign) is None
    assert (polar.gaps, polar.has_stalled(sign)) == (2, False)
    assert polar.points[2] == PolarPoint(2 * sign, failure="diverged")


@pytest.mark.parametrize("sign", BOTH_STALLS)
def test_a_polar_reads_before_a_dip_and_never_past_the_stall(sign):
    polar = made_up([0.4, 0.6, 0.45, 0.8, 0.2, 0.35], sign)
    assert polar.at_lift("cd", 0.5 * sign) == pytest.approx(0.0105)
    assert polar.at_lift("cd", 0.3 * sign) is None
    assert polar.best_lift_to_drag == pytest.approx(sign * 0.8 / 0.013)


def test_the_usable_lift_may_lie_on_a_second_rise_between_two_solved_angles():
    rows = [(0, 0.1, 0.026), (8, 0.91, 0.028), (9, 0.87, 0.038), (10, 1.05, 0.050), (11, 1.0, 0.064)]
    polar = Polar.of(Flow(5e4), [Solution(*row, 0, 1, 1) for row in rows])
    usable = polar.landmark(UsableLift())
    assert (usable.alpha, usable.cl) == pytest.approx((9 + 2 / 3, 0.99)) and usable.is_reached
