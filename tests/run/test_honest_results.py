"""Runs whose figures or advice could mislead."""

import csv
import json
import shlex
from pathlib import Path

import pytest

from airfoil_opt import compare, load_case, optimize

pytestmark = pytest.mark.slow

FAULTS = Path(__file__).with_name("faults")
NO_SEARCH = {"optimizer": {"method": "sca", "agents": 2, "iterations": 1}}
NO_SEARCH_OPTION = ("--set", f"optimizer={json.dumps(NO_SEARCH['optimizer'])}", "--no-report")


@pytest.mark.usefixtures("no_pictures")
def test_every_command_finds_a_second_peak_of_lift(xfoil, cli, tmp_path):
    section = FAULTS / "free-flight.dat"
    cli("polars", section, "--re", 60000, "--trip-upper", 0.07, "--format", "xfoil,csv", "--out", "out")
    with next((tmp_path / "out").glob("*.csv")).open() as file:
        exported = max(float(row["cl"] or 0) for row in csv.DictReader(file))
    compared = compare([section], 60000, trip_upper=0.07, lifts=()).polars[0].extreme("cl")
    result = optimize(load_case(FAULTS / "second-peak.yaml"), should_stop=lambda: True)
    kept = max(check.bound for check in result.initial.limits if check.key == "keep.stall") + 0.02
    assert [exported, compared, kept] == pytest.approx([1.71] * 3, abs=0.01)


def test_a_kept_stall_in_level_flight_has_one_figure_at_one_stated_reynolds_number(xfoil, cli, tmp_path):
    ran = cli("run", FAULTS / "thin-tip.yaml", "--set", "keep=[stall]", *NO_SEARCH_OPTION, "--out", "out")
    record = json.loads((tmp_path / "out/result.json").read_text())
    for side in ("initial", "optimized"):
        shown = sorted((stall[side], round(stall["reynolds"])) for stall in record["stalls"])
        assert shown == sorted((point["cl"], round(point["reynolds"])) for point in record[side]["kept"])
    assert "Stall at Re 52,705 (XFoil): greatest" in ran.out


def test_a_design_worse_than_the_scaled_start_says_which_limit_rules_that_out(cli, tmp_path):
    changes = ("solver.name=neuralfoil", "optimizer.iterations=120", "keep.rough=0")
    ran = cli(
        "batch",
        FAULTS / "thicker.yaml",
        *(f"--set={change}" for change in changes),
        "--no-report",
        "--out",
        "out",
    )
    record = json.loads((tmp_path / "out/thicker/result.json").read_text())
    scaled = record["scaled_start"]
    assert scaled["objective"] < record["optimized"]["objective"] and scaled["missed_keys"][0] == "keep.rough"
    assert scaled["text"].startswith("The start, merely scaled to a thickness of 0.140, has Mean L/D 6")
    assert scaled["text"] in record["warnings"] and scaled["text"] in ran.err
    assert not record["suggested_keep"] and "To prevent" not in " ".join(record["warnings"])


@pytest.mark.parametrize(("cl", "note"), [(1.3, "the start at point 1"), (3.5, "the design at point 1")])
def test_the_off_design_table_marks_what_has_no_solution(cli, cl, note):
    changes = (f"points.0.cl={cl}", "solver.name=neuralfoil", "optimizer.iterations=60")
    ran = cli("run", FAULTS / "too-much-lift.yaml", *(f"--set={change}" for change in changes), "--no-report")
    assert all(f"\n{flow} † " in ran.out for flow in ("rough", "turbulent", "slow", "fast"))
    assert note in ran.out.partition("† Left out")[2].splitlines()[0]


@pytest.mark.usefixtures("no_checks")
def test_an_xfoil_that_breaks_ends_the_run_which_then_resumes_to_the_same_bytes(
    xfoil, cli, write_case, tmp_path, monkeypatch
):
    monkeypatch.setattr("airfoil_opt.run.running.CHECKPOINT_SECONDS", 0)
    program, starts = tmp_path / "xfoil", shlex.quote(str(tmp_path / "starts"))
    working = f"#!/bin/sh\nexec {shlex.quote(str(xfoil.program))}\n"
    breaking = f"\necho >> {starts}; [ $(wc -l < {starts}) -gt 9 ] && echo garbage && exit 1\n"
    program.write_text(working.replace("\n", breaking, 1))
    program.chmod(0o755)
    optimizer = {"method": "sca", "iterations": 15, "agents": 8}
    case = write_case(optimizer=optimizer, solver={"name": "auto", "path": str(program)})
    broken = cli("run", case, "--out", "broken", "--no-report")
    assert broken.status == 2 and "XFoil" in broken.err and "no longer solves a known point" in broken.err
    assert len((tmp_path / "starts").read_text()) < 30 and not (tmp_path / "broken/result.json").exists()
    program.write_text(working)
    for folder in ("broken", "unbroken"):
        assert cli("run", case, "--out", folder, "--no-report").status == 0
    for name in ("optimized.dat", "history.csv"):
        assert (tmp_path / "broken" / name).read_bytes() == (tmp_path / "unbroken" / name).read_bytes()
