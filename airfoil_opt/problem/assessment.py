"""Judging one airfoil by a case: its points, limits and polars."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence

from airfoil_opt.aero.polars import Polar, sweep_to_stall
from airfoil_opt.aero.solver import Coefficients, Condition, Outcome, Solver, suction_peak
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.measures import measure
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.objective import Objective
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, PointResult
from xfoil_bridge import Failure, Flow, Lift, Solution
from xfoil_bridge.values import LIFT_PER_DEGREE

MOST_POLARS = 2
_BEYOND_POINTS = 3  # degrees that a polar reaches past the design points, before it goes on to the stall


def assess(problem: Problem, airfoil: Airfoil, outcomes: Sequence[Outcome]) -> Assessment:
    """Without polars, which cost the most."""
    coefficients = Coefficients.of(outcomes)
    objective = float(problem.objective.value(coefficients)[0])
    return Assessment(
        airfoil,
        measure(airfoil),
        tuple(map(_point_result, problem.objective.points, outcomes)),
        objective if math.isfinite(objective) else None,
        (*problem.shape_limits.checks(Profiles.of(airfoil)), *problem.point_limits.checks(coefficients)),
        polars=(),
    )


def polar_flows(objective: Objective) -> dict[Flow, list[int]]:
    """The flows that carry the most weight, each with its points."""
    flows = [_nominal_flow(point) for point in objective.points]
    weights: Counter[Flow] = Counter()
    for flow, weight in zip(flows, objective.weights, strict=True):
        weights[flow] += weight
    return {
        flow: [index for index, own in enumerate(flows) if own == flow]
        for flow, _ in weights.most_common(MOST_POLARS)
    }


def design_polar(solver: Solver, airfoil: Airfoil, flow: Flow, outcomes: Sequence[Outcome]) -> Polar:
    """Whole degrees round the points solved in `outcomes`, and on to the stall."""
    solved = [each for each in outcomes if isinstance(each, Solution)]
    angles = [each.alpha for each in solved] or [0.0, 5.0]
    zero_lift = min((each.alpha - each.cl / LIFT_PER_DEGREE for each in solved), default=0.0)
    lowest = math.floor(max(min(min(angles) - _BEYOND_POINTS, zero_lift), min(angles) - 3 * _BEYOND_POINTS))
    # Outwards from the design points, since XFoil often fails from cold at either end.
    middle, highest = round(statistics.median(angles)), math.ceil(max(angles)) + _BEYOND_POINTS
    falling = solver.sweep(airfoil, flow, map(float, range(middle - 1, lowest - 1, -1)))
    rising = [*map(float, range(middle, highest + 1))]
    return Polar.of(flow, [*falling, *sweep_to_stall(solver, airfoil, flow, rising)])


def _nominal_flow(condition: Condition) -> Flow:
    """At a fixed angle the lift differs between airfoils, so Re·√Cl is taken at Cl 1."""
    return condition.flow_at(condition.target.value if isinstance(condition.target, Lift) else 1)


def _point_result(condition: Condition, outcome: Outcome) -> PointResult:
    if isinstance(outcome, Failure):
        return PointResult(_nominal_flow(condition), failure=outcome.reason)
    return PointResult(
        _nominal_flow(condition) if isinstance(condition.target, Lift) else condition.flow_at(outcome.cl),
        outcome.alpha,
        outcome.cl,
        outcome.cd,
        outcome.cm,
        outcome.cl / outcome.cd,
        suction_peak(outcome),
        outcome.transition_upper,
        outcome.transition_lower,
        pressure=outcome.pressure,
    )
