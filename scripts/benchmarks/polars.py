"""How many points converge, what polars cost beside AeroSandbox's XFoil wrapper, and a large export."""

import csv
import os
import random
import re
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from airfoil_opt.aero.xfoil import PANELINGS, XFoilSolver
from airfoil_opt.formats.loading import library_names, load_airfoil
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.storage.csv_files import read_polars
from airfoil_opt.study.polar_export.request import FORMATS
from benchmarks.measuring import COMMAND, Options, measured
from xfoil_bridge import Flow, Solution, XFoil

FLOW = Flow(5e5)
SAMPLE_SIZE, SEED = 50, 0
SAMPLE_ANGLES = [float(alpha) for alpha in range(-4, 11)]
COMMON = ("naca0012", "naca2412", "clarky", "e387", "s1223")
COMMON_ANGLES = [half / 2 for half in range(-8, 33)]
EXPORTED = (*COMMON, "naca4415", "naca2424", "sd7037", "sg6043", "mh32")
EXPORTED_REYNOLDS = "2e5,5e5,1e6,2e6,5e6"

_POLAR_ROW = re.compile(r"^ *-?\d+\.\d+ ", re.MULTILINE)


class Cost(NamedTuple):
    converged: int
    wall: float
    cpu: float  # XFoil's included, except on Windows


def report(options: Options) -> None:
    solver, jobs = XFoilSolver(XFoil.find()), options.jobs
    report_convergence(solver, jobs)
    report_against_wrapper(solver, jobs)
    report_export()


def report_convergence(solver: XFoilSolver, jobs: int) -> None:
    airfoils = [load_airfoil(name) for name in random.Random(SEED).sample(library_names(), SAMPLE_SIZE)]
    converged, points = _ours(solver, airfoils, SAMPLE_ANGLES, jobs), len(airfoils) * len(SAMPLE_ANGLES)
    print(f"Polars of {len(airfoils)} library airfoils, {_describe(SAMPLE_ANGLES)}")
    print(f"  {converged} of {points} points converge: {converged / points:.1%} (target: at least 98%)")


def report_against_wrapper(solver: XFoilSolver, jobs: int) -> None:
    import aerosandbox  # takes seconds, which must not count against it

    airfoils = [load_airfoil(name) for name in COMMON]
    points = len(airfoils) * len(COMMON_ANGLES)
    ours = _measure(partial(_ours, solver, airfoils, COMMON_ANGLES, jobs))
    print(f"Polars of {', '.join(COMMON)}, {_describe(COMMON_ANGLES)}")
    print(f"  ours, {jobs} at a time: {ours.converged} of {points} points converge")
    with tempfile.TemporaryDirectory() as out:
        angles = f"--alpha={COMMON_ANGLES[0]}:{COMMON_ANGLES[-1]}:0.5"
        whole = measured(*COMMAND, "compare", *COMMON, "--re", FLOW.reynolds, angles, "--out", out, "--quiet")
    for label, settings in (
        ("with its defaults", {}),
        (f"on our {PANELINGS[0]} panels", {"xfoil_repanel_n_points": PANELINGS[0]}),
    ):
        theirs = _measure(partial(_wrapper, solver.program.program, airfoils, settings))
        print(
            f"  AeroSandbox {aerosandbox.__version__} {label}: {theirs.converged} converge; we take "
            f"{ours.wall / theirs.wall:.2f} of its time and {ours.cpu / theirs.cpu:.2f} of its CPU time"
        )
        print(f"    all of `compare`, with start-up and report: {whole.wall / theirs.wall:.2f} of its time")


def report_export() -> None:
    with tempfile.TemporaryDirectory() as out:
        options = ("--re", EXPORTED_REYNOLDS, "--format", ",".join(FORMATS), "--out", out, "--quiet")
        usage = measured(*COMMAND, "polars", *EXPORTED, *options)
        texts = [path.read_text(encoding="utf-8-sig") for path in Path(out).glob("*.csv")]
    rows = (row for text in texts for row in csv.DictReader(text.splitlines()))
    polars = [polar for family in read_polars(rows, "xfoil").values() for polar in family]
    angles = sum(len(polar.points) - polar.gaps for polar in polars)
    print(f"`polars` of {', '.join(EXPORTED)} at Re {EXPORTED_REYNOLDS}, in every format")
    print(f"  {len(polars)} polars with {angles} solved angles")
    for side, sign in (("positive", 1), ("negative", -1)):
        reached = sum(polar.reaches_stall(sign) for polar in polars)
        peaked = sum(polar.has_stalled(sign) for polar in polars)
        print(f"  {reached} reach the {side} stall, and in {peaked} the lift is seen to fall past it")
    print(f"  {usage.wall:.0f} s (target: under 60 s on two cores), and {usage.cpu:.0f} s of CPU time")


def _ours(solver: XFoilSolver, airfoils: Sequence[Airfoil], angles: Sequence[float], jobs: int) -> int:
    with ThreadPoolExecutor(jobs) as pool:
        polars = pool.map(lambda airfoil: solver.program.polar(airfoil.points, FLOW, angles), airfoils)
        return sum(isinstance(point, Solution) for polar in polars for point in polar)


def _wrapper(program: Path, airfoils: Sequence[Airfoil], settings: dict[str, int]) -> int:
    import aerosandbox

    converged = 0
    for airfoil in airfoils:
        with tempfile.TemporaryDirectory() as folder:
            wrapper = aerosandbox.XFoil(
                aerosandbox.Airfoil("foil", coordinates=airfoil.points),
                Re=FLOW.reynolds,
                xfoil_command=str(program),
                working_directory=folder,
                **settings,
            )
            # It solves every angle and then cannot read the columns of Debian's build, so we count its rows.
            with suppress(aerosandbox.XFoil.XFoilError):
                wrapper.alpha(COMMON_ANGLES)
            converged += len(_POLAR_ROW.findall(Path(folder, "output.txt").read_text(encoding="latin-1")))
    return converged


def _measure(work: Callable[[], int]) -> Cost:
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    converged = work()
    return Cost(converged, time.perf_counter() - wall, sum(os.times()[:4]) - cpu)


def _describe(angles: Sequence[float]) -> str:
    return f"Re {FLOW.reynolds:,.0f}, {angles[0]:g} to {angles[-1]:g} degrees by {angles[1] - angles[0]:g}"
