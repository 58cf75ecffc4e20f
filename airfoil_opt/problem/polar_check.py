"""The check of the whole polar: a design's drag outside the case's lifts and its stalls, beside the start's.

The stalls are read off the solver's sweep of each airfoil, which is also the one that the report draws.
"""

import dataclasses
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from airfoil_opt.aero.landmarks import Bound, Landmark, Stall, StallOnset, UsableLift
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.polars import Mark, PendingPolar, Polar, Sweep, begin_polar
from airfoil_opt.aero.solver import FORCES_ALONE, Condition, Solver
from airfoil_opt.problem.kept_lifts import polar_reach
from airfoil_opt.problem.off_design import SolvedAirfoil, summary
from airfoil_opt.problem.points import BELOW_LOWEST
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import OffDesign, StallChange
from airfoil_opt.quantities.keeps import POLAR
from xfoil_bridge import Solution

LEAST_MARGIN = 2.0  # degrees from a point with a drag goal to the stall, below which a gust would stall it
_NEAR_MARGIN = 2 * LEAST_MARGIN  # by NeuralFoil, below which a point in another flow gets a sweep too


class PolarFindings(NamedTuple):
    """What the check found, the same way up as the user's case."""

    drag: OffDesign | None  # None if the case leaves no lift to compare
    stalls: tuple[StallChange, ...]
    narrow_margins: dict[str, float]  # degrees to the stall, by the label of each point that has too few


@dataclass(frozen=True, eq=False)
class PolarCheck:
    """One airfoil's polars for the check, which are being solved."""

    problem: Problem
    solver: Solver
    subject: SolvedAirfoil
    polars: dict[int, PendingPolar]  # by the design point that lies on each; points in one flow share it

    @classmethod
    def begun(cls, problem: Problem, solver: Solver, pool: Executor, subject: SolvedAirfoil) -> "PolarCheck":
        """Begin the polars of the lowest and the highest lift, and of any other point near its stall."""
        points, flows = problem.points, _flows(problem, subject)
        stalls = {(flows[index], sign) for sign, index in points.outermost.items()}
        stalls |= {(flows[index], points.design[index].sign) for index in _near_stall(problem, subject)}
        polars: dict[int, PendingPolar] = {}
        for flow in dict.fromkeys(flows[index] for index in (*points.outermost.values(), *flows)):
            signs = [sign for sign in (1, -1) if (flow, sign) in stalls]
            if signs or flow == flows[points.lowest]:
                members = [index for index in flows if flows[index] == flow]
                solved = [
                    outcome for index in members if isinstance(outcome := subject.outcomes[index], Solution)
                ]
                sweep = Sweep.around(
                    [(solution.alpha, solution.cl) for solution in solved], signs, BELOW_LOWEST
                )
                pending = begin_polar(pool, solver, subject.airfoil, flow.flow, sweep, flow.flap)
                polars |= dict.fromkeys(members, pending)
        return cls(problem, solver, subject, polars)

    def against(self, start: "PolarCheck") -> PolarFindings:
        """Wait for the polars of this design and of the start, and compare them."""
        before, after = ({i: polar.result() for i, polar in check.polars.items()} for check in (start, self))
        drags = list(
            self._kept_drags(start) if POLAR in self.problem.points.kept else self._drags(before, after)
        )
        found = None
        if drags:
            lifts, *both = np.array(drags).T
            labels = [f"Cl {self.problem.points.shown_sign * lift:z.2f}" for lift in lifts]
            found = summary(
                self.problem, POLAR, self.solver.name, labels, np.array(both), np.ones(len(drags))
            )
        return PolarFindings(
            found, tuple(self._stalls(start, before, after)), dict(self._narrow_margins(after))
        )

    def _kept_drags(self, start: "PolarCheck") -> Iterator[tuple[float, float, float]]:
        """Each lift that `keep` holds and the start reaches, with the Cd of the start and of the design."""
        points = self.problem.points
        for index in (index for series in points.kept[POLAR] for index in series):
            old, new = start.subject.outcomes[index], self.subject.outcomes[index]
            if isinstance(old, Solution):
                yield points.all[index].lift, old.cd, new.cd if isinstance(new, Solution) else np.nan

    def _drags(
        self, before: dict[int, Polar], after: dict[int, Polar]
    ) -> Iterator[tuple[float, float, float]]:
        """As `_kept_drags`, read off the polars: at the design's solved lifts, and at each span's end."""

        def reach(index: int, sign: int) -> float:
            marks = [
                index in before and before[index].landmark(kind(sign=sign)) for kind in (Stall, UsableLift)
            ]
            return polar_reach(marks[0].cl, marks[1].cl, sign) if marks[0] and marks[1] else 0.0

        own = {
            i: outcome.cl for i, outcome in enumerate(self.subject.outcomes) if isinstance(outcome, Solution)
        }
        for index, first, last in self.problem.points.polar_spans(reach, own):
            if index in before and index in after:
                solved = after[index].column("cl")[after[index].between_stalls]
                for lift in [*solved[(solved - first) * (solved - last) < 0].tolist(), last]:
                    if old := before[index].at_lift("cd", lift):
                        yield lift, old, after[index].at_lift("cd", lift) or np.nan

    def _stalls(
        self, start: "PolarCheck", before: dict[int, Polar], after: dict[int, Polar]
    ) -> Iterator[StallChange]:
        shown = self.problem.points.shown_sign
        for sign, index in self.problem.points.outermost.items():
            for name, kind in (("greatest", Stall), ("usable", UsableLift)):
                old = start._mark(index, kind(sign=sign), before[index])
                new = self._mark(index, kind(sign=sign), after[index])
                yield StallChange(
                    lift=name,
                    sign=shown * sign,
                    reynolds=after[index].flow.reynolds,
                    initial=old and shown * old.cl,
                    optimized=new and shown * new.cl,
                    initial_is_bound=bool(old and not old.is_reached),
                    optimized_is_bound=bool(new and not new.is_reached),
                )

    def _mark(self, index: int, landmark: Landmark, polar: Polar) -> Mark | None:
        """A landmark of a design point's `polar`. If a limit holds it, it is the limit's own figure."""
        point = self.problem.points.flapped(self.subject.flaps)[index]
        outcome = self.subject.by_condition(self.problem).get(point.landmark(landmark))
        if isinstance(outcome, Solution):
            return Mark(landmark.sign, outcome.alpha, outcome.cl, is_reached=not isinstance(outcome, Bound))
        return polar.landmark(landmark) if outcome is None else None

    def _narrow_margins(self, polars: dict[int, Polar]) -> Iterator[tuple[str, float]]:
        for index, onset in _onsets(self.problem, self.subject).items():
            target = onset.target
            assert isinstance(target, StallOnset)
            mark = polars[index].landmark(target) if index in polars else None
            # The sweep ends a little past the points on a side whose stall NeuralFoil sees far away.
            is_swept = mark and (mark.is_reached or target.sign in self.polars[index].stalls)
            if mark and is_swept and (margin := target.sign * (mark.alpha - target.value)) < LEAST_MARGIN:
                yield self.problem.points.label(index), margin


def _flows(problem: Problem, subject: SolvedAirfoil) -> dict[int, Condition]:
    """The polar that each design point lies on, as the condition of its stall."""
    conditions = problem.points.flapped(subject.flaps)[: len(problem.points.design)]
    return {i: condition.landmark(Stall()) for i, condition in enumerate(conditions)}


def _onsets(problem: Problem, subject: SolvedAirfoil) -> dict[int, Condition]:
    """The onset of the stall beyond each solved point that has a drag goal, and no limit on its margin."""
    onsets = {}
    for index, flow in _flows(problem, subject).items():
        point, outcome = problem.points.design[index], subject.outcomes[index]
        is_limited = problem.case.settings.points[point.source].limits.stall_margin is not None
        if point.weight and not point.goal.is_lift and not is_limited and isinstance(outcome, Solution):
            onsets[index] = dataclasses.replace(flow, target=StallOnset(outcome.alpha, point.sign))
    return onsets


def _near_stall(problem: Problem, subject: SolvedAirfoil) -> Iterator[int]:
    """The design points of `_onsets` that NeuralFoil does not see well clear of the stall."""
    onsets = _onsets(problem, subject)
    outcomes = NeuralFoilSolver().solve(subject.airfoil, list(onsets.values()), wanted=FORCES_ALONE)
    for (index, onset), outcome in zip(onsets.items(), outcomes, strict=True):
        sign = problem.points.design[index].sign
        if not isinstance(outcome, Solution) or sign * (outcome.alpha - onset.target.value) < _NEAR_MARGIN:
            yield index
