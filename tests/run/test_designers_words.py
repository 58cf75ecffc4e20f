"""Ranges, the stall and flaps, from the case to the result."""

import json
import re

import numpy as np
import pytest

from airfoil_opt import load_airfoil, load_case, optimize
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.solver import Condition
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.report.run_charts import flap_charts
from xfoil_bridge import Flow, Lift, Solution

BUDGETS = {"hybrid": 100, "cmaes": 50, "sca": 100}


@pytest.mark.slow
@pytest.mark.usefixtures("short_refinement")
def test_improve_lowers_the_drag_at_every_lift_and_keeps_the_rest(xfoil, cli, tmp_path):
    ran = cli(
        "improve", "clarky", "--re", "500k", "--cl", "0.4:0.9", "--ncrit", "8", "--out", "out", "--no-report"
    )
    record = json.loads((tmp_path / "out/result.json").read_text())
    assert ran.status == 0 and "--set keep.opposite_stall=true" in ran.out
    assert record["optimized"]["geometry"]["thickness"] >= record["initial"]["geometry"]["thickness"]
    assert record["fit_error"] < 0.0005 and record["limit_costs"]

    flow, lifts = Flow(5e5, n_crit=8), [Lift(cl) for cl in np.linspace(0.41, 0.89, 9)]
    airfoils = [load_airfoil(tmp_path / f"out/{side}.dat").points for side in ("initial", "optimized")]
    before, after = (list(xfoil.sweep(points, flow, lifts, panels=220)) for points in airfoils)
    assert max(new.cd / old.cd for old, new in zip(before, after, strict=True)) < 1.01
    assert min(new.cm - old.cm for old, new in zip(before, after, strict=True)) > -0.006
    assert sum(each.cd for each in after) < 0.93 * sum(each.cd for each in before)
    for kept, most in ((Flow(5e5, 0, 8, 0.05, 0.1), 1.04), (Flow(5e5, n_crit=4), 1.03)):
        old, new = (np.array([p.cd for p in xfoil.sweep(each, kept, lifts, panels=220)]) for each in airfoils)
        assert (new / old).max() < most
    polar = xfoil.polar(airfoils[1], flow, np.arange(4, 17.0))
    peak = max(each.cl for each in polar if isinstance(each, Solution))
    assert record["optimized"]["points"][-1]["cl"] == pytest.approx(peak, abs=0.03)
    assert peak > record["initial"]["points"][-1]["cl"] - 0.05
    assert "already run" in cli("run", "out/case.yaml", "--out", "out", "--no-report").err


@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_improve_returns_the_start_when_nothing_is_better(cli, tmp_path):
    hopeless = ("--set", "optimizer={method: sca, agents: 2, iterations: 1}", "--solver", "neuralfoil")
    ran = cli("improve", "e387", "--re", "2e5", "--cl", "0.4:0.6", *hopeless, "--out", "out")
    assert (ran.status, "Nothing was better" in ran.out) == (0, True)
    assert "--set 'constraints.thickness.min=start - 5%'" in ran.out
    assert (tmp_path / "out/optimized.dat").read_bytes() == (tmp_path / "out/initial.dat").read_bytes()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--cl", "0.5"], "--cl 0.5: expected FROM:TO"),
        (["--cl", "1:0.2"], "--cl: .*Swap them"),
        (["--cl", "0.2:2.2"], r"--cl: .*stalls at Cl 1\.\d+, so at 2.2 it has no figure"),
        (["--cl", "-1.9:0.5"], r"--cl: .*stalls at Cl -[01]\.\d+"),
        (["--cl", "0.2:1", "--mach", "fast"], "--mach: .*not a number"),
        (["--cl", "0.2:1", "--re", "2e6"], "--re: improve takes one"),
    ],
)
def test_improve_refuses_bad_input_and_writes_nothing(cli, tmp_path, options, message):
    ran = cli("improve", "naca2412", "--re", "1e6", "--solver", "neuralfoil", *options)
    assert (ran.status, bool(re.search(message, ran.err))) == (2, True), ran.err
    assert not any(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_range_of_two_points_holds_between_them(write_case):
    def worst_between(points):
        result = optimize(
            load_case(write_case(airfoil="naca2412", points=points, optimizer={"iterations": 100}))
        )
        conditions = [Condition(Flow(1e6), Lift(cl)) for cl in np.linspace(0.1, 1.1, 41)]
        before, after = (
            NeuralFoilSolver().solve(each.airfoil, conditions) for each in (result.initial, result.optimized)
        )
        return max(new.cd / old.cd for old, new in zip(before, after, strict=True))

    limits = {"cd": {"max": "start"}}
    assert worst_between([{"cl": {"from": 0.1, "to": 1.1, "steps": 2}, "limits": limits}]) < 1.005
    assert worst_between([{"cl": cl, "limits": limits} for cl in (0.1, 1.1)]) > 1.02


@pytest.mark.slow
@pytest.mark.parametrize("method", BUDGETS)
@pytest.mark.usefixtures("no_checks")
def test_every_method_takes_ranges_flaps_and_the_stall(write_case, method):
    points = [
        {"cl": {"from": 0.4, "to": 0.5, "steps": 2}, "limits": {"cd": {"max": "start"}}},
        {"cl": "max", "goal": "none", "flap": 8, "limits": {"cl": {"min": "start - 0.4"}}},
    ]
    optimizer = {"method": method, "iterations": BUDGETS[method], "agents": 20}
    result = optimize(load_case(write_case(points=points, flap={"min": -2, "max": 8}, optimizer=optimizer)))
    low, high, stall = result.optimized.points
    assert (result.status, result.kept_start, stall.flap, len(result.optimized.between)) == (
        "ok",
        False,
        8,
        2,
    )
    assert -2 <= low.flap <= 8 and -2 <= high.flap <= 8
    assert stall.cl >= result.initial.points[2].cl - 0.4
    assert len(result.variables) == 2 * result.case.settings.shape.control_points


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_the_stall_can_be_the_goal(write_case):
    result = optimize(
        load_case(write_case(points=[{"cl": "max", "goal": "lift"}], optimizer={"iterations": 60}))
    )
    assert result.optimized.points[0].cl > result.initial.points[0].cl + 0.3


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_free_flap_trims_a_flying_wing_and_the_start_too(write_case):
    points = [{"cl": cl, "limits": {"cm": {"min": 0.05 * cl, "max": 0.05 * cl + 0.004}}} for cl in (0.2, 0.8)]
    case = write_case(
        airfoil="naca2412", flap={"min": -12, "max": 5}, points=points, optimizer={"iterations": 100}
    )
    result = optimize(load_case(case))
    assert result.status == "ok"
    assert flap_charts(result)[0].title.startswith("Flap schedule")
    for point, cl in zip(result.initial.points, (0.2, 0.8), strict=True):
        assert point.flap < -3 and point.cm == pytest.approx(0.05 * cl + 0.002, abs=0.003)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_xfoil_confirms_the_deflected_outline_and_the_start_has_its_best_flap(
    xfoil, cli, write_case, tmp_path
):
    case = write_case(
        flap={"hinge": 0.7}, points=[{"cl": 0.9}], solver={"name": "xfoil"}, optimizer={"iterations": 60}
    )
    assert cli("run", case, "--out", "out", "--no-report").status == 0
    record = json.loads((tmp_path / "out/result.json").read_text())

    def drag(side, change=0):
        outline = deflected(
            load_airfoil(tmp_path / f"out/{side}.dat"), Flap(0.7, record[side]["points"][0]["flap"] + change)
        )
        return xfoil.solve(outline.points, Flow(1e6), Lift(0.9), panels=220).cd

    for side in ("initial", "optimized"):
        assert record[side]["objective"] == pytest.approx(drag(side), rel=0.02)
    assert drag("optimized") < drag("initial") < min(drag("initial", -2), drag("initial", 2))
