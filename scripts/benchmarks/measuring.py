"""Running whole commands as a user would, and scoring what they deliver."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from airfoil_opt import load_airfoil
from airfoil_opt.aero.solver import Condition
from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.flap import deflected
from xfoil_bridge import Solution, XFoil

CASES = Path(__file__).parents[2] / "cases"
COMMAND = (sys.executable, "-m", "airfoil_opt")


class Usage(NamedTuple):
    wall: float
    cpu: float  # with that of every XFoil
    megabytes: float  # the peak of its largest process


def measured(*command: object) -> Usage:
    began = time.perf_counter()
    process = subprocess.Popen(
        [str(word) for word in command], stderr=subprocess.PIPE, stdout=subprocess.DEVNULL
    )
    warnings = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"error: {process.args} ended with status {process.returncode}:\n{warnings.decode()}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Usage(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, megabytes)


def run(case: Path, *changes: str) -> tuple[Usage, dict[str, Any], Airfoil]:
    """One `airfoil-opt run`, from the start of Python to the last file written."""
    with tempfile.TemporaryDirectory() as folder:
        usage = measured(*COMMAND, "run", case, "--quiet", "--out", folder, *(f"--set={c}" for c in changes))
        return (
            usage,
            json.loads(Path(folder, "result.json").read_text()),
            load_airfoil(Path(folder, "optimized.dat")),
        )


def median_solution(airfoil: Airfoil, condition: Condition) -> Solution | None:
    """Of three panelings, each solved from cold; None if fewer than two have a solution."""
    points, flow = deflected(airfoil, condition.flap).points, condition.nominal_flow
    outcomes = [_xfoil().solve(points, flow, condition.target, panels=panels) for panels in PANELINGS]
    solved = sorted((each for each in outcomes if isinstance(each, Solution)), key=lambda each: each.cd)
    return solved[len(solved) // 2] if len(solved) > 1 else None


def mean_drag(airfoil: Airfoil, conditions: Sequence[Condition]) -> float:
    """The mean over the points of `median_solution`; NaN if a point has none."""
    solutions = [median_solution(airfoil, each) for each in conditions]
    return statistics.mean(each.cd if each else float("nan") for each in solutions)


@cache
def _xfoil() -> XFoil:
    return XFoil.find()
