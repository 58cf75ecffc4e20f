"""What each limit costs, and which limits conflict: both by SQP's multipliers at the final design."""

import dataclasses
from collections import defaultdict

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.constraints import PENALTY, Block
from airfoil_opt.methods.hybrid.correction import Observation, correction_near
from airfoil_opt.methods.hybrid.descent import ITERATIONS, RADIUS
from airfoil_opt.methods.hybrid.robustness import Robustness
from airfoil_opt.methods.hybrid.subproblem import Optimum, Subproblem
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.problem.limits import Limit
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import LimitCost

_TOLERANCE = 1e-4
_MOST_SOLVES = 3
_LEAST_PERCENT = 0.005  # a limit that costs less rounds to nothing
_FIRM_PENALTY = 4 * PENALTY  # no multiplier can exceed the penalty
_IN_CONFLICT = 0.02 * PENALTY  # only a missed limit makes another's multiplier this large


def limit_costs(evaluator: Evaluator, variables: Array) -> tuple[LimitCost, ...] | None:
    """The limits that bind at a feasible design, dearest first; None if SQP does not converge there."""
    problem, optimum = evaluator.problem, _final_optimum(evaluator, variables, _FIRM_PENALTY)
    if not optimum.has_converged:
        return None
    savings: dict[tuple[str, str, str], dict[Limit, float]] = defaultdict(dict)
    for block, multiplier in zip(optimum.blocks, optimum.multipliers.tolist(), strict=True):
        if block.limit:
            limit = _as_given(problem, block.limit)
            step = limit.quantity.scale * _easing(limit, evaluator, variables)
            savings[limit.key, limit.side, limit.quantity.name][limit] = 100 * multiplier * step
    goals = problem.objective.goals
    gain = next(iter(goals)).gain if len(goals) == 1 else "off the objective"
    costs = []
    for (key, side, _), parts in savings.items():
        if (percent := sum(parts.values())) >= _LEAST_PERCENT:
            limit = max(parts, key=parts.__getitem__)
            digits = 1 if percent >= 1 else 2
            text = f"{_easing_text(problem, limit, len(parts) > 1)}: {percent:.{digits}f} % {gain}"
            costs.append(
                LimitCost(key, side, -limit.sign * _easing(limit, evaluator, variables), -percent, text)
            )
    return tuple(sorted(costs, key=lambda cost: cost.change_percent))


def conflicting_limits(evaluator: Evaluator, variables: Array) -> dict[str, str]:
    """The limits that are missed, and those that hold them back; none if the model can meet them all.

    Gives each in words, with its key in the case.
    """
    optimum = _final_optimum(evaluator, variables, PENALTY)
    if not np.any(optimum.margins < -_TOLERANCE):
        return {}
    worth: dict[tuple[str, str], list[tuple[float, Block]]] = defaultdict(list)
    for block, multiplier, margin in zip(optimum.blocks, optimum.multipliers, optimum.margins, strict=True):
        # Without convergence the multipliers mean nothing, so only the missed limits are named.
        weight = multiplier if optimum.has_converged else PENALTY * (margin < -_TOLERANCE)
        worth[block.key, block.side].append((float(weight), block))
    strong = [parts for parts in worth.values() if sum(weight for weight, _ in parts) > _IN_CONFLICT]
    found = {}
    for _, block in sorted(
        (max(parts, key=lambda part: part[0]) for parts in strong), key=lambda part: -part[0]
    ):
        if block.limit is None:
            found[block.title] = block.key
        else:
            limit = _as_given(evaluator.problem, block.limit)
            bound = limit.expression if limit.reference is not None else f"{limit.bound:.5g}"
            kept = f" (keep: {limit.key.partition('.')[2]})" if limit.key.startswith("keep") else ""
            found[f"{limit.title} {'≥' if limit.side == 'min' else '≤'} {bound}{kept}"] = limit.key
    return found


def _final_optimum(evaluator: Evaluator, variables: Array, penalty: float) -> Optimum:
    """The optimum near the final design, in a trust region so wide that it does not bind."""
    problem, outcomes = evaluator.problem, evaluator.outcomes(variables)
    observation = Observation.of(problem, evaluator.coefficients(variables, outcomes), outcomes)
    correction, robustness = correction_near(problem, [(variables, observation)]), Robustness(problem)
    correction = dataclasses.replace(correction, penalty=penalty)
    for _ in range(_MOST_SOLVES):
        subproblem = Subproblem(problem, robustness, variables, correction=correction)
        optimum = subproblem.solve(RADIUS, ITERATIONS, _TOLERANCE)
        if optimum.has_converged:
            break
        variables = optimum.variables
    return optimum


def _as_given(problem: Problem, limit: Limit) -> Limit:
    return limit.flipped() if problem.is_flipped else limit


def _easing(limit: Limit, evaluator: Evaluator, variables: Array) -> float:
    """The size of the step of the bound whose worth is reported."""
    if limit.reference is None or limit.quantity.easing:
        return limit.quantity.easing_of(limit.bound)
    named = limit.quantity.value(evaluator.coefficients(variables, evaluator.outcomes(variables)))
    return limit.quantity.easing_of(float(named[0, limit.reference]))


def _easing_text(problem: Problem, limit: Limit, is_shared: bool) -> str:
    quantity, title = limit.quantity, limit.title
    if quantity.easing is None:
        size = "1 %"
    elif quantity.unit == "chord":
        size = f"{100 * quantity.easing:g} % of the chord"
    else:
        size = f"{quantity.easing:g}{quantity.unit}"
    if limit.key.startswith("keep"):
        title = f"{quantity.title} (keep: {limit.key.partition('.')[2]})"
    elif is_shared and limit.place:
        source = problem.points.all[limit.place.condition].source
        title = f"{quantity.title} over {problem.case.settings.label(source)}"
    comparative = quantity.comparatives[limit.side == "max"]
    return f"{title} {size} {comparative}" if " " in comparative else f"{size} {comparative} {title}"
