"""DXF drawings, read back with ezdxf."""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

from airfoil_opt import Airfoil, InputError, export_airfoil, load_airfoil
from airfoil_opt.geometry.airfoil import Spline, as_complex, cosine_spacing
from airfoil_opt.geometry.flap import Flap, deflected, hinge_point

ezdxf = pytest.importorskip("ezdxf")

CHORD = 200


@pytest.fixture
def drawn(tmp_path):
    def draw(airfoil, **options):
        export_airfoil(airfoil, tmp_path / "wing.dxf", chord_mm=CHORD, **options)
        drawing = ezdxf.readfile(tmp_path / "wing.dxf")
        assert drawing.header["$INSUNITS"] == 4  # millimetres
        assert not drawing.audit().has_errors
        return list(drawing.modelspace())

    return draw


def curves(entities):
    """The splines in chords, after checking that each is smooth and that the entities close."""
    splines = [
        BSpline(np.array(each.knots), np.array(each.control_points)[:, :2] / CHORD, each.dxf.degree)
        for each in entities
        if each.dxftype() == "SPLINE"
    ]
    assert all((np.diff(spline.t[spline.k : -spline.k]) > 0).all() for spline in splines)
    ends = [(spline(0), spline(1)) for spline in splines]
    if (line := entities[-1]).dxftype() == "LINE":
        ends.append(tuple(np.array(end.xyz[:2]) / CHORD for end in (line.dxf.start, line.dxf.end)))
    for before, after in pairwise([*ends, ends[0]]):
        assert before[1] == pytest.approx(after[0], abs=1e-12)
    return splines


def farthest(points, splines):
    traced = np.vstack([spline(np.linspace(0, 1, 50_000)) for spline in splines])
    return KDTree(traced).query(points)[0].max()


def corner_angles(splines):
    turns = [as_complex(after(0, 1)) / as_complex(before(1, 1)) for before, after in pairwise(splines)]
    return np.abs(np.angle(turns, deg=True))


@pytest.mark.parametrize(
    ("name", "is_blunt"), [("e387", False), ("naca4415", True), ("goe398", False), ("pw51i", True)]
)
def test_an_airfoil_is_one_spline_within_a_ten_thousandth_of_the_chord(drawn, name, is_blunt):
    airfoil = load_airfoil(name)
    entities = drawn(airfoil)
    assert [each.dxftype() for each in entities] == (["SPLINE", "LINE"] if is_blunt else ["SPLINE"])
    assert farthest(np.r_[airfoil.points, airfoil.resampled(2001)], curves(entities)) < 1e-4


@pytest.mark.slow
def test_thousands_of_rounded_points_give_few_control_points(drawn):
    points = load_airfoil("naca2412").resampled(3001).round(6)
    splines = curves(drawn(Airfoil("Dense", points)))
    assert farthest(points, splines) < 1e-4
    assert sum(len(spline.c) for spline in splines) < 300


@pytest.mark.slow
@pytest.mark.parametrize("name", ["e387", "naca2424"])
@pytest.mark.parametrize(
    ("flap", "corners"),
    [(Flap(0.75, 10), 1), (Flap(0.6, -20), 1), (Flap(0.75, 15, 0), 1), (Flap(0.75, 15, 1), 2)],
)
def test_a_flap_has_a_corner_only_where_it_closes_or_is_hinged(drawn, name, flap, corners):
    airfoil = load_airfoil(name)
    flapped = deflected(airfoil, flap)
    splines = curves(drawn(flapped))
    assert corner_angles(splines) == pytest.approx([abs(flap.angle)] * corners, abs=1)
    hinge, z = complex(*hinge_point(airfoil, flap)), as_complex(airfoil.resampled(1001))
    rear = hinge + (z[z.real > flap.hinge + 0.06] - hinge) * np.exp(-1j * np.radians(flap.angle))
    rigid = np.r_[z[z.real < flap.hinge - 0.06], rear]
    assert farthest(np.r_[flapped.points, np.c_[rigid.real, rigid.imag]], splines) < 1e-4


def test_a_sharp_nose_stays_sharp(drawn):
    def biconvex(x):
        return np.c_[np.abs(x), 0.2 * x * (1 - np.abs(x))]

    x = cosine_spacing(21)
    splines = curves(drawn(Airfoil("Biconvex", biconvex(np.r_[x[::-1], -x[1:]]))))
    assert corner_angles(splines) == pytest.approx([180 - 2 * np.degrees(np.arctan(0.2))], abs=0.1)
    assert farthest(biconvex(np.linspace(-1, 1, 2001)), splines) < 1e-4


def test_a_step_is_straight(drawn):
    _, step, _ = curves(drawn(load_airfoil(Path(__file__).parent / "reader/samples/kf_step.dat")))
    assert step.c[:, 0] == pytest.approx(0.5)


@pytest.mark.parametrize("half_gap", [0, 0.002])
def test_an_exact_spline_is_written_as_it_is(drawn, half_gap):
    corners = np.array([[1, half_gap], [0.5, 0.1], [0, 0.06], [0, -0.04], [0.5, -0.04], [1, -half_gap]])
    knots, places = np.r_[0, 0, 0, 0, 0.4, 0.6, 1, 1, 1, 1], np.linspace(0, 1, 81)
    points = BSpline(knots, corners, 3)(places)
    entities = drawn(Airfoil("Splined", points, spline=Spline(3, knots, corners)))
    assert len(curves(entities)) == 1
    traced = np.array([point.xyz[:2] for point in entities[0].construction_tool().points(places)])
    assert traced == pytest.approx(CHORD * points)


def test_points_give_a_closed_polyline(drawn):
    airfoil = load_airfoil("naca4415")
    (polyline,) = drawn(airfoil, points=41)
    assert polyline.closed
    assert np.array(polyline.get_points("xy")) == pytest.approx(CHORD * airfoil.resampled(41))


def test_without_ezdxf_the_error_names_the_fix(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    with pytest.raises(InputError, match="pip install ezdxf"):
        export_airfoil(load_airfoil("e387"), tmp_path / "wing.dxf")
