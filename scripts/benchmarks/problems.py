"""Design problems of many kinds, against their targets."""

import yaml

from airfoil_opt import load_case
from airfoil_opt.aero.landmarks import Stall
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import Condition
from airfoil_opt.quantities.point import POINT_QUANTITIES
from benchmarks.measuring import (
    PROBLEMS,
    FinishedRun,
    Options,
    goal_of,
    merit_of_run,
    print_header,
    print_row,
    reaches,
    run,
    span,
    verdict,
)
from xfoil_bridge import Solution

# The best that a plain gradient search on NeuralFoil or on XFoil reached within every limit, eased a little.
# For the `blade` problems it is the published airfoil's figure.
TARGETS = {
    "cruise": 0.00460,
    "glider": 0.00978,
    "sd7003": 0.00542,
    "f3b": 0.00947,
    "f3f": 0.00832,
    "hand-launch": 0.01200,
    "plank": 0.01036,
    "rotor": 0.00420,
    "propeller": 58,
    "blade-root": 124,
    "high-lift": 2.44,
    "downforce": 2.32,
    "flapped-glider": 0.00744,
    "human-powered": 0.01058,
    "general-aviation": 0.00365,
    "blade-21": 253.0,
    "blade-24": 174.8,
    "blade-30": 170.9,
    "oso-21": 262,
    "oso-24": 184,
    "oso-30": 175.5,
    "near-miss": 0.00805,  # of HN-808, which meets its limits
    "level-flight": 0.00490,
}
SCATTER = 0.01  # XFoil's, by which a single run may fall short of its target
CRUISE_STALL = 1.30  # the Cl max that `cruise` is to keep, though it does not ask for any


def report(options: Options) -> None:
    print("\nEach figure is solved again by XFoil, as the median of three panelings.")
    print_header(
        "Problem", "Figure", "Target", "Reached", "Feasible", "Most bumps", "Met", "Wall time, s", "Peak MB"
    )
    finished, absent = {}, []
    for name in filter(options.wants, TARGETS):
        path = PROBLEMS / f"{name}.yaml"
        written = yaml.safe_load(path.read_text())["airfoil"]
        if (start := options.airfoil(written)) is None:
            absent.append(written)
            continue
        case = load_case(path, {"airfoil": start})
        runs = finished[name] = [
            run(path, f"airfoil={start}", f"optimizer.seed={n}") for n in options.seeds()
        ]
        goal, merits = goal_of(case), [merit_of_run(case, each) for each in runs]
        feasible, spec = sum(each.is_feasible for each in runs), POINT_QUANTITIES[goal.shown].format
        shapes = [each.result.optimized.geometry for each in runs]
        bumps = [max(shape.bumps_upper, shape.bumps_lower) for shape in shapes]
        eased = TARGETS[name] * (1 - SCATTER if goal.is_raised else 1 + SCATTER)
        print_row(
            f"`{name}`",
            goal.title,
            format(TARGETS[name], spec),
            span(merits, spec),
            f"{feasible} of {len(runs)}",
            max(bumps),
            verdict(
                feasible == len(runs) and max(bumps) <= 1 and all(reaches(goal, m, eased) for m in merits)
            ),
            span((each.usage.wall for each in runs), ".1f"),
            f"{max(each.usage.megabytes for each in runs):.0f}",
        )
    if "cruise" in finished:
        stalls = span(map(_greatest_lift, finished["cruise"]), ".2f")
        print(f"\nThe Cl max of `cruise` is {stalls} (target: at least {CRUISE_STALL:.2f}).")
    if absent:
        print(f"\nNot run, since --airfoils names no folder with their starts: {', '.join(absent)}.")


def _greatest_lift(finished: FinishedRun) -> float:
    stall = Condition(finished.result.optimized.points[0].flow, Stall())
    [peak] = choose_solver("xfoil")[0].solve(finished.airfoil, [stall])
    return peak.cl if isinstance(peak, Solution) else float("nan")
