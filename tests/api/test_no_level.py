"""A tilted chord stays tilted: through the reader, the solvers, the exports and a search."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import airfoil_opt
from airfoil_opt import InputError, load_airfoil, make_airfoil, make_case

FAULTS = Path(__file__).parents[1] / "faults"
FLAPS = [FAULTS / "flap-2.dat", FAULTS / "flap-3.dat"]
DRAWN = np.loadtxt(FLAPS[1], skiprows=1, encoding="utf-8")
TILT = -0.84  # degrees, of flap-3.dat's chord from its farthest point
QUICK = ("--solver", "neuralfoil", "--no-level")


def pitched(degrees):
    """NACA 2412 in millimetres, turned nose up about its quarter chord."""
    z = 150 * (load_airfoil("naca2412").points @ [1, 1j] - 0.25) * np.exp(-1j * np.radians(degrees))
    return np.c_[z.real, z.imag]


def lift(airfoil, alpha, **options):
    return airfoil_opt.polar(airfoil, 1e6, alphas=[alpha], **options).column("cl")[0]


def test_the_file_keeps_its_exact_points_and_the_warning_names_the_option():
    kept = load_airfoil(FLAPS[1], level=False)
    assert np.array_equal(kept.points, DRAWN) and kept.warnings == ()
    assert "--no-level" in load_airfoil(FLAPS[1]).warnings[0]


@pytest.mark.parametrize("solver", ["neuralfoil", pytest.param("xfoil", marks=pytest.mark.slow)])
def test_more_flap_gives_more_lift(solver, request):
    if solver == "xfoil":
        request.getfixturevalue("xfoil")
    lifts = [lift(file, 0, level=False, solver=solver) for file in FLAPS]
    assert lifts == pytest.approx([0.380, 0.450], abs=0.004)
    assert lift(FLAPS[1], 0, solver=solver) == pytest.approx(0.375, abs=0.002)


def test_a_pitched_drawing_is_moved_and_scaled_but_not_turned():
    airfoil = make_airfoil(pitched(5), level=False)
    assert np.hypot(*airfoil.trailing_edge) == pytest.approx(1)
    assert lift(airfoil, 0, solver="neuralfoil") == pytest.approx(
        lift("naca2412", 5, solver="neuralfoil"), abs=1e-3
    )


def test_what_cannot_be_honoured_is_refused():
    with pytest.raises(InputError, match="at most 30° can be kept"):
        make_airfoil(pitched(40), level=False)
    with pytest.raises(InputError, match="was levelled when it was read"):
        make_case({"airfoil": load_airfoil(FLAPS[1]), "level": False, "points": [{"cl": 0.4}]})
    with pytest.raises(InputError, match=r"level: .* has kept its tilt"):
        make_case({"airfoil": load_airfoil(FLAPS[1], level=False), "level": True, "points": [{"cl": 0.4}]})
    with pytest.raises(InputError, match="level: 'no' is neither"):
        load_airfoil("naca2412", level="no")


def test_only_a_false_level_changes_the_hashes():
    default, true, false = (
        make_case({"airfoil": "e387", "points": [{"cl": 0.4}], **keys}).identity("XFoil")
        for keys in ({}, {"level": True}, {"level": False})
    )
    assert default == true != false


@pytest.mark.parametrize("edits", ["", "--thickness 10% --camber 1%", f"--blend {FLAPS[1].name}"])
def test_export_and_inspect_keep_the_tilt(cli, edits):
    shutil.copy(FLAPS[1], ".")
    assert cli("export", FLAPS[1].name, "out.dat", "--no-level", *edits.split()).status == 0
    assert load_airfoil("out.dat", level=False).tilt == pytest.approx(TILT, abs=0.02)
    assert json.loads(cli("inspect", "out.dat", "--no-level", "--json").out)["warnings"] == []


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
@pytest.mark.parametrize("command", ["compare", "polars --format xfoil"])
def test_a_study_solves_the_tilted_shape(cli, command):
    ran = cli(*command.split(), FLAPS[1], "--re", "1e6", *QUICK, "--out", "out")
    assert ran.status == 0 and "Rotated" not in ran.err
    assert "--no-level" in Path("out/report.html").read_text(encoding="utf-8")
    [outline] = Path("out").rglob("*.dat")
    assert np.array_equal(np.loadtxt(outline, skiprows=1, encoding="utf-8"), DRAWN)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_search_keeps_the_tilt_and_its_folder_opens_with_it(tmp_path):
    airfoil = make_airfoil(pitched(5), level=False)
    points = [{"alpha": 0, "limits": {"cl": {"min": 0.8}}}, {"cl": 0.4, "limits": {"alpha": {"min": -3.5}}}]
    keys = {"points": points, "constraints": {"thickness": {"min": 0.12}}, "solver": {"name": "neuralfoil"}}
    result = airfoil_opt.optimize(make_case({"airfoil": airfoil, **keys}), jobs=1, polars=False)
    design = result.optimized
    assert result.status == "ok" and design.objective < 0.9 * result.initial.objective
    assert design.airfoil.tilt == pytest.approx(airfoil.tilt, abs=1e-3)
    assert design.points[0].cl == pytest.approx(0.8, abs=0.01)
    stored = airfoil_opt.load_result(airfoil_opt.save_result(result, tmp_path / "run"))
    for read, made in zip(stored.assessments, result.assessments, strict=True):
        assert np.array_equal(read.airfoil.points, made.airfoil.points)
    assert stored.optimized.airfoil.spline is not None


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_every_command_with_a_case_takes_the_option(cli, write_case):
    short = {"method": "sca", "agents": 2, "iterations": 1}
    case = write_case(airfoil=str(FLAPS[1]), points=[{"alpha": 0}], optimizer=short)
    assert cli("run", case, "--no-level", "--no-report", "--out", "run").status == 0
    assert airfoil_opt.load_result("run").initial.points[0].cl == pytest.approx(0.45, abs=0.004)
    flow = ("--cl", "0.4:0.5", "--re", "1e6", "--clean-only", "--set", f"optimizer={short}")
    assert cli("improve", FLAPS[1], *flow, *QUICK, "--no-report", "--out", "improved").status == 0
    assert airfoil_opt.load_result("improved").optimized.airfoil.tilt == pytest.approx(TILT, abs=0.02)
    ranked = cli("rank", case, FLAPS[1], "--no-level")
    assert "level=false" in ranked.out and "Rotated" not in ranked.err
    refused = cli("batch", case, "--dry-run", "--no-level", "--set", "level=true")
    assert refused.status == 2 and "--no-level: --set level" in refused.err


def test_a_wing_keeps_the_tilt_of_its_stations_and_its_rivals():
    stations = [{"y": y, "chord": 0.2, "airfoil": FLAPS[1]} for y in (0, 1)]
    keys = {"mass": 3, "cl": {"from": 0.4, "to": 0.6}, "stations": stations, "solver": {"name": "neuralfoil"}}
    study = airfoil_opt.wing(keys, design=False, vs=FLAPS[1], level=False, jobs=1)
    assert len(study.wings) == 2
    for solved in study.wings:
        assert np.array_equal(solved.wing.stations[0].airfoil.points, DRAWN)
