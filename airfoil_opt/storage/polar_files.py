"""Polars as CSV, and in the layout of XFoil's polar file, which XFLR5 imports."""

import dataclasses
from collections.abc import Iterable

from airfoil_opt.aero.polars import Polar, PolarPoint
from airfoil_opt.storage.spreadsheet import csv_bytes
from xfoil_bridge import Flow


def polars_csv(polars: Iterable[tuple[str, Polar]], solver_label: str) -> bytes:
    """A row for every angle of every named polar; one that failed has its reason and no figures."""
    fields = [field.name for kind in (Flow, PolarPoint) for field in dataclasses.fields(kind)]
    rows = (
        [name, solver_label, *vars(polar.flow).values(), *vars(point).values(), polar.flap]
        for name, polar in polars
        for point in polar.points
    )
    return csv_bytes(["airfoil", "solver", *fields, "flap"], rows)


def xfoil_polar_text(name: str, polar: Polar, solver_label: str) -> str:
    """Importers read by line number and column, so the layout is XFoil's to the character."""
    flow = polar.flow
    program, _, version = solver_label.partition(" ")
    lines = [
        "",
        f"       {program.replace('XFoil', 'XFOIL'):<14}Version {version}",
        "",
        f" Calculated polar for: {name}",
        "",
        " 1 1 Reynolds number fixed          Mach number fixed",
        "",
        f" xtrf = {flow.trip_upper:7.3f} (top)    {flow.trip_lower:9.3f} (bottom)",
        f" Mach = {flow.mach:7.3f}     Re = {flow.reynolds / 1e6:9.3f} e 6     Ncrit = {flow.n_crit:7.3f}",
        "",
        "   alpha    CL        CD       CDp       CM     Top_Xtr  Bot_Xtr",
        "  ------ -------- --------- --------- -------- -------- --------",
    ]
    lines += [
        f"{each.alpha:8.3f}{each.cl:9.4f}{each.cd:10.5f}{each.cd_pressure or 0:10.5f}{each.cm:9.4f}"
        f"{each.transition_upper:9.4f}{each.transition_lower:9.4f}"
        for each in polar.points
        if each.failure is None
    ]
    return "\n".join(lines) + "\n"
