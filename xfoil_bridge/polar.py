"""Marching through a polar: each angle from the last, and by slower routes only short of the stall."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from xfoil_bridge import commands
from xfoil_bridge.routes import (
    APPROACHES,
    CREEPING,
    EASED,
    EASED_SLOWLY,
    NEXT_ANGLE,
    ONWARDS,
    Route,
    follow,
    reach,
    settled,
)
from xfoil_bridge.session import Session
from xfoil_bridge.values import Alpha, Failure, Solution

_STALL_DROP, _STALL_DRAG = 0.01, 0.015  # Cl below the most seen, and Cd above the least
_CLEAN_DRAG = 0.005  # Cd above the least, under which a failure is an accident and no sign of the stall
_COLD_APPROACHES = 3  # so that a polar has the angles which converge when they are asked for alone


def march(
    session: Session,
    alphas: Iterable[float],
    sign: int,
    pressure: bool,
    boundary_layer: bool,
    reynolds_at: Callable[[float], float] | None = None,
    is_plain: bool = False,
) -> Iterator[tuple[float, Solution | Failure]]:
    """Each angle with its outcome. `XFoil.march` explains the arguments."""

    def completed(target: Alpha, outcome: Solution | Failure) -> Solution | Failure:
        if reynolds_at:
            outcome = settled(session, target, outcome, reynolds_at, (NEXT_ANGLE, EASED))
        return session.completed(outcome, target, pressure, boundary_layer)

    solved: list[Solution] = []
    gap: list[float] = []
    for alpha in alphas:
        target = Alpha(alpha)
        if _is_attached(solved, sign, _CLEAN_DRAG if is_plain else _STALL_DRAG):
            outcome = reach(session, target, _ladder(session.is_warm, is_plain or bool(gap)), sign)
        elif session.is_warm:
            outcome = follow(session, target, ONWARDS, sign)
        elif is_plain:
            return
        else:
            outcome = reach(session, target, [EASED], sign)
        if isinstance(outcome, Failure) and not solved and not gap:
            outcome = _with_open_tail(session, target) or outcome
        outcome = completed(target, outcome)
        if isinstance(outcome, Failure):
            gap.append(alpha)
        else:
            solved.append(outcome)
            # Back from the stall the flow would stay separated, and another lift has another Reynolds number.
            while gap and _is_attached(solved, sign) and not reynolds_at and not is_plain:
                behind = Alpha(gap.pop())
                filled = completed(behind, reach(session, behind, [NEXT_ANGLE], sign))
                if isinstance(filled, Failure):
                    break
                yield behind.value, filled
            gap = []
        yield alpha, outcome


def with_restarts(
    session: Session,
    side: Mapping[float, Solution | Failure],
    sign: int,
    pressure: bool,
    boundary_layer: bool,
) -> dict[float, Solution | Failure]:
    """The outcomes of a march, after a cold start at each failed angle that follows a solution.

    Into the stall the march itself never restarts, since the angles beyond need its boundary layer.
    """
    outcomes = dict(side)
    for before, alpha in pairwise(side):
        if isinstance(outcomes[before], Solution) and isinstance(outcomes[alpha], Failure):
            session.reset()
            target = Alpha(alpha)
            outcome = follow(session, target, EASED, sign)
            if isinstance(outcome, Solution):
                outcomes[alpha] = session.completed(outcome, target, pressure, boundary_layer)
    return outcomes


def _ladder(is_warm: bool, is_short: bool) -> list[Route]:
    """The routes to an angle short of the stall. The slow ones seldom help after a failed angle."""
    if is_short:
        return [NEXT_ANGLE, EASED]
    from_cold = [NEXT_ANGLE] if is_warm else []
    return [NEXT_ANGLE, *from_cold, EASED, EASED_SLOWLY, CREEPING, *APPROACHES[:_COLD_APPROACHES]]


def _is_attached(solved: Sequence[Solution], sign: int, most_drag: float = _STALL_DRAG) -> bool:
    """Whether the last solution is well short of the stall. It only decides how a point is tried."""
    if not solved:
        return True
    has_fallen = sign * solved[-1].cl < max(sign * point.cl for point in solved) - _STALL_DROP
    return not has_fallen and solved[-1].cd < min(point.cd for point in solved) + most_drag


def _with_open_tail(session: Session, target: Alpha) -> Solution | None:
    """At a thin, hooked tail XFoil's spline can cross itself, and then no angle solves while it is sharp.

    If opening the tail gives a solution, the session keeps that outline.
    """
    sharp, opened = session.points, commands.with_open_tail(session.points)
    if opened is None:
        return None
    session.set_outline(opened)
    outcome = reach(session, target, [NEXT_ANGLE])
    if isinstance(outcome, Solution):
        return outcome
    session.set_outline(sharp)
    return None
