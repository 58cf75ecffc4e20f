"""The starting airfoil's own figures, which a design is measured against."""

import dataclasses
from concurrent.futures import Executor

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import Coefficients, Condition, Solver, Stall
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.flap import Flap
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.flaps import best_flaps
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Solution

_NEAR_STALL = 0.15  # Cl below NeuralFoil's greatest lift, from which the solver is asked for its own


def solve_start(
    problem: Problem, solver: Solver, pool: Executor, background: Executor | None = None
) -> Solving:
    """Begin to solve the start at its best flap angles, and wait only if the problem needs its figures.

    What is not waited for goes to `background`, if there is one.
    """
    airfoil = problem.case.airfoil
    _refuse_past_stall(problem, solver)
    problem.start_flaps = best_flaps(problem, airfoil, solver, pool)
    conditions = problem.points.flapped(problem.start_flaps)[: problem.points.limited]
    if not problem.needs_start:
        return Solving.confirmed(background or pool, solver, airfoil, conditions)
    solving = Solving.confirmed(pool, solver, airfoil, conditions)
    problem.set_start(_without_gaps(problem, conditions, Coefficients.of(solving.result())))
    return solving


def _without_gaps(problem: Problem, conditions: list[Condition], solved: Coefficients) -> Coefficients:
    """Where the solver failed, NeuralFoil's estimate stands in, corrected as at its neighbours in a range."""
    failed = np.isnan(solved.cd[0])
    if not failed.any():
        return solved
    estimate = neural.predict(Profiles.of(problem.case.airfoil), conditions, pressure=True).coefficients
    sources, lifts = (
        np.array(problem.points.sources[: len(conditions)]),
        problem.wanted_lift[: len(conditions)],
    )
    columns = {}
    for name in ("cl", "cd", "cm", "cp_min"):
        columns[name] = getattr(solved, name).copy()
        error = (getattr(solved, name) - getattr(estimate, name))[0]
        for index in np.flatnonzero(failed):
            known = np.flatnonzero((sources == sources[index]) & ~failed)
            known = known[np.argsort(lifts[known])]
            correction = np.interp(lifts[index], lifts[known], error[known]) if known.size else 0
            columns[name][0, index] = getattr(estimate, name)[0, index] + correction
    return dataclasses.replace(solved, **columns)


def _refuse_past_stall(problem: Problem, solver: Solver) -> None:
    """Before the start is solved, since XFoil takes long to give up on a lift that it cannot reach."""
    settings = problem.case.settings
    for source, point in enumerate(settings.points):
        if not point.lifts or not any(bounds and bounds.is_relative for _, bounds in point.limits):
            continue
        condition = next(each.condition for each in problem.points.design if each.source == source)
        for sign, lift in ((1, point.lifts[-1]), (-1, point.lifts[0])):
            if sign * lift <= 0:
                continue
            flap = condition.flap
            if flap and settings.flap and point.flap is None:
                flap = Flap(flap.hinge, settings.flap.max if sign > 0 else settings.flap.min)
            airfoil, stall = problem.case.airfoil, Condition(condition.flow_at(lift), Stall(), flap=flap)
            if sign < 0:
                airfoil, stall = _upside_down(airfoil, stall)
            if abs(lift) < neural.predict(Profiles.of(airfoil), [stall]).coefficients.cl[0, 0] - _NEAR_STALL:
                continue
            [peak] = solver.solve(airfoil, [stall])
            if isinstance(peak, Solution) and abs(lift) > peak.cl:
                raise problem.case.document.error(
                    ("points", source, "cl"),
                    f"the starting airfoil stalls at Cl {sign * peak.cl:.2f}, so at {lift:g} it has no "
                    "figure for a bound of `start`. Stay short of that, or give the bounds as numbers.",
                )


def _upside_down(airfoil: Airfoil, condition: Condition) -> tuple[Airfoil, Condition]:
    flow, flap = condition.flow, condition.flap
    flow = dataclasses.replace(flow, trip_upper=flow.trip_lower, trip_lower=flow.trip_upper)
    mirrored = Airfoil(airfoil.name, airfoil.points[::-1] * [1, -1])
    return mirrored, Condition(flow, condition.target, flap=flap and Flap(flap.hinge, -flap.angle))
