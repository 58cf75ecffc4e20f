"""The shape functions of Xoptfoil2 and AirfoilEditor in blocks of rows, as in `.bez` and `.hicks` files.

Each side has a block from `Top Start` to `Top End`, or `Bottom Start` to `Bottom End`. Two numbers a row
are control points: of a B-spline if a `Knots` block follows, and else of a Bézier curve. Three are the
strength, place and width of Hicks-Henne bumps on the outline that follows `Seedfoil Start`.
"""

import re
from dataclasses import replace

import numpy as np

from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.programs.control_points import POINTS_PER_SIDE, sampled
from airfoil_opt.formats.reader.table.listing import Listing, read_table
from airfoil_opt.formats.reader.text.cells import split_cells, value_of
from airfoil_opt.formats.reader.text.lines import Line, may_be_row
from airfoil_opt.formats.reader.trace import Trace
from airfoil_opt.geometry.airfoil import Array, cosine_spacing

Blocks = dict[str, list[Line]]  # by their names in lower case

_MARK = re.compile(r"\W*((?:top|bottom)(?: knots)?|seedfoil)\s+(start|end)\W*", re.IGNORECASE)
_SIDES = ("top", "bottom")
_MOST_ROWS = 200  # in one block; Xoptfoil2 itself takes 100


def read_shape_functions(lines: list[Line], findings: Findings) -> Listing | None:
    """The outline that the file's blocks define."""
    if not any(_MARK.fullmatch(line.text) for line in lines if not line.values):
        return None
    blocks = _blocks(lines)
    title = "" if _MARK.fullmatch(lines[0].text) else lines[0].text
    if "seedfoil" in blocks or any(len(line.values) == 3 for line in blocks.get("top", [])[:1]):
        return replace(_bumped_seed(blocks, findings), title=title)
    top, bottom = (_side(blocks, side, findings) for side in _SIDES)
    kind = "B-spline" if "top knots" in blocks else "Bezier curve"
    findings.warn(f"Read the rows as the control points of one {kind} a side.")
    return Listing(title, top[::-1] + bottom[int(top.z[0] == bottom.z[0]) :])


def _blocks(lines: list[Line]) -> Blocks:
    blocks: Blocks = {}
    current: list[Line] = []
    for line in lines:
        if mark := _MARK.fullmatch(line.text):
            current = blocks.setdefault(mark[1].lower(), []) if mark[2].lower() == "start" else []
        elif not line.is_comment:
            current.append(line)
    return blocks


def _numbers(block: list[Line], width: int, findings: Findings) -> Array:
    """The block as (rows, width) values."""
    if len(block) > _MOST_ROWS:
        cause = f"more than the limit of {_MOST_ROWS} rows in one block. Export the shape as coordinates."
        raise findings.refusal(block[_MOST_ROWS].number, cause)
    rows = []
    for line in block:
        values = [value_of(cell) for cell in split_cells(line.text)] if may_be_row(line.text) else []
        if len(values) != width or not all(value is not None and abs(value) < 1e12 for value in values):
            expected = "1 number" if width == 1 else f"{width} numbers"
            cause = f"{line.quoted} is not a row of {expected}. Correct or remove it."
            raise findings.refusal(line.number, cause)
        rows.append(values)
    return np.array(rows, dtype=float).reshape(-1, width)


def _side(blocks: Blocks, side: str, findings: Findings) -> Trace:
    if not blocks.get(side):
        cause = f"the Bezier control points after `{side.title()} Start` are missing. Give both sides."
        raise findings.refusal(None, cause)
    x, y = _numbers(blocks[side], 2, findings).T
    control = Trace(x + 1j * y, np.array([line.number for line in blocks[side]]))
    knots = _numbers(blocks[f"{side} knots"], 1, findings)[:, 0] if f"{side} knots" in blocks else None
    # Control points crowd at a round leading edge, so even steps there already give close points.
    places = (cosine_spacing(POINTS_PER_SIDE) + np.linspace(0, 1, POINTS_PER_SIDE)) / 2
    return sampled(control, places, findings, knots)


def _bumped_seed(blocks: Blocks, findings: Findings) -> Listing:
    if not blocks.get("seedfoil"):
        cause = "these are Hicks-Henne bumps without the airfoil that they change. Name its .dat file."
        raise findings.refusal(None, cause)
    seed = read_table(blocks["seedfoil"], findings)
    x = seed.points.z.real
    top, bottom = (_bumps(_numbers(blocks.get(side, []), 3, findings), x) for side in _SIDES)
    rise = np.where(np.arange(len(x)) <= x.argmin(), top, bottom)
    findings.warn("Added the Hicks-Henne bumps to the seed airfoil.")
    return replace(seed, points=Trace(seed.points.z + 1j * rise, seed.points.lines))


def _bumps(bumps: Array, x: Array) -> Array:
    """The summed height at each x of (n, 3) bumps, whose place and width are bounded as in Xoptfoil2."""
    strength, place, width = bumps.T[:, :, None]
    power = np.log(0.5) / np.log(np.clip(place, 0.001, 0.999))
    heights = strength * np.sin(np.pi * np.clip(x, 0, 1) ** power) ** np.clip(width, 0.01, 50)
    return np.where((x > 0) & (x < 1), heights.sum(axis=0), 0)
