"""Ranking the library: its time and memory, and whether it finds the airfoils that XFoil alone would."""

import math
import os
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from unittest import mock

import airfoil_opt
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import Condition, Solver
from airfoil_opt.formats.loading import library_names
from airfoil_opt.quantities.shape import measure
from benchmarks.measuring import COMMAND, PROBLEMS, Options, measured
from xfoil_bridge import Flow, Lift, Solution

TIMED = PROBLEMS / "glider.yaml"
# The Reynolds number, the lifts, and the least and the greatest thickness.
CHECKED = ((1e6, (0.5,), (0.12, 0.6)), (2e5, (0.4, 0.9), (0.09, 0.12)))


def report(options: Options) -> None:
    print()
    if options.wants(TIMED.stem):
        with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, XDG_CACHE_HOME=folder):
            first, again = (measured(*COMMAND, "rank", TIMED, "-q", "--out", f"{folder}/{n}") for n in "ab")
        print(f"- {TIMED.stem} takes {again.wall:.1f} s and {again.megabytes:.0f} MB (targets: 15 s, 500 MB)")
        print(
            f"  - {again.cpu:.1f} s of CPU; the first call, which fills the cache, takes {first.wall:.1f} s"
        )
    if options.wants("leaders"):
        for problem in CHECKED:
            check(*problem, options.jobs)


def check(reynolds: float, lifts: tuple[float, ...], thickness: tuple[float, float], jobs: int) -> None:
    """Against XFoil on every airfoil of the library that has such a thickness, which takes many minutes."""
    conditions, names = [Condition(Flow(reynolds), Lift(cl)) for cl in lifts], library_names()
    solve = partial(true_drag, choose_solver("xfoil")[0], conditions, thickness)
    with ThreadPoolExecutor(jobs) as pool:
        drags = dict(zip(names, pool.map(solve, names), strict=True))
    settings = {
        "airfoil": "naca2412",
        "flow": {"reynolds": reynolds},
        "points": [{"cl": cl} for cl in lifts],
        "constraints": {"thickness": dict(zip(("min", "max"), thickness, strict=True))},
    }
    rows = airfoil_opt.rank(airfoil_opt.make_case(settings), jobs=jobs).table()
    places = {name: row["rank"] for row in rows for name in [row["airfoil"], *row["duplicates"].split("; ")]}
    best = [places.get(name) for name in sorted(drags, key=drags.__getitem__)[:5]]
    solved = sum(map(math.isfinite, drags.values()))
    print(f"- Re {reynolds:,.0f}, Cl {lifts}: XFoil's best five of {solved} are ranked {best} (target: 10)")


def true_drag(xfoil: Solver, conditions: list[Condition], thickness: tuple[float, float], name: str) -> float:
    """The mean confirmed Cd; infinite if the airfoil is unreadable, too thin, too thick or unsolved."""
    try:
        airfoil = airfoil_opt.load_airfoil(name)
    except airfoil_opt.InputError:
        return math.inf
    if not thickness[0] <= measure(airfoil).thickness <= thickness[1]:
        return math.inf
    outcomes = [xfoil.solve(airfoil, [each])[0] for each in conditions]
    return statistics.fmean(each.cd if isinstance(each, Solution) else math.inf for each in outcomes)
