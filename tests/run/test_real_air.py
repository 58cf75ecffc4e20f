"""The off-design check, and `keep`."""

import dataclasses

import numpy as np
import pytest

from airfoil_opt import improve
from airfoil_opt.aero.landmarks import Stall
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.solver import Condition
from airfoil_opt.methods.hybrid import robustness
from xfoil_bridge import Flow, Lift

CLEAN = Flow(1e6)
FLOWS = {
    "rough": dataclasses.replace(CLEAN, trip_upper=0.05, trip_lower=0.1),
    "turbulent": Flow(1e6, n_crit=5),
    "slow": Flow(1e6 / 1.5),
    "fast": Flow(1.5e6),
}
ALLOWANCES = {"rough": 0.02, "turbulent": 0.01}
CASE = {
    "airfoil": "naca4415",
    "points": [{"cl": {"from": 0.6, "to": 1.0, "steps": 3}}],
    "constraints": {"thickness": {"min": "start"}},
}
BUDGETS = {"hybrid": {}, "cmaes": {"iterations": 30, "agents": 12}, "sca": {"iterations": 40, "agents": 12}}


def predicted(result, flow, targets, figure="cd"):
    """NeuralFoil's figure as (start and design, targets)."""
    conditions = [Condition(flow, target) for target in targets]
    sides = (
        NeuralFoilSolver().solve(side.airfoil, conditions) for side in (result.initial, result.optimized)
    )
    return np.array([[getattr(each, figure) for each in side] for side in sides])


@pytest.fixture(scope="module")
def unkept(design):
    return design(**CASE)


@pytest.mark.slow
def test_the_check_gives_the_mean_drag_of_both_airfoils_in_four_flows(unkept):
    assert [each.name for each in unkept.off_design] == [*FLOWS, "polar"]
    for each in unkept.off_design[:-1]:
        drags = predicted(unkept, FLOWS[each.name], map(Lift, (0.6, 0.8, 1.0)))
        assert (each.initial, each.optimized) == pytest.approx(drags.mean(axis=1), rel=1e-3)
        assert (each.solver, each.points) == ("neuralfoil", 3)
        assert each.worst_change >= (drags[1] / drags[0]).max() - 1.001


@pytest.mark.slow
def test_a_large_loss_gets_a_warning_that_names_its_keep_and_a_small_one_does_not(unkept):
    is_large = {
        each.name: each.optimized > 1.05 * each.initial or each.worst_change > 0.15
        for each in unkept.off_design[:-1]
    }
    assert set(is_large.values()) == {True, False}
    for name, is_warned in is_large.items():
        assert any(f"`keep: [{name}]`" in each for each in unkept.warnings) == is_warned
        assert (name in unkept.suggested_keep) == is_warned


@pytest.mark.slow
@pytest.mark.parametrize("method", BUDGETS)
def test_every_method_keeps_the_stall_and_the_drag_between_the_lifts_too(design, method):
    sections = {
        "constraints": {"thickness": {"min": 0.13}},
        "optimizer": {"method": method, **BUDGETS[method]},
    }
    result = design(**CASE | sections, keep=["stall", *ALLOWANCES])
    assert (result.status, result.kept_start) == ("ok", False)
    assert result.optimized.objective < 0.99 * result.initial.objective
    for name, allowance in ALLOWANCES.items():
        before, after = predicted(result, FLOWS[name], map(Lift, np.linspace(0.6, 1.0, 33)))
        assert (after / before).max() < 1.01 + allowance
    [before], [after] = predicted(result, CLEAN, [Stall()], "cl")
    assert after >= before - 0.02
    assert not {"stall", *ALLOWANCES} & set(result.suggested_keep)


@pytest.mark.slow
def test_an_allowance_is_used_and_its_cost_reported(design):
    result = design(**CASE, keep={"rough": "5%"})
    before, after = predicted(result, FLOWS["rough"], map(Lift, (0.6, 0.8, 1.0)))
    assert 1.04 < (after / before).max() <= 1.05
    assert any(cost.key == "keep.rough" and "(keep: rough)" in cost.text for cost in result.limit_costs)


@pytest.mark.slow
@pytest.mark.parametrize("method", BUDGETS)
def test_xfoil_bears_out_what_is_kept_and_confirms_the_rough_check(xfoil, design, method):
    result = design(
        airfoil="naca2412",
        points=[{"cl": 0.8}],
        keep=list(ALLOWANCES),
        solver={"name": "xfoil"},
        constraints={"thickness": {"min": 0.09}},
        optimizer={"method": method, "iterations": 20, "agents": 10},
    )
    assert (result.status, result.kept_start, result.off_design[0].solver) == ("ok", False, "xfoil")
    drags = {
        name: [
            xfoil.solve(side.airfoil.points, FLOWS[name], Lift(0.8), panels=220).cd
            for side in (result.initial, result.optimized)
        ]
        for name in ALLOWANCES
    }
    for name, (before, after) in drags.items():
        assert after / before < 1.015 + ALLOWANCES[name]
    rough = result.off_design[0]
    assert [rough.initial, rough.optimized] == pytest.approx(drags["rough"], rel=0.01)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_hybrid_does_not_give_the_stall_away_for_nothing(design, monkeypatch):
    cruise = {"airfoil": "naca0012", "constraints": {"thickness": {"min": 0.12, "max": 0.125}}}
    careful = design(**cruise)
    monkeypatch.setattr(robustness.Robustness, "cost", lambda *_: 0.0)
    careless = design(**cruise)
    stalls = [predicted(each, CLEAN, [Stall()], "cl")[1, 0] for each in (careful, careless)]
    assert stalls[0] > stalls[1] + 0.1
    assert careful.optimized.objective < 1.005 * careless.optimized.objective


@pytest.mark.parametrize(("clean_only", "kept"), [(False, {"rough", "turbulent"}), (True, set())])
def test_improve_keeps_the_stall_and_the_polar_and_unless_it_is_clean_only_two_flows(clean_only, kept):
    result = improve(
        "e387", 2e5, (0.5, 0.7), solver="neuralfoil", clean_only=clean_only, should_stop=lambda: True
    )
    keys = {each.key for each in result.initial.limits}
    assert {key.removeprefix("keep.") for key in keys if key.startswith("keep.")} == {
        "stall",
        "polar",
        "structure",
        *kept,
    }
    assert ("points.1.limits.cl" in keys) == clean_only  # the stall, as a limit of its own
