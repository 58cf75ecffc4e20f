"""No process and no folder outlasts its use, however that ends."""

import contextlib
import dataclasses
import os
import signal
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest

from xfoil_bridge import Alpha, Failure, Flow, Lift, XFoil

FLOW = Flow(1e6)

# Solves one point, reports, and waits with its XFoil still open.
PARENT = """
import os, sys
import numpy as np
from xfoil_bridge import Alpha, Flow, XFoil

program, outline, forks = sys.argv[1:]
sweep = XFoil(program, program, "").sweep(np.load(outline), Flow(1e6), [Alpha(2), Alpha(3)], attempts=1)
next(sweep)
if forks and os.fork() == 0:
    sys.stdin.read()
    os._exit(0)
print("ready", flush=True)
sys.stdin.read()
"""


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def eventually(condition):
    deadline = time.monotonic() + 30  # only bounds a failing test
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


@pytest.fixture
def left(watched, scratch):
    """Lists the processes and folders that are still there."""
    _, started = watched

    def remains():
        assert started()
        return [*filter(is_running, started()), *scratch.iterdir()]

    return remains


def test_nothing_is_left_after_points_failures_and_polars(watched, left, symmetric, tmp_path, monkeypatch):
    xfoil, _ = watched
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    xfoil.solve(symmetric, FLOW, Alpha(2), pressure=True)
    assert isinstance(xfoil.solve(symmetric, FLOW, Lift(5), attempts=2, panels=80), Failure)
    xfoil.polar(symmetric, FLOW, [-1, 1])
    assert left() == []
    assert not any((tmp_path / "here").iterdir())


def test_closing_a_sweep_ends_its_process(watched, left, symmetric):
    sweep = watched[0].sweep(symmetric, FLOW, map(Alpha, range(10)))
    next(sweep)
    assert len(left()) == 2
    sweep.close()
    assert left() == []


def test_an_interrupt_is_passed_on_and_leaves_nothing(watched, left, symmetric):
    def targets():
        yield Alpha(2)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(watched[0].sweep(symmetric, FLOW, targets()))
    assert left() == []


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_an_xfoil_killed_or_suspended_from_outside_changes_no_figure(watched, left, symmetric, number):
    xfoil, started = watched
    angles = [Alpha(alpha) for alpha in range(2, 7)]
    sweep = dataclasses.replace(xfoil, timeout=1).sweep(symmetric, FLOW, angles, pressure=True)
    points = [next(sweep), next(sweep)]
    os.kill(started()[0], number)
    points += sweep
    unbroken = list(xfoil.sweep(symmetric, FLOW, angles, pressure=True))
    assert points == unbroken and (points[2].pressure == unbroken[2].pressure).all()
    assert left() == []


def test_the_children_of_a_wrapper_script_end_with_it(script, symmetric, tmp_path):
    program = script(f"sleep 60 & echo $! > '{tmp_path}/child'; echo NaN; wait")
    XFoil(program, program, "fake").solve(symmetric, FLOW, Alpha(2), attempts=1)
    assert eventually(lambda: not is_running(int((tmp_path / "child").read_text())))


# Its exit handler runs after the bridge's own, as a daemon thread may. The first reaper is slow to end.
LATE_WORK = """
import atexit, os, signal, sys
from xfoil_bridge import reaper

def work():
    reaper.watch(sys.argv[1])
    os.kill(first.pid, signal.SIGCONT)

atexit.register(work)
reaper.forget(sys.argv[1])
first = reaper._reapers[os.getpid()]
os.kill(first.pid, signal.SIGSTOP)
"""


@pytest.mark.slow
def test_a_folder_that_is_made_while_python_ends_is_removed_with_no_traceback(tmp_path):
    (folder := tmp_path / "late").mkdir()
    ended = subprocess.run([sys.executable, "-c", LATE_WORK, folder], capture_output=True, check=True)
    assert not ended.stderr and eventually(lambda: not folder.exists())


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["exit", "kill -9", "kill -9 with a forked child alive"])
def test_a_hung_xfoil_does_not_outlast_its_parent(watched, left, symmetric, tmp_path, ending):
    xfoil, started = watched
    np.save(tmp_path / "outline.npy", symmetric)
    forks = "forks" if "forked" in ending else ""
    command = [sys.executable, "-c", PARENT, xfoil.program, tmp_path / "outline.npy", forks]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == b"ready\n"
        family = psutil.Process(parent.pid).children()
        hung = psutil.Process(started()[0])
        hung.suspend()  # like a hung one, it will not notice that its input has closed
        try:
            assert len(left()) == 2
            if ending == "exit":
                parent.stdin.close()
            else:
                parent.kill()
            assert eventually(lambda: left() == [])
        finally:
            with contextlib.suppress(psutil.NoSuchProcess):
                hung.kill()
    assert eventually(lambda: not any(is_running(member.pid) for member in family))
