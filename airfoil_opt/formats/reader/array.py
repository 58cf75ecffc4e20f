"""An airfoil from an array, put through the same checks and placement as one from a file."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from airfoil_opt.errors import InputError
from airfoil_opt.formats.reader import airfoil_of
from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.table.listing import Listing
from airfoil_opt.formats.reader.table.rows import FEWEST_POINTS
from airfoil_opt.formats.reader.trace import Trace
from airfoil_opt.geometry.airfoil import Airfoil, as_complex

_MOST_POINTS = 20_000  # as in a file
_LARGEST = 1e12  # no unit gives more, and squares of it are still safe


def make_airfoil(points: ArrayLike, name: str = "airfoil") -> Airfoil:
    """From (n, 2) rows of x and y, in any unit and either direction. Messages count rows as lines, from 1."""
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
    return airfoil_of(listing, Findings(Path("points")))
