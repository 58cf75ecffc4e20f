"""Free streams that derive from a given one, and those in which a solver cannot be trusted."""

import dataclasses
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from airfoil_opt.geometry.airfoil import Array
from xfoil_bridge import Flow

ROUGH_TRIPS = (0.05, 0.10)  # x/c on the suction side, and on the other
N_CRIT_DROP, LEAST_N_CRIT = 4.0, 1.0
SPEED_FACTOR = 1.5
LEAST_LIFT = 0.02  # Re·√Cl gives no Reynolds number at zero lift

_NEURALFOIL_MACH = 0.3  # above it, our Prandtl-Glauert correction misses early separation
_FOREMOST_TRIP = 0.02  # x/c that the stagnation point reaches at high lift
_LEAST_PRESSURE = 1e-9  # of the free stream's, since XFoil's corrected Cp can be below that of a vacuum


class LevelFlight(Flow):
    """The flow of a polar whose `reynolds` holds Re·√Cl."""


def at_lift(flow: Flow, cl: float) -> Flow:
    """The free stream at a lift, for a flow whose `reynolds` holds Re·√Cl."""
    return Flow(**vars(flow) | {"reynolds": flow.reynolds / max(abs(cl), LEAST_LIFT) ** 0.5})


def reynolds_text(flow: Flow) -> str:
    """Such as `Re 500,000`."""
    return f"{'Re·√Cl' if isinstance(flow, LevelFlight) else 'Re'} {flow.reynolds:,.0f}"


def file_suffix(flow: Flow) -> str:
    """What tells the file of a polar in this flow from the others of its airfoil."""
    return f"_{'ReSqrtCl' if isinstance(flow, LevelFlight) else 'Re'}{flow.reynolds:.10g}"


def flipped(flow: Flow) -> Flow:
    """The same flow round the airfoil turned upside down."""
    return dataclasses.replace(flow, trip_upper=flow.trip_lower, trip_lower=flow.trip_upper)


def rough(flow: Flow, cl: float = 1) -> Flow:
    """With the trips of a dirty leading edge. The sign of `cl` tells which is the suction side."""
    upper, lower = ROUGH_TRIPS if cl >= 0 else ROUGH_TRIPS[::-1]
    return dataclasses.replace(
        flow, trip_upper=min(flow.trip_upper, upper), trip_lower=min(flow.trip_lower, lower)
    )


def turbulent(flow: Flow) -> Flow:
    """With the lower Ncrit of gusty air."""
    return dataclasses.replace(flow, n_crit=min(flow.n_crit, max(flow.n_crit - N_CRIT_DROP, LEAST_N_CRIT)))


def slow(flow: Flow) -> Flow:
    """At a lower Reynolds number."""
    return dataclasses.replace(flow, reynolds=flow.reynolds / SPEED_FACTOR)


def fast(flow: Flow) -> Flow:
    """At a higher Reynolds number."""
    return dataclasses.replace(flow, reynolds=flow.reynolds * SPEED_FACTOR)


def local_mach(mach: ArrayLike, cp: ArrayLike) -> Array:
    """The Mach number where the pressure coefficient is `cp`, in isentropic air with free-stream `mach`."""
    squared = np.square(mach)
    pressure = np.maximum(1 + 0.7 * squared * np.asarray(cp), _LEAST_PRESSURE)
    return np.sqrt(np.maximum(5 * ((1 + 0.2 * squared) * pressure ** (-2 / 7) - 1), 0))


def flow_warnings(flow: Flow, solver_name: str) -> Iterator[str]:
    """The warnings that go with this solver's figures in this flow."""
    if solver_name == "neuralfoil" and flow.mach > _NEURALFOIL_MACH:
        yield f"At Mach {flow.mach:g}, NeuralFoil's drag can be far too low at high lift. Check it in XFoil."
    if solver_name == "xfoil" and min(flow.trip_upper, flow.trip_lower) < _FOREMOST_TRIP:
        yield "XFoil ignores a trip that is ahead of the stagnation point. Check the transition plot."
