"""From the points of a file to one loop around the first airfoil in it."""

import re

import numpy as np

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.outline.sides import both_sides
from airfoil_opt.formats.reader.table.listing import Listing
from airfoil_opt.formats.reader.table.rows import FEWEST_POINTS, require_enough
from airfoil_opt.formats.reader.text.lines import Line
from airfoil_opt.formats.reader.trace import (
    SAME_POINT,
    Trace,
    along_length,
    far_ends,
    runs_one_way,
    second_side,
)

_MOST_BREAKS_TRIED = 200
_SMALLEST_SIZE = 1e-9


def first_loop(listing: Listing, findings: Findings) -> Trace:
    """A path once around the airfoil, from any point in either direction, without repeated neighbours."""
    points = _first_airfoil(listing.points, findings)
    _account_for_text(points, listing.lines, findings)
    points = _without_stray(points, findings)
    left, right = far_ends(points.z)
    if abs(right - left) < _SMALLEST_SIZE:
        raise findings.refusal(int(points.lines[0]), "all points are the same. Check the file.")
    if runs_one_way(points.z.real):
        points = both_sides(points, listing.is_symmetric, findings)
    restart = second_side(points.z)
    loop = _joined(points, restart)
    is_repeat = np.r_[False, np.abs(np.diff(loop.z)) < SAME_POINT * abs(right - left)]
    # Sides that are listed apart share their first point as a matter of form.
    repeats = [loop.lines[index] for index in np.flatnonzero(is_repeat) if index != restart]
    if repeats:
        findings.warn(f"Left out the repeat of a point on {list_lines(repeats)}.")
    require_enough(int((~is_repeat).sum()), findings)
    return loop[~is_repeat]


def _first_airfoil(points: Trace, findings: Findings) -> Trace:
    """Cut at the last break in the rows before which they go around exactly once."""
    breaks = np.flatnonzero(np.diff(points.lines) > np.median(np.diff(points.lines))) + 1
    if not len(breaks) or _goes_around_once(points):
        return points
    for end in breaks[:_MOST_BREAKS_TRIED][::-1]:
        if _goes_around_once(points[:end]):
            findings.warn(
                f"Read only the first outline, which ends on line {points.lines[end - 1]}. Left out the "
                f"rows from line {points.lines[end]} on."
            )
            return points[:end]
    return points


def _goes_around_once(points: Trace) -> bool:
    if len(points) < FEWEST_POINTS:
        return False
    z = along_length(_joined(points, second_side(points.z)).z)
    travel = np.abs(np.diff(z.real))
    return bool(1.9 < travel.sum() < 2.2 and abs((z[0] - z[-1]).real) < 0.04 and (travel > 0.5).sum() < 2)


def _account_for_text(points: Trace, lines: list[Line], findings: Findings) -> None:
    """Text among the points is a label, or else a row that must not be lost."""
    first, last = points.lines.min(), points.lines.max()
    among = [line for line in lines if not line.values and first < line.number < last and not line.is_comment]
    for line in among:
        if re.match(r"\W*[0-9]+[^0-9]|.*[.,][0-9]", line.text):
            raise findings.refusal(line.number, f"{line.quoted} is not a point. Correct or remove the row.")
        if re.fullmatch(r"(?i)\D*\b(?:thickness|camber)\b\D*", line.text):
            cause = (
                f"{line.quoted} heads a block that is not a side. Give x, camber and thickness as columns."
            )
            raise findings.refusal(line.number, cause)
    if skipped := [line.number for line in among if not line.is_heading]:
        findings.warn(f"Skipped the text among the points on {list_lines(skipped)}.")


def _without_stray(points: Trace, findings: Findings) -> Trace:
    """A point far from all others is a leftover at either end of the file, and a typing error within it."""
    index = int(np.abs(points.z - points.z.mean()).argmax())
    others = points[np.arange(len(points)) != index]
    left, right = far_ends(others.z)
    if np.abs(others.z - points.z[index]).min() <= 1.5 * abs(right - left):
        return points
    stray, line = points.z[index], int(points.lines[index])
    place = f"({stray.real:g}, {stray.imag:g})"
    if 0 < index < len(points) - 1:
        raise findings.refusal(line, f"the point {place} lies far from the rest. Correct or remove the row.")
    findings.warn(f"Left out the point {place} on line {line}, which lies far from the rest.")
    return others


def _joined(points: Trace, restart: int | None) -> Trace:
    return points if restart is None else points[:restart][::-1] + points[restart:]
