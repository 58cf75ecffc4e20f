"""The same problems from very different starting airfoils, which should all reach the same design."""

import statistics

from airfoil_opt import load_case
from airfoil_opt.quantities.point import POINT_QUANTITIES
from benchmarks.measuring import (
    PROBLEMS,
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
from benchmarks.problems import TARGETS

STARTS = ("naca0012", "naca4415", "s1223", "e387", "mh60")
GAP = 0.001  # chords at the trailing edge, so that the start's own does not change the problem
# Within 1 % of each problem's own target. The start of `high-lift` allows a larger hook, and so more lift.
EASED_TARGETS = {name: 1.01 * TARGETS[name] for name in ("cruise", "glider", "plank")} | {"high-lift": 2.31}
MOST_TIME_RATIO = 5


def report(options: Options) -> None:
    print(f"\nWith a trailing-edge gap of {GAP}. Each figure is XFoil's, as the median of three panelings.")
    print(f"Ratio: the slowest run over the median from the problem's own start (target: {MOST_TIME_RATIO}).")
    print_header(
        "Problem", "Start", "Figure", "Target", "Reached", "Feasible", "Met", "Wall time, s", "Ratio"
    )
    for name, target in EASED_TARGETS.items():
        starts = [start for start in STARTS if options.wants(f"{name} from {start}")]
        if not starts:
            continue
        path, seeds = PROBLEMS / f"{name}.yaml", [f"optimizer.seed={seed}" for seed in options.seeds()]
        case, own_wall = load_case(path), statistics.median(run(path, seed).usage.wall for seed in seeds)
        goal = goal_of(case)
        spec = POINT_QUANTITIES[goal.shown].format
        for start in starts:
            runs = [run(path, f"airfoil={start}", f"shape.trailing_edge_gap={GAP}", seed) for seed in seeds]
            merits, walls = [merit_of_run(case, each) for each in runs], [each.usage.wall for each in runs]
            feasible = sum(each.is_feasible for each in runs)
            print_row(
                f"`{name}`",
                start,
                goal.title,
                format(target, spec),
                span(merits, spec),
                f"{feasible} of {len(runs)}",
                verdict(feasible == len(runs) and all(reaches(goal, each, target) for each in merits)),
                span(walls, ".1f"),
                f"{max(walls) / own_wall:.1f}",
            )
