import dataclasses
import pickle
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest

import airfoil_opt
from airfoil_opt import InputError, StorageError
from airfoil_opt.storage.record import record_of

QUICK = {"optimizer": {"iterations": 12, "agents": 12}, "solver": {"name": "neuralfoil"}}
CASE = {"airfoil": "naca2412", "points": [{"cl": 0.5}], **QUICK}


@pytest.fixture(scope="module")
def result():
    """With a flap, a range, a relative bound and a Mach number, so that every field has something in it."""
    points = [{"cl": {"from": 0.4, "to": 0.5, "steps": 2}, "limits": {"cd": {"max": "start"}}}]
    extras = {"name": "<b>mine", "flap": {}, "flow": {"mach": 0.45}, "points": points}
    return airfoil_opt.optimize(airfoil_opt.make_case(CASE | extras))


@pytest.mark.slow
def test_every_example_of_the_manual_runs(repository, tmp_path, monkeypatch, capsys, no_xfoil):
    shutil.copytree(repository / "cases", tmp_path / "cases")
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(r"```python\n(.*?)```", (repository / "docs/python.md").read_text(), re.DOTALL):
        exec(block, names)
    assert "['flow.mach', 'points.0.cl']" in capsys.readouterr().out
    assert names["better"].optimized.objective < names["better"].initial.objective
    assert (names["early"].status, len(names["seen"])) == ("interrupted", 2)
    assert (tmp_path / "mine-vs-clarky/report.html").exists()


def test_a_dict_gives_the_case_that_its_file_gives(write_case):
    settings = {"airfoil": "naca0012", "points": ({"CL": np.float32(0.5)},), **QUICK}
    made = airfoil_opt.make_case(settings | {"constraints": {"thickness": {"min": "11%", "max": 0.14}}})
    assert made.identity("") == airfoil_opt.load_case(write_case()).identity("")


@pytest.mark.parametrize(
    ("change", "keys"),
    [
        ({"flow": {"reynols": 1e6}, "points": [{"cl": 9}]}, ["flow.reynols", "points.0.cl"]),
        ({"airfoil": "no such thing"}, ["airfoil"]),
        ({"flow": {"mach": 0.7}}, ["flow.mach"]),
        ({"constraints": {"thickness": {"min": 12}}}, ["constraints.thickness.min"]),
        ({"flow": {"n_crit": 9, "N crit": 7}}, ["flow.n_crit"]),
    ],
)
def test_an_error_carries_the_key_of_each_fault(change, keys):
    with pytest.raises(InputError) as caught:
        airfoil_opt.make_case(CASE | change)
    error = pickle.loads(pickle.dumps(caught.value))
    assert [fault.key for fault in error.faults] == keys
    assert str(error) == "\n".join(f"case: {key}: {problem}" for key, problem in error.faults)


def test_an_array_is_placed_and_checked_as_a_file_is(tmp_path):
    points = airfoil_opt.load_airfoil("e387").points[::-1] * 250 + [40, 7]
    np.savetxt(tmp_path / "e387.dat", points)
    made, read = airfoil_opt.make_airfoil(points.tolist()), airfoil_opt.load_airfoil(tmp_path / "e387.dat")
    assert made.points == pytest.approx(read.points, abs=1e-12)
    assert made.warnings == read.warnings != ()
    holed = np.where(np.arange(len(points))[:, None] == 3, np.nan, points)
    for bad in (points.T, points[:3], points[:20], holed, "e387", np.zeros((30, 2))):
        with pytest.raises(InputError, match=r"^points"):
            airfoil_opt.make_airfoil(bad)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_progress_follows_the_search_and_does_not_change_it():
    case, seen = airfoil_opt.make_case(CASE), []
    watched = airfoil_opt.optimize(case, progress=seen.append)
    assert watched.variables == airfoil_opt.optimize(case).variables
    assert (seen[-1].share_done, seen[-1].history, seen[-1].objective_name) == (1, watched.history, "Cd")
    assert len(seen[0].history) < len(watched.history)
    assert seen[-1].airfoil.points == pytest.approx(watched.optimized.airfoil.points)
    assert seen[-1].result.variables == watched.variables and seen[-2].result is None


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_a_saved_result_comes_back_whole(result, tmp_path):
    loaded = airfoil_opt.load_result(airfoil_opt.save_result(result, tmp_path / "run"))
    assert record_of(loaded) | {"seconds": 0} == record_of(result) | {"seconds": 0}
    for name in ("points", "limits", "polars", "history"):
        pandas.testing.assert_frame_equal(*(pandas.DataFrame(each.table(name)) for each in (loaded, result)))
    for old, new in ((result.initial, loaded.initial), (result.optimized, loaded.optimized)):
        assert new.airfoil.points == pytest.approx(old.airfoil.points, abs=1e-8)
        assert new.points[1].pressure == pytest.approx(old.points[1].pressure)
        assert [len(each.points) for each in new.polars] == [len(each.points) for each in old.polars]


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_saving_never_writes_over_other_results(result, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, stopped = airfoil_opt.save_result(result), dataclasses.replace(result, status="interrupted")
    before = (first / "result.json").read_bytes()
    assert airfoil_opt.save_result(result) == first
    assert airfoil_opt.save_result(stopped).name == f"{first.name}-2"
    (tmp_path / "optimized.dat").write_text("the user's own")
    for folder in (first, tmp_path):
        with pytest.raises(StorageError, match="holds"):
            airfoil_opt.save_result(stopped, folder)
    assert (first / "result.json").read_bytes() == before


def test_a_folder_of_the_first_release_loads_and_a_damaged_one_is_refused(repository, tmp_path):
    folder = shutil.copytree(repository / "tests/stored/format-1/run", tmp_path / "run")
    old = airfoil_opt.load_result(folder)
    assert (old.optimized.objective, old.history[0].objective) == pytest.approx((0.0062724, 0.007597), 1e-4)
    assert (len(old.fit.control_points), old.initial.polars[0].points[0].alpha) == (16, -3)
    assert old.optimized.geometry.nose_radius == pytest.approx(0.010125, 1e-4)
    assert "0.00724 → 0.00627" in old._repr_html_()
    (folder / "history.csv").write_text("run\n1\n")
    with pytest.raises(StorageError, match="damaged"):
        airfoil_opt.load_result(folder)


@pytest.mark.slow
def test_values_draw_themselves_with_names_as_text(result):
    assert "<b>mine" in "".join(ElementTree.fromstring(result.optimized.airfoil._repr_svg_()).itertext())
    comparison = airfoil_opt.compare([result.optimized.airfoil], 1e6, alphas=[0, 2], solver="neuralfoil")
    for value in (result, result.initial.polars[0], comparison):
        assert "data:image/png" in value._repr_html_() and "<b>" not in value._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "key"),
    [({"reynolds": [1e5, 2e5]}, "reynolds"), ({"alphas": []}, "alphas"), ({"hinge": 0.7}, "hinge")],
)
def test_a_bad_argument_is_named(arguments, key):
    with pytest.raises(InputError) as caught:
        airfoil_opt.polar("e387", **{"reynolds": 2e5, "solver": "neuralfoil"} | arguments)
    assert [fault.key for fault in caught.value.faults] == [key]


@pytest.mark.slow
def test_no_public_name_imports_pandas():
    code = "import sys; from airfoil_opt import *; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
