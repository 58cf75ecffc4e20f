"""What the benchmark runs: each algorithm on each function, many times."""

from dataclasses import asdict, dataclass, replace
from importlib.metadata import version
from typing import Any

from airfoil_opt.search.sine_cosine import Array
from paper.functions import CLASSIC_NAMES, NAMES, make_function
from paper.rivals import ALGORITHMS, SETTINGS, minimize

# SCA, and two controls whose steps do not depend on where the origin is.
UNSHIFTED_ALGORITHMS = ("SCA", "GA", "CMA-ES")

_VERSIONS = {package: version(package) for package in ("numpy", "niapy", "cmaes")}


@dataclass(frozen=True)
class Effort:
    agents: int
    iterations: int
    runs: int


FULL = Effort(agents=30, iterations=500, runs=30)
QUICK = Effort(agents=10, iterations=8, runs=3)


@dataclass(frozen=True)
class BenchmarkTrial:
    """All the runs of one algorithm on one function."""

    function: str
    algorithm: str
    shifted: bool
    effort: Effort

    def best_values(self) -> list[float]:
        return [self._best_value(run) for run in range(self.effort.runs)]

    def description(self) -> dict[str, Any]:
        """Everything that the values depend on, as plain data."""
        # A tiny run stands for the code: it changes when the function or the algorithm does.
        probe = replace(self, effort=Effort(agents=6, iterations=5, runs=1)).best_values()[0]
        return {
            **asdict(self),
            "settings": SETTINGS[self.algorithm],
            "versions": _VERSIONS,
            "probe": f"{probe:.9g}",
        }

    def _best_value(self, run: int) -> float:
        seed = (NAMES.index(self.function), ALGORITHMS.index(self.algorithm), run)
        function = make_function(self.function, shifted=self.shifted, noise_seed=(*seed, 1))

        def objective(x: Array) -> Array:
            return function.evaluate(x.squeeze())  # for a lone point, scalars are faster than arrays of one

        agents, iterations = self.effort.agents, self.effort.iterations
        return minimize(self.algorithm, objective, *function.box, agents, iterations, seed).value


Results = dict[BenchmarkTrial, list[float]]


def all_trials(effort: Effort) -> list[BenchmarkTrial]:
    shifted = [BenchmarkTrial(name, algorithm, True, effort) for name in NAMES for algorithm in ALGORITHMS]
    unshifted = [
        BenchmarkTrial(name, algorithm, False, effort)
        for name in CLASSIC_NAMES
        for algorithm in UNSHIFTED_ALGORITHMS
    ]
    return shifted + unshifted
