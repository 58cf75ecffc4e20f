"""The routes by which a point is made to converge, and the one ladder that tries them in turn."""

import dataclasses
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from xfoil_bridge import commands, output
from xfoil_bridge.process import StoppedError
from xfoil_bridge.session import Session
from xfoil_bridge.values import Failure, Solution, Target

# The iterations for one solve, in rounds. Between two rounds, an iteration that is cycling is given up.
_FULL = (16, 44)  # most points converge in the first round, and the false answers seen took more than 80
_SHORT = (8,) * 4  # for an angle next to a solved one; a failed angle takes as long as ten good ones
_PATIENT = (8,) * 6  # answers that took over 50 iterations at the end of a route were often false
_DETOUR = 0.3  # degrees
_REYNOLDS_STEPS, _REYNOLDS_TOLERANCE = 10, 0.005  # which moves the drag by about 0.2 %


class Waypoint(NamedTuple):
    """A solve on the way to a point. It need not converge."""

    rounds: tuple[int, ...]
    beyond: float = 0  # degrees past the point
    n_crit_share: float = 1


class Route(NamedTuple):
    """One way to reach a point."""

    waypoints: tuple[Waypoint, ...]
    rounds: tuple[int, ...]  # at the point itself
    exact: bool = False  # whether Newton's method keeps its small terms: slower, and surer near separation
    has_detour: bool = True  # transition can hop between two panels for ever, and a short detour ends that
    fatal: re.Pattern[bytes] = output.DIVERGED  # the output at which XFoil is stopped


# For a point by itself: directly, and from angles below and above it.
APPROACHES = tuple(
    Route(tuple(Waypoint(_FULL, degrees) for degrees in way), _FULL)
    for way in ((), (-2, -1), (1, 0.4), (-0.5,), (-4, -3, -2, -1, -0.4), (2, 1, 0.5))
)
# For an angle of a polar.
NEXT_ANGLE = Route((), _SHORT)
# Into the stall, where the next angle often converges from what a failed one has left.
ONWARDS = Route((), _PATIENT, fatal=output.OVERFLOWED)
# Early transition leaves no laminar bubble, so it converges from cold. The bubble is then let grow.
EASED = Route((Waypoint((25,), 0, 1 / 3), Waypoint((10,), 0, 2 / 3)), _PATIENT, exact=True, has_detour=False)
EASED_SLOWLY = Route(
    (Waypoint((25,), 0, 2 / 18), *(Waypoint((4,), 0, k / 18) for k in range(3, 18))),
    _PATIENT,
    has_detour=False,
)
CREEPING = Route(
    (Waypoint((25,), -3), *(Waypoint((3,), -k / 10) for k in range(29, 0, -1))), _PATIENT, has_detour=False
)


def reach(session: Session, target: Target, routes: Sequence[Route], sign: int = 1) -> Solution | Failure:
    """Try each route until one converges: the first from the session's boundary layer, the rest from cold.

    A `sign` of -1 mirrors the routes, for the negative side of a polar.
    """
    failures = []
    for route in routes:
        outcome = follow(session, target, route, sign)
        if isinstance(outcome, Solution):
            return outcome
        failures.append(outcome)
        session.reset()
    return failures[0].after(len(failures))


def follow(session: Session, target: Target, route: Route, sign: int = 1) -> Solution | Failure:
    """The outcome at the end of one route. If it only failed to converge, XFoil is left where it got to."""

    def solve_at(waypoint: Waypoint) -> tuple[str, bool]:
        """What XFoil printed last, and whether the iteration is cycling."""
        n_crit, residuals = session.flow.n_crit * waypoint.n_crit_share, []
        point = commands.solve(target.offset(sign * waypoint.beyond))
        for iterations in waypoint.rounds:
            text = session.ask(commands.tune(iterations, n_crit, route.exact) + point, route.fatal)
            residuals += output.read_residuals(text)
            if output.has_converged(text) or output.is_cycling(residuals):
                return text, not output.has_converged(text)
        return text, False

    try:
        for waypoint in (*route.waypoints, Waypoint(route.rounds)):
            text, is_cycling = solve_at(waypoint)
        if is_cycling and route.has_detour:
            solve_at(Waypoint(route.rounds[:1], _DETOUR))
            text, _ = solve_at(Waypoint(route.rounds[:2]))
    except StoppedError as stop:
        session.reset()
        return Failure(target, str(stop))
    outcome = output.read_point(text, session.flow, target)
    if isinstance(outcome, Failure) and outcome.reason == output.UNREADABLE:
        session.check_program(StoppedError(outcome.reason))
    return outcome


def settled(
    session: Session,
    target: Target,
    outcome: Solution | Failure,
    reynolds_at: Callable[[float], float],
    routes: Sequence[Route],
) -> Solution | Failure:
    """The outcome once the Reynolds number fits the lift.

    XFoil's own mode for that also changes the Mach number, and fails at negative lift.
    """
    for step in range(_REYNOLDS_STEPS):
        if isinstance(outcome, Failure):
            return outcome
        ratio = reynolds_at(outcome.cl) / session.flow.reynolds
        if abs(ratio - 1) < _REYNOLDS_TOLERANCE:
            return outcome
        # Near zero lift the two overshoot each other, so later steps go only halfway.
        reynolds = session.flow.reynolds * ratio ** (1 if step < 2 else 0.5)
        session.set_flow(dataclasses.replace(session.flow, reynolds=reynolds))
        outcome = reach(session, target, routes)
    return Failure(target, "the Reynolds number and the lift did not settle on each other")
