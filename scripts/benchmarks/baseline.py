"""The paper's airfoil problem: drag, solves, time and memory, and what screening saves and misses."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from airfoil_opt import load_case
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.measures import defect
from airfoil_opt.methods.sca.method import ScreenedSCA
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Audit
from benchmarks.measuring import CASES, COMMAND, mean_drag, measured, run

CASE = CASES / "baseline.yaml"
SEEDS = range(3)
SAMPLED_EVERY = 20  # of the candidates that only screening spares XFoil


def report(jobs: int) -> None:
    points = Problem(load_case(CASE)).points.conditions
    print("solver      seed  reported  3 panelings  thickness  solves  wall s  CPU s   MB")
    usages = {}
    for solver in ("xfoil", "neuralfoil"):
        for seed in SEEDS:
            usage, record, airfoil = run(CASE, f"solver.name={solver}", f"optimizer.seed={seed}")
            design, usages[solver, seed] = record["optimized"], usage
            print(
                f"{solver:11} {seed:4} {design['objective']:9.5f} {mean_drag(airfoil, points):12.5f} "
                f"{design['geometry']['thickness']:10.4f} {record['evaluations']['xfoil']:7} "
                f"{usage.wall:7.1f} {usage.cpu:6.1f} {usage.megabytes:4.0f}",
                flush=True,
            )
    seconds, audit = _solve_a_sample()
    # A run without screening skips the candidates that their penalty rules out too, and so they do not count.
    unscreened = sum(seconds) * SAMPLED_EVERY / jobs
    wall = usages["xfoil", 0].wall
    print(
        f"Without screening, XFoil would take {unscreened:,.0f} s on {jobs} cores, from {len(seconds)} solves"
    )
    print(f"  so screening alone makes the run {1 + unscreened / wall:.1f} times faster")
    print(f"  of those {audit.checked} candidates, {audit.missed} would have won")
    long = run(CASE, "optimizer.iterations=10000")[0]
    print(
        f"Memory at 10,000 iterations: {long.megabytes / usages['xfoil', 0].megabytes:.2f} of that at 1,000"
    )
    print(f"--help: {statistics.median(measured(*COMMAND, '--help').wall for _ in range(9)):.2f} s")


def _solve_a_sample() -> tuple[list[float], Audit]:
    """Follow one search, and solve a sample of the sound candidates that their penalty leaves a chance."""
    problem, seconds, audit, seen = Problem(load_case(CASE)), [], Audit(), 0
    with ThreadPoolExecutor(1) as pool:
        evaluator = Evaluator(problem, choose_solver("xfoil")[0], pool)
        search = ScreenedSCA(evaluator, 0, Audit())
        while not search.stop_reason:
            population = search.sca.ask()
            search.advance()
            profiles = problem.profiles(population)
            violation = problem.shape_limits.violation(profiles)
            is_open = search.could_win(problem.objective.least_cost, violation) & (defect(profiles) == 0)
            for row in np.flatnonzero(is_open):
                seen += 1
                if seen % SAMPLED_EVERY:
                    continue
                began = time.perf_counter()
                [trial] = evaluator.trials(population[[row]])
                seconds.append(time.perf_counter() - began)
                audit.checked += 1
                if search.could_win(
                    problem.score(Coefficients.of(trial), violation[[row]]).cost[0], violation[row]
                ):
                    audit.missed += bool(
                        search.could_win(evaluator.confirmed(population[row]).cost, violation[row])
                    )
    return seconds, audit
