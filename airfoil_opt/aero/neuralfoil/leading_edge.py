"""Pressure round the leading edge from a small panel method.

NeuralFoil's first station lies at 1.6 % of the chord, behind the suction peak of most sections. A search
that could not see that peak would move all its suction there.
"""

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS

REGION = 0.06  # x/c
_NODES = np.r_[0:12, 12:20:2, 20 : len(STATIONS) : 5]
_X = np.r_[STATIONS[_NODES][::-1], STATIONS[_NODES][1:]]
_MIDDLES = (_X[1:] + _X[:-1]) / 2
_IN_REGION = _MIDDLES < REGION

SPEED_X = _MIDDLES[_IN_REGION]


def speeds(heights: Array, alpha: Array, cl: Array) -> Array:
    """Incompressible speeds at SPEED_X, upper side first, as (shapes, conditions, stations).

    `heights` is `Profiles.heights`. `alpha`, in degrees, and `cl` are (shapes, conditions).

    Each panel is a vortex sheet and the outline is a streamline. The viscous lift stands in for the Kutta
    condition, which puts the stagnation point where the real flow has it.
    """
    upper, lower = np.hsplit(heights, 2)
    nodes = _X + 1j * np.hstack([upper[:, _NODES][:, ::-1], lower[:, _NODES][:, 1:]])
    spans, middles = np.diff(nodes), (nodes[:, 1:] + nodes[:, :-1]) / 2
    lengths = np.abs(spans)
    # Each midpoint in each panel's own axes.
    local = (middles[:, :, None] - nodes[:, None, :-1]) * (spans.conj() / lengths)[:, None]
    x, y, length = local.real, local.imag, lengths[:, None]
    past = x - length
    log_distance = (
        (x * np.log(x * x + y * y) - past * np.log(past * past + y * y)) / 2
        - length
        + y * np.arctan2(y * length, x * past + y * y)
    )
    count = lengths.shape[1]
    system = np.zeros((len(nodes), count + 1, count + 1))
    system[:, :count, :count] = log_distance / (2 * np.pi)
    system[:, :count, count] = 1
    system[:, count, :count] = lengths
    angle = np.radians(alpha)[:, None]
    free_stream = middles.imag[..., None] * np.cos(angle) - middles.real[..., None] * np.sin(angle)
    # A candidate with crossed sides can be singular. The small diagonal keeps it from failing all the shapes.
    speed = np.linalg.solve(
        system + 1e-12 * np.eye(count + 1), np.concatenate([-free_stream, cl[:, None] / 2], axis=1)
    )
    return speed[:, :count][:, _IN_REGION].transpose(0, 2, 1)
