"""XFoil behind the solver interface. A figure is reported only when two panelings agree on it."""

import dataclasses
import math
import threading
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from airfoil_opt.aero import flows, neural
from airfoil_opt.aero.landmarks import Bound, Landmark, Side, Stall, StallOnset
from airfoil_opt.aero.solver import Condition, Outcome, Solver, SolverName, flipped_outcome, stalls_short
from airfoil_opt.aero.sweep import FINE_STEP, HalfSweep, Outcomes
from airfoil_opt.errors import SolverError
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.geometry.profiles import Profiles
from xfoil_bridge import Alpha, Failure, Flow, Lift, Solution, XFoil, XFoilError

PANELINGS = (160, 200, 240)
CLOSE_AGREEMENT = 0.02  # in Cd: two panelings this close need no third
AGREEMENT = 0.03  # among all three
STALL_AGREEMENT = 0.03  # in Cl, between two panelings' greatest or usable lifts
ONSET_AGREEMENT = 0.6  # degrees, between the ends of their stall margins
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
_KEPT_SWEEPS = 32  # so that limits, checks and charts read the same sweep, which is solved once
_TYPICAL_LIFT, _TYPICAL_STALL = 0.7, 1.3  # Cl from which Re·√Cl is iterated


@contextmanager
def _running() -> Iterator[None]:
    try:
        yield
    except XFoilError as error:
        raise SolverError(f"{error}. Check the program and the space for temporary files.") from error


class XFoilSolver(Solver):
    """An XFoil program that is known to work. See `Solver` for its methods."""

    name: SolverName = "xfoil"
    is_surrogate = False

    def __init__(self, program: XFoil) -> None:
        self.program = program
        self.version = program.version
        self.solves = 0
        self._lock = threading.Lock()
        # For each sweep's key, a lock and the outcomes, which are empty until it is solved.
        self._sweeps: Callable[..., tuple[threading.Lock, Outcomes]] = lru_cache(_KEPT_SWEEPS)(
            lambda *_: (threading.Lock(), {})
        )

    def __reduce__(self) -> tuple[type, tuple[XFoil]]:
        return XFoilSolver, (self.program,)  # for worker processes; a lock cannot be sent

    def fresh(self) -> "XFoilSolver":
        return XFoilSolver(self.program)

    def groups(self, conditions: Sequence[Condition]) -> list[list[int]]:
        """Chains of points in one flow that start from each other, and the landmarks of each sweep."""
        alike, landmarks = defaultdict(list), defaultdict(list)
        for index in sorted(range(len(conditions)), key=lambda index: conditions[index].target.value):
            each = conditions[index]
            if isinstance(each.target, Landmark):
                landmarks[each.flow, each.target.sign, each.flap].append(index)
            else:
                alike[index if each.follows_lift else (each.flow, type(each.target), each.flap)].append(index)
        chains = []
        for rising in alike.values():
            for first, end in _chains([conditions[index] for index in rising]):
                # A cold start is quickest and surest in the middle of the range.
                middle = (first + end - 1) // 2
                down, up = rising[first : middle + 1][::-1], rising[middle + 1 : end]
                chains += [down + up] if end - first <= _LONGEST_CHAIN else [down, up]
        # The longest work goes first, so that the cores end together.
        return [*landmarks.values(), *sorted(chains, key=len, reverse=True)]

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
        for index, outcome in enumerate(outcomes):
            if isinstance(outcome, Failure) and shortfalls[index] > -_PAST_STALL:
                outcomes[index] = self._explained(airfoil, conditions[index], outcome)
        return outcomes

    @_running()
    def trial(
        self, airfoil: Airfoil, conditions: Sequence[Condition], panels: int = PANELINGS[0]
    ) -> list[Outcome]:
        """A quick, unconfirmed look on one paneling. Neighbours in one flow start from each other."""
        outcomes: list[Outcome] = []
        for first, end in _chains(conditions):
            chain, flow = conditions[first:end], conditions[first].flow
            if _stands_alone(chain[0]):
                outcomes.append(self._point(airfoil, chain[0], panels, _TRIAL_ATTEMPTS))
            else:
                points = _coordinates(airfoil, chain[0].flap)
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
        # A stall's sweep would only fail again, but a point has more ways to be approached.
        failed = [panels for panels, each in zip(PANELINGS, known, strict=False) if isinstance(each, Failure)]
        is_landmark = isinstance(condition.target, Landmark)
        for panels in (PANELINGS[-1], *(() if is_landmark else failed)):
            outcomes.append(_on_panels(self._point(airfoil, condition, panels, _ATTEMPTS), panels))
            if agreed := _agreed(condition, outcomes, AGREEMENT):
                return agreed
            if all(isinstance(each, Failure) for each in outcomes):
                break
        solved = [each for each in outcomes if isinstance(each, Solution)]
        if not solved:
            return outcomes[-1]
        if is_landmark:
            figures = "stall (" + ", ".join(f"{each.cl:.2f} at {each.alpha:.1f}°" for each in solved)
        else:
            figures = "drag (" + ", ".join(f"{each.cd:.5f}" for each in solved)
        return Failure(condition.target, f"no two panelings agree on the {figures})")

    def _explained(self, airfoil: Airfoil, condition: Condition, failure: Failure) -> Failure:
        """The failure of a fixed lift, which says so if the airfoil simply stalls short of it."""
        [stall] = self.trial(airfoil, [condition.stall])
        if isinstance(stall, Failure) or abs(stall.cl) >= abs(condition.target.value):
            return failure
        if isinstance(stall, Bound):
            return Failure(
                condition.target, f"the solutions end where the lift's size is {abs(stall.cl):.2f}"
            )
        return stalls_short(condition.target, stall.cl)

    @_running()
    def sweep(
        self, airfoil: Airfoil, half: HalfSweep, flap: Flap | None = None, panels: int = PANELINGS[0]
    ) -> Outcomes:
        points = _coordinates(airfoil, flap) + 0.0
        with self._lock:
            solving, outcomes = self._sweeps(points.tobytes(), half, panels)
        with solving:
            if not outcomes:
                finer = panels + PANELINGS[1] - PANELINGS[0]
                outcomes |= half.solve(*(partial(self._march, points, each) for each in (panels, finer)))
        return dict(outcomes)

    def _march(
        self, points: Array, panels: int, flow: Flow, alphas: Iterable[float]
    ) -> Generator[tuple[float, Outcome], None, None]:
        reynolds_at = (
            (lambda cl: flows.at_lift(flow, cl).reynolds) if isinstance(flow, flows.LevelFlight) else None
        )
        march = self.program.march(
            points, flow, alphas, panels=panels, pressure=True, reynolds_at=reynolds_at
        )
        with closing(march) as solved:
            for alpha, outcome in solved:
                self._count(1)
                yield alpha, _on_panels(outcome, panels)

    def _landmark(self, airfoil: Airfoil, condition: Condition, panels: int) -> Outcome:
        """A landmark read off the sweep, as a `Bound` if that ended short of it."""
        target = condition.target
        assert isinstance(target, Landmark)
        if target.sign < 0:
            return flipped_outcome(self._landmark(airfoil.flipped(), condition.flipped(), panels))
        half = HalfSweep(condition.flow)
        if isinstance(target, StallOnset):
            first, last = (
                max(round(end / FINE_STEP), 0) for end in (target.value, target.value + target.reach)
            )
            half = HalfSweep(condition.flow, tuple(FINE_STEP * n for n in range(first, last + 2)))
        outcomes = self.sweep(airfoil, half, condition.flap, panels).values()
        solved = [each for each in outcomes if isinstance(each, Solution)]
        if len(solved) < 2:
            return Failure(target, "too few angles converged to show the stall")
        side = Side.of(solved)
        reading = side.read(target, target.value)
        found = solved[reading.column[0]]
        if not isinstance(target, Stall):  # these lie between two solved angles
            alpha, cl = float(reading.alpha[0]), float(reading.cl[0])
            cd = float(np.interp(alpha, side.alpha[0], side.cd[0]))
            found = dataclasses.replace(found, alpha=alpha, cl=cl, cd=cd)
        return found if reading.is_reached[0] else Bound(**vars(found))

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
    def _point(self, airfoil: Airfoil, condition: Condition, panels: int, attempts: int) -> Outcome:
        # XFoil's own Re·√Cl mode also changes the Mach number, so at a fixed angle Re is iterated here.
        target, is_landmark = condition.target, isinstance(condition.target, Landmark)
        cl = target.value if isinstance(target, Lift) else _TYPICAL_STALL if is_landmark else _TYPICAL_LIFT
        tolerance = _STALL_REYNOLDS_TOLERANCE if is_landmark else _REYNOLDS_TOLERANCE
        for _ in range(_REYNOLDS_STEPS):
            flow = condition.flow_at(cl)
            if is_landmark:
                outcome = self._landmark(airfoil, Condition(flow, target, flap=condition.flap), panels)
            else:
                points = _coordinates(airfoil, condition.flap)
                outcome = self.program.solve(
                    points, flow, target, panels=panels, pressure=True, attempts=attempts
                )
                self._count(1)
            if isinstance(outcome, Failure):
                return outcome
            cl = outcome.cl
            if abs(condition.flow_at(cl).reynolds / flow.reynolds - 1) < tolerance:
                return outcome
        return Failure(target, "the Reynolds number and the lift did not settle on each other")

    def _count(self, points: int) -> None:
        with self._lock:
            self.solves += points


def _shortfall(airfoil: Airfoil, condition: Condition, outcome: Outcome) -> float:
    """By how much NeuralFoil's greatest lift falls short of a fixed lift that XFoil failed on.

    It is −∞ for any other outcome, and at least zero where NeuralFoil has no answer either.
    """
    if isinstance(outcome, Solution) or not isinstance(condition.target, Lift):
        return -math.inf
    found = neural.predict(Profiles.of(airfoil), [condition.stall, condition])
    shortfall = abs(condition.target.value) - abs(float(found.cl[0, 0]))
    return shortfall if found.confidence[0, 1] >= neural.TRUSTED else max(shortfall, 0)


def _stands_alone(condition: Condition) -> bool:
    """Whether it cannot share a chain: it is a sweep of its own, or has a Reynolds number of its own."""
    return condition.follows_lift or isinstance(condition.target, Landmark)


def _chains(conditions: Sequence[Condition]) -> Iterable[tuple[int, int]]:
    """The first index and the end of each run of points that are best started from each other."""
    breaks = [end for end in range(1, len(conditions)) if not _follows(*conditions[end - 1 : end + 1])]
    return pairwise([0, *breaks, len(conditions)] if conditions else [])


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
    if isinstance(target, Landmark):
        name, most = ("alpha", ONSET_AGREEMENT) if isinstance(target, StallOnset) else ("cl", STALL_AGREEMENT)
        solved.sort(key=lambda each: -target.sign * getattr(each, name))
        # A sweep that ends early only understates the peak, so the median of three stands in any case.
        agree = len(solved) > 2 or any(
            abs(getattr(a, name) - getattr(b, name)) <= most for a, b in pairwise(solved)
        )
    else:
        solved.sort(key=lambda each: each.cd)
        agree = any(more.cd <= less.cd * (1 + tolerance) for less, more in pairwise(solved))
    return solved[1] if agree else None


def _coordinates(airfoil: Airfoil, flap: Flap | None) -> Array:
    outline = deflected(airfoil, flap)
    return (
        outline.points if len(outline.points) <= _MOST_FILE_POINTS else outline.resampled(_MOST_FILE_POINTS)
    )
