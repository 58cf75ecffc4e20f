import json
import os
import random
import re
import signal
import time
from contextlib import suppress

import psutil
import pytest

pytestmark = pytest.mark.slow


def workers_of(process):
    children = psutil.Process(process.pid).children()
    return [child for child in children if re.search("spawn_main|-m airfoil_opt", " ".join(child.cmdline()))]


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.usefixtures("no_checks")
def test_a_batch_broken_in_every_way_ends_as_an_unbroken_one(
    cli, launch, study, summary, airfoils, wait_until, no_xfoil, tmp_path
):
    out, moments = tmp_path / "broken", random.Random(0)
    # Its cases last long enough to be interrupted, and each seed has its own airfoil.
    batch = ("batch", study, "--set", "optimizer.method=cmaes", "--set", "optimizer.iterations=150")
    batch += ("--no-report",)
    command = (*batch, "--out", out, "--jobs", "2")

    process = launch(*command)
    wait_until(lambda: any(out.glob("*/checkpoint.json")))
    time.sleep(moments.uniform(0, 0.5))
    os.killpg(process.pid, signal.SIGINT)
    output = process.communicate(timeout=60)[0]
    assert (process.returncode, "Traceback" in output) == (130, False)
    assert {row["status"] for row in summary(out)} == {"interrupted", "pending"}

    process = launch(*command)
    wait_until(lambda: len(list(out.glob("*/.lock"))) > 2)
    time.sleep(moments.uniform(0, 0.5))
    children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    assert len(children) >= 2
    wait_until(lambda: all(map(is_gone, children)))

    assert cli(*command).status == 0
    unbroken = cli(*batch, "--out", "unbroken", "--jobs", "1")
    assert unbroken.err.count("All figures are NeuralFoil's") == 1
    assert airfoils(out) == airfoils(tmp_path / "unbroken")
    assert len(set(airfoils(out).values())) == 4

    rows, page = summary(out), (out / "summary.html").read_text()
    assert [(row["status"], row["constraints.thickness.min"]) for row in rows] == [("ok", "0.11")] * 2 + [
        ("ok", "0.13")
    ] * 2
    assert float(rows[0]["optimized"]) < float(rows[2]["optimized"])
    assert "Cd against thickness" in page and "Spread over seeds" in page


@pytest.mark.usefixtures("no_checks")
def test_a_dead_worker_fails_one_case_and_finished_cases_are_not_run_again(
    cli, launch, write_case, summary, wait_until, tmp_path
):
    write_case("cases/a.yaml", name="=doomed")
    write_case("cases/b.yaml", points=[{"cl": 0.5, "limits": {"cd": {"max": 0.003}}}])
    write_case("cases/c.yaml")
    out = tmp_path / "out"
    process = launch("batch", "cases", "--out", out, "--jobs", "1", "--no-report")
    wait_until((out / "doomed/checkpoint.json").exists)
    [worker] = workers_of(process)
    worker.kill()
    process.communicate(timeout=120)
    doomed, infeasible, good = summary(out)
    assert process.returncode == 1
    assert (doomed["case"], doomed["status"], "worker process died" in doomed["reason"]) == (
        "'=doomed",
        "failed",
        True,
    )
    assert (infeasible["status"], "misses its max" in infeasible["reason"]) == ("infeasible", True)
    assert good["status"] == "ok"

    written = [(out / name / "result.json").stat().st_mtime_ns for name in "bc"]
    write_case("cases/b.yaml")
    again = cli("batch", "cases", "--out", out, "--jobs", "1", "--no-report")
    assert (again.status, "1 of 3 cases have already run" in again.err) == (0, True)
    assert [row["folder"] for row in summary(out)] == ["doomed", "b-2", "c"]
    assert [(out / name / "result.json").stat().st_mtime_ns for name in "bc"] == written


@pytest.mark.usefixtures("no_pictures")
def test_without_reports_a_batch_stops_at_the_designs_and_can_add_them_later(
    cli, write_case, summary, tmp_path
):
    command, out = ("batch", write_case(), "--out", "out", "--jobs", "1"), tmp_path / "out"
    assert cli(*command, "--no-report").status == 0
    assert not (out / "case/report.html").exists() and "report.html" not in (out / "summary.html").read_text(
        "utf-8"
    )
    [row], searched = summary(out), json.loads((out / "case/result.json").read_text())
    [rough] = [each for each in searched["off_design"] if each["name"] == "rough"]
    assert float(row["rough_optimized"]) == pytest.approx(rough["optimized"])
    assert float(row["rough_change_percent"]) == pytest.approx(
        100 * (rough["optimized"] / rough["initial"] - 1), abs=0.01
    )
    assert "1 of 1 cases have already run" in cli(*command, "--no-report").err

    searched["stop_reason"] = "marked, so that a second search would show"
    (out / "case/result.json").write_text(json.dumps(searched))
    assert cli(*command).status == 0
    assert searched["stop_reason"] in (out / "case/report.html").read_text("utf-8")
    assert 'href="case/report.html"' in (out / "summary.html").read_text("utf-8")
