"""OpenFAST's AeroDyn: a file of coordinates, or an airfoil-info file that holds or points at them.

`NumCoords` counts the rows that follow. The first is the reference point of the pitching moment, and the
rest are the outline. In place of the count, `@"file"` includes a file that begins with it.
"""

import os
import re
from dataclasses import replace
from itertools import takewhile

from airfoil_opt.files import system_path
from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.table.listing import Listing, read_table
from airfoil_opt.formats.reader.text.lines import Line, read_lines

_COUNT = re.compile(r'"?([0-9]{1,9})(?:\.0*)?"?[\s,;]+"?NumCoords\b', re.IGNORECASE)
_INCLUDE = re.compile(r"""@\s*(?:"([^"]+)"|'([^']+)'|(\S+))\s+NumCoords\b""", re.IGNORECASE)
_SETTING = re.compile(r"\S+\s+[A-Za-z]\w+")  # a value and its key, as in `1 NumTabs`
_REARMOST_REFERENCE = 0.999  # chords


def read_shape(lines: list[Line], findings: Findings) -> Listing | None:
    """The outline of an AeroDyn file. After an include, `findings` is about the included file."""
    for line in lines:
        if line.text[0] == "@" and (include := _INCLUDE.match(line.text)):
            return _included(include[include.lastindex or 1], line, findings)
    return _counted(lines, findings)


def _included(name: str, line: Line, findings: Findings) -> Listing:
    path = system_path(findings.path.parent / name.replace("\\", "/"))
    missing = findings.refusal(
        line.number,
        f"the shape is in {name!r}, but no AeroDyn coordinate file is there. Put it there, or name it.",
    )
    if not os.path.isfile(path):
        raise missing
    findings.warn(f"Read the shape from {name!r}, which line {line.number} points at.")
    findings.path = path
    listing = _counted(read_lines(findings), findings)
    if listing is None:
        raise missing
    return listing


def _counted(lines: list[Line], findings: Findings) -> Listing | None:
    for index, line in enumerate(lines):
        if not line.values and (count := _COUNT.match(line.text)):
            return _outline(int(count[1]), line, lines[index + 1 :], findings)
    return None


def _outline(count: int, count_line: Line, rest: list[Line], findings: Findings) -> Listing:
    content = (line for line in rest if not line.is_comment)
    block = list(takewhile(lambda line: line.values or not _SETTING.match(line.text), content))
    if not block:
        cause = "this AeroDyn file holds no coordinates, only polars. Name the airfoil's coordinate file."
        raise findings.refusal(count_line.number, cause)
    # Some files leave the reference point out, and begin at the trailing edge.
    has_reference = bool(block[0].values) and block[0].values[0] < _REARMOST_REFERENCE
    if len(block) != count:
        findings.warn(
            f"NumCoords on line {count_line.number} is {count}, but {len(block)} rows follow. Took the rows "
            "as they are."
        )
    listing = read_table(block[has_reference:], findings)
    return replace(listing, title="", is_blade_section=True)
