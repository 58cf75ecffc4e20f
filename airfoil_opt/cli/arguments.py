"""Reading what was typed after an option."""

import re
from collections.abc import Sequence
from typing import Any

from airfoil_opt.case.document import parse_yaml
from airfoil_opt.case.numbers import parse_number
from airfoil_opt.errors import InputError

_ONE_NUMBER_WITH_COMMAS = re.compile(r"[1-9]\d{0,2}(,\d{3})+|-?\d,\d+")


def overrides(changes: Sequence[str]) -> dict[str, Any]:
    """From each `--set KEY=VALUE`. A value in brackets or quotes is YAML, and any other is taken as typed."""
    found = {}
    for change in changes:
        key, has_value, text = (part.strip() for part in change.partition("="))
        if not has_value or not text:
            raise InputError(f"--set {change}: expected KEY=VALUE, such as --set flow.reynolds=5e5")
        if key in found:
            raise InputError(f"--set {key}: given twice. Remove one.")
        found[key] = parse_yaml(text, f"--set {key}") if text[0] in "[{'\"" or text == "null" else text
    return found


def number(option: str, text: str, least: float, most: float) -> float:
    try:
        value = parse_number(text)
    except ValueError as error:
        raise InputError(f"{option}: {error}.") from error
    if not least <= value <= most:
        raise InputError(f"{option}: {text} is out of range. Give {least:g} to {most:g}.")
    return value


def numbers(option: str, texts: Sequence[str], least: float, most: float, most_values: int) -> list[float]:
    """From a repeated option, each of which may list several values with commas."""
    parts = [
        part
        for text in texts
        for part in ([text] if _ONE_NUMBER_WITH_COMMAS.fullmatch(text) else text.split(","))
    ]
    values = list(dict.fromkeys(number(option, part, least, most) for part in parts))
    if len(values) > most_values:
        raise InputError(f"{option}: {len(values)} values are past the limit of {most_values}. Give fewer.")
    return values
