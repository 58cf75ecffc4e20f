"""How far a comparison's polars are from the measured ones. A miss is our figure less the measured."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from airfoil_opt.aero.flows import reynolds_text
from airfoil_opt.aero.polars import Polar
from airfoil_opt.formats.measured.measurement import MeasuredPolar
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.notebook import Row
from airfoil_opt.report.tables import NO_FIGURE, Table, tripped_text
from airfoil_opt.study.comparison.measured import MeasuredRun
from airfoil_opt.study.comparison.request import PolarsRequest
from airfoil_opt.study.comparison.solving import Entries, Entry

MISSES_FILE = "measured_errors.csv"

_TITLES = {"cd": "Cd at equal lift", "cl": "Cl at equal angle", "cm": "Cm at equal angle"}
_NOTE = (
    "An error is the solver's figure less the measured one. Bias is the median error, and Typical its median "
    "size. Points: how many the polar reaches, of the measured ones between the measured stalls. A figure "
    "that is not listed is not in the file."
)


def misses(polar: Polar, measured: MeasuredPolar, name: str) -> Array:
    """At each measured point short of the stalls: of Cd as a share at equal lift, or else at equal angle.

    It is NaN where the polar has no figure.
    """
    points = measured.unstalled()
    places, theirs = points.column("cl" if name == "cd" else "alpha"), points.column(name)
    is_known = np.isfinite(places + theirs)
    at = polar.at_lift if name == "cd" else polar.at_angle
    ours = np.array([at(name, place) for place in places[is_known]], dtype=float)
    return ours / theirs[is_known] - 1 if name == "cd" else ours - theirs[is_known]


def _pairs(request: PolarsRequest, comparison: Entries) -> Iterator[tuple[MeasuredRun, Entry, list[Row]]]:
    """Each measured run with each airfoil that it is compared with, and a row for each figure that it has."""
    by_flow = list(comparison.values())
    for run in request.measured:
        for entry in (by_flow[run.flow][index] for index in run.sections):
            head = {"measured": run.polar.name, "airfoil": entry.name, "solver": request.solver.name}
            head_flow = {
                "reynolds_sqrt_cl" if request.follows_lift else "reynolds": entry.polar.flow.reynolds
            }
            found = {name: misses(entry.polar, run.polar, name) for name in _TITLES}
            rows = [
                head | head_flow | {"figure": name} | _summary(own) for name, own in found.items() if own.size
            ]
            yield run, entry, rows


def miss_rows(request: PolarsRequest, comparison: Entries) -> list[Row]:
    """The rows of measured_errors.csv."""
    return [row for _, _, rows in _pairs(request, comparison) for row in rows]


def miss_tables(request: PolarsRequest, comparison: Entries) -> list[Table]:
    """One for each file, or for each airfoil in it."""
    tables = []
    header = [
        "Airfoil",
        "Error in",
        "Re·√Cl" if request.follows_lift else "Re",
        "Points",
        "Bias",
        "Typical",
        "Worst",
    ]
    ordered = sorted(_pairs(request, comparison), key=lambda pair: pair[0].polar.name)
    for name, own in groupby(ordered, lambda pair: pair[0].polar.name):
        rows = [
            [
                *(entry.label, _TITLES[row["figure"]], f"{entry.polar.flow.reynolds:,.0f}"),
                f"{row['compared']}/{row['points']}",
                *(_miss_text(row, key) for key in ("bias", "typical", "worst")),
            ]
            for _, entry, figures in own
            for row in figures
        ]
        title = f"Against {name}{tripped_text(comparison)} ({request.solver.label})"
        tables.append(Table(title, header, rows, text_columns=2))
    return [*tables[:-1], *(replace(table, note=_NOTE) for table in tables[-1:])]


def miss_sentences(request: PolarsRequest, comparison: Entries) -> Iterator[str]:
    """For each measured run, the typical errors in Cd and Cl: of the nearest airfoil, if it has several."""
    for run, own in groupby(_pairs(request, comparison), lambda pair: pair[0]):
        where = f"{run.polar.name} at {reynolds_text(request.flows[run.flow])}"
        known = [(entry, [row for row in rows if row["compared"]][:2]) for _, entry, rows in own]
        if not any(rows for _, rows in known):
            yield f"No point of {where} lies within the solved polars."
            continue
        entry, rows = min(known, key=lambda pair: (-len(pair[1]), sum(row["typical"] for row in pair[1])))
        errors = " and ".join(f"{_miss_text(row, 'typical')} in {row['figure'].title()}" for row in rows)
        place = "nearest, and " if len(known) > 1 else ""
        yield f"Against {where}, {entry.label} is {place}typically off by {errors}."


def _miss_text(row: Row, key: str) -> str:
    """One of a row's errors. That of Cd is in percent."""
    sign = "" if key == "typical" else "+"
    if row[key] is None:
        return NO_FIGURE
    return f"{100 * row[key]:{sign}z.1f} %" if row["figure"] == "cd" else f"{row[key]:{sign}z.3f}"


def _summary(errors: Array) -> Row:
    known = errors[np.isfinite(errors)]
    row: Row = {"points": errors.size, "compared": known.size}
    if not known.size:
        return row | dict.fromkeys(("bias", "typical", "worst"))
    sizes = np.abs(known)
    return row | {
        "bias": float(np.median(known)),
        "typical": float(np.median(sizes)),
        "worst": float(known[sizes.argmax()]),
    }
