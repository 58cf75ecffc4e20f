"""The formats of OpenFAST, OpenVSP and Xoptfoil2, and other lists of control points."""

from math import comb

import numpy as np
import pytest

from airfoil_opt.errors import InputError
from airfoil_opt.geometry.naca import naca_airfoil

WING = naca_airfoil("4415").points[::4].round(8)
COUNT = "  52   NumCoords   ! The number of coordinates\n! x/c y/c\n 0.25 0\n! the shape\n"
INFO = '! AirfoilInfo\n"DEFAULT" InterpOrd ! 1=linear\n1 NonDimArea\n'
POLAR = '"unused" BL_file\n1 NumTabs\n0.75 Re\n9 NumAlf\n' + "".join(f"{a} 0.1 0.01 0\n" for a in range(9))

TOP = np.array([[0, 0], [0, 0.03], [0.1, 0.1], [0.4, 0.1], [0.7, 0.06], [1, 0]])
BOTTOM = np.array([[0, 0], [0, -0.035], [0.1, -0.065], [0.5, -0.03], [1, 0]])
BLOCKS = ("Wing\nTop Start\n", TOP, "Top End\nBottom Start\n", BOTTOM, "Bottom End\n")


def bezier(control):
    t, degree = np.linspace(0, 1, 4001)[:, None], len(control) - 1
    return sum(comb(degree, i) * t**i * (1 - t) ** (degree - i) * point for i, point in enumerate(control))


def assert_on_curves(airfoil, top=TOP, bottom=BOTTOM):
    leading = int(np.hypot(*airfoil.points.T).argmin())
    for (x, y), control in ((airfoil.points[:leading].T, top), (airfoil.points[leading:].T, bottom)):
        assert len(x) > 50 and y == pytest.approx(np.interp(x, *bezier(control).T), abs=1e-5)


@pytest.mark.parametrize(
    "pieces",
    [(COUNT, WING), (INFO, COUNT, WING, POLAR), ("51 NumCoords\n", WING)],
    ids=["coordinates", "airfoil info", "no reference point"],
)
def test_aerodyn_gives_the_outline_without_its_reference_point(read, pieces):
    airfoil = read(*pieces)
    assert (airfoil.name, airfoil.warnings) == ("section", ())
    assert np.array_equal(airfoil.points, WING)


def test_an_aerodyn_include_is_followed(read, tmp_path):
    (tmp_path / "my shapes").mkdir()
    read(COUNT, WING[::-1], name="my shapes/tip.txt")
    airfoil = read(INFO, '@"my shapes\\tip.txt" NumCoords\n', POLAR)
    assert np.array_equal(airfoil.points, WING)
    assert "tip.txt" in airfoil.warnings[0]


def test_a_wrong_aerodyn_count_is_said(read):
    assert "is 52, but 51 rows follow" in read(COUNT, np.delete(WING, 9, axis=0)).warnings[0]


def test_a_blade_root_loads_with_a_warning(read):
    angle = np.linspace(0, 2 * np.pi, 51)
    circle = np.c_[1 + np.cos(angle), np.sin(angle)] / 2
    airfoil = read(COUNT, circle)
    assert airfoil.points == pytest.approx(circle, abs=1e-7)
    assert "round root" in airfoil.warnings[0]


@pytest.mark.parametrize(
    "counts", ["0\tSym Flag (0 - No, 1 - Yes)\n26\tNum Pnts Upper\n26\tNum Pnts Lower\n", "0\n26\n26\n"]
)
def test_openvsp_points(read, counts):
    airfoil = read("DEMO GEOM AIRFOIL FILE\n4415\n", counts, WING[25::-1], "\n", WING[25:])
    assert (airfoil.name, airfoil.warnings) == ("4415", ())
    assert np.array_equal(airfoil.points, WING)


def test_openvsp_bezier_segments(read):
    top, bottom = TOP[[0, 1, 3, 5]], BOTTOM[[0, 1, 2, 4]]
    rows = [np.r_[3, 0, 0.5, bottom[::-1].ravel()], np.r_[3, 0.5, 1, top.ravel()]]
    airfoil = read("wing.bz\nNum Bezier Seg, 2\n# Order, t_0, t_end, x1, y1\n", rows, separator=", ")
    assert_on_curves(airfoil, top, bottom)


@pytest.mark.parametrize(
    ("pieces", "name"),
    [
        (BLOCKS, "a.txt"),
        (("Wing\n", TOP[::-1], BOTTOM[1:]), "a.bez.dat"),
        (("Wing\nBézier control points\nUpper\n", TOP * 200, "Lower\n", BOTTOM * 200), "a.csv"),
    ],
    ids=["xoptfoil2", "by suffix", "by header"],
)
def test_bezier_control_points_give_their_curve(read, pieces, name):
    airfoil = read(*pieces, name=name)
    assert airfoil.name == "Wing"
    assert "control points" in airfoil.warnings[0]
    assert_on_curves(airfoil)


def test_knots_make_a_b_spline(read):
    knots = "Top Knots Start\n" + "0\n" * 4 + "0.5\n" * 3 + "1\n" * 4 + "Top Knots End\n"
    a, b, c, d = cubic = TOP[[0, 1, 3, 5]]
    left = [a, (a + b) / 2, (a + 2 * b + c) / 4, (a + 3 * b + 3 * c + d) / 8]
    halved = [*left, (b + 2 * c + d) / 4, (c + d) / 2, d]
    assert_on_curves(read(BLOCKS[0], halved, *BLOCKS[2:], knots), cubic)


def test_hicks_henne_bumps_are_added_to_their_seed(read):
    airfoil = read(BLOCKS[0], "0.01 0.5 2\n", BLOCKS[2], BLOCKS[4], "Seedfoil Start\nSeed\n", WING)
    rise = np.where(np.arange(51) < 25, 0.01 * np.sin(np.pi * WING[:, 0].clip(0, 1)) ** 2, 0)
    assert airfoil.points == pytest.approx(WING + rise[:, None] * [0, 1], abs=1e-8)


def test_an_outline_that_mentions_control_points_stays_as_it_is(read):
    assert np.array_equal(read("Bezier fit with 7 control points\n", WING, name="a.bez.dat").points, WING)


REFUSED = {
    "polars only": ((INFO, "0 NumCoords\n", POLAR), "line 4: .*only polars"),
    "missing include": ((INFO, '@"gone.txt" NumCoords\n'), "line 4: .*gone.txt"),
    "include of itself": ((INFO, "@section.dat NumCoords\n"), "line 4: .*no AeroDyn coordinate file"),
    "damaged aerodyn row": ((COUNT, WING[:9], "0.7 O.05\n", WING[10:]), "line 14: .*not a point"),
    "one side, not symmetric": (("X AIRFOIL FILE\nWing\n0\n26\n", WING[25:]), "one open curve"),
    "short segment": (("Num Bezier Seg, 1\n3, 0, 1, 0, 0, 1, 0\n",), "line 2: .*not a Bezier segment"),
    "one block": (BLOCKS[:2], "Bottom Start"),
    "damaged control point": ((*BLOCKS[:2], "1 O\n", *BLOCKS[2:]), "line 9: .*not a row of 2"),
    "too few knots": ((*BLOCKS, "Top Knots Start\n0\n1\n"), "line 3: .*do not define a curve"),
    "bumps without a seed": ((BLOCKS[0], "0.01 0.5 2\n"), "Hicks-Henne"),
    "b-spline without knots": (("B-spline control points\n", TOP, BOTTOM), "are control points"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_refusals(read, fault):
    pieces, cause = REFUSED[fault]
    with pytest.raises(InputError, match=rf"section\.dat.*{cause}"):
        read(*pieces)
