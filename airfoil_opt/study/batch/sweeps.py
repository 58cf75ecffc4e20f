"""A study's `sweep`: which keys it varies, over which values, and which of those keys are limits."""

import dataclasses
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from airfoil_opt.case.text.document import Document, Key, key_text, normal_key, parse_key
from airfoil_opt.case.text.numbers import parse_number, parse_whole
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.quantity import Quantity, defined
from airfoil_opt.quantities.shape import REVERSALS, SHAPE_QUANTITIES, THICKNESS

MOST_CASES = 5000

_RANGE_KEYS = ("from", "to", "steps")
_RANGE_EXAMPLE = "{from: 0.08, to: 0.16, steps: 5}"
_STEP_DIGITS = 6  # to which the values of a range are rounded, counted from the step's first
_FROM_START = re.compile(r"\s*start\s*(?:([-+−])\s*(.+?)\s*(%?))?\s*", re.IGNORECASE)
_LIMIT = re.compile(
    r"(constraints\.thickness_at\.\d+|constraints\.(?!penalty$|thickness_at$)\w+|points\.\d+\.limits\.\w+)"
    r"(?:\.(min|max))?"
)


@dataclass(frozen=True)
class SweptLimit:
    """A limit of which a study varies one bound."""

    key: str  # such as constraints.thickness or points.0.limits.cm
    side: str  # min or max

    @property
    def quantity(self) -> Quantity:
        """What it limits."""
        section, name, *rest = self.key.split(".")
        if section == "points":
            return defined(POINT_QUANTITIES, rest[-1])
        if name == "reversals":
            return dataclasses.replace(REVERSALS[0], title=name)
        return THICKNESS if name == "thickness_at" else defined(SHAPE_QUANTITIES, name)

    @property
    def sense(self) -> int:
        """1 if a greater figure is the harder one to reach, else -1."""
        return 1 if self.side == "min" else -1


@dataclass(frozen=True)
class SweptKey:
    """One key of the case, and the values that it takes."""

    path: str
    key: Key  # where the study file has it
    values: list[Any]

    @property
    def limit(self) -> SweptLimit | None:
        """The limit that this sweep tightens. A window whose two ends both move tightens nothing."""
        if len(self.values) < 2 or not (found := _LIMIT.fullmatch(self.path)):
            return None
        if found[2]:
            return SweptLimit(found[1], found[2])
        if not all(isinstance(value, dict) for value in self.values):
            return None
        bounds = [{normal_key(name): shown(bound) for name, bound in value.items()} for value in self.values]
        moving = [name for name in ("min", "max", "x") if len({bound.get(name) for bound in bounds}) > 1]
        return SweptLimit(found[1], moving[0]) if moving in (["min"], ["max"]) else None


def sweeps_in(document: Document, key: Key, value: Any) -> Iterator[SweptKey]:
    """The sweeps under `key` of a study. Key paths may be dotted, nested, or both."""
    if _is_range(value):
        value = _expanded(document, key, {normal_key(name): item for name, item in value.items()})
    elif isinstance(value, dict) and value:
        for name, inner in value.items():
            yield from sweeps_in(document, (*key, name), inner)
        return
    if not isinstance(value, list) or not value:
        raise document.error(key, f"expected a list of values. Write it like [1, 2, 3] or {_RANGE_EXAMPLE}.")
    seen = set()
    for index, item in enumerate(value):
        if (text := shown(item, str(key[-1]))) in seen:
            raise document.error((*key, index), "this value is in the list twice. Remove one.")
        seen.add(text)
    yield SweptKey(key_text(parse_key(key_text(key[1:]), document.place(key))), key, value)


def shown(value: Any, path: str = "") -> float | str:
    """A swept value as the summary lists and plots it."""
    if isinstance(value, str) and (path in ("airfoil", "name") or (value.isdecimal() and len(value) > 9)):
        return value
    try:
        return parse_number(value)
    except ValueError:
        return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).replace('"', "")


def _is_range(value: Any) -> bool:
    """`cl: {to: [0.8, 1]}` is none: it sweeps one end of a point's own range of lift."""
    return isinstance(value, dict) and any(
        normal_key(name) in _RANGE_KEYS and not isinstance(item, list | dict) for name, item in value.items()
    )


def _expanded(document: Document, key: Key, given: dict[str, Any]) -> list[str]:
    """`steps` evenly spaced values, both ends included, written as a user would write them."""
    if len(key) == 1:
        raise document.error(
            key, f"names no key. Write it like `constraints.thickness.min: {_RANGE_EXAMPLE}`."
        )
    if faults := [
        *(f"has no use for `{name}`" for name in given if name not in _RANGE_KEYS),
        *(f"needs `{name}`" for name in _RANGE_KEYS if name not in given),
    ]:
        raise document.error(key, f"a range {' and '.join(faults)}. Write it like {_RANGE_EXAMPLE}.")
    try:
        (first, unit), (last, last_unit) = _end(given["from"]), _end(given["to"])
        steps = parse_whole(given["steps"])
    except ValueError as error:
        raise document.error(key, f"{error}.") from error
    if not 2 <= steps <= MOST_CASES:
        raise document.error(key, f"`steps` is the number of values. Give from 2 to {MOST_CASES:,}.")
    if given_as_start := [name for name in ("from", "to") if str(given[name]).strip().lower() == "start"]:
        other = last_unit if "from" in given_as_start else unit
        unit, last_unit = (other, other) if other is not None else (unit, last_unit)
    if unit != last_unit:
        raise document.error(key, "`from` and `to` are of different kinds. Write both the same way.")
    step = (last - first) / (steps - 1)
    if not 0 < abs(step) < math.inf:
        raise document.error(key, "`from` and `to` span no usable range. Change one, or write a list.")
    decimals = _STEP_DIGITS - 1 - math.floor(math.log10(abs(step)))
    values = [first, *(round(first + step * index, decimals) for index in range(1, steps - 1)), last]
    return [_written(value, unit) for value in values]


def _end(value: Any) -> tuple[float, str | None]:
    """A number and None; or an offset from `start`, and its unit: "%" or ""."""
    if isinstance(value, str) and (found := _FROM_START.fullmatch(value)):
        return (parse_number(found[1] + found[2]), found[3]) if found[1] else (0.0, "")
    return parse_number(value), None


def _written(value: float, unit: str | None) -> str:
    if unit is None:
        return f"{value:z.15g}"
    return f"start {'-' if value < 0 else '+'} {abs(value):.15g}{unit}" if value else "start"
