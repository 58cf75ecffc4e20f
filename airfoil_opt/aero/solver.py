"""The interface that both solvers meet, and the values that cross it."""

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np

from airfoil_opt.aero import flows
from airfoil_opt.aero.hinge import hinge_moment
from airfoil_opt.aero.landmarks import Bound, Landmark, Stall, StallOnset
from airfoil_opt.aero.sweep import HalfSweep, Outcomes
from airfoil_opt.geometry.airfoil import Airfoil, Array, Mask
from airfoil_opt.geometry.flap import Flap
from xfoil_bridge import Alpha, BoundaryLayer, Failure, Flow, Lift, Solution

Outcome = Solution | Failure
SolverName = Literal["xfoil", "neuralfoil"]
# What a solver gives only if it is wanted, since it takes time. The forces and transition always come.
Output = Literal["pressure", "hinge_moment", "boundary_layer"]
Wanted = frozenset[Output]

FORCES_ALONE: Wanted = frozenset()
PRESSURE: Wanted = frozenset(["pressure"])
BOUNDARY_LAYER: Wanted = PRESSURE | {"boundary_layer"}
TITLES = {"xfoil": "XFoil", "neuralfoil": "NeuralFoil"}


@dataclass(frozen=True)
class Anchor:
    """Makes a condition's angle relative to that of another condition in the same list, as in `clean + 1`."""

    index: int
    share: float = 0.0  # for `clean + 10%`: the share of the other angle's size that is added

    def angle(self, alpha: Any) -> Any:
        """The degrees that are added when the other condition's angle is `alpha`."""
        return alpha + self.share * abs(alpha)


@dataclass(frozen=True)
class Condition:
    """One operating point. With `follows_lift`, `flow.reynolds` holds Re·√Cl, as in level flight."""

    flow: Flow
    target: Alpha | Lift
    follows_lift: bool = False
    flap: Flap | None = None
    anchor: Anchor | None = None

    def flow_at(self, cl: float) -> Flow:
        """The free stream when the lift is `cl`."""
        return flows.at_lift(self.flow, cl) if self.follows_lift else self.flow

    @property
    def nominal_flow(self) -> Flow:
        """A flow that is the same for every airfoil. At a fixed angle, Re·√Cl is therefore taken at Cl 1."""
        return self.flow_at(self.target.value if isinstance(self.target, Lift) else 1)

    @property
    def stall(self) -> "Condition":
        """The greatest lift in the flow of a fixed lift, and on its side of zero."""
        return self.landmark(Stall(sign=1 if self.target.value >= 0 else -1))

    def landmark(self, target: Landmark) -> "Condition":
        """A landmark of this point's polar, which has one Reynolds number for every airfoil."""
        return Condition(self.nominal_flow, target, flap=self.flap)

    def anchored_at(self, solution: Solution) -> "Condition":
        """The condition with its angle as a number, from its anchor's solution."""
        assert self.anchor is not None
        target = dataclasses.replace(self.target, value=self.target.value + self.anchor.angle(solution.alpha))
        if isinstance(target, StallOnset):
            return Condition(self.flow_at(solution.cl), target, flap=self.flap)
        return dataclasses.replace(self, target=target, anchor=None)

    def resolved(self, outcomes: Sequence[Outcome]) -> "Condition | None":
        """The condition with no anchor, from the outcomes of its list. None if its anchor has no solution."""
        if self.anchor is None:
            return self
        outcome = outcomes[self.anchor.index]
        return self.anchored_at(outcome) if isinstance(outcome, Solution) else None

    def flipped(self) -> "Condition":
        """The same condition for the airfoil turned upside down."""
        target = dataclasses.replace(self.target, value=-self.target.value + 0.0)
        if isinstance(target, Landmark):
            target = dataclasses.replace(target, sign=-target.sign)
        anchor = self.anchor and Anchor(self.anchor.index, -self.anchor.share + 0.0)
        flap = self.flap and self.flap.flipped()
        return Condition(flows.flipped(self.flow), target, self.follows_lift, flap, anchor)


def stages(conditions: Sequence[Condition]) -> list[list[int]]:
    """The conditions by index, in the order of solving: each stage's anchors are in earlier stages."""
    found: list[list[int]] = []
    for index in range(len(conditions)):
        depth, anchor = 0, conditions[index].anchor
        while anchor:
            depth, anchor = depth + 1, conditions[anchor.index].anchor
        found += [[] for _ in range(depth + 1 - len(found))]
        found[depth].append(index)
    return found


def stalls_short(target: Alpha | Lift, cl: float) -> Failure:
    """The failure of a fixed lift that lies beyond the greatest, `cl`."""
    return Failure(target, f"it stalls at Cl {cl:z.2f}")


def flipped_outcome(outcome: Outcome) -> Outcome:
    """The outcome of the mirror image: the airfoil and its condition turned upside down."""
    if isinstance(outcome, Failure):
        reason = re.sub(r"(?<=at Cl )-?\d+\.\d+", lambda lift: f"{-float(lift[0]):z.2f}", outcome.reason)
        return Failure(Condition(Flow(1), outcome.target).flipped().target, reason)
    return dataclasses.replace(
        outcome,
        alpha=-outcome.alpha + 0.0,
        cl=-outcome.cl + 0.0,
        cm=-outcome.cm + 0.0,
        transition_upper=outcome.transition_lower,
        transition_lower=outcome.transition_upper,
        pressure=None if outcome.pressure is None else outcome.pressure[::-1],
        boundary_layer=outcome.boundary_layer and BoundaryLayer(*outcome.boundary_layer[::-1]),
    )


@dataclass(frozen=True, eq=False)
class Coefficients:
    """(shapes, conditions) arrays. NaN marks a failed point, or a column that was not asked for."""

    alpha: Array  # degrees
    cl: Array
    cd: Array
    cm: Array
    transition_upper: Array  # x/c
    transition_lower: Array
    cp_min: Array
    hinge_moment: Array
    stall_margin: Array  # degrees, at a condition that a `StallOnset` is anchored to
    mach: Array  # of the free stream
    is_bound: Array  # 1 where the figures are those of a `Bound`, and else 0
    confidence: Array  # from 0 to 1
    misfit: Array  # chords between the shape and what the solver saw of it
    pressure: Array | None = None  # NeuralFoil's Cp, as (shapes, conditions, stations)

    @classmethod
    def of(
        cls, airfoil: Airfoil, conditions: Sequence[Condition], outcomes: Sequence[Outcome]
    ) -> "Coefficients":
        """One airfoil's outcomes as a population of one. Any `conditions` beyond them are left out."""
        rows, conditions = [], conditions[: len(outcomes)]
        for condition, outcome in zip(conditions, outcomes, strict=True):
            if isinstance(outcome, Failure):
                rows.append([np.nan] * 8)
                continue
            moment = np.nan
            if condition.flap and outcome.pressure is not None:
                moment = hinge_moment(airfoil, condition.flap, outcome.pressure)
            transition = (outcome.transition_upper, outcome.transition_lower)
            rows.append(
                [
                    outcome.alpha,
                    outcome.cl,
                    outcome.cd,
                    outcome.cm,
                    *transition,
                    suction_peak(outcome),
                    moment,
                ]
            )
        alpha, cl, cd, cm, upper, lower, cp_min, hinge = np.array(rows).T[:, None]
        margin, mach = (
            stall_margins(conditions, alpha),
            np.array([[condition.flow.mach for condition in conditions]]),
        )
        is_bound = np.array([[isinstance(solved, Bound) for solved in outcomes]], dtype=float)
        figures = (alpha, cl, cd, cm, upper, lower, cp_min, hinge, margin, mach, is_bound)
        return cls(*figures, confidence=np.ones(mach.shape), misfit=np.zeros(mach.shape))

    def __getitem__(self, shapes: Mask | list[int]) -> "Coefficients":
        columns = {name: values[shapes] for name, values in vars(self).items() if values is not None}
        return Coefficients(**columns)


def stall_margins(conditions: Sequence[Condition], alpha: Array) -> Array:
    """The `stall_margin` column, from the (shapes, conditions) angles of attack."""
    margins = np.full(alpha.shape, np.nan)
    for index, condition in enumerate(conditions):
        if isinstance(condition.target, StallOnset) and condition.anchor:
            margins[:, condition.anchor.index] = condition.target.sign * (
                alpha[:, index] - alpha[:, condition.anchor.index]
            )
    return margins


def suction_peak(solution: Solution) -> float:
    """The least Cp, or NaN if the pressure was not asked for."""
    return np.nan if solution.pressure is None else float(solution.pressure[:, 1].min())


class Solver(Protocol):
    """XFoil or NeuralFoil. Threads may share one. Conditions reach it with their anchors resolved."""

    name: SolverName
    version: str
    is_surrogate: bool  # whether it is the model that the searches predict with, and so needs no correction

    @property
    def solves(self) -> int:
        """How many points it has given to an external program; each paneling counts."""
        return 0

    @property
    def label(self) -> str:
        return label(self.name, self.version)

    def fresh(self) -> "Solver":
        """The same solver, with its own count of `solves`."""

    def groups(self, conditions: Sequence[Condition]) -> list[list[int]]:
        """The conditions by index, in groups that are best solved together and can run side by side."""

    def trial(self, airfoil: Airfoil, conditions: Sequence[Condition]) -> list[Outcome]:
        """Quick outcomes for a search, with their pressure. They are not confirmed."""

    def probes(self, airfoils: Sequence[Airfoil], conditions: Sequence[Condition]) -> list[Outcome]:
        """Quick outcomes of nearly equal airfoils, each at one lift or angle, all in the same flow."""
        return [self.trial(airfoil, [at])[0] for airfoil, at in zip(airfoils, conditions, strict=True)]

    def retrial(self, airfoil: Airfoil, condition: Condition, failure: Failure) -> Outcome:
        """Try again a point that `trial` failed on, in another quick way if the solver has one."""

    def solve(
        self,
        airfoil: Airfoil,
        conditions: Sequence[Condition],
        first: Sequence[Outcome] = (),
        wanted: Wanted = PRESSURE,
    ) -> list[Outcome]:
        """Outcomes fit to report, with at least what is `wanted`. `first` has those of `trial`, if known."""

    def boundary_layer(
        self, airfoil: Airfoil, flow: Flow, flap: Flap | None, solution: Solution
    ) -> BoundaryLayer | None:
        """That of a solution which this solver gave earlier in `flow`. None if it is not found again."""

    def completed(self, airfoil: Airfoil, condition: Condition, outcome: Outcome, wanted: Wanted) -> Outcome:
        """A confirmed outcome with its boundary layer, if that is wanted."""
        if "boundary_layer" not in wanted or isinstance(outcome, Failure):
            return outcome
        layer = self.boundary_layer(airfoil, condition.flow_at(outcome.cl), condition.flap, outcome)
        return dataclasses.replace(outcome, boundary_layer=layer)

    def sweep(self, airfoil: Airfoil, half: HalfSweep, flap: Flap | None = None) -> Outcomes:
        """One side of a polar, unconfirmed. Above Mach 0 each solution has its pressure."""


def label(name: str, version: str) -> str:
    """How every output names the solver behind its figures."""
    return f"{TITLES[name]} {version}"
