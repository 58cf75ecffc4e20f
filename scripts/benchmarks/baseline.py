"""The paper's airfoil problem: drag, solves, time and memory, and what screening saves and misses."""

import statistics
import time

import numpy as np

from airfoil_opt import load_case
from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.geometry.measures import defect
from airfoil_opt.methods.sca.method import ScreenedSCA
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Audit
from benchmarks.measuring import CASES, COMMAND, Options, mean_drag, measured, print_header, print_row, run

CASE = CASES / "baseline.yaml"
SAMPLED_EVERY = 20  # of the candidates that only screening spares XFoil


def report(options: Options) -> None:
    points, usages = Problem(load_case(CASE)).points.conditions[:1], {}
    print_header(
        "Solver",
        "Seed",
        "Reported Cd",
        "By 3 panelings",
        "Thickness",
        "Solves",
        "Wall time, s",
        "CPU time, s",
        "Peak MB",
    )
    for solver in ("xfoil", "neuralfoil"):
        for seed in options.seeds():
            usage, result = run(CASE, f"solver.name={solver}", f"optimizer.seed={seed}")
            design, usages[solver, seed] = result.optimized, usage
            print_row(
                *(solver, seed, f"{design.objective:.5f}", f"{mean_drag(design.airfoil, points):.5f}"),
                *(f"{design.geometry.thickness:.4f}", result.evaluations.xfoil),
                *(f"{usage.wall:.1f}", f"{usage.cpu:.1f}", f"{usage.megabytes:.0f}"),
            )
    seconds, audit = _solve_a_sample()
    # A run without screening also skips the candidates that their penalty rules out, so they do not count.
    unscreened, first = sum(seconds) * SAMPLED_EVERY / options.jobs, usages["xfoil", 0]
    print(
        f"\n- Without screening, XFoil would take {unscreened:,.0f} s more, from a sample of {len(seconds)}."
    )
    print(f"- So screening alone makes the run {1 + unscreened / first.wall:.1f} times faster.")
    print(f"- Of those {audit.checked} candidates, {audit.missed} would have won.", flush=True)
    long = run(CASE, "optimizer.iterations=10000").usage
    print(f"- Memory at 10,000 iterations is {long.megabytes / first.megabytes:.2f} of that at 1,000.")
    print(f"- `--help` takes {statistics.median(measured(*COMMAND, '--help').wall for _ in range(9)):.2f} s.")


def _solve_a_sample() -> tuple[list[float], Audit]:
    """Follow one search, and solve a sample of the sound candidates that their penalty leaves a chance."""
    problem, seconds, audit, seen = Problem(load_case(CASE)), [], Audit(), 0
    with solver_pool(1) as pool:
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
                trial = evaluator.collect(evaluator.begin_trial(population[row]))
                seconds.append(time.perf_counter() - began)
                audit.checked += 1
                if search.could_win(problem.score(trial, violation[[row]]).cost[0], violation[row]):
                    audit.missed += bool(
                        search.could_win(evaluator.confirmed(population[row]).cost, violation[row])
                    )
    return seconds, audit
