"""The leaders' polars, in the flow that counts most."""

import dataclasses
from concurrent.futures import Executor

from airfoil_opt.aero.polars import Polar, sweep_to_stall
from airfoil_opt.aero.solver import Solver
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment
from airfoil_opt.run.polars import polar_points

_BELOW_POINTS = 3  # degrees that a polar reaches below the design points on it
_FIRST_ANGLES = (0, 6)  # between which XFoil starts surely from cold


def with_polars(
    problem: Problem, sides: list[Assessment], solver: Solver, pool: Executor
) -> list[Assessment]:
    """Each with one polar at whole degrees, up to its stall, at its own flap angle for that flow."""
    members, flap = polar_points(problem)[0], problem.case.settings.flap

    def polar(side: Assessment) -> Assessment:
        flow, angle = problem.points.design[members[0]].condition.nominal_flow, side.points[members[0]].flap
        outline = deflected(side.airfoil, Flap(flap.hinge, angle or 0) if flap else None)
        alphas = [round(alpha) for index in members if (alpha := side.points[index].alpha) is not None] or [0]
        first = min(max(min(alphas), _FIRST_ANGLES[0]), _FIRST_ANGLES[1])
        falling = range(first - 1, min(first, *alphas) - _BELOW_POINTS - 1, -1)
        rising = range(first, max(first, *alphas) + 1)
        outcomes = sweep_to_stall(solver, outline, flow, [*map(float, rising)])
        outcomes += solver.sweep(outline, flow, map(float, falling))
        return dataclasses.replace(side, polars=(Polar.of(flow, outcomes, angle),))

    return list(pool.map(polar, sides))
