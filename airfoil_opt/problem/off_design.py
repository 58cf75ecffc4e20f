"""The off-design check: the design against the start, in flows that the case may not have asked about.

NeuralFoil screens each flow. The run's solver confirms the rough one, and any that is near a warning.
"""

import dataclasses
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import Condition, Outcome, Solver, SolverName, Stall
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import OffDesign
from airfoil_opt.quantities.keeps import OFF_DESIGN_FLOWS, ROUGH, OffDesignFlow
from xfoil_bridge import Lift, Solution

MOST_MEAN_RISE, MOST_RISE = 0.05, 0.15  # shares of the start's drag, on average and at one lift
_NEAR_MEAN_RISE, _NEAR_RISE = 0.02, 0.08  # from these on, NeuralFoil's error could hide a warning
_BELOW_STALL = 0.7  # share of the start's stall that is checked, in a case that has only stall points


class SolvedAirfoil(NamedTuple):
    """An airfoil, the same way up as its problem, with its outcomes at the limited conditions."""

    airfoil: Airfoil
    flaps: Array  # (free flaps,) degrees
    outcomes: Sequence[Outcome]


class OffDesignCheck:
    """Make it once the start is solved, and then `compare` a design with that."""

    def __init__(self, problem: Problem, solver: Solver, pool: Executor, start: SolvedAirfoil) -> None:
        """The start's rough drag begins to be solved on the `pool` at once."""
        self._problem, self._solver, self._start = problem, solver, start
        points = problem.points
        self._lifts: dict[int, float] = {}  # that stand in for stall points
        self._design = [i for i, p in enumerate(points.design) if not isinstance(p.condition.target, Stall)]
        if not self._design:
            solved = {
                i: each for i in range(len(points.design)) if isinstance(each := start.outcomes[i], Solution)
            }
            self._lifts = {index: round(_BELOW_STALL * each.cl, 2) for index, each in solved.items()}
            self._design = list(self._lifts)
        self._between = points.indices("between")
        self._weights = problem.objective.weights[self._design]
        if not self._weights.any():
            self._weights = np.ones(len(self._design))
        self._solvings: dict[tuple[int, Condition], tuple[Solving, int]] = {}
        self._begin(pool, start, ROUGH, self._design)

    def compare(self, pool: Executor, design: SolvedAirfoil) -> "PendingCheck":
        """Begin the check of a design."""
        sides, indices = (self._start, design), self._design + self._between
        self._begin(pool, design, ROUGH, self._design)
        plans: list[tuple[OffDesignFlow, OffDesign, list[int]]] = []
        comparable = sum(isinstance(self._start.outcomes[index], Solution) for index in self._design)
        predicted = np.stack([self._predicted(side, indices) for side in sides], axis=1)
        for flow, drags in zip(OFF_DESIGN_FLOWS.values(), predicted, strict=True):
            screened = self._summary(flow, "neuralfoil", indices, drags)
            is_near = _is_worse(screened, _NEAR_MEAN_RISE, _NEAR_RISE) or screened.points < comparable
            if self._solver.is_surrogate or not (flow is ROUGH or is_near):
                plans.append((flow, screened, []))
                continue
            rises = np.nan_to_num(drags[1] / drags[0] - 1)[len(self._design) :]
            chosen = self._design + [self._between[n] for n in rises.argsort()[-1:] if rises[n] > _NEAR_RISE]
            for side in sides:
                self._begin(pool, side, flow, chosen)
            plans.append((flow, screened, chosen))
        return PendingCheck(self, design, plans)

    def confirmed(self, design: SolvedAirfoil, flow: OffDesignFlow, indices: list[int]) -> OffDesign:
        """Wait for the solver's comparison at the points that `compare` chose."""
        drags = []
        for side in (self._start, design):
            known = self._known(side)
            for each in self._conditions(side, flow, indices):
                outcome = known.get(each) if each else None
                if each and not outcome:
                    solving, place = self._solvings[id(side.airfoil), each]
                    outcome = solving.result()[place]
                drags.append(outcome.cd if isinstance(outcome, Solution) else np.nan)
        return self._summary(flow, self._solver.name, indices, np.reshape(drags, (2, -1)))

    def _begin(self, pool: Executor, side: SolvedAirfoil, flow: OffDesignFlow, indices: list[int]) -> None:
        known = self._known(side)
        wanted = [
            each
            for each in dict.fromkeys(self._conditions(side, flow, indices))
            if each and each not in known and (id(side.airfoil), each) not in self._solvings
        ]
        if wanted and not self._solver.is_surrogate:
            solving = Solving.confirmed(pool, self._solver, side.airfoil, wanted)
            self._solvings |= {
                (id(side.airfoil), each): (solving, place) for place, each in enumerate(wanted)
            }

    def _known(self, side: SolvedAirfoil) -> dict[Condition, Outcome]:
        """What `keep`, or the case itself, has had solved already."""
        pairs = zip(self._resolved(side), side.outcomes, strict=False)
        return {condition: outcome for condition, outcome in pairs if condition}

    def _resolved(self, side: SolvedAirfoil) -> list[Condition | None]:
        """The limited conditions with their angles as numbers; None where that takes an unsolved point."""
        resolved: list[Condition | None] = []
        for each in self._problem.points.flapped(side.flaps)[: len(side.outcomes)]:
            if each.anchor is None:
                resolved.append(each)
            else:
                outcome = side.outcomes[each.anchor.index]
                resolved.append(each.anchored_at(outcome) if isinstance(outcome, Solution) else None)
        return resolved

    def _conditions(
        self, side: SolvedAirfoil, flow: OffDesignFlow, indices: list[int]
    ) -> list[Condition | None]:
        resolved, found = self._resolved(side), []
        for index in indices:
            # Where the start fails in the case's own flow, a slow failure in another would tell nothing.
            each = resolved[index] if isinstance(self._start.outcomes[index], Solution) else None
            if each and index in self._lifts:
                each = dataclasses.replace(each, target=Lift(self._lifts[index]))
            sign = self._problem.points.all[index].sign
            found.append(each and dataclasses.replace(each, flow=flow.of(each.flow, sign)))
        return found

    def _predicted(self, side: SolvedAirfoil, indices: list[int]) -> Array:
        """NeuralFoil's (flows, indices) drags; NaN where it has none."""
        conditions = [
            each for flow in OFF_DESIGN_FLOWS.values() for each in self._conditions(side, flow, indices)
        ]
        outcomes = iter(NeuralFoilSolver().forces(side.airfoil, list(filter(None, conditions))))
        found = [each and next(outcomes) for each in conditions]
        drags = [each.cd if isinstance(each, Solution) else np.nan for each in found]
        return np.reshape(drags, (len(OFF_DESIGN_FLOWS), len(indices)))

    def _summary(
        self, flow: OffDesignFlow, solver: SolverName, indices: list[int], drags: Array
    ) -> OffDesign:
        """From the (2, indices) drags of the start and the design. The design points come first."""
        points, count = self._problem.points, len(self._design)
        labels = [
            f"Cl {points.shown_sign * self._lifts[i]:g}" if i in self._lifts else points.label(i)
            for i in indices
        ]
        rises = drags[1] / drags[0] - 1
        both = np.flatnonzero(~np.isnan(rises[:count]))
        weights = self._weights[both] if self._weights[both].any() else None
        initial, optimized = np.average(drags[:, both], 1, weights).tolist() if both.size else (None, None)
        worst = None if np.isnan(rises).all() else int(np.nanargmax(rises))
        # The solver fails here and there for no fault of the shape, so only an outermost lift counts.
        lifts = np.abs([points.all[index].lift for index in indices])
        reached = lifts[~np.isnan(drags[1])].max(initial=-1)
        is_lost = ~np.isnan(drags[0]) & np.isnan(drags[1]) & (lifts > reached)
        found = OffDesign(
            name=flow.name,
            initial=initial,
            optimized=optimized,
            solver=solver,
            points=len(both),
            worst_change=None if worst is None else float(rises[worst]),
            worst_point="" if worst is None else labels[worst],
            unsolved=tuple(labels[n] for n in np.flatnonzero(is_lost[:count])),
            keep=None,
        )
        is_kept = getattr(self._problem.case.settings.keep, flow.name) is not None
        is_warned = _is_worse(found, MOST_MEAN_RISE, MOST_RISE) and not is_kept
        return dataclasses.replace(found, keep=flow.name) if is_warned else found


@dataclasses.dataclass(frozen=True)
class PendingCheck:
    """A check that is being solved. Each plan has NeuralFoil's summary, and the points to confirm."""

    check: OffDesignCheck
    design: SolvedAirfoil
    plans: list[tuple[OffDesignFlow, OffDesign, list[int]]]

    def result(self) -> tuple[OffDesign, ...]:
        """Wait for one comparison in each flow."""
        return tuple(
            self.check.confirmed(self.design, flow, chosen) if chosen else screened
            for flow, screened, chosen in self.plans
        )


def _is_worse(found: OffDesign, most_mean_rise: float, most_rise: float) -> bool:
    if found.unsolved or (found.worst_change or 0) > most_rise:
        return True
    return bool(found.initial and found.optimized and found.optimized / found.initial - 1 > most_mean_rise)
