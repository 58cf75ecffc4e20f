"""Flows in which a solver answers, but not to be trusted."""

from collections.abc import Iterator

from xfoil_bridge import Flow

_NEURALFOIL_MACH = 0.3
_FOREMOST_TRIP = 0.02


def is_supersonic(flow: Flow, cp: float) -> bool:
    squared = flow.mach**2
    return squared > 0 and cp < 2 / (1.4 * squared) * (((2 + 0.4 * squared) / 2.4) ** 3.5 - 1)


def flow_warnings(flow: Flow, solver_name: str) -> Iterator[str]:
    if solver_name == "neuralfoil" and flow.mach > _NEURALFOIL_MACH:
        yield f"At Mach {flow.mach:g}, NeuralFoil's drag can be far too low at high lift. Check it in XFoil."
    if solver_name == "xfoil" and min(flow.trip_upper, flow.trip_lower) < _FOREMOST_TRIP:
        yield "XFoil ignores a trip that is ahead of the stagnation point. Check the transition plot."
