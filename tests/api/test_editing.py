"""Edits of a section, in Python and through `export`."""

import json
import random

import numpy as np
import pytest

from airfoil_opt import InputError, load_airfoil
from airfoil_opt.api.editing import edit_airfoil
from airfoil_opt.formats.loading import library_names
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.quantities.shape import measure


def figures(airfoil):
    shape = measure(airfoil)
    return shape.thickness, shape.camber, shape.trailing_edge_gap


def heights(airfoil):
    return Profiles.of(airfoil).heights[0]


def test_library_airfoils_get_the_figures_that_were_asked_for():
    rng = random.Random(0)
    for name in rng.sample(library_names(), 25):
        asked = rng.uniform(0.06, 0.2), rng.uniform(-0.03, 0.06), rng.choice([0, 0.004])
        edited = edit_airfoil(name, thickness=asked[0], camber=asked[1], gap=asked[2])
        assert figures(edited) == pytest.approx(asked, abs=1e-5), name


@pytest.mark.parametrize("name", ["e387", "naca4415", "clarky"])
def test_one_edit_leaves_the_other_figures(name):
    thickness, camber, gap = figures(load_airfoil(name))
    for edit, expected in (
        ({"thickness": 1.5 * thickness}, (1.5 * thickness, camber, 1.5 * gap)),
        ({"camber": 0.01}, (thickness, 0.01, gap)),
        ({"gap": 0.01}, (thickness, camber, 0.01)),
    ):
        assert figures(edit_airfoil(name, **edit)) == pytest.approx(expected, abs=1e-4)


def test_a_camber_that_undoes_the_flip_is_warned_of(cli):
    ran = cli("export", "s1223", "x.dat", "--flip", "--camber", "6%")
    assert "--camber=-6%" in ran.err and measure(load_airfoil("x.dat")).camber == pytest.approx(
        0.06, abs=1e-4
    )
    assert not cli("export", "s1223", "y.dat", "--flip", "--camber=-6%").err


def test_a_thicker_naca_section_is_the_one_of_that_thickness():
    target = load_airfoil("naca0018")
    edited = edit_airfoil("naca0012", thickness=measure(target).thickness)
    assert heights(edited) == pytest.approx(heights(target), abs=1e-5)
    assert measure(edited).leading_edge_radius == pytest.approx(measure(target).leading_edge_radius, rel=0.01)


@pytest.mark.parametrize("edit", [{"thickness": 0.2}, {"camber": 0.01}, {"gap": 0}, {"blend": "naca0009"}])
def test_an_edit_adds_no_waves(edit):
    shape = measure(edit_airfoil("naca2415", **edit))
    assert (shape.reversals_upper, shape.reversals_lower) == (0, 0)


def test_a_symmetric_section_gets_a_parabola_and_says_so():
    edited = edit_airfoil("naca0012", camber="3%")
    assert (measure(edited).camber, measure(edited).camber_position) == pytest.approx((0.03, 0.5), abs=1e-3)
    assert "parabola" in edited.warnings[0]


def test_no_camber_is_symmetric_about_the_x_axis():
    points = edit_airfoil("naca4415", camber=0).points
    assert np.array_equal(points, points[::-1] * [1, -1])


def test_a_flared_trailing_edge_closes_without_crossing():
    profiles = Profiles.of(edit_airfoil("oa212", gap=0))
    assert (profiles.upper - profiles.lower).min() > -1e-6


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_a_blend_is_the_weighted_mean_at_each_station(share):
    root, tip = load_airfoil("naca4415"), load_airfoil("e387")
    expected = (1 - share) * heights(root) + share * heights(tip)
    assert heights(edit_airfoil(root, blend=tip, share=share)) == pytest.approx(expected, abs=1e-4)


def test_a_flip_keeps_the_exact_points_and_comes_before_the_camber():
    points = load_airfoil("e387").points
    assert np.array_equal(edit_airfoil("e387", flip=True).points, points[::-1] * [1, -1])
    assert measure(edit_airfoil("e387", flip=True, camber=-0.02)).camber == pytest.approx(-0.02, abs=1e-6)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"thickness": 12}, "thickness: 12 is out of range.*0.02 or 2%"),
        ({"camber": float("nan")}, "camber: nan is not a number"),
        ({"gap": 0.2}, "gap: 0.2 is not less than the thickness"),
        ({"share": 0.5}, "share: has no effect"),
        ({"blend": "clarky", "share": 30}, "share: 30 is out of range"),
        ({"flip": "no"}, "flip: expected True or False"),
    ],
)
def test_a_bad_edit_is_refused(edit, message):
    with pytest.raises(InputError, match=message):
        edit_airfoil("e387", **edit)


@pytest.mark.parametrize("out", ["rib.dat", "rib.sldcrv"])
def test_inspect_shows_what_export_was_asked_for(cli, out):
    options = "--blend clarky --share 25% --flip --thickness 14% --camber -0.03 --gap 0.8mm --chord 200"
    ran = cli("export", "e387", out, *options.split())
    assert ran.status == 0, ran.err
    shape = json.loads(cli("inspect", out, "--json").out)
    found = shape["thickness"], shape["camber"], shape["trailing_edge_gap"]
    assert found == pytest.approx((0.14, -0.03, 0.004), abs=1e-5)


@pytest.mark.parametrize(
    ("options", "message"), [("--gap 1mm", "--gap: 1mm needs the chord"), ("--share 1", "--share: has no")]
)
def test_export_blames_the_option_and_writes_nothing(cli, tmp_path, options, message):
    ran = cli("export", "e387", "rib.dat", *options.split())
    assert (ran.status, message in ran.err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["naca2412", "e387", "clarky", "rg15"])
@pytest.mark.parametrize(
    ("figure", "change"),
    [
        ("thickness_position", 0.8),
        ("thickness_position", 1.3),
        ("camber_position", 0.7),
        ("camber_position", 1.4),
        ("leading_edge_radius", 0.6),
        ("leading_edge_radius", 1.5),
    ],
)
def test_a_high_point_or_the_radius_moves_alone_and_adds_no_bump(name, figure, change):
    own = measure(load_airfoil(name))
    asked = {figure: change * getattr(own, figure)}
    edited, wanted = measure(edit_airfoil(name, **asked)), vars(own) | asked
    for key, tolerance in {
        "thickness": 1e-4,
        "camber": 1e-4,
        "thickness_position": 0.005,
        "camber_position": 0.005,
    }.items():
        assert getattr(edited, key) == pytest.approx(wanted[key], abs=tolerance)
    assert getattr(edited, figure) == pytest.approx(asked[figure], rel=0.02)
    assert edited.bumps_upper <= own.bumps_upper and edited.bumps_lower <= own.bumps_lower


def test_export_makes_all_the_edits_together_on_an_inverted_section(cli):
    edits = "--flip --thickness 14% --thickness-position 0.4 --camber-position 55% --leading-edge-radius 3mm"
    assert cli("export", "naca4412", "x.csv", *edits.split(), "--chord", 200).status == 0
    shape = measure(load_airfoil("x.csv"))
    assert (shape.thickness_position, shape.camber_position) == pytest.approx((0.4, 0.55), abs=0.005)
    assert (shape.thickness, shape.camber, shape.leading_edge_radius) == pytest.approx(
        (0.14, -0.038, 0.015), rel=0.02
    )


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"camber_position": 0.3}, "no camber to move"),
        ({"leading_edge_radius": 0.15}, "cannot be given radius 0.15"),
        ({"thickness_position": 30}, "It is in chords"),
    ],
)
def test_a_high_point_that_cannot_be_had_is_refused(edits, message):
    with pytest.raises(InputError, match=message):
        edit_airfoil("naca0009", **edits)
