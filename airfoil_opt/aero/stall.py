"""Finding a peak of lift in XFoil, by a sweep that takes short steps only where the peak may be."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from airfoil_opt.aero import flows, neural
from airfoil_opt.aero.solver import Condition, FirstPeak, Outcome, Stall, flipped_outcome
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.profiles import Profiles, peak
from xfoil_bridge import Alpha, Failure, Flow, Solution, XFoil

MOST_ANGLE = 22.0
_FIRST_ANGLE = 2.0
_LONG, _WHOLE, _SHORT = 2.0, 1.0, 0.5  # steps, in degrees
_NEAR = 2.0  # degrees from NeuralFoil's stall within which XFoil's nearly always is
_FLAT_SLOPE = 0.025  # Cl a degree, below which a whole degree loses nothing of the peak
# The fall in Cl, and the number of unsolved angles in a row, that end the sweep. Short of NeuralFoil's stall
# both are larger, since at low Reynolds numbers the lift can rise again from a dip.
_EARLY_END, _LATE_END = (0.08, 3), (0.015, 2)
_FEWEST_SOLVED = 3
_COLD_ATTEMPTS = 3


def lift_peak(
    program: XFoil, points: Array, flow: Flow, target: Stall | FirstPeak, panels: int
) -> tuple[Outcome, int]:
    """Solve for a peak of lift on the polar of an (n, 2) outline.

    Gives the outcome at the peak, and how many angles were solved to find it.
    """
    if target.sign < 0:
        mirrored = dataclasses.replace(target, value=-target.value, sign=1)
        outcome, count = lift_peak(program, points[::-1] * [1, -1], flows.flipped(flow), mirrored, panels)
        return flipped_outcome(outcome), count
    outcomes: list[Outcome] = []
    if isinstance(target, Stall):
        airfoil = Airfoil("", points)
        expected = neural.predict(Profiles.of(airfoil), [Condition(flow, target)]).alpha[0, 0] + airfoil.tilt
        angles, attempts = _towards_stall(float(expected), outcomes), 1
    else:
        angles, attempts = _towards_first_peak(target, outcomes), _COLD_ATTEMPTS
    for outcome in program.sweep(points, flow, angles, panels=panels, pressure=True, attempts=attempts):
        outcomes.append(outcome)
    solved = _solved(outcomes)
    if len(solved) < (_FEWEST_SOLVED if isinstance(target, Stall) else 1):
        return Failure(target, "too few angles converged to show the stall"), len(outcomes)
    highest = max(solved, key=lambda each: each.cl)
    if isinstance(target, FirstPeak) and highest not in (solved[0], solved[-1]):
        # The top of a parabola moves smoothly with the shape, where the highest angle solved would jump.
        alphas, lifts = np.array([(each.alpha, each.cl) for each in solved]).T
        highest = dataclasses.replace(highest, alpha=float(peak(alphas, lifts[None])[0][0]))
    return highest, len(outcomes)


def _solved(outcomes: list[Outcome]) -> list[Solution]:
    return [each for each in outcomes if isinstance(each, Solution)]


def _towards_stall(expected: float, outcomes: list[Outcome]) -> Iterator[Alpha]:
    """Each angle follows from the `outcomes` so far, to which the caller adds."""
    alpha = _FIRST_ANGLE
    while alpha <= MOST_ANGLE:
        yield Alpha(alpha)
        solved, slope = _solved(outcomes), 1.0
        if len(solved) >= _FEWEST_SOLVED:
            before, last = solved[-2:]
            drop, misses = _LATE_END if alpha > expected else _EARLY_END
            if not _solved(outcomes[-misses:]) or last.cl < max(each.cl for each in solved) - drop:
                return
            slope = (last.cl - before.cl) / (last.alpha - before.alpha)
        if alpha + _LONG <= expected - _NEAR and isinstance(outcomes[-1], Solution):
            alpha += _LONG
        else:
            alpha += _WHOLE if slope < _FLAT_SLOPE or alpha < expected - _NEAR else _SHORT


def _towards_first_peak(target: FirstPeak, outcomes: list[Outcome]) -> Iterator[Alpha]:
    """As `_towards_stall`, until the lift first falls."""
    turn, misses = 0.0, _EARLY_END[1]
    while turn <= target.reach + _SHORT or target.value + turn <= MOST_ANGLE:
        yield Alpha(target.value + turn)
        solved = _solved(outcomes)
        if len(solved) > 1 and solved[-1].cl < solved[-2].cl:
            return
        if len(outcomes) >= misses and not _solved(outcomes[-misses:]):
            return
        turn += _SHORT if turn <= target.reach else _WHOLE
