"""SCA, CMA-ES, PSO and hybrid on the baseline airfoil, with one budget, one spline and one objective."""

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
from benchmarks.measuring import CASES, mean_drag
from paper.rivals import minimize

METHODS = ("SCA", "PSO", "CMA-ES", "hybrid")
AGENTS, ITERATIONS, SEEDS = 30, 200, range(10)


def report(jobs: int) -> None:
    print(f"At most {AGENTS * ITERATIONS:,} candidates, {len(SEEDS)} seeds; Cd by XFoil")
    print("method       best   median    worst  feasible and solved")
    with ProcessPoolExecutor(jobs, get_context("spawn")) as pool:
        for method in METHODS:
            drags = sorted(cd for cd in pool.map(_drag, [method] * len(SEEDS), SEEDS) if not math.isnan(cd))
            spread = (drags[0], statistics.median(drags), drags[-1]) if drags else (math.nan,) * 3
            print(
                f"{method:8}", *(f"{cd:8.5f}" for cd in spread), f"{len(drags):3} of {len(SEEDS)}", flush=True
            )


def _drag(method: str, seed: int) -> float:
    """The plain algorithms minimize F on NeuralFoil, which is where hybrid converges too."""
    optimizer = {"agents": AGENTS, "iterations": ITERATIONS, "seed": seed, "lift_margin": LIFT_MARGIN}
    case = load_case(CASES / "baseline.yaml", {"optimizer": optimizer})
    problem = Problem(case)

    def total(population: Array) -> Array:
        profiles = problem.space.profiles(population)
        scores = problem.score(
            problem.predict(profiles, problem.flaps(population)).coefficients,
            problem.shape_limits.violation(profiles),
        )
        return scores.total(problem.penalty)

    if method == "hybrid":
        airfoil = optimize(case, jobs=1).optimized.airfoil
    else:
        box = np.ones(problem.space.size)
        airfoil = problem.airfoil(minimize(method, total, -box, box, AGENTS, ITERATIONS, seed).x)
    is_feasible = all(check.holds for check in problem.shape_limits.checks(Profiles.of(airfoil)))
    return mean_drag(airfoil, problem.points.conditions[:1]) if is_feasible else math.nan
