"""The interface that both solvers meet, and the values that cross it."""

import dataclasses
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from airfoil_opt.geometry.airfoil import Airfoil, Array, Mask
from airfoil_opt.geometry.flap import Flap
from xfoil_bridge import Alpha, Failure, Flow, Lift, Solution

Outcome = Solution | Failure
SolverName = Literal["xfoil", "neuralfoil"]

TITLES = {"xfoil": "XFoil", "neuralfoil": "NeuralFoil"}
LEAST_LIFT = 0.02  # Re·√Cl gives no Reynolds number at zero lift


@dataclass(frozen=True)
class Stall(Alpha):
    """Solve at the angle of the greatest lift. `value` is where a sweep towards it begins."""

    value: float = 2.0


@dataclass(frozen=True)
class Condition:
    """One operating point. With `follows_lift`, `flow.reynolds` holds Re·√Cl, as in level flight."""

    flow: Flow
    target: Alpha | Lift
    follows_lift: bool = False
    flap: Flap | None = None

    def flow_at(self, cl: float) -> Flow:
        """The free stream when the lift is `cl`."""
        if not self.follows_lift:
            return self.flow
        return dataclasses.replace(self.flow, reynolds=self.flow.reynolds / max(abs(cl), LEAST_LIFT) ** 0.5)

    @property
    def nominal_flow(self) -> Flow:
        """The same for every airfoil. At a fixed angle their lifts differ, so Re·√Cl is taken at Cl 1."""
        return self.flow_at(self.target.value if isinstance(self.target, Lift) else 1)


@dataclass(frozen=True, eq=False)
class Coefficients:
    """(shapes, conditions) arrays. NaN marks a failed point, or a suction peak that was not asked for."""

    alpha: Array
    cl: Array
    cd: Array
    cm: Array
    cp_min: Array
    confidence: Array
    misfit: Array  # chords between the shape and what the solver saw of it

    @classmethod
    def of(cls, outcomes: Sequence[Outcome]) -> "Coefficients":
        """One shape's outcomes as a population of one."""
        rows = [
            (each.alpha, each.cl, each.cd, each.cm, suction_peak(each), 1.0, 0.0)
            if isinstance(each, Solution)
            else (*[np.nan] * 5, 1.0, 0.0)
            for each in outcomes
        ]
        return cls(*np.array(rows).T[:, None])

    def __getitem__(self, shapes: Mask | list[int]) -> "Coefficients":
        return Coefficients(**{name: values[shapes] for name, values in vars(self).items()})


def suction_peak(solution: Solution) -> float:
    """The least Cp, or NaN if the pressure was not asked for."""
    return np.nan if solution.pressure is None else float(solution.pressure[:, 1].min())


class Solver(Protocol):
    """XFoil or NeuralFoil. Threads may share one."""

    @property
    def name(self) -> SolverName: ...

    @property
    def version(self) -> str: ...

    def groups(self, conditions: Sequence[Condition]) -> list[list[int]]:
        """The conditions by index, in groups that are best solved together and can run side by side."""

    def solve(self, airfoil: Airfoil, conditions: Sequence[Condition]) -> list[Outcome]:
        """Outcomes fit to report, each with its pressure distribution."""

    def polar(
        self, airfoil: Airfoil, flow: Flow, alphas: Sequence[float], flap: Flap | None = None
    ) -> list[Outcome]:
        """An outcome for every angle. Above Mach 0 it has its pressure, as in a `sweep`."""

    def sweep(self, airfoil: Airfoil, flow: Flow, alphas: Iterable[float]) -> Generator[Outcome, None, None]:
        """The angles in turn, for a caller that stops at the stall."""


def label(name: str, version: str) -> str:
    """How every output names the solver behind its figures."""
    return f"{TITLES[name]} {version}"
