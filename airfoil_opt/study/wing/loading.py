"""A wing's linear loading along its span, by Weissinger's method.

Each strip has a horseshoe vortex on its quarter-chord line, and the flow is tangent to its section's line of
zero lift at three quarters of the chord. The induced drag is taken in the Trefftz plane. This agrees with AVL
as closely as AeroSandbox's vortex lattice does, and it spares a command the seconds of importing that.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.study.wing.wing import Wing

_STRIPS = 60  # on each half
_MIRROR = np.array([1.0, -1.0, 1.0])


@dataclass(frozen=True, eq=False)
class Loading:
    """The circulation over the speed is `basic` at no lift, and grows by `additional` for each unit of CL."""

    y: Array  # (strips,) their middles
    chord: Array
    basic: Array
    additional: Array
    drag_matrix: Array  # (strips, strips): the induced CD is the quadratic form of the circulation with this

    @classmethod
    def of(cls, wing: Wing, zero_lift_angles: ArrayLike) -> "Loading":
        """From each station's angle of zero lift, in degrees."""
        # Spaced by the sine, with each control point at the middle angle, the sums converge at once.
        places = wing.half_span * np.sin(np.linspace(0, np.pi / 2, 2 * _STRIPS + 1))
        edges, middles = _on_chord(wing, places[::2], 0.25), _on_chord(wing, places[1::2], 0.75)
        y, (_, widths, rises) = middles[:, 1], np.diff(edges, axis=0).T
        lengths = np.hypot(widths, rises)
        normals = np.c_[np.zeros(_STRIPS), -rises, widths] / lengths[:, None]

        def upwash(induced: Array) -> Array:
            return np.einsum("pvk,pk->pv", induced, normals)

        # The other half's vortices run the other way, from the outer edge of a strip to the inner.
        halves = (edges[:-1], edges[1:]), (edges[1:] * _MIRROR, edges[:-1] * _MIRROR)
        influence = sum(upwash(_horseshoes(middles, *ends)) for ends in halves)
        far_wake = sum(upwash(_far_wake(middles, end) - _far_wake(middles, start)) for start, end in halves)
        incidence = np.radians(wing.lofted(wing.column("twist") - np.asarray(zero_lift_angles), y))
        by_alpha, by_twist = np.linalg.solve(-np.asarray(influence), np.c_[normals[:, 2], incidence]).T
        lift_weights = 4 * widths / wing.area
        additional = by_alpha / (lift_weights @ by_alpha)
        basic = by_twist - additional * (lift_weights @ by_twist)
        return cls(y, wing.along("chord", y), basic, additional, -2 * lengths[:, None] * far_wake / wing.area)

    def local_lift(self, y: Array | float, lift: float) -> Array:
        """The sections' Cl at these places, when the wing has this lift coefficient."""
        return np.asarray(np.interp(y, self.y, 2 * (self.basic + lift * self.additional) / self.chord))

    def wing_lift(self, y: Array | float, local_lift: ArrayLike) -> Array:
        """The wing's lift coefficient at which the section at each place has its `local_lift`."""
        at_none = self.local_lift(y, 0)
        return (np.asarray(local_lift) - at_none) / (self.local_lift(y, 1) - at_none)

    def induced_drag(self, lift: float) -> float:
        circulation = self.basic + lift * self.additional
        return float(circulation @ self.drag_matrix @ circulation)


def _on_chord(wing: Wing, y: Array, share: float) -> Array:
    """(places, 3) points at this share of the chord."""
    return np.c_[wing.along("x", y) + share * wing.along("chord", y), y, wing.along("z", y)]


def _horseshoes(points: Array, starts: Array, ends: Array) -> Array:
    """The (points, vortices, 3) velocities of unit horseshoe vortices, by the law of Biot and Savart."""
    first, second = points[:, None] - starts, points[:, None] - ends
    near, far = (np.linalg.norm(way, axis=-1, keepdims=True) for way in (first, second))
    product = near * far
    # On the line of a bound vortex, but outside it, this form stays finite.
    bound = (
        np.cross(first, second)
        * (near + far)
        / (product * (product + (first * second).sum(-1, keepdims=True)))
    )
    trailing = _far_wake(points, ends) * (1 + second[..., :1] / far)
    trailing -= _far_wake(points, starts) * (1 + first[..., :1] / near)
    return np.asarray(bound / (4 * np.pi) + trailing / 2)


def _far_wake(points: Array, starts: Array) -> Array:
    """The (points, vortices, 3) velocities of endless unit vortices that run downstream through `starts`."""
    _, across, up = np.moveaxis(points[:, None] - starts, -1, 0)
    return np.stack([np.zeros(up.shape), -up, across], axis=-1) / (2 * np.pi * (across**2 + up**2))[..., None]
