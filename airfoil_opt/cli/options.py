"""The words of the command line: `--set`, commands to suggest, and errors that name an option."""

import os
import re
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from airfoil_opt.case.flow_options import FlowOptions
from airfoil_opt.case.text.document import normal_key, parse_yaml
from airfoil_opt.cli.signatures import CaseOptions
from airfoil_opt.errors import InputError
from airfoil_opt.files import readable

_PLAIN_WORD = re.compile(r"[\w.:=+/\\-]+")
_OPTIONS = {"lifts": "--cl", "alphas": "--alpha"} | {
    name: spelling.flags[0] for name, spelling in FlowOptions.spellings().items()
}


def overrides(changes: Iterable[str] | None) -> dict[str, Any]:
    """From each `--set KEY=VALUE`. A value in brackets or quotes is YAML, and any other is taken as typed."""
    found = {}
    for change in changes or ():
        key, has_value, text = (part.strip() for part in readable(change).partition("="))
        if not has_value or not text:
            raise InputError(f"--set {change}: expected KEY=VALUE, such as --set flow.reynolds=5e5")
        if key in found:
            raise InputError(f"--set {key}: given twice. Remove one.")
        found[key] = parse_yaml(text, f"--set {key}") if text[0] in "[{'\"" or text == "null" else text
    return found


def case_changes(given: CaseOptions) -> list[str]:
    """Each `--set KEY=VALUE`, and the one that `--no-level` stands for."""
    changes = given.changes or []
    if given.no_level and any(normal_key(change.partition("=")[0].strip()) == "level" for change in changes):
        raise InputError("--no-level: --set level does the same. Remove one.")
    return [*changes, *(["level=false"] if given.no_level else [])]


def command_text(words: Iterable[str]) -> str:
    """A command as the user's shell takes it. Windows' cmd.exe knows only double quotes."""
    if os.name != "nt":
        return shlex.join(words)
    return " ".join(
        word if _PLAIN_WORD.fullmatch(word) else '"' + word.replace('"', '""') + '"' for word in words
    )


def option_name(argument: str) -> str:
    """The option that stands for an argument of the library, such as --re for `reynolds`."""
    return _OPTIONS.get(argument, "--" + argument.replace("_", "-"))


@contextmanager
def blaming_options(only: str | None = None) -> Iterator[None]:
    """Turn `trip_upper: …` into `--trip-upper: …`. With `only`, an error in any other key stays as it is."""
    try:
        yield
    except InputError as error:
        if not error.faults or only not in (None, error.faults[0].key):
            raise
        lines = (f"{option_name(key)}: {text}" for key, text in error.faults)
        raise InputError("\n".join(lines), error.faults) from error
