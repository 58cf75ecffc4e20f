"""Add samples of all that this release stores to a folder of tests/stored that has a case.yaml.

    python scripts/store_samples.py tests/stored/format-4

It makes only the samples that are missing, so it never rewrites one.
"""

import contextlib
import itertools
import shutil
import sys
import tempfile
import time
from pathlib import Path

from airfoil_opt import load_airfoil, load_case, wing
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.solver import label
from airfoil_opt.app import downloads
from airfoil_opt.app.draft import START
from airfoil_opt.app.store import STORES, Store
from airfoil_opt.app.workspace import Workspace
from airfoil_opt.run.running import run_case
from airfoil_opt.storage.checkpoint import CHECKPOINT_FILE
from airfoil_opt.storage.run_folder import RunFolder

STEPS_BEFORE_STOP = {"hybrid": 3, "cmaes": 5, "sca": 5}


def store(path: Path, method: str = "hybrid", steps: int | None = None, has_report: bool = False) -> None:
    """Run the case beside `path` into it. Of a run stopped after `steps`, only the checkpoint stays."""
    if path.exists():
        return
    case, solver = load_case(path.with_name("case.yaml"), {"optimizer.method": method}), NeuralFoilSolver()
    folder, taken = RunFolder(path, case.identity(label(solver.name, solver.version))), itertools.count()
    run_case(case, solver, folder, 1, lambda: next(taken) == steps, has_report=has_report)
    for file in path.iterdir():
        if file.name.startswith(".") or (steps and file.name != CHECKPOINT_FILE):
            file.unlink()


def store_studio(path: Path) -> None:
    """A tab with an upload, its design, and two pins."""
    if path.exists():
        return
    with tempfile.TemporaryDirectory() as folder:
        with contextlib.chdir(folder):
            tab = Store(Workspace(Path(folder)), "sample")
            studio, upload = tab.studio, downloads.airfoil_file(load_airfoil("naca3413"), "selig")[1]
            studio.draft |= {START: studio.shelf.upload("wing.dat", upload), ("solver", "name"): "neuralfoil"}
            studio.design()
            while studio.search and studio.search.job.is_running:
                time.sleep(0.1)
            studio.pin()
            studio.pin_airfoil("thin", load_airfoil("naca2408"))
            tab.close()
        shutil.copytree(Path(folder, STORES), path, ignore=shutil.ignore_patterns(".lock"))


def store_wing(path: Path) -> None:
    """The design of the wing.yaml beside `path`, if there is one."""
    if not path.exists() and path.with_name("wing.yaml").exists():
        wing(path.with_name("wing.yaml"), folder=path, report=False)
        for lock in path.rglob(".lock"):
            lock.unlink()


if __name__ == "__main__":
    samples = Path(sys.argv[1])
    store(samples / "run", has_report=True)
    store(samples / "run-without-report")
    store_studio(samples / "studio")
    store_wing(samples / "wing")
    for name, count in STEPS_BEFORE_STOP.items():
        store(samples / f"unfinished-{name}", name, count)
