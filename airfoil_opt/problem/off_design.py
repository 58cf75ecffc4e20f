"""The off-design check: the design against the start, in flows that the case may not have asked about.

Drags are compared at equal lift, which is the design's own at each point. NeuralFoil screens each flow. The
run's solver confirms the rough one, and any that is near a warning.
"""

import dataclasses
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from airfoil_opt.aero.landmarks import Stall
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import FORCES_ALONE, Condition, Outcome, Solver, SolverName
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.problem.kept_lifts import BELOW_STALL
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import OffDesign
from airfoil_opt.quantities.keeps import OFF_DESIGN_FLOWS, POLAR, ROUGH, OffDesignFlow
from xfoil_bridge import Failure, Lift, Solution

MOST_MEAN_RISE, MOST_RISE = 0.05, 0.15  # shares of the start's drag, on average and at one lift
_NEAR_MEAN_RISE, _NEAR_RISE = 0.02, 0.08  # above these rises, the solver checks NeuralFoil's figure

Lifts = dict[int, float]  # the Cl at which each operating point is compared, by its index


class SolvedAirfoil(NamedTuple):
    """An airfoil, the same way up as its problem, with its outcomes at the limited conditions."""

    airfoil: Airfoil
    flaps: Array  # (free flaps,) degrees
    outcomes: Sequence[Outcome]

    def by_condition(self, problem: Problem) -> dict[Condition, Outcome]:
        """Its outcomes, by their conditions with its own flap angles."""
        return dict(zip(problem.points.flapped(self.flaps), self.outcomes, strict=False))


@dataclass(frozen=True)
class OffDesignCheck:
    """A design against the start, whose solves run on the `pool`."""

    problem: Problem
    solver: Solver
    pool: Executor
    start: SolvedAirfoil
    design: SolvedAirfoil

    def begin(self) -> list[Callable[[], OffDesign]]:
        """Begin the check. For each flow there is a function that waits for its row."""
        lifts = self._lifts()
        predicted = np.stack(
            [self._predicted(subject, lifts) for subject in (self.start, self.design)], axis=1
        )
        return [
            self._row(flow, lifts, drags)
            for flow, drags in zip(OFF_DESIGN_FLOWS.values(), predicted, strict=True)
        ]

    def _row(self, flow: OffDesignFlow, lifts: Lifts, predicted: Array) -> Callable[[], OffDesign]:
        """`predicted` has NeuralFoil's (2, lifts) drags of the start and of the design."""
        chosen = {index: lift for index, lift in lifts.items() if index < len(self.problem.points.design)}
        screened = self._summary(flow, "neuralfoil", lifts, predicted)
        is_near = _is_worse(screened, _NEAR_MEAN_RISE, _NEAR_RISE) or screened.points < len(chosen)
        if self.solver.is_surrogate or not (flow is ROUGH or is_near):
            return lambda: screened
        rises = dict(zip(lifts, np.nan_to_num(predicted[1] / predicted[0] - 1).tolist(), strict=True))
        if (worst := max(rises, key=rises.__getitem__, default=None)) and rises[worst] > _NEAR_RISE:
            chosen[worst] = lifts[worst]
        subjects = [self._solved(subject, flow, chosen) for subject in (self.start, self.design)]
        return lambda: self._summary(flow, self.solver.name, chosen, np.array([wait() for wait in subjects]))

    def _lifts(self) -> Lifts:
        """The design's Cl at each point and between them. A stall counts only if there is no other point."""
        points, lifts, stalls = self.problem.points, {}, {}
        for index in points.indices("design", "between"):
            target = points.conditions[index].target
            old, new = self.start.outcomes[index], self.design.outcomes[index]
            if isinstance(target, Stall):
                if isinstance(old, Solution):
                    stalls[index] = round(BELOW_STALL * old.cl, 2)
            elif isinstance(new, Solution):
                lifts[index] = target.value if isinstance(target, Lift) else round(new.cl, 3)
        return lifts or stalls

    def _conditions(self, subject: SolvedAirfoil, flow: OffDesignFlow, lifts: Lifts) -> list[Condition]:
        own = self.problem.points.flapped(subject.flaps)
        return [
            dataclasses.replace(
                own[index],
                flow=flow.of(own[index].flow, self.problem.points.all[index].sign),
                target=Lift(lift),
                anchor=None,
            )
            for index, lift in lifts.items()
        ]

    def _solved(self, subject: SolvedAirfoil, flow: OffDesignFlow, lifts: Lifts) -> Callable[[], Array]:
        """Begin to solve what the case itself has not. The function waits for the (lifts,) drags."""
        conditions = self._conditions(subject, flow, lifts)
        known = subject.by_condition(self.problem)
        wanted = [condition for condition in dict.fromkeys(conditions) if condition not in known]
        solving = Solving.confirmed(self.pool, self.solver, subject.airfoil, wanted)

        def wait() -> Array:
            outcomes = known | dict(zip(wanted, solving.result(), strict=True))
            return _drags([outcomes[condition] for condition in conditions])

        return wait

    def _predicted(self, subject: SolvedAirfoil, lifts: Lifts) -> Array:
        """NeuralFoil's (flows, lifts) drags."""
        conditions = [
            condition
            for flow in OFF_DESIGN_FLOWS.values()
            for condition in self._conditions(subject, flow, lifts)
        ]
        return _drags(NeuralFoilSolver().solve(subject.airfoil, conditions, wanted=FORCES_ALONE)).reshape(
            len(OFF_DESIGN_FLOWS), -1
        )

    def _summary(self, flow: OffDesignFlow, solver: SolverName, lifts: Lifts, drags: Array) -> OffDesign:
        points, weights = self.problem.points, self.problem.objective.weights
        labels = [
            points.label(index)
            if isinstance(points.conditions[index].target, Lift)
            else f"Cl {points.shown_sign * lift:z.2f}"
            for index, lift in lifts.items()
        ]
        shares = np.array([weights[index] if index < len(weights) else np.nan for index in lifts])
        found = summary(self.problem, flow.name, solver, labels, drags, shares)
        # A point that the design misses in its own flow is not tried in any other.
        missed = [
            points.label(index)
            for index in points.indices("design")
            if isinstance(self.design.outcomes[index], Failure)
        ]
        return dataclasses.replace(found, unsolved=(*missed, *found.unsolved))


def summary(
    problem: Problem, name: str, solver: SolverName, labels: Sequence[str], drags: Array, weights: Array
) -> OffDesign:
    """One row of the check.

    Args:
        name: Of the `keep` that holds these drags.
        labels: Of the lifts.
        drags: The (2, lifts) Cd of the start and of the design, with NaN where there is no solution.
        weights: The (lifts,) weights in the mean. With NaN, a lift counts only for the worst change.
    """
    rises = drags[1] / drags[0] - 1
    both = np.flatnonzero(~np.isnan(rises + weights))
    shares = weights[both] if weights[both].any() else None
    initial, optimized = np.average(drags[:, both], 1, shares).tolist() if both.size else (None, None)
    worst = None if np.isnan(rises).all() else int(np.nanargmax(rises))
    is_start_unsolved, is_unsolved = np.isnan(drags) & ~np.isnan(weights)
    found = OffDesign(
        name=name,
        initial=initial,
        optimized=optimized,
        solver=solver,
        points=len(both),
        worst_change=None if worst is None else float(rises[worst]),
        worst_point="" if worst is None else labels[worst],
        unsolved=tuple(compress(labels, is_unsolved)),
        keep=None,
        start_unsolved=tuple(compress(labels, is_start_unsolved)),
    )
    # `keep` helps only where the start has a solution. The polar's mean is not judged, since it depends on
    # how far the polar reaches.
    is_lost = (is_unsolved & ~is_start_unsolved).any()
    is_worse = _is_worse(found, np.inf if name == POLAR else MOST_MEAN_RISE, MOST_RISE)
    is_kept = getattr(problem.case.settings.keep, name) is not None
    return dataclasses.replace(found, keep=name) if (is_lost or is_worse) and not is_kept else found


def _drags(outcomes: Sequence[Outcome]) -> Array:
    return np.array([outcome.cd if isinstance(outcome, Solution) else np.nan for outcome in outcomes])


def _is_worse(found: OffDesign, most_mean_rise: float, most_rise: float) -> bool:
    if (found.worst_change or 0) > most_rise:
        return True
    return bool(found.initial and found.optimized and found.optimized / found.initial - 1 > most_mean_rise)
