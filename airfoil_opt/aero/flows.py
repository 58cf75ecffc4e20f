"""Flows that derive from a given one: upside down, rough, turbulent, slower and faster."""

import dataclasses

from xfoil_bridge import Flow

ROUGH_TRIPS = (0.05, 0.10)  # x/c on the suction side, and on the other
N_CRIT_DROP, LEAST_N_CRIT = 4.0, 1.0
SPEED_FACTOR = 1.5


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
