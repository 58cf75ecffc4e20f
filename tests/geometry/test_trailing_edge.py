import numpy as np
import pytest

from airfoil_opt import Airfoil
from airfoil_opt.geometry.airfoil import cosine_spacing
from airfoil_opt.quantities.shape import measure

X = cosine_spacing(201)
STRAIGHT = 0.1 * np.minimum(np.sqrt(X) * (1 - X) / np.sqrt(0.6), 1 - X)  # a wedge behind 60 %


def section(upper, lower):
    return measure(Airfoil("", np.r_[np.c_[X, upper][::-1], np.c_[X, lower][1:]]))


def test_straight_sides_have_no_hook_and_their_own_wedge():
    shape = section(STRAIGHT, -STRAIGHT)
    assert (shape.trailing_edge_hook, shape.trailing_edge_wedge) == pytest.approx(
        (0, np.degrees(np.arctan(0.2))), abs=0.02
    )


def test_the_hook_is_the_turn_of_the_side_that_turns_most():
    bulge = 0.1 * np.minimum(1 - X, 0.065) * np.sqrt(np.minimum(X / 0.6, 1))  # steeper behind 93.5 %
    turn = np.degrees(np.arctan(0.2) - np.arctan(0.1))
    assert section(STRAIGHT + bulge, -STRAIGHT).trailing_edge_hook == pytest.approx(turn, abs=0.05)
    assert section(STRAIGHT, -STRAIGHT - bulge).trailing_edge_hook == pytest.approx(turn, abs=0.05)


def test_a_waist_ahead_of_a_blunt_end_narrows_the_wedge():
    waisted = STRAIGHT * (1 - 0.8 * np.exp(-(((X - 0.85) / 0.07) ** 2)))
    shape = section(waisted, -waisted)
    assert shape.trailing_edge_wedge == pytest.approx(np.degrees(np.arctan(0.04)), abs=0.1)
    assert shape.trailing_edge_angle > 10.5
