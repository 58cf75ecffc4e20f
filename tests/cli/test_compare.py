import csv
import json
import re

import pytest

QUICK = ("--solver", "neuralfoil", "--alpha", "0:4:2")


@pytest.mark.slow
def test_compare_gives_the_known_figures_and_both_kinds_of_polar_file(cli, xfoil, tmp_path):
    ran = cli(
        "compare",
        "naca0012",
        "clarky",
        "--re",
        "1,000,000",
        "--alpha",
        "0:18:2",
        "--cl",
        "0.6,3",
        "--verbose",
        "--out",
        "out",
    )
    [row] = [line.split() for line in ran.out.splitlines() if line.startswith("naca0012")]
    least_cd, best_glide, most_lift = map(float, row[3:6])
    assert ran.status == 0
    assert (least_cd, best_glide, most_lift) == pytest.approx((0.0054, 75.5, 1.38), rel=0.02)
    assert row[1:3] + row[6:10] == ["0.00889", "–", "16°", "1.34", "0.000", "0.00°"]
    rows = list(csv.DictReader((tmp_path / "out/polars.csv").open()))
    assert len(rows) == 20 and {row["solver"] for row in rows} == {f"XFoil {xfoil.version}"}
    lines = (tmp_path / "out/naca-0012_Re1000000.txt").read_text().splitlines()
    assert re.fullmatch(r" Mach =   0.000     Re =     1.000 e 6     Ncrit =   9.000", lines[8])
    alpha, cl, cd, pressure_drag = map(float, lines[13].split()[:4])
    assert (alpha, cl, cd) == pytest.approx((2, 0.214, 0.0058), rel=0.01)
    assert 0 < pressure_drag < cd / 3


@pytest.mark.usefixtures("no_pictures")
def test_flow_options_reach_the_solver_and_gaps_are_counted(cli, tmp_path):
    def rows(out, *options):
        ran = cli("compare", "naca0003", "--re", "5e6", *QUICK, "--out", out, *options)
        return ran, list(csv.DictReader((tmp_path / out / "polars.csv").open()))

    free = rows("free")[1]
    ran, tripped = rows(
        "tripped", "--trip-upper", "0.1", "--trip-lower", "0.2", "--ncrit", "7", "--alpha", "0:24:8"
    )
    assert float(tripped[0]["cd"]) > 1.5 * float(free[0]["cd"])
    assert (tripped[0]["n_crit"], tripped[0]["trip_lower"]) == ("7", "0.2")
    assert (tripped[-1]["cd"], "confidence" in tripped[-1]["failure"]) == ("", True)
    assert f"gaps, at {sum(not row['cd'] for row in tripped)} angles" in ran.out
    assert cli("compare", "e387", "--re", "5e6", *QUICK, "--out", "free").status == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["e387", "--re", "lots"], "--re: 'lots' is not a number"),
        (["e387", "--re", "2e5", "5e5"], "5e5: to give several values, repeat the option"),
        (["e387", "clarkyy", "--re", "2e5"], "Nearest library names: clarky"),
        (["e387", "--re", "2e5", "--alpha", "5:0:1"], "from low to high"),
        (["e387", "--re", "2e5", "--mach", "0.7", "--solver", "neuralfoil"], "--mach: Mach 0.7 is past"),
        (["e387", "--re", "2e5", "--hinge", "0.7"], "--hinge: has no effect without a flap"),
        (["e387", "--re", "2e5", "--hinge-height", "0"], "--hinge-height: has no effect without a flap"),
        (["e387", "--re", "2e5", "--flap", "5", "--hinge-height", "2"], "--hinge-height: 2 is out of range"),
        (["e387", "--re", "2e5", "--flap", "35"], "--flap: 35° is too far to trust the solvers"),
        (["e387", "--re", "2e5", "--flap", "0,5"], "one angle or two"),
        (["e387", "--re", "2e5", "--flap", "5", "--hinge", "1.2"], "--hinge: 1.2 is out of range"),
        (["e387", "--re", "2e5", "--solver", "cfd"], "Choose auto, xfoil or neuralfoil"),
        ([*(f"naca24{n}" for n in range(10, 43)), "--re", "2e5"], "limit of 32"),
    ],
)
def test_bad_options_are_refused_before_any_work(cli, tmp_path, arguments, message):
    ran = cli("compare", *arguments)
    assert (ran.status, message in ran.err) == (2, True), ran.err
    assert not any(tmp_path.iterdir())


def test_inspect_goes_on_after_a_bad_file(cli, tmp_path):
    (tmp_path / "[bold]notes.dat").write_text("no numbers here")
    ran = cli("inspect", "[bold]notes.dat", "naca0015", "--json")
    bad, good = map(json.loads, ran.out.splitlines())
    assert ran.status == 2
    assert bad.keys() == {"file", "error"}
    assert (good["file"], good["warnings"]) == ("naca0015", [])
    assert (good["thickness"], good["camber"]) == pytest.approx((0.15, 0), abs=1e-3)
    table = cli("inspect", "[bold]notes.dat", "naca0015")
    assert "0.1500" in table.out and "[bold]notes.dat" in table.err


def test_export_replaces_a_file_only_when_told_to(cli, tmp_path):
    assert cli("export", "e387", "rib.csv", "--chord", "250mm", "--points", "21").status == 0
    assert cli("export", "e387", "rib.csv").status == 2
    lines = (tmp_path / "rib.csv").read_text().splitlines()
    assert (len(lines), float(lines[1].split(",")[0])) == (22, pytest.approx(250))
