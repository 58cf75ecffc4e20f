"""Designing a wing's stations, and the check of the whole."""

import dataclasses
import json

import numpy as np
import pytest

import airfoil_opt
from airfoil_opt import load_airfoil, load_result
from airfoil_opt.aero.landmarks import UsableLift
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.study.wing.analysis import Analysis
from airfoil_opt.study.wing.design import checked_design
from xfoil_bridge import Lift

pytestmark = pytest.mark.slow


def record_in(folder):
    return json.loads((folder / "wing.json").read_text())


def sections(folder):
    return [path.read_bytes() for path in sorted(folder.glob("station-*.dat"))]


@pytest.fixture(scope="module")
def designed(keys):
    return airfoil_opt.wing(keys, report=False, jobs=1)


def test_a_design_is_better_at_every_lift_and_its_wing_file_gives_the_same_figures(designed, tmp_path):
    before, after = designed.initial, designed.optimized
    assert designed.is_met and (after.asked.drag < before.asked.drag).all()
    assert after.asked.profile_drag.mean() < 0.95 * before.asked.profile_drag.mean()
    assert after.stall.lift >= before.stall.lift - 0.03
    assert after.stall.tip_margin >= min(before.stall.tip_margin - 0.02, 0.1)
    folder = designed.save(tmp_path / "saved")
    assert load_result(folder / record_in(folder)["stations"][1]["folder"]).status == "ok"
    again = airfoil_opt.wing(folder / "optimized.yaml", design=False).initial
    assert again.asked.drag == pytest.approx(after.asked.drag, rel=1e-3)
    assert {row["wing"] for row in designed.table()} == {"as given", "designed"} and designed.plot().axes


def test_a_station_whose_design_harms_the_wing_gets_its_own_airfoil_back(designed):
    root, tip = designed.design.stations
    poor = dataclasses.replace(root.result.optimized, airfoil=load_airfoil("naca0008"))
    root = dataclasses.replace(root, result=dataclasses.replace(root.result, optimized=poor))
    with solver_pool(1) as pool:
        given = Analysis(designed.initial.wing, designed.request.file.lifts, NeuralFoilSolver(), pool)
        design, analysis = checked_design(given, given, [root, tip], 0.0)
    assert [station.is_used for station in design.stations] == [False, True] and not design.misses
    assert "its stall falls from" in design.stations[0].harm
    assert analysis.wing.stations[0].airfoil is given.wing.stations[0].airfoil


@pytest.mark.usefixtures("no_checks")
def test_the_least_washout_that_gives_the_margin_is_added_and_its_cost_is_told(keys):
    changes = {"stations.1.twist": 0, "stations.1.chord": 0.14, "tip_margin": 0.05}
    study = airfoil_opt.wing(keys, overrides=changes, report=False, jobs=1)
    washout = study.design.washout
    assert study.initial.stall.tip_margin < 0.05 <= study.optimized.stall.tip_margin < 0.06
    assert study.optimized.wing.column("twist").tolist() == [0, -washout]
    assert f"{washout:g}° of washout was added, which changes the aircraft's drag by" in study.verdict


@pytest.mark.usefixtures("no_checks")
def test_a_limit_that_cannot_be_met_keeps_the_airfoil_and_fails_the_wing(cli, write_wing, tmp_path):
    changes = ("stations.1.constraints.thickness.min=0.3", "optimizer.iterations=10")
    ran = cli("wing", write_wing(), *(f"--set={change}" for change in changes), "--no-report", "--out", "out")
    assert (
        ran.status == 1
        and "Station 2, at y 1.1 m: No feasible design" in ran.err
        and "point 1" not in ran.err
    )
    assert record_in(tmp_path / "out")["stations"][1]["kept_start"]


@pytest.mark.usefixtures("no_pictures")
def test_a_killed_design_resumes_and_a_changed_station_does_not_repeat_the_other(
    designed, cli, launch, wait_until, write_wing, tmp_path, monkeypatch
):
    monkeypatch.setenv("COLUMNS", "80")
    command, folder = ("wing", write_wing(), "--out", "out"), tmp_path / "out"
    process = launch(*command, "--no-report", "--jobs", 1)
    wait_until(lambda: (folder / "stations/station-2/checkpoint.json").exists())
    process.kill()
    process.wait()
    ran = cli(*command)
    assert ran.status == 0 and sections(folder) == sections(designed.save(tmp_path / "unbroken"))
    lines = (ran.out + ran.err).splitlines()
    assert len(lines) <= 40 and max(map(len, lines)) <= 80 and lines[1].startswith("The aircraft")
    assert 'href="stations/station-1/report.html"' in (folder / "report.html").read_text()

    assert cli(*command, "--no-report", "--set", "stations.1.airfoil=naca3411").status == 0
    assert sorted(path.name for path in folder.glob("stations/s*")) == [
        "station-1",
        "station-2",
        "station-2-2",
    ]
    assert not (folder / "report.html").exists()  # which showed the earlier wing
    assert cli(*command, "--no-design").status == 2 and record_in(folder)["is_designed"]


@pytest.mark.usefixtures("no_checks", "short_refinement")
def test_xfoil_bears_out_a_designed_wings_drag_and_stall(keys, xfoil):
    changes = {"solver.name": "xfoil", "stations.1.airfoil": "naca3413"}
    study = airfoil_opt.wing(keys, overrides=changes, report=False)
    assert (study.record()["solver"], study.is_met) == ("xfoil", True)
    assert study.optimized.asked.profile_drag.mean() < 0.95 * study.initial.asked.profile_drag.mean()
    solved, record = study.optimized, study.record()["optimized"]
    wing, y = solved.wing, float(solved.stall.y[solved.stall.lifts.argmin()])
    section, strip = wing.section(y), solved.stall.y.tolist().index(y)
    direct = xfoil.solve(section.points, wing.flow(y, 0.6), Lift(float(solved.loading.local_lift(y, 0.6))))
    assert solved.asked.section_drags[2, strip] == pytest.approx(direct.cd, rel=0.02)
    usable = airfoil_opt.polar(section, wing.reynolds(y, record["stall_cl"])).landmark(UsableLift()).cl
    assert solved.loading.local_lift(y, record["stall_cl"]) == pytest.approx(usable, abs=0.02)
    assert record["cl"] == sorted(record["cl"]) and record["cl"][-1] > record["stall_cl"] - 0.011
    drags = np.add(record["profile_drag"], record["induced_drag"]) + 0.01
    assert record["lift_to_drag"] == pytest.approx(record["cl"] / drags, rel=1e-4)
    assert record["best_lift_to_drag"]["value"] == pytest.approx(max(record["lift_to_drag"]), rel=0.01)
    assert record["least_sink"]["speed"] < record["best_lift_to_drag"]["speed"]
