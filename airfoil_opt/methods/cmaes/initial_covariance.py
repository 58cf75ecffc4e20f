"""CMA-ES's initial covariance. It holds what is known about airfoils, which then need not be learned."""

import numpy as np

from airfoil_opt.aero.neuralfoil.kulfan import kulfan_weights
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS, TRAILING_EDGE_START
from airfoil_opt.problem.problem import Problem

# Each of these changes is as unlikely as a whole smooth step.
_MISFIT_STEP = 1e-4  # chords of shape that NeuralFoil's weights cannot represent
_THICKNESS_STEP = 0.003  # chords
_CURVATURE_STEP = 1.0  # 1/chord
_AFT = (STATIONS > 0.1) & (STATIONS < TRAILING_EDGE_START)
_NUDGE = 0.01  # of a variable, for finite differences


def initial_covariance(problem: Problem, centre: Array) -> Array:
    """The (size, size) covariance of smooth steps from the (size,) variables `centre`.

    Steps are short in the directions that NeuralFoil cannot see, that bend the surface, or that change a
    limited thickness.
    """
    profiles = problem.profiles(centre + np.r_[np.zeros((1, problem.size)), _NUDGE * np.eye(problem.size)])
    misfit = kulfan_weights(profiles.heights)[1]
    effects = [misfit / (_MISFIT_STEP * np.sqrt(misfit.shape[1]))]
    bends = np.hstack([profiles.upper_curvature[:, _AFT], profiles.lower_curvature[:, _AFT]])
    effects.append(bends / (_CURVATURE_STEP * np.sqrt(bends.shape[1])))
    if problem.case.settings.constraints.thickness:
        effects.append((profiles.upper - profiles.lower).max(axis=1, keepdims=True) / _THICKNESS_STEP)
    changes = np.hstack(effects)
    jacobian = (changes[1:] - changes[0]) / _NUDGE
    smoothing = problem.smoothing()
    covariance = np.linalg.inv(np.linalg.inv(smoothing @ smoothing.T) + jacobian @ jacobian.T)
    return np.asarray(covariance + covariance.T) / 2
