"""The shape of CMA-ES's first steps. What is known here, it need not spend iterations to learn."""

import numpy as np

from airfoil_opt.aero.neuralfoil.kulfan import kulfan_weights
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS, TRAILING_EDGE_START
from airfoil_opt.problem.problem import Problem

# Changes, in chords, that count as much as a whole smooth step.
_UNSEEN_STEP = 1e-4
_THICKNESS_STEP = 0.003
_CURVATURE_STEP = 1.0  # 1/chord
_AFT = (STATIONS > 0.1) & (STATIONS < TRAILING_EDGE_START)
_NUDGE = 0.01


def first_covariance(problem: Problem, centre: Array) -> Array:
    """The (size, size) covariance of smooth steps, short where NeuralFoil is blind or thickness binds."""
    profiles = problem.profiles(centre + np.r_[np.zeros((1, problem.size)), _NUDGE * np.eye(problem.size)])
    unseen = kulfan_weights(profiles.heights)[1]
    effects = [unseen / (_UNSEEN_STEP * np.sqrt(unseen.shape[1]))]
    bends = np.hstack([profiles.upper_curvature[:, _AFT], profiles.lower_curvature[:, _AFT]])
    effects.append(bends / (_CURVATURE_STEP * np.sqrt(bends.shape[1])))
    if problem.case.settings.constraints.thickness:
        effects.append((profiles.upper - profiles.lower).max(axis=1, keepdims=True) / _THICKNESS_STEP)
    changes = np.hstack(effects)
    slopes = (changes[1:] - changes[0]) / _NUDGE
    smoothing = problem.smoothing()
    covariance = np.linalg.inv(np.linalg.inv(smoothing @ smoothing.T) + slopes @ slopes.T)
    return np.asarray(covariance + covariance.T) / 2
