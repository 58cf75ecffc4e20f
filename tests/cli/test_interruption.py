import json
import os
import random
import signal
import time

import pytest

from airfoil_opt.storage.checkpoint import Checkpoint

# The command, with a checkpoint at nearly every iteration: a kill then often lands in the middle of one.
EAGER = """
from airfoil_opt.cli import main
from airfoil_opt.run import running
running.CHECKPOINT_SECONDS, running._CHECKPOINT_SHARE = 0, 1
main()
"""


def iterations_saved(folder):
    checkpoint = Checkpoint.read(folder)
    return len(checkpoint.state["history"]) if checkpoint and checkpoint.state else 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "solver", "signals", "iterations", "windows"),
    [
        ("sca", "neuralfoil", (signal.SIGINT, signal.SIGKILL), 400, (range(5, 40), range(200, 240))),
        ("hybrid", "xfoil", (signal.SIGTERM, signal.SIGKILL), 100, (range(1, 9), range(24, 30))),
        ("cmaes", "neuralfoil", (signal.SIGKILL,), 60, (range(5, 30),)),
    ],
)
def test_a_killed_run_resumes_to_the_same_airfoil(
    cli, launch, write_case, wait_until, request, method, solver, signals, iterations, windows
):
    if solver == "xfoil":
        request.getfixturevalue("xfoil")
    case = write_case(
        optimizer={"method": method, "iterations": iterations, "agents": 10}, solver={"name": solver}
    )
    folder, moments = case.parent / "broken", random.Random(method)
    for number, window in zip(signals, windows, strict=True):
        process, moment = launch("run", case, "--out", folder, program=("-c", EAGER)), moments.choice(window)
        wait_until(lambda moment=moment: iterations_saved(folder) >= moment)
        time.sleep(moments.uniform(0, 0.01))
        os.killpg(process.pid, number)
        output = process.communicate(timeout=60)[0]
        assert "Traceback" not in output
        if number == signal.SIGKILL:
            assert process.returncode == -number
        else:
            assert (process.returncode, "best so far" in output) == (130, True)
            assert json.loads((folder / "result.json").read_text())["status"] == "interrupted"
            assert (folder / "optimized.dat").exists()

    resumed = cli("run", case, "--out", folder, "--no-report")
    assert (resumed.status, "Resuming after iteration" in resumed.err) == (0, True)
    assert not (folder / "report.html").exists(), "the interruption's report shows another design"
    assert "No design beat" not in cli("run", case, "--out", "unbroken", "--no-report").out
    assert (folder / "optimized.dat").read_bytes() == (case.parent / "unbroken/optimized.dat").read_bytes()
