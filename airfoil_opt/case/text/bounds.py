"""A bound: a number, or the starting airfoil's own figure, as `start`, `start - 0.05` or `start + 5%`."""

import re

from airfoil_opt.case.text.numbers import describe, parse_number

Bound = float | str  # text is in the spelling that `parse_bound` gives

_RELATIVE = re.compile(r"\s*start\s*(?:([-+−–])\s*([\d.,].*))?", re.IGNORECASE)


def parse_bound(value: object) -> Bound:
    """The number, or the expression in one spelling. ValueError says how to write one."""
    if not (isinstance(value, str) and "start" in value.lower()):
        return parse_number(value)
    found = _RELATIVE.fullmatch(value)
    if found is None:
        raise ValueError(f"{describe(value)} is not a bound. Write it like start, start - 0.05 or start + 5%")
    if found[1] is None:
        return "start"
    size, is_share = parse_number(found[2]), found[2].rstrip().endswith("%")
    return f"start {'+' if found[1] == '+' else '-'} " + (
        f"{100 * size:.12g}%" if is_share else f"{size:.12g}"
    )


def resolve(bound: Bound, start: float) -> float:
    """The bound's number, when the starting airfoil has the figure `start`. A percentage is of its size."""
    if not isinstance(bound, str):
        return bound
    if bound == "start":
        return start
    _, sign, size = bound.split()
    step = parse_number(size) * (abs(start) if size.endswith("%") else 1)
    return start + step if sign == "+" else start - step
