"""Sequential quadratic programming with elastic constraints, on SciPy's SLSQP."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from airfoil_opt.search.sine_cosine import Array

_IGNORED_MISS = 2.0  # times the tolerance: a smaller miss of a constraint adds no penalty
_SAME_MERIT = 10.0  # times the tolerance: merits that differ by less count as equal


class Iterate(Protocol):
    """A smooth problem at one x. The Jacobians are needed only where a step ends, so they may be lazy."""

    @property
    def cost(self) -> float: ...

    @property
    def equalities(self) -> Array:
        """The (equalities,) values that must be zero."""

    @property
    def margins(self) -> Array:
        """The (margins,) values that must not be negative."""

    @property
    def jacobians(self) -> tuple[Array, Array, Array]:
        """The derivatives of those three by x: (n,), (equalities, n) and (margins, n)."""


AnyIterate = TypeVar("AnyIterate", bound=Iterate)


@dataclass(frozen=True, eq=False)
class Elasticity:
    """Which constraints are elastic.

    The margins of one group share a slack variable, by which they may all be missed at a penalty. The
    problem therefore has a solution even if they conflict.
    """

    groups: NDArray[np.intp]  # (margins,) the index of each one's group, or -1 if it must hold
    penalties: Array  # (groups,) the cost of one unit of slack
    is_firm: NDArray[np.bool_]  # (groups,) whether it gets no slack variable if it holds at x = 0


@dataclass(frozen=True, eq=False)
class SQPResult(Generic[AnyIterate]):
    """The best point that was reached."""

    x: Array
    merit: float  # the cost, with the penalty for what is missed
    last: AnyIterate  # the problem at `x`
    multipliers: Array  # (margins,) the cost that a unit more of each would save, if it `has_converged`
    has_converged: bool


def sqp(
    point_at: Callable[[Array], AnyIterate],
    lower: Array,
    upper: Array,
    elasticity: Elasticity,
    iterations: int,
    tolerance: float,
    watch: Callable[[AnyIterate], None] = lambda _: None,
) -> SQPResult[AnyIterate]:
    """Minimize from x = 0. The first step takes the cost's Hessian as the identity, so scale x to suit that.

    Args:
        point_at: Evaluates the problem at an (n,) x.
        lower: The (n,) lower bounds on x.
        upper: The (n,) upper bounds on x.
        elasticity: Which margins may be missed, and at what penalty.
        iterations: The most that SLSQP may take.
        tolerance: SLSQP's `ftol`, in the units of the cost.
        watch: Called with the point after each iteration.

    Returns:
        The point of the least merit among the iterations. It has converged only if that is the last.
    """
    size, first = len(lower), point_at(np.zeros(len(lower)))
    members = (elasticity.groups[:, None] == np.arange(len(elasticity.penalties))).astype(float)
    is_elastic = ~elasticity.is_firm | (first.margins[:, None] * members < 0).any(axis=0)
    members, penalties = members[:, is_elastic], elasticity.penalties[is_elastic]
    must_hold = ~members.any(axis=1)
    last: dict[bytes, AnyIterate] = {np.zeros(size).tobytes(): first}

    def at(unknowns: Array) -> AnyIterate:
        if (key := unknowns[:size].tobytes()) not in last:
            last.clear()
            last[key] = point_at(unknowns[:size].copy())
        return last[key]

    def misses(point: Iterate) -> Array:
        return np.maximum(-point.margins[:, None] * members, 0).max(axis=0, initial=0)

    def merit(point: Iterate) -> float:
        firm = np.maximum(-point.margins[must_hold], 0).sum() + np.abs(point.equalities).sum()
        # SLSQP counts a miss within its tolerance as none, and at the full penalty that would swamp the cost.
        missed = np.maximum(np.r_[misses(point), firm] - _IGNORED_MISS * tolerance, 0)
        return float(
            point.cost + np.append(penalties, elasticity.penalties[elasticity.penalties > 0].min()) @ missed
        )

    # SLSQP can end, or fail, on a worse point than it has seen. This holds the first point and the best.
    best = [(merit(first), np.zeros(size), first)]

    def note(unknowns: Array) -> None:
        if merit(iterate := at(unknowns)) < best[-1][0]:
            best[1:] = [(merit(iterate), unknowns[:size].copy(), iterate)]

    def after_iteration(unknowns: Array) -> None:
        note(unknowns)
        watch(at(unknowns))

    def equality_jacobian(unknowns: Array) -> Array:
        return np.hstack([at(unknowns).jacobians[1], np.zeros((first.equalities.size, len(penalties)))])

    if not iterations:
        return SQPResult(np.zeros(size), best[0][0], first, np.zeros(len(first.margins)), False)
    constraints = [
        {"type": "eq", "fun": lambda u: at(u).equalities, "jac": equality_jacobian},
        {
            "type": "ineq",
            "fun": lambda u: at(u).margins + members @ u[size:],
            "jac": lambda u: np.hstack([at(u).jacobians[2], members]),
        },
    ]
    found = minimize(
        lambda u: at(u).cost + penalties @ u[size:],
        np.r_[np.zeros(size), misses(first)],
        jac=lambda u: np.r_[at(u).jacobians[0], penalties],
        method="SLSQP",
        bounds=np.c_[np.r_[lower, np.zeros(len(penalties))], np.r_[upper, np.full(len(penalties), np.inf)]],
        constraints=constraints if first.equalities.size else constraints[1:],
        callback=after_iteration,
        options={"maxiter": iterations, "ftol": tolerance},
    )
    # The multipliers belong to the last point, so they count only if that is as good as the best.
    multipliers, last_merit = found.multipliers[first.equalities.size :], merit(at(found.x))
    if found.success and last_merit <= best[-1][0] + _SAME_MERIT * tolerance:
        return SQPResult(found.x[:size], last_merit, at(found.x), multipliers, True)
    note(found.x)
    least, x, reached = best[-1]
    return SQPResult(x, least, reached, np.zeros(len(multipliers)), False)
