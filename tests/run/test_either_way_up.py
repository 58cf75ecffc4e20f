"""Negative lift: a mirrored case gives the mirrored airfoil and coefficients."""

import random
import re

import numpy as np
import pytest

from airfoil_opt import improve, load_airfoil
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.report.run_tables import points_table
from airfoil_opt.report.run_verdict import verdict
from xfoil_bridge import Alpha, Flow

pytestmark = pytest.mark.slow

SHORT = {"optimizer.iterations": 30}


def start(name, sign):
    return load_airfoil(name) if sign > 0 else load_airfoil(name).flipped()


def random_case(seed, sign):
    """A seeded case with every key that has a way up. With a `sign` of −1 it is the mirror image."""
    draw = random.Random(seed).uniform
    at_least, at_most, suction, other = ("min", "max", "upper", "lower")
    if sign < 0:
        at_least, at_most, suction, other = (at_most, at_least, other, suction)
    lower_by, higher_by = "-+"[::sign]
    first, last = sorted([sign * draw(0.2, 0.4), sign * draw(0.5, 0.6)])
    limits = {
        "cm": {at_least: f"start {lower_by} 0.02"},
        "lift_to_drag": {at_least: sign * 30},
        "hinge_moment": {at_most: sign * 0.02},
        f"transition_{suction}": {"min": 0.05},
        "stall_margin": {"min": 2},
    }
    rough = {"transition": {suction: draw(0.05, 0.2)}, "goal": "none", "flap": sign * 1}
    least_flap, most_flap = sorted([-2 * sign, 5 * sign])
    return {
        "airfoil": start(["naca2412", "e387", "clarky"][seed % 3], sign),
        "flow": {"reynolds": draw(4e5, 2e6), "transition": {other: draw(0.6, 0.9)}},
        "flap": {"min": least_flap, "max": most_flap, "height": 0.5 + sign * 0.25},
        "keep": [["stall"], ["rough"], ["turbulent"]][seed % 3],
        "points": [
            {"cl": {"from": first, "to": last, "steps": 2}},
            {"name": "climb", "alpha": sign * draw(2, 4), "goal": ["sink", "lift_to_drag"][seed % 2]}
            | {"limits": limits, "flap": sign * 2},
            {"alpha": f"climb {higher_by} 1", "limits": {"cl": {at_least: f"climb {lower_by} 20%"}}, **rough},
            {"cl": at_most, "goal": "none", "flap": 0, "limits": {"cl": {at_least: sign * 1}}},
        ],
        "constraints": {"thickness": {"min": "start - 5%"}, "camber": {at_most: sign * 0.05}},
    }


def assert_mirrored(up, down):
    assert (down.status, down.kept_start) == (up.status, False)
    for upright, inverted in ((up.initial, down.initial), (up.optimized, down.optimized)):
        assert inverted.airfoil.points == pytest.approx(upright.airfoil.points[::-1] * [1, -1], abs=1e-6)
        assert inverted.objective == pytest.approx(upright.objective)
        assert inverted.geometry.camber == pytest.approx(-upright.geometry.camber)
        # A range lists its lifts rising, so its points come in the other order.
        ordered = [sorted(side.points, key=lambda p: (p.source, abs(p.cl))) for side in (upright, inverted)]
        for one, other in zip(*ordered, strict=True):
            assert (other.alpha, other.flap or 0) == pytest.approx((-one.alpha, -(one.flap or 0)))
            for name, quantity in POINT_QUANTITIES.items():
                value = getattr(one, name)
                expected = -value if value and quantity.flips_sign else value
                assert getattr(other, quantity.flips_to or name) == pytest.approx(expected), name
        margins = [sorted(each.margin for each in side.limits) for side in (upright, inverted)]
        assert margins[1] == pytest.approx(margins[0], abs=1e-6)
    for one, other in zip(up.off_design, down.off_design, strict=True):
        assert (other.initial, other.optimized) == pytest.approx((one.initial, one.optimized))
    assert down.suggested_keep == up.suggested_keep
    changes = [sorted(row[-1] for row in points_table(each).rows) for each in (up, down)]
    assert changes[0] == changes[1]


@pytest.mark.parametrize("seed", range(3))
def test_a_mirrored_case_gives_the_mirrored_result(design, seed):
    optimizer = {"iterations": 16, "seed": seed}
    assert_mirrored(*(design(**random_case(seed, sign), optimizer=optimizer) for sign in (1, -1)))


@pytest.mark.parametrize("method", ["cmaes", "sca"])
def test_the_other_methods_mirror_too(design, method):
    optimizer = {"method": method, "iterations": 25, "agents": 12}
    up, down = (
        design(airfoil=start("naca2412", sign), points=[{"cl": sign * 0.8}], optimizer=optimizer)
        for sign in (1, -1)
    )
    assert_mirrored(up, down)


def test_improve_mirrors_too_and_its_polars_reach_the_negative_stall():
    up, down = (
        improve(start("naca6412", sign), 4e5, lifts, solver="neuralfoil", overrides=SHORT)
        for sign, lifts in ((1, (0.8, 1.2)), (-1, (-1.2, -0.8)))
    )
    assert_mirrored(up, down)
    assert down.optimized.objective < 0.95 * down.initial.objective
    assert down.optimized.points[-1].cl < down.initial.points[-1].cl + 0.02 < -1.5
    for polars in ("polars", "rough_polars"):
        upright, inverted = (getattr(each.optimized, polars)[0].column("cl") for each in (up, down))
        assert np.nanmin(inverted) == pytest.approx(-np.nanmax(upright), abs=0.005)


@pytest.mark.usefixtures("no_checks")
def test_improve_holds_both_stalls_and_the_symmetry_of_a_symmetric_problem():
    result = improve("naca0012", 5e5, (-0.3, 0.3), solver="neuralfoil", overrides=SHORT)
    points = result.optimized.airfoil.points
    assert (result.status, result.kept_start) == ("ok", False)
    assert points == pytest.approx(points[::-1] * [1, -1], abs=1e-6)
    before, after = (
        sorted(p.cl for p in s.points if p.kind == "stall") for s in (result.initial, result.optimized)
    )
    assert after[0] <= before[0] + 0.02 < -1 and after[1] >= before[1] - 0.02 > 1


@pytest.mark.usefixtures("no_checks", "short_refinement")
def test_an_inverted_glide_gains_in_xfoil_and_says_so_with_its_sign(xfoil, design):
    result = design(
        airfoil=start("naca6412", -1),
        flow={"reynolds": 4e5},
        points=[{"alpha": -4, "goal": "lift_to_drag"}],
        constraints={"thickness": {"min": "start"}},
        solver={"name": "xfoil"},
    )
    check = xfoil.solve(result.optimized.airfoil.points, Flow(4e5), Alpha(-4), panels=220)
    assert check.cl / check.cd < -135
    assert result.optimized.points[0].lift_to_drag == pytest.approx(check.cl / check.cd, rel=0.02)
    assert re.search(r"^L/D -10\d\.\d → -1[345]\d\.\d \(\+[34]", verdict(result))
