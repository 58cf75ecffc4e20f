import itertools
import json

import numpy as np
import pytest

from airfoil_opt import SolverError, load_case, optimize
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.methods.sca import lookahead, screening
from airfoil_opt.quantities.shape import measure
from airfoil_opt.run.optimization import Optimization

XFOIL = {"name": "xfoil"}


def after(steps):
    """A `should_stop` that lets a search take so many steps."""
    asked = itertools.count()
    return lambda: next(asked) >= steps


def searched(case, jobs=1):
    """The optimization at its end, without the cost of polars."""
    with Optimization(
        case, choose_solver(case.settings.solver.name)[0], jobs, has_polars=False
    ) as optimization:
        optimization.search(lambda: False)
        return json.loads(json.dumps(optimization.state() | {"seconds": 0}))


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_every_shape_limit_is_met_together(write_case):
    limits = {
        "thickness": {"min": 0.14, "max": 0.15},
        "thickness_position": {"min": 0.36, "max": 0.42},
        "thickness_at": [{"x": 0.2, "min": 0.11}, {"x": 0.75, "min": 0.08}],
        "camber": {"min": 0.01, "max": 0.015},
        "area": {"min": 0.1},
        "trailing_edge_gap": {"min": 0.006},
    }
    result = optimize(
        load_case(write_case(constraints=limits, optimizer={"method": "cmaes", "iterations": 70}))
    )
    shape = measure(result.optimized.airfoil)
    assert result.status == "ok"
    assert 0.14 <= shape.thickness <= 0.15 and 0.36 <= shape.thickness_position <= 0.42
    assert 0.01 <= shape.camber <= 0.015 and shape.area >= 0.1
    assert shape.trailing_edge_gap == pytest.approx(0.006)
    assert result.initial.geometry.thickness == pytest.approx(0.12, abs=1e-4)
    assert "explore" not in {step.phase for step in result.history}


@pytest.mark.usefixtures("no_checks")
def test_a_symmetric_section_stays_symmetric(write_case):
    result = optimize(load_case(write_case(shape={"symmetric": True}, optimizer={"iterations": 20})))
    points = result.optimized.airfoil.points
    assert not result.kept_start
    assert np.allclose(points, points[::-1] * [1, -1], atol=1e-6)


@pytest.mark.usefixtures("no_checks")
def test_a_feasible_start_is_kept_when_nothing_beats_it(write_case):
    case = load_case(write_case(optimizer={"method": "sca", "agents": 2, "iterations": 1}))
    result = optimize(case)
    assert (result.status, result.kept_start) == ("ok", True)
    assert np.array_equal(result.optimized.airfoil.points, case.airfoil.points)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_limit_out_of_reach_gives_the_nearest_design(write_case):
    result = optimize(load_case(write_case(points=[{"cl": 0.5, "limits": {"cd": {"max": 0.003}}}])))
    [missed] = [limit for limit in result.optimized.limits if limit.name == "Cd at point 1"]
    assert (result.status, missed.holds) == ("infeasible", False)
    assert missed.margin == pytest.approx(0.003 - result.optimized.points[0].cd)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_several_runs_keep_the_best(write_case):
    result = optimize(load_case(write_case(optimizer={"method": "sca", "iterations": 60, "runs": 4})))
    ends = [step.objective for step in result.history if step.iteration == 60 and step.penalty == 0]
    assert len(set(ends)) == 4
    assert result.optimized.objective == pytest.approx(min(ends))
    assert result.evaluations.candidates == 4 * 60 * 30


@pytest.mark.slow
def test_it_warns_of_what_the_objective_does_not_show(write_case):
    case = write_case(airfoil="naca4415", points=[{"cl": 0.2}], constraints={}, optimizer={"iterations": 60})
    warnings = " ".join(optimize(load_case(case)).warnings)
    assert "Thickness fell" in warnings and "Greatest lift" in warnings


@pytest.mark.slow
@pytest.mark.parametrize("method", ["sca", "hybrid"])
@pytest.mark.usefixtures("no_checks")
def test_the_number_of_jobs_changes_nothing(xfoil, write_case, method):
    points = [{"cl": 0.4}, {"cl": 0.6}]
    case = load_case(
        write_case(points=points, solver=XFOIL, optimizer={"method": method, "iterations": 8, "agents": 12})
    )
    state = searched(case, jobs=1)
    assert state == searched(case, jobs=3)
    assert state["xfoil"] >= 6


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_screening_reaches_the_same_design_with_fewer_solves(xfoil, write_case):
    optimizer = {"method": "sca", "iterations": 20, "agents": 10, "seed": 1}
    screened = searched(load_case(write_case(solver=XFOIL, optimizer=optimizer)), jobs=2)
    full = searched(load_case(write_case(solver=XFOIL | {"screening": False}, optimizer=optimizer)), jobs=2)
    assert screened["finished"] == full["finished"]
    assert screened["xfoil"] < full["xfoil"] / 2
    assert full["neuralfoil"] == 0


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_the_audit_catches_a_screen_that_skips_winners(xfoil, write_case, monkeypatch):
    monkeypatch.setattr(screening, "FIRST_MARGIN", -0.5)
    state = searched(load_case(write_case(solver=XFOIL, optimizer={"method": "sca", "iterations": 24})))
    assert state["audit"]["checked"] >= state["audit"]["missed"] > 0


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_looking_ahead_changes_nothing(write_case, monkeypatch):
    case = load_case(write_case(optimizer={"method": "sca", "iterations": 60}))
    [[ahead, _]] = searched(case)["finished"]
    monkeypatch.setattr(lookahead, "_MOST_ROWS", 1)
    [[stepwise, _]] = searched(case)["finished"]
    assert ahead["variables"] == stepwise["variables"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "solver", "iterations", "stride"),
    [
        ("hybrid", "xfoil", 60, 1),
        ("sca", "xfoil", 16, 6),
        ("cmaes", "xfoil", 40, 7),
        ("sca", "neuralfoil", 30, 7),
    ],
)
@pytest.mark.usefixtures("no_checks")
def test_a_search_restored_again_and_again_ends_in_the_state_of_an_unbroken_one(
    write_case, request, method, solver, iterations, stride
):
    if solver == "xfoil":
        request.getfixturevalue("xfoil")
    optimizer = {
        "method": method,
        "iterations": iterations,
        "agents": 8,
        "runs": 1 if solver == "xfoil" else 2,
    }
    points = [{"cl": 0.5, "limits": {"cm": {"min": -0.03}}}]
    case = load_case(write_case(points=points, solver={"name": solver}, optimizer=optimizer))
    chosen, state, is_done = choose_solver(solver)[0], None, False
    while not is_done:
        with Optimization(case, chosen, 2, has_polars=False) as optimization:
            if state:
                optimization.restore(state)
            optimization.search(after(stride))
            is_done = optimization.is_done
            state = json.loads(json.dumps(optimization.state() | {"seconds": 0}))
    unbroken = searched(case, jobs=2)
    if method == "cmaes":  # the package leaves this array unset until it is needed
        for each in (state, unbroken):
            del each["search"]["cma"]["strategy"]["_funhist_values"]
    if method == "sca":  # it predicts ahead in batches, which begin anew and so round differently
        for each in (state, unbroken):
            each |= json.loads(
                json.dumps(each | {"neuralfoil": 0}), parse_float=lambda text: round(float(text), 9)
            )
    assert json.dumps(state) == json.dumps(unbroken)
    assert (state["xfoil"] > 0) == (solver == "xfoil")


def test_a_state_that_cannot_be_continued_goes_on_from_its_best_design(write_case, caplog):
    case = load_case(write_case(optimizer={"method": "cmaes", "iterations": 40}))
    with Optimization(case, choose_solver("neuralfoil")[0], 1) as optimization:
        optimization.search(after(12))
        state = json.loads(json.dumps(optimization.state()))
    state["search"]["cma"]["strategy"]["_new_in_another_release"] = 1
    with Optimization(case, choose_solver("neuralfoil")[0], 1) as optimization:
        optimization.restore(state)
        assert "goes on from its best design" in caplog.text
        assert optimization.state()["current"] == state["current"]


@pytest.mark.slow
@pytest.mark.parametrize("penalty", [1, 1000, 1e6])
@pytest.mark.usefixtures("no_checks")
def test_a_higher_penalty_does_not_lose_feasibility(write_case, penalty):
    points, optimizer = [{"cl": 0.5, "limits": {"cd": {"max": 0.005}}}], {"method": "sca", "iterations": 100}
    case = write_case(
        airfoil="naca2412", points=points, constraints={"penalty": penalty}, optimizer=optimizer
    )
    assert optimize(load_case(case)).status == "ok"


@pytest.mark.usefixtures("no_checks")
def test_the_nearest_design_is_never_further_from_the_limits_than_the_start(write_case):
    points = [{"cl": 0.5, "limits": {"cd": {"max": 0.0059}}}]
    optimizer = {"method": "sca", "iterations": 1, "agents": 6}
    result = optimize(load_case(write_case(airfoil="naca2412", points=points, optimizer=optimizer)))
    assert (result.status, result.kept_start, result.history[0].objective is None) == (
        "infeasible",
        True,
        False,
    )


@pytest.mark.slow
def test_without_xfoil_auto_says_why_it_falls_back_and_xfoil_refuses(write_case, no_xfoil, caplog):
    assert optimize(load_case(write_case(solver={"name": "auto"}))).solver == "neuralfoil"
    [notice] = caplog.messages
    assert "no-such-xfoil" in notice and "apt install xfoil" in notice
    with pytest.raises(SolverError, match="XFoil was asked for"):
        optimize(load_case(write_case(solver=XFOIL)))
