"""Marching through a polar: each angle from the last, and by gentler routes where that fails.

A failure costs ten good points, so routes give up early and the slow ones are kept for angles short of stall.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xfoil_bridge import commands, output
from xfoil_bridge.process import StoppedError
from xfoil_bridge.session import Session
from xfoil_bridge.values import Alpha, Failure, Solution

_ROUND = 8  # iterations between looks at the residual
_STALL_DROP = 0.01  # in Cl, from the most seen
_PATIENCE = 3  # angles in a row that fail before only the cheapest route is tried


class _Step(NamedTuple):
    """A few iterations on the way to a point; they need not converge."""

    iterations: int
    beyond: float = 0  # degrees farther from zero than the point
    n_crit_share: float = 1


class _Route(NamedTuple):
    steps: tuple[_Step, ...]
    rounds: int  # at the point itself; answers that took over 50 iterations there were often false
    exact: bool = False  # whether Newton's method keeps its small terms: slower, and surer near separation


_DIRECT = _Route((), 4)
# Transition can hop between two panels for ever. A short detour breaks the cycle.
_DETOUR = _Route((_Step(6, beyond=0.3),), 2)
# Early transition leaves no laminar bubble, so it converges from cold; the bubble is then let grow.
_EASED = _Route((_Step(25, n_crit_share=1 / 3), _Step(10, n_crit_share=2 / 3)), 6, exact=True)
_CREEP = _Route((_Step(25, beyond=-3), *(_Step(3, beyond=-k / 10) for k in range(29, 0, -1))), 6)
_EASED_SLOWLY = _Route(
    (_Step(25, n_crit_share=2 / 18), *(_Step(4, n_crit_share=k / 18) for k in range(3, 18))), 6
)


def solve_polar(session: Session, alphas: Iterable[float], pressure: bool) -> dict[float, Solution | Failure]:
    """The outcome at each angle. Each side is solved outwards from zero, as a wing meets the stall."""
    wanted = set(alphas)
    outcomes: dict[float, Solution | Failure] = {}
    # Zero begins either side, so that a mirrored airfoil is solved by the same steps.
    for sign in sorted({_outwards(alpha) for alpha in wanted if alpha} or {1}):
        session.reset()
        side = sorted((alpha for alpha in wanted if sign * alpha >= 0), key=abs)
        solved = {alpha: each for alpha, each in outcomes.items() if isinstance(each, Solution)}
        outcomes |= _march(session, side, sign, pressure) | solved
    return outcomes


def _march(
    session: Session, alphas: Sequence[float], sign: int, pressure: bool
) -> dict[float, Solution | Failure]:
    outcomes: dict[float, Solution | Failure] = {}
    most_lift, stalled, misses = -math.inf, False, 0
    for index, alpha in enumerate(alphas):
        rescues: tuple[_Route, ...] = (_EASED,) if stalled else (_EASED, _EASED_SLOWLY, _CREEP)
        if misses >= (1 if stalled else _PATIENCE):
            rescues = ()
        elif session.is_warm and not stalled:
            rescues = (_DIRECT, *rescues)  # from cold
        outcome = outcomes[alpha] = _reach(session, Alpha(alpha), rescues, pressure)
        if isinstance(outcome, Solution):
            lift = sign * outcome.cl
            most_lift, stalled = max(most_lift, lift), lift < most_lift - _STALL_DROP
            if not stalled:  # back from stall, the flow would stay separated
                outcomes |= _step_back(session, alphas[index - misses : index], pressure)
            misses = 0
        else:
            misses += 1
    return outcomes


def _step_back(session: Session, gap: Sequence[float], pressure: bool) -> dict[float, Solution]:
    """Fill as much as will converge of the gap just passed, from its far side."""
    filled = {}
    for alpha in reversed(gap):
        outcome = _reach(session, Alpha(alpha), (), pressure)
        if isinstance(outcome, Failure):
            break
        filled[alpha] = outcome
    return filled


def _reach(session: Session, target: Alpha, rescues: Sequence[_Route], pressure: bool) -> Solution | Failure:
    outcome = _converge(session, target, rescues)
    if pressure and isinstance(outcome, Solution):
        return session.reach(target, (), pressure=True)  # it is there already, so this takes one iteration
    return outcome


def _converge(session: Session, target: Alpha, rescues: Sequence[_Route]) -> Solution | Failure:
    first, cycling = _follow(session, _DIRECT, target)
    if isinstance(first, Solution):
        return first
    routes = [_DETOUR, *rescues] if cycling else rescues
    for route in routes:
        if route is not _DETOUR:
            session.reset()
        outcome, _ = _follow(session, route, target)
        if isinstance(outcome, Solution):
            return outcome
    session.reset()
    return first.after(1 + len(routes))


def _follow(session: Session, route: _Route, target: Alpha) -> tuple[Solution | Failure, bool]:
    """The outcome at the route's end, and whether the iteration was caught in a cycle there."""
    n_crit = session.flow.n_crit
    residuals: list[float] = []
    try:
        for step in route.steps:
            session.ask(
                commands.tune(step.iterations, n_crit * step.n_crit_share, route.exact)
                + commands.solve(target.offset(step.beyond * _outwards(target.value)))
            )
        tuning = commands.tune(_ROUND, n_crit, route.exact)
        for _ in range(route.rounds):
            text = session.ask(tuning + commands.solve(target))
            residuals += output.read_residuals(text)
            if output.has_converged(text) or output.is_cycling(residuals):
                break
    except StoppedError as stop:
        return Failure(target, str(stop)), False
    return output.read_point(text, session.flow, target), output.is_cycling(residuals)


def _outwards(alpha: float) -> int:
    return -1 if alpha < 0 else 1
