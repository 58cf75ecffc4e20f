from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from airfoil_opt.formats.loading import load_airfoil
from xfoil_bridge import Alpha, Failure, Flow, Solution, commands, output

FLOW = Flow(5e5)


def test_a_polar_keeps_the_order_and_repeats_of_its_angles(xfoil, cambered):
    alphas = [3, -2, 1, 3, -1, 2]
    points = xfoil.polar(cambered, FLOW, iter(alphas))
    assert [point.alpha for point in points] == alphas
    alone = xfoil.solve(cambered, FLOW, Alpha(3))
    assert (points[0].cl, points[0].cd) == approx((alone.cl, alone.cd), rel=1e-3)


def test_no_angles_give_no_points(xfoil, cambered):
    assert xfoil.polar(cambered, FLOW, []) == []


def test_a_polar_runs_through_the_stall(xfoil, symmetric):
    lifts = [point.cl for point in xfoil.polar(symmetric, FLOW, range(18))]
    top = int(np.argmax(lifts))
    assert 13 <= top <= 16
    assert all(low < high for low, high in pairwise(lifts[: top + 1]))
    assert lifts[top] == approx(1.24, abs=0.05)


def test_an_angle_that_fails_has_its_reason_and_spoils_no_other(xfoil, symmetric):
    points = xfoil.polar(symmetric, FLOW, [90, 2, -2], panels=80)
    assert isinstance(points[0], Failure)
    assert points[0].target == Alpha(90)
    assert points[0].reason.endswith("attempts)")
    assert points[1].cl == approx(-points[2].cl, abs=2e-3)


@pytest.mark.slow
def test_a_cycling_iteration_is_mended_without_a_restart(xfoil, watched, monkeypatch):
    counted, started = watched
    outline = load_airfoil("naca2412").points
    with monkeypatch.context() as unmended:
        unmended.setattr(output, "is_cycling", lambda residuals: False)
        assert "did not converge" in xfoil.solve(outline, FLOW, Alpha(0), attempts=1).reason
        restarted = xfoil.solve(outline, FLOW, Alpha(0))
    [in_polar], alone = counted.polar(outline, FLOW, [0]), counted.solve(outline, FLOW, Alpha(0))
    assert (in_polar.cd, alone.cd) == approx((restarted.cd, restarted.cd), rel=0.01)
    assert len(started()) == 2


@pytest.mark.slow
def test_a_point_reached_by_way_of_a_lower_n_crit_is_the_point_asked_for(xfoil):
    outline = load_airfoil("rc410").points
    assert isinstance(xfoil.solve(outline, FLOW, Alpha(2), attempts=1), Failure)
    rescued, next_one = xfoil.polar(outline, FLOW, [2, 3])
    for point in (rescued, next_one):
        plain = xfoil.solve(outline, FLOW, Alpha(point.alpha))
        assert (point.cd, point.transition_upper) == approx((plain.cd, plain.transition_upper), rel=0.01)


@pytest.mark.slow
def test_an_angle_that_the_march_loses_near_the_stall_is_solved_from_cold(xfoil):
    outline, alphas = load_airfoil("mid106").points, range(11)
    assert isinstance(dict(xfoil.march(outline, FLOW, alphas))[10], Failure)
    *_, before, last = xfoil.polar(outline, FLOW, alphas, pressure=True)
    assert 0 < last.cl - before.cl < 0.1
    assert last.pressure is not None


def test_a_tail_that_xfoil_cannot_solve_sharp_is_opened(xfoil):
    outline = load_airfoil("la203a").points
    assert isinstance(xfoil.solve(outline, FLOW, Alpha(2)), Failure)
    [point] = xfoil.polar(outline, FLOW, [2])
    assert isinstance(point, Solution)
    assert (point.cl, point.cd) == approx((1.02, 0.0101), rel=0.02)


@pytest.mark.parametrize("direction", [1, -1])
def test_opening_a_tail_thickens_it_by_a_hair(direction):
    outline = load_airfoil("e387").points[::direction]
    opened = commands.with_open_tail(outline)
    assert direction * (opened[0, 1] - opened[-1, 1]) == approx(1.5e-4, rel=0.01)
    assert np.abs(opened - outline).max() < 1e-4
    assert commands.with_open_tail(opened) is None
