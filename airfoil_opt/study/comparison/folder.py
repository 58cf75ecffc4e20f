"""A comparison's folder: its polars, plots and report.html."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from airfoil_opt.errors import StorageError
from airfoil_opt.files import write_file
from airfoil_opt.geometry.measures import measure
from airfoil_opt.report.canvas import key, sheet
from airfoil_opt.report.charts import curvature_charts, polar_charts, pressure_chart, shapes_chart
from airfoil_opt.report.page import Section, page
from airfoil_opt.report.tables import flow_text, shape_table
from airfoil_opt.storage.checkpoint import CHECKPOINT_FILE
from airfoil_opt.storage.places import numbered, slug
from airfoil_opt.storage.polar_files import polars_csv, xfoil_polar_text
from airfoil_opt.storage.record import made_with
from airfoil_opt.study.comparison.solving import Entry, Request
from airfoil_opt.study.comparison.tables import comparison_table, comparison_verdict
from xfoil_bridge import Flow, Solution

COMPARISON_FORMAT = 1
COMPARISON_FILE = "comparison.json"

_OUTPUTS = (COMPARISON_FILE, "report.html", "polars.csv", "polars.png", "shapes.png", CHECKPOINT_FILE)


def choose_folder(out: Path | None, request: Request, solver_label: str) -> Path:
    """Only the same comparison is ever written over."""
    if out is None:
        name = " vs ".join(list(request.airfoils)[:3])
        return next(
            path for path in numbered(Path("comparisons"), name) if _is_free(path, request, solver_label)
        )
    if not _is_free(out, request, solver_label):
        raise StorageError(f"{out} is a file, or holds other results. Choose another --out, or remove it.")
    return out


def write_comparison(
    folder: Path, request: Request, comparison: dict[Flow, list[Entry]], solver_label: str, command: str
) -> None:
    files = {COMPARISON_FILE: json.dumps(_description(request, solver_label), indent=1).encode()}
    files |= _report_files(request, comparison, solver_label, command)
    polars = [(entry.name, entry.polar) for entries in comparison.values() for entry in entries]
    files["polars.csv"] = polars_csv(polars, solver_label)
    for name, polar in polars:
        paths = (
            f"{path.name}_Re{polar.flow.reynolds:.0f}.txt" for path in numbered(Path(), slug(name).lower())
        )
        files[next(path for path in paths if path not in files)] = xfoil_polar_text(
            name, polar, solver_label
        ).encode()
    for name, content in files.items():
        write_file(folder / name, content)


def _description(request: Request, solver_label: str) -> dict[str, object]:
    return {
        "format": COMPARISON_FORMAT,
        "solver": solver_label,
        "airfoils": {
            name: hashlib.sha256(each.points.tobytes()).hexdigest() for name, each in request.airfoils.items()
        },
        "flows": [vars(flow) for flow in request.flows],
        "alphas": list(request.alphas),
        "lifts": list(request.lifts),
    }


def _is_free(folder: Path, request: Request, solver_label: str) -> bool:
    with suppress(OSError, ValueError):
        return bool(
            json.loads((folder / COMPARISON_FILE).read_bytes()) == _description(request, solver_label)
        )
    return not os.path.isfile(folder) and not any(os.path.lexists(folder / name) for name in _OUTPUTS)


def _report_files(
    request: Request, comparison: dict[Flow, list[Entry]], solver_label: str, command: str
) -> dict[str, bytes]:
    names, airfoils = list(request.airfoils), list(request.airfoils.values())
    shapes = [shapes_chart("Shapes", airfoils), *curvature_charts(airfoils)]
    polars = [
        Section(
            f"Polars at {flow_text(flow)}",
            "",
            names,
            polar_charts([each.polar for each in entries], solver_label),
        )
        for flow, entries in comparison.items()
    ]
    flow, entries = next(iter(comparison.items()))
    pressures = [
        pressure_chart(
            f"Cl {cl:g}", [o.pressure if isinstance(o, Solution) else None for o in outcomes], solver_label
        )
        for cl, *outcomes in zip(request.lifts, *(entry.at_lifts for entry in entries), strict=True)
    ]
    sections = [
        Section(
            "Figures",
            tables=[comparison_table(*pair, request.lifts, solver_label) for pair in comparison.items()],
        ),
        Section("Shape", "", names, shapes, [shape_table(zip(names, map(measure, airfoils), strict=True))]),
        *polars,
        Section(f"Pressure at {flow_text(flow)}", "", names, pressures),
        Section("To repeat it", made_with(solver_label), code=command),
    ]
    warnings = [f"{name}: {warning}" for name, each in request.airfoils.items() for warning in each.warnings]
    title = " vs ".join(names) if len(names) <= 4 else f"{len(names)} airfoils compared"
    legend = key(names)
    return {
        "report.html": page(title, comparison_verdict(comparison, solver_label), "plain", warnings, sections),
        "shapes.png": sheet([legend, *shapes]),
        "polars.png": sheet([legend], *(section.charts for section in polars)),
    }
