"""The polars that a run reports: the clean ones through both stalls, and a rough one on its own side."""

import dataclasses
from collections import defaultdict
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.polars import BOTH_STALLS, PendingPolar, Sweep, begin_polar
from airfoil_opt.aero.solver import Condition, Solver
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment

MOST_FLOWS = 2
MOST_FLAP_SETTINGS = 4


@dataclass(frozen=True)
class PendingPolars:
    """One airfoil's polars, which are being solved."""

    clean: list[PendingPolar]
    rough: list[PendingPolar]

    def added_to(self, assessment: Assessment) -> Assessment:
        """Wait for them, and give the assessment with them."""
        clean, rough = (tuple(polar.result() for polar in pending) for pending in (self.clean, self.rough))
        return dataclasses.replace(assessment, polars=clean, rough_polars=rough)


def polar_points(problem: Problem) -> list[list[int]]:
    """For each polar, the places in `Assessment.points` of the points that lie on it.

    The polars are of the flows with most weight, or with a flap, of a few of its settings.
    """
    points, groups = problem.points, defaultdict(list)
    for place, index in enumerate(points.shown_order("design")):
        condition = points.conditions[index]
        groups[condition.nominal_flow, index if index in points.free_flaps else condition.flap].append(place)
    found = list(groups.values())
    if problem.case.settings.flap:
        chosen = np.linspace(0, len(found) - 1, MOST_FLAP_SETTINGS).round().astype(int)
        return [found[place] for place in np.unique(chosen)]
    weights = problem.objective.weights[points.shown_order("design")]
    return sorted(found, key=lambda members: -weights[members].sum().round(9))[:MOST_FLOWS]


def shown_condition(problem: Problem, assessment: Assessment, place: int) -> Condition:
    """The condition of one of an assessment's points, the user's way up and with the airfoil's flap angle."""
    condition = problem.points.conditions[problem.points.shown_order("design")[place]]
    condition = condition.flipped() if problem.is_flipped else condition
    flap = condition.flap and dataclasses.replace(condition.flap, angle=assessment.points[place].flap or 0)
    return dataclasses.replace(condition, flap=flap)


def begin_polars(
    problem: Problem, solver: Solver, pool: Executor, assessment: Assessment, only_first: bool = False
) -> PendingPolars:
    """Begin a polar for each of `polar_points`, and the first again with a dirty leading edge.

    With `only_first`, the first clean one is all.
    """

    def begin(members: list[int], rough: bool) -> PendingPolar:
        condition, sweep = shown_condition(problem, assessment, members[0]), Sweep((0.0,), BOTH_STALLS)
        if rough:  # XFoil is slow to solve the other stall, which few would read there
            own = (assessment.points[place] for place in members)
            solved = [
                (p.alpha, p.cl) for p in own if p.alpha is not None and p.cl is not None and p.kind != "stall"
            ]
            signs = {problem.points.shown_sign * point.sign for point in problem.points.design}
            sweep = Sweep.around(solved, sorted(signs, reverse=True))
        return begin_polar(
            pool, solver, assessment.airfoil, condition.nominal_flow, sweep, condition.flap, rough
        )

    groups = polar_points(problem)
    if only_first:
        return PendingPolars([begin(groups[0], False)], [])
    return PendingPolars([begin(members, False) for members in groups], [begin(groups[0], True)])
