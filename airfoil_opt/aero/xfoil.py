"""XFoil behind the solver interface. A figure is reported only when two panelings agree on it."""

import dataclasses
import math
import threading
from collections import defaultdict
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import lru_cache, partial
from itertools import islice, pairwise
from typing import Any, TypeVar

import numpy as np

from airfoil_opt.aero import flows, neural
from airfoil_opt.aero.landmarks import Bound, HalfPolar, Landmark, Stall, StallOnset
from airfoil_opt.aero.solver import (
    PRESSURE,
    Condition,
    Outcome,
    Solver,
    SolverName,
    Wanted,
    flipped_outcome,
    stalls_short,
)
from airfoil_opt.aero.sweep import FINE_STEP, STEP, HalfSweep, Outcomes
from airfoil_opt.errors import SolverError
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.geometry.profiles import Profiles
from xfoil_bridge import Alpha, BoundaryLayer, Failure, Flow, Lift, Solution, XFoil, XFoilError
from xfoil_bridge.values import LIFT_PER_DEGREE

_Answer = TypeVar("_Answer")

PANELINGS = (160, 200, 240)
CLOSE_AGREEMENT = 0.02  # in Cd: two panelings this close need no third
AGREEMENT = 0.03  # among all three
STALL_AGREEMENT = 0.03  # in Cl, between two panelings' greatest or usable lifts
ONSET_AGREEMENT = 0.6  # degrees, between the ends of their stall margins
# For a lift that fails, skip the third paneling within 0.05 of NeuralFoil's Cl max, and the second
# from 0.15 above it.
_AT_STALL, _PAST_STALL = -0.05, 0.15
_ATTEMPTS = 6
_TRIAL_ATTEMPTS = 3  # fewer, since a design that is hard to converge should not be delivered
_LONGEST_STEP = 2.0  # degrees; a longer one takes as many iterations as a cold start, and fails more often
_REYNOLDS_REACH = 1.4  # the greatest ratio of the Reynolds numbers across such a step
_LONGEST_CHAIN = 3  # points; more are solved as two chains, one for each of two cores
# The ways to a known solution, in degrees short of its angle: directly, from below, and from above.
_WAYS_BACK = ((0,), (4, 3, 2, 1.5, 1, 0.5, 0), (-1, -0.5, 0))
_SAME_LIFT = 0.01
_STALLED_DRAG = 0.06  # Cd, above which a solution at a fixed lift may lie beyond the stall
_ATTACHED_SHARE = 0.7  # of such a lift, from which it is approached again in attached flow
_APPROACH_STEPS = 12
_LIFT_AIM = 0.002  # in Cl
_LIFT_SCATTER = 0.005  # in Cl, between two of XFoil's solutions at one angle near the stall
_SHORTEST_SECANT = 0.1  # degrees; over less, that scatter hides the lift slope
_MOST_FILE_POINTS = 300
_REYNOLDS_STEPS = 8
_STALL_REYNOLDS_TOLERANCE = 0.05  # moves the greatest lift by about 0.01
_TYPICAL_LIFT, _TYPICAL_STALL = 0.7, 1.3  # Cl from which Re·√Cl is iterated
_REMEMBERED = 128  # sweeps, and as many groups of confirmed points: about 15 MB


class _Memory:
    """A cache of the latest answers in this process. XFoil is deterministic, so it changes no result.

    The limits, checks and charts of a run share one sweep, and runs from the same start solve it once.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._slot: Callable[[Hashable], tuple[threading.Lock, list[Any]]] = lru_cache(_REMEMBERED)(
            lambda _: (threading.Lock(), [])
        )

    def answer(self, key: Hashable, solve: Callable[[], _Answer]) -> _Answer:
        """The answer under that key. If another thread is solving it, this one waits."""
        with self._lock:
            solving, slot = self._slot(key)
        with solving:
            if not slot:
                slot.append(solve())
            return slot[0]


_sweeps, _confirmed_groups = _Memory(), _Memory()


@contextmanager
def _running() -> Iterator[None]:
    try:
        yield
    except XFoilError as error:
        fix = "Check the program, the memory and the space for temporary files. Then repeat the command."
        raise SolverError(f"XFoil has stopped working: {error}. {fix}") from error


class XFoilSolver(Solver):
    """An XFoil program that is known to work. See `Solver` for its methods."""

    name: SolverName = "xfoil"
    is_surrogate = False

    def __init__(self, program: XFoil) -> None:
        self.program = program
        self.version = program.version
        self._points = 0  # that were solved outside a sweep
        self._swept: dict[int, int] = {}  # the angles in each sweep that was read, by the hash of its key
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type, tuple[XFoil]]:
        return XFoilSolver, (self.program,)  # for worker processes; a lock cannot be sent

    @property
    def solves(self) -> int:
        """A remembered answer counts as if it were solved, so that no count depends on what ran before."""
        return self._points + sum(self._swept.values())

    def fresh(self) -> "XFoilSolver":
        return XFoilSolver(self.program)

    def groups(self, conditions: Sequence[Condition]) -> list[list[int]]:
        """A group is a chain of neighbouring points in one flow, or the landmarks of one sweep."""
        alike, landmarks = defaultdict(list), defaultdict(list)
        for index in sorted(range(len(conditions)), key=lambda index: conditions[index].target.value):
            condition = conditions[index]
            if isinstance(condition.target, Landmark):
                landmarks[condition.flow, condition.target.sign, condition.flap].append(index)
            else:
                alike[condition.flow, condition.follows_lift, type(condition.target), condition.flap].append(
                    index
                )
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
        self,
        airfoil: Airfoil,
        conditions: Sequence[Condition],
        first: Sequence[Outcome] = (),
        wanted: Wanted = PRESSURE,
    ) -> list[Outcome]:
        outcomes = (
            self._confirm(airfoil, conditions, list(first))
            if first
            else self._remembered(airfoil, conditions)
        )
        return [self.completed(airfoil, *pair, wanted) for pair in zip(conditions, outcomes, strict=True)]

    @_running()
    def boundary_layer(
        self, airfoil: Airfoil, flow: Flow, flap: Flap | None, solution: Solution
    ) -> BoundaryLayer | None:
        """It is solved again on its paneling. Only an answer with the same lift and drag counts."""
        points, panels = _coordinates(airfoil, flap), solution.panels or PANELINGS[0]
        # Near the stall, or in a bubble's hysteresis, a cold start can end at another solution.
        ways: list[list[Alpha | Lift]] = [
            [Alpha(solution.alpha - math.copysign(1, solution.cl) * degrees) for degrees in way]
            for way in _WAYS_BACK
        ]
        ways.append([Lift(solution.cl)])
        for way in ways:
            *_, found = self.program.sweep(
                points, flow, way, panels=panels, boundary_layer=True, attempts=_TRIAL_ATTEMPTS
            )
            if (
                isinstance(found, Solution)
                and abs(found.cd / solution.cd - 1) <= CLOSE_AGREEMENT
                and abs(found.cl - solution.cl) <= _SAME_LIFT
            ):
                return found.boundary_layer
        return None

    def _remembered(self, airfoil: Airfoil, conditions: Sequence[Condition]) -> list[Outcome]:
        def confirmed() -> tuple[list[Outcome], XFoilSolver]:
            counter = self.fresh()
            return counter._confirm(airfoil, conditions, counter.trial(airfoil, conditions)), counter

        key = self.program, airfoil.points.tobytes(), tuple(conditions)
        outcomes, counter = _confirmed_groups.answer(key, confirmed)
        with self._lock:
            self._points += counter._points
            self._swept |= counter._swept
        return list(outcomes)

    def _confirm(
        self, airfoil: Airfoil, conditions: Sequence[Condition], outcomes: list[Outcome]
    ) -> list[Outcome]:
        # XFoil takes seconds to give up on a lift beyond the stall, so such a lift gets fewer panelings.
        shortfalls = [_shortfall(airfoil, *pair) for pair in zip(conditions, outcomes, strict=True)]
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
            chain = conditions[first:end]
            if isinstance(chain[0].target, Landmark):
                outcomes.append(self._point(airfoil, chain[0], panels, is_thorough=panels == PANELINGS[0]))
            else:
                outcomes += self._chain(airfoil, chain, panels)
        return [_on_panels(outcome, panels) for outcome in outcomes]

    def probes(self, airfoils: Sequence[Airfoil], conditions: Sequence[Condition]) -> list[Outcome]:
        return self._series(list(zip(airfoils, conditions, strict=True)), PANELINGS[0], attempts=1)

    def retrial(self, airfoil: Airfoil, condition: Condition, failure: Failure) -> Outcome:
        # Most failures are a cycle of transition between two panels, which another paneling does not have.
        return self.trial(airfoil, [condition], PANELINGS[1])[0]

    def _confirmed(self, airfoil: Airfoil, condition: Condition, *known: Outcome) -> Outcome:
        """Of two panelings that agree closely, the less favourable; else the median of three."""
        outcomes = list(known)
        if agreed := _agreed(condition, outcomes, CLOSE_AGREEMENT):
            return agreed
        # A paneling that failed is tried again with every route, and so is a plain march that ended early.
        is_landmark = isinstance(condition.target, Landmark)
        again = [
            panels for panels, outcome in zip(PANELINGS, known, strict=False) if isinstance(outcome, Failure)
        ]
        for panels in (PANELINGS[-1], *(PANELINGS[1:2] if is_landmark else again)):
            is_thorough = not is_landmark or panels != PANELINGS[-1]
            outcomes.append(_on_panels(self._point(airfoil, condition, panels, is_thorough), panels))
            if agreed := _agreed(condition, outcomes, AGREEMENT):
                return agreed
            if all(isinstance(outcome, Failure) for outcome in outcomes):
                break
        solved = [outcome for outcome in outcomes if isinstance(outcome, Solution)]
        if not solved:
            return outcomes[-1]
        if is_landmark:
            figures = "stall (" + ", ".join(
                f"{solution.cl:.2f} at {solution.alpha:.1f}°" for solution in solved
            )
        else:
            figures = "drag (" + ", ".join(f"{solution.cd:.5f}" for solution in solved)
        return Failure(condition.target, f"no two panelings agree on the {figures})")

    def _explained(self, airfoil: Airfoil, condition: Condition, failure: Failure) -> Failure:
        """The failure of a fixed lift, which says so if the airfoil simply stalls short of it."""
        [stall] = self.trial(airfoil, [condition.stall])
        if isinstance(stall, Failure) or abs(stall.cl) >= abs(condition.target.value):
            return failure
        if isinstance(stall, Bound):
            return Failure(condition.target, f"the solutions end at Cl {stall.cl:z.2f}")
        return stalls_short(condition.target, stall.cl)

    @_running()
    def sweep(
        self, airfoil: Airfoil, half: HalfSweep, flap: Flap | None = None, panels: int = PANELINGS[0]
    ) -> Outcomes:
        points = _coordinates(airfoil, flap) + 0.0
        key = self.program, points.tobytes(), half, panels
        marches = [partial(self._march, points, panels, half.is_plain)]
        if not half.is_plain:
            marches.append(partial(self._march, points, panels + PANELINGS[1] - PANELINGS[0], True))
        outcomes = _sweeps.answer(key, lambda: half.solve(*marches))
        self._swept[hash(key)] = len(outcomes)
        return dict(outcomes)

    def _march(
        self, points: Array, panels: int, is_plain: bool, flow: Flow, alphas: Iterable[float]
    ) -> Generator[tuple[float, Outcome], None, None]:
        reynolds_at = _reynolds_rule(flow, isinstance(flow, flows.LevelFlight))
        march = self.program.march(
            points, flow, alphas, panels=panels, pressure=True, reynolds_at=reynolds_at, is_plain=is_plain
        )
        with closing(march) as solved:
            for alpha, outcome in solved:
                yield alpha, _on_panels(outcome, panels)

    def _landmark(self, airfoil: Airfoil, condition: Condition, panels: int, is_plain: bool) -> Outcome:
        """A landmark read off the sweep, as a `Bound` if that ended short of it."""
        target = condition.target
        assert isinstance(target, Landmark)
        if target.sign < 0:
            return flipped_outcome(self._landmark(airfoil.flipped(), condition.flipped(), panels, is_plain))
        half = HalfSweep(condition.flow, is_plain=is_plain)
        if isinstance(target, StallOnset):
            first, last = (
                max(round(end / FINE_STEP), 0) for end in (target.value, target.value + target.reach)
            )
            angles = tuple(FINE_STEP * n for n in range(first, last + 2))
            half = HalfSweep(
                condition.flow, angles, is_plain=is_plain or panels == PANELINGS[0], seeks_peak=False
            )
        outcomes = self.sweep(airfoil, half, condition.flap, panels).values()
        solved = [outcome for outcome in outcomes if isinstance(outcome, Solution)]
        if len(solved) < 2:
            return Failure(target, "too few angles converged to show the stall")
        side = HalfPolar.of(solved)
        reading = side.read(target, target.value)
        found = solved[reading.column[0]]
        if not isinstance(target, Stall):  # these lie between two solved angles
            alpha, cl = float(reading.alpha[0]), float(reading.cl[0])
            cd = float(np.interp(alpha, side.alpha[0], side.cd[0]))
            found = dataclasses.replace(found, alpha=alpha, cl=cl, cd=cd)
        return found if reading.is_reached[0] else Bound(**vars(found))

    def _chain(self, airfoil: Airfoil, chain: Sequence[Condition], panels: int) -> list[Outcome]:
        """Solve each point from the last. If the first ones fail, go back to them from the first solution."""
        points = [(airfoil, condition) for condition in chain]
        outcomes = self._series(points, panels, _TRIAL_ATTEMPTS)
        if first := next(
            (index for index, outcome in enumerate(outcomes) if isinstance(outcome, Solution)), 0
        ):
            outcomes[:first] = self._series(points[first::-1], panels, attempts=1)[:0:-1]
        return outcomes

    @_running()
    def _series(
        self, points: Sequence[tuple[Airfoil, Condition]], panels: int, attempts: int
    ) -> list[Outcome]:
        """Points in nearly one flow, or at one Re·√Cl, each from the boundary layer of the one before."""
        with self._lock:
            self._points += len(points)
        asked = []
        for airfoil, condition in points:
            cl = condition.target.value if isinstance(condition.target, Lift) else _TYPICAL_LIFT
            asked.append((_coordinates(airfoil, condition.flap), condition.flow_at(cl), condition.target))
        reynolds_at = _reynolds_rule(condition.flow, condition.follows_lift)
        outcomes = list(
            self.program.series(
                asked, panels=panels, pressure=True, attempts=attempts, reynolds_at=reynolds_at
            )
        )
        for index, ((outline, flow, target), outcome) in enumerate(zip(asked, outcomes, strict=True)):
            if isinstance(target, Lift) and isinstance(outcome, Solution) and outcome.cd > _STALLED_DRAG:
                # The same lift occurs again beyond the stall, and Newton's method may have ended there.
                found = self._from_below(outline, flow, target.value, panels)
                if found and found.cd * (1 + CLOSE_AGREEMENT) < outcome.cd:
                    outcomes[index] = found
        return outcomes

    def _from_below(self, outline: Array, flow: Flow, cl: float, panels: int) -> Solution | None:
        """The solution at a lift short of the stall, by the secant method on the angle of attack.

        XFoil begins each fixed lift at its inviscid angle, so even small steps in lift can leave the branch.
        """
        targets: list[Alpha | Lift] = [Lift(_ATTACHED_SHARE * cl)]
        solved: list[Solution] = []
        slope, has_failed = LIFT_PER_DEGREE, False
        # The sweep reads each target only after it has solved the one before, so the list can grow meanwhile.
        outcomes = self.program.sweep(
            outline, flow, targets, panels=panels, pressure=True, attempts=_TRIAL_ATTEMPTS
        )
        with closing(outcomes):
            for outcome in islice(outcomes, _APPROACH_STEPS):
                with self._lock:
                    self._points += 1
                if isinstance(outcome, Failure):
                    if has_failed:
                        break
                    has_failed = True
                    targets.append(targets[-1].offset(-math.copysign(FINE_STEP, cl)))
                    continue
                if solved and abs(outcome.alpha - solved[-1].alpha) > _SHORTEST_SECANT:
                    slope = (outcome.cl - solved[-1].cl) / (outcome.alpha - solved[-1].alpha)
                solved.append(outcome)
                if abs(outcome.cl - cl) <= _LIFT_AIM or slope <= 0:
                    break
                step = np.clip((cl - outcome.cl) / slope, -STEP, STEP)
                targets.append(Alpha(outcome.alpha + float(step)))
        near = (solution for solution in solved if abs(solution.cl - cl) <= _LIFT_SCATTER)
        return min(near, key=lambda solution: abs(solution.cl - cl), default=None)

    def _point(self, airfoil: Airfoil, condition: Condition, panels: int, is_thorough: bool) -> Outcome:
        """One condition by itself. Unless it `is_thorough`, a landmark is found by a plain march.

        The finer panelings confirm a landmark in that way, since anyone who checks it in XFoil will do so.
        """
        if not isinstance(condition.target, Landmark):
            return self._series([(airfoil, condition)], panels, _ATTEMPTS)[0]
        cl = _TYPICAL_STALL
        for _ in range(_REYNOLDS_STEPS):
            flow = condition.flow_at(cl)
            fixed = Condition(flow, condition.target, flap=condition.flap)
            outcome = self._landmark(airfoil, fixed, panels, is_plain=not is_thorough)
            if isinstance(outcome, Failure):
                return outcome
            cl = outcome.cl
            if abs(condition.flow_at(cl).reynolds / flow.reynolds - 1) < _STALL_REYNOLDS_TOLERANCE:
                return outcome
        return Failure(condition.target, "the Reynolds number and the lift did not settle on each other")


def _reynolds_rule(flow: Flow, follows_lift: bool) -> Callable[[float], float] | None:
    """The Reynolds number as a function of Cl, if the flow's own stands for Re·√Cl."""
    return (lambda cl: flows.at_lift(flow, cl).reynolds) if follows_lift else None


def _shortfall(airfoil: Airfoil, condition: Condition, outcome: Outcome) -> float:
    """By how much NeuralFoil's greatest lift falls short of a fixed lift that XFoil failed on.

    It is −∞ for any other outcome. Where NeuralFoil is not confident at that lift, it is at least zero.
    """
    if isinstance(outcome, Solution) or not isinstance(condition.target, Lift):
        return -math.inf
    found = neural.predict(Profiles.of(airfoil), [condition.stall, condition])
    shortfall = abs(condition.target.value) - abs(float(found.cl[0, 0]))
    return shortfall if found.confidence[0, 1] >= neural.TRUSTED else max(shortfall, 0)


def _chains(conditions: Sequence[Condition]) -> Iterable[tuple[int, int]]:
    """The first index and the end of each run of points that are best started from each other."""
    breaks = [end for end in range(1, len(conditions)) if not _follows(*conditions[end - 1 : end + 1])]
    return pairwise([0, *breaks, len(conditions)] if conditions else [])


def _follows(last: Condition, condition: Condition) -> bool:
    """Whether a point is best started from the boundary layer of the last."""
    ratio = condition.flow.reynolds / last.flow.reynolds
    if last.follows_lift:  # a series has one Re·√Cl
        moved = dataclasses.replace(last, target=condition.target)
    else:
        flow = dataclasses.replace(last.flow, reynolds=condition.flow.reynolds)
        moved = dataclasses.replace(last, target=condition.target, flow=flow)
    if (
        isinstance(condition.target, Landmark)
        or moved != condition
        or max(ratio, 1 / ratio) > _REYNOLDS_REACH
    ):
        return False
    reach = last.target.offset(_LONGEST_STEP).value - last.target.value
    return (
        type(last.target) is type(condition.target)
        and abs(condition.target.value - last.target.value) <= reach
    )


def _on_panels(outcome: Outcome, panels: int) -> Outcome:
    return dataclasses.replace(outcome, panels=panels) if isinstance(outcome, Solution) else outcome


def _agreed(condition: Condition, outcomes: list[Outcome], tolerance: float) -> Solution | None:
    """Of two solutions that agree, within `tolerance` in drag or on the stall, the less favourable.

    Of three drags it is the median, if any two agree.
    """
    solved, target = [outcome for outcome in outcomes if isinstance(outcome, Solution)], condition.target
    if isinstance(target, Landmark):
        name, most = ("alpha", ONSET_AGREEMENT) if isinstance(target, StallOnset) else ("cl", STALL_AGREEMENT)
        solved.sort(key=lambda solution: -target.sign * getattr(solution, name))
        pairs = pairwise(solved)
        return next(
            (less for more, less in pairs if abs(getattr(more, name) - getattr(less, name)) <= most), None
        )
    solved.sort(key=lambda solution: solution.cd)
    return solved[1] if any(more.cd <= less.cd * (1 + tolerance) for less, more in pairwise(solved)) else None


def _coordinates(airfoil: Airfoil, flap: Flap | None) -> Array:
    outline = deflected(airfoil, flap)
    return (
        outline.points if len(outline.points) <= _MOST_FILE_POINTS else outline.resampled(_MOST_FILE_POINTS)
    )
