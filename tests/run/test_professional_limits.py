"""Named points, the stall margin, the hinge moment, transition and bending inertia."""

import re
from unittest import mock

import numpy as np
import pytest

from airfoil_opt.aero.hinge import hinge_moment
from airfoil_opt.geometry.flap import Flap
from airfoil_opt.quantities.shape import measure
from airfoil_opt.report import run_charts, run_tables
from airfoil_opt.report.pressure.of_run import point_section
from airfoil_opt.report.run_verdict import verdict
from xfoil_bridge import Alpha, Flow, Lift, Solution

FLOW = Flow(3e6)
HINGE = {"hinge": 0.75, "height": 0.9, "min": 0, "max": 0}
BRIEF = {"iterations": 120}


def blade(limits, **others):
    """A clean point with these limits, and the same airfoil dirty and a degree higher."""
    dirty = {"name": "dirty", "alpha": "clean + 1", "transition": {"upper": 0.05, "lower": 0.05}}
    points = [
        {"name": "clean", "cl": 1.0, "goal": "lift_to_drag", "limits": limits},
        dirty | {"goal": "none", "limits": {"cl": {"min": "clean + 3%"}}},
    ]
    return {"airfoil": "naca2415", "flow": {"reynolds": 3e6}, "flap": HINGE, "points": points} | others


@pytest.fixture(scope="module")
def free(design, unchecked):
    with unchecked():
        return design(**blade({"stall_margin": {"min": 0.5}}), optimizer=BRIEF).optimized


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "side", "step"),
    [
        ("stall_margin", "min", 3),
        ("hinge_moment", "max", -0.003),
        ("transition_upper", "max", -0.15),
        ("transition_lower", "max", -0.4),
        ("bending_inertia", "min", 2e-4),
    ],
)
def test_a_limit_that_binds_is_met_and_its_cost_reported(design, free, name, side, step):
    is_shape = name == "bending_inertia"
    bound = getattr(free.geometry if is_shape else free.points[0], name) + step
    limit = {name: {side: bound}}
    result = design(**(blade({}, constraints=limit) if is_shape else blade(limit)), optimizer=BRIEF)
    value = getattr(measure(result.optimized.airfoil) if is_shape else result.optimized.points[0], name)
    assert result.status == "ok"
    assert 0 <= (value - bound) / step < 0.1
    assert [cost.change_percent < 0 for cost in result.limit_costs if cost.key.endswith(name)] == [True]


LIMITS = {"stall_margin": {"min": 6}, "hinge_moment": {"max": 0.004}, "transition_upper": {"min": 0.25}}


@pytest.mark.slow
@pytest.mark.parametrize(("method", "iterations"), [("cmaes", 40), ("sca", 100)])
@pytest.mark.usefixtures("no_checks")
def test_the_other_methods_meet_them_from_a_start_that_does_not(design, method, iterations):
    optimizer = {"method": method, "iterations": iterations, "agents": 12}
    result = design(
        **blade(LIMITS, constraints={"bending_inertia": {"min": "start + 5%"}}, optimizer=optimizer)
    )
    assert (result.initial.feasible, result.status) == (False, "ok")


@pytest.fixture(scope="module")
def confirmed(xfoil, design):
    with mock.patch("airfoil_opt.methods.hybrid.method.Hybrid._most_points", 100):
        return design(**blade(LIMITS, solver={"name": "xfoil"}, optimizer=BRIEF))


@pytest.mark.slow
def test_xfoil_bears_out_each_figure_on_another_paneling(xfoil, confirmed):
    airfoil, (clean, dirty) = confirmed.optimized.airfoil, confirmed.optimized.points
    check = xfoil.solve(airfoil.points, FLOW, Lift(1.0), panels=220, pressure=True)
    assert confirmed.status == "ok"
    assert clean.transition_upper == pytest.approx(check.transition_upper, abs=0.01)
    own, mid_height = (hinge_moment(airfoil, Flap(0.75, 0, each), check.pressure) for each in (0.9, 0.5))
    assert clean.hinge_moment == pytest.approx(own, abs=3e-5)
    assert abs(own - mid_height) > 6e-5

    polar = xfoil.polar(airfoil.points, FLOW, np.arange(0, 18, 0.5))
    alphas, lifts, drags = np.array([(p.alpha, p.cl, p.cd) for p in polar if isinstance(p, Solution)]).T
    has_stalled = (np.diff(lifts, append=0) < 0) | (drags > drags.min() + 0.02)
    assert clean.stall_margin == pytest.approx(alphas[has_stalled.argmax()] - clean.alpha, abs=0.75)

    tripped = xfoil.solve(airfoil.points, Flow(3e6, 0, 9, 0.05, 0.05), Alpha(check.alpha + 1), panels=220)
    assert dirty.cl == pytest.approx(tripped.cl, abs=0.01)


@pytest.mark.slow
def test_a_name_stands_for_each_airfoils_own_value(confirmed):
    for side in (confirmed.initial, confirmed.optimized):
        clean, dirty = side.points
        [check] = [each for each in side.limits if each.key == "points.1.limits.cl"]
        assert dirty.alpha == pytest.approx(clean.alpha + 1, abs=0.01)
        assert (check.bound, check.value) == pytest.approx((1.03 * clean.cl, dirty.cl))
    assert abs(confirmed.initial.points[0].alpha - confirmed.optimized.points[0].alpha) > 0.2


@pytest.mark.slow
def test_tables_and_charts_use_the_names_and_leave_out_a_flap_that_never_turns(confirmed):
    points = run_tables.points_table(confirmed)
    assert [row[0] for row in points.rows] == ["clean before", "clean after", "dirty before", "dirty after"]
    assert {"To stall °", "Hinge", "Xtr upper"} <= set(points.header) and "Flap °" not in points.header
    assert "Cl at dirty ≥ clean + 3% = 1.030" in [row[0] for row in run_tables.limits_table(confirmed).rows]
    assert re.search(r"dirty, α \d\.\d° → α \d\.\d°", point_section(confirmed, 1).title)
    assert run_charts.flap_charts(confirmed) == []
    assert re.search(r"^L/D 1\d\d\.\d → \d{3}\.\d \(\+", verdict(confirmed))


def test_inspect_shows_the_bending_inertia(cli):
    shown = cli("inspect", "naca0012").out
    assert "Inertia" in shown and "6.8" in re.search(r"(\d\.\d\d)e-05", shown)[1]  # 0.0394 t³


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "short_refinement")
def test_xfoil_bears_out_a_held_angle_and_the_camber_lies_where_it_was_asked(xfoil, design):
    points = [{"cl": 0.6, "limits": {"alpha": {"min": "start - 0.1", "max": "start + 0.1"}}}]
    limits = {"thickness": {"min": 0.12}, "camber_position": {"max": 0.33}}
    result = design(points=points, constraints=limits, solver={"name": "xfoil"})
    flow = result.optimized.points[0].flow
    angles = [
        xfoil.solve(side.airfoil.points, flow, Lift(0.6), panels=220).alpha for side in result.assessments
    ]
    assert result.status == "ok" and result.optimized.objective < 0.9 * result.initial.objective
    assert (
        angles[1] == pytest.approx(angles[0], abs=0.13) and result.optimized.geometry.camber_position <= 0.33
    )
