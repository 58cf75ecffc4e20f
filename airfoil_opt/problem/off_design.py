"""The off-design check: the design against the start, in flows that the case may not have asked about.

Drags are compared at equal lift, which is the design's own at each point. NeuralFoil screens each flow. The
run's solver confirms the rough one, and any that is near a warning.
"""

import dataclasses
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from airfoil_opt.aero.landmarks import Stall
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import Condition, Outcome, Solver, SolverName
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.problem.kept_lifts import BELOW_STALL
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import OffDesign
from airfoil_opt.quantities.keeps import OFF_DESIGN_FLOWS, POLAR, ROUGH, OffDesignFlow
from xfoil_bridge import Lift, Solution

MOST_MEAN_RISE, MOST_RISE = 0.05, 0.15  # shares of the start's drag, on average and at one lift
_NEAR_MEAN_RISE, _NEAR_RISE = 0.02, 0.08  # from these on, NeuralFoil's error could hide a warning

Lifts = dict[int, float]  # the Cl at which each operating point is compared, by its index


class SolvedAirfoil(NamedTuple):
    """An airfoil, the same way up as its problem, with its outcomes at the limited conditions."""

    airfoil: Airfoil
    flaps: Array  # (free flaps,) degrees
    outcomes: Sequence[Outcome]


class OffDesignCheck:
    """Make it once the start is solved, and then `compare` a design with that."""

    def __init__(self, problem: Problem, solver: Solver, pool: Executor, start: SolvedAirfoil) -> None:
        """The start's rough drag at the fixed lifts begins to be solved on the `pool` at once."""
        self._problem, self._solver, self._start = problem, solver, start
        self._solvings: dict[tuple[Airfoil, Condition], tuple[Solving, int]] = {}
        lifts = problem.wanted_lift[: len(problem.points.design)].tolist()
        self._begin(pool, start, ROUGH, {i: lift for i, lift in enumerate(lifts) if not np.isnan(lift)})

    def compare(self, pool: Executor, design: SolvedAirfoil) -> Callable[[], list[OffDesign]]:
        """Begin the check of a design. The function that is returned waits for one row for each flow."""
        sides, lifts = (self._start, design), self._lifts(design)
        at_points = {index: lift for index, lift in lifts.items() if index < len(self._problem.points.design)}
        self._begin(pool, design, ROUGH, at_points)
        rows: list[OffDesign | Callable[[], OffDesign]] = []
        predicted = np.stack([self._predicted(side, lifts) for side in sides], axis=1)
        for flow, drags in zip(OFF_DESIGN_FLOWS.values(), predicted, strict=True):
            screened = self._summary(flow, "neuralfoil", lifts, drags)
            is_near = _is_worse(screened, _NEAR_MEAN_RISE, _NEAR_RISE) or screened.points < len(at_points)
            if self._solver.is_surrogate or not (flow is ROUGH or is_near):
                rows.append(screened)
                continue
            rises = dict(zip(lifts, np.nan_to_num(drags[1] / drags[0] - 1).tolist(), strict=True))
            worst = max(rises, key=rises.__getitem__, default=None)
            chosen = at_points | ({worst: lifts[worst]} if worst and rises[worst] > _NEAR_RISE else {})
            for side in sides:
                self._begin(pool, side, flow, chosen)
            rows.append(partial(self._confirmed, design, flow, chosen))
        return lambda: [each() if callable(each) else each for each in rows]

    def _lifts(self, design: SolvedAirfoil) -> Lifts:
        """Of the points and the lifts between them. Stalls count only in a case that has no other point."""
        points, lifts, stalls = self._problem.points, {}, {}
        for index in points.indices("design", "between"):
            target = points.conditions[index].target
            old, new = self._start.outcomes[index], design.outcomes[index]
            if isinstance(target, Stall):
                if isinstance(old, Solution):
                    stalls[index] = round(BELOW_STALL * old.cl, 2)
            elif isinstance(new, Solution):
                lifts[index] = target.value if isinstance(target, Lift) else round(new.cl, 3)
        return lifts or stalls

    def _conditions(self, side: SolvedAirfoil, flow: OffDesignFlow, lifts: Lifts) -> list[Condition]:
        own = self._problem.points.flapped(side.flaps)
        return [
            dataclasses.replace(
                own[index],
                flow=flow.of(own[index].flow, self._problem.points.all[index].sign),
                target=Lift(lift),
                anchor=None,
            )
            for index, lift in lifts.items()
        ]

    def _begin(self, pool: Executor, side: SolvedAirfoil, flow: OffDesignFlow, lifts: Lifts) -> None:
        known = self._known(side)
        wanted = [
            each
            for each in dict.fromkeys(self._conditions(side, flow, lifts))
            if each not in known and (side.airfoil, each) not in self._solvings
        ]
        if wanted and not self._solver.is_surrogate:
            solving = Solving.confirmed(pool, self._solver, side.airfoil, wanted)
            self._solvings |= {(side.airfoil, each): (solving, place) for place, each in enumerate(wanted)}

    def _known(self, side: SolvedAirfoil) -> dict[Condition, Outcome]:
        """What `keep`, or the case itself, has had solved already."""
        return dict(zip(self._problem.points.flapped(side.flaps), side.outcomes, strict=False))

    def _confirmed(self, design: SolvedAirfoil, flow: OffDesignFlow, lifts: Lifts) -> OffDesign:
        """Wait for the solver's comparison."""
        outcomes = []
        for side in (self._start, design):
            known = self._known(side)
            for each in self._conditions(side, flow, lifts):
                if each not in known:
                    solving, place = self._solvings[side.airfoil, each]
                    known[each] = solving.result()[place]
                outcomes.append(known[each])
        return self._summary(flow, self._solver.name, lifts, _drags(outcomes).reshape(2, len(lifts)))

    def _predicted(self, side: SolvedAirfoil, lifts: Lifts) -> Array:
        """NeuralFoil's (flows, lifts) drags."""
        conditions = [
            each for flow in OFF_DESIGN_FLOWS.values() for each in self._conditions(side, flow, lifts)
        ]
        return _drags(NeuralFoilSolver().forces(side.airfoil, conditions)).reshape(len(OFF_DESIGN_FLOWS), -1)

    def _summary(self, flow: OffDesignFlow, solver: SolverName, lifts: Lifts, drags: Array) -> OffDesign:
        points, weights = self._problem.points, self._problem.objective.weights
        labels = [
            points.label(index)
            if isinstance(points.conditions[index].target, Lift)
            else f"Cl {points.shown_sign * lift:z.2f}"
            for index, lift in lifts.items()
        ]
        shares = np.array([weights[index] if index < len(weights) else np.nan for index in lifts])
        return summary(self._problem, flow.name, solver, labels, drags, shares)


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
    is_unsolved = np.isnan(drags[1]) & ~np.isnan(weights)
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
    )
    # `keep` can hold only what the start has. Over the polar, a mean would depend on how far it reaches.
    is_lost = (is_unsolved & ~np.isnan(drags[0])).any()
    is_worse = _is_worse(found, np.inf if name == POLAR else MOST_MEAN_RISE, MOST_RISE)
    is_kept = getattr(problem.case.settings.keep, name) is not None
    return dataclasses.replace(found, keep=name) if (is_lost or is_worse) and not is_kept else found


def _drags(outcomes: Sequence[Outcome]) -> Array:
    return np.array([each.cd if isinstance(each, Solution) else np.nan for each in outcomes])


def _is_worse(found: OffDesign, most_mean_rise: float, most_rise: float) -> bool:
    if (found.worst_change or 0) > most_rise:
        return True
    return bool(found.initial and found.optimized and found.optimized / found.initial - 1 > most_mean_rise)
