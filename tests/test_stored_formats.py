"""Files that users stored with an earlier release. Never rewrite a sample: add a folder for a new format."""

import json
import re
import shutil
from pathlib import Path

import pytest

from airfoil_opt import __version__, load_case, load_result, wing
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.storage.checkpoint import Checkpoint
from airfoil_opt.storage.record import load_named, record_of
from airfoil_opt.study.batch.planning import plan
from store_interface import json_fields


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """A copy of the samples, with NeuralFoil under the version that made them."""
    monkeypatch.setattr(NeuralFoilSolver, "__init__", lambda self: setattr(self, "version", "0.3.3"))
    return shutil.copytree(Path(__file__).parent / "stored", tmp_path / "stored") / "format-1"


def test_a_case_with_every_key_means_what_it_meant(stored):
    case, text = load_case(stored / "every-key.yaml"), (stored / "every-key.json").read_text()
    text = text.replace("nose_radius", "leading_edge_radius").replace("tail_angle", "trailing_edge_angle")
    settings = case.settings.model_dump(mode="json", exclude_defaults=True)
    # These default limits came later.
    del settings["constraints"]["trailing_edge_hook"], settings["constraints"]["trailing_edge_wedge"]
    for point in settings["points"]:
        if point.get("limits", {}).pop("local_mach", None) and not point["limits"]:
            del point["limits"]
    assert settings == json.loads(text)


def test_a_study_expands_as_it_did(stored):
    settings = [each.case.settings for each in plan([stored / "study.yaml"], {})]
    assert [(each.flow.reynolds, each.optimizer.seed) for each in settings] == [
        (2e5, 0),
        (2e5, 1),
        (5e5, 0),
        (5e5, 1),
    ]


def test_a_run_folder_counts_as_finished_and_gives_its_design(stored, cli):
    ran = cli("run", stored / "run/case.yaml", "--out", stored / "run")
    drag = json.loads((stored / "run/result.json").read_text())["optimized"]["objective"]
    assert (ran.status, "already run" in ran.err, f"{drag:.5f}" in ran.out) == (0, True, True)
    assert len(load_named(stored / "run").spline.control_points) == 16


def test_a_case_keeps_its_fingerprint(stored):
    fingerprint = json.loads((stored / "run/result.json").read_text())["fingerprint"]
    for path in (stored / "case.yaml", stored / "run/case.yaml"):
        assert load_case(path).fingerprint("NeuralFoil 0.3.3") == fingerprint


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_an_older_run_says_which_limits_it_breaks_and_is_run_afresh_elsewhere(stored, cli, tmp_path):
    folder = shutil.copytree(stored / "hooked-run", tmp_path / "runs/hooked")
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    shown = cli("run", stored / "hooked.yaml")
    assert (shown.status, "made by an older version, 0.1.0" in shown.err) == (0, True)
    assert re.search(
        r"breaks today's limits: trailing-edge hook is [\d.]+, which misses its max of 5", shown.err
    )

    assert "runs/hooked-2" in cli("run", stored / "hooked.yaml", "--fresh").out
    again = cli("run", stored / "hooked.yaml")
    assert ("already run in runs/hooked-2" in again.err, "older" in again.err) == (True, False)
    assert "runs/hooked-3" in cli("run", stored / "hooked.yaml", "--fresh", "--out", "runs/hooked").out
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == files


@pytest.mark.slow
@pytest.mark.parametrize("method", ["sca", "hybrid", "cmaes"])
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_checkpoint_of_the_first_format_goes_on_from_its_best_design(stored, cli, method):
    folder = stored / f"unfinished-{method}"
    history = Checkpoint.read(folder).state["history"]
    ran = cli("run", stored / "case.yaml", "--set", f"optimizer.method={method}", "--out", folder)
    assert (ran.status, f"Resuming after iteration {len(history)}." in ran.err) == (0, True)
    assert "0.1.0 made it), so the search goes on from its best design" in ran.err
    assert json.loads((folder / "result.json").read_text())["optimized"]["objective"] <= history[-1][3] * 1.01


def test_the_second_releases_case_study_and_run_folder_open(stored, cli):
    samples = stored.with_name("format-2")
    hooks = [
        each.case.settings.constraints.trailing_edge_hook.max for each in plan([samples / "study.yaml"], {})
    ]
    assert hooks == [2, 4, 6]
    drag = json.loads((samples / "run/result.json").read_text())["optimized"]["objective"]
    for case in (samples / "case.yaml", samples / "run/case.yaml"):
        ran = cli("run", case, "--out", samples / "run")
        assert (ran.status, "already run" in ran.err, f"{drag:.5f}" in ran.out) == (0, True, True)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["sca", "hybrid", "cmaes"])
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_checkpoint_of_the_second_format_resumes(stored, cli, method):
    folder = stored.with_name("format-2") / f"unfinished-{method}"
    history = Checkpoint.read(folder).state["history"]
    ran = cli("run", folder.with_name("case.yaml"), "--set", f"optimizer.method={method}", "--out", folder)
    assert (ran.status, f"Resuming after iteration {len(history)}." in ran.err) == (0, True)
    assert len((folder / "history.csv").read_text().splitlines()) > len(history) + 1


@pytest.mark.slow
@pytest.mark.parametrize("samples", ["format-1", "format-2", "format-3", "format-4", "format-5"])
def test_every_run_folder_loads_and_todays_result_has_each_of_its_fields(stored, samples):
    folder = stored.with_name(samples) / "run"
    record, result = json.loads((folder / "result.json").read_text()), load_result(folder)
    assert result.optimized.objective == record["optimized"]["objective"]
    assert result.optimized.polars and len(result.optimized.limits) == len(record["optimized"]["limits"])
    assert json_fields(record) - json_fields(record_of(result)) == set()


@pytest.mark.slow
def test_the_third_releases_run_folders_open_and_one_without_a_report_gains_it(stored, cli):
    samples = stored.with_name("format-3")
    result = load_result(samples / "run")
    assert [each.name for each in result.off_design] == ["rough", "turbulent", "slow", "fast"]
    assert (result.optimized.points[0].name, len(result.optimized.rough_polars)) == ("clean", 1)
    for case in (samples / "case.yaml", samples / "run/case.yaml"):
        ran = cli("run", case, "--out", samples / "run")
        assert (ran.status, "already run" in ran.err) == (0, True)
        assert f"{result.optimized.objective:.5f}" in ran.out

    folder = samples / "run-without-report"
    design = (folder / "optimized.dat").read_bytes()
    assert cli("run", samples / "case.yaml", "--out", folder).status == 0
    assert (folder / "report.html").exists() and (folder / "optimized.dat").read_bytes() == design


@pytest.mark.slow
@pytest.mark.parametrize("samples", ["format-3", "format-4", "format-5"])
@pytest.mark.parametrize("method", ["sca", "hybrid", "cmaes"])
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_later_checkpoint_resumes_and_in_its_own_release_exactly(stored, cli, method, samples):
    folder = stored.with_name(samples) / f"unfinished-{method}"
    state, options = Checkpoint.read(folder).state, ("--set", f"optimizer.method={method}", "--no-report")
    ran = cli("run", folder.with_name("case.yaml"), *options, "--out", folder)
    assert (ran.status, f"Resuming after iteration {len(state['history'])}." in ran.err) == (0, True)
    assert ("cannot be continued exactly" in ran.err) == (state["version"] != __version__)
    assert len((folder / "history.csv").read_text().splitlines()) > len(state["history"]) + 1


@pytest.mark.slow
@pytest.mark.parametrize("release", [2, 3, 4])
@pytest.mark.usefixtures("no_pictures")
def test_improve_shows_the_folder_that_it_made_in_an_earlier_release(stored, cli, tmp_path, release):
    folder = shutil.copytree(
        stored.with_name(f"format-{release}") / "improve", tmp_path / "runs/improve-NACA-4415"
    )
    design = {name: (folder / name).read_bytes() for name in ("optimized.dat", "history.csv")}
    flow = "--re 1e6 --cl 0.5:0.7 --solver neuralfoil"
    command = ["improve", "naca4415", *flow.split(), "--set", "optimizer.iterations=30"]
    for options in (["--no-report"], ["--out", folder], ["--out", folder]):  # the second may add the report
        ran = cli(*command, *options)
        assert (ran.status, f"made by an older version, 0.{release}.0" in ran.err) == (0, True)
    assert (folder / "report.html").exists() and load_result(folder).case.settings.keep.structure is None
    assert {name: (folder / name).read_bytes() for name in design} == design
    assert cli(*command, "--out", folder, "--mach", 0.1).status == 2


@pytest.mark.slow
def test_a_wing_file_means_what_it_meant_and_its_folder_goes_on(stored, cli):
    samples = stored.with_name("format-5")
    record = json.loads((samples / "wing/wing.json").read_text())
    ran = cli("wing", samples / "wing.yaml", "--no-report", "--jobs", 1, "--out", samples / "wing")
    again = json.loads((samples / "wing/wing.json").read_text())
    assert (
        ran.status == 0
        and again["stations"] == record["stations"]
        and again["asked_cl"] == record["asked_cl"]
    )
    assert json_fields(record) - json_fields(again) == set()
    designed = wing(samples / "wing/optimized.yaml", design=False).record()["initial"]
    assert designed["stall_cl"] == pytest.approx(record["optimized"]["stall_cl"], abs=0.02)
