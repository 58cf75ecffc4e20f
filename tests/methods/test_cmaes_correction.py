import numpy as np
import pytest

from airfoil_opt import load_airfoil
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.cmaes.correction import GaussianCorrection

PREDICTED = {"alpha": 2, "cl": 0.5, "cd": 0.006, "cm": -0.05, "cp_min": -1}
PREDICTED |= {"transition_upper": 0.5, "transition_lower": 0.8, "hinge_moment": 0.003, "stall_margin": 6}
FIXED_ANGLE = np.array([False])


def shape(name):
    return Profiles.of(load_airfoil(name))


@pytest.fixture
def solved(coefficients):
    """NeuralFoil's prediction, with some figures changed."""
    return lambda **figures: coefficients(**PREDICTED | figures)


def test_it_gives_xfoils_figures_at_each_shape_that_it_has_learned(solved):
    correction = GaussianCorrection()
    truths = {
        "naca2412": solved(cd=0.0066, cm=-0.06, stall_margin=5, transition_upper=0.45),
        "naca2413": solved(cd=0.0057, cl=0.52, cp_min=-1.1, hinge_moment=0.0033, transition_lower=0.7),
    }
    for name, truth in truths.items():
        correction.learn(shape(name), solved(), truth)
    for name, truth in truths.items():
        corrected = correction.applied(shape(name), solved(), FIXED_ANGLE)
        for figure in PREDICTED:
            assert getattr(corrected, figure) == pytest.approx(getattr(truth, figure), rel=0.005)


def test_a_shape_that_xfoil_failed_on_looks_worse_than_its_neighbour(solved):
    correction = GaussianCorrection()
    correction.learn(shape("naca2412"), solved(), solved())
    correction.learn(shape("naca2413"), solved(), solved(cd=np.nan, cl=np.nan, cm=np.nan, cp_min=np.nan))
    good, failed = (
        correction.applied(shape(name), solved(), FIXED_ANGLE) for name in ("naca2412", "naca2413")
    )
    assert failed.cd > 1.02 * good.cd
    assert failed.cm == pytest.approx(good.cm)
