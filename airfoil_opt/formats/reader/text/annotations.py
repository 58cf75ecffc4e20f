"""What people write beside the numbers of a row: labels, parentheses and units."""

import re

from airfoil_opt.formats.reader.findings import Findings, list_lines
from airfoil_opt.formats.reader.text.cells import minus_for_brackets, split_cells, units_in, value_of
from airfoil_opt.formats.reader.text.lines import Line, may_be_row, row_values


def with_annotations_read(lines: list[Line], findings: Findings) -> list[Line]:
    """The lines, with the values of each row as its labels, parentheses and units mean them."""
    return _in_one_unit(_with_bracketed_signs(_with_labelled_rows(lines, findings), findings), findings)


def _with_labelled_rows(lines: list[Line], findings: Findings) -> list[Line]:
    """Take in rows with a word beside their numbers: one among plain rows, or a whole column of them."""
    plain = {line.number for line in lines if line.values}
    labelled = {line.number: values for line in lines if not line.values and (values := _beside_label(line))}
    if len(labelled) <= len(plain):
        labelled = {
            line.number: labelled[line.number]
            for line in lines[1:]
            if line.number in labelled
            and not line.text[0].isalpha()
            and {line.number - 1, line.number + 1} & plain
        }
    if labelled:
        findings.warn(f"Ignored the words beside the numbers on {list_lines(labelled)}.")
    return [
        line._replace(values=labelled[line.number]) if line.number in labelled else line for line in lines
    ]


def _with_bracketed_signs(lines: list[Line], findings: Findings) -> list[Line]:
    """Parentheses mark a doubtful value in NACA's tables, and a negative one in a spreadsheet."""
    rows = [line for line in lines if line.values]
    signed = {
        row.number: values
        for row in rows
        if "(" in row.text
        and (text := minus_for_brackets(row.text)) != row.text
        and len(values := row_values(text)) == len(row.values)
    }
    if not signed:
        return lines
    # The tables bracket only the two ends of the outline, and a spreadsheet has no other minus sign.
    are_negative = 2 < len(signed) < len(rows) - 1 and not any(min(row.values) < 0 for row in rows)
    sign = "negative" if are_negative else "positive"
    findings.warn(f"Read the numbers in parentheses on {list_lines(signed)} as {sign}.")
    if not are_negative:
        return lines
    return [line._replace(values=signed.get(line.number, line.values)) for line in lines]


def _beside_label(line: Line) -> tuple[float, ...]:
    if line.is_comment or not may_be_row(line.text):
        return ()
    cells = split_cells(line.text)
    if cells and cells[0][0].isalpha() and value_of(cells[0]) is None:
        del cells[0]
    while cells and value_of(cells[-1]) is None and not re.search("[0-9]", cells[-1]):
        del cells[-1]
    return row_values(" ".join(cells)) if len(cells) >= 2 else ()


def _in_one_unit(lines: list[Line], findings: Findings) -> list[Line]:
    """Where the numbers carry different units, bring them all to millimetres."""
    rows = [line for line in lines if line.values]
    if not re.search("[mnt]", "".join(row.text for row in rows).lower()):
        return lines
    units = {row.number: units_in(row.text) for row in rows}
    if len({unit for row_units in units.values() for unit in row_units}) < 2:
        return lines
    converted = {}
    for row in rows:
        if len(units[row.number]) != len(row.values):
            cause = f"{row.quoted} lacks a unit, and the file has several. Give every number its unit."
            raise findings.refusal(row.number, cause)
        converted[row.number] = tuple(
            value * unit for value, unit in zip(row.values, units[row.number], strict=True)
        )
    findings.warn("Converted the file's different units to millimetres.")
    return [line._replace(values=converted.get(line.number, ())) for line in lines]
