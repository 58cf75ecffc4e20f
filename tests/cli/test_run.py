import csv
import errno
import json
import os
import re
import subprocess
import sys

import ezdxf
import numpy as np
import pandas
import pytest
from pandas.testing import assert_frame_equal

from airfoil_opt import __version__, load_airfoil, load_result
from airfoil_opt.run.optimization import Optimization
from airfoil_opt.storage.checkpoint import Checkpoint
from airfoil_opt.storage.places import locked


def snapshot(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


@pytest.mark.slow
def test_a_run_fills_its_folder_repeats_from_it_and_exports_its_spline(cli, write_case, tmp_path):
    ran = cli("run", write_case(airfoil="naca2412"))
    folder = tmp_path / "runs/case"
    record = json.loads((folder / "result.json").read_text())
    assert ran.status == 0
    assert re.search(r"Cd 0\.\d+ → 0\.\d+ .* by NeuralFoil", ran.out) and "Off design" in ran.out
    assert (record["format"], record["status"], record["solver"], len(record["variables"])) == (
        1,
        "ok",
        "neuralfoil",
        42,
    )
    assert record["optimized"]["points"][0]["cd"] < record["initial"]["points"][0]["cd"]
    assert record["evaluations"]["candidates"] > 12
    assert np.allclose(
        load_airfoil(folder / "initial.dat").points, load_airfoil("naca2412").points, atol=1e-8
    )
    iterations = [int(row["iteration"]) for row in csv.DictReader((folder / "history.csv").open())]
    assert iterations == list(range(1, len(iterations) + 1)) and 3 < len(iterations) <= 12
    assert {path.name for path in folder.glob("*.png")} == {
        "shapes.png",
        "history.png",
        "polars.png",
        "pressure.png",
    }
    assert not (folder / "checkpoint.json").exists()

    assert cli("run", folder / "case.yaml", "--out", "again", "--quiet").out == ""
    assert (tmp_path / "again/optimized.dat").read_bytes() == (folder / "optimized.dat").read_bytes()

    assert cli("export", folder, "rib.dxf", "--chord", "200").status == 0
    [spline] = ezdxf.readfile(tmp_path / "rib.dxf").modelspace().query("SPLINE")
    assert np.allclose(
        np.array(spline.control_points)[:, :2], 200 * np.array(record["spline"]["control_points"])
    )


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_runs_own_case_repeats_it_from_a_start_whose_reversals_are_flaws_of_its_file(
    cli, write_case, tmp_path
):
    sections = {"airfoil": "goe398", "flow": {"reynolds": 2e5}, "points": [{"cl": 0.6}], "keep": ["stall"]}
    cli("run", write_case(**sections, optimizer={"iterations": 40}), "--out", "first", "--no-report")
    cli("run", "first/case.yaml", "--out", "again", "--no-report")
    first, again = (json.loads((tmp_path / each / "result.json").read_text()) for each in ("first", "again"))
    assert max(first["initial"]["geometry"][f"reversals_{side}"] for side in ("upper", "lower")) > 1
    assert (first["kept_start"], first["digest"]) == (False, again["digest"])
    assert (tmp_path / "again/optimized.dat").read_bytes() == (tmp_path / "first/optimized.dat").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("command", ["run", "improve"])
@pytest.mark.usefixtures("no_pictures")
def test_no_report_stops_at_the_design_and_a_later_run_adds_the_rest_with_no_search(
    cli, write_case, tmp_path, monkeypatch, command
):
    if command == "run":  # upside down and with a free flap, which the later run must both rebuild
        arguments = [write_case(points=[{"cl": -0.5}], flap={"min": -6, "max": 2})]
    else:
        arguments = ["e387", "--re", "3e5", "--cl", "0.5:0.7", "--solver", "neuralfoil"]
        arguments += ["--set", "optimizer.iterations=20"]
    ran, folder = cli(command, *arguments, "--out", "out", "--no-report"), tmp_path / "out"
    first = snapshot(folder)
    assert (ran.status, "Off design" in ran.out, "report.html" in ran.out) == (0, True, False)
    assert first.keys() - {".lock"} == {
        "optimized.dat",
        "initial.dat",
        "case.yaml",
        "history.csv",
        "result.json",
    }
    assert "already run" in cli(command, *arguments, "--out", "out", "--no-report").err
    assert load_result(folder).optimized.polars == ()
    cli(command, *arguments, "--out", "whole")

    monkeypatch.setattr(Optimization, "search", lambda *_: pytest.fail("it searched again"))
    assert "out/report.html" in cli(command, *arguments, "--out", "out").out
    added, whole = (
        {name: data for name, (data, _) in snapshot(each).items()} for each in (folder, tmp_path / "whole")
    )
    assert added.keys() == whole.keys() >= {"report.html", "polars.png", "rough_polars.csv", "pressure.csv"}
    assert (b"Flap schedule" in added["report.html"]) == (command == "run")
    for name in ("optimized.dat", "initial.dat", "history.csv", "case.yaml"):
        assert added[name] == first[name][0] == whole[name]
    records = [
        json.loads(each["result.json"], parse_float=lambda x: round(float(x), 6)) for each in (added, whole)
    ]
    assert records[0] | {"seconds": 0} == records[1] | {"seconds": 0}
    for name in ("polars.csv", "rough_polars.csv", "pressure.csv", "boundary_layer.csv"):
        assert_frame_equal(*(pandas.read_csv(tmp_path / each / name) for each in ("out", "whole")), atol=1e-4)
    assert "already run" in cli(command, *arguments, "--out", "out", "--no-report").err
    assert (folder / "report.html").exists()


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_no_run_overwrites_or_reuses_anothers_results(cli, write_case, tmp_path):
    cli("export", "naca2412", "mine.dat")
    case, first = write_case(airfoil="mine.dat"), tmp_path / "runs/case"
    cli("run", case)
    before = snapshot(first)
    assert "already run" in cli("run", case).err
    refused = cli("run", case, "--set", "optimizer.seed=1", "--out", first)
    assert (refused.status, "holds other results" in refused.err) == (2, True)
    cli("export", "naca2413", "mine.dat", "--force")
    assert cli("run", case, "--out", first).status == 2
    assert "runs/case-2" in cli("run", case).out
    assert snapshot(first) == before


@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_folder_with_the_users_own_files_is_refused(cli, write_case):
    case = write_case()
    text = case.read_text()
    assert cli("run", case, "--out", ".").status == 2
    assert case.read_text() == text


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_an_infeasible_case_says_which_limit_and_by_how_much(cli, write_case):
    ran = cli("run", write_case(points=[{"cl": 0.5, "limits": {"cd": {"max": 0.003}}}]), "--quiet")
    assert ran.status == 1
    assert re.search(r"Cd at point 1 is 0\.00\d+, which misses its max of 0.003 by 0\.00\d", ran.err)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.yaml"], "missing.yaml: No such file"),
        (["."], "this is a folder"),
        (["case.yaml", "--set", "seed"], "expected KEY=VALUE"),
        (["case.yaml", "--set", "flow.mach=fast"], "flow.mach: 'fast' is not a number"),
        (["case.yaml", "--set", "solver.name=xfoil"], "apt install xfoil"),
        (["case.yaml", "--set", "solver.name=auto", "--set", "flow.mach=0.7"], "Mach 0.7 is past 0.5"),
        (["case.yaml", "--out", "case.yaml"], "is a file"),
        (["case.yaml", "--out", "case.yaml/below"], "Cannot write"),
        (["case.yaml", "--jobs", "0"], "--jobs"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, write_case, no_xfoil, tmp_path, arguments, message):
    write_case()
    ran = cli("run", *arguments)
    assert (ran.status, message in ran.err) == (2, True), ran.err
    assert os.listdir(tmp_path) == ["case.yaml"]  # noqa: PTH208


@pytest.mark.slow
def test_a_folder_in_use_is_left_alone(cli, write_case, tmp_path):
    with locked(tmp_path / "busy"):
        ran = cli("run", write_case(), "--out", "busy")
    assert (ran.status, "in use by another" in ran.err) == (2, True)
    assert [path.name for path in (tmp_path / "busy").iterdir() if path.name != ".lock"] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "fix"), [(errno.ENOSPC, "Free some space"), (errno.EROFS, "you can write to")]
)
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_disk_that_refuses_gets_a_message_and_loses_nothing(
    cli, write_case, tmp_path, monkeypatch, code, fix
):
    synced = []

    def fsync(file):
        synced.append(file)
        if len(synced) > 3:
            raise OSError(code, os.strerror(code))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        ran = cli("run", write_case(), "--out", "out")
    assert (ran.status, fix in ran.err) == (2, True)
    assert not list((tmp_path / "out").glob(".*.partial")) and not (tmp_path / "out/result.json").exists()
    assert cli("run", write_case(), "--out", "out").status == 0


@pytest.mark.slow
@pytest.mark.parametrize("damage", [lambda text: text[:40], lambda text: text.replace("12345", "12346")])
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_damaged_checkpoint_is_reported_and_not_resumed(cli, write_case, tmp_path, damage):
    (tmp_path / "out").mkdir()
    Checkpoint("fingerprint", {"iteration": 12345}).write(tmp_path / "out")
    path = tmp_path / "out/checkpoint.json"
    path.write_text(damage(path.read_text()))
    ran = cli("run", write_case(), "--out", "out")
    assert (ran.status, "checkpoint.json is damaged" in ran.err) == (0, True)


@pytest.mark.parametrize("file", ["checkpoint.json", "result.json"])
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_later_format_is_refused_and_kept(cli, write_case, tmp_path, file):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / file).write_text('{"format": 99}')
    ran = cli("run", write_case(), "--out", "out")
    assert (ran.status, "Upgrade airfoil-opt" in ran.err) == (2, True)
    assert (tmp_path / "out" / file).read_text() == '{"format": 99}'


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_init_writes_a_case_that_runs_and_never_replaces_one(cli, no_xfoil):
    assert cli("init").status == 0
    assert cli("init").status == 2
    ran = cli("run", "case.yaml", "--set", "optimizer.iterations=15")
    assert ran.status == 0
    assert ran.err.count("All figures are NeuralFoil's") == 1


def test_doctor_says_that_xfoil_works(cli, xfoil):
    assert "`solver: auto` uses XFoil" in cli("doctor").out


def test_doctor_says_why_xfoil_does_not_work(cli, no_xfoil):
    ran = cli("doctor")
    assert ran.status == 0
    assert "no-such-xfoil" in ran.out and "`solver: auto` uses NeuralFoil" in ran.out


def test_help_and_version_load_nothing_heavy():
    for option, expected in (("--help", "compare"), ("--version", __version__)):
        command = [sys.executable, "-X", "importtime", "-m", "airfoil_opt", option]
        ran = subprocess.run(command, capture_output=True, text=True, check=True)
        assert expected in ran.stdout
        assert not re.search(r"numpy|pydantic|matplotlib", ran.stderr)
