"""What all tests share, and the switch with which CI lets no test skip."""

import dataclasses
import io
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
import scipy.linalg  # noqa: F401  (loads SciPy's BLAS, so that the limit on threads reaches it too)
import yaml
from PIL import Image
from threadpoolctl import threadpool_limits

from airfoil_opt import make_case, optimize
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.cli.app import app
from airfoil_opt.report.pictures import Pictures

# Imported here, before collection, so that the folder tests/xfoil_bridge can never stand in for the package.
from xfoil_bridge import XFoil, XFoilError

NO_SKIPS = "AIRFOIL_OPT_NO_SKIPS"


SHORT_CASE = {
    "airfoil": "naca0012",
    "points": [{"cl": 0.5}],
    "constraints": {"thickness": {"min": 0.11, "max": 0.14}},
    "optimizer": {"iterations": 12, "agents": 12},
    "solver": {"name": "neuralfoil"},
}


@pytest.fixture(scope="session", autouse=True)
def one_thread():
    """On matrices this small, more threads only spin."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).parent.parent


@pytest.fixture
def write_case(tmp_path):
    """Writes a short NeuralFoil case, with any of its sections replaced."""

    def write(file="case.yaml", /, **sections):
        path = tmp_path / file
        path.parent.mkdir(exist_ok=True)
        path.write_text(yaml.safe_dump(SHORT_CASE | sections, sort_keys=False))
        return path

    return write


@pytest.fixture(scope="session")
def design():
    """Optimizes a NeuralFoil case to its end, with any of its sections replaced."""

    def run(polars=False, **sections):
        usual = {"airfoil": "naca2412", "constraints": {"thickness": {"min": 0.11}}, "optimizer": {}}
        return optimize(make_case(SHORT_CASE | usual | sections), jobs=1, polars=polars)

    return run


@pytest.fixture(scope="session")
def coefficients():
    """Makes one shape's coefficients from a value, or a list of them, for each column that matters."""

    def make(**columns):
        names = [field.name for field in dataclasses.fields(Coefficients) if field.name != "pressure"]
        columns = dict.fromkeys(names, 0.0) | {"cp_min": -1.0, "confidence": 1.0} | columns
        arrays = np.broadcast_arrays(*(np.atleast_2d(np.array(each, float)) for each in columns.values()))
        return Coefficients(**dict(zip(columns, arrays, strict=True)))

    return make


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.setenv("COLUMNS", "1000")  # so that no sentence is wrapped

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            app([str(argument) for argument in arguments], prog_name="airfoil-opt")
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code, out=out, err=err)

    return run


@pytest.fixture
def launch(tmp_path):
    """Starts a Python program in a process group of its own, and ends it after the test."""
    processes = []

    def start(*arguments, program=("-m", "airfoil_opt"), cwd=tmp_path, env=None, log=None):
        output = log.open("w") if log else subprocess.PIPE
        processes.append(
            subprocess.Popen(
                [sys.executable, *program, *map(str, arguments)],
                cwd=cwd,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "COLUMNS": "1000"} | (env or {}),
                stdout=output,
                stderr=subprocess.STDOUT,
                text=True,
                start_new_session=True,
            )
        )
        if log:
            output.close()
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()
        if process.stdout:
            process.stdout.close()


@pytest.fixture(scope="session")
def wait_until():
    def wait(condition, seconds=90):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.01)

    return wait


@pytest.fixture
def short_refinement(monkeypatch):
    """A search ends soon after it is feasible. Its last percent takes most of the time."""
    monkeypatch.setattr("airfoil_opt.methods.hybrid.method.Hybrid._most_points", 100)


class NoChecks:
    """In place of a run's `Checks`, which do not change its design."""

    def __init__(self, *_):
        pass

    def begin(self, design):
        pass

    def added_to(self, result, *_):
        return result


@pytest.fixture(scope="session")
def unchecked():
    """Within this context a run ends at its confirmed design, with no off-design check and no sweep."""
    return partial(mock.patch, "airfoil_opt.run.optimization.Checks", NoChecks)


@pytest.fixture
def no_checks(unchecked):
    """For a test that reads nothing of what a run checks after its search."""
    with unchecked():
        yield


@pytest.fixture
def no_pictures(monkeypatch):
    """Every chart of a report is one pixel, for a test that looks at none."""
    file = io.BytesIO()
    Image.new("RGB", (1, 1)).save(file, "png")
    monkeypatch.setattr(Pictures, "__missing__", lambda *_: file.getvalue())


@pytest.fixture
def no_xfoil(monkeypatch, tmp_path):
    monkeypatch.setenv("XFOIL_PATH", str(tmp_path / "no-such-xfoil"))


@pytest.fixture(scope="session")
def xfoil():
    try:
        return XFoil.find()
    except XFoilError as error:
        pytest.skip(f"needs XFoil (`sudo apt install xfoil`, or set XFOIL_PATH): {error}")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _failed_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _failed_if_skipped((yield))


def _failed_if_skipped(report):
    # An expected failure also counts as skipped, but it did run.
    if report.skipped and os.environ.get(NO_SKIPS) and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"{NO_SKIPS} is set, so no test may skip. {report.longrepr[-1]}"
    return report
