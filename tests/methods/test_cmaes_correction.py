import dataclasses

import numpy as np
import pytest

from airfoil_opt import load_airfoil
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.cmaes.correction import Correction

PREDICTED = Coefficients(*np.array([2, 0.5, 0.006, -0.05, -1, 1, 0.0]).reshape(7, 1, 1))
FIXED_ANGLE = np.array([False])


def shape(name):
    return Profiles.of(load_airfoil(name))


def solved(**figures):
    return dataclasses.replace(PREDICTED, **{name: np.array([[value]]) for name, value in figures.items()})


def test_it_gives_xfoils_figures_at_each_shape_that_it_has_learned():
    correction = Correction()
    truths = {"naca2412": solved(cd=0.0066, cm=-0.06), "naca2413": solved(cd=0.0057, cl=0.52, cp_min=-1.1)}
    for name, truth in truths.items():
        correction.learn(shape(name), PREDICTED, truth)
    for name, truth in truths.items():
        corrected = correction.applied(shape(name), PREDICTED, FIXED_ANGLE)
        for figure in ("cl", "cd", "cm", "cp_min"):
            assert getattr(corrected, figure) == pytest.approx(getattr(truth, figure), rel=0.005)


def test_a_shape_that_xfoil_failed_on_looks_worse_than_its_neighbour():
    correction = Correction()
    correction.learn(shape("naca2412"), PREDICTED, PREDICTED)
    correction.learn(shape("naca2413"), PREDICTED, solved(cd=np.nan, cl=np.nan, cm=np.nan, cp_min=np.nan))
    good, failed = (
        correction.applied(shape(name), PREDICTED, FIXED_ANGLE) for name in ("naca2412", "naca2413")
    )
    assert failed.cd > 1.02 * good.cd
    assert failed.cm == pytest.approx(good.cm)
