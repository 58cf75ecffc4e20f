"""What Windows does differently, each brought about here by its cause."""

import errno
import multiprocessing
import os
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest

from airfoil_opt.cli import options
from airfoil_opt.cli.spelling import spelled
from airfoil_opt.study.batch import local

# Workers are spawned, and inherit no ignored signal.
AS_ON_WINDOWS = """
import contextlib, airfoil_opt.cli, airfoil_opt.study.batch.local as local
local._can_fork, local._ignoring_ctrl_c = lambda: False, contextlib.nullcontext
airfoil_opt.cli.main()
"""


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_summary_that_is_open_in_excel_ends_no_batch(cli, write_case, summary, tmp_path, monkeypatch):
    out, replace = tmp_path / "out", Path.replace
    out.mkdir()
    (out / "summary.csv").write_text("held")

    def refuse(self, target):
        if target.name == "summary.csv":
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        ran = cli("batch", write_case(), "--out", out, "--no-report")
    assert (ran.status, "open in another program" in ran.err, "summary-new-1.csv" in ran.out) == (
        0,
        True,
        True,
    )
    assert (out / "summary.csv").read_text() == "held"
    assert cli("batch", "case.yaml", "--out", out, "--no-report").status == 0
    assert (out / "summary.csv").read_bytes() == (out / "summary-new-1.csv").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("moment", "statuses"),
    [("*/checkpoint.json", {"interrupted"}), ("summary.csv", {"interrupted", "pending"})],
)
def test_ctrl_c_that_reaches_the_workers_fails_no_case(
    launch, write_case, summary, wait_until, tmp_path, moment, statuses
):
    case = write_case(optimizer={"method": "sca", "iterations": 100_000})
    process = launch("batch", case, "--out", "out", "--no-report", program=("-c", AS_ON_WINDOWS))
    wait_until(lambda: any((tmp_path / "out").glob(moment)))
    os.killpg(process.pid, signal.SIGINT)
    process.communicate(timeout=60)
    assert process.returncode == 130
    assert summary(tmp_path / "out")[0]["status"] in statuses


def test_more_workers_than_one_wait_can_take_are_all_heard(monkeypatch):
    wait = local.wait

    def limited(pipes, timeout):
        if len(pipes) > 63:
            raise ValueError("need at most 63 handles")
        return wait(pipes, timeout)

    monkeypatch.setattr(local, "wait", limited)
    ends = [multiprocessing.Pipe() for _ in range(100)]
    workers = [SimpleNamespace(pipe=ours) for ours, _ in ends]
    for index in (0, 64, 99):
        ends[index][1].send("done")
    assert local._answering(workers) == [workers[index] for index in (0, 64, 99)]


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_every_character_in_our_source_has_a_spelling(repository, encoding):
    sources = [*repository.glob("airfoil_opt/**/*.py"), *repository.glob("xfoil_bridge/*.py")]
    sources = [path for path in sources if "reader" not in path.parts]  # its odd characters are input
    ours = "".join({each for path in sources for each in path.read_text("utf-8") if not each.isascii()})
    assert [each for each in ours if {"?", "\\"} & set(spelled(each, encoding))] == []


@pytest.mark.slow
def test_a_legacy_code_page_gets_words_for_symbols(launch, write_case):
    case = write_case(name="t≥1 ≤ → α √2 ř翼")
    process = launch("batch", case, "--dry-run", env={"PYTHONIOENCODING": "cp1252"})
    title, header, row, _ = process.communicate(timeout=60)[0].strip().splitlines()
    assert row.startswith("t>=1 <= -> alpha sqrt 2 r\\u7ffc"), title
    assert row.index("naca") == header.index("Airfoil")


def test_a_suggested_command_is_quoted_for_cmd(monkeypatch):
    words = ["airfoil-opt", "run", r"C:\my wings\case.yaml", "--set", "constraints.thickness.min=start - 5%"]
    monkeypatch.setattr(options, "os", SimpleNamespace(name="nt"))
    assert options.command_text(words) == f'airfoil-opt run "{words[2]}" --set "{words[4]}"'
