"""Trust-region model management (Alexandrov, Dennis, Lewis and Torczon, 1998).

A cheap model proposes each step, and the costly true problem accepts or rejects it. The model is corrected to
agree with the truth at the centre. Where it proves wrong, it is also given the truth's measured gradient, as
in the model-improvement step of Conn, Scheinberg and Vicente's Introduction to Derivative-Free Optimization.
"""

import math
import statistics
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, Protocol

# Why the loop has ended:
# - converged: the model sees no worthwhile gain on the best feasible point;
# - stalled: the truth confirmed no step, down to the least radius;
# - infeasible: no point is feasible, not even after a restoration with the measured gradient.
Ending = Literal["converged", "stalled", "infeasible"]

# The usual rules for the radius, as in algorithm 4.1 of Nocedal and Wright's Numerical Optimization.
_POOR_RATIO, _GOOD_RATIO, _RADIUS_FACTOR = 0.25, 0.75, 2.0
_ABOVE_MULTIPLIER = 1.5  # a penalty is exact only if it exceeds its constraint's multiplier
_MOST_RESTORATIONS = 4  # each backs off further; if these fail, scatter is not the cause
_MOST_BISECTIONS = 3
_FAR_OFF = 3  # times the gain that is worth a gradient; a smaller error is usually a constant bias


@dataclass(frozen=True)
class Sample:
    """An x with its cost and its violations. The cost is infinite where the truth has no answer."""

    x: list[float]
    cost: float
    violations: dict[str, float]  # by constraint, measured from the bound that the search aims at
    is_feasible: bool = False  # by the real bounds
    is_confirmed: bool = False
    part_violations: dict[str, float] = field(default_factory=dict)  # of constraints that have several parts


@dataclass(frozen=True)
class Proposal:
    """A step to try, and what the model predicts at its end."""

    predicted: Sample
    length: float = 0.0  # in the norm of the radius
    multipliers: dict[str, float] = field(default_factory=dict)  # by constraint
    purpose: Literal["descent", "restoration", "bisection"] = "descent"


class Model(Protocol):
    """A problem with a costly truth and a cheap model of it."""

    def evaluate(self, x: list[float], centre: Sample | None) -> Sample:
        """A quick, unconfirmed value of the truth at x, which can be compared with that at `centre`."""

    def confirm(self, sample: Sample) -> Sample:
        """The confirmed value of the truth at the x that was evaluated last."""

    def step(self, centre: Sample, radius: float) -> Proposal:
        """Minimize the model, corrected to the truth at `centre`, within `radius` of it."""

    def restoration(self, centre: Sample, radius: float, back_offs: Mapping[str, float]) -> list[float]:
        """The nearest x within `radius` at which the model meets each constraint with that much to spare."""

    def measure_gradient(self, centre: Sample) -> bool:
        """Do a part of the work of giving the model the truth's gradient. True once it is all done."""


@dataclass
class TrustRegion:
    """The loop, as plain data. `add` one or more points, call `plan`, and `advance` until its `ending`.

    Samples are compared by one merit function: the cost, plus a penalty on each constraint's violation.
    """

    radius: float
    least_radius: float  # over a shorter step, the truth's scatter hides any change
    restoring_radius: float  # of a restoration; over a longer step, the model's error is not linear
    tolerance: float  # the least fall in cost that is worth a step
    worth_gradient: float  # the least fall in cost that is worth measuring the gradient for
    least_penalty: float  # for a unit of violation, of a constraint that the model does not see bind
    samples: list[Sample] = field(default_factory=list)
    start: list[float] | None = None  # the x to improve on
    proposal: Proposal | None = None  # to try next; None while the gradient is being measured
    penalties: dict[str, float] = field(default_factory=dict)
    is_model_wrong: bool = False  # whether the last step fell short of its predicted gain by that much
    errors: list[float] = field(default_factory=list)  # in the predicted merit, since the last gradient
    first_error: float = 0.0  # by which the uncorrected model underrated the cost of its own optimum
    measured_at: list[float] | None = None  # the centre of the last gradient
    restorations: list[Sample] = field(default_factory=list)  # since the last gradient
    bisections: list[Sample] = field(default_factory=list)
    is_spent: bool = False  # set when the caller's budget is spent; the loop then only seeks feasibility
    ending: Ending | None = None

    @property
    def centre(self) -> Sample:
        """The sample of least merit. One that is not confirmed never leads the search."""
        return min((sample for sample in self.samples if sample.is_confirmed), key=self.merit)

    @property
    def best(self) -> Sample | None:
        """The confirmed, feasible sample of least cost."""
        feasible = (sample for sample in self.samples if sample.is_confirmed and sample.is_feasible)
        return min(feasible, key=lambda sample: sample.cost, default=None)

    @property
    def gap(self) -> float:
        """By how much the best feasible cost exceeds the centre's merit; infinite if none is feasible."""
        return self.best.cost - self.merit(self.centre) if self.best else math.inf

    def merit(self, sample: Sample) -> float:
        misses = sample.violations.items()
        return sample.cost + sum(self.penalties.get(name, self.least_penalty) * miss for name, miss in misses)

    def add(self, model: Model, x: list[float]) -> Sample:
        """Evaluate the truth at x, and confirm that if it clearly beats the centre or the best sample."""
        centre, best = self.centre if self.samples else None, self.best
        sample = model.evaluate(x, centre)
        least_merit, least_cost = self.merit(centre) if centre else math.inf, best.cost if best else math.inf
        would_lead = least_merit == math.inf or self.merit(sample) < least_merit - self.tolerance
        may_be_feasible = sample.is_feasible or not sample.violations
        if would_lead or (may_be_feasible and sample.cost < least_cost - self.tolerance):
            sample = model.confirm(sample)
        self.samples.append(sample)
        return sample

    def advance(self, model: Model) -> None:
        """Try the proposal, or measure some more of the gradient."""
        centre, proposal, self.is_model_wrong = self.centre, self.proposal, False
        if proposal is None:
            if not model.measure_gradient(centre):
                return
            self.measured_at, self.errors, self.restorations, self.bisections = centre.x, [], [], []
            self.radius = max(self.radius, _RADIUS_FACTOR**2 * self.least_radius)
        elif proposal.purpose == "descent":
            self._judge(proposal, centre, self.add(model, proposal.predicted.x))
        else:
            tried = self.restorations if proposal.purpose == "restoration" else self.bisections
            tried.append(self.add(model, proposal.predicted.x))
        self.plan(model)

    def plan(self, model: Model) -> None:
        """Choose what to do next: measure the gradient, try a proposal, or end."""
        self.proposal = self.ending = None
        if self.is_model_wrong and self._may_measure:
            return
        self.proposal = self._descent(model) or self._restoration(model) or self._bisection()
        if self.proposal or (self._may_measure and not self._may_end):
            return
        if self.best is None:
            self.ending = "infeasible"
        else:
            self.ending = "stalled" if self.radius < self.least_radius else "converged"

    @property
    def _may_measure(self) -> bool:
        return self.measured_at != self.centre.x and self.centre.cost < math.inf and not self.is_spent

    @property
    def _may_end(self) -> bool:
        """The criticality test: the loop trusts a model that has found a gain, and is usually accurate.

        One that was far off at its own optimum has missed some effect, and must first be given a gradient.
        """
        if self.measured_at is None and self.first_error > _FAR_OFF * self.worth_gradient:
            return False
        has_gained = self.best is not None and self.best.x != self.start
        return has_gained and statistics.median(self.errors or [0]) <= self.worth_gradient

    def _judge(self, proposal: Proposal, centre: Sample, trial: Sample) -> None:
        """Set the radius by the actual over the predicted fall in merit."""
        if trial.cost == math.inf:
            ratio = -math.inf
        elif centre.cost == math.inf:
            ratio = 1.0
        else:
            predicted, actual = (self.merit(centre) - self.merit(end) for end in (proposal.predicted, trial))
            ratio = actual / predicted
            self.errors.append(predicted - actual)
            self.is_model_wrong = self.centre.cost - proposal.predicted.cost > self.worth_gradient
        if ratio < _POOR_RATIO:
            self.radius = max(min(self.radius, proposal.length), self.least_radius) / _RADIUS_FACTOR
        elif ratio > _GOOD_RATIO:
            self.radius = max(self.radius, _RADIUS_FACTOR * proposal.length)

    def _descent(self, model: Model) -> Proposal | None:
        """The model's optimum within the trust region, if it promises a worthwhile fall in merit."""
        if self.radius < self.least_radius or self.is_spent or self.restorations or self.bisections:
            return None
        for _ in self.samples:  # new penalties can make another sample the centre
            centre = self.centre
            proposal = model.step(centre, self.radius)
            self._update_penalties(centre, proposal)
            if self.centre is centre:
                break
        # A feasible centre may lie within the clearance from a bound, and leaving that is worth no trial.
        present = centre.cost if centre.is_feasible else self.merit(centre)
        return proposal if present - self.merit(proposal.predicted) >= self.tolerance else None

    def _update_penalties(self, centre: Sample, proposal: Proposal) -> None:
        # Powell's rule, as in SLSQP, but with the geometric mean. A step that cannot reach a bound gives it
        # a very large multiplier, which must be forgotten soon.
        for name, multiplier in proposal.multipliers.items():
            wanted = max(_ABOVE_MULTIPLIER * multiplier, self.least_penalty)
            self.penalties[name] = max(wanted, math.sqrt(self.penalties.get(name, 0) * wanted))
        # If the step raises the cost to lessen the violations, the penalties must make that worth while.
        paid = proposal.predicted.cost - centre.cost
        saved = self.merit(centre) - self.merit(proposal.predicted) + paid
        if 0 < saved < _ABOVE_MULTIPLIER * paid:
            for name in centre.violations:
                self.penalties[name] = (
                    self.penalties.get(name, self.least_penalty) * _ABOVE_MULTIPLIER * paid / saved
                )

    @property
    def _wants_feasibility(self) -> bool:
        """Whether the centre misses a bound, and is clearly better than every feasible sample."""
        return not self.centre.is_feasible and self.centre.cost < math.inf and self.gap > self.tolerance

    def _restoration(self, model: Model) -> Proposal | None:
        """The shortest step inside the bounds, from the sample that is nearest to them.

        It aims inside each bound by as much as that has been missed, which measures the truth's scatter.
        """
        has_ended = self.bisections or any(
            sample.is_feasible and sample.is_confirmed for sample in self.restorations
        )
        if not self._wants_feasibility or has_ended or len(self.restorations) >= _MOST_RESTORATIONS:
            return None
        centre = self.centre
        missed = [centre, *(sample for sample in self.restorations if sample.x != centre.x)]
        back_offs = sum((Counter(sample.violations | sample.part_violations) for sample in missed), Counter())
        solved = (sample for sample in missed if sample.cost < math.inf)
        nearest = min(solved, key=lambda sample: sum(sample.violations.values()))
        x = model.restoration(nearest, self.restoring_radius, back_offs)
        return None if self._was_tried(x) else Proposal(Sample(x, nearest.cost, {}), purpose="restoration")

    def _bisection(self) -> Proposal | None:
        """The middle of the line between the best feasible sample and the nearest better one that is not."""
        inside = self.best
        if not self._wants_feasibility or inside is None or len(self.bisections) >= _MOST_BISECTIONS:
            return None
        outside = next(
            (sample for sample in reversed(self.bisections) if not sample.is_feasible), self.centre
        )
        middle = [(a + b) / 2 for a, b in zip(inside.x, outside.x, strict=True)]
        if inside.cost - outside.cost < 2 * self.tolerance or self._was_tried(middle):
            return None
        return Proposal(Sample(middle, (inside.cost + outside.cost) / 2, {}), purpose="bisection")

    def _was_tried(self, x: list[float]) -> bool:
        return any(sample.x == x for sample in self.samples)

    def state(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def restored(cls, state: dict[str, Any]) -> "TrustRegion":
        loop = cls(**state)
        for name in ("samples", "restorations", "bisections"):
            setattr(loop, name, [Sample(**sample) for sample in state[name]])
        if proposal := state["proposal"]:
            loop.proposal = Proposal(**proposal | {"predicted": Sample(**proposal["predicted"])})
        return loop
