"""A comparison's folder: its polars, plots and report.html."""

import itertools
import os
import re
from contextlib import suppress
from pathlib import Path

from airfoil_opt.aero.flows import file_suffix
from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.formats.export import selig_text
from airfoil_opt.formats.polars.tables import xfoil_polar_text
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.quantities.shape import measure
from airfoil_opt.report.charts import curvature_charts, polar_charts, shapes_chart, solved_pressure_chart
from airfoil_opt.report.page import Section, page
from airfoil_opt.report.pictures import Pictures
from airfoil_opt.report.tables import flow_text, shape_table
from airfoil_opt.storage.csv_files import POLARS_FILE, polars_csv
from airfoil_opt.storage.places import numbered, slug
from airfoil_opt.storage.record import made_with
from airfoil_opt.storage.study_folder import StudyFolder
from airfoil_opt.study.comparison.request import PolarsRequest
from airfoil_opt.study.comparison.solving import Entries
from airfoil_opt.study.comparison.tables import comparison_table, comparison_verdict
from xfoil_bridge.commands import MOST_POINTS

COMPARISON_FORMAT = 1
COMPARISON_FILE = "comparison.json"

_LONGEST_FOIL_NAME = 64  # leaves room for a number within the 80 of a name line


def comparison_folder(out: str | os.PathLike[str] | None, request: PolarsRequest) -> StudyFolder:
    """Only the same comparison is ever written over."""
    asked = request.identity() | {"alphas": list(request.alphas), "lifts": list(request.lifts)}
    name = " vs ".join(list(request.airfoils)[:3])
    return StudyFolder.choose(
        out, "comparisons", name, COMPARISON_FILE, {"format": COMPARISON_FORMAT} | asked
    )


def write_comparison(
    folder: StudyFolder, request: PolarsRequest, comparison: Entries, command: str = ""
) -> None:
    """Write every file into a folder that the caller holds. `command` is the one that repeats it."""
    files = _report_files(request, comparison, command)
    # Each section's coordinates and its polars in XFoil's layout, which XFLR5 imports.
    for index, (stem, name, content) in enumerate(outline_files(request, folder.path)):
        files[f"{stem}.dat"] = content
        for flow, entries in comparison.items():
            polar = xfoil_polar_text(name, entries[index].polar, request.solver.label)
            files[f"{stem}{file_suffix(flow)}.txt"] = polar.encode(errors="replace")
    polars = [(entry.name, entry.polar) for entries in comparison.values() for entry in entries]
    files[POLARS_FILE] = polars_csv(polars, request.solver.label)
    panels = {"polars": PANELINGS[0], "lifts": PANELINGS} if request.solver.name == "xfoil" else None
    folder.write({"panels": panels}, files)


def outline_files(request: PolarsRequest, path: Path | None) -> list[tuple[str, str, bytes]]:
    """For each section: a stem for its files, its name, and its coordinate file. No two are the same.

    XFLR5 attaches a polar only to a foil of exactly its name, and cuts names short at a # or a !. A stem is
    passed over if the folder `path` has a different coordinate file of that name.
    """
    files: list[tuple[str, str, bytes]] = []
    for section in request.sections:
        used_stems, used_names = {each[0] for each in files}, {each[1] for each in files}
        outline = section.outline
        points = outline.points if len(outline.points) <= MOST_POINTS else outline.resampled(MOST_POINTS)
        plain = re.sub("[#!]", " ", section.name).replace("°", " deg")[:_LONGEST_FOIL_NAME]
        texts = (
            selig_text(Airfoil(f"{plain} ({n})" if n > 1 else plain, points)) for n in itertools.count(1)
        )
        text = next(each for each in texts if each.partition("\n")[0] not in used_names)
        content = text.encode(errors="replace")
        signed = re.sub(r"flap -(?=[\d.]+°$)", "flap minus ", section.name)
        stems = (each.name for each in numbered(Path(), slug(signed).lower()) if each.name not in used_stems)
        stem = next(each for each in stems if path is None or _is_free(path / f"{each}.dat", content))
        files.append((stem, text.partition("\n")[0], content))
    return files


def _is_free(file: Path, content: bytes) -> bool:
    """The user's own coordinate files may lie in the same folder."""
    with suppress(OSError):
        return file.read_bytes() == content
    return not os.path.lexists(file)


def comparison_sections(request: PolarsRequest, comparison: Entries) -> dict[str, list[Section]]:
    """What is shown of a comparison: its Figures, its Shape, and its Polars and Pressure in each flow."""
    names, solver_label = [each.label for each in request.sections], request.solver.label
    shapes = [shapes_chart("Shapes", [each.outline for each in request.sections])]
    shapes += curvature_charts([each.airfoil for each in request.sections])
    measures = shape_table((request.labels[name], measure(each)) for name, each in request.airfoils.items())
    undeflected = "Curvature and the table are of the undeflected shapes." if request.flaps else ""
    sections: dict[str, list[Section]] = {
        "Figures": [
            Section("Figures", tables=[comparison_table(request, *pair) for pair in comparison.items()])
        ],
        "Shape": [Section("Shape", undeflected, names, shapes, [measures])],
        "Polars": [],
        "Pressure": [],
    }
    for flow, entries in comparison.items():
        polars = polar_charts([each.polar for each in entries], solver_label)
        pressures = [
            solved_pressure_chart(cl, flow, [each.at_lifts[index] for each in entries], solver_label)
            for index, cl in enumerate(request.lifts)
        ]
        sections["Polars"].append(Section(f"Polars at {flow_text(flow)}", "", names, polars))
        sections["Pressure"].append(Section(f"Pressure at {flow_text(flow)}", "", names, pressures))
    return sections


def _report_files(request: PolarsRequest, comparison: Entries, command: str) -> dict[str, bytes]:
    [figures], [shape], polars, pressures = comparison_sections(request, comparison).values()
    last = Section("To repeat it" if command else "Versions", made_with(request.solver.label), code=command)
    sections = [figures, shape, *polars, *(pressures[:1] if request.lifts else []), last]
    count, pictures = len(request.airfoils), Pictures()
    title = " vs ".join(request.labels.values()) if count <= 4 else f"{count} airfoils compared"
    verdict = comparison_verdict(comparison, request.solver.label)
    return {
        "report.html": page(title, verdict, "plain", request.warnings, sections, pictures),
        "shapes.png": pictures.sheet(shape.names, shape.charts),
        "polars.png": pictures.sheet(shape.names, *(section.charts for section in polars)),
    }
