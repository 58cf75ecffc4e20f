import numpy as np
import pytest

from airfoil_opt.geometry.airfoil import Airfoil, as_complex, cosine_spacing, to_unit_chord
from airfoil_opt.geometry.naca import naca_airfoil


def ellipse(count):
    angle = np.linspace(0, 2 * np.pi, count)
    return Airfoil("Ellipse", np.c_[(1 + np.cos(angle)) / 2, 0.1 * np.sin(angle)])


def test_the_curve_passes_through_the_points():
    airfoil = naca_airfoil("4415")
    assert airfoil.curve(airfoil.curve.x) == pytest.approx(airfoil.points, abs=1e-12)


def test_the_nose_is_found_between_points():
    airfoil = ellipse(60)
    assert np.hypot(*airfoil.points.T).min() > 0.005
    assert airfoil.leading_edge == pytest.approx([0, 0], abs=1e-4)


def test_the_tail_is_the_middle_of_a_blunt_edge():
    assert naca_airfoil("4415").trailing_edge == pytest.approx([1, 0], abs=1e-12)


@pytest.mark.parametrize("count", [11, 60, 161])
def test_resampling_keeps_the_shape_the_ends_and_the_nose(count):
    airfoil = ellipse(201)
    points = airfoil.resampled(count)
    assert points.shape == (count, 2)
    assert np.hypot(2 * points[:, 0] - 1, points[:, 1] / 0.1) == pytest.approx(1, abs=1e-4)
    assert points[[0, count // 2, -1]] == pytest.approx(np.array([[1, 0], [0, 0], [1, 0]]), abs=1e-5)
    assert (np.diff(airfoil.arcs(count)) > 0).all()


def test_cosine_spacing_is_dense_at_both_ends():
    assert cosine_spacing(5) == pytest.approx([0, 0.5 - 0.5**1.5, 0.5, 0.5 + 0.5**1.5, 1])


def test_each_outline_of_a_population_returns_to_unit_chord():
    points = naca_airfoil("2412").points
    z = as_complex(points) * np.array([[250j], [0.3 - 0.1j]]) + np.array([[40], [-2j]])
    placed = np.stack([z.real, z.imag], axis=-1)
    returned = to_unit_chord(placed, placed[:, len(points) // 2], placed[:, [0, -1]].mean(axis=1))
    assert returned == pytest.approx(np.stack([points, points]), abs=1e-12)
