"""Finding the greatest lift in XFoil, by a sweep that takes short steps only where the peak may be."""

from collections.abc import Iterator

from airfoil_opt.aero.solver import Outcome
from xfoil_bridge import Alpha, Failure, Flow, Solution, XFoil
from xfoil_bridge.values import Array

MOST_ANGLE = 22.0
_STEPS = (2.0, 1.0, 0.5)  # degrees
_ATTACHED_SLOPE = 0.085  # Cl a degree, above which a long step is safe up to
_ATTACHED_ANGLE = 6.0
_FLAT_SLOPE = 0.02  # and below which a whole degree loses nothing of the peak
_STALLED = 0.08  # Cl below the peak; at low Reynolds numbers the lift can rise again from a smaller dip
_MOST_MISSES = 3  # angles in a row with no solution


def greatest_lift(
    program: XFoil, points: Array, flow: Flow, first: float, panels: int
) -> tuple[Outcome, int]:
    """The point of most lift on a polar from the angle `first`, and how many angles that took."""
    outcomes: list[Outcome] = []
    for outcome in program.sweep(
        points, flow, _angles(first, outcomes), panels=panels, pressure=True, attempts=1
    ):
        outcomes.append(outcome)
    solved = [each for each in outcomes if isinstance(each, Solution)]
    if len(solved) < 3:
        return Failure(Alpha(first), "too few angles converged to show the stall"), len(outcomes)
    return max(solved, key=lambda each: each.cl), len(outcomes)


def _angles(alpha: float, outcomes: list[Outcome]) -> Iterator[Alpha]:
    """Each from the outcomes so far, to which the caller adds."""
    long, whole, short = _STEPS
    while alpha <= MOST_ANGLE:
        yield Alpha(alpha)
        solved = [each for each in outcomes if isinstance(each, Solution)]
        if len(solved) < 2:
            alpha += whole
            continue
        if all(isinstance(each, Failure) for each in outcomes[-_MOST_MISSES:]):
            return
        before, last = solved[-2:]
        if last.cl < max(each.cl for each in solved) - _STALLED:
            return
        slope = (last.cl - before.cl) / (last.alpha - before.alpha)
        if slope > _ATTACHED_SLOPE and alpha < _ATTACHED_ANGLE:
            alpha += long
        else:
            alpha += whole if slope < _FLAT_SLOPE else short
