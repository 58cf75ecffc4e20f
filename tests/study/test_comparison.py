import csv
import json
import subprocess

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import airfoil_opt
from airfoil_opt.aero import flows
from airfoil_opt.report.charts import polar_charts
from airfoil_opt.storage.csv_files import read_polars
from xfoil_bridge import Flow, Lift, commands

QUICK = ("--re", "1e6", "--solver", "neuralfoil", "--alpha", "0:4:2", "--out", "out")


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def as_xflr5_sees(path):
    """Its lines, trimmed and without comments or empty ones."""
    lines = (line.strip().partition("#")[0].partition("!")[0] for line in path.read_text().splitlines())
    return [line for line in lines if line]


@pytest.mark.slow
@pytest.mark.parametrize(("solver", "mach", "alpha"), [("xfoil", 0.7, "0:3:1"), ("neuralfoil", 0.5, "0:8:2")])
def test_supersonic_figures_are_marked_everywhere_and_win_nothing(cli, xfoil, tmp_path, solver, mach, alpha):
    flow = ("--re", "3e6", "--mach", mach, "--alpha", alpha, "--cl", "0.1", "--cl", 0.55 + 0.3 * (mach < 0.6))
    ran = cli("compare", "naca0012", *flow, "--solver", solver, "--out", "out")
    rows = rows_of(tmp_path / "out/polars.csv")
    void = [row for row in rows if row["supersonic"] == "True"]
    sound = [row for row in rows if row["supersonic"] == "False"]
    assert void and sound and all(float(row["local_mach"]) > 1 for row in void)
    assert f"most lift, naca0012 (≥{float(sound[-1]['cl']):z.2f})" in ran.out
    [cells] = [line.split() for line in ran.out.splitlines() if line.startswith("naca0012")]
    assert [cell.endswith("*") for cell in cells[1:3]] == [False, True]
    assert cells[-1] == f"{len(void)}/{len(rows)}" and "supersonic" in ran.err
    assert (tmp_path / "out/naca-0012_Re3000000.txt").read_text().count("# supersonic") == len(void)
    assert {(row["panels"], row["moment_reference"]) for row in sound} == {
        ("160" if solver == "xfoil" else "", "0.25")
    }
    assert ("160 panels" in ran.out, "quarter chord" in ran.out) == (solver == "xfoil", True)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_runs_polars_mark_their_supersonic_points(xfoil):
    settings = {"airfoil": "naca0012", "flow": {"mach": 0.6}, "points": [{"cl": 0.1}]}
    quick = {"optimizer": {"iterations": 1, "agents": 6}}
    [polar] = airfoil_opt.optimize(airfoil_opt.make_case(settings | quick)).initial.polars
    void = [row["cl"] for row in polar.table() if row["supersonic"]]
    assert min(map(abs, void)) > polar.extreme("cl") > 0.2 and not polar.shows_stall
    line, crosses = polar_charts([polar], "XFoil")[1].series
    assert crosses.marker == "cross" and [cl for cl in crosses.y if cl] == void
    assert not set(void) & set(line.y)


@pytest.mark.usefixtures("no_pictures")
def test_a_flap_adds_the_same_lift_in_both_solvers_and_in_the_exported_file(cli, xfoil):
    def lift(airfoil="naca0012", **options):
        return airfoil_opt.polar(airfoil, 1e6, alphas=[0], **options).points[0].cl

    flapped = lift(flap=5, hinge=0.7)
    assert flapped == pytest.approx(0.36, rel=0.1)  # by thin-airfoil theory
    assert lift(flap=5, hinge=0.7, solver="neuralfoil") == pytest.approx(flapped, abs=0.03)
    assert cli("export", "naca0012", "down.dat", "--flap", "5", "--hinge", "0.7").status == 0
    tail = np.loadtxt("down.dat", skiprows=1)[[0, -1]].mean(axis=0)
    assert tail[1] == pytest.approx(-0.3 * np.sin(np.radians(5)), abs=1e-4)
    for options in (("--hinge", "0.7"), ("--flap", "2", "--flap", "4")):
        assert cli("export", "naca0012", "other.dat", *options).status == 2


@pytest.mark.usefixtures("no_pictures")
def test_xflr5_finds_the_foil_of_each_polar_and_reads_its_flow(cli, tmp_path):
    outline = airfoil_opt.load_airfoil("naca2412")
    airfoil_opt.export_airfoil(airfoil_opt.Airfoil("Wing! mk #2", outline.points), "wing.dat")
    assert cli("compare", "wing.dat", *QUICK, "--ncrit", "11.5", "--flap", "-2", "--flap", "2").status == 0
    polars, names = sorted((tmp_path / "out").glob("*.txt")), set()
    for path in polars:
        lines = as_xflr5_sees(path)
        names.add(name := lines[1][22:].strip())
        assert name == as_xflr5_sees(path.with_name(path.name.replace("_Re1000000.txt", ".dat")))[0]
        assert (float(lines[4][8:14]), float(lines[4][24:34]), float(lines[4][52:60])) == (0, 1, 11.5)
        assert [float(line.split()[0]) for line in lines[7:]] == [0, 2, 4]
    assert len(names) == 2


@pytest.mark.usefixtures("no_pictures")
def test_the_polar_file_is_xfoils_own_but_for_its_pressure_drag(xfoil, tmp_path):
    airfoil = airfoil_opt.load_airfoil("naca2412")
    (tmp_path / commands.OUTLINE_FILE).write_text(commands.outline_text(airfoil.points))
    script = commands.set_up(Flow(1e6), 160) + "PACC\nown.txt\n\nALFA 2\n\nQUIT\n"
    ran = subprocess.run(
        xfoil.program, input=script, text=True, capture_output=True, cwd=tmp_path, timeout=60
    )
    folder = airfoil_opt.compare([airfoil], 1e6, alphas=[2], lifts=[]).save(tmp_path / "out")
    own, ours = ((path).read_text().splitlines() for path in (tmp_path / "own.txt", *folder.glob("*.txt")))
    assert all(own[index].startswith(ours[index]) for index in (5, 7, 8, 10, 11))
    theirs, mine = (np.array(lines[12].split()[:7], dtype=float) for lines in (own, ours))
    assert np.delete(mine, 3) == pytest.approx(np.delete(theirs, 3), abs=2e-4)
    assert mine[3] == pytest.approx(float(ran.stdout.rpartition("CDp =")[2].split()[0]), abs=2e-5)
    assert theirs[3] < mine[3]


@pytest.mark.usefixtures("no_pictures")
def test_an_older_folder_is_still_its_comparisons_and_a_users_file_is_kept(cli, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/e387.dat").write_text("the user's own")
    assert cli("compare", "e387", *QUICK).status == 0
    marker = tmp_path / "out/comparison.json"
    older = ("format", "solver", "airfoils", "flows", "alphas", "lifts")
    marker.write_text(json.dumps({key: json.loads(marker.read_text())[key] for key in older}))
    assert cli("compare", "e387", *QUICK, "--flap", "3").status == 2
    assert cli("compare", "e387", *QUICK).status == 0
    assert json.loads(marker.read_text())["moment_reference"] == 0.25
    assert (tmp_path / "out/e387.dat").read_text() == "the user's own"
    assert sorted(path.name for path in (tmp_path / "out").glob("*.dat")) == ["e387-2.dat", "e387.dat"]


def assert_mirrored(airfoil, reynolds, trips, flap, **options):
    """Compares the airfoil, and its mirror image in the mirrored flow."""
    flaps = [{"flap": sign * flap, "hinge_height": 0.5 + sign * 0.3} if flap else {} for sign in (1, -1)]
    upright, inverted = (
        airfoil_opt.compare([each], reynolds, trip_upper=upper, trip_lower=lower, **options, **flapped)
        for each, (upper, lower), flapped in zip(
            (airfoil, airfoil.flipped()), (trips, trips[::-1]), flaps, strict=True
        )
    )
    for name, sign in (("alpha", -1), ("cl", -1), ("cm", -1), ("cd", 1)):
        expected = sign * upright.polars[0].column(name)[::-1]
        assert inverted.polars[0].column(name) == pytest.approx(expected, abs=1e-6, nan_ok=True)
    [up], [down] = upright.table(), inverted.table()
    assert down["best_lift_to_drag"] == pytest.approx(-up["best_lift_to_drag"])
    assert (down["cl_min"], down["negative_stall_alpha"]) == pytest.approx(
        (-up["cl_max"], -up["stall_alpha"])
    )
    assert (down["shows_negative_stall"], down["shows_stall"]) == (
        up["shows_stall"],
        up["shows_negative_stall"],
    )
    assert down["cd_at_-0.8"] == pytest.approx(up["cd_at_0.8"], rel=0.01)
    if flap:
        assert down["hinge_moment_at_-0.8"] == pytest.approx(-up["hinge_moment_at_0.8"], abs=1e-4)
    return inverted


@pytest.mark.slow
@settings(max_examples=8, deadline=None, derandomize=True)
@given(
    code=st.tuples(st.integers(2, 6), st.integers(3, 5), st.integers(10, 18)),
    reynolds=st.floats(3e5, 5e6),
    trips=st.tuples(st.floats(0.2, 1), st.floats(0.2, 1)),
    flap=st.sampled_from([0, 2, 6]),
    rough=st.booleans(),
)
def test_a_mirrored_airfoil_has_mirrored_figures(code, reynolds, trips, flap, rough):
    airfoil = airfoil_opt.load_airfoil("naca{}{}{}".format(*code))
    assert_mirrored(airfoil, reynolds, trips, flap, rough=rough, solver="neuralfoil")


@pytest.mark.slow
def test_xfoil_finds_both_stalls_of_an_airfoil_either_way_up(xfoil):
    inverted = assert_mirrored(airfoil_opt.load_airfoil("naca4415"), 1e6, (1, 1), 0, solver="xfoil")
    [row] = inverted.table()
    assert (row["cl_min"], row["cl_max"]) == pytest.approx((-1.63, 1.16), abs=0.04)
    assert row["shows_stall"] and row["shows_negative_stall"] and row["best_lift_to_drag"] < -100
    assert "most negative lift, NACA 4415 (-1.6" in inverted.verdict


def test_a_polar_keeps_its_usual_angles_and_mirrors_them_upside_down():
    airfoil = airfoil_opt.load_airfoil("e387")
    for each, ends in ((airfoil, [-4, 18]), (airfoil.flipped(), [-18, 4])):
        angles = airfoil_opt.polar(each, 3e5, solver="neuralfoil").column("alpha")
        assert (len(angles), angles[[0, -1]].tolist()) == (45, ends)


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_rough_trips_the_suction_side_at_either_sign_of_lift(cli, xfoil, tmp_path):
    ran = cli("compare", "naca2412", "--re=1e6", "--rough", "--alpha=-6:3:3", "--cl=-0.5,0.5", "--out=out")
    points = airfoil_opt.load_airfoil("naca2412").points
    cells = next(line for line in ran.out.splitlines() if line.startswith("naca")).split()
    for cl, cell in zip((-0.5, 0.5), cells[1:3], strict=True):
        expected = xfoil.solve(points, flows.rough(Flow(1e6), cl), Lift(cl))
        assert float(cell) == pytest.approx(expected.cd, rel=0.005)
    rows = rows_of(tmp_path / "out/polars.csv")
    assert [(row["trip_upper"], row["transition_upper"]) for row in rows] == [
        (trip, trip) for trip in ("0.1", "0.1", "0.05", "0.05")
    ]
    [[polar]] = read_polars(rows, "xfoil").values()
    assert [row["trip_upper"] for row in polar.table()] == [0.1, 0.1, 0.05, 0.05]
    assert "--rough" in (tmp_path / "out/report.html").read_text()
    assert cli("compare", "naca2412", "--re=1e6", "--alpha=-6:3:3", "--cl=-0.5,0.5", "--out=out").status == 2


@pytest.mark.usefixtures("no_pictures")
def test_a_flap_adds_its_hinge_moment_about_the_height_that_is_given(cli):
    def moment(height):
        options = {"alphas": [0], "lifts": 0.5, "flap": 10, "hinge_height": height, "solver": "neuralfoil"}
        return airfoil_opt.compare(["naca0015"], 1e6, **options).table()[0]["hinge_moment_at_0.5"]

    assert moment(0) > 0.002 and abs(moment(0) - moment(1)) > 1e-4
    ran = cli("compare", "naca0015", *QUICK, "--cl=0.5", "--flap=10", "--hinge-height=0")
    assert f"{moment(0):.5f}" in ran.out and "Ch is the hinge moment" in ran.out


def test_no_airfoil_leads_in_lift_while_a_rival_has_not_shown_its_stall():
    verdict = airfoil_opt.compare(
        ["naca0012", "s1223"], 2e5, alphas=range(-3, 6), solver="neuralfoil"
    ).verdict
    assert "most lift, undecided, since no stall was seen on naca0012" in verdict
