"""XFoil's difference from NeuralFoil, learned at shapes that both solved and carried to their neighbours."""

import dataclasses
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array, Mask
from airfoil_opt.geometry.profiles import Profiles

_REACHES = (0.004, 0.001)  # RMS distance between outlines, in chords, over which a difference fades
_SHARES = (0.8, 0.2)  # of each reach: most of the difference is broad, and some follows transition closely
_NOISE = 0.01  # XFoil's own scatter, as a share of the variance
_RECENT = 4  # shapes whose median difference holds far from all of them
_FAILURE_COST = 0.04  # share of drag added where XFoil failed, which steers the search away
_MOST_DRAG_ERROR = 0.3  # a larger one is a cliff, which a smooth model would spread too far


class GaussianCorrection:
    """A Gaussian process on the outline, for log Cd, Cl, Cm and Cp min at each condition."""

    def __init__(self) -> None:
        self._outlines: list[list[float]] = []
        self._differences: list[list[list[float]]] = []
        self._model: tuple[Array, Array, Array] | None = None

    def learn(self, profiles: Profiles, predicted: Coefficients, solved: Coefficients) -> None:
        """From one shape's uncorrected prediction and XFoil's coefficients."""
        difference = _stacked(solved) - _stacked(predicted)
        expected = self._at(profiles) if self._outlines else np.zeros_like(difference)
        expected[:, 0] += _FAILURE_COST
        difference = np.where(np.isnan(difference), expected, difference)[0]
        difference[0] = np.clip(difference[0], -_MOST_DRAG_ERROR, _MOST_DRAG_ERROR)
        self._outlines.append(_outline(profiles)[0].tolist())
        self._differences.append(difference.tolist())
        self._model = None

    def applied(self, profiles: Profiles, predicted: Coefficients, fixed_lift: Mask) -> Coefficients:
        """A population's prediction, corrected. Where a condition has a `fixed_lift`, that stays."""
        if not self._outlines:
            return predicted
        drag, lift, moment, suction = np.moveaxis(self._at(profiles), 1, 0)
        return dataclasses.replace(
            predicted,
            cd=predicted.cd * np.exp(drag),
            cl=predicted.cl + np.where(fixed_lift, 0, lift),
            cm=predicted.cm + moment,
            cp_min=predicted.cp_min + suction,
        )

    def state(self) -> dict[str, Any]:
        return {"outlines": list(self._outlines), "differences": list(self._differences)}

    def restore(self, state: dict[str, Any]) -> None:
        self._outlines, self._differences = list(state["outlines"]), list(state["differences"])
        self._model = None

    def _at(self, profiles: Profiles) -> Array:
        if self._model is None:
            known, differences = np.array(self._outlines), np.array(self._differences)
            level = np.median(differences[-_RECENT:], axis=0)
            alike = _likeness(known, known) + _NOISE * np.eye(len(known))
            self._model = known, level, np.linalg.solve(alike, (differences - level).reshape(len(known), -1))
        known, level, weights = self._model
        return level + (_likeness(_outline(profiles), known) @ weights).reshape(-1, *level.shape)


def _stacked(coefficients: Coefficients) -> Array:
    return np.stack([np.log(coefficients.cd), coefficients.cl, coefficients.cm, coefficients.cp_min], axis=1)


def _outline(profiles: Profiles) -> Array:
    return np.hstack([profiles.upper[:, 2::4], profiles.lower[:, 2::4]])


def _likeness(first: Array, second: Array) -> Array:
    squared = cdist(first, second, "sqeuclidean") / first.shape[1]
    return np.exp(-squared[..., None] / np.square(_REACHES) / 2) @ np.array(_SHARES)
