from functools import cache

import numpy as np
import pytest
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

from airfoil_opt.geometry.airfoil import Spline
from airfoil_opt.geometry.bspline import greville
from airfoil_opt.geometry.fitting import fit_space
from airfoil_opt.geometry.measures import defect
from airfoil_opt.geometry.naca import naca_airfoil
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES, measure

START = naca_airfoil("0012")


@cache
def space_of(count, symmetric=False):
    return fit_space(START.points, count, symmetric)


def population(space, count, reach=0.3):
    return np.random.default_rng(0).uniform(-reach, reach, (count, space.size))


@pytest.fixture(params=[7, 12, 24])
def space(request):
    return space_of(request.param)


def test_zero_variables_give_the_start(space):
    fitted, start = space.profiles(np.zeros((1, space.size))), Profiles.of(START)
    assert fitted.upper == pytest.approx(start.upper, abs=0.001)
    assert fitted.lower == pytest.approx(start.lower, abs=0.001)


def test_a_population_equals_its_members_one_at_a_time(space):
    variables = population(space, 6, reach=1)
    together = space.profiles(variables)
    for index, member in enumerate(variables):
        for name, alone in vars(space.profiles(member[None])).items():
            assert getattr(together, name)[index] == pytest.approx(alone[0], rel=1e-6, abs=1e-9), name


def test_every_variable_changes_the_shape(space):
    moved, start = space.profiles(np.eye(space.size)), space.profiles(np.zeros((1, space.size)))
    change = np.abs(moved.upper - start.upper) + np.abs(moved.lower - start.lower)
    assert (change.max(axis=1) > 1e-5).all()


def test_shapes_keep_unit_chord_and_the_trailing_edge(space):
    for variables in population(space, 4):
        airfoil = space.airfoil(variables, "Shape")
        assert airfoil.leading_edge == pytest.approx([0, 0], abs=5e-4)
        assert airfoil.points[[0, -1]] == pytest.approx(START.points[[0, -1]], abs=1e-8)


def test_the_delivered_airfoil_has_the_figures_that_the_search_saw():
    space = space_of(7)
    variables = population(space, 5)
    seen = {name: each.value(space.profiles(variables)) for name, each in SHAPE_QUANTITIES.items()}
    delivered = [measure(space.airfoil(member, "Shape")) for member in variables]
    for name in ("thickness", "camber", "area"):
        assert [getattr(figures, name) for figures in delivered] == pytest.approx(seen[name], abs=1e-4)
    for name in ("leading_edge_radius", "trailing_edge_angle"):
        assert [getattr(figures, name) for figures in delivered] == pytest.approx(seen[name], rel=0.03)


def test_the_points_lie_on_the_spline_that_comes_with_them(space):
    airfoil = space.airfoil(population(space, 1)[0], "Shape")
    curve = BSpline(airfoil.spline.knots, airfoil.spline.control_points, airfoil.spline.degree)
    distances, _ = KDTree(curve(np.linspace(0, 1, 50_001))).query(airfoil.points)
    assert distances.max() < 1e-4


def test_pressing_the_sides_through_each_other_is_a_defect():
    space = fit_space(naca_airfoil("0003").points, 7)
    inward = np.zeros((len(space.free), 2))
    inward[:, 1] = np.where(np.array(space.free) < space.leading, -1, 1)
    sound, crossed = defect(space.profiles(np.stack([0 * inward.ravel(), inward.ravel()])))
    assert sound == 0
    assert crossed > 0.001


@pytest.mark.parametrize("count", [8, 12, 24])
def test_a_symmetric_space_has_half_the_variables_and_no_camber(count):
    space = space_of(count, symmetric=True)
    profiles = space.profiles(population(space, 5))
    assert space.size == count
    assert profiles.upper == pytest.approx(-profiles.lower, abs=1e-5)
    assert np.ptp(SHAPE_QUANTITIES["thickness"].value(profiles)) > 0.001


@pytest.mark.parametrize("symmetric", [False, True])
def test_a_space_that_is_re_centred_or_flipped_holds_the_same_shape(symmetric):
    space = fit_space(naca_airfoil("0012" if symmetric else "2412").points, 12, symmetric)
    [variables] = population(space, 1)
    shape = space.airfoil(variables, "Shape")
    centred = space.centred_on(variables).airfoil(np.zeros(space.size), "Shape")
    flipped = space.flipped().airfoil(space.flipped_variables(variables), "Shape")
    assert centred.points == pytest.approx(shape.points, abs=1e-7)
    assert flipped.points == pytest.approx(shape.flipped().points, abs=1e-5)


def test_smoothing_reaches_every_shape_and_moves_neighbours_together(space):
    matrix = space.smoothing()
    assert np.linalg.matrix_rank(matrix) == space.size
    assert (matrix @ matrix.T)[1, 3] > 0


def test_control_points_at_the_greville_parameters_draw_a_line_at_even_speed():
    knots = np.r_[0, 0, 0, 0, 0.2, 0.7, 1, 1, 1, 1]
    places = np.linspace(0, 1, 9)
    assert BSpline(knots, greville(Spline(3, knots, np.empty(0))), 3)(places) == pytest.approx(places)
