"""Sequential quadratic programming with elastic constraints, on SciPy's SLSQP."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from airfoil_opt.search.sine_cosine import Array

_FORGIVEN = 2.0  # tolerances


class Point(Protocol):
    """A smooth problem at one x. Slopes are asked for only where a step ends, so they may be lazy."""

    @property
    def cost(self) -> float: ...

    @property
    def equalities(self) -> Array:
        """(equalities,) to be zero."""

    @property
    def margins(self) -> Array:
        """(margins,) not to be negative."""

    @property
    def slopes(self) -> tuple[Array, Array, Array]:
        """Of those three by x: (n,), (equalities, n) and (margins, n)."""


AnyPoint = TypeVar("AnyPoint", bound=Point)


@dataclass(frozen=True, eq=False)
class Elasticity:
    """Margins in one group may all be missed by one amount, at a price. So there is always a solution."""

    groups: NDArray[np.intp]  # (margins,) the index of each one's group, or -1 if it must hold
    prices: Array  # (groups,) cost for each unit
    is_firm: NDArray[np.bool_]  # (groups,) whether it must hold if it does at x = 0, which saves an unknown


@dataclass(frozen=True, eq=False)
class Solution:
    """The best point that was reached."""

    x: Array
    merit: float  # the cost, with the price of what is missed
    first_merit: float  # the same at x = 0
    multipliers: Array  # (margins,) the cost that a unit more of each would save


def sqp(
    point_at: Callable[[Array], AnyPoint],
    lower: Array,
    upper: Array,
    elasticity: Elasticity,
    iterations: int,
    tolerance: float,
    watch: Callable[[AnyPoint], None] = lambda _: None,
) -> Solution:
    """Minimize from x = 0 within the bounds. `watch` sees the point after each iteration.

    The first step takes the cost's curvature to be 1, so x is best scaled to that.
    """
    size, first = len(lower), point_at(np.zeros(len(lower)))
    members = (elasticity.groups[:, None] == np.arange(len(elasticity.prices))).astype(float)
    is_elastic = ~elasticity.is_firm | (first.margins[:, None] * members < 0).any(axis=0)
    members, prices = members[:, is_elastic], elasticity.prices[is_elastic]
    must_hold = ~members.any(axis=1)
    last: dict[bytes, AnyPoint] = {np.zeros(size).tobytes(): first}

    def at(unknowns: Array) -> AnyPoint:
        if (key := unknowns[:size].tobytes()) not in last:
            last.clear()
            last[key] = point_at(unknowns[:size].copy())
        return last[key]

    def misses(point: Point) -> Array:
        return np.maximum(-point.margins[:, None] * members, 0).max(axis=0, initial=0)

    def merit(point: Point) -> float:
        firm = np.maximum(-point.margins[must_hold], 0).sum() + np.abs(point.equalities).sum()
        # SLSQP counts a miss within its tolerance as none, and at the full price that would swamp the cost.
        missed = np.maximum(np.r_[misses(point), firm] - _FORGIVEN * tolerance, 0)
        return float(point.cost + np.append(prices, elasticity.prices.min()) @ missed)

    best = [(merit(first), np.zeros(size))]  # SLSQP can end, or fail, on a worse point than it has seen

    def after_iteration(unknowns: Array) -> None:
        best.append((merit(at(unknowns)), unknowns[:size].copy()))
        watch(at(unknowns))

    def equality_slopes(unknowns: Array) -> Array:
        return np.hstack([at(unknowns).slopes[1], np.zeros((first.equalities.size, len(prices)))])

    constraints = [
        {"type": "eq", "fun": lambda u: at(u).equalities, "jac": equality_slopes},
        {
            "type": "ineq",
            "fun": lambda u: at(u).margins + members @ u[size:],
            "jac": lambda u: np.hstack([at(u).slopes[2], members]),
        },
    ]
    found = minimize(
        lambda u: at(u).cost + prices @ u[size:],
        np.r_[np.zeros(size), misses(first)],
        jac=lambda u: np.r_[at(u).slopes[0], prices],
        method="SLSQP",
        bounds=np.c_[np.r_[lower, np.zeros(len(prices))], np.r_[upper, np.full(len(prices), np.inf)]],
        constraints=constraints if first.equalities.size else constraints[1:],
        callback=after_iteration,
        options={"maxiter": iterations, "ftol": tolerance},
    )
    best.append((merit(at(found.x)), found.x[:size]))
    least, x = min(best, key=lambda pair: np.nan_to_num(pair[0], nan=np.inf))
    return Solution(x, least, best[0][0], found.multipliers[first.equalities.size :])
