from dataclasses import replace

import pytest

import paper_benchmark
from paper import figures, functions, rivals, trials
from paper.runner import run_trials
from paper.store import Store
from paper.trials import BenchmarkTrial, Effort

TINY = Effort(agents=5, iterations=2, runs=2)
TRIAL = BenchmarkTrial("F1", "PSO", True, TINY)
TRIALS = [TRIAL, replace(TRIAL, function="F7"), replace(TRIAL, algorithm="SCA")]


@pytest.mark.slow
def test_quick_mode_writes_every_table_and_figure(tmp_path, monkeypatch):
    monkeypatch.setattr(trials, "QUICK", TINY)
    monkeypatch.setattr(figures, "SHOWN", ("F14",))
    assert paper_benchmark.main(["--quick", "--out", str(tmp_path), "--jobs", "1"]) == 0
    text = (tmp_path / "quick" / "tables.md").read_text(encoding="utf-8")
    assert text.count("| F19 |") == 3
    assert text.count("| F13 |") == 4
    assert "nan" not in text
    assert len(list(tmp_path.glob("quick/paper-*.png"))) == 4


@pytest.mark.slow
def test_workers_give_the_same_values_as_one_process(tmp_path):
    assert run_trials(TRIALS, Store(tmp_path), jobs=2) == {trial: trial.best_values() for trial in TRIALS}


def test_ctrl_c_exits_130_and_the_same_command_resumes(tmp_path, monkeypatch, capsys):
    save, saved = Store.save, []

    def save_one_then_interrupt(store, trial, values):
        save(store, trial, values)
        saved.append(trial)
        raise KeyboardInterrupt

    monkeypatch.setattr(trials, "all_trials", lambda effort: TRIALS)
    monkeypatch.setattr(Store, "save", save_one_then_interrupt)
    for _ in TRIALS:
        assert paper_benchmark.main(["--out", str(tmp_path), "--jobs", "1"]) == 130
    assert saved == TRIALS
    assert "Repeat the command" in capsys.readouterr().err


def test_values_from_other_settings_or_other_code_are_not_reused(tmp_path, monkeypatch):
    store = Store(tmp_path)
    store.save(TRIAL, [1.0, 2.0])
    assert store.load(TRIAL) == [1.0, 2.0]
    assert store.load(replace(TRIAL, shifted=False)) is None
    assert store.load(replace(TRIAL, effort=replace(TINY, iterations=3))) is None
    with monkeypatch.context() as patch:
        patch.setitem(rivals.SETTINGS["PSO"], "w", 0.5)
        assert store.load(TRIAL) is None
    with monkeypatch.context() as patch:
        patch.setitem(functions._CLASSIC, "F1", functions._CLASSIC["F3"])
        assert store.load(TRIAL) is None


@pytest.mark.parametrize("damage", ["", "[]", '{"best_values": [1]}', '{"best_values": [1, null]}'])
def test_a_damaged_file_is_run_again(tmp_path, damage):
    store = Store(tmp_path)
    first = run_trials([TRIAL], store, jobs=1)
    (path,) = tmp_path.iterdir()
    path.write_text(damage)
    assert run_trials([TRIAL], store, jobs=1) == first


@pytest.mark.parametrize("jobs", ["0", "many"])
def test_a_bad_number_of_jobs_is_refused(jobs, capsys):
    with pytest.raises(SystemExit) as stop:
        paper_benchmark.main(["--jobs", jobs])
    assert stop.value.code == 2
    assert "--jobs" in capsys.readouterr().err.splitlines()[-1]


def test_a_file_in_place_of_the_folder_is_refused(tmp_path, capsys):
    (tmp_path / "taken").touch()
    assert paper_benchmark.main(["--quick", "--out", str(tmp_path / "taken")]) == 1
    assert "Cannot write" in capsys.readouterr().err
