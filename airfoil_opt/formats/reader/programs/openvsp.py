"""OpenVSP's two formats: points in an `.af` file, and Bézier segments in a `.bz` file."""

import re
from dataclasses import replace

import numpy as np

from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.programs.control_points import POINTS_PER_SIDE, sampled
from airfoil_opt.formats.reader.table.listing import Listing, read_table
from airfoil_opt.formats.reader.table.rows import require_enough
from airfoil_opt.formats.reader.text.lines import Line, header_of
from airfoil_opt.formats.reader.trace import Trace
from airfoil_opt.geometry.airfoil import cosine_spacing

_FLAG = re.compile(r"([01])(?:[\s,;]+(sym\w* flag)\b.*|[\s,;]*)", re.IGNORECASE)
_COUNT = re.compile(r"[0-9]+(?:[\s,;]+[A-Za-z].*|[\s,;]*)")
_MOST_SEGMENTS = 2000


def read_point_file(lines: list[Line], findings: Findings) -> Listing | None:
    """An `.af` file: a remark, the name, a symmetry flag, counts, then each side from its leading edge."""
    for index, line in enumerate(lines[:3]):
        flag = _FLAG.fullmatch(line.text)
        if flag and (flag[2] or "AIRFOIL FILE" in lines[0].text.upper()):
            start = index + 1
            while start < min(index + 3, len(lines)) and _COUNT.fullmatch(lines[start].text):
                start += 1
            title = lines[index - 1].text if index == 2 else ""
            return replace(read_table(lines[start:], findings), title=title, is_symmetric=flag[1] == "1")
    return None


def read_bezier_file(lines: list[Line], findings: Findings) -> Listing | None:
    """A `.bz` file: each row has a segment's degree, its range of t, and x and y of its control points."""
    if not any(line.text.lower().startswith("num bezier seg") for line in header_of(lines)):
        return None
    rows = [line for line in lines if line.values or re.match(r"[0-9]+\s*,", line.text)]
    if not 0 < len(rows) <= _MOST_SEGMENTS:
        raise findings.refusal(None, f"give 1 to {_MOST_SEGMENTS:,} Bezier segments, one a line.")
    # Many short segments are already closer together where the outline bends.
    count = max(2 * POINTS_PER_SIDE // len(rows), 2) + 1
    places = cosine_spacing(count) if len(rows) <= 4 else np.linspace(0, 1, count)
    pieces = [sampled(_control_points(row, findings), places, findings) for row in rows]
    points = sum((piece[1:] for piece in pieces), pieces[0][:1])
    points = points[np.r_[True, np.abs(np.diff(points.z)) > 1e-12]]  # a sharp edge has a base of no length
    require_enough(len(points), findings)
    findings.warn("Read the rows as the control points of Bezier segments.")
    return Listing("", points)


def _control_points(row: Line, findings: Findings) -> Trace:
    if len(row.values) < 7 or len(row.values) != 3 + 2 * (row.values[0] + 1):
        cause = f"{row.quoted} is not a Bezier segment: a degree, two values of t and the points. Correct it."
        raise findings.refusal(row.number, cause)
    z = np.array(row.values[3::2]) + 1j * np.array(row.values[4::2])
    return Trace(z, np.full(len(z), row.number))
