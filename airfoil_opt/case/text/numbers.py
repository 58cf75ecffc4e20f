"""Numbers as people write them: 1e6, 200k, 1.5M, 1,000,000, 0,6 and 12%."""

import math
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)([kKM%]?)", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}([,_' ])\d{3}(\1\d{3})*(\.\d+)?[kKM]?|[1-9]\d{0,2}(\.)\d{3}(\.\d{3})+"
)
_ONE_NUMBER_WITH_COMMAS = re.compile(r"[1-9]\d{0,2}(,\d{3})+|-?\d,\d+")
_WITH_UNIT = re.compile(r"(.*[\d.])\s*([a-zA-Z/°\"]+)")
_POWERS = {"": 0, "k": 3, "K": 3, "M": 6, "%": -2}


def parse_number(value: object) -> float:
    """The finite number that `value` stands for; ValueError says how to write one."""
    number = math.nan
    if isinstance(value, str):
        text = re.sub(r"\s+(?=[kKM%]$)", "", value.strip().replace("−", "-").replace("\u202f", " "))
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1] or grouped[4], "")
        if found := _NUMBER.fullmatch(text.replace(",", ".")):
            number = float(Decimal(found[1]).scaleb(_POWERS[found[2]]))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        number = float(value)
    if not math.isfinite(number):
        raise ValueError(f"{describe(value)} is not a number. Write it like 0.6, 1e6 or 200k")
    return number


def parse_measure(value: object, units: Mapping[str, float]) -> float:
    """As `parse_number`, for a number that may end in a unit. `units` has the size of each, by its name."""
    found = _WITH_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None
    if found and found[2].lower() in units:
        return round(parse_number(found[1]) * units[found[2].lower()], 9)
    if found and found[2] not in _POWERS:
        raise ValueError(f"{describe(found[2])} is not a unit here. Use one of {', '.join(units)}")
    return parse_number(value)


def parse_whole(value: object) -> int:
    """As `parse_number`, for a whole number."""
    if isinstance(value, str) and re.fullmatch(r"\d{1,30}", value, re.ASCII):
        return int(value)  # a long seed would lose digits as a float
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    number = parse_number(value)
    if not number.is_integer():
        raise ValueError(f"{describe(value)} is not a whole number. Write it like 30")
    return int(number)


def listed(texts: Sequence[str]) -> list[str]:
    """The values in these texts, each of which may list several with commas."""
    return [
        part
        for text in texts
        for part in ([text] if _ONE_NUMBER_WITH_COMMAS.fullmatch(text) else text.split(","))
    ]


def describe(value: object) -> str:
    """A value in few words, for a message."""
    if isinstance(value, dict | list):
        return "a list" if isinstance(value, list) else "a group of keys"
    return "an empty value" if value is None else repr(value if len(str(value)) < 40 else f"{value!s:.40}…")
