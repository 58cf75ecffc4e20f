"""Ranks and fronts. Most results here are a stored one of version 0.1.0, with the figures that matter set."""

import csv
import json
import shutil

import pytest

from airfoil_opt import load_case
from airfoil_opt.problem.result import PointResult
from airfoil_opt.storage.loading import stored_run
from airfoil_opt.storage.older_records import upgraded
from airfoil_opt.study.batch.planning import plan
from airfoil_opt.study.batch.summary.fronts import front_sections
from airfoil_opt.study.batch.summary.merit import merit_of
from airfoil_opt.study.batch.summary.page import summary_page
from airfoil_opt.study.batch.summary.rows import CaseRow
from airfoil_opt.study.batch.summary.tables import batch_verdict, batch_warnings, ranking_table, summary_csv

LIMITED = {"thickness": ("constraints.thickness", "thickness"), "cm": ("points.0.limits.cm", "Cm at point 1")}
CHECK = {"name": "", "expression": None, "violation": 0, "quantity": "", "point": None, "holds": True}
SUPERSONIC = {"mach": 0.7, "cp_min": -1.5}


@pytest.fixture
def rows_of(repository, write_case, tmp_path):
    """The rows of a sweep, each with its changes to the stored design's point, geometry and limits."""
    stored = repository / "tests/stored/format-1/run"
    folder, case = shutil.copytree(stored, tmp_path / "changed"), load_case(stored / "case.yaml")

    def make(sweep, *designs):
        write_case()
        (tmp_path / "s.yaml").write_text(f"base: case.yaml\nsweep: {sweep}")
        rows = [CaseRow(each, stored) for each in plan([tmp_path / "s.yaml"], {})]
        for row, design in zip(rows, designs, strict=True):
            record = json.loads((stored / "result.json").read_text())
            before, after = record["initial"], record["optimized"]
            before["points"] = [before["points"][0] | design.get("start", {})]
            after["points"] = [after["points"][0] | design]
            after["geometry"] |= design
            record = upgraded(record, case, stored)
            record["optimized"]["limits"] = design.get("limits") or [
                CHECK
                | {"key": key, "title": title, "side": "min", "bound": row.swept[f"{key}.min"]}
                | {"value": design[name], "margin": 0}
                for name, (key, title) in LIMITED.items()
                if name in design and f"{key}.min" in row.swept
            ]
            (folder / "result.json").write_text(json.dumps(record | {"status": design.get("status", "ok")}))
            row.enter(stored_run(folder, case).result)
        return rows

    return make


def column(rows, name):
    return [
        line[name] for line in csv.DictReader(summary_csv(rows, "XFoil").decode("utf-8-sig").splitlines())
    ]


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_the_rank_follows_the_figure_and_not_the_gain_over_the_start(cli, write_case, summary, tmp_path):
    write_case(points=[{"alpha": 4, "goal": "lift_to_drag"}], optimizer={"method": "sca", "iterations": 5})
    (tmp_path / "s.yaml").write_text("base: case.yaml\nsweep: {airfoil: [naca0012, naca6412]}")
    ran = cli("batch", "s.yaml", "--out", "out", "--jobs", "1", "--no-report")
    plain, cambered = summary(tmp_path / "out")
    assert float(plain["optimized"]) < float(cambered["optimized"])
    assert float(plain["lift_to_drag_1"]) < float(cambered["lift_to_drag_1"])
    assert (plain["rank"], cambered["rank"], cambered["merit"]) == ("2", "1", cambered["lift_to_drag_1"])
    assert "Highest L/D: s airfoil=naca6412" in ran.out
    point = json.loads((tmp_path / "out" / plain["folder"] / "result.json").read_text())["optimized"][
        "points"
    ][0]
    for name in ("cl", "cd", "cm"):
        assert float(plain[f"{name}_1"]) == pytest.approx(point[name])
    assert "Cm is about the quarter chord" in (tmp_path / "out/summary.html").read_text("utf-8")


@pytest.mark.slow
def test_only_feasible_cases_with_the_same_points_are_ranked_together(rows_of):
    designs = [{"cd": 0.008}, {"cd": 0.007}, {"cd": 0.006}, {"cd": 0.005, "status": "infeasible"}]
    rows = rows_of("{flow.reynolds: [2e5, 1e6], airfoil: [e387, rg15]}", *designs)
    assert (column(rows, "group"), column(rows, "rank")) == (["1", "1", "2", "2"], ["2", "1", "1", ""])
    for sweep in (
        "{flow.reynolds: [2e5, 1e6]}",
        "{points.0.cl: [0.2, 0.5]}",
        "{points.0.goal: [drag, sink]}",
    ):
        rows = rows_of(sweep, *designs[:2])
        assert column(rows, "rank") == ["", ""]
        assert "Lowest" not in batch_verdict(rows, "XFoil")
        assert b"not ranked against each other" in summary_page("s", rows, "XFoil")


def test_the_merit_weighs_the_points_that_the_result_lists():
    def merit(*points):
        solved = [
            PointResult(None, 0, "cl", goal, weight, None, cl=cl, cd=cd) for goal, weight, cl, cd in points
        ]
        return merit_of(solved, [1])

    drag = merit(("drag", 3, 0.2, 0.004), ("drag", 1, 0.8, 0.008), ("none", 0, None, None))
    assert (drag.title, drag.value) == ("Mean Cd", pytest.approx(0.005))
    assert merit(("sink", 1, 4.0, 0.1)).value == pytest.approx(80)
    assert merit(("drag", 1, 0.2, 0.01), ("lift", 1, 1.44, 0.02)).value == pytest.approx(12)
    both_ways = merit(("lift_to_drag", 1, -0.5, 0.01), ("lift_to_drag", 1, 0.7, 0.01))
    assert (both_ways.title, both_ways.value) == ("Mean |L/D|", pytest.approx(60))
    assert merit(("drag", 1, 0.2, 0.01), ("drag", 1, None, None)).value is None


def test_a_supersonic_figure_is_marked_and_wins_nothing(rows_of):
    designs = [{"cd": 0.004, **SUPERSONIC}, {"cd": 0.006, "start": SUPERSONIC}, {"cd": 0.007}]
    designs = [each | {"thickness": t} for each, t in zip(designs, (0.1, 0.11, 0.12), strict=True)]
    rows = rows_of("{constraints.thickness.min: [0.1, 0.11, 0.12]}", *designs)
    assert column(rows, "rank") == ["", "1", "2"]
    assert (column(rows, "supersonic"), column(rows, "supersonic_initial")) == (["1", "", ""], ["", "1", ""])
    assert "Lowest Cd: s thickness.min=0.11" in batch_verdict(rows, "XFoil")
    marks = [[cell.endswith("*") for cell in line[4:7]] for line in ranking_table(rows, "XFoil").rows]
    assert marks == [[True, False, True], [False, False, False], [False, True, True]]
    drawn = {each.marker: each.y for each in front_sections(rows, "XFoil")[0].charts[0].series}
    assert drawn == {None: (0.006, 0.007), "dot": (0.006, 0.007), "cross": (0.004,)}
    assert summary_page("s", rows, "XFoil").count(b"is supersonic at point 1") == 2


def test_a_front_is_drawn_at_the_figures_reached_and_marks_what_is_dominated(rows_of):
    figures = [(0.095, 0.0050), (0.101, 0.0058), (0.12, 0.0055), (0.13, 0.0060)]
    designs = ({"thickness": thickness, "cd": cd} for thickness, cd in figures)
    rows = rows_of("{constraints.thickness.min: [0.08, 0.1, 0.12, 0.13]}", *designs)
    front, shapes = front_sections(rows, "XFoil")
    line, ring, _ = front.charts[0].series
    assert (line.x, ring.marker, ring.x) == ((0.095, 0.12, 0.13), "ring", (0.101,))
    assert (shapes.names[0], len(shapes.charts[0].series)) == ("1: thickness 0.0950, Cd 0.00500", 3)
    assert column(rows, "dominated") == ["False", "True", "False", "False"]
    [warning] = batch_warnings(rows)
    assert "min=0.1 is 5.5 % worse than s thickness.min=0.12" in warning


def test_a_loose_limit_that_is_missed_where_a_tight_one_is_met_gets_a_warning(rows_of):
    rows = rows_of(
        "{constraints.thickness.min: [0.1, 0.11, 0.12]}",
        *({"status": s} for s in ("infeasible", "ok", "infeasible")),
    )
    [warning] = batch_warnings(rows)
    assert "min=0.1 is infeasible, unlike s thickness.min=0.11" in warning


def test_two_limits_give_a_curve_for_each_value_of_the_coarser(rows_of):
    designs = [
        {"cm": cm, "thickness": thickness, "cd": thickness / 20 + cm / 100}
        for cm in (-0.1, -0.05)
        for thickness in (0.1, 0.11, 0.12)
    ]
    sweep = "{points.0.limits.cm.min: [-0.1, -0.05], constraints.thickness.min: [0.1, 0.11, 0.12]}"
    rows = rows_of(sweep, *designs)
    by_thickness, _, _, by_moment = front_sections(rows, "XFoil")
    assert by_thickness.names == ["cm.min at point 1 = -0.1", "cm.min at point 1 = -0.05"]
    assert [each.x for each in by_thickness.charts[0].series if each.dashes] == [(0.1, 0.11, 0.12)] * 2
    assert "quarter chord" in by_moment.charts[0].x.title
    assert (set(column(rows, "dominated")), batch_warnings(rows)) == ({"False"}, [])


def test_a_limit_on_several_points_has_reached_the_figure_with_the_least_margin(rows_of):
    def design(bound, *values):
        check = CHECK | {
            "key": "points.0.limits.cd",
            "title": "Cd",
            "side": "max",
            "bound": bound,
            "point": 0,
        }
        return {"limits": [check | {"value": value, "margin": bound - value} for value in values]}

    rows = rows_of(
        "{points.0.limits.cd.max: [0.01, 0.02]}", design(0.01, 0.007, 0.009), design(0.02, 0.015, 0.01)
    )
    assert column(rows, "reached.points.0.limits.cd.max") == ["0.009", "0.015"]
    assert front_sections(rows, "XFoil")[0].charts[0].x.title == "Cd at the worst lift of point 1"


def test_a_swept_point_goes_by_its_place_and_its_folder_by_the_older_name(rows_of):
    rows = rows_of("{points.0.cl: [0.2, 0.5]}", {"cd": 0.006}, {"cd": 0.007})
    page = summary_page("s", rows, "XFoil").decode()
    assert "Against cl at point 1" in page and "s cl at point 1=0.2" in page and "0.cl=" not in page
    assert column(rows, "case") == ["s 0.cl=0.2", "s 0.cl=0.5"]


@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_at_negative_lift_the_most_negative_figure_wins(cli, write_case, summary, tmp_path):
    write_case(points=[{"alpha": -8, "goal": "lift"}], optimizer={"method": "sca", "iterations": 2})
    (tmp_path / "s.yaml").write_text("base: case.yaml\nsweep: {airfoil: [naca4412, naca0012]}")
    ran = cli("batch", "s.yaml", "--out", "out", "--jobs", "1", "--no-report")
    cambered, plain = summary(tmp_path / "out")
    assert float(plain["cl_1"]) < float(cambered["cl_1"]) < 0
    assert (plain["rank"], float(plain["merit"])) == ("1", -float(plain["cl_1"]))
    assert "Highest |Cl|: s airfoil=naca0012" in ran.out


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_start_that_misses_a_point_still_gives_a_gain(cli, write_case, summary, tmp_path):
    case = write_case(points=[{"cl": 0.9}, {"cl": 1.55}], constraints={"thickness": {"min": 0.11}})
    ran = cli("batch", case, "--out", "out", "--no-report", "--set", "optimizer.iterations=40")
    [row] = summary(tmp_path / "out")
    assert (row["initial"], row["change_covers"]) == ("", "1 of 2 points")
    assert float(row["change_percent"]) < 0 and "%†" in ran.out
