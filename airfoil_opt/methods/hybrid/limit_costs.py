"""What each limit costs, and which limits conflict: both by SQP's multipliers at the final design."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.correction import Correction, Observation
from airfoil_opt.methods.hybrid.descent import ITERATIONS
from airfoil_opt.methods.hybrid.robustness import Robustness
from airfoil_opt.methods.hybrid.subproblem import MOST_STEP, Optimum, Subproblem
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.problem.limits import Limit, keep_suffix
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import LimitCost

_TOLERANCE = 1e-4
_MOST_SOLVES = 3
_LEAST_PERCENT = 0.005  # a limit that costs less rounds to nothing


class Sensitivity(NamedTuple):
    """What the corrected model says of a feasible design."""

    costs: (
        tuple[LimitCost, ...] | None
    )  # of the limits that bind, dearest first; None if SQP did not converge
    unreached_gain: float  # the share of the cost by which the model's feasible optimum is better


def sensitivity(evaluator: Evaluator, variables: Array) -> Sensitivity:
    """Solve the corrected model from a feasible design."""
    around = _model_around(evaluator, variables)
    optimum, here = _settled(around, variables), around(variables).solve(0, 0)
    gain = 0.0 if optimum.violations else 1 - math.exp(optimum.cost - here.cost)
    return Sensitivity(_costs(evaluator, variables, optimum) if optimum.has_converged else None, gain)


def _costs(evaluator: Evaluator, variables: Array, optimum: Optimum) -> tuple[LimitCost, ...]:
    problem = evaluator.problem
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
    """The fewest limits that the corrected model cannot meet together; none if it can meet them all.

    Gives each in words, with its key in the case. The one with the greatest multiplier is first.
    """
    around = _model_around(evaluator, variables)
    optimum = _settled(around, variables)
    if not optimum.violations:
        return {}
    weights, blocks = optimum.group_multipliers or optimum.violations, optimum.blocks
    groups = {block.group for block in blocks if block.key != "shape"}  # the sides may never cross
    binding = {
        block.group for block, margin in zip(blocks, optimum.margins, strict=True) if margin < _TOLERANCE
    }
    needed = sorted(binding & groups, key=lambda name: (-weights.get(name, 0), name))
    # The deletion filter of Chinneck: a limit is not to blame if the others conflict without it.
    for group in reversed(needed[:]):
        rest = [other for other in needed if other != group]
        if rest and _settled(around, optimum.variables, groups - set(rest)).violations.keys() & rest:
            needed = rest
    found = {}
    for group in needed:
        members = [number for number, block in enumerate(optimum.blocks) if block.group == group]
        block = optimum.blocks[max(members, key=lambda n: (optimum.multipliers[n], -optimum.margins[n]))]
        if block.limit is None:
            found[block.title] = block.key
        else:
            limit = _as_given(evaluator.problem, block.limit)
            bound = limit.expression if limit.reference is not None else f"{limit.bound:.5g}"
            found[f"{limit.title} {'≥' if limit.side == 'min' else '≤'} {bound}{keep_suffix(limit.key)}"] = (
                limit.key
            )
    return found


def _model_around(evaluator: Evaluator, variables: Array) -> Callable[[Array], Subproblem]:
    """Gives the subproblem at any design, with NeuralFoil's errors as they are at the final one."""
    problem = evaluator.problem
    correction = Correction.fitted(problem, Observation.of(problem, variables, evaluator.outcomes(variables)))
    return partial(Subproblem, problem, Robustness(problem), correction=correction)


def _settled(
    around: Callable[[Array], Subproblem], variables: Array, ignored: Collection[str] = ()
) -> Optimum:
    """The optimum that the model reaches from a design, with no trust region."""
    for _ in range(_MOST_SOLVES):
        optimum = around(variables).solve(ITERATIONS, _TOLERANCE, ignored)
        if optimum.violations.keys() - set(ignored):
            has_ended = optimum.has_converged and optimum.step < MOST_STEP / 2
        else:
            has_ended = optimum.has_converged or bool(ignored)
        if has_ended:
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
        title = quantity.title + keep_suffix(limit.key)
    elif is_shared and limit.place:
        source = problem.points.all[limit.place.condition].source
        title = f"{quantity.title} over {problem.case.settings.label(source)}"
    comparative = quantity.comparatives[limit.side == "max"]
    return f"{title} {size} {comparative}" if " " in comparative else f"{size} {comparative} {title}"
