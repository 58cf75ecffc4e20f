"""The polars that a run reports: round its design points, and on to the stall on each side that has any."""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from airfoil_opt.aero.polars import PendingPolar, Sweep, begin_polar
from airfoil_opt.aero.solver import Condition, Outcome, Solver
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Solution

MOST_FLOWS = 2
MOST_FLAP_SETTINGS = 4


def polar_points(problem: Problem) -> list[list[int]]:
    """For each polar, the design points on it: the flows with the most weight, or a few flap settings."""
    groups = defaultdict(list)
    for index, point in enumerate(problem.points.design):
        setting = index if index in problem.points.free_flaps else point.condition.flap
        groups[point.condition.nominal_flow, setting].append(index)
    found = list(groups.values())
    if problem.case.settings.flap:
        return [
            found[i]
            for i in np.unique(np.linspace(0, len(found) - 1, MOST_FLAP_SETTINGS).round().astype(int))
        ]
    return sorted(found, key=lambda members: -problem.objective.weights[members].sum().round(9))[:MOST_FLOWS]


def begin_polars(
    problem: Problem,
    solver: Solver,
    pool: Executor,
    airfoil: Airfoil,
    conditions: list[Condition],
    outcomes: list[Outcome],
) -> list[PendingPolar]:
    """Begin a polar for each of `polar_points`, from the airfoil's conditions and its outcomes at them."""
    solved = [(each.alpha, each.cl) if isinstance(each, Solution) else None for each in outcomes]
    pending = []
    for members in polar_points(problem):
        condition, sweep = conditions[members[0]], design_sweep(problem, members, solved)
        pending.append(begin_polar(pool, solver, airfoil, condition.nominal_flow, sweep, condition.flap))
    return pending


def design_sweep(problem: Problem, members: list[int], solved: Sequence[tuple[float, float] | None]) -> Sweep:
    """The sweep round the design points whose indices are `members`.

    `solved` has the angle in degrees and the Cl of each design point, or None where it failed.
    """
    # Where a point failed, the sign of its target stands in for that of its lift.
    lifts = [
        found[1] if found else point.condition.target.value
        for point, found in zip(problem.points.design, solved, strict=False)
    ]
    return Sweep.around([found for index in members if (found := solved[index])], lifts)
