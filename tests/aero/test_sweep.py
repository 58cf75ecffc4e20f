"""`HalfSweep` by itself, on made-up polars."""

import numpy as np
import pytest

from airfoil_opt.aero.sweep import HalfSweep
from xfoil_bridge import Alpha, Failure, Flow, Solution

HALF = HalfSweep(Flow(1e6))
DRAGS = {0: 0.01, 8: 0.015, 11: 0.035, 20: 0.11, 25: 0.25}


def march(lifts, drags=DRAGS, transition=0.05, fails=lambda alpha: False):
    """Interpolates in tables by the angle."""

    def solve(_, alphas):
        for alpha in alphas:
            cl, cd = (float(np.interp(alpha, list(table), list(table.values()))) for table in (lifts, drags))
            failure = Failure(Alpha(alpha), "made up")
            yield alpha, failure if fails(alpha) else Solution(alpha, cl, cd, 0, transition, 1)

    return solve


def greatest(outcomes):
    return max(outcome.cl for outcome in outcomes.values() if isinstance(outcome, Solution))


def test_it_ends_once_the_lift_has_fallen_well_past_its_peak():
    outcomes = HALF.solve(march({0: 0, 12: 1.3, 16: 0.9}))
    assert (greatest(outcomes), max(outcomes)) == (1.3, 13)
    assert 10.5 in outcomes and 4.5 not in outcomes


@pytest.mark.parametrize("dip", [0.0, 0.02, 0.05])
def test_a_shallow_dip_or_a_plateau_does_not_hide_a_second_peak(dip):
    outcomes = HALF.solve(march({0: 0, 12: 1.3, 13: 1.3 - dip, 15: 1.3 - dip, 16: 1.45, 19: 1.1}))
    assert greatest(outcomes) == 1.45


def test_two_failed_angles_past_a_peak_do_not_hide_a_second_one():
    lifts = {0: 0, 11: 1.3, 14: 1.28, 15: 1.6, 18: 1.2}
    assert greatest(HALF.solve(march(lifts, fails=lambda alpha: 12 < alpha < 15))) == 1.6


def test_a_second_march_goes_on_where_the_first_breaks_off_with_the_lift_still_rising():
    lifts = {0: 0, 12: 1.3, 16: 1.5, 19: 1.2}
    first = march(lifts, fails=lambda alpha: alpha > 12)
    assert (greatest(HALF.solve(first)), greatest(HALF.solve(first, march(lifts)))) == (1.3, 1.5)


def test_no_second_march_follows_a_stall_that_was_seen():
    HALF.solve(march({0: 0, 12: 1.3, 16: 0.9}), lambda *_: pytest.fail("it marched again"))


def test_a_lift_that_creeps_up_in_the_deep_stall_is_not_followed():
    assert max(HALF.solve(march({0: 0, 12: 1.0, 25: 1.3}))) == 21


def test_a_laminar_separation_may_close_again_after_a_deep_fall():
    lifts = {0: 0, 11: 0.9, 13: 0.6, 16: 1.3, 18: 1.2}
    assert [greatest(HALF.solve(march(lifts, transition=x))) for x in (0.05, 0.4)] == [0.9, 1.3]


def test_a_sweep_for_the_usable_lift_alone_ends_at_separation_and_hurries_to_its_angles():
    half = HalfSweep(Flow(1e6), (6.0, 6.5, 7.0), seeks_peak=False)
    assert list(half.solve(march({0: 0, 20: 2.0}))) == [0, 2, 4, 6, 6.5, 7, 8, 9, 9.5, 10, 10.5]


def test_it_gives_up_if_nothing_is_solved():
    assert len(HALF.solve(march({0: 0}, fails=lambda alpha: True))) == HALF.patience
