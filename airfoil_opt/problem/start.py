"""The starting airfoil's own coefficients, which a design is measured against."""

import dataclasses
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.landmarks import Stall, UsableLift
from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.polars import BOTH_STALLS, Sweep, begin_polar
from airfoil_opt.aero.solver import Coefficients, Solver
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.flaps import best_flaps
from airfoil_opt.problem.kept_lifts import polar_reach
from airfoil_opt.problem.point_limits import StartValues
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Alpha, Lift, Solution

_NEAR_STALL = 0.15  # Cl below NeuralFoil's greatest lift, from which the solver is asked for its own
_NOT_ESTIMATED = ("mach", "is_bound", "confidence", "misfit", "pressure")
_ESTIMATED = [field.name for field in dataclasses.fields(Coefficients) if field.name not in _NOT_ESTIMATED]


def solve_start(problem: Problem, solver: Solver, pool: Executor) -> Solving:
    """Begin to solve the start at the limited conditions, with its best flap angles.

    It waits only if the problem needs the start's values, and then sets them.
    """
    airfoil = problem.case.airfoil
    _refuse_past_stall(problem, solver)
    problem.start_flaps = best_flaps(problem, airfoil, solver, pool)
    if problem.case.settings.keep.polar is not None:
        problem.set_points(list(problem.points.polar_spans(partial(_reach, problem, solver, pool), {})))
    conditions = problem.points.flapped(problem.start_flaps)[: problem.points.limited]
    solving = Solving.confirmed(pool, solver, airfoil, conditions)
    if not problem.needs_start:
        return solving
    wanted = {"pressure", "hinge_moment"}
    estimate = neural.predict(problem.case.start.profiles, conditions, wanted, chord_tilt=airfoil.tilt)
    solved = Coefficients.of(airfoil, conditions, solving.result())
    polars = dict(_drag_polars(problem, solver, pool, solved))
    problem.set_start(StartValues(_without_gaps(problem, solved, estimate), ~np.isnan(solved.cd[0]), polars))
    return solving


def _reach(problem: Problem, solver: Solver, pool: Executor, index: int, sign: int) -> float:
    """The Cl up to which the polar of a design point is kept on one side; zero if it shows no stall."""
    point = problem.points.flapped(problem.start_flaps)[index]
    landmarks = [point.landmark(kind(sign=sign)) for kind in (Stall, UsableLift)]
    greatest, usable = Solving.confirmed(pool, solver, problem.case.airfoil, landmarks).result()
    if isinstance(greatest, Solution) and isinstance(usable, Solution):
        return polar_reach(greatest.cl, usable.cl, sign)
    return 0.0


def _drag_polars(
    problem: Problem, solver: Solver, pool: Executor, solved: Coefficients
) -> Iterator[tuple[int, Array]]:
    """The start's Cl and Cd, as a (2, angles) array, in the flow of each kept point at a fixed angle."""
    conditions = problem.points.flapped(problem.start_flaps)
    for index in problem.points.indices("kept"):
        condition, cl, cd = conditions[index], solved.cl[0, index], solved.cd[0, index]
        if type(condition.target) is Alpha and not np.isnan(cd):
            sweep = Sweep((0.0,), BOTH_STALLS)
            polar = begin_polar(
                pool, solver, problem.case.airfoil, condition.flow_at(cl), sweep, condition.flap
            ).result()
            known = np.c_[[polar.column(name)[polar.between_stalls] for name in ("cl", "cd")], [cl, cd]]
            yield index, known[:, known[0].argsort()]


def _without_gaps(problem: Problem, solved: Coefficients, estimate: Coefficients) -> Coefficients:
    """Where the solver failed, NeuralFoil's estimate stands in, corrected as at its neighbours in a range."""
    points = problem.points.all[: problem.points.limited]
    series, lifts = np.array([hash((p.source, p.keep)) for p in points]), problem.wanted_lift[: len(points)]
    columns = {}
    for name in _ESTIMATED:
        values, estimated = getattr(solved, name)[0].copy(), getattr(estimate, name)[0]
        errors = values - estimated
        for index in np.flatnonzero(np.isnan(values) & ~np.isnan(estimated)):
            known = np.flatnonzero((series == series[index]) & ~np.isnan(errors + lifts + lifts[index]))
            known = known[np.argsort(lifts[known])]
            values[index] = estimated[index] + (
                np.interp(lifts[index], lifts[known], errors[known]) if known.size else 0
            )
        columns[name] = values[None]
    return dataclasses.replace(solved, **columns)


def _refuse_past_stall(problem: Problem, solver: Solver) -> None:
    """Raise if a bound is relative to the start at a lift that the start cannot reach."""
    case, travel = problem.case, problem.case.settings.flap
    for source, point in enumerate(case.settings.points):
        if not point.lifts or not any(bounds and bounds.uses_start for _, bounds in point.limits):
            continue
        condition = next(point.condition for point in problem.points.design if point.source == source)
        for sign, lift in ((1, point.lifts[-1]), (-1, point.lifts[0])):
            if sign * lift <= 0:
                continue
            flap = condition.flap
            if flap and travel and point.flap is None:
                flap = dataclasses.replace(flap, angle=travel.max if sign > 0 else travel.min)
            stall = dataclasses.replace(condition, target=Lift(lift), flap=flap).stall
            if abs(lift) < sign * neural.predict(case.start.profiles, [stall]).cl[0, 0] - _NEAR_STALL:
                continue
            [peak] = solver.solve(case.airfoil, [stall])
            if isinstance(peak, Solution) and abs(lift) > sign * peak.cl:
                shown = problem.points.shown_sign
                raise case.document.error(
                    ("points", source, "cl"),
                    f"the starting airfoil stalls at Cl {shown * peak.cl:.2f}, so at {shown * lift:g} it has "
                    "no figure for a bound of `start`. Stay short of that, or give the bounds as numbers.",
                )
