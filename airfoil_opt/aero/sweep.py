"""The one sweep: a polar's angles from 0° upwards, with short steps near the stall, until that is passed.

The negative side of a polar is swept as the positive side of the airfoil turned upside down. Where XFoil
barely converges rounding decides, and only in this way does a mirrored airfoil get the mirrored figures.
"""

import dataclasses
import itertools
import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.landmarks import LEAST_STALL_LIFT, SEPARATION_DRAG, HalfPolar
from xfoil_bridge import Failure, Flow, Solution

Outcomes = dict[float, Solution | Failure]  # by angle
# Solves angles in turn in one flow, and gives each with its outcome. It reads the next angle only
# after it has solved the previous one.
March = Callable[[Flow, Iterable[float]], Generator[tuple[float, Solution | Failure], None, None]]

STEP, FINE_STEP = 1.0, 0.5  # degrees: the usual step, and the one near the stall

_MOST_ANGLE = 25.0
_HIGH_DRAG = 0.5 * SEPARATION_DRAG  # Cd above the side's least, from which the stall is near
_DEEP_STALL_DRAG = 0.12  # Cd above the least; in this deep stall the lift may creep up without end
_FLAT_SLOPE = 0.025  # Cl a degree, below which a whole degree loses nothing of the peak
_STEEP_SLOPE = 0.06  # Cl a degree, above which a whole degree can hide more lift than `keep` allows
_DEEPEST_DIP = 0.06  # in Cl; after a smaller fall, a separated flow can still rise to a second peak
# A laminar separation can close again while transition on the suction side is behind this x/c.
_LAMINAR_RUN = 0.2
_DEEP_LAMINAR_DRAG = 0.18  # Cd above the least, up to which it has closed on thick sections at low Re
# Unsolved angles in a row that end the sweep: near separation or past it, and short of it.
_NEAR_MISSES, _EARLY_MISSES = 3, 8


@dataclass(frozen=True)
class HalfSweep:
    """The positive side of a polar. Angles are in degrees."""

    flow: Flow
    angles: tuple[float, ...] = (0.0,)  # that are always solved, rising
    step: float | None = STEP  # on the way through the stall; None ends the sweep with its `angles`
    later_flow: tuple[float, Flow] | None = None  # the angle beyond which another flow holds, and that flow
    patience: int = _EARLY_MISSES  # unsolved angles in a row that end it, short of the stall
    is_plain: bool = False  # whether XFoil marches into the stall with no restart, as its users do by hand
    seeks_peak: bool = True  # if not, it ends once the flow has separated for good, with the usable lift
    last_lift: float = math.inf  # Cl beyond which no more of the `angles` are needed

    def flow_at(self, alpha: float) -> Flow:
        return self.later_flow[1] if self.later_flow and alpha > self.later_flow[0] else self.flow

    @property
    def grid(self) -> list[float]:
        """Every angle that it may try, rising."""
        if self.step is None:
            return list(self.angles)
        return sorted({*self.angles, *np.arange(0, _MOST_ANGLE + 1e-6, self._fine_step).round(6).tolist()})

    def solve(self, march: March, second_march: March | None = None) -> Outcomes:
        """The outcome at each angle that was tried, by rising angle.

        If the solutions break off where the lift may still rise, `second_march` goes on from the usable lift
        in fine steps. It should have another paneling, since XFoil seldom fails at the same angle on two.
        """
        first = self._marched(march, {})
        last, lift, is_sure = _usable_lift(first)
        is_cut_short = self.seeks_peak and not _cannot_recover(_solved(first)) and _misses(first) > 0
        if self.step is None or second_march is None or (is_sure and not is_cut_short):
            return first
        fine = dataclasses.replace(self, step=self._fine_step, patience=_NEAR_MISSES)
        second = fine._marched(
            second_march, {alpha: outcome for alpha, outcome in first.items() if alpha < last}
        )
        if _usable_lift(second)[1] <= lift or is_sure:
            # It has added nothing to the usable lift, so only the angles that the first one lacks are taken.
            second = {alpha: outcome for alpha, outcome in second.items() if _is_gap(first, alpha)}
        solved = {alpha: outcome for alpha, outcome in second.items() if isinstance(outcome, Solution)}
        return dict(sorted((first | solved).items()))

    @property
    def _fine_step(self) -> float:
        assert self.step is not None
        return self.step / math.ceil(self.step / FINE_STEP - 1e-6)

    def _marched(self, march: March, known: Outcomes) -> Outcomes:
        """The `known` outcomes, and those of the angles beyond them."""
        outcomes = dict(known)
        for flow, alphas in itertools.groupby(self._chosen_angles(outcomes), self.flow_at):
            with closing(march(flow, alphas)) as solved:
                for alpha, outcome in solved:
                    outcomes[alpha] = outcome
        return outcomes

    def _chosen_angles(self, outcomes: Outcomes) -> Iterator[float]:
        """The next angle, chosen from the `outcomes` so far. The caller adds each new outcome to those."""
        known = max(outcomes, default=-math.inf)
        for alpha in (angle for angle in self.grid if angle > known):
            has_last_lift = any(solution.cl > self.last_lift for solution in _solved(outcomes))
            if has_last_lift or (self.step and self._has_ended(outcomes)):
                return
            # Below the first angle that is asked for, only the least drag is needed, so the step is double.
            step = self.step and self.step * (2 if alpha < self.angles[0] else 1)
            is_regular = not step or abs(math.remainder(alpha, step)) < 1e-5
            if is_regular or alpha in self.angles or _is_near_stall(outcomes):
                yield alpha

    def _has_ended(self, outcomes: Outcomes) -> bool:
        solved, misses = _solved(outcomes), _misses(outcomes)
        if not solved:
            return misses >= self.patience
        has_separated = _has_separated(solved)
        if misses:
            # At a sharp nose XFoil can fail while the lift is still small, and solve again further out.
            is_early = (
                _excess_drag(solved) < _HIGH_DRAG
                or max(solution.cl for solution in solved) < LEAST_STALL_LIFT
            )
            if is_early or solved[-1].transition_upper > _LAMINAR_RUN:
                return misses >= self.patience
            return misses >= _NEAR_MISSES or (has_separated and not self.seeks_peak)
        if self.angles[-1] not in outcomes:
            return False
        return _cannot_recover(solved) or (has_separated and not self.seeks_peak)


def _has_separated(solved: Sequence[Solution]) -> bool:
    """Whether the flow has separated for good, and not in a laminar bubble that may close again."""
    return solved[-1].transition_upper <= _LAMINAR_RUN and _excess_drag(solved) > SEPARATION_DRAG


def _cannot_recover(solved: Sequence[Solution]) -> bool:
    """Whether no higher peak of lift can follow: the stall is deep, or the lift has fallen well past one."""
    if not solved:
        return False
    has_fallen = max(solution.cl for solution in solved) - solved[-1].cl > _DEEPEST_DIP
    deepest = _DEEP_LAMINAR_DRAG if solved[-1].transition_upper > _LAMINAR_RUN else _DEEP_STALL_DRAG
    return (_has_separated(solved) and has_fallen) or _excess_drag(solved) > deepest


def _is_gap(outcomes: Outcomes, alpha: float) -> bool:
    """Whether an angle failed, or lies beyond the last solution."""
    last = max(
        (angle for angle, outcome in outcomes.items() if isinstance(outcome, Solution)), default=-math.inf
    )
    return alpha > last or isinstance(outcomes.get(alpha), Failure)


def _usable_lift(outcomes: Outcomes) -> tuple[float, float, bool]:
    """The last solved angle short of the usable lift, that lift, and whether fine steps would add nothing."""
    solved = _solved(outcomes)
    if not solved:
        return -math.inf, -math.inf, False
    side = HalfPolar.of(solved)
    reading = side.usable_lift()
    last = int(reading.column[0])
    turns, gains = np.diff(side.alpha[0]), np.diff(side.cl[0])
    is_steep = 0 < last < len(turns) and gains[last - 1] > _STEEP_SLOPE * turns[last - 1]
    is_coarse = is_steep and turns[last] > FINE_STEP + 0.01
    alpha = next(alpha for alpha, outcome in outcomes.items() if outcome is solved[last])
    return alpha, float(reading.cl[0]), bool(reading.is_reached[0]) and not is_coarse


def _is_near_stall(outcomes: Outcomes) -> bool:
    """Whether the lift still rises, while the drag nears that of separation or one angle has failed."""
    solved = _solved(outcomes)
    if len(solved) < 2:
        return False
    before, last, excess = *solved[-2:], _excess_drag(solved)
    is_rising = last.cl - before.cl > _FLAT_SLOPE * (last.alpha - before.alpha)
    misses = _misses(outcomes)
    return (
        is_rising and excess < 2 * SEPARATION_DRAG and (misses == 1 or (excess > _HIGH_DRAG and not misses))
    )


def _solved(outcomes: Outcomes) -> list[Solution]:
    return [outcome for outcome in outcomes.values() if isinstance(outcome, Solution)]


def _excess_drag(solved: Sequence[Solution]) -> float:
    """The last Cd above the least."""
    return solved[-1].cd - min(solution.cd for solution in solved)


def _misses(outcomes: Outcomes) -> int:
    """How many of the latest angles in a row have no solution."""
    return len(
        list(itertools.takewhile(lambda outcome: isinstance(outcome, Failure), reversed(outcomes.values())))
    )
