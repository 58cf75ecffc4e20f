import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.interpolate import BSpline

from airfoil_opt.errors import InputError, StorageError
from airfoil_opt.formats.export import export_airfoil, selig_text
from airfoil_opt.formats.reader import read_airfoil
from airfoil_opt.geometry.airfoil import Airfoil, Spline
from airfoil_opt.geometry.naca import naca_airfoil

WING = naca_airfoil("4415")


def splined(half_gap):
    corners = np.array([[1, half_gap], [0.5, 0.1], [0, 0.06], [0, -0.04], [0.5, -0.04], [1, -half_gap]])
    knots = np.r_[0, 0, 0, 0, 0.4, 0.6, 1, 1, 1, 1]
    curve = BSpline(knots, corners, 3)
    return Airfoil("Splined", curve(np.linspace(0, 1, 81)), spline=Spline(3, knots, corners)), curve


def drawn(path):
    drawing = pytest.importorskip("ezdxf").readfile(path)
    assert drawing.header["$INSUNITS"] == 4  # millimetres
    assert not drawing.audit().has_errors
    return list(drawing.modelspace())


@pytest.mark.parametrize("format", ["selig", "lednicer", "csv"])
@pytest.mark.parametrize("chord_mm", [None, 0.5, 100, 1500])
@pytest.mark.parametrize("points", [None, 11, 60, 5000])
def test_text_formats_read_back(tmp_path, format, chord_mm, points):
    export_airfoil(WING, tmp_path / "wing", format=format, chord_mm=chord_mm, points=points)
    airfoil = read_airfoil(tmp_path / "wing")
    expected = WING.points if points is None else WING.resampled(points)
    assert airfoil.points.shape == expected.shape
    assert np.abs(airfoil.points - expected).max() < (0.01 if points == 11 else 1e-7)
    assert (f"Scaled the chord from {chord_mm} to 1." in airfoil.warnings) == bool(chord_mm) or points == 11


@pytest.mark.parametrize(
    "name", ["1 0", "0.5,0.1 wing", "# 3", "!", "", "NaN 1", "a\n0.5 0.5", "=1+1", "Camber line", "-.5"]
)
def test_no_name_is_taken_for_a_point_or_a_comment(tmp_path, name):
    text = selig_text(Airfoil(name, WING.points))
    title, *rows = text.splitlines()
    assert title.split()[0] in ("Airfoil", "a", "Camber")
    assert len(rows) == len(WING.points)
    (tmp_path / "wing.dat").write_text(text)
    airfoil = read_airfoil(tmp_path / "wing.dat")
    assert (airfoil.name, airfoil.warnings) == (title, ())
    assert selig_text(airfoil) == text


@pytest.mark.parametrize(("chord_mm", "length"), [(None, 100), (240, 240)])
def test_svg_is_true_to_size_upright_and_keeps_the_name_as_text(tmp_path, chord_mm, length):
    name = "<b>$x^$ =1+1 &"
    export_airfoil(Airfoil(name, WING.points), tmp_path / "wing.SVG", chord_mm=chord_mm)
    page = ElementTree.parse(tmp_path / "wing.SVG").getroot()
    title, polygon = page
    corners = np.array([pair.split(",") for pair in polygon.get("points").split()], dtype=float)
    size = page.get("viewBox").split()[2:]
    assert title.text == name
    assert [page.get("width"), page.get("height")] == [f"{side}mm" for side in size]
    assert corners - corners[0] == pytest.approx((WING.points - WING.points[0]) * [length, -length], abs=1e-4)
    assert ((corners > 0) & (corners < np.array(size, dtype=float))).all()


@pytest.mark.parametrize(("half_gap", "kinds"), [(0, ["SPLINE"]), (0.002, ["SPLINE", "LINE"])])
def test_dxf_holds_the_exact_spline(tmp_path, half_gap, kinds):
    pytest.importorskip("ezdxf")
    airfoil, curve = splined(half_gap)
    export_airfoil(airfoil, tmp_path / "wing.dxf", chord_mm=200)
    entities = drawn(tmp_path / "wing.dxf")
    places = np.linspace(0, 1, 13)
    assert [entity.dxftype() for entity in entities] == kinds
    traced = np.array([point.xyz[:2] for point in entities[0].construction_tool().points(places)])
    assert traced == pytest.approx(200 * curve(places))


def test_dxf_is_a_closed_polyline_when_points_are_asked_for(tmp_path):
    pytest.importorskip("ezdxf")
    airfoil, _ = splined(0.002)
    export_airfoil(airfoil, tmp_path / "wing.dxf", points=41)
    (polyline,) = drawn(tmp_path / "wing.dxf")
    assert polyline.closed
    assert np.array(polyline.get_points("xy")) == pytest.approx(100 * airfoil.resampled(41))


def test_dxf_without_ezdxf_names_the_fix(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    with pytest.raises(InputError, match="pip install ezdxf"):
        export_airfoil(WING, tmp_path / "wing.dxf")


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("wing.step", {}, "suffix"),
        ("wing.dat", {"format": "iges"}, "not a format"),
        ("wing.dat", {"chord_mm": 0}, "chord"),
        ("wing.dat", {"chord_mm": float("nan")}, "chord"),
        ("wing.dat", {"points": 3}, "whole number"),
        ("wing.dat", {"points": 50.5}, "whole number"),
        ("wing.dat", {"points": 10**9}, "whole number"),
    ],
)
def test_bad_options_are_refused_before_writing(tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        export_airfoil(WING, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_missing_folder_is_a_storage_error(tmp_path):
    with pytest.raises(StorageError, match="Cannot write"):
        export_airfoil(WING, tmp_path / "missing" / "wing.dat")
