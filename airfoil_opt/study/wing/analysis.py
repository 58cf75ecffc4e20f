"""A wing's stall and its polar, from its loading and from its lofted sections at their own lifts."""

import dataclasses
import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from airfoil_opt.aero import polars
from airfoil_opt.aero.landmarks import UsableLift
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.solver import FORCES_ALONE, Condition, Outcome, Solver
from airfoil_opt.geometry.airfoil import Airfoil, Array, Mask
from airfoil_opt.study.wing.loading import Loading
from airfoil_opt.study.wing.wing import Wing
from xfoil_bridge import Lift, Solution

TIP = 0.7  # share of the half span from which a stall is one of the tip

_FEWEST_STRIPS = 9  # of equal width, each with one section that is solved
_LIFT_STEP = 0.1  # of the polar outside the asked lifts
_LEAST_LIFT = 0.2  # down to which the polar reaches, if the asked lifts do not
_SHORT_OF_STALL = 0.1  # CL; nearer to it a fixed lift is slow to converge, so the sweeps give the drag
_MOST_UNSOLVED = 1 / 3  # share of the strips whose drag may be taken from their neighbours
_USUAL_STALL = 1.2  # CL, at whose speed the search for the stall begins


@dataclass(frozen=True, eq=False)
class WingStall:
    """Each strip's usable lift, and where the loading first reaches it."""

    loading: Loading
    half_span: float
    y: Array  # (strips,) of those that have a solution
    usable_lifts: Array
    polars: list[Polar]  # the sweeps that those were read from
    is_bound: Mask  # whether a sweep ended short of its usable lift

    @property
    def lifts(self) -> Array:
        """The wing's CL at which each strip stalls."""
        return self.loading.wing_lift(self.y, self.usable_lifts)

    @property
    def lift(self) -> float:
        """The wing's CL at the stall."""
        return float(self.lifts.min())

    @property
    def lift_is_bound(self) -> bool:
        """Whether the solutions ended short of the stall there, so that the wing may lift more."""
        return bool(self.is_bound[self.lifts.argmin()])

    @property
    def place(self) -> float:
        """Where the stall begins, as a share of the half span."""
        return float(self.y[self.lifts.argmin()]) / self.half_span

    @property
    def tip_margin(self) -> float:
        """By how much CL the outer part stalls later."""
        inner_end = TIP * self.half_span
        return (
            float(min([np.interp(inner_end, self.y, self.lifts), *self.lifts[self.y > inner_end]]))
            - self.lift
        )


class Best(NamedTuple):
    """The best value of a figure along a polar."""

    value: float
    speed: float


@dataclass(frozen=True, eq=False)
class WingPolar:
    """The wing's drag coefficients at some lifts. A lift with too few solutions has NaN."""

    wing: Wing
    cl: Array  # (lifts,) rising
    section_drags: Array  # (lifts, strips) Cd, with NaN where there is no solution
    profile_drag: Array
    induced_drag: Array

    @property
    def drag(self) -> Array:
        """Of the whole aircraft."""
        return self.profile_drag + self.induced_drag + self.wing.other_drag

    @property
    def speed(self) -> Array:
        return self.wing.speed(self.cl)

    @property
    def lift_to_drag(self) -> Array:
        return self.cl / self.drag

    @property
    def sink(self) -> Array:
        """In m/s."""
        return self.speed / self.lift_to_drag

    def best(self, name: str, sign: int) -> Best | None:
        """The greatest value of a figure between the solved lifts, or with a negative `sign` the least."""
        from scipy.interpolate import CubicSpline

        values = sign * getattr(self, name)
        if np.isfinite(values).sum() < 2:
            return None
        lifts = self.cl[np.isfinite(values)]
        fine = np.linspace(lifts[0], lifts[-1], 500)
        curve = CubicSpline(lifts, values[np.isfinite(values)], bc_type="natural")(fine)
        return Best(sign * float(curve.max()), float(self.wing.speed(fine[curve.argmax()])))


@dataclass(frozen=True, eq=False)
class Analysis:
    """One wing, which is solved on the `pool` as its figures are asked for."""

    wing: Wing
    lifts: Sequence[float]  # that were asked for, rising
    solver: Solver
    pool: Executor
    stall_lift: float | None = None  # in place of `stall_estimate`, to compare wings at one speed

    @cached_property
    def zero_lift_angles(self) -> list[float]:
        """Each station's, as seen from its angle at the middle lift along a slope of 2π."""
        middle = self.lifts[len(self.lifts) // 2]

        def angle(y: float) -> float:
            airfoil, condition = self.wing.section(y), Condition(self.wing.flow(y, middle), Lift(middle))
            for solver in (self.solver, NeuralFoilSolver()):
                [outcome] = solver.solve(airfoil, [condition], wanted=FORCES_ALONE)
                if isinstance(outcome, Solution):
                    return outcome.alpha - math.degrees(middle / (2 * math.pi))
            return polars.zero_lift_angle(airfoil)

        return list(self.pool.map(angle, self.wing.column("y").tolist()))

    @cached_property
    def loading(self) -> Loading:
        return Loading.of(self.wing, self.zero_lift_angles)

    @cached_property
    def strips(self) -> Array:
        """The (strips,) y of their middles."""
        count = max(_FEWEST_STRIPS, len(self.wing.stations) - 1)
        return self.wing.half_span * (np.arange(count) + 0.5) / count

    @cached_property
    def sections(self) -> list[Airfoil]:
        return [self.wing.section(y) for y in self.strips.tolist()]

    @cached_property
    def stall_estimate(self) -> float:
        """NeuralFoil's CL at the stall, which sets the speed at which the solver looks for it."""
        if self.stall_lift:
            return self.stall_lift
        found = self._stall_by(NeuralFoilSolver(), _USUAL_STALL)
        return max(round(found.lift, 2), _LEAST_LIFT) if found else _USUAL_STALL

    @cached_property
    def stall(self) -> WingStall | None:
        """None if too few strips have a solution."""
        return self._stall_by(self.solver, self.stall_estimate)

    @cached_property
    def asked_polar(self) -> WingPolar:
        """At the lifts that were asked for. One beyond the stall has no figures."""
        reached = [lift for lift in self.lifts if not self.stall or lift <= self.stall.lift]
        middle, beyond = len(reached) // 2, len(self.lifts) - len(reached)
        solved = self._polar([reached[middle::-1], reached[middle + 1 :]], is_confirmed=True)
        stalled = np.full((beyond, len(self.strips)), np.nan)
        return self._summed(np.array(self.lifts), np.vstack([solved.section_drags, stalled]))

    @cached_property
    def polar(self) -> WingPolar:
        """At those lifts, and on one paneling beyond them, up to the stall."""
        lowest, highest, stall = self.lifts[0], self.lifts[-1], self.stall
        below = np.arange(lowest - _LIFT_STEP, _LEAST_LIFT - 1e-9, -_LIFT_STEP)
        above = np.arange(highest + _LIFT_STEP, stall.lift - _SHORT_OF_STALL if stall else 0, _LIFT_STEP)
        parts = [self.asked_polar, self._polar([below.round(6).tolist(), above.round(6).tolist()], False)]
        if stall and (last := math.floor(100 * stall.lift) / 100) > highest:
            swept = dict(zip(stall.y.tolist(), stall.polars, strict=True))
            drags = [
                y in swept and swept[y].at_lift("cd", float(self.loading.local_lift(y, last)))
                for y in self.strips.tolist()
            ]
            parts.append(self._summed(np.array([last]), np.array([[cd or np.nan for cd in drags]])))
        return self._summed(
            np.concatenate([part.cl for part in parts]), np.vstack([part.section_drags for part in parts])
        )

    def stall_with_washout(self, degrees: float) -> WingStall | None:
        """The stall of the same sections with more washout. It needs no more solves."""
        loading = Loading.of(self.wing.washed_out(degrees), self.zero_lift_angles)
        return self.stall and dataclasses.replace(self.stall, loading=loading)

    def washed_out(self, degrees: float) -> "Analysis":
        """Of the same wing with more washout. The solver remembers its sweeps to the stall."""
        if not degrees:
            return self
        return dataclasses.replace(self, wing=self.wing.washed_out(degrees), stall_lift=self.stall_estimate)

    def _stall_by(self, solver: Solver, lift: float) -> WingStall | None:
        def swept(y: float, airfoil: Airfoil) -> Polar:
            return polars.to_separation(solver, airfoil, self.wing.flow(y, lift))

        sweeps = zip(self.strips, self.pool.map(swept, self.strips.tolist(), self.sections), strict=True)
        solved = [(y, mark, polar) for y, polar in sweeps if (mark := polar.landmark(UsableLift()))]
        if len(solved) < (1 - _MOST_UNSOLVED) * len(self.strips):
            return None
        places, marks, own = zip(*solved, strict=True)
        usable, is_bound = (
            np.array([mark.cl for mark in marks]),
            np.array([not mark.is_reached for mark in marks]),
        )
        return WingStall(self.loading, self.wing.half_span, np.array(places), usable, list(own), is_bound)

    def _polar(self, chains: Sequence[Sequence[float]], is_confirmed: bool) -> WingPolar:
        """At the lifts of the `chains`. In each, a strip's solve begins from the one before."""
        wing, loading = self.wing, self.loading

        def solve(y: float, airfoil: Airfoil) -> list[Outcome]:
            outcomes = []
            for chain in filter(None, chains):
                targets = [Lift(round(float(loading.local_lift(y, lift)), 4)) for lift in chain]
                conditions = [
                    Condition(wing.flow(y, lift), at) for lift, at in zip(chain, targets, strict=True)
                ]
                if is_confirmed:
                    outcomes += self.solver.solve(airfoil, conditions, wanted=FORCES_ALONE)
                else:
                    outcomes += self.solver.trial(airfoil, conditions)
            return outcomes

        lifts = np.array([lift for chain in chains for lift in chain])
        solved = self.pool.map(solve, self.strips.tolist(), self.sections)
        drags = np.array([[getattr(outcome, "cd", np.nan) for outcome in strip] for strip in solved])
        return self._summed(lifts, drags.T)

    def _summed(self, lifts: Array, section_drags: Array) -> WingPolar:
        """From the (lifts, strips) Cd, in any order of the lifts."""
        drags, lifts = section_drags[lifts.argsort()], np.sort(lifts)
        induced = np.array([self.loading.induced_drag(lift) for lift in lifts])
        return WingPolar(
            self.wing, lifts, drags, np.array([self._profile_drag(row) for row in drags]), induced
        )

    def _profile_drag(self, drags: Array) -> float:
        """From each strip's Cd. A few that have no solution are interpolated along the span."""
        wing, is_solved = self.wing, np.isfinite(drags)
        if (~is_solved).mean() > _MOST_UNSOLVED:
            return math.nan
        edges = np.linspace(0, wing.half_span, len(drags) + 1)
        stretch = np.hypot(np.diff(edges), np.diff(wing.along("z", edges))) / np.diff(
            edges
        )  # by the dihedral
        chords = wing.along("chord", self.strips)
        filled = np.interp(self.strips, self.strips[is_solved], drags[is_solved])
        return float(filled @ (stretch * chords) / chords.sum())


@dataclass(frozen=True, eq=False)
class SolvedWing:
    """What was found of one wing. `asked` is its polar at the lifts that were asked for."""

    name: str
    wing: Wing
    loading: Loading
    stall: WingStall | None
    polar: WingPolar
    asked: WingPolar

    @classmethod
    def of(cls, name: str, analysis: Analysis) -> "SolvedWing":
        """Wait for all its figures."""
        return cls(
            name, analysis.wing, analysis.loading, analysis.stall, analysis.polar, analysis.asked_polar
        )
