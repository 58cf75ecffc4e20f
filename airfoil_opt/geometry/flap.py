"""A plain flap: the rear of the section, turned about a hinge."""

from dataclasses import dataclass

import numpy as np

from airfoil_opt.geometry.airfoil import Airfoil, Array, as_complex

_DENSE = 2001  # points on which the corners are found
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
    """The outline with its flap turned. The rest stays put, so angles still refer to the same axes."""
    if flap is None or flap.angle == 0:
        return airfoil
    dense, own = airfoil.resampled(_DENSE), airfoil.resampled(_POINTS)
    sides = (dense[_DENSE // 2 :: -1], dense[_DENSE // 2 :])
    hinge = complex(*hinge_point(airfoil, flap))
    upper, lower = (
        _turned(as_complex(points), as_complex(side), hinge, -np.radians(flap.angle))
        for points, side in zip((own[_POINTS // 2 :: -1], own[_POINTS // 2 :]), sides, strict=True)
    )
    return Airfoil(f"{airfoil.name}, flap {flap.angle:g}°", np.r_[upper[::-1], lower[1:]], airfoil.warnings)


def _turned(points: np.ndarray, dense: np.ndarray, hinge: complex, turn: float) -> Array:
    """One side, leading edge first, from complex `points` and the same side on `dense` ones."""
    # The break is where the side is nearest to the hinge. It opens into an arc, or closes into a corner.
    arm = dense[np.abs(dense - hinge).argmin()] - hinge
    corner = hinge + arm * np.exp(0.5j * turn)
    # Distance behind the line from the hinge through the corner.
    aft = (corner - hinge) / abs(arm) * (-1j if arm.imag > 0 else 1j)
    moved = hinge + (points - hinge) * np.exp(1j * turn)
    is_fixed = points.real < (hinge + arm).real
    front = points[is_fixed & (((points - corner) / aft).real < -_CORNER_GAP)]
    rear = moved[~is_fixed & (((moved - corner) / aft).real > _CORNER_GAP)]
    outline = np.r_[front, corner, rear]
    return np.c_[outline.real, outline.imag]
