import json
import pickle
import socket

import pytest
from distributed import Client, LocalCluster

from airfoil_opt import load_case
from airfoil_opt.study.batch import cluster

DASK = ("-m", "dask")
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def scheduler(launch, wait_until, tmp_path):
    file = tmp_path / "scheduler.json"
    launch(
        "scheduler",
        *LOOPBACK,
        "--port",
        "0",
        "--scheduler-file",
        file,
        program=DASK,
        log=tmp_path / "scheduler.log",
    )
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    return json.loads(file.read_text())["address"]


@pytest.fixture
def start_workers(scheduler, launch, tmp_path):
    """Each in an empty folder of its own, with these changes to its environment."""

    def start(*environments):
        workers = []
        for index, env in enumerate(environments):
            home = tmp_path / f"worker-{index}"
            home.mkdir()
            options = (*LOOPBACK, "--nthreads", "1", "--no-nanny", "--local-directory", home)
            workers.append(
                launch("worker", scheduler, *options, program=DASK, cwd=home, env=env, log=home / "log")
            )
        with Client(scheduler, set_as_default=False) as client:
            client.wait_for_workers(len(workers), timeout=90)
        return workers

    return start


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_cluster_that_loses_a_worker_gives_the_airfoils_of_a_local_batch(
    cli, scheduler, start_workers, study, summary, airfoils, tmp_path, monkeypatch
):
    doomed, _ = start_workers({}, {})
    cli("export", "naca2412", "mine.dat")
    options = (study, "--set", "airfoil=mine.dat", "--set", "solver.name=neuralfoil", "--no-report")
    assert cli("batch", *options, "--out", "local", "--jobs", "1").status == 0

    # A worker is killed as the third checkpoint comes home, when both are in the middle of a case.
    saved, save = [], cluster.ClusterWorkforce._collect

    def collect(self, job):
        saved.append(job)
        if len(saved) == 3:
            doomed.kill()
        return save(self, job)

    monkeypatch.setattr(cluster, "SLICE_SECONDS", 0.15)
    monkeypatch.setattr(cluster.ClusterWorkforce, "_collect", collect)
    ran = cli("batch", *options, "--out", "remote", "--scheduler", scheduler)
    assert (ran.status, "was lost" in ran.err) == (0, True), ran.err
    assert {row["status"] for row in summary(tmp_path / "remote")} == {"ok"}
    assert airfoils(tmp_path / "remote") == airfoils(tmp_path / "local")
    assert len(airfoils(tmp_path / "remote")) == 4


@pytest.mark.slow
def test_a_worker_without_xfoil_is_reported_and_never_falls_back(
    xfoil, cli, scheduler, start_workers, write_case, summary, tmp_path
):
    able, _ = start_workers({}, {"XFOIL_PATH": str(tmp_path / "none")})
    cases = [write_case(f"{name}.yaml", solver={"name": "auto"}) for name in "ab"]
    ran = cli("batch", *cases, "--out", "mixed", "--scheduler", scheduler, "--no-report")
    assert (ran.status, ran.err.count("has no working XFoil")) == (0, 1)
    assert {json.loads(path.read_text())["solver"] for path in tmp_path.glob("mixed/*/result.json")} == {
        "xfoil"
    }

    able.kill()
    refused = cli("batch", *cases, "--out", "none", "--scheduler", scheduler)
    assert (refused.status, "No worker can run this batch with XFoil" in refused.err) == (2, True)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_an_adaptive_cluster_with_no_workers_starts_and_grows(cli, write_case, summary, tmp_path):
    cases = [write_case(f"{name}.yaml") for name in "ab"]
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with LocalCluster(n_workers=0, threads_per_worker=1, processes=False, protocol="tcp", **options) as pool:
        adaptive = pool.adapt(minimum=0, maximum=4, interval="50ms", target_duration="100ms", wait_count=100)
        ran = cli("batch", *cases, "--out", "out", "--scheduler", pool.scheduler_address, "--no-report")
        sizes = [step["n"] for _, step in adaptive.log if step["status"] == "up"]
    assert (ran.status, [row["status"] for row in summary(tmp_path / "out")]) == (0, ["ok", "ok"])
    assert sizes[0] == 1 < max(sizes)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_cluster_adds_the_reports_without_searching_again(cli, write_case, tmp_path):
    begun, new = (write_case(f"{name}.yaml", optimizer={"method": "sca", "iterations": 3}) for name in "ab")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", **options) as pool:
        batch = ("batch", "--out", "out", "--scheduler", pool.scheduler_address)
        assert cli(*batch, begun, "--no-report").status == 0
        assert not (tmp_path / "out/a/report.html").exists()
        result = tmp_path / "out/a/result.json"
        result.write_text(json.dumps(json.loads(result.read_text()) | {"stop_reason": "a mark of ours"}))
        assert cli(*batch, begun, new).status == 0
    assert "a mark of ours" in (tmp_path / "out/a/report.html").read_text("utf-8")
    first, second = ({path.name for path in (tmp_path / "out" / name).iterdir()} for name in "ab")
    assert first == second and "polars.csv" in first


def test_a_case_travels_with_nothing_of_scipy(write_case):
    case = load_case(write_case())
    outline = case.airfoil.resampled(50)  # which caches a spline
    assert b"scipy" not in pickle.dumps(case)
    assert (pickle.loads(pickle.dumps(case)).airfoil.resampled(50) == outline).all()


def test_a_scheduler_that_does_not_answer_is_bad_input(cli, write_case, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        ran = cli("batch", write_case(), "--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert (ran.status, "cannot connect" in ran.err) == (2, True)


@pytest.mark.slow
def test_a_wings_stations_run_on_a_cluster(cli, scheduler, start_workers, repository, tmp_path):
    start_workers({})
    changes = (
        "solver.name=neuralfoil",
        "optimizer={method: sca, iterations: 2}",
        "keep.all=false",
        "ribs.spacing=1",
    )
    options = (
        *(f"--set={change}" for change in changes),
        "--no-report",
        "--scheduler",
        scheduler,
        "--out",
        "out",
    )
    ran = cli("wing", repository / "cases/wings/mapping-drone.yaml", *options)
    stations = json.loads((tmp_path / "out/wing.json").read_text())["stations"]
    assert (ran.status, [station["status"] for station in stations]) == (0, ["ok", "ok"]), ran.err
