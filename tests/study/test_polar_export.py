"""`airfoil-opt polars`: its files, as the programs that they are for read them."""

import csv
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

import airfoil_opt
from airfoil_opt.formats.polars import models, tables, viterna
from airfoil_opt.formats.polars.fits import LiftLine
from airfoil_opt.formats.polars.section import Curves, SectionPolars
from airfoil_opt.storage.csv_files import read_polars
from airfoil_opt.study.polar_export.request import FORMATS
from xfoil_bridge import Alpha, Failure, Flow, Solution

QUICK = ("--re", "1e6", "--solver", "neuralfoil")

AVL_WING = """wing
0
0 0 0
400 1 400
0.25 0 0
SURFACE
wing
12 1 12 0
YDUPLICATE
0
SECTION
0 0 0 1 {incidence}
{section}
SECTION
0 200 0 1 {incidence}
{section}
"""
AVL_RUN = """
import json, optvl
wing, forces = optvl.OVLSolver("wing.avl"), []
for alpha in range(-4, 9, 2):
    wing.set_variable("alpha", alpha)
    wing.execute_run()
    forces.append([float(wing.get_total_forces()[name]) for name in ("CL", "CDv")])
print(json.dumps(forces))
"""


@pytest.fixture(scope="module")
def folder(xfoil, tmp_path_factory):
    """Every format, from XFoil's polars of one airfoil at two Reynolds numbers."""
    return airfoil_opt.export_polars("naca4415", [3e6, 1e6], FORMATS, tmp_path_factory.mktemp("polars"))


@pytest.fixture(scope="module")
def polars(folder):
    with (folder / "naca-4415_polars.csv").open() as file:
        return read_polars(csv.DictReader(file), "xfoil")["NACA 4415"]


def polar_files(airfoil, reynolds, formats, **options):
    """The contents of an export's files, by their names."""
    with tempfile.TemporaryDirectory() as place:
        folder = airfoil_opt.export_polars(airfoil, reynolds, formats, folder=Path(place) / "out", **options)
        return {each.name: each.read_bytes() for each in folder.iterdir()}


def numbers(text):
    """The rows of numbers in a file whose comments begin with ! or #."""
    lines = (re.split("[!#]", line)[0].split() for line in text.splitlines())
    return [[float(word) for word in words] for words in lines if words]


def near_least_drag(polar):
    points = Curves.solved(polar)
    return points[(points.alpha >= -4) & (points.alpha <= 8)]


@pytest.mark.slow
def test_the_polars_pass_both_stalls(polars):
    assert [each.flow.reynolds for each in polars] == [1e6, 3e6]
    assert all(each.has_stalled(1) and each.has_stalled(-1) for each in polars)
    assert (polars[0].extreme("cl", -1), polars[0].extreme("cl")) == pytest.approx((-1.17, 1.63), abs=0.03)


@pytest.mark.slow
def test_openfast_io_reads_the_aerodyn_file(folder, polars):
    reader = pytest.importorskip("openfast_io.FAST_reader").InputReader_OpenFAST()
    columns = {"InCol_Alfa": 1, "InCol_Cl": 2, "InCol_Cd": 3, "InCol_Cm": 4, "InCol_Cpmin": 0}
    reader.fst_vt["AeroDyn"] = columns | {"NumAFfiles": 1, "AFNames": [str(folder / "naca-4415_aerodyn.dat")]}
    reader.read_AeroDynPolar()
    reader.read_AeroDynCoord()
    for table, polar in zip(reader.fst_vt["AeroDyn"]["af_data"][0], polars, strict=True):
        circle, solved = (
            Curves(*(np.array(table[key]) for key in ("Alpha", "Cl", "Cd", "Cm"))),
            Curves.solved(polar),
        )
        assert (table["Re"], table["RelThickness"]) == pytest.approx((polar.flow.reynolds, 0.15), rel=0.005)
        assert (circle.alpha[0], circle.alpha[-1], circle.cd.max()) == (-180, 180, 1.29)
        assert (np.diff(circle.alpha) > 0).all() and (circle.cd > 0).all()
        assert table["alpha0"] == pytest.approx(-4.35, abs=0.1) and table["Cn2"] < 0 < table["Cn1"]
        assert table["C_nalpha"] == pytest.approx(6.3, abs=0.2)
        assert -20 < table["alpha2"] < -13 and 12 < table["alpha1"] < 18
        for name in ("cl", "cd", "cm"):
            assert getattr(circle, name)[0] == getattr(circle, name)[-1]
            assert getattr(circle.at(solved.alpha), name) == pytest.approx(getattr(solved, name), abs=1e-6)


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_xfoil_reads_its_polar_file_back(xfoil, tmp_path):
    files = polar_files("clarky", 5e5, "xfoil", rough=True, mach=0.4)  # with comments of every kind
    text = files["clark-y-airfoil_Re500000.txt"].decode()
    (tmp_path / "polar.txt").write_text(text)
    commands = "PLOP\nG\n\nNACA 0012\nOPER\nPGET polar.txt\nPLIS\n\nQUIT\n"
    ran = subprocess.run(
        xfoil.program, input=commands, cwd=tmp_path, capture_output=True, text=True, timeout=60
    )

    def rows(listing):
        lines = listing.rpartition("--------\n")[2].splitlines()
        return [line.split()[:7] for line in lines if re.match(r" +-?\d", line)]

    assert "# supersonic" in text and len(rows(text)) > 10
    assert rows(ran.stdout) == rows(text)


@pytest.mark.slow
@pytest.mark.parametrize("mach", [0, 0.5])
@pytest.mark.usefixtures("no_pictures")
def test_xrotors_wave_drag_starts_no_sooner_than_sonic_flow(xfoil, mach):
    text = polar_files("naca4415", 1e6, "xrotor", mach=mach)["naca-4415.xrotor"].decode()
    _, _, (*_, critical_mach), (_, cl_at_least, _), _ = numbers(text)
    subsonic = Curves.solved(airfoil_opt.polar("naca4415", 1e6, mach=0.5, alphas=range(-3, 6)))
    onset = critical_mach - 0.0585 - 0.25 * np.abs(subsonic.cl - cl_at_least)
    assert subsonic.cl.max() > 1 and onset.min() >= 0.5 and critical_mach < 0.78


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_re_sqrt_cl_is_held_where_a_format_can_say_so(cli, xfoil, tmp_path):
    assert cli("polars", "e387", "--re-sqrt-cl", "1.5e5", "--format", "xfoil,csv", "--out", "out").status == 0
    assert "Reynolds number ~ 1/sqrt(CL)" in (tmp_path / "out/e387_ReSqrtCl150000.txt").read_text()
    rows = csv.DictReader((tmp_path / "out/e387_polars.csv").read_text("utf-8-sig").splitlines())
    [row] = [each for each in rows if float(each["alpha"]) == 0]
    assert float(row["reynolds"]) * float(row["cl"]) ** 0.5 == pytest.approx(1.5e5, rel=0.001)
    [fixed] = airfoil_opt.polar("e387", float(row["reynolds"]), alphas=[0]).points
    assert float(row["cd"]) == pytest.approx(fixed.cd, rel=0.01)
    refused = cli("polars", "e387", "--re-sqrt-cl", "1.5e5", "--format", "aerodyn")
    assert refused.status == 2 and "--re-sqrt-cl" in refused.err


@pytest.mark.slow
def test_the_qblade_file_has_aerodyns_tables_side_by_side(folder):
    lines = [line.split() for line in (folder / "naca-4415.plr").read_text().splitlines()]

    def line_with(keyword):
        [found] = [line for line in lines if keyword in line]
        return found

    assert [line_with(key)[0] for key in ("FOILNAME", "ISDECOMPOSED")] == ["naca-4415.afl", "0"]
    assert airfoil_opt.load_airfoil(folder / "naca-4415.afl").name == "NACA 4415"
    assert float(line_with("THICKNESS")[0]) == pytest.approx(15, abs=0.05)
    assert [float(word) for word in line_with("REYNOLDS")[1:]] == [1e6, 3e6]
    assert line_with("AOA") == ["AOA", *["CL", "CD", "CM"] * 2]
    rows = np.array(lines[lines.index(line_with("AOA")) + 1 :], dtype=float)
    last_table = np.loadtxt((folder / "naca-4415_aerodyn.dat").read_text().splitlines()[-len(rows) :])
    assert rows[:, [0, 4, 5, 6]].tolist() == last_table.tolist()


@pytest.mark.slow
def test_avl_gives_a_very_long_wing_the_sections_lift_and_drag(folder, polars, tmp_path):
    pytest.importorskip("optvl")
    section = (folder / "naca-4415_Re1000000.avl").read_text()
    incidence = re.search(r"add (\S+) deg", section)[1]
    (tmp_path / "wing.avl").write_text(AVL_WING.format(section=section, incidence=incidence))
    (tmp_path / "naca-4415.dat").write_bytes((folder / "naca-4415.dat").read_bytes())
    # In a process of its own, since AVL ends the whole program at a line that it cannot read.
    ran = subprocess.run(
        [sys.executable, "-c", AVL_RUN], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert ran.returncode == 0, ran.stdout + ran.stderr
    cl, cd = np.transpose(json.loads(ran.stdout.splitlines()[-1]))
    solved = Curves.solved(polars[0]).at(np.arange(-4, 9, 2))
    line, (slope, at_zero) = LiftLine.fitted(polars[:1]), np.polyfit(solved.alpha, cl, 1)
    # The finite span, and the sine of the angle, each take about half a percent of the slope.
    assert slope == pytest.approx(np.radians(line.slope), rel=0.015)
    assert -at_zero / slope == pytest.approx(line.zero_lift, abs=0.15)
    stated_error = float(re.search(r"Cl (\S+) rms", section)[1])
    assert np.sqrt(np.mean((cl - solved.cl) ** 2)) < stated_error < 0.05
    assert cd == pytest.approx(np.interp(cl, solved.cl, solved.cd), rel=0.1)


@pytest.mark.slow
def test_qprops_and_xrotors_constants_give_back_the_polars(folder, polars):
    (cl0, slope), stalls, (cd0, upper, lower, cl_cd0), scaling = numbers(
        (folder / "naca-4415.qprop").read_text()
    )
    _, lift, (_, _, cm, _), drag, (reference, exponent) = numbers((folder / "naca-4415.xrotor").read_text())
    assert stalls == pytest.approx(lift[:1:-1], abs=1e-4)
    assert polars[0].extreme("cl") < stalls[1] < polars[1].extreme("cl")
    assert -0.4 < exponent < -0.05
    for polar in polars:
        points, reynolds = near_least_drag(polar), polar.flow.reynolds
        assert cl0 + slope * np.radians(points.alpha) == pytest.approx(points.cl, abs=0.05)
        assert lift[1] * np.radians(points.alpha - lift[0]) == pytest.approx(points.cl, abs=0.05)
        assert cm == pytest.approx(points.cm.mean(), abs=0.01)
        qprop = cd0 + np.where(points.cl > cl_cd0, upper, lower) * (points.cl - cl_cd0) ** 2
        assert qprop * (reynolds / scaling[0]) ** scaling[1] == pytest.approx(points.cd, rel=0.2)
        xrotor = drag[0] + drag[2] * (points.cl - drag[1]) ** 2
        assert xrotor * (reynolds / reference) ** exponent == pytest.approx(points.cd, rel=0.25)


@pytest.mark.slow
def test_the_error_that_is_reported_is_that_of_the_written_constants(folder, polars):
    _, _, (cd0, upper, lower, cl_cd0), (reference, exponent) = numbers(
        (folder / "naca-4415.qprop").read_text()
    )
    errors = json.loads((folder / "polars.json").read_text())["fit_errors"]
    [error] = [each for each in errors if (each["format"], each["reynolds"]) == ("qprop", 1e6)]
    points = Curves.solved(polars[0])
    points = points[(points.cl >= error["cl_from"]) & (points.cl <= error["cl_to"]) & (points.cd < 0.021)]
    model = (cd0 + np.where(points.cl > cl_cd0, upper, lower) * (points.cl - cl_cd0) ** 2) * (
        1e6 / reference
    ) ** exponent
    assert np.abs(model / points.cd - 1).max() == pytest.approx(error["cd_worst"], abs=0.002)
    assert f"{100 * error['cd_worst']:.1f} %" in (folder / "report.html").read_text()


@pytest.mark.slow
def test_the_fitted_lift_slopes_are_those_at_mach_zero():
    def slopes(mach):
        files = polar_files("naca0012", 3e6, ["avl", "qprop"], mach=mach, solver="neuralfoil")
        claf = re.search(r"CLAF\n(\S+)", files["naca-0012_Re3000000.avl"].decode())[1]
        return 2 * np.pi * float(claf), numbers(files["naca-0012.qprop"].decode())[0][1]

    assert slopes(0.4) == pytest.approx(slopes(0), rel=0.04)  # the solved slope is 9 % more


def aerodyn_constants(flow, lifts):
    polar = airfoil_opt.Polar.of(flow, [Solution(alpha, cl, cd, -0.2, 1, 1) for alpha, cl, cd in lifts])
    section = SectionPolars("a", "a", airfoil_opt.load_airfoil("e423"), [polar], "XFoil")
    text = tables.aerodyn_text(
        section, [viterna.extended(Curves.solved(polar), viterna.circle_angles(1), 10)], 10
    )
    return {name: float(value) for value, name in re.findall(r"^([-\d.]+) +(\w+)$", text, re.MULTILINE)}


@pytest.mark.parametrize("mach", [0, 0.5])
def test_aerodyns_attached_line_follows_the_table_where_the_lower_side_separates_before_zero_lift(mach):
    factor = 1 / np.sqrt(1 - mach**2)  # which AeroDyn applies itself
    attached = [(alpha, factor * 0.1 * (alpha + 10), 0.01 + 1e-4 * alpha**2) for alpha in range(-6, 9)]
    separated = [(alpha, 0.3 + 0.04 * (alpha + 7), 0.08) for alpha in range(-18, -6)]
    known = aerodyn_constants(Flow(1e6, mach=mach), separated + attached)
    for alpha, cl, _ in attached:
        assert factor * known["C_nalpha"] * np.radians(alpha - known["alpha0"]) == pytest.approx(cl, abs=0.01)
    assert known["alpha2"] < known["alpha0"] < known["alpha1"]


@pytest.mark.parametrize(("slope", "cutout"), [(0.11, 45), (0.04, 60)])
def test_aerodyns_model_stays_on_until_the_flow_has_fully_separated(slope, cutout):
    lifts = [(alpha, slope * alpha, 0.01 + 1e-4 * alpha**2) for alpha in range(-10, 11)]
    assert aerodyn_constants(Flow(1e6), lifts)["UACutout"] == cutout


def test_an_unsolved_angle_is_bridged_and_the_file_says_so():
    outcomes = [Solution(alpha, alpha / 10, 0.01, 0, 1, 1) for alpha in (-4, -3, -2, -1, 0, 1, 3, 4)]
    polar = airfoil_opt.Polar.of(
        Flow(1e6), [*outcomes, Failure(Alpha(2), "diverged"), Failure(Alpha(5), "diverged")]
    )
    section = SectionPolars("é\nplate", "plate", airfoil_opt.load_airfoil("naca0006"), [polar], "XFoil")
    table = viterna.extended(Curves.solved(polar), viterna.circle_angles(1), 10)
    text = tables.aerodyn_text(section, [table], 10)
    assert re.search(r"\n +2.000 +0.200000 +0.010000", text) and text.isascii()
    comments = " ".join(line[2:] for line in text.splitlines() if line.startswith("!"))
    assert "solved from -4 to 4 deg" in comments and "bridged by a straight line: 2 deg." in comments


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_a_polar_goes_on_past_the_angles_at_which_xfoil_loses_a_sharp_nose(xfoil):
    text = polar_files("e387", 1e6, "csv")["e387_polars.csv"].decode("utf-8-sig")
    [[polar]] = read_polars(csv.DictReader(text.splitlines()), "xfoil").values()
    lost = min(each.alpha for each in polar.points if each.cl is None and each.alpha < 0)
    separated = polar.points[0]
    assert separated.alpha < lost and separated.cd > 0.05
    assert polar.extreme("cl", -1) == separated.cl


@pytest.mark.usefixtures("no_pictures")
def test_a_polar_that_ends_short_of_its_stall_is_named_and_does_not_lower_the_fitted_stall(caplog):
    def polar(reynolds, lifts):
        points = [Solution(n, cl, 0.01 + cl**2 / 200, 0, 1, 1) for n, cl in enumerate(lifts)]
        return airfoil_opt.Polar.of(Flow(reynolds), points)

    rising = np.arange(13) / 10
    polars = [polar(1e6, [*rising, 1.0]), polar(2e6, rising[:7])]
    section = SectionPolars("plate", "plate", airfoil_opt.load_airfoil("naca0006"), polars, "XFoil")
    assert numbers(models.qprop_section(section).text)[1] == [0, 1.2]
    polar_files("naca0012", 3e6, "csv", mach=0.5, solver="neuralfoil")  # which turns supersonic first
    assert "the positive stall may lie beyond" in caplog.text


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_the_command_takes_run_folders_rough_and_an_aspect_ratio(cli, write_case, tmp_path):
    assert cli("run", write_case(), "--out", "run", "--no-report").status == 0
    options = (
        "--format",
        "aerodyn,csv",
        "--format",
        "QPROP",
        "--rough",
        "--aspect-ratio",
        "20",
        "--step",
        "0.5",
    )
    ran = cli("polars", "run", "naca2412", *QUICK, *options, "--out", "out")
    assert ran.status == 0 and "Error of QPROP's model against NeuralFoil" in ran.out
    assert "Reynolds exponent is assumed" in ran.err
    assert len(list((tmp_path / "out").glob("*_aerodyn.dat"))) == 2
    text = (tmp_path / "out/naca-2412_aerodyn.dat").read_text()
    assert re.search(r"\n +90.000 +0.000000 +1.470000", text) and "\n       0.500 " in text
    assert "0.05 (upper)" in text and "NeuralFoil" in text
    assert "--rough" in (tmp_path / "out/report.html").read_text()


@pytest.mark.usefixtures("no_pictures")
def test_a_folder_takes_more_formats_but_no_other_polars_and_keeps_a_users_file(cli, tmp_path):
    (tmp_path / "out").mkdir()
    for name in ("e387.dat", "e387-2.plr"):
        (tmp_path / "out" / name).write_text("the user's own")
    refused = cli("polars", "e387", *QUICK, "--format", "qblade", "--out", "out")
    assert refused.status == 2 and "e387-2.plr exists already" in refused.err
    for name in ("avl", "xfoil"):
        assert cli("polars", "e387", *QUICK, "--format", name, "--out", "out").status == 0
    assert "AFILE\ne387-2.dat" in (tmp_path / "out/e387-2_Re1000000.avl").read_text()
    assert cli("polars", "e387", *QUICK, "--format", "qblade", "--out", "out").status == 2
    assert cli("polars", "e387", *QUICK, "--format", "avl", "--ncrit", "5", "--out", "out").status == 2
    assert cli("compare", "e387", *QUICK, "--out", "out").status == 2
    assert {(tmp_path / "out" / name).read_text() for name in ("e387.dat", "e387-2.plr")} == {
        "the user's own"
    }


@pytest.mark.usefixtures("no_pictures")
def test_an_airfoil_with_no_solution_is_left_out_and_the_rest_are_written(cli, tmp_path):
    ran = cli("polars", "naca9940", "naca0012", *QUICK, "--format", "aerodyn,xrotor", "--out", "out")
    assert ran.status == 1 and "naca9940 at Re 1,000,000 is left out" in ran.err
    assert json.loads((tmp_path / "out/polars.json").read_text())["files"] == [
        "naca-0012_aerodyn.dat",
        "naca-0012.xrotor",
    ]
    with pytest.raises(airfoil_opt.SolverError, match="No polar was solved"):
        airfoil_opt.export_polars("naca9940", 1e6, "csv", solver="neuralfoil")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--format", "hawc2"], "--format: 'hawc2' is not a polar format. Choose from xfoil, csv"),
        (
            ["--format", "avl", "--aspect-ratio", "8"],
            "--aspect-ratio: has an effect only on aerodyn and qblade",
        ),
        (["--format", "qblade", "--aspect-ratio", "0"], "--aspect-ratio: 0 is out of range"),
        (["--format", "csv", "--step", "5"], "--step: 5 is out of range"),
        (["--format", "csv", "--re", "nan"], "--re: "),
    ],
)
def test_bad_options_are_refused_before_any_work(cli, tmp_path, arguments, message):
    ran = cli("polars", "e387", *QUICK, *arguments)
    assert (ran.status, message in ran.err) == (2, True), ran.err
    assert not any(tmp_path.iterdir())
