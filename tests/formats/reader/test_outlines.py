"""Flatbacks, crossed trailing edges, sorted points, and shapes that a spline cannot follow."""

import numpy as np
import pytest

from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.geometry.airfoil import cosine_spacing
from airfoil_opt.quantities.shape import measure


def section(thickness, gap, count=41):
    x = cosine_spacing(count)
    half = 5 * thickness * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4)
    half, camber = half + gap / 2 * x, 0.12 * x * (1 - x)
    return np.r_[np.c_[x, camber + half][::-1], np.c_[x, camber - half][1:]]


FORMS = {
    "closed": lambda ring: ring,
    "one step open": lambda ring: ring[:-1],
    "reversed, in mm": lambda ring: ring[::-1] * 250,
    "from the leading edge": lambda ring: np.roll(ring[:-1], len(ring) // 2, axis=0),
    "facing right": lambda ring: ring * [-1, 1],
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("thickness", "gap", "bulge", "power"), [(0.2, 0.04, 0.005, 2), (0.3, 0.1, 0.02, 2), (0.3, 0.3, 0.03, 4)]
)
def test_a_base_drawn_as_points_becomes_the_gap(read, form, thickness, gap, bulge, power):
    sides, share = section(thickness, gap), np.arange(6) / 6
    half_base = np.c_[1 - bulge * share**power, share * gap / 2]
    airfoil = read(FORMS[form](np.r_[half_base, sides * [1 - bulge, 1], half_base[::-1] * [1, -1]]))
    assert airfoil.points == pytest.approx(sides, abs=0.0051)
    assert measure(airfoil).trailing_edge_gap == pytest.approx(gap, rel=0.01)
    assert any(warning.startswith("Opened") for warning in airfoil.warnings)


def test_an_ellipse_keeps_its_round_end_with_a_warning(read):
    angle = np.linspace(0, 2 * np.pi, 121)
    ellipse = np.c_[(1 + np.cos(angle)) / 2, 0.1 * np.sin(angle)]
    airfoil = read(ellipse)
    assert airfoil.points == pytest.approx(ellipse, abs=1e-7)
    assert "trailing edge is round" in airfoil.warnings[0]


@pytest.mark.parametrize("overlap", [2e-6, 4e-4, 5e-3])
@pytest.mark.parametrize("count", [21, 121])
def test_crossed_ends_are_closed(read, overlap, count):
    crossed = section(0.1, -overlap, count)
    airfoil = read(crossed)
    [warning] = airfoil.warnings
    assert warning.startswith("Closed the trailing edge")
    assert np.array_equal(airfoil.points[[0, -1]], [[1, 0], [1, 0]])
    assert (airfoil.points[1 : count - 1, 1] > airfoil.points[: count - 1 : -1, 1][1:]).all()
    ahead = crossed[:, 0] < 0.7
    assert airfoil.points[ahead] == pytest.approx(crossed[ahead], abs=1e-8)


@pytest.mark.parametrize("name", ["naca0012", "naca6409", "clarky", "e387", "s1223", "fx63137", "sc20714"])
@pytest.mark.parametrize("direction", [1, -1])
def test_points_sorted_by_x_go_back_to_their_sides(read, name, direction):
    points = load_airfoil(name).points
    airfoil = read(points[points[:, 0].argsort()][::direction])
    assert airfoil.points == pytest.approx(points, abs=1e-7)
    assert "sorted by x" in airfoil.warnings[0]


@pytest.mark.parametrize(("count", "side"), [(15, 1), (101, 1), (101, -1)])
def test_a_step_is_named_however_close_its_points(read, count, side):
    points = section(0.12, 0.002, count)[::side]
    behind = points[: count // 2 + 1] * [1, 0.3]
    warnings = read(np.r_[behind, points[count // 2 :]][::side]).warnings
    assert any("step or a corner at x = 0.500" in warning for warning in warnings)


def test_a_control_polygon_is_doubted(read):
    polygon = [
        [1, 0],
        [0.7, 0.06],
        [0.1, 0.1],
        [0, 0.03],
        [0, 0],
        [0, -0.03],
        [0.1, -0.07],
        [0.5, -0.03],
        [1, 0],
    ]
    few, overshoot = read(polygon).warnings
    assert "control points" in few and "overshoots" in overshoot


def test_a_sparse_stretch_is_named(read):
    points = np.delete(section(0.12, 0.002, 61), np.arange(42, 60), axis=0)
    assert "Too few points lie between lines 42, 43" in read(points).warnings[0]
