"""The airfoils at one lift, which of them wins, and where its lead comes from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from airfoil_opt.aero.boundary_layer import SIDES, SideFigures, friction_drag, side_figures
from airfoil_opt.aero.polars import PolarPoint
from airfoil_opt.aero.solver import Outcome
from xfoil_bridge import Failure, Flow, Solution

LEVEL = 0.01  # share of Cd within which two drags count as equal, since two panelings differ by as much

_CLEAR_SHIFT = 0.02  # chords by which two places must differ to be named: more than a panel
_CLEAR_THICKENING = 1.1  # ratio of two shape factors
_MOST = 2 / 3  # of a difference


@dataclass(frozen=True)
class Contender:
    """One airfoil at the point. Without a `solution`, `failure` says why, unless it is still being solved."""

    name: str
    solution: Solution | None
    failure: str | None = None
    is_supersonic: bool = False

    @classmethod
    def of(cls, name: str, flow: Flow, outcome: Outcome | None) -> "Contender":
        """From a solver's outcome in `flow`."""
        if outcome is None or isinstance(outcome, Failure):
            return cls(name, None, outcome.reason if outcome else None)
        return cls(name, outcome, is_supersonic=PolarPoint.of(flow, outcome).is_supersonic)

    @property
    def cd(self) -> float | None:
        """None unless it is solved and subsonic."""
        return self.solution.cd if self.solution and not self.is_supersonic else None


def ranked(contenders: Sequence[Contender]) -> list[Contender]:
    """Those that have a drag, with the least first."""
    return sorted((contender for contender in contenders if contender.cd), key=lambda own: own.cd or 0)


def winner(contenders: Sequence[Contender]) -> Contender | None:
    """The one with the least drag. An airfoil by itself wins nothing."""
    return next(iter(ranked(contenders)), None) if len(contenders) > 1 else None


def lead(contenders: Sequence[Contender]) -> float | None:
    """By which share the winner's drag is below that of the next; None if fewer than two have a drag."""
    drags = [contender.cd for contender in ranked(contenders) if contender.cd]
    return 1 - drags[0] / drags[1] if len(drags) > 1 else None


def explanation(contenders: Sequence[Contender], where: str) -> str:
    """One sentence on the winner against the next, such as `At Cl 0.9, …`. Empty if there is no such pair."""
    share = lead(contenders)
    if share is None:
        return ""
    best, rival = ranked(contenders)[:2]
    if share < LEVEL:
        return f"At {where}, {best.name} and {rival.name} have the same drag within {100 * LEVEL:g} %."
    assert best.solution and rival.solution
    sentence = f"At {where}, {best.name} has {100 * share:.0f} % less drag than {rival.name}"
    return f"{sentence}{_origin(best.solution, rival.solution)}."


def _origin(best: Solution, rival: Solution) -> str:
    """The clauses on the side, the kind of drag and the boundary layer that make the difference."""
    if not (best.boundary_layer and rival.boundary_layer):
        return ""
    ours, theirs, whole = side_figures(best), side_figures(rival), rival.cd - best.cd
    savings = [(other.cd or 0) - (own.cd or 0) for own, other in zip(ours, theirs, strict=True)]
    side = savings.index(max(savings))
    text, mostly, friction = "", None, (friction_drag(best), friction_drag(rival))
    if friction[0] is not None and friction[1] is not None:
        share = (friction[1] - friction[0]) / whole
        mostly = "friction" if share > _MOST else "pressure drag" if share < 1 - _MOST else None
        text = f", mostly as {mostly}" if mostly else ", as both friction and pressure drag"
    part = "all" if savings[side] >= whole else f"{100 * savings[side] / whole:.0f} %"
    text += f"; {part} of that is saved on the {SIDES[side]} side"
    own, other = ours[side], theirs[side]
    # A longer laminar run saves friction, and less separation saves pressure drag.
    laminar, attached = list(_later_transition(own, other)), list(_less_separation(own, other))
    reasons = (attached + laminar if mostly == "pressure drag" else laminar + attached)[:2]
    return f"{text}, where {' and '.join(reasons)}" if reasons else text


def _later_transition(own: SideFigures, other: SideFigures) -> Iterator[str]:
    if own.transition > other.transition + _CLEAR_SHIFT:
        yield f"transition comes later (x/c {own.transition:.2f} against {other.transition:.2f})"


def _less_separation(own: SideFigures, other: SideFigures) -> Iterator[str]:
    """Clauses on what favours the winner's side, the weightiest first."""
    ends = [side.final_separation.start if side.final_separation else 1 for side in (own, other)]
    if ends[0] > ends[1] + _CLEAR_SHIFT:
        yield "the flow stays attached longer (to x/c {:.2f} against {:.2f})".format(*ends)
    if ends[0] < ends[1]:  # a layer that never reattaches has no bubble, and is no better for it
        return
    lengths = [sum(end - start for start, end in side.bubbles) for side in (own, other)]
    peaks = own.greatest_shape_factor or 0, other.greatest_shape_factor or 0
    is_shorter = lengths[0] < lengths[1] - _CLEAR_SHIFT
    is_thinner = (
        bool(other.bubbles) and not other.final_separation and peaks[0] * _CLEAR_THICKENING < peaks[1]
    )
    if not own.bubbles and (is_shorter or is_thinner):
        yield f"it has no bubble (against one from x/c {max(other.bubbles[0][0], 0):.2f})"
    elif is_shorter:
        yield "the bubble is shorter ({:.2f} against {:.2f} of the chord)".format(*lengths)
    elif is_thinner:
        yield "the bubble is thinner (greatest H {:.1f} against {:.1f})".format(*peaks)
    tails = own.last_shape_factor or 0, other.last_shape_factor or 0
    # A laminar layer has a greater shape factor than a turbulent one in any case.
    if tails[0] * _CLEAR_THICKENING < tails[1] and own.stays_laminar == other.stays_laminar:
        yield "the layer ends further from separation (H {:.1f} against {:.1f})".format(*tails)
