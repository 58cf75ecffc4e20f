"""XFoil's difference from NeuralFoil, measured on a few shapes and interpolated to their neighbours."""

import dataclasses
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array, Mask
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.quantities.point import POINT_QUANTITIES

_LENGTH_SCALES = (0.004, 0.001)  # of the kernel: RMS distances between outlines, in chords
_SHARES = (0.8, 0.2)  # of the variance at each scale. The short one follows the movement of transition
_NOISE = 0.01  # XFoil's own scatter, as a share of the variance
_RECENT = 4  # shapes whose median difference is the prior mean
_FAILURE_COST = 0.04  # share of drag added where XFoil failed, which steers the search away
_MOST_DRAG_ERROR = 0.3  # a larger error is a discontinuity, which a smooth model would spread too far
# The solvers' own columns that a case can limit. The drag is first, and is corrected by a factor.
_COLUMNS = sorted(
    (field.name for field in dataclasses.fields(Coefficients) if field.name in POINT_QUANTITIES),
    key=lambda name: name != "cd",
)


class GaussianCorrection:
    """A Gaussian process on the outline, for each of the coefficients at each condition."""

    def __init__(self) -> None:
        self._outlines: list[list[float]] = []
        self._differences: list[list[list[float]]] = []
        self._model: tuple[Array, Array, Array] | None = None

    def learn(self, profiles: Profiles, predicted: Coefficients, solved: Coefficients) -> None:
        """Add one shape, with NeuralFoil's uncorrected coefficients and XFoil's."""
        difference = _stacked(solved) - _stacked(predicted)
        expected = self._at(profiles) if self._outlines else np.zeros_like(difference)
        expected[:, 0] += _FAILURE_COST
        difference = np.where(np.isnan(difference), expected, difference)[0]
        difference[0] = np.clip(difference[0], -_MOST_DRAG_ERROR, _MOST_DRAG_ERROR)
        self._outlines.append(_outline(profiles)[0].tolist())
        self._differences.append(difference.tolist())
        self._model = None

    def applied(self, profiles: Profiles, predicted: Coefficients, fixed_lift: Mask) -> Coefficients:
        """A population's prediction, corrected. Cl stays at the (conditions,) that have a `fixed_lift`."""
        if not self._outlines:
            return predicted
        differences = dict(zip(_COLUMNS, np.moveaxis(self._at(profiles), 1, 0), strict=True))
        differences["cl"] = np.where(fixed_lift, 0, differences["cl"])
        columns = {name: getattr(predicted, name) + each for name, each in differences.items()}
        return dataclasses.replace(predicted, **columns | {"cd": predicted.cd * np.exp(differences["cd"])})

    def state(self) -> dict[str, Any]:
        return {"outlines": list(self._outlines), "differences": list(self._differences)}

    def restore(self, state: dict[str, Any]) -> None:
        self._outlines, self._differences = list(state["outlines"]), list(state["differences"])
        self._model = None

    def _at(self, profiles: Profiles) -> Array:
        """The (shapes, columns, conditions) differences that are expected."""
        if self._model is None:
            known, differences = np.array(self._outlines), np.array(self._differences)
            mean = np.median(differences[-_RECENT:], axis=0)
            covariance = _kernel(known, known) + _NOISE * np.eye(len(known))
            self._model = (
                known,
                mean,
                np.linalg.solve(covariance, (differences - mean).reshape(len(known), -1)),
            )
        known, mean, weights = self._model
        return mean + (_kernel(_outline(profiles), known) @ weights).reshape(-1, *mean.shape)


def _stacked(coefficients: Coefficients) -> Array:
    return np.stack(
        [np.log(coefficients.cd), *(getattr(coefficients, name) for name in _COLUMNS[1:])], axis=1
    )


def _outline(profiles: Profiles) -> Array:
    return np.hstack([profiles.upper[:, 2::4], profiles.lower[:, 2::4]])


def _kernel(first: Array, second: Array) -> Array:
    squared = cdist(first, second, "sqeuclidean") / first.shape[1]
    return np.exp(-squared[..., None] / np.square(_LENGTH_SCALES) / 2) @ np.array(_SHARES)
