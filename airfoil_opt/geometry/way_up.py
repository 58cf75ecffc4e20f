"""Which way up a section is, by the lift that thin-airfoil theory gives its mean line at 0°.

The greatest camber does not tell, since on an S-shaped mean line either lobe may be the larger. Nor does the
whole lift, which a flying wing's reflex makes negative. So the lift of the front is weighed against it.
"""

import numpy as np

from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS, Profiles

LEAST_CAMBER = 0.001  # chords; a flatter mean line is mostly the rounding of a symmetric section's points

_FRONT = 0.7  # the share of the chord that lies ahead of a reflex, or of rear loading
_STRAIGHT_FRONT = 1 / 8  # share of the whole lift; the front of a parabola has 0.7
# The negative Cl that a reflex can give, behind a straight and behind an arched front. Those of the library
# give up to 0.2. So a section with more lift than the first is not a reflexed one upside down, either.
_REFLEX, _STRONG_REFLEX = 0.22, 0.3
_HOOK = 0.25  # a trough of less than this share of the crest is only the end of the trailing edge


def way_up(profiles: Profiles) -> int:
    """1 if one shape is upright, -1 if it is inverted, and 0 if it is symmetric.

    A reflexed section looks like a rear-loaded one upside down. Where it could be either, it is upright.
    """
    if abs(measures.camber(profiles)[1][0]) < LEAST_CAMBER:
        return 0
    line = _on_its_chord(profiles.mean_line[0])
    front, whole = _lifts(line)
    most_reflex = np.clip(3 * front, _REFLEX, _STRONG_REFLEX)
    is_reflexed = -most_reflex < whole < 0 and front > _STRAIGHT_FRONT * whole
    if is_reflexed or whole > _REFLEX or -line.min() < _HOOK * line.max():
        return 1
    return 1 if leaning(profiles) > 0 else -1


def leaning(profiles: Profiles) -> float:
    """The lift of one shape, with the front counted most. Its mirror image has the opposite."""
    front, whole = _lifts(profiles.mean_line[0])
    return front + whole / 2


def is_camber_ambiguous(profiles: Profiles) -> bool:
    """Whether the greatest camber of one shape is a trough although it is upright, or the reverse.

    To give its camber the other sign by scaling would then turn it over, which the sign does not ask for.
    """
    return way_up(profiles) * measures.camber(profiles)[1][0] < 0


def _lifts(mean_line: Array) -> tuple[float, float]:
    """The Cl at 0° of the front, as a section of its own, and of the whole."""
    return _lift(measures.at_stations(mean_line[None], _FRONT * STATIONS)[0] / _FRONT), _lift(mean_line)


def _on_its_chord(mean_line: Array) -> Array:
    """The heights above the straight line between its ends."""
    return np.asarray(mean_line - np.interp(STATIONS, [0, 1], mean_line[[0, -1]]))


def _lift(mean_line: Array) -> float:
    angles = np.arccos(1 - 2 * STATIONS)
    slopes = np.diff(_on_its_chord(mean_line)) / np.diff(STATIONS)
    return float(2 * slopes @ np.diff(np.sin(angles) - angles))
