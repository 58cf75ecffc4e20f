"""The hinge moment of a plain flap, from the pressure on it.

As in XFoil's FMOM, it is per unit span and on the whole chord squared, and positive when the air pushes the
flap up. The flap's front face, from each surface in to the hinge, has the pressure of that surface.

A pressure Cp on a piece of outline gives the moment Cp·d(r²/2), where r is the distance from the hinge.
"""

import numpy as np

from airfoil_opt.aero.neuralfoil.network import SPEED_X
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.flap import Flap, deflected, hinge_point

_DENSE = 2001  # points between which the outline's heights are interpolated


def hinge_moment(airfoil: Airfoil, flap: Flap, pressure: Array) -> float:
    """The hinge moment coefficient of one solution, by either solver.

    Args:
        airfoil: The outline with its flap not deflected.
        flap: The hinge, and the deflection at which the pressure was solved.
        pressure: (n, 2) x and Cp, as in `Solution.pressure`.
    """
    x, cp = pressure.T
    hinge_x, hinge_y = hinge_point(airfoil, flap)
    if x[0] == x[-1] == SPEED_X[-1]:
        # NeuralFoil's stations turn with the flap, which leaves their distances from the hinge as they were.
        return float(hinge_weights(x, _heights(airfoil, x), (hinge_x, hinge_y)) @ cp)
    return _panel_sum(np.c_[x - hinge_x, _heights(deflected(airfoil, flap), x) - hinge_y], cp)


def hinge_weights(x: Array, y: Array, hinge_xy: tuple[float, float | Array]) -> Array:
    """The weights for which `weights @ cp` is the hinge moment coefficient. They are smooth in the shape.

    Args:
        x: (n,) stations in chords, from the upper trailing edge round the nose to the lower. If they stop
            short of x = 1, the outline and the pressure are extrapolated to there.
        y: (..., n) heights of the outline at the stations, in chords.
        hinge_xy: The hinge's x and y in chords. The x is one number; the y may be an array of shape (...).

    Returns:
        (..., n) weights.
    """
    hinge_x, hinge_y = hinge_xy
    nose, stations = int(x.argmin()), np.eye(len(x))
    # Each row gives one corner of the flap's outline as a linear mix of the stations.
    upper = _behind(x[nose::-1], stations[nose::-1], hinge_x)[::-1]
    lower = _behind(x[nose:], stations[nose:], hinge_x)
    corners = np.vstack([upper, lower])
    levers = ((corners @ x - hinge_x) ** 2 + (y @ corners.T - np.asarray(hinge_y)[..., None]) ** 2) / 2
    # Both sides have the same pressure at the trailing edge.
    corners[[0, -1]] = corners[[0, -1]].mean(axis=0)
    middles = (corners + np.roll(corners, -1, axis=0)) / 2
    steps = np.roll(levers, -1, axis=-1) - levers
    top, bottom = len(upper) - 1, len(upper)
    steps[..., top] = 0  # the front face is in two parts, each with its own surface's pressure
    face = levers[..., [bottom]] * corners[bottom] - levers[..., [top]] * corners[top]
    return steps @ middles + face


def _behind(x: Array, stations: Array, hinge_x: float) -> Array:
    """The rows of `stations` behind the hinge, with one more at the hinge and one at x = 1. `x` rises."""

    def at(place: float) -> Array:
        after = min(max(int(np.searchsorted(x, place)), 1), len(x) - 1)
        share = (place - x[after - 1]) / (x[after] - x[after - 1])
        return (1 - share) * stations[after - 1] + share * stations[after]

    return np.vstack([at(hinge_x), stations[(x > hinge_x) & (x < 1)], at(1.0)])


def _panel_sum(nodes: Array, cp: Array) -> float:
    """The moment on XFoil's own panels, whose (n, 2) `nodes` are measured from the hinge.

    FMOM counts the whole of each panel that crosses the hinge line, and then its rear part again. That is up
    to 1e-4 from the exact integral. It is done here too, so that users find the same figure in XFoil.
    """
    levers = (nodes**2).sum(axis=1) / 2
    moments = (cp + np.roll(cp, -1)) / 2 * (np.roll(levers, -1) - levers)
    is_behind = nodes[:, 0] > 0
    moment = moments[is_behind | np.roll(is_behind, -1)].sum()
    first, last = np.flatnonzero(~is_behind)[[0, -1]]
    for behind, ahead, sign in ((first - 1, first, -1), (last + 1, last, 1)):
        share = nodes[behind, 0] / (nodes[behind, 0] - nodes[ahead, 0])
        # The rear part and the face run from the node to the hinge, both at the rear part's mean pressure.
        moment += sign * (cp[behind] + share / 2 * (cp[ahead] - cp[behind])) * levers[behind]
    return float(moment)


def _heights(airfoil: Airfoil, x: Array) -> Array:
    """The outline's y at stations that run from the upper trailing edge round the nose to the lower."""
    dense, nose = airfoil.resampled(_DENSE), int(x.argmin())
    front = int(dense[:, 0].argmin())
    return np.r_[np.interp(x[:nose], *dense[front::-1].T), np.interp(x[nose:], *dense[front:].T)]
