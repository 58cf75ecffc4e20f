"""One half of a polar: marching outwards from its first angle, and knowing when the stall is passed."""

import dataclasses
import itertools
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from airfoil_opt.aero import flows
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.solver import Outcome, Solver
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.flap import Flap, deflected
from xfoil_bridge import Alpha, Failure, Flow, Solution

# Which angles that fail short of the stall are tried again, by the solver's slower routes.
Retries = Literal["none", "wide gaps", "all"]

SEPARATED_DRAG = 0.03  # Cd above which the stall has begun, even if the lift still grows

_MOST_ANGLE = 25.0
# Past the expected stall, a slight drop in Cl or a lift that stays level for some degrees ends the sweep.
# Before it, only a clear drop does, since at low Reynolds numbers the lift can rise again from a dip.
_SLIGHT_DROP, _LEVEL_DEGREES, _CLEAR_DROP = 0.015, 2.0, 0.08
_DEEP_STALL_DRAG = 0.12  # Cd of a fully separated flow, whose lift may creep up for ever
_LEAST_STALL_LIFT = 0.3  # Cl that even a separated flow reaches
# Failures in a row that end the sweep: past the expected stall, and before it.
_LATE_MISSES, _EARLY_MISSES = 2, 5


@dataclass(frozen=True)
class PolarHalf:
    """The `angles`, in degrees, run upwards if `sign` is 1 and downwards if it is -1."""

    solver: Solver
    airfoil: Airfoil  # with its flap not deflected
    flap: Flap | None
    flow_at: Callable[[float], Flow]  # from the angle
    sign: int
    angles: list[float]
    step: float  # degrees, beyond the `angles`
    retries: Retries
    passes_stall: bool  # whether it goes on beyond the `angles`

    def flipped(self) -> "PolarHalf":
        """The same half of the airfoil turned upside down."""
        return dataclasses.replace(
            self,
            airfoil=self.airfoil.flipped(),
            flap=self.flap and self.flap.flipped(),
            flow_at=lambda alpha: flows.flipped(self.flow_at(-alpha)),
            sign=-self.sign,
            angles=[-alpha + 0.0 for alpha in self.angles],
        )

    def solve(self) -> dict[float, Outcome]:
        """The outcome at each angle."""
        if self.passes_stall:
            outcomes = self._through_stall()
            return outcomes | self._solve_with_retries(self._worth_retrying(outcomes))
        if self.retries == "none":
            return dict(zip(self.angles, self._march(self.angles), strict=True))
        return self._solve_with_retries(self.angles)

    def _through_stall(self) -> dict[float, Outcome]:
        last = self.angles[-1]
        steps = range(1, int((_MOST_ANGLE - self.sign * last) / self.step) + 1)
        angles = self.angles + [round(last + self.sign * self.step * n, 6) + 0.0 for n in steps]
        outcomes: dict[float, Outcome] = {}
        with closing(self._march(angles)) as march:
            for alpha, outcome in zip(angles, march, strict=True):
                outcomes[alpha] = outcome
                if isinstance(outcome, Failure):
                    if self._gives_up(alpha, outcomes):
                        break
                elif len(outcomes) >= len(self.angles) and self._is_past_peak(outcome, outcomes):
                    break
        reason = "not tried, since the angles before it had no solution"
        return outcomes | {alpha: Failure(Alpha(alpha), reason) for alpha in self.angles[len(outcomes) :]}

    def _gives_up(self, alpha: float, outcomes: dict[float, Outcome]) -> bool:
        """Whether so many angles up to `alpha` failed that going on would waste time."""
        latest_first = reversed(outcomes.values())
        misses = len(list(itertools.takewhile(lambda each: isinstance(each, Failure), latest_first)))
        peak = self._peak(outcomes)
        # At a sharp nose XFoil can fail while the lift is still small, and solve again deeper in the stall.
        if self.retries != "none" and (peak is None or self._is_short_of_stall(peak)):
            return misses >= _EARLY_MISSES
        return misses >= _LATE_MISSES and (misses >= _EARLY_MISSES or self._is_past_expected_stall(alpha))

    def _is_past_peak(self, last: Solution, outcomes: dict[float, Outcome]) -> bool:
        peak = self._peak(outcomes) or last
        drop, degrees = abs(peak.cl - last.cl), abs(peak.alpha - last.alpha)
        if drop > _CLEAR_DROP or last.cd > _DEEP_STALL_DRAG:
            return True
        has_peaked = drop > _SLIGHT_DROP or round(degrees, 3) >= _LEVEL_DEGREES
        return has_peaked and self._is_past_expected_stall(last.alpha)

    def _worth_retrying(self, outcomes: dict[float, Outcome]) -> list[float]:
        """The failed angles for the slower routes, which take seconds where the flow has separated."""
        if self.retries == "none":
            return []
        failed = [alpha for alpha, outcome in outcomes.items() if isinstance(outcome, Failure)]
        peak = self._peak(outcomes)
        if peak is None:
            return failed
        beyond = []
        if self.retries == "wide gaps":
            # Where XFoil lost the flow at a sharp nose, it often finds the separated flow further out.
            if list(outcomes)[-1] in failed and self._is_short_of_stall(peak):
                beyond = failed[-1:]
            runs = itertools.groupby(outcomes, key=lambda alpha: isinstance(outcomes[alpha], Failure))
            gaps = [list(alphas) for is_gap, alphas in runs if is_gap]
            failed = [alpha for gap in gaps if len(gap) > 1 for alpha in gap]
        wanted = [alpha for alpha in failed if alpha in self.angles or self.sign * (peak.alpha - alpha) > 0]
        wanted = [alpha for alpha in wanted if not self._is_past_expected_stall(alpha)]
        return list(dict.fromkeys(wanted + beyond))

    def _is_short_of_stall(self, peak: Solution) -> bool:
        return self.sign * peak.cl < _LEAST_STALL_LIFT and peak.cd < SEPARATED_DRAG

    def _peak(self, outcomes: dict[float, Outcome]) -> Solution | None:
        solved = [each for each in outcomes.values() if isinstance(each, Solution)]
        return max(solved, key=lambda each: self.sign * each.cl, default=None)

    def _is_past_expected_stall(self, alpha: float) -> bool:
        return self.sign * alpha > self._expected_stall

    @cached_property
    def _expected_stall(self) -> float:
        """Degrees outwards from zero at which NeuralFoil's lift first stops rising, or it has no answer."""
        angles = (self.sign * np.arange(_MOST_ANGLE)).tolist()
        outcomes = NeuralFoilSolver().polar(self.airfoil, self.flow_at(angles[-1]), angles, self.flap)
        lifts = [self.sign * each.cl if isinstance(each, Solution) else np.nan for each in outcomes]
        return float(np.append(np.diff(lifts) > 0, False).argmin())

    def _march(self, angles: list[float]) -> Generator[Outcome, None, None]:
        """The angles in turn, each from the boundary layer of the last."""
        outline = deflected(self.airfoil, self.flap)
        for flow, alphas in itertools.groupby(angles, self.flow_at):
            if self.flap and self.solver.is_surrogate:  # which has its own model of a flap
                yield from self.solver.polar(self.airfoil, flow, list(alphas), self.flap)
            else:
                yield from self.solver.sweep(outline, flow, list(alphas))

    def _solve_with_retries(self, angles: list[float]) -> dict[float, Outcome]:
        outcomes: dict[float, Outcome] = {}
        for flow, group in itertools.groupby(angles, self.flow_at):
            alphas = list(group)
            outcomes |= zip(alphas, self.solver.polar(self.airfoil, flow, alphas, self.flap), strict=True)
        return outcomes
