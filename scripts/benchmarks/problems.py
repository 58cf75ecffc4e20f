"""Design problems of many kinds against their targets, and the limits' costs against real re-runs."""

from pathlib import Path

import numpy as np

from airfoil_opt import Airfoil, load_case
from airfoil_opt.problem.points import OperatingPoints
from benchmarks.measuring import CASES, median_solution, run

PROBLEMS = Path(__file__).with_name("cases")
SEEDS = range(3)
# What a plain gradient search on NeuralFoil's own 17 weights reaches within the same limits, eased by 0.7 %.
TARGETS = {
    CASES / "cruise.yaml": 0.00460,
    CASES / "glider.yaml": 0.00978,
    CASES / "flapped-sailplane.yaml": 0.00744,
    PROBLEMS / "sd7003.yaml": 0.00542,
    PROBLEMS / "hand-launch.yaml": 0.01200,
    PROBLEMS / "plank.yaml": 0.01036,
    PROBLEMS / "rotor.yaml": 0.00514,
    PROBLEMS / "propeller.yaml": 53,
    PROBLEMS / "blade-root.yaml": 115,
    PROBLEMS / "high-lift.yaml": 2.40,
}
EASED = (CASES / "cruise.yaml", CASES / "glider.yaml", PROBLEMS / "sd7003.yaml", PROBLEMS / "plank.yaml")
_LEAST_PERCENT = 0.2  # a smaller gain is lost in the scatter between runs


def report(jobs: int) -> None:
    print("problem            goal           target   over the seeds        wall s    MB")
    for path, target in TARGETS.items():
        runs = [run(path, f"optimizer.seed={seed}") for seed in SEEDS]
        goal = load_case(path).settings.points[0].goal
        figures, walls = [_figure(path, *each[1:]) for each in runs], [usage.wall for usage, _, _ in runs]
        is_met = all(figure <= target if goal == "drag" else figure >= target for figure in figures)
        print(
            f"{path.stem:18} {goal:13} {target:7g}   {min(figures):.4g} to {max(figures):<9.4g} "
            f"{min(walls):4.1f} to {max(walls):4.1f} {max(usage.megabytes for usage, _, _ in runs):4.0f}"
            + "  MISSED"
            * (not is_met),
            flush=True,
        )
    print("The change in the objective when a limit is eased: as estimated, and by running again")
    for path in EASED:
        _rerun(path)


def _figure(path: Path, record: dict, airfoil: Airfoil) -> float:
    """The weighted mean of the goal's figure, solved anew. `run` has refused an infeasible result."""
    points = OperatingPoints(load_case(path).settings)
    flaps = np.array([record["optimized"]["points"][index]["flap"] for index in points.free_flaps])
    values, weights = [], []
    for point, condition in zip(points.design, points.flapped(flaps), strict=False):
        if point.weight:
            solution = median_solution(airfoil, condition)
            cl, cd = (solution.cl, solution.cd) if solution else (np.nan, np.nan)
            values.append({"drag": cd, "lift": cl, "lift_to_drag": cl / cd}[point.goal])
            weights.append(point.weight)
    return float(np.average(values, weights=weights))


def _rerun(path: Path) -> None:
    record = run(path)[1]
    design = record["optimized"]
    for cost in record["limit_costs"]:
        if -cost["change_percent"] >= _LEAST_PERCENT:
            bound = next(
                e["bound"] for e in design["limits"] if (e["key"], e["side"]) == (cost["key"], cost["side"])
            )
            eased = run(path, f"{cost['key']}.{cost['side']}={bound + cost['easing']}")[1]
            actual = 100 * (eased["optimized"]["objective"] / design["objective"] - 1)
            print(
                f"  {path.stem:8} {cost['change_percent']:+.2f} % {actual:+.2f} %  {cost['key']}", flush=True
            )
