"""From case files, folders and studies to a list of checked cases."""

import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from airfoil_opt.case.case import Case, case_from, overridden
from airfoil_opt.case.document import Document, Key, key_text, parse_key, read_document
from airfoil_opt.case.numbers import parse_number
from airfoil_opt.case.schema import Format, Section
from airfoil_opt.case.validation import validate
from airfoil_opt.errors import InputError

STUDY_FORMAT = 1
MOST_CASES = 5000

_MOST_ERRORS = 10
_LONGEST_NAME = 200


class Study(Section):
    format: Format = STUDY_FORMAT
    name: Annotated[str, Field(min_length=1, max_length=100)] | None = None
    base: Annotated[str, Field(min_length=1)]
    sweep: Annotated[dict[str, Any], Field(min_length=1)]


@dataclass(frozen=True)
class Planned:
    case: Case
    study: str  # the name of its study, if it has one
    swept: dict[str, float | str]  # the key paths that vary in its study, with this case's values


@dataclass(frozen=True)
class _Axis:
    path: str
    key: Key  # where the study file has it
    values: list[Any]


def plan(inputs: Sequence[Path], overrides: Mapping[str, Any]) -> list[Planned]:
    """Every case, checked. The faults of all inputs are reported together."""
    files = list({os.path.realpath(path): path for given in inputs for path in _files(given)}.values())
    _refuse_too_many(len(files), "The batch")
    problems: dict[str, None] = {}
    sources = []
    for path in files:
        try:
            document = read_document(path)
            sources.append(
                (path, document, _axes(document) if document.data.keys() & {"base", "sweep"} else None)
            )
        except InputError as error:
            problems[str(error)] = None
    _refuse_too_many(sum(_size(axes or []) for _, _, axes in sources), "The batch")
    planned = []
    for path, document, axes in sources:
        for outcome in _cases(path, document, axes, overrides):
            if isinstance(outcome, Planned):
                planned.append(outcome)
            else:
                problems[str(outcome)] = None
            if len(problems) >= _MOST_ERRORS:
                break
    if problems:
        raise InputError("\n".join([*problems, "No case was started."]))
    return planned


def _files(path: Path) -> list[Path]:
    if not os.path.isdir(path):
        return [path]
    found = sorted(each for each in path.glob("[!.]*") if each.suffix.lower() in (".yaml", ".yml"))
    if not found:
        raise InputError(f"{path}: this folder has no .yaml or .yml file. Name a folder of cases.")
    return found


def _size(axes: list[_Axis]) -> int:
    return math.prod(len(axis.values) for axis in axes)


def _refuse_too_many(count: int, where: str) -> None:
    if count > MOST_CASES:
        raise InputError(
            f"{where} has {count:,} cases, past the limit of {MOST_CASES:,}. Split it into several."
        )


def _axes(document: Document) -> list[_Axis]:
    axes = list(_flattened(document, ("sweep",), validate(document, Study, STUDY_FORMAT).sweep))
    _refuse_too_many(_size(axes), document.message(("sweep",), "it"))
    for index, axis in enumerate(axes):
        for other in axes[:index]:
            if _overlap(axis.path, other.path):
                raise document.error(axis.key, f"sets what {other.path} also sets. Keep one of them.")
    return axes


def _flattened(document: Document, key: Key, value: Any) -> Iterator[_Axis]:
    """Key paths may be dotted, nested, or both."""
    if isinstance(value, dict) and value:
        for name, inner in value.items():
            yield from _flattened(document, (*key, name), inner)
        return
    if not isinstance(value, list) or not value:
        raise document.error(key, "expected a list of values. Write it like [1, 2, 3].")
    seen = set()
    for index, item in enumerate(value):
        if (shown := _shown(item, str(key[-1]))) in seen:
            raise document.error((*key, index), "this value is in the list twice. Remove one.")
        seen.add(shown)
    yield _Axis(key_text(parse_key(key_text(key[1:]), document.place(key))), key, value)


def _overlap(first: str, second: str) -> bool:
    return f"{first}.".startswith(f"{second}.") or f"{second}.".startswith(f"{first}.")


def _cases(
    path: Path, document: Document, axes: list[_Axis] | None, overrides: Mapping[str, Any]
) -> Iterator[Planned | InputError]:
    try:
        if axes is None:
            yield Planned(case_from(overridden(document, overrides), path), "", {})
            return
        base_path, base = _base(path, document)
        for key, axis in product(overrides, axes):
            if f"{axis.path}.".startswith(f"{key_text(parse_key(key, '--set'))}."):
                raise document.error(axis.key, f"--set {key} would undo this sweep. Remove one of them.")
    except InputError as error:
        yield error
        return
    stem = str(overrides.get("name") or document.data.get("name") or path.stem)
    for choice in product(*(enumerate(axis.values) for axis in axes)):
        try:
            member = base
            for axis, (index, value) in zip(axes, choice, strict=True):
                member = member.changed(axis.path, value, document.place((*axis.key, index)), path.parent)
            swept = {
                a.path: _shown(value, a.path)
                for a, (_, value) in zip(axes, choice, strict=True)
                if len(a.values) > 1
            }
            member = overridden(member, overrides)
            if "name" not in swept:
                member = member.changed("name", _name(stem, swept), document.source)
            yield Planned(case_from(member, base_path), stem, swept)
        except InputError as error:
            yield error


def _base(path: Path, study: Document) -> tuple[Path, Document]:
    base_path = path.parent / os.path.expanduser(study.data["base"])
    try:
        base = read_document(base_path)
    except InputError as error:
        raise study.error(("base",), str(error)) from error
    if "sweep" in base.data:
        raise study.error(("base",), f"{base_path} is a study. Name a case.")
    return base_path, base


def _shown(value: Any, path: str = "") -> float | str:
    """A swept value as the summary lists and plots it."""
    if isinstance(value, str) and (path in ("airfoil", "name") or (value.isdecimal() and len(value) > 9)):
        return value
    try:
        return parse_number(value)
    except ValueError:
        return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).replace('"', "")


def _name(stem: str, swept: dict[str, float | str]) -> str:
    parts = [stem]
    for path, value in swept.items():
        *above, last = path.split(".")
        title = ".".join([*above[-1:], last]) if last in ("min", "max") or above[:1] == ["points"] else last
        parts.append(f"{title}={value:.9g}" if isinstance(value, float) else f"{title}={value}")
    return " ".join(parts)[:_LONGEST_NAME]
