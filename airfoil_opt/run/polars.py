"""The polars that a run reports: round its design points, and on to the stall."""

import math
import statistics
from collections import defaultdict
from concurrent.futures import Executor, Future
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.polars import Polar, sweep_to_stall
from airfoil_opt.aero.solver import Condition, Outcome, Solver
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.flap import deflected
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Solution
from xfoil_bridge.values import LIFT_PER_DEGREE

MOST_FLOWS = 2
MOST_FLAP_SETTINGS = 4
_BEYOND_POINTS = 3  # degrees that a polar reaches past the design points, before it goes on to the stall


@dataclass(frozen=True)
class PendingPolar:
    """A polar whose two halves are being solved."""

    condition: Condition
    halves: list[Future[list[Outcome]]]

    def result(self) -> Polar:
        outcomes, flap = [each for half in self.halves for each in half.result()], self.condition.flap
        return Polar.of(self.condition.nominal_flow, outcomes, flap.angle if flap else None)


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
    """One for each of `polar_points`, from the airfoil's own conditions and its outcomes at them."""
    pending = []
    for members in polar_points(problem):
        condition = conditions[members[0]]
        outline, flow = deflected(airfoil, condition.flap), condition.nominal_flow
        falling, rising = _angles(
            [each for index in members if isinstance(each := outcomes[index], Solution)]
        )
        halves = [
            pool.submit(sweep_to_stall, solver, outline, flow, rising),
            pool.submit(list, solver.sweep(outline, flow, falling)),
        ]
        pending.append(PendingPolar(condition, halves))
    return pending


def _angles(solved: list[Solution]) -> tuple[list[float], list[float]]:
    """Whole degrees down and up from the design points, since XFoil often fails from cold at either end."""
    angles = [each.alpha for each in solved] or [0.0, 5.0]
    zero_lift = min((each.alpha - each.cl / LIFT_PER_DEGREE for each in solved), default=0.0)
    lowest = math.floor(max(min(min(angles) - _BEYOND_POINTS, zero_lift), min(angles) - 3 * _BEYOND_POINTS))
    middle, highest = round(statistics.median(angles)), math.ceil(max(angles)) + _BEYOND_POINTS
    return [*map(float, range(middle - 1, lowest - 1, -1))], [*map(float, range(middle, highest + 1))]
