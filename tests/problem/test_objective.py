import numpy as np
import pytest

from airfoil_opt import load_case
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Flow


@pytest.fixture
def problem(write_case):
    return lambda **sections: Problem(load_case(write_case(**sections)))


@pytest.fixture
def figures(coefficients):
    return lambda cl, cd, **others: coefficients(cl=cl, cd=cd, **others)


def test_with_drag_goals_it_is_the_weighted_mean_cd(problem, figures):
    points = [{"cl": 0.3, "weight": 3}, {"cl": 0.6}, {"alpha": 9, "goal": "none"}]
    value = problem(points=points).objective.value(figures([0.3, 0.6, 1], [0.004, 0.008, 0.5]))
    assert value == pytest.approx([0.005])


@pytest.mark.parametrize(("goal", "expected"), [("lift_to_drag", 0.125), ("sink", 0.0625), ("lift", 0.25)])
def test_unlike_goals_are_each_a_ratio_to_the_start(problem, figures, goal, expected):
    objective = problem(points=[{"cl": 0.3}, {"alpha": 3, "goal": goal}]).objective
    objective.set_references(figures([0.3, 0.5], [0.01, 0.01]))
    assert objective.value(figures([0.3, 0.5], [0.01, 0.01])) == pytest.approx([1])
    assert objective.value(figures([0.3, 2.0], [0.008, 0.005])) == pytest.approx([(0.8 + expected) / 2])


def test_guard_points_lie_the_margin_outside_the_range_of_lift(problem):
    def lifts(margin):
        points = problem(points=[{"cl": 0.8}, {"cl": 0.2}], optimizer={"lift_margin": margin}).points
        return [condition.target.value for condition in points.conditions]

    assert lifts(0.1) == pytest.approx([0.8, 0.2, 0.1, 0.9])
    assert lifts(0) == [0.8, 0.2]


def test_a_point_keeps_the_flow_keys_that_it_does_not_set(problem):
    flow = {"reynolds_sqrt_cl": 2e5, "n_crit": 7, "transition": {"upper": 0.5}}
    points = [{"cl": 0.25}, {"cl": 1, "reynolds": 5e5, "mach": 0.1, "transition": {"lower": 0.3}}]
    level, own = problem(flow=flow, points=points).points.conditions[:2]
    assert level.flow_at(0.25) == Flow(4e5, 0, 7, 0.5, 1)
    assert own.flow_at(0.25) == Flow(5e5, 0.1, 7, 0.5, 0.3)


def test_the_penalty_is_p_times_the_sum_of_the_thickness_violations(problem, figures):
    limits = {"thickness": {"min": 0.15}, "thickness_at": [{"x": 0.3, "max": 0.1}], "penalty": 2}
    made = problem(constraints=limits, optimizer={"method": "sca"})
    violation = made.shape_limits.violation(Profiles.of(made.case.airfoil))
    total = made.score(figures([0.5], [0.008]), violation).total(made.penalty)
    assert total == pytest.approx([0.008 + 2 * (0.03 + 0.02)], abs=2e-4)


def test_low_confidence_a_missed_lift_and_a_failure_all_count_against_a_shape(problem, figures):
    made = problem(optimizer={"lift_margin": 0})

    def total(*arguments, **keywords):
        return made.score(figures(*arguments, **keywords), np.zeros(1)).total(1)[0]

    assert total([0.5], [0.005]) == pytest.approx(0.005)
    assert total([0.5], [0.005], confidence=0.3) > 0.007
    assert total([0.4], [0.005]) > 0.007
    assert total([np.nan], [np.nan]) == np.inf
