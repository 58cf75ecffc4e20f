"""The hybrid method beside plain SCA and AeroSandbox's optimizer, and its growth with the points."""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from airfoil_opt import Airfoil, Case, load_airfoil, load_case
from airfoil_opt.aero.neural import MODEL
from airfoil_opt.geometry.measures import measure
from airfoil_opt.problem.objective import Objective
from benchmarks.measuring import CASES, Usage, mean_drag, measured, run

SEEDS = range(5)
POINT_COUNTS = (3, 30)


def report(jobs: int) -> None:
    for name in ("cruise", "glider"):
        _side_by_side(CASES / f"{name}.yaml")
    seconds = []
    for count in POINT_COUNTS:
        points = json.dumps([{"cl": round(cl, 4)} for cl in np.linspace(0.3, 0.9, count)])
        seconds.append(run(CASES / "glider.yaml", f"points={points}")[0].cpu)
    print(
        f"{POINT_COUNTS[1]} points take {seconds[1] / seconds[0]:.1f} times the CPU time of {POINT_COUNTS[0]}"
    )


def _side_by_side(path: Path) -> None:
    """Whole processes are timed, ours with XFoil, polars and the report."""
    case = load_case(path)
    points = Objective(case.settings).points
    print(f"{case.name}: the start has a mean Cd of {mean_drag(case.airfoil, points):.5f}")
    print("  method          mean Cd  thickness  reversals  wall s  CPU s")

    def show(title: str, usage: Usage, airfoil: Airfoil) -> float:
        shape = measure(airfoil)
        print(
            f"  {title:14} {mean_drag(airfoil, points):8.6f} {shape.thickness:10.4f} "
            f"{shape.reversals_upper:8}/{shape.reversals_lower} {usage.wall:7.1f} {usage.cpu:6.1f}",
            flush=True,
        )
        return usage.wall

    # In turns, since a machine's speed drifts. "large" is AeroSandbox's default model, and MODEL is ours.
    ratios, theirs = [], []
    for seed in SEEDS:
        wall = show(f"hybrid, seed {seed}", *run(path, f"optimizer.seed={seed}")[::2])
        theirs.append(_aerosandbox(case, "large"))
        ratios.append(wall / theirs[-1][0].wall)
    show("IPOPT, large", *sorted(theirs, key=lambda pair: pair[0])[len(theirs) // 2])
    show(f"IPOPT, {MODEL}", *_aerosandbox(case, MODEL))
    show("sca", *run(path, "optimizer.method=sca")[::2])
    print(f"  hybrid takes {statistics.median(ratios):.1f} times the wall time of IPOPT, large (target: 3)")


def _aerosandbox(case: Case, model: str) -> tuple[Usage, Airfoil]:
    settings, script = case.settings, Path(__file__).with_name("aerosandbox_design.py")
    with tempfile.TemporaryDirectory() as folder:
        out, thickness = Path(folder, "found.dat"), settings.constraints.thickness.min
        lifts = [point.cl for point in settings.points]
        usage = measured(
            sys.executable,
            "-Wignore",
            script,
            model,
            settings.airfoil,
            settings.flow.reynolds,
            thickness,
            out,
            *lifts,
        )
        return usage, load_airfoil(out)
