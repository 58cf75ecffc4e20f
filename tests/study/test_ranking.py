import csv
import shlex
from pathlib import Path

import numpy as np
import pytest

import airfoil_opt
from airfoil_opt.formats import loading
from airfoil_opt.quantities.shape import measure
from airfoil_opt.study.ranking import candidates

NEURAL = {"solver": {"name": "neuralfoil"}}


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def ranked(airfoils, top=20, **settings):
    case = airfoil_opt.make_case({"airfoil": "naca2412", "points": [{"cl": 0.5}], **NEURAL} | settings)
    return airfoil_opt.rank(case, airfoils, top=top)


@pytest.fixture
def library(tmp_path, monkeypatch):
    """A library of three files, with a cache of its own."""
    files = {name: tmp_path / f"{name}.dat" for name in ("first", "second", "third")}
    for file, code in zip(files.values(), ("2409", "2412", "2415"), strict=True):
        airfoil_opt.export_airfoil(airfoil_opt.load_airfoil(f"naca{code}"), file)
    monkeypatch.setattr(loading, "_library", lambda: files)
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path / "cache")
    return files


@pytest.mark.slow
def test_rank_confirms_lists_folds_and_ends_with_a_command_that_works(cli, xfoil, write_case, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/notes.dat").write_text("no numbers")
    for file, name in (("a b.dat", "naca2412"), ("copy of a.dat", "naca2412"), ("thin.dat", "naca2410")):
        airfoil_opt.export_airfoil(airfoil_opt.load_airfoil(name), tmp_path / "mine" / file)
    case = write_case("cases/wing.yaml", constraints={"thickness": {"min": 0.105}})
    ran = cli("rank", case, "mine", "naca0012", "--top", "2", "--set", "solver.name=xfoil")
    winner, second, thin = rows_of(tmp_path / "rankings/wing/ranking.csv")
    assert ran.status == 0 and "Duplicates folded: 1. Unreadable: 1." in ran.out and "notes.dat" in ran.err
    assert (winner["airfoil"], winner["solver"]) == (str(tmp_path / "mine/a b.dat"), "xfoil")
    assert winner["duplicates"].endswith("copy of a.dat")
    assert (second["airfoil"], float(second["objective"])) == ("naca0012", pytest.approx(0.00796, rel=0.02))
    assert (thin["feasible"], thin["misses"][:14], thin["solver"]) == ("False", "thickness 0.10", "xfoil")
    assert "thin.dat" in ran.out.partition("Near misses")[2]
    assert [row["kind"] for row in rows_of(tmp_path / "rankings/wing/skipped.csv")] == ["unreadable"]
    assert "2. naca0012" in (tmp_path / "rankings/wing/report.html").read_text()
    *_, change = shlex.split(ran.out.splitlines()[-1])
    assert airfoil_opt.load_case(case, dict([change.split("=")])).airfoil.name == "NACA 2412"
    assert cli("rank", case, "naca0012", "--out", "rankings/wing").status == 2


def test_a_close_prediction_is_confirmed_and_a_hopeless_one_is_not(xfoil):
    thicker = airfoil_opt.make_airfoil(airfoil_opt.load_airfoil("naca2412").points * [1, 1.01], "thicker")
    ranking = ranked(["naca2412", thicker, "naca0024"], top=1, solver={"name": "xfoil"})
    solvers = {row["airfoil"]: row["solver"] for row in ranking.table()}
    assert solvers == {"naca2412": "xfoil", "thicker": "xfoil", "naca0024": "neuralfoil"}


def test_only_the_limits_that_were_written_exclude_an_airfoil():
    def feasible(**settings):
        return {row["airfoil"] for row in ranked(names, **settings).table() if row["feasible"]}

    names = ["naca0005", "naca2412", "naca0015"]  # the first has less than the default leading-edge radius
    light = {"points": [{"cl": 0.2}]}
    assert feasible(**light) == set(names)
    assert feasible(**light, constraints={"leading_edge_radius": {"min": 0.004}}) == set(names[1:])
    assert feasible(**light, shape={"symmetric": True}) == {"naca0005", "naca0015"}
    assert feasible(**light, constraints={"trailing_edge_gap": {"max": "start"}}) == set(names[:2])


def test_the_default_limit_on_the_local_mach_number_counts():
    first, last = ranked(["naca0009", "naca4412"], flow={"mach": 0.5}, points=[{"cl": 0.6}]).table()
    assert (first["airfoil"], first["feasible"], first["supersonic"]) == ("naca4412", True, False)
    assert last["supersonic"] and last["misses"].startswith("local Mach number")


@pytest.mark.slow
def test_ranges_the_stall_and_flaps_are_held_to_the_cases_own_airfoil():
    points = [
        {"cl": {"from": 0.2, "to": 0.9, "steps": 3}, "limits": {"cd": {"max": "start"}}},
        {"cl": "max", "goal": "none", "limits": {"cl": {"min": "start"}}},
    ]
    names = ["naca0009", "naca2412", "naca2421"]
    plain, flapped = (ranked(names, points=points, **flap).table() for flap in ({}, {"flap": {}}))
    for rows in (plain, flapped):
        misses = {row["airfoil"]: row["misses"] for row in rows}
        assert misses["naca2412"] == "" and "Cl at point 2" in misses["naca0009"]
        assert misses["naca2421"].count("Cd at") == 1
    assert flapped[0]["objective"] < plain[0]["objective"] and flapped[0]["cl_4"] > plain[0]["cl_4"]


def test_screening_takes_a_fixed_angle_from_the_airfoils_own_axis():
    level = airfoil_opt.load_airfoil("naca0012")
    turned = (level.points @ [1, 1j]) * np.exp(-1j * np.radians(1))
    airfoils = ["naca6412", level, airfoil_opt.Airfoil("nose up", np.c_[turned.real, turned.imag])]
    _, up, plain = ranked(airfoils, top=1, points=[{"alpha": 1, "goal": "lift"}]).table()
    assert (up["airfoil"], up["cl_1"] - plain["cl_1"]) == ("nose up", pytest.approx(0.107, abs=0.01))


@pytest.mark.usefixtures("no_pictures")
def test_with_nothing_feasible_the_nearest_is_named(cli, write_case, tmp_path):
    case = write_case(constraints={"thickness": {"min": 0.2}})
    ran = cli("rank", case, "naca0012", "naca0018", "--quiet")
    assert (ran.status, "The nearest is naca0018: thickness 0.18" in ran.err) == (1, True)
    assert cli("rank", write_case(points=[{"cl": 3.5}]), "naca0012").status == 1
    ran = cli("rank", case, "no-such-folder/")
    assert (ran.status, "no airfoil to rank" in ran.err) == (2, True)


@pytest.mark.slow
def test_the_cache_is_used_and_is_never_stale(library, tmp_path):
    def read():
        shares = []
        found = candidates.library_candidates(shares.append)
        return bool(shares), np.ptp(found.profiles.heights, axis=1).round(2).tolist()

    was_read, depths = read()
    assert was_read and read() == (False, depths)
    (tmp_path / "cache/library.npz").write_bytes((tmp_path / "cache/library.npz").read_bytes()[:999])
    assert read() == (True, depths)
    library["first"].write_bytes(library["third"].read_bytes())
    assert read() == (True, [depths[2], depths[1]])
    ranking = ranked(None)
    assert [(row["airfoil"], row["duplicates"]) for row in ranking.table()] == [
        ("second", ""),
        ("first", "third"),
    ]
    assert ranking.winner.name == "NACA 2412"
    assert "Leaders (NeuralFoil" in ranking._repr_html_()


@pytest.mark.slow
def test_a_free_flap_trims_an_airfoil_in_xfoil(xfoil):
    points = [{"cl": 0.5, "limits": {"cm": {"min": 0}}}]
    [row] = ranked(["naca1412"], points=points, flap={}, solver={"name": "xfoil"}).table()
    assert (row["solver"], row["feasible"]) == ("xfoil", True) and 0 <= row["cm_1"] < 0.02


def test_keep_excludes_what_stalls_earlier_or_drags_more_when_rough():
    def misses(**keep):
        rows = ranked(["naca0009", "naca2412", "naca2421"], **keep).table()
        return {row["airfoil"]: row["misses"] for row in rows}

    assert not any(misses().values())
    kept = misses(keep=["stall", "rough"])
    assert kept["naca2412"] == ""
    assert "Cl at the stall of point 1" in kept["naca0009"] and "rough" in kept["naca2421"]


@pytest.mark.slow
def test_named_points_and_a_professionals_limits_count():
    tripped = {"transition": {"upper": 0.05, "lower": 0.05}, "limits": {"cl": {"min": "clean - 10%"}}}
    points = [
        {"name": "clean", "cl": 1.0, "limits": {"stall_margin": {"min": 4}}},
        {"name": "dirty", "alpha": "clean", "goal": "none", **tripped},
    ]
    ranking = ranked(
        ["naca4412", "naca4409", "naca0006", "naca0009"],
        airfoil="naca4412",
        points=points,
        constraints={"bending_inertia": {"min": "start"}},
    )
    misses = {row["airfoil"]: row["misses"] for row in ranking.table()}
    assert misses["naca4412"] == "" and misses["naca4409"].startswith("bending inertia")
    assert "stall margin at clean" in misses["naca0009"]
    assert "Cd clean" in ranking._repr_html_() and "Cl dirty" in ranking._repr_html_()


@pytest.mark.usefixtures("no_pictures")
def test_a_mirrored_case_ranks_the_library_upside_down(cli, library, write_case, tmp_path):
    airfoil_opt.export_airfoil(airfoil_opt.load_airfoil("naca1412").flipped(), tmp_path / "inverted.dat")
    thick = {"thickness": {"min": 0.1}}
    up = [{"cl": 0.8, "goal": "lift_to_drag"}, {"alpha": 2, "limits": {"cm": {"min": -0.06}}}]
    down = [{"cl": -0.8, "goal": "lift_to_drag"}, {"alpha": -2, "limits": {"cm": {"max": 0.06}}}]
    upright = cli("rank", write_case("up.yaml", airfoil="naca1412", points=up, constraints=thick))
    inverted = cli("rank", write_case("down.yaml", airfoil="inverted.dat", points=down, constraints=thick))
    assert "upside down" in inverted.out and "upside down" not in upright.out
    rows, mirrored = (rows_of(tmp_path / f"rankings/{name}/ranking.csv") for name in ("up", "down"))
    assert len(rows) == 3 and {row["feasible"] for row in rows} == {"True", "False"}
    for row, mirror in zip(rows, mirrored, strict=True):
        assert (mirror["airfoil"], mirror["feasible"]) == (row["airfoil"], row["feasible"])
        assert (row["upside_down"], mirror["upside_down"]) == ("False", "True")
        for name, sign in {"objective": 1, "cd_1": 1, "camber": -1, "cl_2": -1, "cm_2": -1}.items():
            assert float(mirror[name]) == pytest.approx(sign * float(row[name]), rel=1e-3)
    winner = airfoil_opt.load_airfoil(shlex.split(inverted.out.splitlines()[-1])[-1].removeprefix("airfoil="))
    assert measure(winner).camber == pytest.approx(-0.02, abs=1e-3)


def test_named_airfoils_are_not_turned_over_and_the_user_is_told():
    ranking = ranked(["naca0012", "naca4412"], airfoil="naca0012", points=[{"cl": -0.5}])
    assert [row["airfoil"] for row in ranking.table()] == ["naca0012", "naca4412"]
    assert any("--flip" in warning for warning in ranking.warnings)


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_an_airfoil_meets_a_shape_limit_within_the_precision_of_its_file(cli, xfoil, repository):
    case = repository / "tests/run/faults/ten-percent.yaml"
    assert cli("rank", case, "naca001034", "naca001035", "naca0010", "--out", "out").status == 0
    rows = rows_of(Path("out/ranking.csv"))
    assert [row["feasible"] for row in rows] == ["True"] * 3
    assert (rows[0]["airfoil"], float(rows[0]["objective"])) == (
        "naca001035",
        pytest.approx(0.00512, rel=0.01),
    )
    assert cli("rank", case, "naca001035", "--set", "constraints.thickness.min=0.1002").status == 1
