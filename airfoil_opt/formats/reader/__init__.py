"""One reader for every coordinate file, and for arrays. It tells the layout from the content.

`text` makes lines of numbers. `programs` takes the points from the formats of particular programs, and
`table` from any other. `outline` puts them in order at unit chord, and judges the shape.
"""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from airfoil_opt.errors import InputError, checked_switch
from airfoil_opt.files import clean_name
from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.outline.checks import check_shape, check_smoothness
from airfoil_opt.formats.reader.outline.edges import in_selig_order
from airfoil_opt.formats.reader.outline.loop import first_loop
from airfoil_opt.formats.reader.outline.placement import at_unit_chord, uncrossed
from airfoil_opt.formats.reader.programs import aerodyn, airfoil_editor, control_points, openvsp, xoptfoil
from airfoil_opt.formats.reader.table.listing import Listing, read_table
from airfoil_opt.formats.reader.table.rows import FEWEST_POINTS
from airfoil_opt.formats.reader.text.lines import Line, read_lines
from airfoil_opt.formats.reader.trace import Trace
from airfoil_opt.geometry.airfoil import Airfoil, as_complex
from airfoil_opt.geometry.interpolation import Points, as_pairs

_LARGEST = 1e12  # no unit gives more, and squares of it are still safe
_MOST_POINTS = 20_000  # as in a file
_COARSEST_RESOLUTION = 1e-4  # chords; a coarser table is no reason to miss a limit by more

# Each gives None for a file that is not in its format.
_FORMATS = (
    airfoil_editor.read_json_shape,
    aerodyn.read_shape,
    openvsp.read_point_file,
    openvsp.read_bezier_file,
    xoptfoil.read_shape_functions,
    control_points.read_control_polygon,
)


def read_airfoil(path: Path, level: bool = True) -> Airfoil:
    """The airfoil in a coordinate file, in Selig order at unit chord.

    Its `warnings` say what was changed or is doubtful. What is not one airfoil raises `InputError`.
    Unless `level`, a tilted chord stays as it is drawn.
    """
    findings = Findings(path)
    return _airfoil_of(_listing(read_lines(findings), findings), level, findings)


def make_airfoil(points: ArrayLike, name: str = "airfoil", *, level: bool = True) -> Airfoil:
    """From (n, 2) rows of x and y, in any unit and either direction. Messages count rows as lines, from 1.

    With `level=False`, a tilted chord stays as it is drawn.
    """
    try:
        rows = np.array(points, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError.at("points", "expected rows of two numbers, x and y.") from error
    if rows.ndim != 2 or rows.shape[1] != 2:
        raise InputError.at("points", f"expected the shape (n, 2), not {rows.shape}. Try np.c_[x, y].")
    if not FEWEST_POINTS <= len(rows) <= _MOST_POINTS:
        raise InputError.at("points", f"has {len(rows):,} rows. Give {FEWEST_POINTS} to {_MOST_POINTS:,}.")
    if (unusable := np.flatnonzero(~(np.abs(rows) < _LARGEST).all(axis=1))).size:
        raise InputError.at("points", f"points[{unusable[0]}] is not finite, or is too large. Remove it.")
    listing = Listing(str(name).strip() or "airfoil", Trace(as_complex(rows), np.arange(1, len(rows) + 1)))
    return _airfoil_of(listing, checked_switch("level", level), Findings(Path("points")))


def _airfoil_of(listing: Listing, level: bool, findings: Findings) -> Airfoil:
    """The listed points in Selig order at unit chord, with their shape checked."""
    ordered = in_selig_order(first_loop(listing, findings), listing.is_blade_section, findings)
    outline, kept_chord = at_unit_chord(ordered, level, findings)
    outline = uncrossed(outline, findings)
    check_shape(outline, listing.is_blade_section, findings)
    check_smoothness(outline, findings)
    name = clean_name(listing.title) or clean_name(findings.path.stem) or "airfoil"
    # The rounding takes out the error of turning the points there and back.
    points = as_pairs(outline.z) if kept_chord is None else as_pairs(outline.z * kept_chord).round(12) + 0.0
    return Airfoil(
        name, points, tuple(findings.warnings), None, _resolution(ordered.z), kept_chord is not None
    )


def _resolution(z: Points) -> float:
    """The last decimal place that the heights use, in chords. It is 0 if they are not rounded."""
    for step in 10.0 ** -np.arange(9):
        if np.abs(z.imag / step - (z.imag / step).round()).max() < 1e-4:
            return min(float(step / np.ptp(z.real)), _COARSEST_RESOLUTION)
    return 0.0


def _listing(lines: list[Line], findings: Findings) -> Listing:
    for read in _FORMATS:
        if listing := read(lines, findings):
            return listing
    return read_table(lines, findings)
