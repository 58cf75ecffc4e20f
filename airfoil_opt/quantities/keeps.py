"""What `keep` can hold to the start's value: the stalls, the drags, the moment and the structure."""

from collections.abc import Callable
from dataclasses import dataclass

from airfoil_opt.aero import flows
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES, thickness_at
from xfoil_bridge import Flow


@dataclass(frozen=True, kw_only=True, eq=False)
class OffDesignFlow:
    """A flow that a case may not have asked about. Every run checks it, and `keep` can hold its drag."""

    name: str
    circumstance: str  # how a sentence says that it applies
    meaning: str
    of: Callable[[Flow, float], Flow]  # from a point's own flow, and the sign of its lift
    allowance: float  # the share by which `keep` lets the drag rise, unless the case sets another
    widest_gap: float  # in Cl, between the lifts that `keep` holds; a bump in the drag is wider than this


STALL, POLAR = "stall", "polar"
MOMENT, OPPOSITE_STALL, STRUCTURE = "moment", "opposite_stall", "structure"
ALL = "all"  # stands for every item
STALL_ALLOWANCE = 0.02  # in Cl: XFoil's own scatter, which a search cannot aim within

STIFFNESS, REAR_DEPTH = SHAPE_QUANTITIES["bending_inertia"], thickness_at(0.75)
# What `structure` holds, each with its multiple of the allowance.
STRUCTURAL = {STIFFNESS: 1, REAR_DEPTH: 2}

ROUGH = OffDesignFlow(
    name="rough",
    circumstance="with a dirty leading edge",
    meaning="The drag with transition forced at 5 % of the suction side and 10 % of the other.",
    of=flows.rough,
    allowance=0.02,
    widest_gap=0.21,
)
OFF_DESIGN_FLOWS = {
    flow.name: flow
    for flow in (
        ROUGH,
        OffDesignFlow(
            name="turbulent",
            circumstance="in turbulent air (Ncrit − 4)",
            meaning="The drag with Ncrit lowered by 4, but not below 1.",
            of=lambda flow, _: flows.turbulent(flow),
            allowance=0.01,
            widest_gap=0.075,
        ),
        OffDesignFlow(
            name="slow",
            circumstance="at Re ÷ 1.5",
            meaning="The drag with the Reynolds number divided by 1.5.",
            of=lambda flow, _: flows.slow(flow),
            allowance=0.02,
            widest_gap=0.075,
        ),
        OffDesignFlow(
            name="fast",
            circumstance="at Re × 1.5",
            meaning="The drag with the Reynolds number multiplied by 1.5.",
            of=lambda flow, _: flows.fast(flow),
            allowance=0.02,
            widest_gap=0.075,
        ),
    )
}
ALLOWANCES = {
    STALL: STALL_ALLOWANCE,
    POLAR: 0.05,
    **{name: flow.allowance for name, flow in OFF_DESIGN_FLOWS.items()},
    MOMENT: 0.01,
    OPPOSITE_STALL: 0.1,
    STRUCTURE: 0.1,
}
# The allowances of these items are steps in a coefficient. Those of the others are shares.
STEP_UNITS = {STALL: "Cl", OPPOSITE_STALL: "Cl", MOMENT: "Cm"}
MEANINGS = {
    STALL: "The greatest and the usable lift, on each side of zero lift where the case has points.",
    POLAR: "The drag outside the case's lifts: from 0.2 below the lowest, up to near the start's stall.",
    **{name: flow.meaning for name, flow in OFF_DESIGN_FLOWS.items()},
    MOMENT: "The size of Cm at the design points.",
    OPPOSITE_STALL: "The usable lift on the other side of zero from the case's lifts.",
    STRUCTURE: "The bending inertia; and within twice the allowance, the thickness at 75 % of the chord.",
}
CIRCUMSTANCES = {name: flow.circumstance for name, flow in OFF_DESIGN_FLOWS.items()} | {
    POLAR: "outside the case's lifts"
}
KEEPS = tuple(ALLOWANCES)
