"""Finding the greatest lift in XFoil, by a sweep that takes short steps only where the peak may be."""

from collections.abc import Iterator

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Condition, Outcome, Stall
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.profiles import Profiles
from xfoil_bridge import Alpha, Failure, Flow, Solution, XFoil

MOST_ANGLE = 22.0
_LONG, _WHOLE, _SHORT = 2.0, 1.0, 0.5  # steps, in degrees
_NEAR = 2.0  # degrees from NeuralFoil's stall within which XFoil's nearly always is
_FLAT_SLOPE = 0.025  # Cl a degree, below which a whole degree loses nothing of the peak
# Cl below the peak, and angles in a row with no solution, that end the sweep. Short of NeuralFoil's stall it
# takes more, since at low Reynolds numbers the lift can rise again from a dip.
_EARLY_END, _LATE_END = (0.08, 3), (0.015, 2)
_FEWEST_SOLVED = 3


def greatest_lift(program: XFoil, points: Array, flow: Flow, panels: int) -> tuple[Outcome, int]:
    """The point of most lift on the polar of an (n, 2) outline, and how many angles that took."""
    airfoil, stall = Airfoil("", points), Stall()
    expected = (
        neural.predict(Profiles.of(airfoil), [Condition(flow, stall)]).coefficients.alpha[0, 0] + airfoil.tilt
    )
    outcomes: list[Outcome] = []
    angles = _angles(stall.value, float(expected), outcomes)
    for outcome in program.sweep(points, flow, angles, panels=panels, pressure=True, attempts=1):
        outcomes.append(outcome)
    solved = [each for each in outcomes if isinstance(each, Solution)]
    if len(solved) < _FEWEST_SOLVED:
        return Failure(stall, "too few angles converged to show the stall"), len(outcomes)
    return max(solved, key=lambda each: each.cl), len(outcomes)


def _angles(alpha: float, expected: float, outcomes: list[Outcome]) -> Iterator[Alpha]:
    """Each from the outcomes so far, to which the caller adds."""
    while alpha <= MOST_ANGLE:
        yield Alpha(alpha)
        solved = [each for each in outcomes if isinstance(each, Solution)]
        slope = 1.0
        if len(solved) >= _FEWEST_SOLVED:
            before, last = solved[-2:]
            drop, misses = _LATE_END if alpha > expected else _EARLY_END
            if all(isinstance(each, Failure) for each in outcomes[-misses:]):
                return
            if last.cl < max(each.cl for each in solved) - drop:
                return
            slope = (last.cl - before.cl) / (last.alpha - before.alpha)
        if alpha + _LONG <= expected - _NEAR and isinstance(outcomes[-1], Solution):
            alpha += _LONG
        else:
            alpha += _WHOLE if slope < _FLAT_SLOPE or alpha < expected - _NEAR else _SHORT
