"""What a run holds, and warns of, away from its design points."""

from pathlib import Path

import numpy as np
import pytest

from airfoil_opt import load_airfoil, load_case, make_case, optimize, polar, rank
from airfoil_opt.aero.landmarks import UsableLift
from airfoil_opt.case.improving import improvement_case
from airfoil_opt.problem.points import OperatingPoints
from xfoil_bridge import Flow, Lift

FAULTS = Path(__file__).with_name("faults")
NO_SEARCH = {"method": "sca", "agents": 2, "iterations": 1}


def run(name, **overrides):
    return optimize(load_case(FAULTS / f"{name}.yaml", overrides), polars=False)


def row(result, name):
    return next(each for each in result.off_design if each.name == name)


def drags(xfoil, result, flow, cl):
    sides = (result.initial, result.optimized)
    return [xfoil.solve(side.airfoil.points, flow, Lift(cl), panels=220).cd for side in sides]


@pytest.mark.slow
@pytest.mark.usefixtures("short_refinement")
def test_improve_loses_no_drag_or_usable_lift_above_its_range(xfoil):
    result = optimize(improvement_case(load_airfoil("sd7062"), (0.3, 1.1), {"reynolds": 2.5e5}), polars=False)
    assert result.optimized.objective < 0.99 * result.initial.objective and result.warnings == ()
    for cl in (0.12, 1.25, 1.41):
        before, after = drags(xfoil, result, Flow(2.5e5), cl)
        assert after < 1.08 * before
    usable = next(each for each in result.stalls if each.lift == "usable")
    assert usable.initial == pytest.approx(1.52, abs=0.02) and usable.optimized > usable.initial - 0.035


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_stall_margin_ends_where_the_flow_separates(xfoil, short_refinement):
    design = run("soft-stall").optimized
    clean = design.points[0]
    beyond = polar(design.airfoil, 1e7, alphas=np.arange(0, clean.alpha + clean.stall_margin, 0.5))
    assert 5 <= clean.stall_margin < 9
    assert np.nanmax(beyond.column("cd")) < np.nanmin(beyond.column("cd")) + 0.022


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_tight_stall_that_a_library_airfoil_meets_is_met(xfoil, short_refinement):
    assert run("tight-stall").status == "ok"


@pytest.mark.slow
def test_a_laminar_dip_is_no_stall(xfoil):
    ranking = rank(load_case(FAULTS / "tail-stall.yaml"), ["naca0012"])
    [standing] = ranking.standings
    assert standing.feasible and standing.assessment.points[1].stall_margin == pytest.approx(7.8, abs=0.2)
    assert standing.assessment.points[2].cl == pytest.approx(0.87, abs=0.01)


@pytest.mark.slow
def test_a_run_with_no_report_warns_of_a_stall_just_above_its_points(xfoil):
    near = make_case({"airfoil": "naca0012", "points": [{"cl": 1.3}], "optimizer": NO_SEARCH})
    assert any(each.startswith("The stall begins only") for each in optimize(near, polars=False).warnings)


@pytest.mark.slow
def test_a_run_with_no_report_warns_of_a_lost_stall_and_of_drag_outside_its_lifts(xfoil, short_refinement):
    result = run("lift-break")
    assert "stall" in result.suggested_keep
    assert row(result, "polar").worst_change > 0.15 and "polar" in result.suggested_keep


@pytest.mark.slow
def test_a_lift_that_the_design_misses_when_rough_is_a_warning_whatever_the_start_does(
    xfoil, short_refinement
):
    result = run("distant-start")
    assert "it stalls at Cl" in result.initial.points[0].failure
    assert row(result, "rough").unsolved == ("point 1",)
    assert any("dirty leading edge" in each and "no solution at point 1" in each for each in result.warnings)


@pytest.mark.slow
@pytest.mark.usefixtures("short_refinement")
def test_drags_at_a_fixed_angle_are_compared_and_kept_at_equal_lift(xfoil):
    result = run("fixed-angle", keep=["rough"])
    cl = result.optimized.points[0].cl
    before, after = drags(xfoil, result, Flow(1e6, 0.044, 9, 0.05, 0.1), cl)
    assert result.status == "ok" and cl > 0.6 and after < 1.04 * before
    assert row(result, "rough").initial == pytest.approx(before, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["hybrid", "cmaes", "sca"])
def test_every_method_keeps_the_polar(design, method):
    optimizer = {"method": method, "iterations": 40, "agents": 12}
    result = design(keep=["polar"], points=[{"cl": 0.5}], optimizer=optimizer)
    assert not result.kept_start and result.optimized.objective < 0.99 * result.initial.objective
    stalls = {each.lift: each.initial for each in result.stalls}
    lifts = [point.cl for point in result.optimized.kept]
    assert min(lifts) == pytest.approx(0.3, abs=0.01)
    assert max(lifts) == pytest.approx(min(0.9 * stalls["greatest"], stalls["usable"]), abs=0.02)
    assert result.status == "ok" and row(result, "polar").worst_change <= 0.05


@pytest.mark.parametrize(
    ("points", "spans"),
    [
        ([{"cl": {"from": 0.3, "to": 1.0}}], [(0.3, 0.1), (1.0, 1.3)]),
        ([{"cl": 0.2}, {"cl": 0.8, "reynolds": 3e5}], [(0.2, 0.0), (0.2, 0.5), (0.8, 0.5), (0.8, 1.3)]),
        ([{"cl": {"from": -0.5, "to": 0.5}}], [(-0.5, -1.3), (0.5, 1.3)]),
        ([{"cl": 0.5}, {"cl": 1.0, "n_crit": 3}, {"cl": 1.1, "goal": "none"}], [(0.5, 0.3), (0.5, 1.3)]),
    ],
)
def test_the_kept_polar_lies_outside_the_clean_lifts_that_have_a_goal(points, spans):
    found = OperatingPoints(make_case({"airfoil": "naca0012", "points": points}))
    assert [span[1:] for span in found.polar_spans(lambda _, sign: 1.3 * sign, {})] == spans


@pytest.mark.slow
def test_a_run_and_a_polar_agree_on_the_usable_lift(design):
    result = design(polars=True)
    usable = next(each for each in result.stalls if each.lift == "usable")
    assert usable.optimized == result.optimized.polars[0].landmark(UsableLift()).cl
