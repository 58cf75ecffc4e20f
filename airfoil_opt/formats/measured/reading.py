"""Reading a file of measured polars. A row is read whole, or the file is refused with its line."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from airfoil_opt.files import clean_name
from airfoil_opt.formats.measured.headings import FIGURES, Column, headings_in
from airfoil_opt.formats.measured.measurement import MeasuredPoint, Measurement
from airfoil_opt.formats.measured.notes import stated
from airfoil_opt.formats.measured.table import Table
from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.text.lines import Line, read_lines, row_values

_LONGEST_LINE = 2000  # characters
_MOST_CANDIDATES = 12  # ways to split the lines above a table that may be its headings
# XFoil's reference polars have no headings, but blocks of these pairs, and a last one for transition.
_BLOCKS = (("cd", "cl"), ("alpha", "cl"), ("alpha", "cm"))
_END_OF_BLOCK = (999, 999)
_STEEPEST_LIFT = 1.0  # Cl per degree: nine times a section's, and a sixth of its slope per radian

Fields = dict[str, Any]  # of a MeasuredPoint


def read_measurement(path: str | os.PathLike[str]) -> Measurement:
    """The points in a table with named columns, or in a polar file of XFoil, XFLR5, Airfoil Tools or UIUC.

    Raises:
        InputError: With the line and the fix, if the file has no such table or is ambiguous.
    """
    findings = Findings(Path(os.path.expanduser(path)))
    lines = read_lines(findings)
    if long := next((line for line in lines if len(line.raw) > _LONGEST_LINE), None):
        raise findings.refusal(
            long.number, f"longer than the limit of {_LONGEST_LINE:,} characters. Is it a polar?"
        )
    has_blocks = any(line.values == _END_OF_BLOCK for line in lines)
    rows = dict(_block_rows(lines, findings) if has_blocks else _table_rows(lines, findings))
    points = _checked(rows, findings)
    if not points:
        raise findings.refusal(
            None,
            "found no rows under headings that name two of alpha, Cl, Cd and Cm. "
            "Put a line such as `alpha, cl, cd` above the numbers.",
        )
    return Measurement(clean_name(findings.path.name), points, tuple(findings.warnings))


@contextmanager
def _blaming(number: int, findings: Findings) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise findings.refusal(number, str(error)) from error


def _table_rows(lines: list[Line], findings: Findings) -> Iterator[tuple[int, Fields]]:
    """Each row by its line, with what the text above it states. New headings may follow any row."""
    table: Table | None = None
    columns: dict[str, Column] = {}
    candidates: list[Table] = []
    notes: Fields = {}
    rows, passed_over = {}, []
    for line, below in zip(lines, [*(line.text for line in lines[1:]), ""], strict=False):
        tables = [] if line.is_comment else [*candidates, *([table] if table else [])]
        if readers := [reader for reader in tables if reader.is_row(line.raw)]:
            # A title or a comment may name the columns too.
            best = max(readers, key=lambda reader: (reader.fits(line.raw), not reader.is_comment))
            if best is not table:
                with _blaming(best.headings.line, findings):
                    table, columns = best, best.headings.columns()
            with _blaming(line.number, findings):
                rows[line.number] = notes | best.read(line.raw, columns)
            rows[line.number]["supersonic"] = (
                rows[line.number].get("supersonic") or "# supersonic" in line.raw
            )
            candidates = []
            continue
        with _blaming(line.number, findings):
            notes |= (said := stated(line.text, below))
        found = [Table(headings, line.is_comment) for headings in headings_in(line.number, line.raw)]
        candidates = [*found, *candidates][:_MOST_CANDIDATES]
        if tables and not (said or found) and len(re.findall(r"(?<![\w.])\d*[.,]\d+", line.text)) >= 2:
            passed_over.append(line.number)
    if passed_over and rows:
        findings.warn(f"Left out {list_lines(passed_over)}, which does not begin like a row.")
    is_stated_below = not any("reynolds" in row for row in rows.values())
    return ((number, notes | row if is_stated_below else row) for number, row in rows.items())


def _block_rows(lines: list[Line], findings: Findings) -> Iterator[tuple[int, Fields]]:
    block = 0
    notes: Fields = {}
    for line in lines:
        numbers, _, remark = ("", "", line.text) if line.is_comment else line.text.partition("|")
        with _blaming(line.number, findings):
            notes |= stated(remark, "")
        values = row_values(numbers)
        if values == _END_OF_BLOCK:
            block += 1
        elif numbers and (len(values) != 2 or not np.isfinite(values).all()):
            raise findings.refusal(
                line.number, f"{line.quoted} is not two numbers. Correct it, or remove it."
            )
        elif numbers and block < len(_BLOCKS):
            yield line.number, notes | dict(zip(_BLOCKS[block], values, strict=True))


def _checked(rows: dict[int, Fields], findings: Findings) -> tuple[MeasuredPoint, ...]:
    """The points that have two figures or more, without the values that only stand for missing ones."""
    if void := [number for number, row in rows.items() if row.get("supersonic")]:
        findings.warn(f"Left out {list_lines(void)}, where the flow is supersonic.")
    if dragless := [number for number, row in rows.items() if row.get("cd", 1) <= 0]:
        findings.warn(f"Left out the Cd on {list_lines(dragless)}, which is not above zero.")
    has_moment = any(row.get("cm") for row in rows.values())  # a tunnel without a moment balance writes zeros
    points = []
    for row in (row for row in rows.values() if not row.get("supersonic")):
        if "reynolds_sqrt_cl" in row:
            row |= {"reynolds": row["reynolds_sqrt_cl"], "follows_lift": True}
        if "trip_upper" in row and "trip_lower" in row:
            row["is_tripped"] = min(row["trip_upper"], row["trip_lower"]) < 1
        row |= {
            "cd": row["cd"] if row.get("cd", 0) > 0 else None,
            "cm": row.get("cm") if has_moment else None,
        }
        if sum(row.get(name) is not None for name in FIGURES) >= 2:
            points.append(MeasuredPoint(**{name: row[name] for name in MeasuredPoint._fields if name in row}))
    _refuse_radians(points, findings)
    return tuple(points)


def _refuse_radians(points: list[MeasuredPoint], findings: Findings) -> None:
    lifts = np.array([(point.alpha, point.cl) for point in points if None not in (point.alpha, point.cl)])
    # At a single angle, the lift may still change with the Reynolds number or with a flap.
    if lifts.size and 0.05 < np.ptp(lifts[:, 0]) < np.ptp(lifts[:, 1]) / _STEEPEST_LIFT:
        cause = (
            'the lift rises too steeply for angles in degrees. For radians, head their column "alpha (rad)".'
        )
        raise findings.refusal(None, cause)
