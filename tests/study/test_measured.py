"""`compare --measured`, against files made from the solver's own polars with known errors."""

import csv

import pytest

import airfoil_opt
from airfoil_opt import InputError

QUICK = {"alphas": range(-2, 8), "lifts": [], "solver": "neuralfoil"}
OPTIONS = ("--alpha=-2:7:1", "--solver=neuralfoil")


def rows_text(airfoil, reynolds, label=None):
    """A test whose drag is a quarter above the solver's, and whose angles are 0.5° too low."""
    polar = airfoil_opt.polar(airfoil, reynolds, alphas=range(6), solver="neuralfoil")
    return "".join(f"{label or reynolds},{p.alpha - 0.5},{p.cl},{1.25 * p.cd}\n" for p in polar.points)


@pytest.fixture(scope="module")
def tunnel(tmp_path_factory):
    path = tmp_path_factory.mktemp("tunnel") / "<b>$x$.csv"
    runs = [rows_text("naca2412", 5e5, label) for label in (495_000, 505_000)] + [rows_text("naca2412", 1e6)]
    path.write_text("Airfoil: NACA 2412 (B)\nRe,alpha,Cl,Cd\n" + "".join(runs))
    return path


def test_the_files_reynolds_numbers_are_taken_and_its_errors_found(tunnel):
    found = airfoil_opt.compare(["naca0012", "naca2412"], measured=tunnel, **QUICK)
    assert [flow.reynolds for flow in found.entries] == [5e5, 1e6] and found.warnings == []
    drag, lift, *_ = rows = found.table("measured")
    assert [(row["airfoil"], row["figure"], row["compared"]) for row in rows] == [
        ("NACA 2412", figure, count) for count in (12, 6) for figure in ("cd", "cl")
    ]
    assert (drag["bias"], drag["typical"], drag["worst"]) == pytest.approx((-0.2, 0.2, -0.2), abs=1e-3)
    assert lift["bias"] == pytest.approx(-0.055, abs=0.01)
    assert "at Re 500,000, naca2412 is typically off by 20.0 % in Cd and 0.05" in found.verdict
    charts = next(section for section in found.report().sections if section.topic == "Polars").charts
    points = [[line for line in chart.series if line.name == tunnel.name] for chart in charts]
    assert [len(lines) for lines in points] == [1, 1, 0, 1, 1, 0]  # the file has no moment
    assert (points[0][0].colour, points[0][0].dashes, len(points[0][0].x)) == (1, None, 12)


def test_what_is_not_compared_is_said(tunnel, tmp_path):
    assert (
        "points at Re 1,000,000 are left out"
        in airfoil_opt.compare(["e387"], 5e5, measured=tunnel, **QUICK).warnings[0]
    )
    (tmp_path / "far.txt").write_text("tripped, M = 0.3\nalpha cl\n20 1.0\n21 1.1\n")
    found = airfoil_opt.compare(["e387"], 5e5, measured=[tmp_path / "far.txt"], **QUICK)
    assert "states Mach 0.3 and forced transition, but" in found.warnings[0]
    assert "No point of far.txt at Re 500,000 lies within" in found.verdict
    assert found.tables()[-1].rows[0][-4:] == ["0/2", "–", "–", "–"]


@pytest.mark.usefixtures("no_pictures")
def test_our_own_files_are_read_back_with_no_error(tmp_path):
    names, options = ["naca2412", "e387"], QUICK | {"flap": [0, 4]}
    folder = airfoil_opt.compare(names, reynolds_sqrt_cl=4e5, **options).save(tmp_path)
    again = airfoil_opt.compare(names, measured=folder / "polars.csv", **options)
    rows = again.table("measured")
    assert len(rows) == 12 and all(row["measured"] == f"polars.csv, {row['airfoil']}" for row in rows)
    assert max(abs(row["worst"]) for row in rows) < 1e-6 and rows[0]["reynolds_sqrt_cl"] == 4e5
    rows = airfoil_opt.compare(names, measured=next(folder.glob("e387-flap-4*.txt")), **options).table(
        "measured"
    )
    assert {row["airfoil"] for row in rows} == {"E387, flap 4°"} and max(
        row["typical"] for row in rows
    ) < 1e-3


@pytest.mark.usefixtures("no_pictures")
def test_the_command_fits_80_columns_and_a_changed_file_gets_a_new_folder(cli, tunnel, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    (tmp_path / tunnel.name).write_bytes(tunnel.read_bytes())
    command = ("compare", "naca2412", "e387", "--measured", tunnel.name, "--cl=0.5", *OPTIONS)
    ran = cli(*command)
    assert ran.status == 0 and max(map(len, ran.out.splitlines())) <= 80 and "-20.0 %" in ran.out
    [folder] = (tmp_path / "comparisons").iterdir()
    page = (folder / "report.html").read_text()
    assert "--measured=&lt;b&gt;" in page and "<b>" not in page
    assert next(csv.DictReader((folder / "measured_errors.csv").open()))["solver"].startswith("NeuralFoil")
    assert cli(*command, "--out", folder).status == 0
    (tmp_path / tunnel.name).write_text(tunnel.read_text().replace(",-0.5,", ",-0.6,"))
    assert "holds other results" in cli(*command, "--out", folder).err


@pytest.mark.parametrize(
    ("text", "reynolds", "message"),
    [
        ("", None, "reynolds: test.txt states no Reynolds number. Give the test's"),
        ("", [2e5, 3e5], "so give only one"),
        ("Re = 2e5", 2.1e5, "test.txt is at Re 200,000. Give that"),
        ("Re = 5000", None, "the measured 5,000 is outside"),
        ("".join(f"Re = {n}e5\nalpha cl\n1 0.1\n" for n in range(1, 14)), None, "13, past the limit of 12"),
    ],
)
def test_a_file_that_fits_no_flow_is_refused(tmp_path, text, reynolds, message):
    (tmp_path / "test.txt").write_text(f"{text}\nalpha cl\n1 0.1\n")
    with pytest.raises(InputError, match=message):
        airfoil_opt.compare(["e387"], reynolds, measured=tmp_path / "test.txt", **QUICK)


@pytest.mark.parametrize(
    ("measured", "message"),
    [
        (["a", "a"], "a is named twice"),
        ([1], "expected the path"),
        (list("abcdefghijklmnopq"), "limit of 16"),
        ("nowhere", "Check the path"),
    ],
)
def test_bad_files_are_refused(measured, message):
    with pytest.raises(InputError, match=message):
        airfoil_opt.compare(["e387"], 2e5, measured=measured, **QUICK)
