"""The paper's airfoil problem: drag, solves, time and memory, and what screening saves and misses."""

import statistics
import time

import numpy as np

from airfoil_opt import load_case
from airfoil_opt.aero.cores import Cores
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.measures import defect
from airfoil_opt.methods.sca.method import ScreenedSCA
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Audit
from benchmarks.measuring import CASES, COMMAND, mean_drag, measured, run

CASE = CASES / "baseline.yaml"
SEEDS = range(5)
TIMED_EVERY = 10  # iterations
AUDITED_EVERY = 3


def report(jobs: int) -> None:
    points = Problem(load_case(CASE)).objective.points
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
    seconds, candidates, audit = _solve_a_sample()
    unscreened = statistics.mean(seconds) * candidates / jobs
    wall = statistics.median(usages["xfoil", seed].wall for seed in SEEDS)
    print(f"Solving all {candidates:,} on {jobs} cores: {unscreened:,.0f} s, from {len(seconds)} of them")
    print(f"  screening is {unscreened / wall:.0f} times faster (target: 30)")
    print(f"  of {audit.checked} sound candidates that it passed over, {audit.missed} would have won")
    long = run(CASE, "optimizer.iterations=10000")[0]
    print(
        f"Memory at 10,000 iterations: {long.megabytes / usages['xfoil', 0].megabytes:.2f} of that at 1,000"
    )
    print(f"--help: {statistics.median(measured(*COMMAND, '--help').wall for _ in range(9)):.2f} s")


def _solve_a_sample() -> tuple[list[float], int, Audit]:
    """Follow one search and solve random candidates: any for their time, and open ones for misses."""
    problem, random = Problem(load_case(CASE)), np.random.default_rng(0)
    seconds, candidates, audit = [], 0, Audit()
    evaluator = Evaluator(problem, choose_solver("xfoil")[0], Cores(1))
    search = ScreenedSCA(evaluator, 0, Audit())
    while not search.stop_reason:
        population = search.sca.ask()
        iteration = search.step().iteration
        candidates += len(population)
        if iteration % TIMED_EVERY == 0:
            began = time.perf_counter()
            evaluator.trials(random.choice(population, 1))
            seconds.append(time.perf_counter() - began)
        profiles = problem.space.profiles(population)
        violation = problem.shape_limits.violation(profiles)
        is_open = search.could_win(problem.objective.least_cost, violation) & (defect(profiles) == 0)
        if iteration % AUDITED_EVERY == 0 and is_open.any():
            row = random.choice(np.flatnonzero(is_open))
            [trial] = evaluator.trials(population[[row]])
            audit.checked += 1
            if search.could_win(
                problem.score(Coefficients.of(trial), violation[[row]]).cost[0], violation[row]
            ):
                design = evaluator.confirmed(population[row], Coefficients.of(trial), trial)
                audit.missed += bool(search.could_win(design.cost, violation[row]))
    return seconds, candidates, audit
