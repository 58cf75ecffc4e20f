import numpy as np
import pytest

from airfoil_opt import Airfoil, load_airfoil
from airfoil_opt.aero.neural import NeuralFoilSolver, predict
from airfoil_opt.aero.solver import Condition, suction_peak
from airfoil_opt.aero.xfoil import XFoilSolver
from airfoil_opt.geometry.fitting import fit_space, reshaped
from airfoil_opt.geometry.profiles import Profiles
from xfoil_bridge import Alpha, Failure, Flow, Lift

FLOW = Flow(1e6)


def solve(name, target, flow=FLOW, follows_lift=False):
    return NeuralFoilSolver().solve(load_airfoil(name), [Condition(flow, target, follows_lift)])[0]


def test_a_fixed_lift_is_the_same_point_as_its_angle():
    by_lift = solve("sd7037", Lift(0.8))
    by_angle = solve("sd7037", Alpha(by_lift.alpha))
    assert (by_lift.cl, by_angle.cl) == pytest.approx((0.8, 0.8), abs=1e-3)
    assert by_angle.cd == pytest.approx(by_lift.cd, rel=2e-3)


def test_a_mirrored_shape_flips_lift_and_moment():
    airfoil = load_airfoil("naca4412")
    mirrored = Airfoil("mirrored", airfoil.points[::-1] * [1, -1])
    [down] = NeuralFoilSolver().solve(mirrored, [Condition(FLOW, Alpha(-3))])
    up = solve("naca4412", Alpha(3))
    assert (-down.cl, down.cd, -down.cm) == pytest.approx((up.cl, up.cd, up.cm), rel=1e-3)


def test_a_population_gives_what_its_members_give_alone():
    space = fit_space(reshaped(Profiles.of(load_airfoil("naca2412")), 0.12, 0.02, 0), 7)
    profiles = space.profiles(np.random.default_rng(0).uniform(-0.2, 0.2, (5, 14)))
    conditions = [Condition(FLOW, Lift(0.5)), Condition(Flow(3e5, mach=0.2), Alpha(4))]
    together = predict(profiles, conditions).cd
    assert np.allclose(together, [predict(profiles[[row]], conditions).cd[0] for row in range(5)])
    assert np.ptp(together, axis=0).min() > 1e-4


def test_a_lift_past_the_stall_and_a_wild_angle_are_failures():
    assert "it stalls at Cl 1." in solve("naca0006", Lift(2.5)).reason
    assert isinstance(solve("naca0002", Alpha(25), Flow(1e8)), Failure)


def test_constant_re_sqrt_cl_takes_the_reynolds_number_of_the_lift_found():
    level = solve("e387", Alpha(-1), Flow(2e5), follows_lift=True)
    assert level.cd == pytest.approx(solve("e387", Alpha(-1), Flow(2e5 / level.cl**0.5)).cd, rel=0.01)
    assert level.cd < 0.9 * solve("e387", Alpha(-1), Flow(2e5)).cd


@pytest.mark.parametrize("flow", [FLOW, Flow(1e6, mach=0.4), Flow(1e6, n_crit=4), Flow(1e6, 0, 9, 0.1, 0.1)])
def test_it_follows_xfoil_in_every_flow_setting(xfoil, flow):
    [truth] = XFoilSolver(xfoil).solve(load_airfoil("naca2412"), [Condition(flow, Alpha(3))])
    guess = solve("naca2412", Alpha(3), flow)
    assert guess.cl == pytest.approx(truth.cl, abs=0.03)
    assert guess.cd == pytest.approx(truth.cd, rel=0.08)
    assert suction_peak(guess) == pytest.approx(suction_peak(truth), rel=0.08)
