"""The hybrid method beside AeroSandbox's optimizer, its growth with the points, and `improve`."""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from airfoil_opt import Airfoil, Case, load_airfoil, load_case
from airfoil_opt.aero.solver import Condition
from airfoil_opt.problem.points import OperatingPoints
from airfoil_opt.quantities.shape import measure
from benchmarks.measuring import CASES, COMMAND, Usage, mean_drag, measured, run
from xfoil_bridge import Flow, Lift

SEEDS = range(5)
FEW_POINTS = (3, 10)
# The start, Re, the range of lift, and the share of the mean drag that is to go.
IMPROVEMENTS = (
    ("naca2412", 3e6, 0.2, 1.0, 0.19),
    ("clarky", 5e5, 0.3, 1.1, 0.09),
    ("e387", 2e5, 0.3, 1.0, 0.11),
)


def report(jobs: int) -> None:
    for name in ("cruise", "glider"):
        _side_by_side(CASES / f"{name}.yaml")
    for few in FEW_POINTS:
        short, long = (_with_points(count) for count in (few, 10 * few))
        ratio, memory = long.wall / short.wall, f"{long.megabytes:.0f} MB"
        print(f"{10 * few} points take {ratio:.1f} times as long as {few} (target: 10), in {memory}")
    for improvement in IMPROVEMENTS:
        _improve(*improvement)


def _with_points(count: int) -> Usage:
    points = json.dumps([{"cl": round(cl, 4)} for cl in np.linspace(0.3, 0.9, count)])
    return run(CASES / "glider.yaml", f"points={points}")[0]


def _side_by_side(path: Path) -> None:
    """Whole processes are timed, ours with XFoil, polars and the report."""
    case = load_case(path)
    points = OperatingPoints(case.settings).conditions[: len(case.settings.points)]
    print(f"{case.name}: the start has a mean Cd of {mean_drag(case.airfoil, points):.5f}")
    print("  optimizer       mean Cd  thickness  hook  reversals  wall s  CPU s   MB")

    def show(title: str, usage: Usage, airfoil: Airfoil) -> None:
        shape = measure(airfoil)
        print(
            f"  {title:14} {mean_drag(airfoil, points):8.6f} {shape.thickness:10.4f} "
            f"{shape.trailing_edge_hook:5.1f} {shape.reversals_upper:8}/{shape.reversals_lower} "
            f"{usage.wall:7.2f} {usage.cpu:6.1f} {usage.megabytes:4.0f}",
            flush=True,
        )

    # In turns, since a machine's speed drifts.
    ratios, theirs = [], []
    for seed in SEEDS:
        usage, _, airfoil = run(path, f"optimizer.seed={seed}")
        theirs.append(_aerosandbox(case))
        ratios.append(usage.wall / theirs[-1][0].wall)
        show(f"hybrid, seed {seed}", usage, airfoil)
    show("AeroSandbox", *sorted(theirs, key=lambda pair: pair[0])[len(theirs) // 2])
    print(f"  hybrid takes {statistics.median(ratios):.2f} times AeroSandbox's wall time (target: 1)")


def _aerosandbox(case: Case) -> tuple[Usage, Airfoil]:
    settings, script = case.settings, Path(__file__).with_name("aerosandbox_design.py")
    with tempfile.TemporaryDirectory() as folder:
        out, lifts = Path(folder, "found.dat"), [point.cl for point in settings.points]
        problem = (settings.airfoil, settings.flow.reynolds, settings.constraints.thickness.min)
        return measured(sys.executable, "-Wignore", script, *problem, out, *lifts), load_airfoil(out)


def _improve(name: str, reynolds: float, first: float, last: float, target: float) -> None:
    with tempfile.TemporaryDirectory() as out:
        usage = measured(
            *COMMAND, "improve", name, "--re", reynolds, "--cl", f"{first}:{last}", "--out", out, "--quiet"
        )
        airfoils = [load_airfoil(Path(out, f"{side}.dat")) for side in ("initial", "optimized")]
    # Every other one is a design point of the run.
    points = [Condition(Flow(reynolds), Lift(cl)) for cl in np.linspace(first, last, 13).tolist()]
    before, after = (np.array([mean_drag(airfoil, [point]) for point in points]) for airfoil in airfoils)
    print(
        f"improve {name}: mean Cd {after[::2].mean() / before[::2].mean() - 1:+.1%} (target: {-target:.0%}), "
        f"at worst {np.nanmax(after / before) - 1:+.1%}, in {usage.wall:.1f} s (target: 10)",
        flush=True,
    )
