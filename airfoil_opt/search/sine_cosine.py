"""The Sine Cosine Algorithm of Mirjalili (2016), doi:10.1016/j.knosys.2015.12.022."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from airfoil_opt.errors import InputError

Array = NDArray[np.float64]
Seed = int | Sequence[int]

AMPLITUDE = 2.0  # the paper's a


@dataclass(frozen=True, eq=False)
class SearchResult:
    """The best point, its value, and the best value after each iteration."""

    x: Array
    value: float
    history: Array


class SCA:
    """Until `should_stop()`: `ask()` for the (agents, n) positions, then `tell()` their values.

    The best point so far is `x`, and its value is `value`. A value of NaN or infinity never wins.
    """

    def __init__(
        self, lower: ArrayLike, upper: ArrayLike, agents: int = 30, iterations: int = 500, seed: Seed = 0
    ) -> None:
        self._lower, self._upper = _checked_box(lower, upper)
        if agents < 1 or iterations < 1:
            raise InputError(f"agents and iterations must be at least 1, not {agents} and {iterations}")
        self._iterations = iterations
        self._random = np.random.default_rng(seed)
        self._positions = self._random.uniform(self._lower, self._upper, (agents, self._lower.size))
        self.iteration = 0
        self.x: Array = self._positions[0].copy()
        self.value = np.inf

    def ask(self) -> Array:
        """The (agents, n) positions to score."""
        return self._positions.copy()

    def tell(self, values: ArrayLike) -> None:
        """Take the (agents,) values of the positions last asked for; lower is better."""
        scores = np.asarray(values, dtype=float)
        if scores.shape != (len(self._positions),):
            raise InputError(
                f"the objective must give one value an agent, shape ({len(self._positions)},), "
                f"not {scores.shape}"
            )
        winner = int(np.where(np.isnan(scores), np.inf, scores).argmin())
        if scores[winner] < self.value:
            self.x, self.value = self._positions[winner].copy(), float(scores[winner])
        self.iteration += 1
        self._move(self.iteration + 1)

    def should_stop(self) -> bool:
        return self.iteration >= self._iterations

    def state(self) -> dict[str, Any]:
        """Plain data from which `restore` continues exactly, on an SCA made with the same arguments."""
        return {
            "iteration": self.iteration,
            "positions": self._positions.tolist(),
            "x": self.x.tolist(),
            "value": self.value,
            "random": self._random.bit_generator.state,
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.iteration, self.value = state["iteration"], state["value"]
        self._positions, self.x = np.array(state["positions"]), np.array(state["x"])
        self._random.bit_generator.state = state["random"]

    def _move(self, t: int) -> None:
        shape = self._positions.shape
        r1 = AMPLITUDE - t * AMPLITUDE / self._iterations  # Eq. 3.4
        r2 = self._random.uniform(0, 2 * np.pi, shape)
        r3 = self._random.uniform(0, 2, shape)
        r4 = self._random.uniform(0, 1, shape)
        wave = np.where(r4 < 0.5, np.sin(r2), np.cos(r2))
        moved = self._positions + r1 * wave * np.abs(r3 * self.x - self._positions)  # Eq. 3.3
        self._positions = np.clip(moved, self._lower, self._upper)


def sca(
    objective: Callable[[Array], ArrayLike],
    lower: ArrayLike,
    upper: ArrayLike,
    agents: int = 30,
    iterations: int = 500,
    seed: Seed = 0,
) -> SearchResult:
    """Minimize a function inside a box.

    Args:
        objective: Maps an (agents, n) array to one value for each agent.
        lower: The (n,) lower bounds.
        upper: The (n,) upper bounds.
        agents: The size of the population.
        iterations: How often the population is scored.
        seed: Of the random numbers.

    Returns:
        The best point, its value, and the best value after each iteration.
    """
    search = SCA(lower, upper, agents, iterations, seed)
    history = []
    while not search.should_stop():
        search.tell(objective(search.ask()))
        history.append(search.value)
    return SearchResult(search.x, search.value, np.array(history))


def _checked_box(lower: ArrayLike, upper: ArrayLike) -> tuple[Array, Array]:
    low, high = (np.atleast_1d(np.asarray(bound, dtype=float)) for bound in (lower, upper))
    if low.ndim != 1 or low.shape != high.shape or low.size == 0:
        raise InputError(f"lower and upper need one bound a variable each, not {low.shape} and {high.shape}")
    if not (np.isfinite(high - low).all() and (low <= high).all()):
        raise InputError("the bounds must be finite, and no lower bound may exceed its upper bound")
    return low, high
