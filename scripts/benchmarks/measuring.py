"""Running whole commands as a user would, scoring what they deliver, and printing the tables."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from airfoil_opt import Case, Result, load_result
from airfoil_opt.aero.solver import Condition
from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.flap import deflected
from airfoil_opt.problem.points import OperatingPoints
from airfoil_opt.quantities.goals import GOALS, Goal
from xfoil_bridge import Solution, XFoil

REPOSITORY = Path(__file__).absolute().parents[2]
CASES = REPOSITORY / "cases"
PROBLEMS = REPOSITORY / "scripts/benchmarks/cases"
COMMAND = (sys.executable, "-m", "airfoil_opt")


@dataclass(frozen=True)
class Options:
    """The number of cores, and the options of scripts/benchmark.py."""

    jobs: int
    only: tuple[str, ...] = ()
    repeats: int | None = None
    airfoils: Path | None = None
    previous: Path | None = None
    aerosandbox: Path | None = None
    chosen_seeds: tuple[int, ...] = ()

    def wants(self, name: str) -> bool:
        """Whether the row of this name is to be measured."""
        return not self.only or any(text in name for text in self.only)

    def seeds(self, usual: int = 3) -> Sequence[int]:
        return self.chosen_seeds or range(self.repeats or usual)

    def airfoil(self, name: str) -> str | None:
        """A library name as it is, or the path of a file in the user's folder; None if it is not there."""
        if not name.endswith(".dat"):
            return name
        return next(map(str, sorted(self.airfoils.rglob(name))), None) if self.airfoils else None


class Usage(NamedTuple):
    """What a command took, from the start of Python to its end."""

    wall: float  # seconds
    cpu: float  # seconds, with those of every XFoil
    megabytes: float  # the peak of its largest process


class FinishedRun(NamedTuple):
    """One design command, and what it delivered."""

    usage: Usage
    result: Result

    @property
    def airfoil(self) -> Airfoil:
        return self.result.optimized.airfoil

    @property
    def is_feasible(self) -> bool:
        return self.result.status == "ok"


def started(*command: object, source: Path = REPOSITORY, cwd: str | None = None) -> subprocess.Popen[bytes]:
    """Start a command that imports airfoil_opt from `source`. Only its error stream is kept."""
    return subprocess.Popen(
        [str(word) for word in command],
        stderr=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(source)},
    )


def measured(
    *command: object, source: Path = REPOSITORY, cwd: str | None = None, may_miss: bool = False
) -> Usage:
    """Run a command to its end. The benchmark stops if it fails, unless it `may_miss` its limits and did."""
    began = time.perf_counter()
    process = started(*command, source=source, cwd=cwd)
    with process.stderr:
        warnings = process.stderr.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    wall, process.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
    is_miss = process.returncode == 1 and "Traceback" not in warnings
    if process.returncode and not (may_miss and is_miss):
        sys.exit(f"error: {process.args} ended with status {process.returncode}:\n{warnings}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Usage(wall, usage.ru_utime + usage.ru_stime, megabytes)


def designed(*arguments: object) -> FinishedRun:
    """One `airfoil-opt run` or `improve` with no report, into a folder that is then removed."""
    with tempfile.TemporaryDirectory() as folder:
        usage = measured(*COMMAND, *arguments, "--quiet", "--no-report", "--out", folder, may_miss=True)
        return FinishedRun(usage, load_result(folder))


def run(case: Path, *changes: str) -> FinishedRun:
    """One `airfoil-opt run`, with these `KEY=VALUE` changes."""
    return designed("run", case, *(f"--set={each}" for each in changes))


def median_solution(airfoil: Airfoil, condition: Condition) -> Solution | None:
    """Of three panelings, each solved from cold; None if fewer than two have a solution."""
    points, flow = deflected(airfoil, condition.flap).points, condition.nominal_flow
    outcomes = [_xfoil().solve(points, flow, condition.target, panels=panels) for panels in PANELINGS]
    solved = sorted((each for each in outcomes if isinstance(each, Solution)), key=lambda each: each.cd)
    return solved[len(solved) // 2] if len(solved) > 1 else None


def mean_drag(airfoil: Airfoil, conditions: Sequence[Condition]) -> float:
    """The mean over the points of `median_solution`; NaN if a point has none."""
    solutions = [median_solution(airfoil, each) for each in conditions]
    return statistics.fmean(each.cd if each else np.nan for each in solutions)


def goal_of(case: Case) -> Goal:
    """Each of the benchmark's problems has one goal, which is that of its first point."""
    return GOALS[case.settings.points[0].goal]


def merit(case: Case, airfoil: Airfoil, flaps: Sequence[float | None] = ()) -> float:
    """The weighted mean of the goal's figure by `median_solution`; NaN if a point has none.

    `flaps` has the degrees at each design point, if the case leaves any free.
    """
    points, values, weights = OperatingPoints(case), [], []
    conditions = points.flapped(np.array([flaps[index] for index in points.free_flaps]))
    for point, condition in zip(points.design, conditions, strict=False):
        if point.weight:
            solution = median_solution(airfoil, condition)
            values.append(point.goal.value(solution.cl, solution.cd) if solution else np.nan)
            weights.append(point.weight)
    return float(np.average(values, weights=weights))


def merit_of_run(case: Case, finished: FinishedRun) -> float:
    """The `merit` of a run's design, at the flap angles that it chose."""
    return merit(case, finished.airfoil, [point.flap for point in finished.result.optimized.points])


def reaches(goal: Goal, value: float, target: float) -> bool:
    """Whether a figure is as good as a target, or better. NaN is not."""
    return value >= target if goal.is_raised else value <= target


def print_header(*titles: str) -> None:
    """Begin a Markdown table, whose rows are printed as they are measured."""
    print(f"\n| {' | '.join(titles)} |\n{'|---' * len(titles)}|", flush=True)


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def span(values: Iterable[float], spec: str) -> str:
    """The least and the greatest of some figures, or one if they read the same."""
    figures = np.array(list(values), dtype=float)
    if np.isnan(figures).any():
        return "unsolved"
    return " to ".join(dict.fromkeys(format(each, spec) for each in (figures.min(), figures.max())))


def verdict(is_met: bool) -> str:
    return "yes" if is_met else "**no**"


@cache
def _xfoil() -> XFoil:
    return XFoil.find()
