"""A polar, and the figures that engineers read off one."""

from contextlib import closing
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.solver import Outcome, Solver, SolverName, suction_peak
from airfoil_opt.aero.validity import local_mach
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.notebook import Drawn, Row
from xfoil_bridge import Failure, Flow, Solution

MOMENT_REFERENCE = 0.25  # x/c of the point that both solvers take Cm about

_PAST_STALL = 2  # points in a row that fail or lose lift
_MOST_ANGLE = 25.0


@dataclass(frozen=True)
class PolarPoint:
    """The figures are None where the solver failed, and `failure` says why."""

    alpha: float
    cl: float | None = None
    cd: float | None = None
    cd_pressure: float | None = None  # Cd less its skin friction; NeuralFoil gives none
    cm: float | None = None
    transition_upper: float | None = None
    transition_lower: float | None = None
    failure: str | None = None
    local_mach: float | None = None  # at the suction peak; above 1, the figures are void
    panels: int | None = None  # XFoil's

    @classmethod
    def of(cls, flow: Flow, outcome: Outcome) -> "PolarPoint":
        """Above Mach 0, a solution must have its pressure."""
        if isinstance(outcome, Failure):
            return cls(outcome.target.value, failure=outcome.reason)
        figures = {name: value for name, value in vars(outcome).items() if name != "pressure"}
        peak = float(local_mach(flow.mach, suction_peak(outcome))) if flow.mach else 0.0
        return cls(**figures, local_mach=peak)

    @property
    def is_supersonic(self) -> bool:
        return self.local_mach is not None and self.local_mach > 1


@dataclass(frozen=True)
class Polar(Drawn):
    """One airfoil in one flow, over a range of angles. No figure is read off a supersonic point."""

    flow: Flow
    points: tuple[PolarPoint, ...]  # by rising angle
    flap: float | None = None  # degrees, if the airfoil has a flap

    @classmethod
    def of(cls, flow: Flow, outcomes: list[Outcome], flap: float | None = None) -> "Polar":
        points = [PolarPoint.of(flow, each) for each in outcomes]
        return cls(flow, tuple(sorted(points, key=lambda point: point.alpha)), flap)

    @property
    def solver(self) -> SolverName | None:
        """What made its figures, if it has any. Only XFoil tells the pressure drag."""
        solved = next((point for point in self.points if point.failure is None), None)
        if solved is None:
            return None
        return "neuralfoil" if solved.cd_pressure is None else "xfoil"

    def table(self) -> list[Row]:
        """Rows for `pandas.DataFrame`: one for each angle, with the columns of polars.csv."""
        rows = []
        for point in self.points:
            row = {"solver": self.solver} | vars(self.flow) | vars(point)
            later = {name: row.pop(name) for name in ("local_mach", "panels")}  # after the columns of 0.1.0
            is_known = point.local_mach is not None
            later |= {"supersonic": point.is_supersonic if is_known else None}
            rows.append(row | {"flap": self.flap} | later | {"moment_reference": MOMENT_REFERENCE})
        return rows

    def column(self, name: str, supersonic: bool = False) -> Array:
        """One figure at every angle, with NaN for gaps: of the subsonic points, or else of the others."""
        if name == "lift_to_drag":
            return self.column("cl", supersonic) / self.column("cd", supersonic)
        values = [getattr(each, name) if each.is_supersonic == supersonic else None for each in self.points]
        return np.array(values, dtype=float)

    @property
    def supersonic_points(self) -> int:
        return sum(point.is_supersonic for point in self.points)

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
        if not np.isfinite(cl).any() or (self.column("cl", supersonic=True) > np.nanmax(cl)).any():
            return False
        return bool(np.isfinite(cl[np.nanargmax(cl) + 1 :]).any())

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
