import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from airfoil_opt.errors import InputError
from airfoil_opt.formats.export import export_airfoil
from airfoil_opt.formats.loading import library_names, load_airfoil
from airfoil_opt.quantities.shape import measure


@pytest.mark.parametrize("name", ["naca2412", "NACA 2412", "Naca-2412", " naca_2412 ", "2412"])
def test_naca_codes_in_any_spelling(name):
    assert load_airfoil(name).name == "NACA 2412"


@pytest.mark.parametrize("name", ["clarky", "CLARKY", "Clark Y"])
def test_library_names_in_any_spelling(name):
    assert "CLARK Y" in load_airfoil(name).name


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("NACA 63-412", "n63412"),
        ("naca63412", "n63412"),
        ("Naca 63 – 412 airfoil", "n63412"),
        ("63-412", "n63412"),
        ("NACA 63(1)-412", "n63412"),
        ("NACA 63₂-615", "naca632615"),
        ("NACA 64-212", "n64212"),
        ("naca 63-418", "naca633418"),
        ("NACA 63,3-418", "naca633418"),
        ("NACA 64A010", "naca64a010"),
        ("NACA 64(1)-212 mod B", "n64212mb"),
        ("Eppler 387", "e387"),
        ("HQ 1.5/12", "hq1512"),
        ("NASA SC(2)-0714", "sc20714"),
    ],
)
def test_a_library_airfoil_is_found_by_its_title(title, name):
    assert np.array_equal(load_airfoil(title).points, load_airfoil(name).points)


def test_every_six_series_section_is_found_with_and_without_its_subscript():
    codes = [
        found for name in library_names() if (found := re.fullmatch(r"naca(6[3-7])([1-4])(\d{3})", name))
    ]
    assert len(codes) > 10
    for series, subscript, rest in (each.groups() for each in codes):
        for spelling in (f"naca {series}-{rest}", f"NACA {series}({subscript})-{rest}"):
            assert measure(load_airfoil(spelling)).thickness == pytest.approx(int(rest[1:]) / 100, abs=0.003)


def test_a_title_of_several_shapes_is_refused_with_their_names():
    with pytest.raises(InputError, match=r"different airfoils.*b737b.*tasopt-c"):
        load_airfoil("Boeing 737 midspan")


def test_a_name_that_is_found_directly_reads_no_titles(monkeypatch):
    monkeypatch.delattr("airfoil_opt.formats.loading.library_titles")
    assert [load_airfoil(name).name for name in ("E 387", "naca0012")] == ["E387", "NACA 0012"]


def test_a_code_of_another_series_comes_from_the_library():
    assert np.ptp(load_airfoil("naca16012").points[:, 1]) == pytest.approx(0.12, abs=0.001)


def test_a_file_wins_over_a_name_and_a_folder_does_not(tmp_path, monkeypatch):
    export_airfoil(load_airfoil("naca4415"), tmp_path / "naca0012", format="selig")
    (tmp_path / "naca2412").mkdir()
    assert load_airfoil("naca0012", tmp_path).name == "NACA 4415"
    assert load_airfoil("naca2412", tmp_path).name == "NACA 2412"
    monkeypatch.chdir(tmp_path)
    assert load_airfoil("naca0012").name == "NACA 4415"


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    export_airfoil(load_airfoil("naca4415"), tmp_path / "wing.dat")
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert load_airfoil("~/wing.dat", Path("elsewhere")).name == "NACA 4415"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("clarkyy", "Nearest library names: clarky"),
        ("NACA 63-413", r"Nearest library names: .*n63412 \(NACA 63-412"),
        ("airfoil", "not a file"),
        ("e387.dat", "no such file.*e387"),
        ("wings/root", "no such file"),
        (".", "folder"),
        (" ", "empty"),
        ("naca0000", "no thickness"),
        ("q" * 5000, "not a file"),
        ("a\0b", "not a file"),
    ],
    ids=range(10),
)
def test_what_is_not_found_says_why(name, message, tmp_path):
    with pytest.raises(InputError, match=message):
        load_airfoil(name, tmp_path)


@pytest.mark.slow
def test_the_library_is_read_without_importing_aerosandbox():
    code = (
        "import sys; from airfoil_opt.formats.loading import load_airfoil; load_airfoil('e387');"
        "sys.exit('aerosandbox' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2]).returncode == 0


@pytest.mark.slow
def test_the_whole_library_loads_but_for_a_handful():
    refusals, reshaped = [], []
    for name in library_names():
        try:
            airfoil = load_airfoil(name)
        except InputError as error:
            refusals.append(str(error))
            continue
        assert abs(airfoil.points[:, 0].min()) < 0.02, name
        assert np.abs(airfoil.trailing_edge - [1, 0]).max() < 0.02, name
        reshaped += [name for warning in airfoil.warnings if warning.startswith(("Mirrored", "Reversed"))]
    assert len(library_names()) > 2000
    assert len(refusals) <= 5
    assert all(", line " in refusal for refusal in refusals)
    assert not reshaped


def test_minus_signs_may_follow_their_numbers(tmp_path):
    points = load_airfoil("naca2412").points.round(5)
    rows = (f"{abs(x):.5f}{'-' * int(x < 0)}\t{abs(y):.5f}{'-' * int(y < 0)}" for x, y in points)
    (tmp_path / "ledger.txt").write_text("\n".join(rows))
    assert load_airfoil(tmp_path / "ledger.txt").points == pytest.approx(points)
