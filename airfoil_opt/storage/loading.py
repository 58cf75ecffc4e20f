"""A run folder of any release, read back as a Result."""

import csv
import dataclasses
import io
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, get_type_hints

import numpy as np
from pydantic import TypeAdapter

from airfoil_opt.case.case import Case, load_case
from airfoil_opt.case.schema import Settings
from airfoil_opt.errors import InputError, StorageError
from airfoil_opt.files import read_text
from airfoil_opt.geometry.airfoil import Airfoil, Spline
from airfoil_opt.geometry.fitting import fit_space
from airfoil_opt.problem.limits import Check
from airfoil_opt.problem.result import Assessment, PointResult, Result, Step
from airfoil_opt.quantities.shape import Measures
from airfoil_opt.storage.csv_files import (
    LAYER_FILE,
    POLARS_FILE,
    PRESSURE_FILE,
    ROUGH_POLARS_FILE,
    read_layers,
    read_polars,
    read_pressures,
)
from airfoil_opt.storage.older_records import upgraded
from airfoil_opt.storage.record import OPTIMIZED_FILE, RESULT_FILE, Record, load_named, read_record, spline_of
from xfoil_bridge import Flow

Value = TypeVar("Value")

_MOST_TABLE_BYTES = 1_000_000_000  # the longest history that a case can ask for


class StoredRun(NamedTuple):
    """What a folder's result.json says of a run."""

    result: Result  # without its history, polars and pressures
    version: str  # of airfoil-opt
    fields: Collection[str]  # that result.json has, which tell what that version checked


def load_result(folder: str | os.PathLike[str]) -> Result:
    """Read a run folder of any release, and leave it unchanged.

    Args:
        folder: The run folder, or its result.json.

    Returns:
        The result. It has no pressures if version 0.1.0 or `--no-report` made the folder.

    Raises:
        StorageError: If a file is missing or damaged.
    """
    path = Path(os.path.expanduser(folder))
    path = path.parent if path.name == RESULT_FILE else path
    record = read_record(path)
    with _reading(path):
        case = _case(path, record)
        record = upgraded(record, case, path)
        return _with_tables(_result(record, case, load_named(path)), path, record)


def stored_run(folder: Path, case: Case) -> StoredRun:
    """The run of a case that is known to be the folder's. It is quicker than `load_result`."""
    record = read_record(folder)
    with _reading(folder):
        # Not through the reader of users' files, which is slower and could refuse an infeasible design.
        points = np.loadtxt(read_text(folder / OPTIMIZED_FILE, _MOST_TABLE_BYTES).splitlines()[1:])
        result = _result(upgraded(record, case, folder), case, Airfoil("", points))
        return StoredRun(result, record["versions"]["airfoil-opt"], record.keys())


@contextmanager
def _reading(folder: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise StorageError(f"{folder} is not a whole run folder. {error}") from error
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, csv.Error) as error:
        raise StorageError(
            f"{folder}: its result.json or a CSV file was changed or damaged. Run its case.yaml again."
        ) from error


def _result(record: Record, case: Case, design: Airfoil) -> Result:
    design = case.airfoil if record["kept_start"] else _named(design, record["optimized"])
    return Result(
        case=case,
        initial=_assessment(record["initial"], case.airfoil),
        optimized=_assessment(record["optimized"], design),
        history=(),
        fit=spline_of(record["fit"]) if "fit" in record else _first_fit(case),
        **{name: adapter.validate_python(record[name]) for name, adapter in _plain_fields().items()},
    )


@cache
def _plain_fields() -> dict[str, TypeAdapter[Any]]:
    """The fields of a Result that result.json holds just as they are."""
    others = ("case", "initial", "optimized", "history", "fit")
    return {name: TypeAdapter(kind) for name, kind in get_type_hints(Result).items() if name not in others}


def _with_tables(result: Result, folder: Path, record: Record) -> Result:
    """With the history, the polars, the pressures and the boundary layers, from the folder's CSV files."""
    has_report = record["has_report"]
    has_polars = has_report and result.status != "interrupted"
    polars = read_polars(_rows(folder / POLARS_FILE, is_needed=has_polars), result.solver)
    rough = read_polars(_rows(folder / ROUGH_POLARS_FILE, is_needed=False), result.solver)
    pressures = read_pressures(_rows(folder / PRESSURE_FILE, is_needed=has_report and "fit" in record))
    layers = read_layers(_rows(folder / LAYER_FILE, is_needed=False))

    def completed(name: str, assessment: Assessment) -> Assessment:
        points = tuple(
            dataclasses.replace(
                point, pressure=pressures.get((name, number)), boundary_layer=layers.get((name, number))
            )
            for number, point in enumerate(assessment.points, start=1)
        )
        return dataclasses.replace(
            assessment, points=points, polars=tuple(polars[name]), rough_polars=tuple(rough[name])
        )

    return dataclasses.replace(
        result,
        initial=completed("initial", result.initial),
        optimized=completed("optimized", result.optimized),
        history=tuple(map(_history_row, _rows(folder / "history.csv", is_needed=True))),
    )


def _case(folder: Path, record: Record) -> Case:
    case = load_case(folder / "case.yaml")
    written = Settings.model_validate(record["written"]) if "written" in record else case.written
    return dataclasses.replace(case, airfoil=_named(case.airfoil, record["initial"]), written=written)


def _first_fit(case: Case) -> Spline:
    """The spline that version 0.1.0 fitted to the start, and did not store."""
    shape = case.settings.shape
    return fit_space(case.start.scaled_outline(case.settings), shape.control_points or 0, shape.symmetric).fit


def _named(airfoil: Airfoil, stored: Record) -> Airfoil:
    return dataclasses.replace(airfoil, name=stored["name"], warnings=tuple(stored.get("warnings", ())))


def _assessment(stored: Record, airfoil: Airfoil) -> Assessment:
    return Assessment(
        airfoil,
        _built(Measures, stored["geometry"]),
        tuple(map(_point, stored["points"])),
        stored["objective"],
        tuple(_built(Check, check) for check in stored["limits"]),
        between=tuple(map(_point, stored["between"])),
        kept=tuple(map(_point, stored["kept"])),
    )


def _point(stored: Record) -> PointResult:
    return _built(PointResult, stored | {"flow": _built(Flow, stored)})


def _history_row(row: dict[str, str]) -> Step:
    objective, penalty = (float(row[name]) if row[name] else None for name in ("objective", "penalty"))
    return Step(int(row["run"]), int(row["iteration"]), row["phase"], objective, penalty, row["solver"])


def _built(kind: type[Value], stored: dict[str, Any]) -> Value:
    """A dataclass from those of the stored values that are its fields."""
    names = {field.name for field in dataclasses.fields(kind)}  # type: ignore[arg-type]
    return kind(**{name: value for name, value in stored.items() if name in names})


def _rows(path: Path, is_needed: bool) -> list[dict[str, str]]:
    if not is_needed and not os.path.lexists(path):
        return []
    return list(csv.DictReader(io.StringIO(read_text(path, _MOST_TABLE_BYTES))))
