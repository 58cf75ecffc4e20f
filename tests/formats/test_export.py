import re
from xml.etree import ElementTree

import numpy as np
import pytest

from airfoil_opt.errors import InputError, StorageError
from airfoil_opt.formats.export import export_airfoil, selig_text
from airfoil_opt.formats.reader import read_airfoil
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.naca import naca_airfoil

WING = naca_airfoil("4415")


@pytest.mark.slow
@pytest.mark.parametrize("format", ["selig", "lednicer", "csv"])
@pytest.mark.parametrize("chord_mm", [None, 0.5, 100, 1500])
@pytest.mark.parametrize("points", [None, 60, 5000])
def test_text_formats_read_back(tmp_path, format, chord_mm, points):
    export_airfoil(WING, tmp_path / "wing", format=format, chord_mm=chord_mm, points=points)
    airfoil = read_airfoil(tmp_path / "wing")
    expected = WING.points if points is None else WING.resampled(points)
    assert airfoil.points.shape == expected.shape
    assert np.abs(airfoil.points - expected).max() < 1e-7
    assert (f"Scaled the chord from {chord_mm} to 1." in airfoil.warnings) == bool(chord_mm)


@pytest.mark.parametrize("format", ["selig", "lednicer", "csv"])
def test_the_fewest_points_are_written_exactly(tmp_path, format):
    export_airfoil(WING, tmp_path / "wing", format=format, chord_mm=100, points=11)
    rows = re.findall(r"^ *(-?\d+\.\d+)[ ,]+(-?\d+\.\d+)$", (tmp_path / "wing").read_text(), re.MULTILINE)
    written = np.unique(np.array(rows, dtype=float), axis=0)
    assert written == pytest.approx(np.unique(100 * WING.resampled(11), axis=0), abs=1e-5)
    assert len(read_airfoil(tmp_path / "wing").points) == 11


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


def test_a_solidworks_curve_is_rows_of_three_lengths_in_millimetres(tmp_path):
    export_airfoil(WING, tmp_path / "wing.sldcrv")
    rows = [line.split("\t") for line in (tmp_path / "wing.sldcrv").read_text().splitlines()]
    assert all(cell.endswith("mm") for row in rows for cell in row)
    lengths = np.array([[cell.removesuffix("mm") for cell in row] for row in rows], dtype=float)
    assert lengths == pytest.approx(np.c_[100 * WING.points, np.zeros(len(rows))], abs=1e-7)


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
