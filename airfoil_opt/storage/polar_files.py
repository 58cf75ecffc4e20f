"""Polars as CSV, and in the layout of XFoil's polar file, which XFLR5 imports."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from airfoil_opt.aero import flows
from airfoil_opt.aero.polars import MOMENT_REFERENCE, Polar, PolarPoint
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
    changes_sides = (flow, polar.flow) == (flows.rough(flow), flows.flipped(flow))
    return (flow == polar.flow or changes_sides) and flap == polar.flap and alpha > polar.points[-1].alpha


def _cell(row: dict[str, str], column: str) -> Any:
    text = row.get(column)
    return {"failure": str, "panels": int}.get(column, float)(text) if text else None


def xfoil_polar_text(name: str, polar: Polar, solver_label: str) -> str:
    """The polar in the layout of XFoil's polar file, for the airfoil of that `name`.

    Importers read by line number and column, and skip what follows a #.
    """
    flow = polar.flow
    program, _, version = solver_label.partition(" ")
    panels = next((each.panels for each in polar.points if each.panels), None)
    method = f"{panels} panels; CDp is CD less skin friction" if panels else "CDp is not known"
    if polar.negative_side:
        angle, below = polar.negative_side
        method += f"; below {angle:g} deg, xtrf = {below.trip_upper:g} (top), {below.trip_lower:g} (bottom)"
    # XFLR5 reads Ncrit from the column of its units in XFoil's file, so a number of two digits begins there.
    n_crit = f"Ncrit =   {flow.n_crit:.3f}"
    lines = [
        "",
        f"       {program.replace('XFoil', 'XFOIL'):<14}Version {version}",
        "",
        f" Calculated polar for: {name}",
        "",
        " 1 1 Reynolds number fixed          Mach number fixed",
        "",
        f" xtrf = {flow.trip_upper:7.3f} (top)    {flow.trip_lower:9.3f} (bottom)",
        f" Mach = {flow.mach:7.3f}     Re = {flow.reynolds / 1e6:9.3f} e 6     {n_crit}",
        f"# Moment about x/c {MOMENT_REFERENCE}; {method}",
        "   alpha    CL        CD       CDp       CM     Top_Xtr  Bot_Xtr",
        "  ------ -------- --------- --------- -------- -------- --------",
    ]
    for each in polar.points:
        if each.failure is None:
            forces = (
                f"{each.alpha:8.3f}{each.cl:9.4f}{each.cd:10.5f}{each.cd_pressure or 0:10.5f}{each.cm:9.4f}"
            )
            mark = "  # supersonic" if each.is_supersonic else ""
            lines.append(f"{forces}{each.transition_upper:9.4f}{each.transition_lower:9.4f}{mark}")
    return "\n".join(lines) + "\n"
