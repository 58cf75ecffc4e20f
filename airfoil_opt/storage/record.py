"""`result.json`: a result as plain data, written and read back."""

import dataclasses
import json
import os
import platform
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from airfoil_opt.aero.polars import MOMENT_REFERENCE
from airfoil_opt.errors import InputError, StorageError
from airfoil_opt.formats.loading import as_given, load_airfoil
from airfoil_opt.geometry.airfoil import Airfoil, Spline
from airfoil_opt.problem.result import Assessment, Result
from airfoil_opt.storage.checkpoint import CHECKPOINT_FILE
from airfoil_opt.version import __version__

RESULT_FORMAT = 1
RESULT_FILE = "result.json"
OPTIMIZED_FILE = "optimized.dat"

Record = dict[str, Any]
Named = Airfoil | str | os.PathLike[str]  # an airfoil, or its code, library name, file or run folder

_ALWAYS_THERE = {"name", "status", "solver", "solver_version", "fingerprint", "initial", "optimized"}


def record_of(result: Result, has_report: bool = True) -> Record:
    """The content of result.json. `has_report` is false for a run that stops at the confirmed design."""
    case, identity = result.case, result.case.identity(result.solver_label)
    head = {"format": RESULT_FORMAT, "name": case.name, "method": case.settings.optimizer.method}
    fields = {name: value for name, value in vars(result).items() if name not in ("case", "history")}
    fields |= {
        "initial": _assessment(result.initial),
        "optimized": _assessment(result.optimized),
        "seconds": round(result.seconds, 2),
        "moment_reference": MOMENT_REFERENCE,
        "hinge": case.settings.flap.hinge if case.settings.flap else None,
        "has_report": has_report,
        "spline": result.optimized.airfoil.spline,
        "versions": versions(),
        "written": case.written.model_dump(mode="json", exclude_defaults=True),
        "fingerprint": identity.fingerprint,
        "digest": identity.digest,
    }
    return _plain(head | fields)


@cache
def versions() -> dict[str, str]:
    """Of this program and of what its results depend on."""
    packages = {name: metadata.version(name) for name in ("neuralfoil", "cmaes", "numpy", "scipy")}
    return {"airfoil-opt": __version__, "python": platform.python_version(), **packages}


def made_with(solver_label: str) -> str:
    """A report's line on the versions behind it."""
    return f"Made with {solver_label}, {', '.join(map(' '.join, versions().items()))}."


def read_record(folder: Path) -> Record:
    """A folder's result.json, as the release that wrote it left it."""
    path = folder / RESULT_FILE
    try:
        record = json.loads(path.read_bytes())
        is_newer = record["format"] > RESULT_FORMAT
        if not is_newer and not record.keys() >= _ALWAYS_THERE:
            raise ValueError("keys are missing")
    except OSError as error:
        raise StorageError(f"Cannot read {path}: {error.strerror}. Check that it is a run folder.") from error
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise StorageError(
            f"{path} is damaged, or not airfoil-opt's. Remove it to run the case again."
        ) from error
    if is_newer:
        raise StorageError(
            f"{path} has format {record['format']}, from a later release. Upgrade airfoil-opt."
        )
    return record


def version_of(record: Record) -> str | None:
    """Of the release that made its design."""
    return record.get("versions", {}).get("airfoil-opt")


def with_report(folder: Path, seconds: float) -> bytes:
    """A folder's result.json once it has gained its report, which took `seconds`."""
    record = read_record(folder)
    return record_bytes(record | {"has_report": True, "seconds": round(record["seconds"] + seconds, 2)})


def record_bytes(record: Record) -> bytes:
    return (json.dumps(record, indent=1) + "\n").encode()


def is_older(record: Record) -> bool:
    """Whether version 0.1.0 or 0.2.0 wrote it."""
    return "off_design" not in record


def load_named(name: Named, start: Path | None = None, level: bool = True) -> Airfoil:
    """As `load_airfoil`, but a run folder or its optimized.dat gives the design with its exact spline.

    A relative path is taken from the folder `start`, or else from the working directory. The design
    of a case with `level: false` keeps its tilt.
    """
    if isinstance(name, Airfoil):
        return as_given(name, level)
    if not isinstance(name, str | os.PathLike):
        raise InputError("Expected an Airfoil, a name or a path. For coordinates, use make_airfoil.")
    path = (start or Path()) / os.path.expanduser(name)
    folder = path.parent if path.name == OPTIMIZED_FILE else path
    if not os.path.isfile(folder / RESULT_FILE):
        if os.path.isfile(path / CHECKPOINT_FILE):
            raise InputError(f"{path}: this run has no result yet. Repeat its command to finish it.")
        return load_airfoil(name, start, level=level)
    record = read_record(folder)
    airfoil = load_airfoil(
        folder / OPTIMIZED_FILE, level=level and record.get("written", {}).get("level", True)
    )
    if record["status"] != "ok":
        airfoil = dataclasses.replace(airfoil, warnings=(*airfoil.warnings, f"its run is {record['status']}"))
    if stored := record.get("spline"):
        spline = spline_of(stored)
        if _is_on(airfoil, spline):  # the file may have been edited since
            return dataclasses.replace(airfoil, spline=spline)
    return airfoil


def spline_of(stored: Record) -> Spline:
    """From a record's `spline` or `fit`."""
    return Spline(stored["degree"], np.array(stored["knots"]), np.array(stored["control_points"]))


def _is_on(airfoil: Airfoil, spline: Spline) -> bool:
    from scipy.interpolate import BSpline
    from scipy.spatial import KDTree

    curve = BSpline(spline.knots, spline.control_points, spline.degree)(np.linspace(0, 1, 100_001))
    return bool(KDTree(curve).query(airfoil.points)[0].max() < 1e-4)


def _assessment(assessment: Assessment) -> Record:
    return {
        "name": assessment.airfoil.name,
        "warnings": assessment.airfoil.warnings,
        "objective": assessment.objective,
        "feasible": assessment.feasible,
        "geometry": assessment.geometry.fields(),
        "points": [point.row() for point in assessment.points],
        "between": [point.row() for point in assessment.between],
        "kept": [point.row() for point in assessment.kept],
        "limits": [vars(check) | {"holds": check.holds} for check in assessment.limits],
    }


def _plain(values: Record) -> Record:
    """With mappings for dataclasses, lists for arrays, and None for what is not finite, as JSON needs."""
    text = json.dumps(
        values, default=lambda value: value.tolist() if hasattr(value, "tolist") else vars(value)
    )
    return json.loads(text, parse_constant=lambda _: None)
