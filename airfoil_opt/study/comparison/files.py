"""A comparison's coordinate files and polars."""

import itertools
import os
import re
from contextlib import suppress
from pathlib import Path

from airfoil_opt.aero.flows import file_suffix
from airfoil_opt.formats.export import selig_text
from airfoil_opt.formats.polars.tables import xfoil_polar_text
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.storage.csv_files import LAYER_FILE, POLARS_FILE, csv_bytes, layer_csv, polars_csv
from airfoil_opt.storage.places import numbered, slug
from airfoil_opt.study.comparison.misses import MISSES_FILE, miss_rows
from airfoil_opt.study.comparison.request import PolarsRequest
from airfoil_opt.study.comparison.solving import Entries, layer_sources
from xfoil_bridge.commands import MOST_POINTS

_LONGEST_FOIL_NAME = 64  # leaves room for a number within the 80 of a name line


def data_files(request: PolarsRequest, comparison: Entries, path: Path) -> dict[str, bytes]:
    """For the folder `path`: the CSV files, and each section's coordinates and polars for XFLR5."""
    files = {}
    for index, (stem, name, content) in enumerate(outline_files(request, path)):
        files[f"{stem}.dat"] = content
        for flow, entries in comparison.items():
            polar = xfoil_polar_text(name, entries[index].polar, request.solver.label)
            files[f"{stem}{file_suffix(flow)}.txt"] = polar.encode(errors="replace")
    polars = [(entry.name, entry.polar) for entries in comparison.values() for entry in entries]
    files[LAYER_FILE] = layer_csv(layer_sources(request, comparison), request.solver.label)
    if rows := miss_rows(request, comparison):
        files[MISSES_FILE] = csv_bytes(
            list(rows[0]), ([*(row | {"solver": request.solver.label}).values()] for row in rows)
        )
    return files | {POLARS_FILE: polars_csv(polars, request.solver.label)}


def outline_files(request: PolarsRequest, path: Path | None) -> list[tuple[str, str, bytes]]:
    """For each section: a stem for its files, its name, and its coordinate file. No two are the same.

    XFLR5 attaches a polar only to a foil of exactly its name, and cuts names short at a # or a !. A stem is
    passed over if the folder `path` has a different coordinate file of that name.
    """
    files: list[tuple[str, str, bytes]] = []
    for section in request.sections:
        used_stems, used_names = {file[0] for file in files}, {file[1] for file in files}
        outline = section.outline
        points = outline.points if len(outline.points) <= MOST_POINTS else outline.resampled(MOST_POINTS)
        plain = re.sub("[#!]", " ", section.name).replace("°", " deg")[:_LONGEST_FOIL_NAME]
        texts = (
            selig_text(Airfoil(f"{plain} ({n})" if n > 1 else plain, points)) for n in itertools.count(1)
        )
        text = next(text for text in texts if text.partition("\n")[0] not in used_names)
        content = text.encode(errors="replace")
        signed = re.sub(r"flap -(?=[\d.]+°$)", "flap minus ", section.name)
        stems = (path.name for path in numbered(Path(), slug(signed).lower()) if path.name not in used_stems)
        stem = next(stem for stem in stems if path is None or _is_free(path / f"{stem}.dat", content))
        files.append((stem, text.partition("\n")[0], content))
    return files


def _is_free(file: Path, content: bytes) -> bool:
    """The user's own coordinate files may lie in the same folder."""
    with suppress(OSError):
        return file.read_bytes() == content
    return not os.path.lexists(file)
