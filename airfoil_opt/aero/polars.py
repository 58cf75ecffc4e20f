"""A polar, the figures that engineers read off one, and solving it as two halves.

A `sign` names a side of zero lift: 1 is positive lift, and -1 is negative.
"""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from airfoil_opt.aero import flows
from airfoil_opt.aero.flows import local_mach
from airfoil_opt.aero.landmarks import HalfPolar, Landmark, Stall, UsableLift
from airfoil_opt.aero.neuralfoil import kulfan
from airfoil_opt.aero.solver import Outcome, Solver, SolverName, suction_peak
from airfoil_opt.aero.sweep import STEP, HalfSweep
from airfoil_opt.geometry.airfoil import Airfoil, Array, Rows
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.geometry.way_up import way_up
from airfoil_opt.notebook import Drawn, Row
from xfoil_bridge import Alpha, Failure, Flow
from xfoil_bridge.values import LIFT_PER_DEGREE

MOMENT_REFERENCE = 0.25  # x/c of the point that both solvers take Cm about
NO_LIFT = 0.02  # Cl within which a point is on neither side of zero lift
BOTH_STALLS = (1, -1)

_EQUAL_GLIDE = 1.005  # ratio within which a symmetric section's two best L/D count as equal
_FAR_FROM_STALL = 4.0  # degrees, below which a sweep for the usable lift takes double steps
_BEYOND_POINTS = 3  # degrees that a polar reaches past the design points


class Mark(NamedTuple):
    """Where a polar has a landmark."""

    sign: int  # of its side
    alpha: float  # degrees
    cl: float
    is_reached: bool  # if not, the polar ends short of it, and it may lie further from zero

    @property
    def relation(self) -> str:
        """What goes before its Cl or its angle, to show that it is only a bound."""
        return "" if self.is_reached else "≥" if self.sign > 0 else "≤"


@dataclass(frozen=True)
class PolarPoint:
    """One angle of a polar. The figures are None where the solver failed, and `failure` says why."""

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
        """From a solver's outcome in `flow`. Above Mach 0, a solution must have its pressure."""
        if isinstance(outcome, Failure):
            return cls(outcome.target.value, failure=outcome.reason)
        figures = {name: value for name, value in vars(outcome).items() if name in cls.__dataclass_fields__}
        peak = float(local_mach(flow.mach, suction_peak(outcome))) if flow.mach else 0.0
        return cls(**figures, local_mach=peak)

    @property
    def is_supersonic(self) -> bool:
        return self.local_mach is not None and self.local_mach > 1

    def flipped(self) -> "PolarPoint":
        """The same point of the airfoil turned upside down."""
        cl, cm = (None if value is None else -value + 0.0 for value in (self.cl, self.cm))
        return dataclasses.replace(
            self,
            alpha=-self.alpha + 0.0,
            cl=cl,
            cm=cm,
            transition_upper=self.transition_lower,
            transition_lower=self.transition_upper,
        )


@dataclass(frozen=True)
class Polar(Drawn):
    """One airfoil in one flow, over a range of angles. No figure is read off a supersonic point."""

    flow: Flow
    points: tuple[PolarPoint, ...]  # by rising angle
    flap: float | None = None  # degrees, if the airfoil has a flap
    # A rough polar has other trips at negative lift: the angle below which they hold, and their flow.
    negative_side: tuple[float, Flow] | None = None
    solver: SolverName | None = None  # that made its figures

    @classmethod
    def of(cls, flow: Flow, outcomes: Iterable[Outcome], flap: float | None = None) -> "Polar":
        """From a solver's outcomes at fixed angles, in any order."""
        points = [PolarPoint.of(flow, outcome) for outcome in outcomes]
        return cls(flow, tuple(sorted(points, key=lambda point: point.alpha)), flap)

    def flow_at(self, alpha: float) -> Flow:
        """The flow at an angle in degrees. It differs from `flow` only in a rough polar."""
        if self.negative_side and alpha < self.negative_side[0]:
            return self.negative_side[1]
        return self.flow

    @property
    def has_solution(self) -> bool:
        """Whether any angle was solved."""
        return self.gaps < len(self.points)

    def table(self) -> list[Row]:
        """Rows for `pandas.DataFrame`: one for each angle, with the columns of polars.csv."""
        rows = []
        for point in self.points:
            row = {"solver": self.solver} | vars(self.flow_at(point.alpha)) | vars(point)
            later = {name: row.pop(name) for name in ("local_mach", "panels")}  # after the columns of 0.1.0
            is_known = point.local_mach is not None
            later |= {"supersonic": point.is_supersonic if is_known else None}
            rows.append(row | {"flap": self.flap} | later | {"moment_reference": MOMENT_REFERENCE})
            if isinstance(self.flow, flows.LevelFlight):
                own = None if point.cl is None else flows.at_lift(self.flow, point.cl).reynolds
                rows[-1] |= {"reynolds": own, "reynolds_sqrt_cl": self.flow.reynolds}
        return rows

    def column(self, name: str, supersonic: bool = False) -> Array:
        """One figure at every angle, with NaN for gaps: of the subsonic points, or else of the others."""

        def column(own: str) -> Array:
            shown = (point if point.is_supersonic == supersonic else None for point in self.points)
            return np.array([point and getattr(point, own) for point in shown], dtype=float)

        return derived_column(name, column)

    @property
    def supersonic_points(self) -> int:
        return sum(point.is_supersonic for point in self.points)

    @property
    def gaps(self) -> int:
        return sum(point.failure is not None for point in self.points)

    def best(self, name: str, sign: float = 1) -> PolarPoint | None:
        """The point where a figure is greatest, or with a negative `sign` least. None if none is solved."""
        values = sign * self.column(name)
        return self.points[int(np.nanargmax(values))] if np.isfinite(values).any() else None

    def extreme(self, name: str, sign: float = 1) -> float | None:
        """The greatest value of a figure, or with a negative `sign` the least. None if none is solved."""
        values = sign * self.column(name)
        return sign * float(np.nanmax(values)) if np.isfinite(values).any() else None

    @property
    def best_lift_to_drag(self) -> float | None:
        """The L/D that is greatest in size, with its sign."""
        most, least = self.extreme("lift_to_drag"), self.extreme("lift_to_drag", -1)
        if most is None or least is None:
            return None
        return least if -least > _EQUAL_GLIDE * most else most

    def landmark(self, landmark: Landmark) -> Mark | None:
        """The greatest lift, the usable lift or the onset of the stall. None if its side has no solution."""
        sign = landmark.sign
        rows = np.array([sign * self.column("alpha"), sign * self.column("cl"), self.column("cd")])[:, ::sign]
        rows = rows[:, (rows[0] >= 0) & np.isfinite(rows[1])]
        if not rows.size:
            return None
        reading = HalfPolar(*rows[:, None]).read(landmark, sign * landmark.value)
        alpha = rows[0, reading.column[0]] if isinstance(landmark, Stall) else reading.alpha[0]
        # A greater lift in supersonic flow is void, but it shows that the peak has not been seen.
        is_cut_short = (sign * self.column("cl", supersonic=True) > rows[1].max()).any()
        is_reached = bool(reading.is_reached[0] and not is_cut_short)
        return Mark(sign, sign * float(alpha) + 0.0, sign * float(reading.cl[0]) + 0.0, is_reached)

    def has_stalled(self, sign: float) -> bool:
        """Whether the lift was seen to fall past its peak on that side. If not, the true peak may be more."""
        found = self.landmark(Stall(sign=1 if sign > 0 else -1))
        return found is not None and found.is_reached

    def reaches_stall(self, sign: float) -> bool:
        """Whether the usable lift on that side was seen."""
        found = self.landmark(UsableLift(sign=1 if sign > 0 else -1))
        return found is not None and found.is_reached

    @property
    def shows_stall(self) -> bool:
        """Whether the stall at positive lift was seen."""
        return self.has_stalled(1)

    @property
    def between_stalls(self) -> Rows:
        """The indices of the solved points in the range of angles over which the lift rises most."""
        lifts = self.column("cl")
        solved = np.flatnonzero(np.isfinite(lifts))
        if solved.size == 0:
            return solved
        rises = np.triu(lifts[solved] - lifts[solved, None])
        first, last = np.unravel_index(rises.argmax(), rises.shape)
        return solved[first : last + 1]

    def at_lift(self, name: str, cl: float) -> float | None:
        """A figure at this lift, between the stalls; None outside them or across a gap of several points.

        Where the lift dips and so passes `cl` again, the angle nearest to zero lift counts.
        """
        lifts, values = self.column("cl"), self.column(name)
        steps = list(itertools.pairwise(self.between_stalls))
        for low, high in steps if cl >= 0 else reversed(steps):
            if lifts[low] <= cl <= lifts[high] and high - low <= 2:
                return float(np.interp(cl, lifts[[low, high]], values[[low, high]]))
        return None

    def at_angle(self, name: str, alpha: float) -> float | None:
        """A figure at this angle; None outside the solved ones or across a gap of several points."""
        angles, values = self.column("alpha"), self.column(name)
        solved = np.flatnonzero(np.isfinite(values))
        below, above = solved[angles[solved] <= alpha], solved[angles[solved] >= alpha]
        if not (below.size and above.size) or above[0] - below[-1] > 2:
            return None
        return float(np.interp(alpha, angles[solved], values[solved]))


def derived_column(name: str, column: Callable[[str], Array]) -> Array:
    """A figure of a polar, from the `column` of each that its points have. It may be L/D or the endurance."""
    if name == "lift_to_drag":
        return column("cl") / column("cd")
    if name == "endurance":
        return column("cl") / column("cd") * np.sqrt(np.abs(column("cl")))
    return column(name)


@dataclass(frozen=True)
class Sweep:
    """The angles of a polar, in degrees. Its two halves run outwards from 0°."""

    angles: tuple[float, ...]  # that are always solved
    stalls: tuple[int, ...] = ()  # the signs of the sides on which it goes on, through the stall
    step: float = STEP  # on those sides; it is shorter near the stall
    least_lift: float = -math.inf  # Cl below which no more angles are needed, if it seeks no stall there

    @classmethod
    def around(
        cls, points: Sequence[tuple[float, float]], stalls: Iterable[int], below: float = math.inf
    ) -> "Sweep":
        """A sweep through the `stalls`, which on any other side ends a little past a design's points.

        `points` has the angle in degrees and the Cl of each solved point that lies on the polar. The lift
        is needed only down to `below` under the least of those.
        """
        ends, stalls, points = {}, tuple(stalls), points or [(0.0, 0.0)]
        for sign in set(BOTH_STALLS) - set(stalls):
            alpha, cl = max(points, key=lambda point: sign * point[0])
            # It also reaches zero lift, unless that is far away.
            beyond = np.clip(-sign * cl / LIFT_PER_DEGREE, _BEYOND_POINTS, 3 * _BEYOND_POINTS)
            ends[sign] = max(math.ceil(sign * alpha + beyond), 0)
        least = -math.inf if -1 in stalls else round(min(cl for _, cl in points) - below, 3)
        return cls(tuple(map(float, range(-ends.get(-1, 0), ends.get(1, 0) + 1))), stalls, least_lift=least)

    def halves(self) -> dict[int, tuple[float, ...]]:
        """The sizes of each half's angles, rising, by the sign of its side."""
        halves = {}
        for sign in BOTH_STALLS:
            sizes = tuple(sorted(abs(alpha) for alpha in self.angles if sign * alpha >= 0))
            if any(sizes) or sign in self.stalls:
                halves[sign] = sizes or (0.0,)
        return halves or {1: (0.0,)}


@dataclass(frozen=True)
class PendingPolar:
    """A polar whose halves are being solved."""

    empty: Polar  # all but its points
    halves: list[Future[list[PolarPoint]]]
    stalls: tuple[int, ...]  # the signs of the sides on which it goes through the stall

    def result(self) -> Polar:
        """Wait for the polar."""
        points = [point for half in reversed(self.halves) for point in half.result()]
        # Both halves have 0°. A solution goes before a failure, and else the first half's counts.
        by_angle = {
            solved.alpha: solved for solved in sorted(points, key=lambda point: point.failure is None)
        }
        return dataclasses.replace(self.empty, points=tuple(by_angle[alpha] for alpha in sorted(by_angle)))


def begin_polar(
    pool: Executor,
    solver: Solver,
    airfoil: Airfoil,
    flow: Flow,
    sweep: Sweep,
    flap: Flap | None = None,
    rough: bool = False,
) -> PendingPolar:
    """Begin to solve a polar, in two halves that run side by side on the `pool`.

    Args:
        airfoil: The outline with its `flap` not deflected.
        rough: Whether to add the trips of a dirty leading edge to `flow`. They change sides at the angle
            of zero lift.
    """
    negative_side = (zero_lift_angle(deflected(airfoil, flap)), flows.rough(flow, -1)) if rough else None
    empty = Polar(
        flows.rough(flow) if rough else flow, (), flap.angle if flap else None, negative_side, solver.name
    )

    def solve_half(sign: int, angles: tuple[float, ...]) -> list[PolarPoint]:
        first, last = (empty.flow_at(alpha) for alpha in (0, sign * math.inf))
        if sign < 0:
            first, last = flows.flipped(first), flows.flipped(last)
        later = (sign * negative_side[0], last) if negative_side and last != first else None
        step, last_lift = (
            sweep.step if sign in sweep.stalls else None,
            math.inf if sign > 0 else -sweep.least_lift,
        )
        half = HalfSweep(first, angles, step, later, last_lift=last_lift)
        upright = (airfoil, flap) if sign > 0 else (airfoil.flipped(), flap and flap.flipped())
        reason = "not tried, since the angles before it had no solution"
        outcomes: dict[float, Outcome] = {alpha: Failure(Alpha(alpha), reason) for alpha in angles}
        outcomes |= solver.sweep(upright[0], half, upright[1])
        points = [PolarPoint.of(half.flow_at(alpha), outcome) for alpha, outcome in outcomes.items()]
        return points if sign > 0 else [point.flipped() for point in points]

    # The side on which the section lifts is the longer one, and goes first.
    upright_sign = way_up(Profiles.of(airfoil)) or 1
    halves = sorted(sweep.halves().items(), key=lambda half: half[0] != upright_sign)
    return PendingPolar(empty, [pool.submit(solve_half, *half) for half in halves], sweep.stalls)


def to_separation(
    solver: Solver, airfoil: Airfoil, flow: Flow, flap: Flap | None = None, is_plain: bool = False
) -> Polar:
    """The shortest sweep that shows the usable lift above 0°. See `HalfSweep` for `is_plain`."""
    half = HalfSweep(flow, (_FAR_FROM_STALL,), is_plain=is_plain, seeks_peak=False)
    return Polar.of(flow, solver.sweep(airfoil, half, flap).values())


def zero_lift_angle(outline: Airfoil) -> float:
    """The angle of zero lift by thin-airfoil theory, in degrees from the outline's own x axis."""
    weights = kulfan.kulfan_weights(Profiles.of(outline).heights)[0]
    return round(float(kulfan.zero_lift_angle(weights)[0]) + outline.tilt, 2) + 0.0
