"""Assessing one airfoil against a case: its coefficients at the points, its objective and its limits."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

from airfoil_opt.aero.landmarks import Bound, Landmark
from airfoil_opt.aero.solver import Coefficients, Condition, Outcome, flipped_outcome
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.points import Role
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, PointResult
from airfoil_opt.problem.shape_limits import ShapeLimits
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import Measures
from xfoil_bridge import Failure, Lift

_REPORTED = [field.name for field in dataclasses.fields(PointResult) if field.name in POINT_QUANTITIES]


def assess(
    problem: Problem,
    airfoil: Airfoil,
    flaps: Array,
    outcomes: Sequence[Outcome],
    shape_limits: ShapeLimits | None = None,
) -> Assessment:
    """An airfoil's assessment, the same way up as the user's case. It has no polars yet.

    Args:
        problem: The case, which may have been turned upside down for the search.
        airfoil: The same way up as the problem.
        flaps: Its (free flaps,) degrees.
        outcomes: At the problem's limited conditions.
        shape_limits: The shape limits to check. By default they are all those of the user's case.
    """
    conditions = problem.points.flapped(flaps)[: len(outcomes)]
    coefficients = Coefficients.of(airfoil, conditions, outcomes)
    objective = float(problem.objective.value(coefficients)[0])
    point_checks = problem.point_limits.checks(coefficients, problem.is_flipped)
    if problem.is_flipped:
        airfoil, conditions = airfoil.flipped(), [condition.flipped() for condition in conditions]
        outcomes = list(map(flipped_outcome, outcomes))
        coefficients = Coefficients.of(airfoil, conditions, outcomes)
    values = {name: POINT_QUANTITIES[name].value(coefficients)[0].tolist() for name in _REPORTED}
    bounded = {
        condition.anchor.index if condition.anchor else index
        for index, (condition, outcome) in enumerate(zip(conditions, outcomes, strict=True))
        if isinstance(outcome, Bound)
    }

    def result(index: int) -> PointResult:
        figures = {name: column[index] for name, column in values.items() if not math.isnan(column[index])}
        return _point_result(problem, index, conditions[index], outcomes[index], figures, index in bounded)

    def results(role: Role) -> tuple[PointResult, ...]:
        return tuple(map(result, problem.points.shown_order(role)))

    profiles = Profiles.of(airfoil)
    [shape_checks] = (shape_limits or ShapeLimits(problem.given)).checks(profiles, airfoil.resolution)
    return Assessment(
        airfoil,
        Measures.of(profiles),
        results("design"),
        objective if math.isfinite(objective) else None,
        (*shape_checks, *point_checks),
        between=results("between"),
        kept=results("kept"),
    )


def _point_result(
    problem: Problem,
    index: int,
    condition: Condition,
    outcome: Outcome,
    values: dict[str, Any],
    is_bound: bool,
) -> PointResult:
    point, target = problem.points.all[index], condition.target
    asked = PointResult(
        flow=condition.nominal_flow,
        source=point.source,
        kind="stall" if isinstance(target, Landmark) else "cl" if isinstance(target, Lift) else "alpha",
        goal=point.goal.name,
        weight=point.weight,
        flap=condition.flap.angle if condition.flap else None,
        label=problem.points.label(index),
        name=problem.case.settings.points[point.source].name,
    )
    if isinstance(outcome, Failure):
        return dataclasses.replace(asked, failure=outcome.reason)
    return dataclasses.replace(
        asked,
        flow=asked.flow if isinstance(target, Lift) else condition.flow_at(outcome.cl),
        panels=outcome.panels,
        is_bound=is_bound,
        pressure=outcome.pressure,
        cd_pressure=outcome.cd_pressure,
        **values,
    )
