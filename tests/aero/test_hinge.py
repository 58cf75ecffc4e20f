"""The hinge moment, against XFoil's own FMOM."""

import re

import numpy as np
import pytest

from airfoil_opt.aero.hinge import hinge_moment, hinge_weights
from airfoil_opt.aero.neural import PRESSURE_X, NeuralFoilSolver
from airfoil_opt.aero.solver import Condition
from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.geometry.flap import Flap, deflected, hinge_point
from xfoil_bridge import Alpha, Flow
from xfoil_bridge.routes import APPROACHES, reach
from xfoil_bridge.session import Session

FLOW = Flow(3e6)


def solve_with_fmom(xfoil, airfoil, flap, alpha, panels=160):
    """XFoil's pressure, and its FMOM for the same solution."""
    outline = deflected(airfoil, flap).points
    with Session(xfoil.program, outline, FLOW, panels, xfoil.timeout, pytest.fail) as session:
        solution = session.with_pressure(reach(session, Alpha(alpha), APPROACHES), Alpha(alpha))
        text = session.ask("FNEW {:.6f} {:.6f}\nFMOM\n".format(*hinge_point(airfoil, flap)))
    return solution.pressure, float(re.findall(r"Hinge moment/span = *(\S+)", text)[-1])


@pytest.mark.parametrize(
    ("name", "flap", "alpha"),
    [
        ("naca2415", Flap(0.8, 0), 0),
        ("naca4415", Flap(0.7, 10), 2),
        ("e387", Flap(0.75, -8, 0.9), 3),
        ("naca0012", Flap(0.75, 20, 0.1), -4),
    ],
)
def test_xfoils_pressure_gives_its_fmom(xfoil, name, flap, alpha):
    airfoil = load_airfoil(name)
    pressure, fmom = solve_with_fmom(xfoil, airfoil, flap, alpha)
    assert abs(fmom) > 1e-3
    assert hinge_moment(airfoil, flap, pressure) == pytest.approx(fmom, abs=5e-6)


@pytest.mark.parametrize("angle", [0, 5])
def test_neuralfoils_pressure_comes_near_fmom(xfoil, angle):
    airfoil, flap = load_airfoil("naca2415"), Flap(0.75, angle)
    [solution] = NeuralFoilSolver().solve(airfoil, [Condition(FLOW, Alpha(2), flap=flap)])
    _, fmom = solve_with_fmom(xfoil, airfoil, flap, 2)
    assert hinge_moment(airfoil, flap, solution.pressure) == pytest.approx(fmom, rel=0.1)


def test_weights_integrate_a_known_load_out_to_the_trailing_edge():
    # On a flat plate, a load of 2 (1 - x) behind a hinge at 0.7 has the moment 0.3³ / 3.
    side = np.where(np.arange(len(PRESSURE_X)) <= PRESSURE_X.argmin(), -1, 1)
    weights = hinge_weights(PRESSURE_X, np.zeros(len(PRESSURE_X)), (0.7, 0))
    assert weights @ (side * (1 - PRESSURE_X)) == pytest.approx(0.3**3 / 3, rel=0.01)


def test_weights_of_a_population_are_each_shapes_own_and_ignore_a_uniform_pressure():
    random = np.random.default_rng(0)
    y, hinge_y = random.normal(0, 0.03, (2, 3, len(PRESSURE_X))), random.normal(0, 0.01, (2, 3))
    weights = hinge_weights(PRESSURE_X, y, (0.8, hinge_y))
    assert weights[1, 2] == pytest.approx(hinge_weights(PRESSURE_X, y[1, 2], (0.8, hinge_y[1, 2])))
    assert weights.sum(axis=-1) == pytest.approx(0, abs=1e-12)
