"""SCA, CMA-ES, PSO and hybrid on the baseline airfoil, with one budget, one spline and one objective.

The first three run plain on NeuralFoil, with the settings of the paper's benchmark. Hybrid moves only the
seven heights among the 14 variables; it is made for splines with more control points.
"""

import math
import statistics
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from airfoil_opt import load_case, optimize
from airfoil_opt.case.defaults import LIFT_MARGIN
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.problem import Problem
from benchmarks.measuring import CASES, Options, mean_drag, print_header, print_row
from paper.rivals import minimize

METHODS = ("SCA", "PSO", "CMA-ES", "hybrid")
AGENTS, ITERATIONS, SEEDS = 30, 200, 10


def report(options: Options) -> None:
    seeds = options.seeds(SEEDS)
    print(f"\nAt most {AGENTS * ITERATIONS:,} candidates, on {len(seeds)} seeds. Cd is by XFoil.")
    print_header("Method", "Best Cd", "Median", "Worst", "Feasible and solved")
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        for method in filter(options.wants, METHODS):
            drags = sorted(cd for cd in pool.map(_drag, [method] * len(seeds), seeds) if not math.isnan(cd))
            spread = (drags[0], statistics.median(drags), drags[-1]) if drags else (math.nan,) * 3
            print_row(method, *(f"{cd:.5f}" for cd in spread), f"{len(drags)} of {len(seeds)}")


def _drag(method: str, seed: int) -> float:
    """The plain algorithms minimize F on NeuralFoil, which is where hybrid converges too."""
    optimizer = {"agents": AGENTS, "iterations": ITERATIONS, "seed": seed, "lift_margin": LIFT_MARGIN}
    case = load_case(CASES / "baseline.yaml", {"optimizer": optimizer})
    problem = Problem(case)

    def total(population: Array) -> Array:
        profiles = problem.space.profiles(population)
        scores = problem.score(
            problem.predict(profiles, problem.flaps(population)),
            problem.shape_limits.violation(profiles),
        )
        return scores.total(problem.penalty)

    if method == "hybrid":
        airfoil = optimize(case, jobs=1, polars=False).optimized.airfoil
    else:
        box = np.ones(problem.space.size)
        airfoil = problem.airfoil(minimize(method, total, -box, box, AGENTS, ITERATIONS, seed).x)
    is_feasible = all(check.holds for check in problem.shape_limits.checks(Profiles.of(airfoil))[0])
    return mean_drag(airfoil, problem.points.conditions[:1]) if is_feasible else math.nan
