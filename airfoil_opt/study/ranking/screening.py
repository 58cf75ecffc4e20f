"""NeuralFoil's prediction for every candidate, and the best objective that the solver might find for each."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.flaps import predicted_flaps
from airfoil_opt.problem.limits import Check
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.shape_limits import ShapeLimits
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES
from airfoil_opt.study.ranking.candidates import Candidates
from airfoil_opt.study.ranking.standing import Skipped, Standing, missed
from xfoil_bridge import Alpha

_CHUNK = 128  # shapes at a time, which bounds the memory
_TILT_STEP = 0.05  # degrees; shapes whose tilts round alike are predicted together
_FLAP_MODEL, _FLAP_LEVELS = "small", 2  # to about a degree; the leaders get finer angles
# The share by which XFoil's drag may lie below a prediction: at full confidence, and with none. About 95 % of
# the library stay within it, and a wider one would send dozens more to XFoil.
_LEAST_UNCERTAINTY, _MOST_UNCERTAINTY = 0.03, 0.3
_LIFT_IN_REACH = 0.1  # XFoil may reach a lift that NeuralFoil misses by less


@dataclass(frozen=True)
class Estimate:
    """What screening found for one candidate."""

    outcome: Standing | Skipped
    lower_bound: float  # on the objective that the solver may find; infinite if it must miss a limit
    meets_shape_limits: bool


def screen(
    problem: Problem, candidates: Candidates, pool: Executor, progress: Callable[[float], object]
) -> list[Estimate]:
    """An estimate for each candidate, in their order. `progress` gets the share done."""
    solved = candidates.flipped() if problem.is_flipped else candidates
    tilts = np.zeros(len(solved.tilts))
    has_angle = any(type(condition.target) is Alpha for condition in problem.points.conditions)
    if has_angle or any(point.limits.alpha for point in problem.case.settings.points):
        tilts = (solved.tilts / _TILT_STEP).round() * _TILT_STEP
    groups = [np.flatnonzero(tilts == tilt) for tilt in np.unique(tilts)]
    chunks = [group[first : first + _CHUNK] for group in groups for first in range(0, len(group), _CHUNK)]
    futures = [
        pool.submit(_predicted, problem, solved.profiles[rows], float(tilts[rows[0]])) for rows in chunks
    ]
    checks = ShapeLimits(problem.given, only_written=True).checks(candidates.profiles, candidates.resolutions)
    thickness, camber = (SHAPE_QUANTITIES[n].rounded(candidates.profiles) for n in ("thickness", "camber"))
    estimates: dict[int, Estimate] = {}
    for rows in chunks:
        found = futures.pop(0).result()  # popped, so that its pressures do not stay in memory
        for row, index in enumerate(rows.tolist()):
            shape = (float(thickness[index]), float(camber[index]))
            estimates[index] = _estimate(problem, candidates, index, shape, checks[index], found[[row]])
        progress(len(estimates) / len(tilts))
    return [estimates[index] for index in range(len(tilts))]


def _predicted(problem: Problem, profiles: Profiles, tilt: float) -> Coefficients:
    """At the limited conditions. A fixed angle refers to a file's x axis, and NeuralFoil's to the chord."""
    points = problem.points
    flaps = points.flap_angles(predicted_flaps(problem, profiles, _FLAP_LEVELS, _FLAP_MODEL))
    conditions, needs = points.conditions[: points.limited], problem.point_limits.needs
    return neural.predict(profiles, conditions, needs, flaps=flaps[:, : points.limited], chord_tilt=tilt)


def _estimate(
    problem: Problem,
    candidates: Candidates,
    index: int,
    shape: tuple[float, float],
    shape_checks: list[Check],
    found: Coefficients,
) -> Estimate:
    """From one candidate's thickness and camber, and its coefficients the same way up as the problem."""
    points, name = problem.points, candidates.names[index]
    count, sign = len(points.design), points.shown_sign
    objective = float(problem.objective.value(found)[0])
    point_checks = problem.point_limits.checks(found, problem.is_flipped)
    confidence: Array = np.nan_to_num(found.confidence[0, :count])
    missed_lift = np.nan_to_num(np.abs(found.cl[0, :count] - problem.wanted_lift[:count]))
    doubt = max(1 - confidence.min() / neural.TRUSTED, 0)
    uncertainty = _LEAST_UNCERTAINTY + (_MOST_UNCERTAINTY - _LEAST_UNCERTAINTY) * doubt
    meets_shape_limits = all(check.holds for check in shape_checks)
    may_hold = meets_shape_limits and all(_may_hold(check, uncertainty) for check in point_checks)
    is_in_reach = np.isfinite(objective) and missed_lift.max() < _LIFT_IN_REACH
    lower_bound = objective * (1 - uncertainty) if may_hold and is_in_reach else np.inf

    outcome: Standing | Skipped
    if missed_lift.max() > neural.LIFT_TOLERANCE:
        point = int(missed_lift.argmax())
        reason = f"the lift reaches only {sign * found.cl[0, point]:.2f}"
        outcome = Skipped(name, "unsolved", f"NeuralFoil at {points.label(point)}: {reason}")
    elif confidence.min() < neural.USABLE or not np.isfinite(objective):
        point, reason = int(confidence.argmin()), f"its confidence is only {confidence.min():.2f}"
        outcome = Skipped(name, "unsolved", f"NeuralFoil at {points.label(point)}: {reason}")
    else:
        cl, cd, cm = (column[0].tolist() for column in (sign * found.cl, found.cd, sign * found.cm))
        outcome = Standing(
            airfoil=name,
            solver="neuralfoil",
            objective=objective,
            misses=missed(shape_checks + point_checks),
            thickness=shape[0],
            camber=shape[1],
            points=tuple((cl[i], cd[i], cm[i]) for i in points.shown_order("design")),
            supersonic=bool((POINT_QUANTITIES["local_mach"].value(found)[0, :count] > 1).any()),
            duplicates=candidates.duplicates[index],
            is_upside_down=candidates.is_upside_down,
        )
    return Estimate(outcome, lower_bound, meets_shape_limits)


def _may_hold(check: Check, uncertainty: float) -> bool:
    """Whether the limit holds, or is missed by no more than NeuralFoil may be wrong."""
    if check.margin is None or check.bound is None:
        return True
    return check.margin >= -uncertainty * (POINT_QUANTITIES[check.quantity].error or abs(check.bound))
