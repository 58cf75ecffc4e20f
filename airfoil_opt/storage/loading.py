"""A run folder of any release, read back as a Result."""

import csv
import dataclasses
import io
import os
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

from pydantic import TypeAdapter

from airfoil_opt.aero.polars import Polar
from airfoil_opt.case.case import Case, load_case
from airfoil_opt.case.schema import Settings
from airfoil_opt.errors import InputError, StorageError
from airfoil_opt.files import read_text
from airfoil_opt.geometry.airfoil import Airfoil, Array, Spline
from airfoil_opt.geometry.fitting import fit_space
from airfoil_opt.problem.result import Assessment, PointResult, Result, Step
from airfoil_opt.quantities.shape import Measures
from airfoil_opt.storage.csv_files import (
    POLARS_FILE,
    PRESSURE_FILE,
    ROUGH_POLARS_FILE,
    read_polars,
    read_pressures,
)
from airfoil_opt.storage.older_records import upgraded
from airfoil_opt.storage.record import RESULT_FILE, Record, checks_of, load_named, read_record, spline_of
from xfoil_bridge import Flow

Value = TypeVar("Value")

_MOST_TABLE_BYTES = 1_000_000_000  # the longest history that a case can ask for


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
    try:
        return _result(path, record)
    except InputError as error:
        raise StorageError(f"{path} is not a whole run folder. {error}") from error
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, csv.Error) as error:
        raise StorageError(
            f"{path}: its result.json or a CSV file was changed or damaged. Run its case.yaml again."
        ) from error


def _result(folder: Path, record: Record) -> Result:
    case = _case(folder, record)
    record = upgraded(record, case, folder)
    design = case.airfoil if record["kept_start"] else _named(load_named(folder), record["optimized"])
    has_report = record["has_report"]
    polars = read_polars(
        _rows(folder / POLARS_FILE, is_needed=has_report and record["status"] != "interrupted")
    )
    rough = read_polars(_rows(folder / ROUGH_POLARS_FILE, is_needed=False))
    pressures = read_pressures(_rows(folder / PRESSURE_FILE, is_needed=has_report and "fit" in record))
    parts: dict[str, Any] = {
        "case": case,
        "initial": _assessment("initial", record, case.airfoil, polars, rough, pressures),
        "optimized": _assessment("optimized", record, design, polars, rough, pressures),
        "history": tuple(map(_step, _rows(folder / "history.csv", is_needed=True))),
        "fit": spline_of(record["fit"]) if "fit" in record else _first_fit(case),
    }
    for name, kind in get_type_hints(Result).items():
        if name not in parts:
            parts[name] = TypeAdapter(kind).validate_python(record[name])
    return Result(**parts)


def _case(folder: Path, record: Record) -> Case:
    case = load_case(folder / "case.yaml")
    written = Settings.model_validate(record["written"]) if "written" in record else case.written
    return dataclasses.replace(case, airfoil=_named(case.airfoil, record["initial"]), written=written)


def _first_fit(case: Case) -> Spline:
    """The spline that version 0.1.0 fitted to the start, and did not store."""
    shape = case.settings.shape
    return fit_space(case.start.scaled_outline(case.settings), shape.control_points or 0, shape.symmetric).fit


def _named(airfoil: Airfoil, side: Record) -> Airfoil:
    return dataclasses.replace(airfoil, name=side["name"], warnings=tuple(side.get("warnings", ())))


def _assessment(
    name: str,
    record: Record,
    airfoil: Airfoil,
    polars: dict[str, list[Polar]],
    rough_polars: dict[str, list[Polar]],
    pressures: dict[tuple[str, int], Array],
) -> Assessment:
    side = record[name]
    return Assessment(
        airfoil,
        _built(Measures, side["geometry"]),
        tuple(_point(each, pressures.get((name, n))) for n, each in enumerate(side["points"], start=1)),
        side["objective"],
        tuple(checks_of(side)),
        tuple(_point(each, None) for each in side["between"]),
        tuple(polars.get(name, ())),
        tuple(_point(each, None) for each in side["kept"]),
        tuple(rough_polars.get(name, ())),
    )


def _point(stored: Record, pressure: Array | None) -> PointResult:
    return _built(PointResult, stored | {"flow": _built(Flow, stored), "pressure": pressure})


def _step(row: dict[str, str]) -> Step:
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
