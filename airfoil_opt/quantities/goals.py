"""What a point can be optimized for. To add a goal, add one to `GOALS`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from airfoil_opt.geometry.airfoil import Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Goal:
    """A figure of merit. Where a point's lift is negative, it is that of the mirror image."""

    name: str  # its word in a case
    title: str  # of the figure
    gain: str  # how a sentence says that it got better
    value: Callable[[Array, Array], Array]  # from Cl and Cd
    is_raised: bool  # or else lowered
    # A start whose value is near zero is measured against this, since any gain on it would look enormous.
    least_reference: float
    shown: str  # the point quantity whose change a table shows
    needs_lift: bool = False  # it has no meaning at a fixed lift of zero
    is_lift: bool = False  # it needs a free lift, and does not depend on the drag


NO_GOAL = "none"
GOALS = {
    goal.name: goal
    for goal in (
        *(
            # A point with no goal has no weight. Its drag still chooses the start's flap angle.
            Goal(
                name=name,
                title="Cd",
                gain="less drag",
                value=lambda _, cd: cd,
                is_raised=False,
                least_reference=1e-4,
                shown="cd",
            )
            for name in ("drag", NO_GOAL)
        ),
        Goal(
            name="lift_to_drag",
            title="L/D",
            gain="more L/D",
            value=lambda cl, cd: cl / cd,
            is_raised=True,
            least_reference=20.0,
            shown="lift_to_drag",
            needs_lift=True,
        ),
        Goal(
            name="sink",
            title="Cl^1.5/Cd",
            gain="less sink",
            value=lambda cl, cd: cl * np.sqrt(np.abs(cl)) / cd,
            is_raised=True,
            least_reference=10.0,
            shown="lift_to_drag",
            needs_lift=True,
        ),
        Goal(
            name="lift",
            title="Cl",
            gain="more lift",
            value=lambda cl, _: cl,
            is_raised=True,
            least_reference=0.3,
            shown="cl",
            is_lift=True,
        ),
    )
}
