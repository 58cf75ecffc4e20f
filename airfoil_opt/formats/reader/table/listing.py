"""The points that a file lists, and the way to them for any table of numbers."""

import re
from dataclasses import dataclass, field

import numpy as np

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.table.columns import points_by_headings, points_in_columns
from airfoil_opt.formats.reader.table.rows import coordinate_rows, require_enough
from airfoil_opt.formats.reader.text.annotations import with_annotations_read
from airfoil_opt.formats.reader.text.lines import Line, header_of, title_of
from airfoil_opt.formats.reader.trace import Trace

_SYMMETRIC = re.compile(
    r"(?<!non-)(?<!not )(?<!semi-)(?<!semi )\bsym+[eé]tr|\bhalf\b|thickness form|±|\+/-"
    r"|\bnaca\W?(?:0|[16][0-9][-a])0[0-9]{2}",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Listing:
    """A file's points in its own order and units, and what it says of them."""

    title: str
    points: Trace
    lines: list[Line] = field(default_factory=list)  # to account for any text among the points
    is_symmetric: bool = False  # so one side may stand for both
    is_blade_section: bool = False  # so x runs from the leading edge however round the shape is


def read_table(lines: list[Line], findings: Findings) -> Listing:
    """Every point in the rows of `lines`."""
    lines = with_annotations_read(lines, findings)
    rows, headings = coordinate_rows(lines, findings)
    values, numbers = np.array([row.values for row in rows]), np.array([row.number for row in rows])
    points = points_by_headings(values, numbers, headings, findings) if headings else None
    if points is None:
        points = points_in_columns(values, numbers, findings)
    if (is_missing := np.isnan(points.z)).any():
        findings.warn(
            f"Left out the placeholder for a missing value on {list_lines(points.lines[is_missing])}."
        )
    require_enough(int((~is_missing).sum()), findings)
    is_symmetric = any(_SYMMETRIC.search(line.text) for line in header_of(lines))
    return Listing(title_of(lines), points[~is_missing], lines, is_symmetric)
