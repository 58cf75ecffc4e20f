"""The check of what a design gives up: figures of the whole section, beside the start's.

NeuralFoil screens each figure that needs a solve. XFoil confirms any that is near its threshold.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

from airfoil_opt.aero import flows
from airfoil_opt.aero.landmarks import SEPARATION_DRAG, Bound, Landmark, Stall, UsableLift
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.polars import to_separation
from airfoil_opt.aero.solver import FORCES_ALONE, Condition, Solver, SolverName
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.kept_lifts import BELOW_STALL
from airfoil_opt.problem.off_design import SolvedAirfoil
from airfoil_opt.problem.problem import Problem
from airfoil_opt.quantities import keeps, losses
from airfoil_opt.quantities.losses import WatchedFigure
from xfoil_bridge import Lift, Solution


class Figure(NamedTuple):
    """One airfoil's value, which is NaN if it has no solution."""

    value: float
    cd: float = math.nan  # at a usable lift
    is_bound: bool = False  # whether a sweep ended short of the stall


@dataclass(frozen=True)
class Finding:
    """One figure of the start and of the design, the same way up as the problem."""

    figure: WatchedFigure
    initial: Figure
    optimized: Figure
    solver: SolverName | None = None
    point: int | None = None  # the design point whose flow it is taken in
    condition: Condition | None = None  # the start's

    @property
    def worsening(self) -> float:
        """Infinite if only the design has no solution, and NaN if the start has none."""
        old, new = self.initial.value, self.optimized.value
        return math.inf if math.isnan(new) and not math.isnan(old) else self.figure.worsening(old, new)

    @property
    def is_listed(self) -> bool:
        return self.worsening > self.figure.listed_from

    @property
    def is_bound(self) -> bool:
        return self.initial.is_bound or self.optimized.is_bound

    @property
    def is_clear(self) -> bool:
        """Whether NeuralFoil's figure is so far to one side of the threshold that its error cannot matter."""
        least, most = self.figure.doubtful
        return not self.is_bound and (self.worsening < least or most < self.worsening < math.inf)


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
            return [finding for finding in found if finding.is_listed]

        return wait

    def _moment(self) -> list[Finding]:
        """At the design point where it has grown most."""
        found = []
        for index in self.problem.points.moment_points:
            old, new = self.start.outcomes[index], self.design.outcomes[index]
            if isinstance(old, Solution) and isinstance(new, Solution):
                condition = self.problem.points.conditions[index]
                moments = Figure(old.cm), Figure(new.cm)
                found.append(Finding(losses.MOMENT, *moments, self.solver.name, index, condition))
        return sorted(found, key=lambda finding: finding.worsening)[-1:]

    def _structure(self) -> Iterator[Finding]:
        shapes = self.problem.case.start.profiles, Profiles.of(self.design.airfoil)
        for figure, quantity in ((losses.STIFFNESS, keeps.STIFFNESS), (losses.REAR_DEPTH, keeps.REAR_DEPTH)):
            yield Finding(figure, Figure(quantity.measured(shapes[0])), Figure(quantity.measured(shapes[1])))

    def _away_from_points(self) -> Iterator[tuple[WatchedFigure, int, Landmark | Lift]]:
        """Each figure that needs a solve, with the design point whose flow it takes, and its target."""
        points = self.problem.points
        yield losses.OPPOSITE_STALL, points.lowest, UsableLift(sign=-1)
        if 1 in points.outermost:
            yield losses.ROUGH_STALL, points.outermost[1], UsableLift()
        target, own = points.conditions[points.lowest].target, self.design.outcomes[points.lowest]
        if isinstance(target, Lift):
            yield losses.DRAG_BELOW, points.lowest, Lift(round(target.value - losses.LIFT_BELOW, 6) + 0.0)
        elif isinstance(own, Solution):
            lowest = BELOW_STALL * own.cl if isinstance(target, Stall) else own.cl
            yield losses.DRAG_BELOW, points.lowest, Lift(round(lowest - losses.LIFT_BELOW, 2) + 0.0)

    def _compared(self, figure: WatchedFigure, point: int, target: Landmark | Lift) -> Callable[[], Finding]:
        """Screen a figure, and begin to solve it if it may be listed. The function waits for it."""
        subjects, conditions = (self.start, self.design), []
        for subject in subjects:
            own = self.problem.points.flapped(subject.flaps)[point]
            flow = flows.rough(own.nominal_flow) if figure is losses.ROUGH_STALL else own.nominal_flow
            conditions.append(Condition(flow, target, flap=own.flap))
        asked = list(zip(subjects, conditions, strict=True))

        def finding(solver: Solver, figures: list[Figure]) -> Finding:
            return Finding(figure, figures[0], figures[1], solver.name, point, conditions[0])

        def begun(is_plain: bool) -> Callable[[], Finding]:
            tasks = [self.pool.submit(self._figure, self.solver, *pair, is_plain) for pair in asked]
            return lambda: finding(self.solver, [task.result() for task in tasks])

        model = NeuralFoilSolver()
        screened = finding(model, [self._figure(model, *pair, True) for pair in asked])
        is_limited = conditions[1] in self.design.by_condition(self.problem)
        if self.solver.is_surrogate or (screened.is_clear and not is_limited):
            return lambda: screened
        # A plain sweep is several times quicker, and is enough to show that little is lost.
        is_plain = not screened.is_listed
        first = begun(is_plain)

        def wait() -> Finding:
            found = first()
            if is_plain and (found.is_listed or math.isnan(found.worsening)):
                found = begun(is_plain=False)()
            return screened if math.isnan(found.initial.value) else found

        return wait

    def _figure(self, solver: Solver, subject: SolvedAirfoil, condition: Condition, is_plain: bool) -> Figure:
        """The Cl of a usable lift, or the Cd at a fixed lift. If a limit holds it, it is the limit's own."""
        airfoil, target = subject.airfoil, condition.target
        outcome = subject.by_condition(self.problem).get(condition) if solver is self.solver else None
        if not isinstance(target, Landmark):
            outcome = outcome or solver.solve(airfoil, [condition], wanted=FORCES_ALONE)[0]
            return Figure(outcome.cd if isinstance(outcome, Solution) else math.nan)
        if solver.is_surrogate or not is_plain:  # XFoil reads it off the sweep that the report draws
            outcome = outcome or solver.trial(airfoil, [condition])[0]
        if isinstance(outcome, Solution):
            return Figure(outcome.cl, outcome.cd, isinstance(outcome, Bound))
        if outcome:
            return Figure(math.nan)
        if target.sign < 0:
            airfoil, condition = airfoil.flipped(), condition.flipped()
        polar = to_separation(solver, airfoil, condition.flow, condition.flap, is_plain=True)
        if (mark := polar.landmark(UsableLift())) is None:
            return Figure(math.nan)
        return Figure(
            target.sign * mark.cl, (polar.extreme("cd", -1) or 0) + SEPARATION_DRAG, not mark.is_reached
        )
