"""The check of what a design gives up: figures of the whole section, beside the start's.

NeuralFoil screens each figure that needs a solve of its own. XFoil confirms any that may be listed.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

from airfoil_opt.aero import flows
from airfoil_opt.aero.landmarks import Bound, Landmark, Stall, UsableLift
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.solver import FORCES_ALONE, Condition, Outcome, Solver, SolverName
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.kept_lifts import BELOW_STALL
from airfoil_opt.problem.off_design import SolvedAirfoil
from airfoil_opt.problem.problem import Problem
from airfoil_opt.quantities import keeps, losses
from airfoil_opt.quantities.losses import WatchedFigure
from xfoil_bridge import Lift, Solution


@dataclass(frozen=True)
class Finding:
    """One figure of the start and of the design, the same way up as the problem. NaN is no solution."""

    figure: WatchedFigure
    initial: float
    optimized: float
    solver: SolverName | None = None
    point: int | None = None  # the design point whose flow it is taken in
    condition: Condition | None = None  # the start's
    start: Solution | None = None  # the start's solution there
    is_bound: bool = False  # whether the design's sweep ended short of its stall

    @property
    def worsening(self) -> float:
        """Infinite if only the design has no solution, and NaN if the start has none."""
        if math.isnan(self.initial):
            return math.nan
        return math.inf if math.isnan(self.optimized) else self.figure.worsening(self.initial, self.optimized)


@dataclass(frozen=True)
class LossCheck:
    """A design against the start, whose solves run on the `pool`."""

    problem: Problem
    solver: Solver
    pool: Executor
    start: SolvedAirfoil
    design: SolvedAirfoil

    def begin(self) -> Callable[[], list[Finding]]:
        """Begin the check. The function waits for the figures that are clearly worse."""
        if self.design is self.start:
            return list
        pending = [self._compared(*asked) for asked in self._away_from_points()]

        def wait() -> list[Finding]:
            found = [*self._moment(), *(finding() for finding in pending), *self._structure()]
            return [finding for finding in found if finding.worsening > finding.figure.listed_from]

        return wait

    def _moment(self) -> list[Finding]:
        """At the design point where it has grown most."""
        found = []
        for index in self.problem.points.moment_points:
            old, new = self.start.outcomes[index], self.design.outcomes[index]
            if isinstance(old, Solution) and isinstance(new, Solution):
                condition = self.problem.points.conditions[index]
                found.append(Finding(losses.MOMENT, old.cm, new.cm, self.solver.name, index, condition, old))
        return sorted(found, key=lambda finding: finding.worsening)[-1:]

    def _structure(self) -> Iterator[Finding]:
        shapes = self.problem.case.start.profiles, Profiles.of(self.design.airfoil)
        for figure, quantity in ((losses.STIFFNESS, keeps.STIFFNESS), (losses.REAR_DEPTH, keeps.REAR_DEPTH)):
            yield Finding(figure, quantity.measured(shapes[0]), quantity.measured(shapes[1]))

    def _away_from_points(self) -> Iterator[tuple[WatchedFigure, int, Landmark | Lift]]:
        """Each figure that needs a solve, with the design point whose flow it takes, and its target."""
        points = self.problem.points
        yield losses.OPPOSITE_STALL, points.lowest, UsableLift(sign=-1)
        if 1 in points.outermost:
            yield losses.ROUGH_STALL, points.outermost[1], UsableLift()
        target, own = points.conditions[points.lowest].target, self.design.outcomes[points.lowest]
        if isinstance(target, Lift):
            yield losses.DRAG_BELOW, points.lowest, Lift(round(target.value - losses.BELOW_LOWEST, 6) + 0.0)
        elif isinstance(own, Solution):
            lowest = BELOW_STALL * own.cl if isinstance(target, Stall) else own.cl
            yield losses.DRAG_BELOW, points.lowest, Lift(round(lowest - losses.BELOW_LOWEST, 2) + 0.0)

    def _compared(self, figure: WatchedFigure, point: int, target: Landmark | Lift) -> Callable[[], Finding]:
        """Screen a figure, and begin to solve it if it may be listed. The function waits for it."""
        subjects, conditions = (self.start, self.design), []
        for subject in subjects:
            own = self.problem.points.flapped(subject.flaps)[point]
            flow = flows.rough(own.nominal_flow) if figure is losses.ROUGH_STALL else own.nominal_flow
            conditions.append(Condition(flow, target, flap=own.flap))
        asked = list(zip(subjects, conditions, strict=True))

        def finding(solver: Solver, outcomes: list[Outcome]) -> Finding:
            name = "cl" if isinstance(target, Landmark) else "cd"
            initial, optimized = (getattr(outcome, name, math.nan) for outcome in outcomes)
            start = outcomes[0] if isinstance(outcomes[0], Solution) else None
            is_bound = isinstance(outcomes[1], Bound)
            return Finding(figure, initial, optimized, solver.name, point, conditions[0], start, is_bound)

        model = NeuralFoilSolver()
        screened = finding(model, [self._outcome(model, *pair) for pair in asked])
        is_limited = conditions[1] in self.design.by_condition(self.problem)
        if self.solver.is_surrogate or (screened.worsening < figure.confirmed_from and not is_limited):
            return lambda: screened
        solving = [self.pool.submit(self._outcome, self.solver, *pair) for pair in asked]

        def wait() -> Finding:
            confirmed = finding(self.solver, [task.result() for task in solving])
            return screened if confirmed.start is None else confirmed

        return wait

    def _outcome(self, solver: Solver, subject: SolvedAirfoil, condition: Condition) -> Outcome:
        if solver is self.solver and (outcome := subject.by_condition(self.problem).get(condition)):
            return outcome
        if isinstance(condition.target, Landmark):  # read off the sweep that the report draws
            return solver.trial(subject.airfoil, [condition])[0]
        return solver.solve(subject.airfoil, [condition], wanted=FORCES_ALONE)[0]
