import numpy as np
import pytest

from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.naca import naca_airfoil
from airfoil_opt.geometry.profiles import STATIONS, Profiles, curvature, peak


def test_stations_run_from_nose_to_tail():
    assert STATIONS[[0, -1]] == pytest.approx([0, 1])
    assert (np.diff(STATIONS) > 0).all()


def test_naca_0012_follows_its_equation():
    x = STATIONS
    half = 0.6 * (0.2969 * np.sqrt(x) - 0.1260 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    profiles = Profiles.of(naca_airfoil("0012"))
    assert profiles.upper[0] == pytest.approx(half, abs=2e-5)
    assert profiles.lower[0] == pytest.approx(-half, abs=2e-5)
    assert profiles.fold[0] == pytest.approx(0, abs=1e-6)


def test_an_ellipse_has_its_known_curvature_on_both_sides():
    long, short, angle = 0.5, 0.1, np.linspace(0, 2 * np.pi, 401)
    profiles = Profiles.of(Airfoil("Ellipse", np.c_[long * (1 + np.cos(angle)), short * np.sin(angle)]))
    for bend in (profiles.upper_curvature, profiles.lower_curvature):
        assert np.interp(0.5, STATIONS, bend[0]) == pytest.approx(short / long**2, rel=0.01)
    assert profiles.leading_edge_curvature[0] == pytest.approx(long / short**2, rel=0.01)


def test_curvature_is_signed_and_does_not_depend_on_speed():
    first, second = np.array([[0, 2.0], [0, 6], [0, -2]]), np.array([[-2.0, 0], [-18, 0], [-2, 0]])
    assert curvature(first, second) == pytest.approx([0.5, 0.5, -0.5])


def test_a_peak_is_found_between_uneven_stations():
    x = np.array([0, 0.1, 0.35, 0.5, 1])
    place, height = peak(x, np.stack([2 - (x - 0.3) ** 2, 1 - 5 * (x - 0.62) ** 2, x]))
    assert place == pytest.approx([0.3, 0.62, 1])
    assert height == pytest.approx([2, 1, 1])


def test_rows_of_a_population_stay_apart_and_can_be_picked():
    points = np.stack([naca_airfoil(digits).points for digits in ("0006", "0012", "0024")])
    is_upper = np.arange(points.shape[1])[None] < points.shape[1] // 2
    profiles = Profiles.from_samples(points, np.zeros(points.shape[:2]), is_upper)
    assert profiles.upper == pytest.approx(np.outer([0.5, 1, 2], profiles.upper[1]))
    picked = profiles[[2, 0]]
    assert (len(profiles), len(picked)) == (3, 2)
    assert np.array_equal(picked.lower, profiles.lower[[2, 0]])
