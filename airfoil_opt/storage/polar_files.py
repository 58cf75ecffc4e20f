"""Polars as CSV."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from airfoil_opt.aero.polars import Polar, PolarPoint
from airfoil_opt.storage.spreadsheet import csv_bytes
from xfoil_bridge import Flow

POLARS_FILE = "polars.csv"


def polars_csv(polars: Iterable[tuple[str, Polar]], solver_label: str) -> bytes:
    """A row for every angle of every named polar; one that failed has its reason and no figures."""
    rows = [
        {"airfoil": name} | row | {"solver": solver_label} for name, each in polars for row in each.table()
    ]
    return csv_bytes(list(rows[0]), (list(row.values()) for row in rows))


def read_polars(rows: Iterable[dict[str, str]]) -> dict[str, list[Polar]]:
    """Each airfoil's polars, from the rows of any release's polars.csv."""
    found: dict[str, list[Polar]] = defaultdict(list)
    for row in rows:
        flow = Flow(*(float(row[field.name]) for field in dataclasses.fields(Flow)))
        point = PolarPoint(**{each.name: _cell(row, each.name) for each in dataclasses.fields(PolarPoint)})
        polars, flap = found[row["airfoil"]], _cell(row, "flap")
        last = polars[-1] if polars else None
        if last and _continues(last, flow, flap, point.alpha):
            negative_side = last.negative_side if flow == last.flow else (point.alpha, last.flow)
            polars[-1] = Polar(flow, (*last.points, point), flap, negative_side)
        else:
            polars.append(Polar(flow, (point,), flap))
    return found


def _continues(polar: Polar, flow: Flow, flap: float | None, alpha: float) -> bool:
    """Whether a row belongs to the polar before it. A rough polar's trips change sides at zero lift."""
    is_same_air = dataclasses.replace(flow, trip_upper=1, trip_lower=1) == dataclasses.replace(
        polar.flow, trip_upper=1, trip_lower=1
    )
    return is_same_air and flap == polar.flap and alpha > polar.points[-1].alpha


def _cell(row: dict[str, str], column: str) -> Any:
    text = row.get(column)
    return {"failure": str, "panels": int}.get(column, float)(text) if text else None
