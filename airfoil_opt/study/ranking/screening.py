"""NeuralFoil's word on every candidate, and the best that each could turn out to be."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.aero.validity import local_mach
from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Array, Rows
from airfoil_opt.problem.flaps import predicted_flaps
from airfoil_opt.problem.limits import Check
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.shape_limits import ShapeLimits
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.study.ranking.candidates import Candidates, Skipped
from airfoil_opt.study.ranking.standing import Standing, worst_misses
from xfoil_bridge import Alpha

_CHUNK = 128  # shapes at a time, which bounds the memory
_TILT_STEP = 0.05  # degrees; shapes whose tilts round alike are predicted together
_FLAP_MODEL, _FLAP_LEVELS = "small", 2  # to about a degree; the leaders get finer angles
# The share by which XFoil's drag may lie below a prediction: at full confidence, and with none. About 95 % of
# the library keep to it; a wider one would send dozens more to XFoil.
_LEAST_UNCERTAINTY, _MOST_UNCERTAINTY = 0.03, 0.3
_LIFT_IN_REACH = 0.1  # XFoil may reach a lift that NeuralFoil misses by less


@dataclass(frozen=True)
class Estimate:
    """`lower_bound` is the best objective that the solver may give it; infinite if it must miss a limit."""

    outcome: Standing | Skipped
    lower_bound: float
    shape_checks: list[Check]


def screen(
    problem: Problem, candidates: Candidates, pool: Executor, progress: Callable[[float], object]
) -> list[Estimate]:
    """One for each candidate, in their order."""
    has_angles = any(type(each.target) is Alpha for each in problem.points.conditions)
    tilts = (candidates.tilts / _TILT_STEP).round() * _TILT_STEP * has_angles
    groups = [np.flatnonzero(tilts == tilt) for tilt in np.unique(tilts)]
    chunks = [group[first : first + _CHUNK] for group in groups for first in range(0, len(group), _CHUNK)]
    futures = [pool.submit(_predicted, problem, candidates, rows, float(tilts[rows[0]])) for rows in chunks]
    checks = ShapeLimits(problem.given, only_written=True).checks(candidates.profiles)
    thickness, camber = measures.thickness(candidates.profiles)[1], measures.camber(candidates.profiles)[1]
    estimates: dict[int, Estimate] = {}
    for rows, future in zip(chunks, futures, strict=True):
        found = future.result()
        for row, index in enumerate(rows.tolist()):
            shape = (float(thickness[index]), float(camber[index]))
            estimates[index] = _estimate(problem, candidates, index, shape, checks[index], found[[row]])
        progress(len(estimates) / len(tilts))
    return [estimates[index] for index in range(len(tilts))]


def _predicted(problem: Problem, candidates: Candidates, rows: Rows, tilt: float) -> Coefficients:
    """At the limited conditions. A fixed angle refers to a file's x axis, and NeuralFoil's to the chord."""
    profiles, points = candidates.profiles[rows], problem.points
    flaps = points.flap_angles(predicted_flaps(problem, profiles, _FLAP_LEVELS, _FLAP_MODEL))
    conditions = neural.on_chord(points.conditions[: points.limited], tilt)
    return neural.predict(profiles, conditions, problem.point_limits.needs, flaps=flaps[:, : points.limited])


def _estimate(
    problem: Problem,
    candidates: Candidates,
    index: int,
    shape: tuple[float, float],
    checks: list[Check],
    found: Coefficients,
) -> Estimate:
    name, count = candidates.names[index], len(problem.points.design)
    objective, point_checks = float(problem.objective.value(found)[0]), problem.point_limits.checks(found)
    confidence: Array = np.nan_to_num(found.confidence[0, :count])
    missed_lift = np.nan_to_num(np.abs(found.cl[0] - problem.wanted_lift[: found.cl.shape[1]]))[:count]
    uncertainty = _LEAST_UNCERTAINTY + (_MOST_UNCERTAINTY - _LEAST_UNCERTAINTY) * max(
        1 - confidence.min() / neural.TRUSTED, 0
    )
    may_hold = all(each.holds for each in checks) and all(
        _may_hold(each, uncertainty) for each in point_checks
    )
    is_in_reach = np.isfinite(objective) and missed_lift.max() < _LIFT_IN_REACH
    lower_bound = objective * (1 - uncertainty) if may_hold and is_in_reach else np.inf

    outcome: Standing | Skipped
    if missed_lift.max() > neural.LIFT_TOLERANCE:
        point = int(missed_lift.argmax())
        reason = f"NeuralFoil at point {point + 1}: the lift reaches only {found.cl[0, point]:.2f}"
        outcome = Skipped(name, "unsolved", reason)
    elif confidence.min() < neural.USABLE or not np.isfinite(objective):
        reason = (
            f"NeuralFoil at point {confidence.argmin() + 1}: its confidence is only {confidence.min():.2f}"
        )
        outcome = Skipped(name, "unsolved", reason)
    else:
        points = tuple(
            zip(*(each[0, :count].tolist() for each in (found.cl, found.cd, found.cm)), strict=True)
        )
        machs = [each.condition.flow.mach for each in problem.points.design]
        is_supersonic = any(machs) and bool((local_mach(machs, found.cp_min[0, :count]) > 1).any())
        misses, duplicates = worst_misses(checks + point_checks), candidates.duplicates[index]
        outcome = Standing(name, "neuralfoil", objective, misses, *shape, points, is_supersonic, duplicates)
    return Estimate(outcome, lower_bound, checks)


def _may_hold(check: Check, uncertainty: float) -> bool:
    if check.margin is None or check.bound is None:
        return True
    return check.margin >= -uncertainty * (POINT_QUANTITIES[check.quantity].error or abs(check.bound))
