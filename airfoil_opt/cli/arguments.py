"""Reading what was typed after an option."""

from collections.abc import Sequence
from typing import Any

from airfoil_opt.case.text.document import parse_yaml
from airfoil_opt.errors import InputError
from airfoil_opt.files import readable


def overrides(changes: Sequence[str]) -> dict[str, Any]:
    """From each `--set KEY=VALUE`. A value in brackets or quotes is YAML, and any other is taken as typed."""
    found = {}
    for change in changes:
        key, has_value, text = (part.strip() for part in readable(change).partition("="))
        if not has_value or not text:
            raise InputError(f"--set {change}: expected KEY=VALUE, such as --set flow.reynolds=5e5")
        if key in found:
            raise InputError(f"--set {key}: given twice. Remove one.")
        found[key] = parse_yaml(text, f"--set {key}") if text[0] in "[{'\"" or text == "null" else text
    return found
