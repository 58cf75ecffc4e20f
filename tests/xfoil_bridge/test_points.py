"""Single points and sweeps, checked against known figures and against physics."""

import dataclasses
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

from xfoil_bridge import Alpha, Failure, Flow, Lift, Solution, commands

FLOW = Flow(1e6)


def test_a_point_by_angle_has_the_known_figures(xfoil, symmetric):
    point = xfoil.solve(symmetric, FLOW, Alpha(4))
    assert (point.alpha, point.cl, point.cd) == approx((4, 0.428, 0.00728), rel=0.01)
    assert point.cm == approx(0.006, abs=0.001)
    assert (point.transition_upper, point.transition_lower) == approx((0.254, 0.969), abs=0.01)
    assert point.pressure is None


def test_a_point_by_lift_is_the_point_at_its_angle(xfoil, cambered):
    by_lift = xfoil.solve(cambered, FLOW, Lift(0.7))
    by_angle = xfoil.solve(cambered, FLOW, Alpha(by_lift.alpha))
    assert by_lift.cl == approx(0.7, abs=1e-4)
    assert (by_angle.cl, by_angle.cd) == approx((by_lift.cl, by_lift.cd), rel=2e-3)


def test_a_mirrored_section_has_mirrored_figures(xfoil, cambered):
    upright = xfoil.solve(cambered, FLOW, Alpha(3))
    mirrored = xfoil.solve(cambered[::-1] * [1, -1], FLOW, Alpha(-3))
    assert (-mirrored.cl, mirrored.cd, -mirrored.cm) == approx((upright.cl, upright.cd, upright.cm), rel=5e-3)
    assert mirrored.transition_lower == approx(upright.transition_upper, abs=5e-3)


def test_figures_that_fill_their_columns_are_read(xfoil, cambered):
    point = xfoil.solve(cambered, FLOW, Alpha(-12))
    assert (point.alpha, point.cl) == approx((-12, -1.08), abs=0.05)


@pytest.mark.parametrize("direction", [1, -1])
def test_the_pressure_starts_on_the_upper_side_and_adds_up_to_the_lift(xfoil, cambered, direction):
    point = xfoil.solve(cambered[::direction], FLOW, Alpha(2), panels=120, pressure=True)
    x, cp = point.pressure.T
    assert len(x) == 120
    assert cp.max() == approx(1, abs=0.02)
    assert cp.argmin() < x.argmin()
    assert np.trapezoid(cp, x) == approx(point.cl, rel=0.01)


def test_each_point_of_a_sweep_has_its_own_pressure(xfoil, cambered):
    points = list(xfoil.sweep(cambered, FLOW, [Alpha(1), Lift(0.6), Alpha(5)], pressure=True))
    lifts = [np.trapezoid(point.pressure[:, 1], point.pressure[:, 0]) for point in points]
    assert lifts == approx([points[0].cl, 0.6, points[2].cl], rel=0.01)
    assert (points[0].alpha, points[2].alpha) == (1, 5)


def test_mach_raises_the_lift_about_as_prandtl_and_glauert_say(xfoil, symmetric):
    slow, fast = (xfoil.solve(symmetric, Flow(3e6, mach=mach), Alpha(2)) for mach in (0, 0.4))
    assert fast.cl / slow.cl == approx(1 / math.sqrt(1 - 0.4**2), rel=0.03)


def test_a_lower_n_crit_brings_transition_forward(xfoil, symmetric):
    quiet, rough = (xfoil.solve(symmetric, Flow(1e6, n_crit=n_crit), Alpha(1)) for n_crit in (9, 3))
    assert rough.transition_upper < quiet.transition_upper - 0.1
    assert rough.transition_lower < quiet.transition_lower - 0.1
    assert rough.cd > quiet.cd * 1.1


def test_each_trip_acts_on_its_own_side(xfoil, symmetric):
    point = xfoil.solve(symmetric, Flow(1e6, trip_upper=0.1, trip_lower=0.3), Alpha(1))
    assert (point.transition_upper, point.transition_lower) == approx((0.1, 0.3), abs=1e-3)


def test_a_trip_ahead_of_the_stagnation_point_does_nothing(xfoil, symmetric):
    point = xfoil.solve(symmetric, Flow(1e6, trip_upper=0, trip_lower=0), Alpha(4))
    assert point.transition_upper < 0.01
    assert point.transition_lower > 0.9


def test_dense_or_repeated_points_give_the_same_answer(xfoil, naca):
    plain, dense, repeated = (
        xfoil.solve(outline, FLOW, Alpha(3))
        for outline in (naca(0.02), naca(0.02, count=2000), np.repeat(naca(0.02), 2, axis=0).tolist())
    )
    assert repeated == plain
    assert (dense.cl, dense.cd) == approx((plain.cl, plain.cd), rel=5e-3)


def test_threads_get_exactly_the_answers_of_one(xfoil, cambered):
    def solve(alpha):
        return xfoil.solve(cambered, FLOW, Alpha(alpha), panels=100)

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(solve, range(1, 5)))
    assert together == [solve(alpha) for alpha in range(1, 5)]
    assert all(isinstance(point, Solution) for point in together)


def test_a_sweep_goes_on_unharmed_after_a_failure(xfoil, cambered):
    first, failed, last = xfoil.sweep(cambered, FLOW, [Alpha(2), Lift(5), Alpha(2)], attempts=1, panels=100)
    assert failed == Failure(Lift(5), "the solution diverged (2 attempts)")
    assert isinstance(first, Solution)
    assert last == first


def test_a_mach_number_that_rounds_to_one_does_not_hang(xfoil, symmetric):
    point = xfoil.solve(symmetric, Flow(1e6, mach=0.9999999), Alpha(3), attempts=1)
    assert "hung" not in point.reason


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("reynolds", 0),
        ("reynolds", math.nan),
        ("reynolds", math.inf),
        ("mach", 1),
        ("mach", -0.1),
        ("n_crit", 0),
        ("trip_upper", 1.1),
        ("trip_lower", -0.1),
    ],
)
def test_an_impossible_flow_is_refused(name, value):
    with pytest.raises(ValueError, match=f"{name} must be"):
        dataclasses.replace(FLOW, **{name: value})


@pytest.mark.parametrize("kind", [Alpha, Lift])
def test_a_target_must_be_finite(kind):
    with pytest.raises(ValueError, match="finite"):
        kind(math.nan)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda points: points[:5], "at least 8 rows"),
        (lambda points: points.T, "at least 8 rows"),
        (lambda points: np.r_[points, [[math.nan, 0]]], "finite"),
        (lambda points: points * 100, "chord of 1"),
        (lambda points: np.roll(points, 60, axis=0), "start and end at the trailing edge"),
    ],
)
def test_coordinates_that_xfoil_would_misread_are_refused(xfoil, symmetric, spoil, message):
    with pytest.raises(ValueError, match=message):
        xfoil.solve(spoil(symmetric), FLOW, Alpha(0))


@pytest.mark.parametrize(("name", "value"), [("panels", 39), ("panels", 281), ("attempts", 0)])
def test_a_setting_out_of_range_is_refused(xfoil, symmetric, name, value):
    with pytest.raises(ValueError, match=f"{name} must be"):
        xfoil.solve(symmetric, FLOW, Alpha(0), **{name: value})


def test_a_series_of_shapes_shares_one_process_and_gives_the_answers_of_cold_starts(xfoil, watched, naca):
    counted, started = watched
    points = [(naca(0.02 + n / 2000), Flow(1e6 + n * 1e5), Lift(0.5)) for n in range(4)]
    warm = [point.cd for point in counted.series(points)]
    assert warm == approx([xfoil.solve(*point).cd for point in points], rel=1e-3)
    assert len(started()) == 1 and len(set(warm)) == 4


@pytest.mark.slow
def test_a_build_that_does_not_keep_its_boundary_layer_starts_each_shape_cold(
    xfoil, watched, naca, monkeypatch
):
    monkeypatch.setattr(commands, "change_outline", lambda: "")
    points = [(naca(camber), FLOW, Alpha(2)) for camber in (0.02, 0.03)]
    assert list(watched[0].series(points)) == [xfoil.solve(*point) for point in points]
