"""What a design gives up, and the keeps and options that hold it."""

import csv
import json
import re
import shlex

import numpy as np
import pytest

from airfoil_opt import InputError, load_airfoil, load_case, load_result, make_case, optimize, polar, rank
from airfoil_opt.aero.landmarks import UsableLift
from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.aero.xfoil import XFoilSolver
from airfoil_opt.case.improving import improvement_case
from airfoil_opt.geometry.measures import thickness_at
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.loss_check import LossCheck
from airfoil_opt.problem.off_design import SolvedAirfoil
from airfoil_opt.problem.problem import Problem
from airfoil_opt.quantities.keeps import ALLOWANCES
from airfoil_opt.quantities.losses import WATCHED

# With little held, these give up some of everything between them.
GREEDY = {
    "airfoil": "naca2412",
    "points": [{"cl": 0.6}],
    "keep": ["turbulent"],
    "constraints": {"thickness": {"min": 0.07}},
    "optimizer": {"iterations": 60, "agents": 12},
}
SHARP = GREEDY | {
    "airfoil": "naca23015",
    "flow": {"reynolds": 2e6},
    "constraints": {"thickness": {"min": 0.08}},
}


def kept(keep):
    settings = make_case({"airfoil": "naca0012", "points": [{"cl": 0.5}], "keep": keep}).settings
    return settings.keep.model_dump(exclude_none=True)


def names(result):
    return [loss.name for loss in result.gives_up]


def named(result, name):
    return result.gives_up[names(result).index(name)]


def rear_depth(airfoil):
    return thickness_at(Profiles.of(airfoil), 0.75)[0]


@pytest.fixture(scope="module")
def greedy(design):
    return design(polars=True, **GREEDY)


@pytest.fixture(scope="module")
def sharp(design):
    return design(polars=True, **SHARP)


def test_all_stands_for_every_item_and_an_item_may_differ():
    assert kept("all") == kept(["all"]) == ALLOWANCES
    others = {name: size for name, size in ALLOWANCES.items() if name != "slow"} | {"rough": 0.05}
    assert kept({"rough": "5%", "all": True, "slow": False}) == others
    assert kept({"rough": True, "all": False}) == {}
    with pytest.raises(InputError, match="all takes true or false"):
        kept({"all": "5%"})


@pytest.mark.slow
def test_each_loss_has_the_figures_of_the_polars_and_the_shapes(greedy, sharp):
    figures = {loss.name: [loss.initial, loss.optimized] for loss in greedy.gives_up}
    sides = greedy.assessments
    opposite = [side.polars[0].landmark(UsableLift(sign=-1)).cl for side in sides]
    assert figures == {
        "moment": [side.points[0].cm for side in sides],
        "opposite_stall": pytest.approx(opposite, abs=0.04),
        "drag_below": pytest.approx([side.polars[0].at_lift("cd", 0.3) for side in sides], rel=0.1),
        "stiffness": [side.geometry.bending_inertia for side in sides],
        "rear_depth": pytest.approx([rear_depth(side.airfoil) for side in sides]),
    }
    rough = [side.rough_polars[0].landmark(UsableLift()).cl for side in sharp.assessments]
    loss = named(sharp, "rough_stall")
    # A limit's landmark, which the table shows, discounts the lifts of which NeuralFoil is unsure.
    assert [loss.initial, loss.optimized] == pytest.approx(rough, abs=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("name", WATCHED)
def test_a_remedy_holds_its_figure_and_adds_to_the_keeps(greedy, sharp, cli, write_case, name):
    case, result = (SHARP, sharp) if name == "rough_stall" else (GREEDY, greedy)
    options = shlex.split(named(result, name).remedy)
    assert cli("run", write_case(**case), *options, "--no-report", "--out", "out").status == 0
    held = load_result("out")
    assert name not in names(held) and held.case.settings.keep.turbulent == ALLOWANCES["turbulent"]
    assert held.optimized.objective < 0.95 * held.initial.objective


@pytest.mark.slow
def test_a_mirrored_case_gives_up_the_mirrored_figures(sharp, design):
    mirrored = design(**SHARP | {"airfoil": load_airfoil("naca23015").flipped(), "points": [{"cl": -0.6}]})
    assert names(mirrored) == names(sharp)
    for loss, upright in zip(mirrored.gives_up, sharp.gives_up, strict=True):
        sign = -1 if WATCHED[loss.name].flips_sign else 1
        assert loss.optimized == pytest.approx(sign * upright.optimized, rel=1e-3)
    [point] = named(mirrored, "rough_stall").changes.values()
    assert point["cl"] < -1 and point["transition"] == {"upper": 0.1, "lower": 0.05}


@pytest.mark.slow
def test_xfoil_confirms_the_figures_that_are_near_their_thresholds(xfoil):
    problem = Problem(make_case({"airfoil": "naca2415", "flow": {"reynolds": 2e6}, "points": [{"cl": 0.6}]}))
    solver, conditions = XFoilSolver(xfoil), problem.points.conditions[:1]

    def findings(design):
        airfoils = problem.case.airfoil, load_airfoil(design)
        both = [
            SolvedAirfoil(airfoil, np.zeros(0), solver.solve(airfoil, conditions)) for airfoil in airfoils
        ]
        with solver_pool(1) as pool:
            return {found.figure.name: found for found in LossCheck(problem, solver, pool, *both).begin()()}

    near = findings("naca5415")["opposite_stall"]
    usable = polar("naca5415", 2e6, alphas=range(-19, 1)).landmark(UsableLift(sign=-1)).cl
    assert (near.solver, near.optimized.value) == ("xfoil", pytest.approx(usable, abs=0.04))
    assert findings("naca6409")["opposite_stall"].solver == "neuralfoil"


@pytest.mark.slow
def test_a_remedy_eases_the_limit_that_forces_the_loss(write_case):
    path = write_case(constraints={"thickness": {"max": 0.09}}, optimizer={"iterations": 40})
    loss = named(optimize(load_case(path), polars=False), "stiffness")
    assert loss.remedy == "--set keep.structure=true --set constraints.thickness.max=start"
    held = optimize(load_case(path, loss.changes), polars=False)
    assert held.status == "ok" and "stiffness" not in names(held)


def test_a_range_that_limits_its_drag_is_widened(design):
    points = [{"cl": {"from": 0.6, "to": 0.65}, "limits": {"cd": {"max": "start"}}}]
    loss = named(design(**GREEDY | {"points": points}), "drag_below")
    assert (loss.cl, loss.remedy) == (0.3, "--set points.0.cl.from=0.3")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["hybrid", "cmaes", "sca"])
@pytest.mark.usefixtures("no_checks")
def test_every_method_holds_the_new_keeps(design, method):
    keep, optimizer = (
        ["moment", "opposite_stall", "structure"],
        {"method": method, "iterations": 60, "agents": 12},
    )
    result = design(**GREEDY | {"keep": keep, "optimizer": optimizer})
    before, after = result.assessments
    assert result.status == "ok" and after.objective < 0.99 * before.objective
    assert abs(after.points[0].cm) <= abs(before.points[0].cm) + 0.0101
    assert after.kept[0].cl <= before.kept[0].cl + 0.1 < -0.8
    assert after.geometry.bending_inertia >= 0.9 * before.geometry.bending_inertia
    assert rear_depth(after.airfoil) >= 0.8 * rear_depth(before.airfoil)


def test_rank_counts_the_new_keeps_as_limits(write_case):
    case = load_case(
        write_case(airfoil="naca2412", constraints={}, keep=["moment", "opposite_stall", "structure"])
    )
    ranking = rank(case, ["naca1412", "naca2409", "naca6412"])
    missed = {standing.airfoil: {check.key for check in standing.misses} for standing in ranking.standings}
    assert missed["naca1412"] == set() and "keep.structure" in missed["naca2409"]
    assert missed["naca6412"] == {"keep.moment", "keep.opposite_stall"}


def test_improve_keeps_the_structure_unless_it_is_asked_for_a_thinner_section():
    def keeps_structure(overrides):
        case = improvement_case(load_airfoil("naca2412"), (0.3, 0.6), {"reynolds": 1e6}, overrides=overrides)
        return case.settings.keep.structure is not None

    assert keeps_structure({}) and keeps_structure({"constraints.thickness": {"min": 0.13}})
    assert not keeps_structure({"constraints.thickness": {"min": 0.09, "max": 0.1}})


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_a_batch_and_its_runs_show_the_table_only_where_something_is_given_up(
    greedy, cli, write_case, tmp_path
):
    modest = write_case(
        "modest.yaml",
        keep=["moment", "opposite_stall", "structure"],
        optimizer={"method": "sca", "iterations": 1},
    )
    ran = cli("batch", write_case("greedy.yaml", **GREEDY), modest, "--jobs", 1, "--out", "out")
    with (tmp_path / "out/summary.csv").open(encoding="utf-8-sig") as file:
        assert [row["gives_up"].split() for row in csv.DictReader(file)] == [names(greedy), []]
    for text in (
        ran.out,
        *((tmp_path / "out" / page).read_text() for page in ("summary.html", "greedy/report.html")),
    ):
        assert "--set keep.opposite_stall=true" in text
    assert re.search(r"opposite stall +1 of 2 +--set", ran.out)
    assert "gives up" not in (tmp_path / "out/modest/report.html").read_text()
    loss = json.loads((tmp_path / "out/greedy/result.json").read_text())["gives_up"][0]
    assert (loss["name"], loss["solver"], loss["remedy"]) == (
        "moment",
        "neuralfoil",
        "--set keep.moment=true",
    )


@pytest.mark.slow
def test_a_long_option_stays_whole_in_a_narrow_terminal(greedy, cli, write_case, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    shown = cli("run", write_case(**GREEDY), "--no-report").out
    assert all(loss.remedy in shown for loss in greedy.gives_up)
