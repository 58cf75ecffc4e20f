"""Small costs that keep SQP from shapes which exploit NeuralFoil's errors or a gap between the limits."""

import numpy as np

from airfoil_opt.aero.neuralfoil.kulfan import kulfan_weights
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS
from airfoil_opt.methods.hybrid.shape_model import ShapeModel

# NeuralFoil cannot see the part of a shape that its weights miss, but XFoil can: most of all near the leading
# edge, where a small change in height is a large one in curvature.
_UNSEEN_COST = 150.0  # share of the cost, for each chord RMS
_SLIGHTLY_UNSEEN = 2e-4  # rounds the corner of that cost
_FRONT, _FRONT_REACH = 2.0, 0.04  # how much more a height counts at the leading edge, and over what chord

# Waves in the curvature, and a flick in the last percent that the hook's measure passes over, gain a few
# hundredths of a percent. Nobody could build them.
_WAVE_COST = 4e-4  # for the integral along the chord of the square of the curvature's slope
_FAIRED = np.flatnonzero(STATIONS > 0.12)[::-2][::-1]
# A leading edge whose curvature grows again behind it has a flat face and two shoulders.
_SHOULDER_COST = 4e-2  # for the square of each rise, from one station to the next
_SHOULDERS = (STATIONS > 0.008) & (STATIONS < 0.12)


class Fairness:
    """The costs, by the change in the y variables. `curvature` is about their Hessian at no change."""

    def __init__(self, shape: ShapeModel, smoothness: float, is_corrected: bool) -> None:
        """With `is_corrected`, XFoil has solved the present shape, so only a change counts as unseen."""
        unseen = kulfan_weights(np.vstack([shape.heights, shape.height_jacobian.T]))[1]
        unseen *= np.tile(1 + _FRONT * np.exp(-STATIONS / _FRONT_REACH), 2) / np.sqrt(unseen.shape[1])
        self._unseen, self._unseen_jacobian = unseen[0] * (not is_corrected), unseen[1:].T
        bends = np.vstack([shape.curvature, shape.curvature_jacobian.T]).reshape(-1, 2, len(STATIONS))
        waves = np.diff(bends[..., _FAIRED]) / np.sqrt(np.diff(STATIONS[_FAIRED]))
        waves = np.sqrt(smoothness) * waves.reshape(len(waves), -1)
        self._waves, self._wave_jacobian = waves[0], waves[1:].T
        rises = np.sqrt(smoothness) * np.diff(bends[..., _SHOULDERS]).reshape(len(bends), -1)
        self._rises, self._rise_jacobian = rises[0], rises[1:].T
        size = np.hypot(np.linalg.norm(self._unseen), _SLIGHTLY_UNSEEN)
        self.curvature: Array = (
            _UNSEEN_COST / size * self._unseen_jacobian.T @ self._unseen_jacobian
            + 2 * _WAVE_COST * self._wave_jacobian.T @ self._wave_jacobian
        )

    def cost(self, change: Array) -> tuple[float, Array]:
        """Their sum, and its (y variables,) gradient."""
        unseen = self._unseen + self._unseen_jacobian @ change
        waves = self._waves + self._wave_jacobian @ change
        size = np.hypot(np.linalg.norm(unseen), _SLIGHTLY_UNSEEN)
        rises = np.maximum(self._rises + self._rise_jacobian @ change, 0)
        gradient = _UNSEEN_COST / size * unseen @ self._unseen_jacobian
        gradient += 2 * (
            _WAVE_COST * waves @ self._wave_jacobian + _SHOULDER_COST * rises @ self._rise_jacobian
        )
        return float(
            _UNSEEN_COST * size + _WAVE_COST * waves @ waves + _SHOULDER_COST * rises @ rises
        ), gradient
