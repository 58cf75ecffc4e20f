"""CMA-ES from the `cmaes` package, a population at a time and with a state that is plain data."""

from typing import Any

import numpy as np
from cmaes import CMA

from airfoil_opt.search.sine_cosine import Array, Seed


class CMAES:
    """CMA-ES inside [-1, 1] in every variable: `ask()` for positions, then `tell()` their values.

    It starts from an (n,) `mean`, the step size `sigma` and an (n, n) `covariance`. `agents` is the size of
    the population.
    """

    def __init__(self, mean: Array, sigma: float, covariance: Array, agents: int, seed: Seed) -> None:
        self._strategy = CMA(
            mean=mean.copy(),
            sigma=sigma,
            cov=covariance.copy(),
            population_size=agents,
            seed=int(np.random.SeedSequence(seed).generate_state(1)[0]),
        )
        self._agents = agents
        self._samples = self._sample()

    def ask(self) -> Array:
        """The (agents, n) positions to score."""
        return np.clip(self._samples, -1, 1)

    def tell(self, values: Array) -> None:
        """Take the (agents,) values of the positions last asked for; lower is better."""
        # A sample outside the box was scored on its bound. A penalty on the distance draws the mean back in.
        outside = ((self._samples - self.ask()) ** 2).sum(axis=1)
        scores = np.where(np.isfinite(values), values, 1e30)
        ranking = np.argsort(scores + np.abs(scores) * outside, kind="stable")
        self._strategy.tell([(self._samples[agent], float(rank)) for rank, agent in enumerate(ranking)])
        self._samples = self._sample()

    def should_stop(self) -> bool:
        """Whether the distribution has collapsed, so that further steps mean nothing."""
        return bool(self._strategy.should_stop())

    def state(self) -> dict[str, Any]:
        """Every attribute of the strategy, since the package's own state drops its random generator."""
        attributes = {name: _plain(value) for name, value in vars(self._strategy).items()}
        return {"strategy": attributes, "samples": self._samples.tolist()}

    def restore(self, state: dict[str, Any]) -> None:
        """Continue from `state`. ValueError if a release of the package with other attributes made it."""
        if state["strategy"].keys() != vars(self._strategy).keys():
            raise ValueError("another version of the cmaes package made this state")
        for name, value in state["strategy"].items():
            if isinstance(value, dict):
                getattr(self._strategy, name).set_state(value)
            else:
                setattr(self._strategy, name, np.array(value) if isinstance(value, list) else value)
        self._samples = np.array(state["samples"])

    def _sample(self) -> Array:
        return np.array([self._strategy.ask() for _ in range(self._agents)])


def _plain(value: Any) -> Any:
    if isinstance(value, np.random.RandomState):
        return _plain(value.get_state(legacy=False))
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
