"""The figures of the whole section in which a design may be worse than its start. Every run checks them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from airfoil_opt.quantities import keeps


@dataclass(frozen=True, kw_only=True, eq=False)
class WatchedFigure:
    """A figure that a case need not limit, and that a search may therefore give away."""

    name: str
    title: str
    format: str
    worsening: Callable[[float, float], float]  # from the start's value and the design's, at positive lift
    # The worsening from which it is listed. That is a little short of what matters, for XFoil's scatter.
    listed_from: float
    # The range of NeuralFoil's worsening within which its error could change that, so that XFoil solves it.
    doubtful: tuple[float, float] = (0.0, math.inf)
    flips_sign: bool = False  # when the airfoil and the flow are turned upside down
    keep: str | None = None  # the item that holds it
    forced_by: tuple[str, ...] = ()  # the quantities on which a case's own limit can force the loss


def _share_lost(initial: float, optimized: float) -> float:
    return 1 - optimized / initial if initial > 0 else 0.0


_SECTION_SIZES = ("thickness", "thickness_at", "area", "bending_inertia", "camber")

MOMENT = WatchedFigure(
    name="moment",
    title="Cm",
    format=".3f",
    worsening=lambda initial, optimized: abs(optimized) - abs(initial),
    listed_from=0.018,
    flips_sign=True,
    keep=keeps.MOMENT,
    forced_by=("cm",),
)
OPPOSITE_STALL = WatchedFigure(
    name="opposite_stall",
    title="opposite stall",
    format=".2f",
    worsening=lambda initial, optimized: optimized - initial,
    listed_from=0.12,
    doubtful=(0.03, 0.5),
    flips_sign=True,
    keep=keeps.OPPOSITE_STALL,
)
ROUGH_STALL = WatchedFigure(
    name="rough_stall",
    title="rough stall",
    format=".2f",
    worsening=lambda initial, optimized: initial - optimized,
    listed_from=0.08,
    doubtful=(0.045, math.inf),  # since its remedy needs the solver's own stall
    flips_sign=True,
)
DRAG_BELOW = WatchedFigure(
    name="drag_below",
    title="Cd",
    format=".5f",
    worsening=lambda initial, optimized: optimized / initial - 1,
    listed_from=0.22,
    doubtful=(0.15, 0.45),
)
STIFFNESS = WatchedFigure(
    name="stiffness",
    title="bending inertia",
    format=".2e",
    worsening=_share_lost,
    listed_from=0.14,
    keep=keeps.STRUCTURE,
    forced_by=_SECTION_SIZES,
)
REAR_DEPTH = WatchedFigure(
    name="rear_depth",
    title="depth at 75 %",
    format=".4f",
    worsening=_share_lost,
    listed_from=0.24,
    keep=keeps.STRUCTURE,
    forced_by=_SECTION_SIZES,
)
WATCHED = {
    figure.name: figure for figure in (MOMENT, OPPOSITE_STALL, ROUGH_STALL, DRAG_BELOW, STIFFNESS, REAR_DEPTH)
}
LIFT_BELOW = 0.3  # Cl by which `drag_below` lies under the case's lowest lift
