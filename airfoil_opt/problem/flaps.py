"""The best flap angles of a fixed airfoil, so that the start or a ranked airfoil is compared fairly."""

from concurrent.futures import Executor

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.landmarks import Stall
from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import Coefficients, Condition, Solver
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.problem import Problem

_GRID = np.linspace(-1, 1, 7)  # NeuralFoil's trial angles; the next grid spans a step each side of the best
_STENCIL = 0.7  # degrees between the angles that the solver tries: about how far NeuralFoil's best is off
_STENCIL_ROUNDS = 3
_FINE = np.linspace(-1, 1, 141)  # places along the stencil at which the solver's values are interpolated
_PENALTY = 200.0  # on a violation, added to the log of the goal. It equals p = 1 at a Cd of 0.005


def predicted_flaps(
    problem: Problem, profiles: Profiles, levels: int = 3, model: str = neural.MODEL
) -> Array:
    """The best flap angles by NeuralFoil, from a search on ever finer grids.

    Args:
        problem: The case.
        profiles: The shapes, the same way up as the problem.
        levels: How many grids are searched. Each is three times as fine as the last.
        model: One of NeuralFoil's sizes.

    Returns:
        (shapes, free flaps) degrees.
    """
    points, flap = problem.points, problem.case.settings.flap
    best = np.zeros((len(profiles), len(points.free_flaps)))
    if flap is None or not points.free_flaps:
        return best
    best, reach = best + (flap.min + flap.max) / 2, (flap.max - flap.min) / 2
    repeated = profiles[np.repeat(np.arange(len(profiles)), len(_GRID))]
    for _ in range(levels):
        angles = np.clip(best[:, None] + reach * _GRID[:, None], flap.min, flap.max)
        prediction = problem.predict(repeated, angles.reshape(len(repeated), -1), model=model)
        choice = _merits(problem, prediction).reshape(angles.shape).argmin(axis=1)
        best, reach = np.take_along_axis(angles, choice[:, None], axis=1)[:, 0], reach * (_GRID[1] - _GRID[0])
    return best


def best_flaps(problem: Problem, airfoil: Airfoil, solver: Solver, pool: Executor) -> Array:
    """The best flap angles by the solver, which tries NeuralFoil's best angle and one on each side of it.

    Args:
        problem: The case.
        airfoil: The same way up as the problem.
        solver: XFoil or NeuralFoil.
        pool: Where the solves run.

    Returns:
        (free flaps,) degrees.
    """
    free, flap = problem.points.free_flaps, problem.case.settings.flap
    best = predicted_flaps(problem, Profiles.of(airfoil))[0]
    if flap is None or not free:
        return best
    for _ in range(_STENCIL_ROUNDS):
        centre = np.clip(best, flap.min + _STENCIL, flap.max - _STENCIL)
        stencil = np.clip(centre + _STENCIL * np.array([[-1], [0], [1]]), flap.min, flap.max)
        asked = [_at_free_flaps(problem, angles) for angles in stencil]
        solvings = [Solving.confirmed(pool, solver, airfoil, conditions) for conditions, _ in asked]
        solved = [
            (Coefficients.of(airfoil, conditions, solving.result()), places)
            for (conditions, places), solving in zip(asked, solvings, strict=True)
        ]
        merits = _merits(problem, _between_stencil(problem, solved))
        place = np.where(np.isfinite(merits).any(axis=0), _FINE[merits.argmin(axis=0)], 0)
        best = np.array(
            [np.interp(at, (-1, 0, 1), angles) for at, angles in zip(place, stencil.T, strict=True)]
        )
        if not ((np.abs(place) == 1) & (best > flap.min) & (best < flap.max)).any():
            break
    return best.round(2)


def _at_free_flaps(problem: Problem, angles: Array) -> tuple[list[Condition], list[int]]:
    """The conditions to solve for the free flaps at these degrees, and their indices among all conditions."""
    conditions, points = problem.points.flapped(angles), problem.points
    if any(condition.anchor for condition in conditions[: len(points.design)]):
        return conditions[: len(points.design)], list(range(len(points.design)))
    return [conditions[index] for index in points.free_flaps], points.free_flaps


def _between_stencil(problem: Problem, solved: list[tuple[Coefficients, list[int]]]) -> Coefficients:
    """The coefficients at each place of _FINE, interpolated between the three angles that were solved."""
    places, columns = solved[0][1], {}
    for name in vars(solved[0][0]).keys() - {"pressure"}:
        known = np.vstack([getattr(coefficients, name) for coefficients, _ in solved])
        columns[name] = np.full((len(_FINE), len(problem.points.conditions)), np.nan)
        columns[name][:, places] = np.transpose([np.interp(_FINE, (-1, 0, 1), values) for values in known.T])
    return Coefficients(**columns)


def _merits(problem: Problem, coefficients: Coefficients) -> Array:
    """Each point's goal and limits as a (rows, free flaps) score to lower. At a stall the goal is lift."""
    design = problem.points.design
    at_stall = np.array([isinstance(point.condition.target, Stall) for point in design])
    terms = np.log(problem.objective.terms(coefficients.cl, coefficients.cd))
    merits = np.where(at_stall, -np.abs(coefficients.cl[:, : len(design)]), terms)
    merits += _PENALTY * problem.violations(coefficients)[:, : len(design)]
    merits += np.maximum(neural.USABLE - coefficients.confidence[:, : len(design)], 0)
    return np.nan_to_num(merits[:, problem.points.free_flaps], nan=np.inf, posinf=np.inf)
