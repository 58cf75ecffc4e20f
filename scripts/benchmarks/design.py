"""The hybrid method: its designs beside AeroSandbox's, its growth with the points, and the limits' costs."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

from airfoil_opt import load_airfoil, load_case
from airfoil_opt.problem.limits import tightest
from airfoil_opt.quantities.shape import measure
from benchmarks.measuring import PROBLEMS, Options, Usage, measured, merit, print_header, print_row, run, span

COMPARED = ("cruise", "glider")
FEW_POINTS = (3, 10)
EASED = ("cruise", "glider", "sd7003", "plank")
_LEAST_PERCENT = 0.2  # a smaller gain is lost in the scatter between runs


def report(options: Options) -> None:
    print("\nMean Cd by XFoil, as the median of three panelings.")
    print_header("Problem", "Optimizer", "Mean Cd", "Thickness", "Hook, °", "Most reversals")
    for name in filter(options.wants, COMPARED):
        _side_by_side(options, PROBLEMS / f"{name}.yaml")
    if options.wants("glider"):
        print_header("Points on `glider`", "Wall time, s", "Peak MB")
        for count in sorted(few * factor for few in FEW_POINTS for factor in (1, 10)):
            usage = _with_points(count)
            print_row(count, f"{usage.wall:.1f}", f"{usage.megabytes:.0f}")
    print("\nThe change in the objective when a limit is eased by one step.")
    print_header("Problem", "Limit", "Estimated", "By running again")
    for name in filter(options.wants, EASED):
        _ease_limits(PROBLEMS / f"{name}.yaml")


def aerosandbox_command(options: Options, path: Path, out: Path) -> tuple[object, ...]:
    """The command that has AeroSandbox solve the drag problem at `path`, and write its airfoil to `out`."""
    settings = load_case(path).settings
    script = options.aerosandbox or Path(__file__).absolute().with_name("aerosandbox_design.py")
    problem = (settings.flow.reynolds, settings.constraints.thickness.min, *(p.cl for p in settings.points))
    return (sys.executable, "-Wignore", script, settings.airfoil, out, *problem)


def _side_by_side(options: Options, path: Path) -> None:
    case = load_case(path)
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "found.dat")
        measured(*aerosandbox_command(options, path, out))
        theirs = load_airfoil(out)
    ours = [run(path, f"optimizer.seed={seed}").airfoil for seed in options.seeds()]
    for title, airfoils in (
        ("None: the start", [case.airfoil]),
        ("`hybrid`", ours),
        ("AeroSandbox", [theirs]),
    ):
        shapes = list(map(measure, airfoils))
        print_row(
            f"`{path.stem}`",
            title,
            span((merit(case, each) for each in airfoils), ".5f"),
            span((each.thickness for each in shapes), ".4f"),
            span((each.trailing_edge_hook for each in shapes), ".1f"),
            span((each.reversals for each in shapes), ".0f"),
        )


def _with_points(count: int) -> Usage:
    points = json.dumps([{"cl": round(cl, 4)} for cl in np.linspace(0.3, 0.9, count)])
    return run(PROBLEMS / "glider.yaml", f"points={points}").usage


def _ease_limits(path: Path) -> None:
    result = run(path).result
    checks = {(check.key, check.side): check for check in tightest(result.optimized.limits)}
    for cost in result.limit_costs:
        if -cost.change_percent >= _LEAST_PERCENT:
            check = checks[cost.key, cost.side]
            eased = run(path, f"{check.key}.{check.side}={check.bound + cost.easing}").result
            actual = 100 * (eased.optimized.objective / result.optimized.objective - 1)
            print_row(f"`{path.stem}`", check.title, f"{cost.change_percent:+.2f} %", f"{actual:+.2f} %")
