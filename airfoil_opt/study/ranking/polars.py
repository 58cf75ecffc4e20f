"""The leaders' polars, in the flow that counts most."""

import dataclasses
from concurrent.futures import Executor

from airfoil_opt.aero.polars import PendingPolar, begin_polar
from airfoil_opt.aero.solver import Solver
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment
from airfoil_opt.run.polars import design_sweep, polar_points


def with_polars(
    problem: Problem, sides: list[Assessment], solver: Solver, pool: Executor
) -> list[Assessment]:
    """Each with one polar at whole degrees, through its stall, at its own flap angle for that flow."""
    members = polar_points(problem)[0]
    condition = problem.points.design[members[0]].condition

    def begin(side: Assessment) -> PendingPolar:
        flap = condition.flap and dataclasses.replace(condition.flap, angle=side.points[members[0]].flap or 0)
        solved = [
            None if each.alpha is None or each.cl is None else (each.alpha, each.cl) for each in side.points
        ]
        sweep = design_sweep(problem, members, solved)
        return begin_polar(pool, solver, side.airfoil, condition.nominal_flow, sweep, flap)

    pending = [begin(side) for side in sides]
    return [
        dataclasses.replace(side, polars=(polar.result(),))
        for side, polar in zip(sides, pending, strict=True)
    ]
