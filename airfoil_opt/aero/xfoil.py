"""XFoil behind the solver interface. A figure is reported only when two panelings agree on it."""

import dataclasses
import math
import threading
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import pairwise

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Condition, FirstPeak, Outcome, SolverName, Stall
from airfoil_opt.aero.stall import lift_peak
from airfoil_opt.errors import SolverError
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.geometry.profiles import Profiles
from xfoil_bridge import Alpha, Failure, Flow, Lift, Solution, XFoil, XFoilError

PANELINGS = (160, 200, 240)
CLOSE_AGREEMENT = 0.02  # in Cd: two panelings this close need no third
AGREEMENT = 0.03  # among all three
STALL_AGREEMENT = 0.03  # in Cl, between two panelings' greatest lifts
PEAK_AGREEMENT = 0.6  # degrees, between their first peaks of lift
# Cl beyond NeuralFoil's stall from which a lift that fails gets no third paneling, and no second.
_AT_STALL, _PAST_STALL = -0.05, 0.15
_ATTEMPTS = 6
_TRIAL_ATTEMPTS = 3  # a candidate that is hard to converge is no design to deliver
_LONGEST_STEP = 2.0  # degrees; a longer one takes as many iterations as a cold start, and fails more often
_LONGEST_CHAIN = 3  # points; more are solved as two chains, one for each of two cores
_MOST_FILE_POINTS = 300
_REYNOLDS_STEPS = 8
_REYNOLDS_TOLERANCE = 0.005  # moves the drag by about 0.2 %
_STALL_REYNOLDS_TOLERANCE = 0.05  # moves the greatest lift by about 0.01
_TYPICAL_LIFT, _TYPICAL_STALL = 0.7, 1.3  # Cl from which Re·√Cl is iterated


@contextmanager
def _running() -> Iterator[None]:
    try:
        yield
    except XFoilError as error:
        raise SolverError(f"{error}. Check the program and the space for temporary files.") from error


class XFoilSolver:
    """An XFoil program that is known to work. See `Solver` for its methods."""

    name: SolverName = "xfoil"
    is_surrogate = False

    def __init__(self, program: XFoil) -> None:
        self.program = program
        self.version = program.version
        self.solves = 0  # points asked of XFoil; each paneling counts
        self._counting = threading.Lock()

    def __reduce__(self) -> tuple[type, tuple[XFoil]]:
        return XFoilSolver, (self.program,)  # for worker processes; a lock cannot be sent

    def fresh(self) -> "XFoilSolver":
        return XFoilSolver(self.program)

    def groups(self, conditions: Sequence[Condition]) -> list[list[int]]:
        """Chains of points in one flow, each of which starts from the boundary layer of the last."""
        alike = defaultdict(list)
        for index in sorted(range(len(conditions)), key=lambda index: conditions[index].target.value):
            each = conditions[index]
            alike[index if _stands_alone(each) else (each.flow, type(each.target), each.flap)].append(index)
        chains = []
        for rising in alike.values():
            breaks = [
                end
                for end in range(1, len(rising))
                if not _follows(*(conditions[i] for i in rising[end - 1 : end + 1]))
            ]
            for first, end in pairwise([0, *breaks, len(rising)]):
                # A cold start is quickest and surest in the middle of the range.
                middle = (first + end - 1) // 2
                down, up = rising[first : middle + 1][::-1], rising[middle + 1 : end]
                chains += [down + up] if end - first <= _LONGEST_CHAIN else [down, up]
        # The longest work goes first, so that the cores end together.
        return sorted(chains, key=lambda chain: (not _is_peak(conditions[chain[0]]), -len(chain)))

    def solve(
        self, airfoil: Airfoil, conditions: Sequence[Condition], first: Sequence[Outcome] = ()
    ) -> list[Outcome]:
        """Confirmed outcomes. `first` holds those of `trial`, if they are known."""
        outcomes = list(first or self.trial(airfoil, conditions))
        # XFoil takes seconds to run through every way to a lift that it cannot reach.
        shortfalls = [_shortfall(airfoil, *each) for each in zip(conditions, outcomes, strict=True)]
        hopeful = [index for index, shortfall in enumerate(shortfalls) if shortfall < _PAST_STALL]
        second = self.trial(airfoil, [conditions[index] for index in hopeful], PANELINGS[1])
        for index, outcome in zip(hopeful, second, strict=True):
            if isinstance(outcome, Solution) or shortfalls[index] < _AT_STALL:
                outcomes[index] = self._confirmed(airfoil, conditions[index], outcomes[index], outcome)
        return outcomes

    @_running()
    def trial(
        self, airfoil: Airfoil, conditions: Sequence[Condition], panels: int = PANELINGS[0]
    ) -> list[Outcome]:
        """A quick, unconfirmed look on one paneling. Neighbours in one flow start from each other."""
        outcomes: list[Outcome] = []
        breaks = [end for end in range(1, len(conditions)) if not _follows(*conditions[end - 1 : end + 1])]
        for first, end in pairwise([0, *breaks, len(conditions)] if conditions else []):
            chain, flow = conditions[first:end], conditions[first].flow
            points = _coordinates(deflected(airfoil, chain[0].flap))
            if _stands_alone(chain[0]):
                outcomes.append(self._point(points, chain[0], panels, _TRIAL_ATTEMPTS))
            else:
                outcomes += self._chain(points, flow, [each.target for each in chain], panels)
        return [_on_panels(each, panels) for each in outcomes]

    def retrial(self, airfoil: Airfoil, condition: Condition, failure: Failure) -> Outcome:
        # Most failures are a cycle of transition between two panels, which another paneling does not have.
        return self.trial(airfoil, [condition], PANELINGS[1])[0]

    def _confirmed(self, airfoil: Airfoil, condition: Condition, *known: Outcome) -> Outcome:
        """Of two panelings that agree closely, the less favourable; else the median of three."""
        outcomes = list(known)
        if agreed := _agreed(condition, outcomes, CLOSE_AGREEMENT):
            return agreed
        points = _coordinates(deflected(airfoil, condition.flap))
        # A stall's sweep would only fail again, but a point has more ways to be approached.
        failed = [panels for panels, each in zip(PANELINGS, known, strict=False) if isinstance(each, Failure)]
        for panels in (PANELINGS[-1], *(() if _is_peak(condition) else failed)):
            outcomes.append(_on_panels(self._point(points, condition, panels, _ATTEMPTS), panels))
            if agreed := _agreed(condition, outcomes, AGREEMENT):
                return agreed
            if all(isinstance(each, Failure) for each in outcomes):
                break
        solved = [each for each in outcomes if isinstance(each, Solution)]
        if not solved:
            return outcomes[-1]
        if _is_peak(condition):
            figures = "peak of lift (" + ", ".join(f"{each.cl:.2f} at {each.alpha:.1f}°" for each in solved)
        else:
            figures = "drag (" + ", ".join(f"{each.cd:.5f}" for each in solved)
        return Failure(condition.target, f"no two panelings agree on the {figures})")

    @_running()
    def polar(
        self, airfoil: Airfoil, flow: Flow, alphas: Sequence[float], flap: Flap | None = None
    ) -> list[Outcome]:
        self._count(len(alphas))
        points, panels = _coordinates(deflected(airfoil, flap)), PANELINGS[0]
        outcomes = self.program.polar(points, flow, alphas, panels=panels, pressure=flow.mach > 0)
        return [_on_panels(each, panels) for each in outcomes]

    def sweep(self, airfoil: Airfoil, flow: Flow, alphas: Iterable[float]) -> Generator[Outcome, None, None]:
        points, panels = _coordinates(airfoil), PANELINGS[0]
        sweep = self.program.sweep(
            points, flow, map(Alpha, alphas), panels=panels, pressure=flow.mach > 0, attempts=1
        )
        with _running(), closing(sweep):
            yield from (_on_panels(each, panels) for each in sweep)

    def _chain(self, points: Array, flow: Flow, targets: list[Alpha | Lift], panels: int) -> list[Outcome]:
        """Each from the one before. Those that fail ahead of the first success are tried back from it."""

        def sweep(order: list[Alpha | Lift], attempts: int) -> list[Outcome]:
            self._count(len(order))
            return list(
                self.program.sweep(points, flow, order, panels=panels, pressure=True, attempts=attempts)
            )

        outcomes = sweep(targets, _TRIAL_ATTEMPTS)
        if first := next((index for index, each in enumerate(outcomes) if isinstance(each, Solution)), 0):
            outcomes[:first] = sweep(targets[first::-1], 1)[:0:-1]
        return outcomes

    @_running()
    def _point(self, points: Array, condition: Condition, panels: int, attempts: int) -> Outcome:
        # XFoil's own Re·√Cl mode also changes the Mach number, so at a fixed angle Re is iterated here.
        target, is_stall = condition.target, isinstance(condition.target, Stall)
        cl = target.value if isinstance(target, Lift) else _TYPICAL_STALL if is_stall else _TYPICAL_LIFT
        for _ in range(_REYNOLDS_STEPS):
            flow, solves = condition.flow_at(cl), 1
            if isinstance(target, Stall | FirstPeak):
                outcome, solves = lift_peak(self.program, points, flow, target, panels)
            else:
                outcome = self.program.solve(
                    points, flow, target, panels=panels, pressure=True, attempts=attempts
                )
            self._count(solves)
            if isinstance(outcome, Failure):
                return outcome
            cl = outcome.cl
            tolerance = _STALL_REYNOLDS_TOLERANCE if is_stall else _REYNOLDS_TOLERANCE
            if abs(condition.flow_at(cl).reynolds / flow.reynolds - 1) < tolerance:
                return outcome
        return Failure(target, "the Reynolds number and the lift did not settle on each other")

    def _count(self, points: int) -> None:
        with self._counting:
            self.solves += points


def _shortfall(airfoil: Airfoil, condition: Condition, outcome: Outcome) -> float:
    """By how much NeuralFoil's greatest lift falls short of a fixed lift that XFoil failed on.

    It is −∞ for any other outcome, and at least zero where NeuralFoil has no answer either.
    """
    if isinstance(outcome, Solution) or not isinstance(condition.target, Lift):
        return -math.inf
    sign = 1 if condition.target.value >= 0 else -1
    stall = Condition(condition.nominal_flow, Stall(sign=sign), flap=condition.flap)
    found = neural.predict(Profiles.of(airfoil), [stall, condition])
    shortfall = sign * float(condition.target.value - found.cl[0, 0])
    return shortfall if found.confidence[0, 1] >= neural.TRUSTED else max(shortfall, 0)


def _is_peak(condition: Condition) -> bool:
    return isinstance(condition.target, Stall | FirstPeak)


def _stands_alone(condition: Condition) -> bool:
    """Whether it cannot share a chain: it is a sweep of its own, or has a Reynolds number of its own."""
    return condition.follows_lift or _is_peak(condition)


def _follows(last: Condition, each: Condition) -> bool:
    """Whether a point is best started from the boundary layer of the last."""
    if _stands_alone(each) or dataclasses.replace(last, target=each.target) != each:
        return False
    reach = last.target.offset(_LONGEST_STEP).value - last.target.value
    return type(last.target) is type(each.target) and abs(each.target.value - last.target.value) <= reach


def _on_panels(outcome: Outcome, panels: int) -> Outcome:
    return dataclasses.replace(outcome, panels=panels) if isinstance(outcome, Solution) else outcome


def _agreed(condition: Condition, outcomes: list[Outcome], tolerance: float) -> Solution | None:
    """The second most favourable solution, if any two agree: within `tolerance` in drag, or on the stall."""
    solved, target = [each for each in outcomes if isinstance(each, Solution)], condition.target
    if isinstance(target, Stall | FirstPeak):
        name, most = ("cl", STALL_AGREEMENT) if isinstance(target, Stall) else ("alpha", PEAK_AGREEMENT)
        solved.sort(key=lambda each: -target.sign * getattr(each, name))
        # A sweep that ends early only understates the peak, so the median of three stands in any case.
        agree = len(solved) > 2 or any(
            abs(getattr(a, name) - getattr(b, name)) <= most for a, b in pairwise(solved)
        )
    else:
        solved.sort(key=lambda each: each.cd)
        agree = any(more.cd <= less.cd * (1 + tolerance) for less, more in pairwise(solved))
    return solved[1] if agree else None


def _coordinates(airfoil: Airfoil) -> Array:
    return (
        airfoil.points if len(airfoil.points) <= _MOST_FILE_POINTS else airfoil.resampled(_MOST_FILE_POINTS)
    )
