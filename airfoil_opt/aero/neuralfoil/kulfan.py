"""Shapes as NeuralFoil sees them: 8 Kulfan weights a side, one for the leading edge, and the gap."""

from functools import cache
from math import comb

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS


def kulfan_weights(heights: Array) -> tuple[Array, Array]:
    """Fit Kulfan's weights to N shapes by least squares.

    Args:
        heights: `Profiles.heights`, in chords.

    Returns:
        The (N, 18) weights, and the fit's residual at each height. Both are linear in the heights.
    """
    modes, inverse = _modes()
    gap = heights[:, len(STATIONS) - 1] - heights[:, -1]
    closed = heights - gap[:, None] * np.r_[STATIONS, -STATIONS] / 2
    weights = closed @ inverse.T
    return np.c_[weights, gap], closed - weights @ modes.T


@cache
def flap_effect(hinge: float) -> tuple[Array, float]:
    """What one degree of a flap at x/c `hinge` adds to the (18,) weights, and to the angle of attack."""
    camber = np.radians(STATIONS * (1 - hinge) - np.maximum(STATIONS - hinge, 0))
    return kulfan_weights(np.r_[camber, camber][None])[0][0], 1 - hinge


def heights_of(weights: Array) -> Array:
    """The heights in chords of (..., 18) weights: the inverse of `kulfan_weights`."""
    return weights[..., :17] @ _modes()[0].T + weights[..., 17:] * np.r_[STATIONS, -STATIONS] / 2


def zero_lift_angle(weights: Array) -> Array:
    """The angle of zero lift of (..., 18) weights, in degrees, by thin-airfoil theory."""
    return weights @ _zero_lift_angles()


@cache
def _zero_lift_angles() -> Array:
    theta = np.arccos(1 - 2 * STATIONS)
    influence = np.diff(np.sin(theta) - theta) / np.diff(STATIONS)
    upper, lower = np.hsplit(heights_of(np.eye(18)), 2)
    return -np.degrees(np.diff(upper + lower) / 2 @ influence / np.pi)


@cache
def _modes() -> tuple[Array, Array]:
    x = STATIONS
    side = np.column_stack([np.sqrt(x) * comb(7, i) * x**i * (1 - x) ** (8 - i) for i in range(8)])
    leading_edge = (x * (1 - x) ** 8.5)[:, None]
    modes = np.block([[side, 0 * side, leading_edge], [0 * side, side, leading_edge]])
    return modes, np.linalg.pinv(modes)
