"""What each limit costs, and which limits conflict: both by SQP's multipliers at the final design."""

from collections import defaultdict

import numpy as np

from airfoil_opt.case.quantities import QUANTITIES
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.constraints import Label
from airfoil_opt.methods.hybrid.correction import Observation, correction_near
from airfoil_opt.methods.hybrid.descent import RADIUS
from airfoil_opt.methods.hybrid.subproblem import PRICE, Optimum, Subproblem
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.problem.limits import Limit
from airfoil_opt.problem.result import LimitCost

_TOLERANCE = 5e-5
# A feasible design is at an optimum already, where the multipliers settle at once.
_FEASIBLE_ITERATIONS, _INFEASIBLE_ITERATIONS = 8, 40
_LEAST_PERCENT = 0.005  # a limit that costs less rounds to nothing
_IN_CONFLICT = 0.02 * PRICE  # a multiplier that only the pull of a missed limit makes
_GAINS = {"drag": "less drag", "lift_to_drag": "more L/D", "sink": "less sink", "lift": "more lift"}


def limit_costs(evaluator: Evaluator, variables: Array) -> tuple[LimitCost, ...]:
    """The limits that bind at a feasible design, dearest first."""
    optimum, goals = (
        _final_optimum(evaluator, variables, _FEASIBLE_ITERATIONS),
        evaluator.problem.objective.goals,
    )
    savings: dict[tuple[str, str], dict[Limit, float]] = defaultdict(lambda: defaultdict(float))
    for label, multiplier in zip(optimum.labels, optimum.multipliers.tolist(), strict=True):
        if limit := label.limit:
            savings[label.key, label.side][limit] += 100 * multiplier * limit.scale * limit.easing
    gain = _GAINS[next(iter(goals))] if len(goals) == 1 else "off the objective"
    costs = []
    for (key, side), parts in savings.items():
        if (percent := sum(parts.values())) >= _LEAST_PERCENT:
            limit = max(parts, key=parts.__getitem__)
            text = f"{_easing_text(limit, len(parts) > 1)}: {percent:.{1 if percent >= 1 else 2}f} % {gain}"
            costs.append(LimitCost(key, side, -limit.sign * limit.easing, -percent, text))
    return tuple(sorted(costs, key=lambda cost: cost.change_percent))


def conflicting_limits(evaluator: Evaluator, variables: Array) -> tuple[str, ...]:
    """The limits that are missed, and those that hold them back; none if the model can meet them all."""
    optimum = _final_optimum(evaluator, variables, _INFEASIBLE_ITERATIONS)
    worth: dict[tuple[str, str], list[tuple[float, Label]]] = defaultdict(list)
    for label, multiplier in zip(optimum.labels, optimum.multipliers.tolist(), strict=True):
        worth[label.key, label.side].append((multiplier, label))
    if not np.any(optimum.margins < -_TOLERANCE):
        return ()
    strong = [parts for parts in worth.values() if sum(multiplier for multiplier, _ in parts) > _IN_CONFLICT]
    labels = [max(parts, key=lambda part: part[0]) for parts in strong]
    return tuple(_bound_text(label) for _, label in sorted(labels, key=lambda part: -part[0]))


def _final_optimum(evaluator: Evaluator, variables: Array, iterations: int) -> Optimum:
    """A solve from the final design with no trust region, which would take a share of the multipliers."""
    problem = evaluator.problem
    correction = correction_near(
        problem, [(variables, Observation.of(problem, evaluator.outcomes(variables)))]
    )
    return Subproblem(problem, variables, correction=correction).solve(RADIUS, iterations, _TOLERANCE)


def _easing_text(limit: Limit, is_range: bool) -> str:
    quantity = QUANTITIES[limit.quantity]
    if quantity.easing is None:
        size = "1 %"
    elif quantity.unit == "chord":
        size = f"{100 * quantity.easing:g} % of the chord"
    else:
        size = f"{quantity.easing:g}{quantity.unit}"
    title = f"{quantity.title} over its range" if is_range else limit.title
    if limit.quantity == "thickness_position":
        return f"the greatest thickness {size} farther {'forward' if limit.side == 'min' else 'aft'}"
    if limit.quantity in ("cm", "cp_min", "local_mach"):
        return f"{size} {'lower' if limit.side == 'min' else 'higher'} {title}"
    return f"{size} {'less' if limit.side == 'min' else 'more'} {title}"


def _bound_text(label: Label) -> str:
    if label.limit is None:
        return label.title
    return f"{label.title} {'≥' if label.side == 'min' else '≤'} {label.limit.bound:.5g}"
