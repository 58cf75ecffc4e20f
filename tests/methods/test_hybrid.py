"""The search by gradient, on NeuralFoil alone unless a test asks for XFoil."""

import dataclasses

import numpy as np
import pytest

from airfoil_opt import load_case
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.geometry.profiles import STATIONS, Profiles
from airfoil_opt.methods.hybrid import limit_costs, subproblem
from airfoil_opt.methods.hybrid.correction import position_of
from airfoil_opt.methods.hybrid.descent import Descent
from airfoil_opt.methods.hybrid.method import Hybrid
from airfoil_opt.methods.hybrid.refinement import Refinement
from airfoil_opt.methods.hybrid.robustness import Robustness
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.problem.problem import Problem
from airfoil_opt.search.trust_region import TrustRegion

THICK = {"thickness": {"min": 0.11}}


def test_sqps_jacobians_are_those_of_its_own_figures(write_case):
    limits = {"cd": {"max": 0.01}, "cm": {"min": -0.1}, "lift_to_drag": {"min": 50}, "cp_min": {"min": -2}}
    points = [
        {"cl": 0.5, "limits": limits},
        {"alpha": 4, "goal": "sink", "mach": 0.4},
        {"cl": "max", "goal": "lift"},
    ]
    constraints = THICK | {"camber": {"min": 0.01}}
    problem = Problem(
        load_case(write_case(airfoil="naca2412", points=points, flap={"hinge": 0.7}, constraints=constraints))
    )
    made = subproblem.Subproblem(problem, Robustness(problem), np.zeros(problem.size))
    x, step = np.random.default_rng(0).normal(size=(2, made.flow.size)) * [[0.003], [3e-4]]
    here, up, down = (subproblem._Iterate(made, at) for at in (x, x + step, x - step))
    for jacobian, name in zip(here.jacobians, ("cost", "equalities", "margins"), strict=True):
        assert jacobian @ step == pytest.approx(
            (getattr(up, name) - getattr(down, name)) / 2, rel=0.03, abs=3e-6
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    "limits",
    [
        {"thickness": {"min": 0.14, "max": 0.15}, "thickness_position": {"min": 0.36, "max": 0.42}}
        | {
            "thickness_at": [{"x": 0.75, "min": 0.08}],
            "camber": {"min": 0.01, "max": 0.015},
            "area": {"min": 0.1},
        },
        THICK
        | {
            "thickness_position": {"max": 0.24},
            "leading_edge_radius": {"min": 0.02},
            "reversals": {"max": 0},
        },
        THICK
        | {"trailing_edge_hook": {"min": 6, "max": 9}, "trailing_edge_wedge": {"min": 1, "max": 3}}
        | {"trailing_edge_angle": {"min": 0}, "camber": {"min": -0.02, "max": -0.005}},
    ],
)
@pytest.mark.usefixtures("no_checks")
def test_every_kind_of_shape_limit_is_met_from_a_start_that_misses_it(design, limits):
    result = design(constraints=limits)
    assert (result.status, result.initial.feasible, result.kept_start) == ("ok", False, False)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_the_default_limits_hold_the_trailing_edge_until_they_are_lifted(design):
    slow = {"flow": {"reynolds": 1e5}, "points": [{"cl": 0.9}], "constraints": {"thickness": {"min": 0.07}}}
    lifted = {"hook": {"max": 90}, "wedge": {"min": -90}, "angle": {"min": -90}}
    held = design(**slow).optimized
    lifted = {f"trailing_edge_{key}": each for key, each in lifted.items()}
    free = design(**slow | {"constraints": slow["constraints"] | lifted}).optimized
    assert held.geometry.trailing_edge_hook <= 5 < free.geometry.trailing_edge_hook
    assert held.geometry.trailing_edge_wedge >= 4 > free.geometry.trailing_edge_wedge
    assert free.objective < held.objective
    # Nor does it flick the last percent, which the hook's measure passes over.
    assert np.abs(Profiles.of(held.airfoil).curvatures[0, np.tile(STATIONS > 0.95, 2)]).max() < 2


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_fast_design_stays_subsonic_in_xfoil(xfoil, design):
    result = design(
        airfoil="naca0012", points=[{"cl": 0.4, "mach": 0.66, "reynolds": 4e6}], solver={"name": "xfoil"}
    )
    assert result.initial.points[0].local_mach > 1 >= result.optimized.points[0].local_mach
    assert result.status == "ok"
    assert any("starting airfoil's flow is partly supersonic" in each for each in result.warnings)


@pytest.mark.slow
def test_a_limits_cost_is_what_easing_it_gains(design, unchecked):
    def optimum(thickness=0.14, cm=-0.02):
        points = [{"cl": 0.7, "limits": {"cm": {"min": cm}}}]
        return design(points=points, flow={"reynolds": 3e5}, constraints={"thickness": {"min": thickness}})

    result = optimum()
    costs = {cost.key: cost for cost in result.limit_costs}
    assert costs["constraints.thickness"].text.startswith("0.5 % of the chord less thickness: ")
    for key, bound, steps in (("constraints.thickness", 0.14, 2), ("points.0.limits.cm", -0.02, 5)):
        # A cost is a slope, so it is measured across the bound, over more than the search's own scatter.
        with unchecked():
            eased, tightened = (
                optimum(**{key.rpartition(".")[2]: bound + side * costs[key].easing}).optimized.objective
                for side in (steps, -steps)
            )
        assert eased < result.optimized.objective < tightened
        actual = 100 * (eased - tightened) / (2 * steps) / result.optimized.objective
        assert actual < -0.1
        assert costs[key].change_percent == pytest.approx(actual, rel=0.3, abs=0.1)


@pytest.mark.slow
def test_no_cost_is_given_from_a_solve_that_stopped_at_its_iteration_limit(design, monkeypatch):
    monkeypatch.setattr(limit_costs, "ITERATIONS", 1)
    monkeypatch.setattr(limit_costs, "_TOLERANCE", 1e-12)
    result = design()
    assert (result.status, result.limit_costs) == ("ok", ())
    assert result.stop_reason.endswith("the limits' costs did not settle")


@pytest.mark.slow
def test_limits_that_conflict_are_named_and_those_that_do_not_are_not(design):
    points = [{"cl": 0.5, "limits": {"cd": {"max": 0.0042}, "cm": {"min": -0.5}}}]
    result = design(points=points, constraints={"thickness": {"min": 0.18, "max": 0.3}})
    assert (result.status, result.limit_costs) == ("infeasible", ())
    assert result.conflicts == ("Cd at point 1 ≤ 0.0042", "thickness ≥ 0.18")
    assert "converged" not in result.stop_reason


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_smoothness_trades_a_little_drag_for_fewer_bumps(design):
    thick = {"airfoil": "naca2421", "points": [{"cl": 1.0}], "constraints": {"thickness": {"min": 0.21}}}
    smooth, free = (design(**thick, shape={"smoothness": each}).optimized for each in (1, 0))
    bumps = [(side.geometry.bumps_upper, side.geometry.bumps_lower) for side in (smooth, free)]
    assert sum(bumps[0]) < sum(bumps[1])
    assert free.objective < smooth.objective < 1.03 * free.objective


def test_a_start_that_the_usual_fit_misses_is_fitted_closely(write_case):
    hybrid, sca = (
        Problem(
            load_case(write_case(airfoil="s1223", shape={"control_points": 21}, optimizer={"method": each}))
        )
        for each in ("hybrid", "sca")
    )
    assert hybrid.fit_error < 0.75 * sca.fit_error and not sca.fitted_start.any()


def test_the_search_begins_from_that_closer_fit(write_case):
    problem = Problem(load_case(write_case(airfoil="s1223", shape={"control_points": 21})))
    search = Hybrid(Evaluator(problem, NeuralFoilSolver(), pool=None), run=0)
    assert problem.fitted_start.any()
    assert search.state()["state"]["starts"] == [problem.fitted_start.tolist()]


def test_a_design_that_misses_many_limits_by_a_little_still_counts_as_solved(write_case):
    points = [{"cl": {"from": 0.1, "to": 0.9}, "limits": {"cm": {"min": 0.3}}}]
    problem = Problem(load_case(write_case(points=points)))
    with solver_pool(1) as pool:
        refinement = Refinement(Evaluator(problem, NeuralFoilSolver(), pool), Descent(problem))
        sample = refinement.evaluate([0.0] * problem.size, None)
    assert refinement.designs[0].miss > 1 and np.isfinite(sample.cost)


@pytest.mark.parametrize("back_offs", [None, {}])
def test_a_step_or_a_restoration_stays_in_the_trust_region_though_a_limit_is_out_of_reach(
    write_case, back_offs
):
    problem = Problem(load_case(write_case(points=[{"cl": 1.0, "limits": {"cp_min": {"min": -0.9}}}])))
    start = np.zeros(problem.size)
    step = Descent(problem).fine(start, 60, None, 0.002, back_offs)
    assert step.violations
    assert np.linalg.norm(position_of(problem, step.variables) - position_of(problem, start)) < 0.0024


@pytest.mark.slow
def test_a_design_far_from_the_models_optimum_gets_a_warning(design, monkeypatch):
    assert not any("stopped short" in warning for warning in design(airfoil="naca0012").warnings)
    monkeypatch.setattr(subproblem, "MOST_STEP", 0.003)
    monkeypatch.setattr(limit_costs, "_settled", lambda around, x, *_: unhindered(around, x))

    def unhindered(around, x):
        monkeypatch.undo()
        return limit_costs._settled(around, x)

    result = design(airfoil="naca0012", optimizer={"iterations": 8})
    assert any(warning.startswith("The search may have stopped short") for warning in result.warnings)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_it_takes_a_hundred_points(design):
    result = design(
        points=[{"cl": cl} for cl in np.linspace(0.2, 0.8, 100).tolist()], optimizer={"iterations": 30}
    )
    assert (result.status, len(result.optimized.points)) == ("ok", 100)
    assert result.optimized.objective < 0.95 * result.initial.objective


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_search_that_is_lost_at_neuralfoils_optimum_goes_on_from_the_start(design, monkeypatch):
    last_sample, tried = Refinement._last_sample, []

    def fail_near_the_first_trial(self, is_confirmed):
        tried.append(np.array(self.designs[-1].variables))
        sample = last_sample(self, is_confirmed)
        is_near = np.abs(tried[-1] - tried[0]).max() < 0.02
        return dataclasses.replace(sample, is_feasible=False) if is_near else sample

    monkeypatch.setattr(Refinement, "_last_sample", fail_near_the_first_trial)
    result = design()
    assert any(not each.any() for each in tried[2:]) and not result.kept_start


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_with_no_solves_left_a_design_that_cannot_be_restored_steps_back_towards_the_start(
    design, xfoil, monkeypatch
):
    begin = Hybrid._begin_refining

    def begin_past_the_limit(method):
        optimum = np.array(method._state.candidate)
        method._state.candidate = (optimum + 0.15 * (optimum - method._origin)).tolist()
        method._loop.is_spent = True
        begin(method)

    monkeypatch.setattr(Hybrid, "_begin_refining", begin_past_the_limit)
    monkeypatch.setattr(Refinement, "restoration", lambda _, centre, *__: centre.x)
    result = design(
        points=[{"cl": 0.5, "limits": {"cm": {"min": "start - 0.01", "max": "start + 0.01"}}}, {"cl": 0.9}],
        keep=[],
        solver={"name": "xfoil"},
        optimizer={"method": "hybrid", "iterations": 60, "solves": 1},
    )
    assert result.status == "ok" and result.stop_reason.startswith("gave up after")
    assert result.optimized.objective < 0.95 * result.initial.objective


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_gradient_that_would_use_up_the_solves_is_not_begun(design, xfoil, monkeypatch):
    monkeypatch.setattr(TrustRegion, "_may_end", False)  # so that the loop asks for a gradient before it ends
    monkeypatch.setattr(Refinement, "measure_gradient", lambda *_: pytest.fail("A gradient was begun."))
    result = design(
        points=[{"cl": 0.5}, {"cl": 0.9}],
        keep=[],
        solver={"name": "xfoil"},
        optimizer={"method": "hybrid", "iterations": 60, "solves": 50},
    )
    assert result.status == "ok" and result.stop_reason.startswith("gave up after")
