"""One airfoil as a case sees it: its figures at the points, and its limits."""

import math
from collections.abc import Sequence

from airfoil_opt.aero.solver import Coefficients, Condition, Outcome, Stall, suction_peak
from airfoil_opt.aero.validity import local_mach
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.measures import measure
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.points import DesignPoint
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, PointResult
from xfoil_bridge import Failure, Lift


def assess(problem: Problem, airfoil: Airfoil, flaps: Array, outcomes: Sequence[Outcome]) -> Assessment:
    """From its (free flaps,) degrees, and its outcomes at the limited conditions. It has no polars yet."""
    points, coefficients = problem.points, Coefficients.of(outcomes)
    objective = float(problem.objective.value(coefficients)[0])
    conditions, count = points.flapped(flaps), len(points.design)
    between = [
        DesignPoint(points.sources[i], conditions[i], "none", 0.0) for i in range(count, points.limited)
    ]
    results = tuple(map(_point_result, points.design + between, conditions, outcomes))
    return Assessment(
        airfoil,
        measure(airfoil),
        results[:count],
        objective if math.isfinite(objective) else None,
        (*problem.shape_limits.checks(Profiles.of(airfoil)), *problem.point_limits.checks(coefficients)),
        between=results[count:],
    )


def _point_result(point: DesignPoint, condition: Condition, outcome: Outcome) -> PointResult:
    target = condition.target
    kind = "stall" if isinstance(target, Stall) else "cl" if isinstance(target, Lift) else "alpha"
    asked = (point.source, kind, point.goal, point.weight, condition.flap.angle if condition.flap else None)
    if isinstance(outcome, Failure):
        return PointResult(condition.nominal_flow, *asked, failure=outcome.reason)
    return PointResult(
        condition.nominal_flow if isinstance(target, Lift) else condition.flow_at(outcome.cl),
        *asked,
        alpha=outcome.alpha,
        cl=outcome.cl,
        cd=outcome.cd,
        cm=outcome.cm,
        lift_to_drag=outcome.cl / outcome.cd,
        cp_min=suction_peak(outcome),
        local_mach=float(local_mach(condition.flow.mach, suction_peak(outcome))),
        transition_upper=outcome.transition_upper,
        transition_lower=outcome.transition_lower,
        panels=outcome.panels,
        pressure=outcome.pressure,
    )
