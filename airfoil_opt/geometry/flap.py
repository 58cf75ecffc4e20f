"""A plain flap: the rear of the section, turned about a hinge."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from airfoil_opt.geometry.airfoil import Airfoil, Array, as_complex
from airfoil_opt.geometry.interpolation import Points, as_pairs, spline_through

_DENSE = 2001  # points between which the hinge's height is interpolated
_SEARCH_POINTS = 101
_ARC_POINTS = 9  # an odd number, so that one is in the middle
_SHORTEST_ARC = 2e-5  # chords; a shorter one, as at a hinge on the surface, is a corner
_POINTS = 241
_CORNER_GAP = 0.002  # chords left free on each side of a corner, so that a spline rounds it without ringing


@dataclass(frozen=True)
class Flap:
    """A plain flap at one deflection."""

    hinge: float  # x/c
    angle: float  # degrees, positive down
    height: float = 0.5  # of the hinge in the thickness: 0 on the lower surface, 1 on the upper

    def flipped(self) -> "Flap":
        """The same flap on the airfoil turned upside down."""
        return Flap(self.hinge, -self.angle + 0.0, 1 - self.height)


def hinge_point(airfoil: Airfoil, flap: Flap) -> tuple[float, float]:
    """The hinge's x and y, in the axes of the undeflected airfoil."""
    dense = airfoil.resampled(_DENSE)
    x = airfoil.leading_edge[0] + flap.hinge * (airfoil.trailing_edge[0] - airfoil.leading_edge[0])
    upper, lower = (np.interp(x, *side.T) for side in (dense[_DENSE // 2 :: -1], dense[_DENSE // 2 :]))
    return float(x), float(lower + flap.height * (upper - lower))


def deflected(airfoil: Airfoil, flap: Flap | None) -> Airfoil:
    """The outline with its flap turned. The rest stays put, so angles still refer to the same axes.

    The side that opens is bridged by an arc about the hinge, and the side that closes has a corner. The
    result's `spline` is that exact shape; its `points` are spaced for XFoil, which rounds the corner.
    """
    if flap is None or flap.angle == 0:
        return airfoil
    hinge, turn = complex(*hinge_point(airfoil, flap)), -np.radians(flap.angle)
    arcs = airfoil.arcs(_POINTS)
    upper, lower = (_break(airfoil, hinge, turn, is_upper) for is_upper in (True, False))

    def turned(places: Array) -> Points:
        return hinge + (as_complex(airfoil.curve(places)) - hinge) * np.exp(1j * turn)

    def stretches(places: Array, clearance: float) -> tuple[Points, Points, Points]:
        """The upper side of the flap, the fixed part and the lower side of the flap, short of the breaks."""
        is_fixed = (places > upper.front + clearance) & (places < lower.front - clearance)
        return (
            turned(places[(places < upper.rear - clearance) | (places == places[0])]),
            as_complex(airfoil.curve(places[is_fixed])),
            turned(places[(places > lower.rear + clearance) | (places == places[-1])]),
        )

    top, fixed, bottom = stretches(arcs, _CORNER_GAP)
    top_middle, bottom_middle = (side.bridge[len(side.bridge) // 2] for side in (upper, lower))
    points = np.r_[top, top_middle, fixed, bottom_middle, bottom]

    top, fixed, bottom = stretches(_with_own_points(arcs, airfoil.curve.x), _CORNER_GAP / 4)
    exact = np.r_[top, upper.bridge[::-1], fixed, lower.bridge, bottom]
    joints = ((len(top), upper), (len(exact) - len(bottom) - 1, lower))
    ends = [0, *(index for index, side in joints if len(side.bridge) == 1), len(exact) - 1]
    spline = spline_through([as_pairs(exact[a : b + 1]) for a, b in pairwise(ends)])
    name = f"{airfoil.name}, flap {flap.angle:g}°"
    return Airfoil(name, as_pairs(points), airfoil.warnings, spline, keeps_tilt=airfoil.keeps_tilt)


class _Break(NamedTuple):
    """Where one side passes from the fixed part to the flap."""

    front: float  # the place on `Airfoil.curve` at which the fixed part ends
    rear: float  # the place at which the flap begins
    bridge: Points  # from the fixed part to the turned flap: the points of an arc, or one corner


def _break(airfoil: Airfoil, hinge: complex, turn: float, is_upper: bool) -> _Break:
    """The break of one side when the flap turns counterclockwise by `turn` radians."""

    def arm(place: float | Array, derivative: int = 0) -> Points:
        return as_complex(airfoil.curve(place, derivative)) - (0 if derivative else hinge)

    places = np.linspace(airfoil.leading_edge_arc, 0 if is_upper else airfoil.curve.x[-1], _SEARCH_POINTS)
    for _ in range(4):  # each pass narrows in on the point nearest to the hinge
        index = int(np.abs(arm(places)).argmin())
        nearest = float(places[index])
        places = np.linspace(places[max(index - 1, 0)], places[min(index + 1, len(places) - 1)], len(places))
    radius = float(np.abs(arm(nearest)))
    if radius * abs(turn) < _SHORTEST_ARC:
        return _Break(nearest, nearest, np.array([hinge + arm(nearest)]))
    if is_upper == (turn < 0):
        return _Break(nearest, nearest, hinge + arm(nearest) * np.exp(1j * np.linspace(0, turn, _ARC_POINTS)))
    # The side closes. Newton's method finds where the two parts cross, starting where straight ones would.
    forward = 1 if is_upper else -1
    overlap = radius * np.tan(abs(turn) / 2)
    front, rear, rotation = nearest + forward * overlap, nearest - forward * overlap, np.exp(1j * turn)
    for _ in range(6):
        miss = complex(arm(rear) * rotation - arm(front))
        if abs(miss) < 1e-10:
            break
        jacobian = as_pairs(np.array([arm(front, 1), -arm(rear, 1) * rotation])).T
        front, rear = np.array([front, rear]) + np.linalg.lstsq(jacobian, [miss.real, miss.imag])[0]
        # On a wavy surface, a step could otherwise run off to another crossing.
        front = nearest + forward * np.clip(forward * (front - nearest), 0, 3 * overlap)
        rear = nearest - forward * np.clip(forward * (nearest - rear), 0, 3 * overlap)
    return _Break(front, rear, np.array([hinge + (arm(front) + arm(rear) * rotation) / 2]))


def _with_own_points(arcs: Array, own: Array) -> Array:
    """Rising places on a curve: `arcs`, and those of `own` that are not right beside one of them."""
    position = np.interp(own, arcs, np.arange(len(arcs)))
    return np.sort(np.r_[arcs, own[np.abs(position - position.round()) > 0.1]])
