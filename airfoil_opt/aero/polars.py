"""A polar, and the figures that engineers read off one."""

from contextlib import closing
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.solver import Outcome, Solver
from airfoil_opt.geometry.airfoil import Airfoil, Array
from xfoil_bridge import Failure, Flow, Solution

_PAST_STALL = 2  # points in a row that fail or lose lift
_MOST_ANGLE = 25.0


@dataclass(frozen=True)
class PolarPoint:
    """The figures are None where the solver failed, and `failure` says why."""

    alpha: float
    cl: float | None = None
    cd: float | None = None
    cd_pressure: float | None = None  # NeuralFoil gives none
    cm: float | None = None
    transition_upper: float | None = None
    transition_lower: float | None = None
    failure: str | None = None


@dataclass(frozen=True)
class Polar:
    flow: Flow
    points: tuple[PolarPoint, ...]  # by rising angle
    flap: float | None = None  # degrees, if the airfoil has a flap

    @classmethod
    def of(cls, flow: Flow, outcomes: list[Outcome], flap: float | None = None) -> "Polar":
        points = [
            PolarPoint(each.target.value, failure=each.reason)
            if isinstance(each, Failure)
            else PolarPoint(
                **{name: value for name, value in vars(each).items() if name not in ("pressure", "panels")}
            )
            for each in outcomes
        ]
        return cls(flow, tuple(sorted(points, key=lambda point: point.alpha)), flap)

    def column(self, name: str) -> Array:
        """One figure at every angle, with NaN for the gaps."""
        if name == "lift_to_drag":
            return self.column("cl") / self.column("cd")
        return np.array([getattr(point, name) for point in self.points], dtype=float)

    @property
    def gaps(self) -> int:
        return sum(point.failure is not None for point in self.points)

    def best(self, name: str, sign: float = 1) -> PolarPoint | None:
        """The point where a figure is greatest, or with a negative `sign` least."""
        values = sign * self.column(name)
        return self.points[int(np.nanargmax(values))] if np.isfinite(values).any() else None

    def extreme(self, name: str, sign: float = 1) -> float | None:
        values = sign * self.column(name)
        return sign * float(np.nanmax(values)) if np.isfinite(values).any() else None

    @property
    def shows_stall(self) -> bool:
        """Whether the lift was seen to fall after its maximum. If not, the true maximum may be higher."""
        cl = self.column("cl")
        return bool(np.isfinite(cl).any() and np.isfinite(cl[np.nanargmax(cl) + 1 :]).any())

    def at_lift(self, name: str, cl: float) -> float | None:
        """A figure at this lift, between the stalls; None outside them or across a gap of several points."""
        lifts, values = self.column("cl"), self.column(name)
        solved = np.flatnonzero(np.isfinite(lifts))
        if solved.size < 2:
            return None
        solved = solved[solved <= np.nanargmax(lifts)]
        for low, high in zip(solved[-2::-1], solved[:0:-1], strict=True):
            if lifts[low] <= cl <= lifts[high] and high - low <= 2:
                return float(np.interp(cl, lifts[[low, high]], values[[low, high]]))
        return None


def sweep_to_stall(solver: Solver, airfoil: Airfoil, flow: Flow, angles: list[float]) -> list[Outcome]:
    """The rising `angles`, then whole degrees until the lift has passed its maximum."""
    outcomes: list[Outcome] = []
    most_lift, stalled = -np.inf, 0
    beyond = np.arange(angles[-1] + 1, _MOST_ANGLE).tolist()
    with closing(solver.sweep(airfoil, flow, angles + beyond)) as sweep:
        for outcome in sweep:
            outcomes.append(outcome)
            if isinstance(outcome, Solution) and outcome.cl > most_lift:
                most_lift, stalled = outcome.cl, 0
            else:
                stalled += 1
            if stalled >= _PAST_STALL and len(outcomes) > len(angles):
                break
    return outcomes
