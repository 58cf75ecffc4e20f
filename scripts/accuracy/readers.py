"""Tables of published figures, through the reader of `compare --measured`."""

from pathlib import Path

import numpy as np

from airfoil_opt.errors import InputError
from airfoil_opt.formats.measured.measurement import MeasuredPolar
from airfoil_opt.formats.measured.reading import read_measurement


def read_polar(*paths: Path) -> MeasuredPolar:
    """The points of these files together. They must be read whole, and have angles, lifts and drags."""
    files = [read_measurement(path) for path in paths]
    for path, file in zip(paths, files, strict=True):
        if file.warnings:
            raise InputError(f"{path}: {file.warnings[0]} Use the file as it was published.")
    polar = MeasuredPolar(files[0].name, tuple(point for file in files for point in file.points))
    if lacking := [name for name in ("alpha", "cl", "cd") if np.isnan(polar.column(name)).all()]:
        raise InputError(f"{paths[-1]}: found no column of {lacking[0]}. Is it the right file?")
    return polar
