"""Trust-region model management (Alexandrov, Dennis, Lewis and Torczon, 1998).

A cheap model proposes each step, and the costly true problem accepts or rejects it. The model is corrected to
agree with the truth at the centre. If that is not enough, it is also given the truth's measured gradient.
"""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal, Protocol

# Why the loop has ended:
# - converged: the model sees no worthwhile gain on the best feasible point;
# - stalled: the truth bore out no step, down to the least radius;
# - infeasible: no point is feasible, not even after a restoration with the measured gradient.
Ending = Literal["converged", "stalled", "infeasible"]

# The usual rules for the radius, as in algorithm 4.1 of Nocedal and Wright's Numerical Optimization.
_POOR_RATIO, _GOOD_RATIO, _RADIUS_FACTOR = 0.25, 0.75, 2.0
_ABOVE_MULTIPLIER = 1.5  # a penalty is exact only if it exceeds its constraint's multiplier
_PATIENCE = 2  # poor steps in a row before the gradient is measured; the first may only have been too long
_MOST_RESTORATIONS = 4  # each backs off further; if these fail, scatter is not the cause


@dataclass(frozen=True)
class Point:
    """A point with its cost and its violations. The cost is infinite where the truth has no answer."""

    x: list[float]
    cost: float
    violations: dict[str, float]  # by constraint, measured from its backed-off bound
    is_feasible: bool = False  # by the real bounds


@dataclass(frozen=True)
class Step:
    """The model's optimum within the trust region."""

    predicted: Point
    length: float  # in the norm of the radius
    multipliers: dict[str, float]  # by constraint


class Model(Protocol):
    """A problem with a costly truth and a cheap model of it."""

    def evaluate(self, x: list[float]) -> Point:
        """The truth at x. The model may learn from it."""

    def step(self, centre: Point, radius: float) -> Step:
        """Minimize the model, corrected to the truth at `centre`, within `radius` of it."""

    def restoration(self, centre: Point, back_offs: Mapping[str, float]) -> Step:
        """The shortest step to where the model meets each constraint with that much to spare."""

    def measure_gradient(self, centre: Point) -> bool:
        """Do a part of the work of giving the model the truth's gradient. True once it is all done."""


@dataclass
class TrustRegion:
    """The loop, as plain data. Give it one or more `points`, call `plan`, and `advance` until its `ending`.

    Points are compared by one merit function: the cost, plus a penalty on each constraint's violation.
    """

    radius: float
    least_radius: float  # over a shorter step, the truth's scatter hides any change
    tolerance: float  # the least fall in cost that is worth a step
    worth_gradient: float  # and the least that is worth measuring the gradient for
    least_penalty: float  # for a unit of violation, of a constraint that the model does not see bind
    points: list[Point] = field(default_factory=list)  # where the truth is known
    start: list[float] | None = None  # the x to improve on; if that is still the best, the model is in doubt
    step: Step | None = None  # to try next; None while the gradient is being measured
    penalties: dict[str, float] = field(default_factory=dict)
    poor_steps: int = 0  # in a row
    is_doubted: bool = False  # whether the model has misjudged a step's cost since the last gradient
    restorations: int = 0  # steps so far towards feasibility alone, which come last
    measured_at: list[float] | None = None  # the centre of the last gradient
    is_spent: bool = False  # the caller sets it when its budget is; the loop then only restores feasibility
    ending: Ending | None = None

    @property
    def centre(self) -> Point:
        return min(self.points, key=self.merit)

    @property
    def best(self) -> Point | None:
        """The feasible point of least cost."""
        return min((each for each in self.points if each.is_feasible), key=lambda p: p.cost, default=None)

    def merit(self, point: Point) -> float:
        misses = point.violations.items()
        return point.cost + sum(self.penalties.get(name, self.least_penalty) * miss for name, miss in misses)

    def advance(self, model: Model) -> None:
        """Try the next step, or measure some more of the gradient."""
        centre = self.centre
        if self.step is None:
            if not model.measure_gradient(centre):
                return
            self.measured_at, self.poor_steps, self.restorations, self.is_doubted = centre.x, 0, 0, False
            self.radius = max(self.radius, _RADIUS_FACTOR**2 * self.least_radius)
        else:
            self.points.append(trial := model.evaluate(self.step.predicted.x))
            if not self.restorations:
                self._judge(self.step, centre, trial)
        self.plan(model)

    def plan(self, model: Model) -> None:
        """Choose what to do next: try a step, measure the gradient, restore feasibility, or end."""
        self.ending, may_measure = None, self.measured_at != self.centre.x and not self.is_spent
        if self.poor_steps >= _PATIENCE and may_measure:
            self.step = None
        elif self.restorations or self.is_spent or not self._plan_step(model):
            best, merit = self.best, self.merit(self.centre)
            is_wanted = best is None or (not self.centre.is_feasible and merit < best.cost - self.tolerance)
            # A wrong gradient may be what has shrunk the radius: one from another centre, or the model's own
            # if that still promised much.
            is_stalled = self.radius < self.least_radius
            is_stale = is_stalled and (self.measured_at is not None or self.poor_steps > 0)
            is_restored = self.restorations and self.points[-1].is_feasible
            if is_wanted and not is_restored and self.restorations < _MOST_RESTORATIONS:
                self._plan_restoration(model)
            elif may_measure and (best is None or best.x == self.start or self.is_doubted or is_stale):
                self.step = None
            elif best is None:
                self.ending = "infeasible"
            else:
                self.ending = "stalled" if is_stalled else "converged"

    def _judge(self, step: Step, centre: Point, trial: Point) -> None:
        """Set the radius by the actual over the predicted fall in merit."""
        predicted, actual = (self.merit(centre) - self.merit(each) for each in (step.predicted, trial))
        ratio = actual / predicted if predicted > 0 else -math.inf
        self.is_doubted |= self.worth_gradient < trial.cost - step.predicted.cost < math.inf
        is_costly = ratio < _POOR_RATIO and predicted > self.worth_gradient
        self.poor_steps = self.poor_steps + 1 if is_costly else 0
        if self.poor_steps >= _PATIENCE and self.measured_at != self.centre.x:
            return  # the gradient is to blame, and not the radius
        if ratio < _POOR_RATIO:
            self.radius = max(min(self.radius, step.length), self.least_radius) / _RADIUS_FACTOR
        elif ratio > _GOOD_RATIO:
            self.radius = max(self.radius, _RADIUS_FACTOR * step.length)

    def _plan_step(self, model: Model) -> bool:
        """Solve the subproblem, and say whether its step is worth a trial."""
        if self.radius < self.least_radius:
            return False
        for _ in self.points:  # new penalties can make another point the centre
            centre = self.centre
            self.step = model.step(centre, self.radius)
            self._update_penalties(centre, self.step)
            if self.centre is centre:
                break
        assert self.step is not None
        return self.merit(centre) - self.merit(self.step.predicted) >= self.tolerance

    def _update_penalties(self, centre: Point, step: Step) -> None:
        for name, multiplier in step.multipliers.items():  # Powell's rule, as in SLSQP
            wanted = max(_ABOVE_MULTIPLIER * multiplier, self.least_penalty)
            self.penalties[name] = max(wanted, (self.penalties.get(name, 0) + wanted) / 2)
        # If the step pays for feasibility, the penalties must make that worth while.
        paid = step.predicted.cost - centre.cost
        saved = self.merit(centre) - self.merit(step.predicted) + paid
        if 0 < saved < _ABOVE_MULTIPLIER * paid:
            for name in centre.violations:
                self.penalties[name] = (
                    self.penalties.get(name, self.least_penalty) * _ABOVE_MULTIPLIER * paid / saved
                )

    def _plan_restoration(self, model: Model) -> None:
        """Aim inside each bound by as much as it has been missed, which measures the truth's scatter."""
        missed = [self.centre, *self.points[len(self.points) - self.restorations :]]
        back_offs = sum((Counter(each.violations) for each in missed), Counter())
        latest = next(each for each in reversed(missed) if each.cost < math.inf or each is self.centre)
        self.step, self.restorations = model.restoration(latest, back_offs), self.restorations + 1

    def state(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def restored(cls, state: dict[str, Any]) -> "TrustRegion":
        step = state["step"] and Step(**state["step"] | {"predicted": Point(**state["step"]["predicted"])})
        return replace(cls(**state), points=[Point(**each) for each in state["points"]], step=step)
