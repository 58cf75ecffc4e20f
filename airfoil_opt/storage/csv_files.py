"""Polars, pressures and other tables as CSV that a spreadsheet opens as it was meant."""

import csv
import dataclasses
import io
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from airfoil_opt.aero.boundary_layer import SIDES, STATION_COLUMNS, LayerSource
from airfoil_opt.aero.polars import Polar, PolarPoint
from airfoil_opt.aero.solver import SolverName
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.result import Result
from xfoil_bridge import BoundaryLayer, Flow, SideLayer

POLARS_FILE, ROUGH_POLARS_FILE, PRESSURE_FILE = "polars.csv", "rough_polars.csv", "pressure.csv"
LAYER_FILE = "boundary_layer.csv"


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    # Excel takes a file without a byte-order mark for a legacy code page.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", errors="replace")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.9g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        text = " ".join(value.split())
        # Text that begins like a formula would be run. Where ; separates columns, a cell may begin after one.
        for sign in "=+-@":
            text = text.replace(f";{sign}", f";'{sign}")
        return f"'{text}" if text.startswith(tuple("=+-@")) else text
    return "" if value is None else str(value)


def polars_csv(polars: Iterable[tuple[str, Polar]], solver_label: str) -> bytes:
    """A row for every angle of every named polar; one that failed has its reason and no figures."""
    rows = [
        {"airfoil": name} | row | {"solver": solver_label} for name, polar in polars for row in polar.table()
    ]
    return csv_bytes(list(rows[0]), (list(row.values()) for row in rows))


def read_polars(rows: Iterable[dict[str, str]], solver: SolverName) -> dict[str, list[Polar]]:
    """Each airfoil's polars, from the rows of any release's polars.csv."""
    found: dict[str, list[Polar]] = defaultdict(list)
    for row in rows:
        flow = Flow(*(float(row[field.name]) for field in dataclasses.fields(Flow)))
        point = PolarPoint(
            **{field.name: _read_cell(row, field.name) for field in dataclasses.fields(PolarPoint)}
        )
        polars, flap = found[row["airfoil"]], _read_cell(row, "flap")
        last = polars[-1] if polars else None
        if last and _continues(last, flow, flap, point.alpha):
            negative_side = last.negative_side if flow == last.flow else (point.alpha, last.flow)
            polars[-1] = Polar(flow, (*last.points, point), flap, negative_side, solver)
        else:
            polars.append(Polar(flow, (point,), flap, solver=solver))
    return found


def _continues(polar: Polar, flow: Flow, flap: float | None, alpha: float) -> bool:
    """Whether a row belongs to the polar before it. A rough polar's trips change sides at zero lift."""
    last = polar.flow
    is_same_air = (flow.reynolds, flow.mach, flow.n_crit) == (last.reynolds, last.mach, last.n_crit)
    return is_same_air and flap == polar.flap and alpha > polar.points[-1].alpha


def _read_cell(row: dict[str, str], column: str) -> Any:
    text = row.get(column)
    return {"failure": str, "panels": int}.get(column, float)(text) if text else None


def pressure_csv(result: Result) -> bytes:
    """A row for each station of each point that was solved, in the order of the outline."""
    rows = [
        (name, result.solver, number, point.is_supersonic, x, cp)
        for name, assessment in (("initial", result.initial), ("optimized", result.optimized))
        for number, point in enumerate(assessment.points, start=1)
        for x, cp in ([] if point.pressure is None else point.pressure.tolist())
    ]
    return csv_bytes(("airfoil", "solver", "point", "supersonic", "x", "cp"), rows)


def read_pressures(rows: Iterable[dict[str, str]]) -> dict[tuple[str, int], Array]:
    """From the file's rows: (n, 2) of x and Cp, by the airfoil and the number of the point."""
    found = defaultdict(list)
    for row in rows:
        found[row["airfoil"], int(row["point"])].append((float(row["x"]), float(row["cp"])))
    return {key: np.array(stations) for key, stations in found.items()}


def layer_csv(sources: Iterable[LayerSource], solver_label: str) -> bytes:
    """A row for each station of each side, from the stagnation point back."""
    rows = [row | {"solver": solver_label} for source in sources for row in source.station_rows()]
    always = ("airfoil", "solver", "reynolds", "cl", "side", *STATION_COLUMNS)
    header = list(dict.fromkeys([*always, *(name for row in rows for name in row)]))
    return csv_bytes(header, ([row.get(name) for name in header] for row in rows))


def read_layers(rows: Iterable[dict[str, str]]) -> dict[tuple[str, int], BoundaryLayer]:
    """From the rows of a run's file, by the airfoil and the number of the point."""
    found: dict[tuple[str, int], dict[str, list[list[float]]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        station = [float(row[name] or "nan") for name in STATION_COLUMNS]
        found[row["airfoil"], int(row["point"])][row["side"]].append(station)

    def side(stations: list[list[float]]) -> SideLayer:
        x, cp, cf, shape_factor, thickness = np.array(stations).T
        return SideLayer(x, cp, None if np.isnan(cf).all() else cf, shape_factor, thickness)

    return {key: BoundaryLayer(*(side(sides[name]) for name in SIDES)) for key, sides in found.items()}
