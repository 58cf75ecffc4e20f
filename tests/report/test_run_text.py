"""What a run's tables and verdict say."""

import pytest

from airfoil_opt.report import run_charts, run_tables
from airfoil_opt.report.pressure.of_run import point_section
from airfoil_opt.report.run_verdict import verdict
from airfoil_opt.report.tables import change

NO_SEARCH = {"method": "sca", "agents": 2, "iterations": 1}


def test_two_ranges_with_the_same_lifts_each_have_their_own_row(design):
    lifts, limits = {"from": 0.4, "to": 0.6}, {"cd": {"max": 0.008}}
    points = [{"cl": lifts, "reynolds": reynolds, "limits": limits} for reynolds in (1.5e5, 5e6)]
    result = design(points=points, optimizer=NO_SEARCH)
    rows = [row for row in run_tables.limits_table(result).rows if row[0].startswith("Cd")]
    assert [(row[0].partition(",")[0], row[-1]) for row in rows] == [
        ("Cd at point 1", "NO"),
        ("Cd at point 2", "yes"),
    ]
    assert "Cd at point 1, Cl 0." in verdict(result) and "point 2" not in verdict(result)


def test_two_spars_at_one_place_each_have_their_own_row(design):
    spars = [{"x": 0.5, "min": 0.2}, {"x": 0.5, "min": 0.01}]
    result = design(constraints={"thickness_at": spars}, optimizer=NO_SEARCH)
    rows = [row for row in run_tables.limits_table(result).rows if row[0].startswith("thickness at")]
    assert [row[-1] for row in rows] == ["NO", "yes"]


@pytest.mark.slow
def test_a_stall_after_a_range_is_point_2_wherever_people_read_it(design):
    stall = {"cl": "max", "goal": "none", "limits": {"cl": {"min": "start + 0.1"}}}
    result = design(points=[{"cl": {"from": 0.2, "to": 0.5}}, stall], keep=["turbulent"])
    place = len(result.optimized.points) - 1
    limits = [row[0] for row in run_tables.limits_table(result).rows]
    assert place > 1 and run_tables.points_table(result).rows[-1][0] == "2 after, stall"
    assert any(each.startswith("Cl at point 2 ≥ start + 0.1") for each in limits)
    assert any("turbulent ≤ start + 1%" in each and "(keep: turbulent)" in each for each in limits)
    assert any("Cl at point 2" in row[0] for row in run_tables.costs_table(result).rows)
    assert "point 2, Cl max" in point_section(result, place).title
    assert "range of point 1" in run_charts.range_charts(result)[0].title


def test_a_change_is_of_the_size_and_has_no_percentage_across_zero():
    assert [change(*pair) for pair in ((-100, -140), (100, 60), (-0.1, 0.2), (None, 1))] == [
        "+40.0 %",
        "-40.0 %",
        "–",
        "–",
    ]
