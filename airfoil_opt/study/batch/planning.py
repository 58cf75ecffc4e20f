"""From case files, folders and studies to a list of checked cases."""

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from airfoil_opt.case.case import Case, case_from
from airfoil_opt.case.text.document import Document, key_text, overridden, parse_key, read_document
from airfoil_opt.case.text.validation import validate
from airfoil_opt.case.values import Format, KeyGroup
from airfoil_opt.errors import InputError
from airfoil_opt.files import readable
from airfoil_opt.study.batch.sweeps import MOST_CASES, SweptKey, SweptLimit, shown, sweeps_in

STUDY_FORMAT = 1

_MOST_ERRORS = 10
_LONGEST_NAME = 200
_IN_POINT = re.compile(r"points\.(\d+)(?:\.(.+))?")


class StudyKeys(KeyGroup):
    """The keys of a study file."""

    format: Format = STUDY_FORMAT
    name: Annotated[str, Field(min_length=1, max_length=100)] | None = None
    base: Annotated[str, Field(min_length=1)]
    sweep: Annotated[dict[str, Any], Field(min_length=1)]


@dataclass(frozen=True)
class Planned:
    """A checked case, and its place in its study."""

    case: Case
    study: str  # the name of its study, if it has one
    swept: dict[str, float | str]  # the key paths that vary in its study, with this case's values
    limits: dict[str, SweptLimit]  # those of the paths that tighten a limit

    @property
    def label(self) -> str:
        """The case's name as people read it: a swept key of a point goes by the point's name or place."""
        label = self.case.name
        for path in self.swept:
            if _IN_POINT.fullmatch(path) and re.search(r"\b\d", _short_key(path)):
                label = label.replace(f" {_short_key(path)}=", f" {self.key_title(path)}=")
        return label

    def key_title(self, path: str) -> str:
        """A swept key path as people read it: `points.0.limits.cm.min` is "cm.min at point 1"."""
        found = _IN_POINT.fullmatch(path)
        if not found or int(found[1]) >= len(self.case.settings.points):
            return path
        point = self.case.settings.label(int(found[1]))
        return f"{found[2].removeprefix('limits.')} at {point}" if found[2] else point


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
                (path, document, _sweeps(document) if document.data.keys() & {"base", "sweep"} else None)
            )
        except InputError as error:
            problems[str(error)] = None
    _refuse_too_many(sum(_size(sweeps or []) for _, _, sweeps in sources), "The batch")
    planned = []
    for path, document, sweeps in sources:
        for outcome in _cases(path, document, sweeps, overrides):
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
    found = sorted(file for file in path.glob("[!.]*") if file.suffix.lower() in (".yaml", ".yml"))
    if not found:
        raise InputError(f"{path}: this folder has no .yaml or .yml file. Name a folder of cases.")
    return found


def _size(sweeps: list[SweptKey]) -> int:
    return math.prod(len(sweep.values) for sweep in sweeps)


def _refuse_too_many(count: int, where: str) -> None:
    if count > MOST_CASES:
        raise InputError(
            f"{where} has {count:,} cases, past the limit of {MOST_CASES:,}. Split it into several."
        )


def _sweeps(document: Document) -> list[SweptKey]:
    sweeps = list(sweeps_in(document, ("sweep",), validate(document, StudyKeys, STUDY_FORMAT).sweep))
    _refuse_too_many(_size(sweeps), document.message(("sweep",), "it"))
    for index, sweep in enumerate(sweeps):
        for other in sweeps[:index]:
            if _overlap(sweep.path, other.path):
                raise document.error(sweep.key, f"sets what {other.path} also sets. Keep one of them.")
    return sweeps


def _overlap(first: str, second: str) -> bool:
    return f"{first}.".startswith(f"{second}.") or f"{second}.".startswith(f"{first}.")


def _cases(
    path: Path, document: Document, sweeps: list[SweptKey] | None, overrides: Mapping[str, Any]
) -> Iterator[Planned | InputError]:
    try:
        if sweeps is None:
            yield Planned(case_from(overridden(document, overrides), path), "", {}, {})
            return
        base_path, base = _base(path, document)
        for key, sweep in product(overrides, sweeps):
            if f"{sweep.path}.".startswith(f"{key_text(parse_key(key, '--set'))}."):
                raise document.error(sweep.key, f"--set {key} would undo this sweep. Remove one of them.")
    except InputError as error:
        yield error
        return
    stem = str(overrides.get("name") or document.data.get("name") or readable(path.stem))
    limits = {sweep.path: limit for sweep in sweeps if (limit := sweep.limit)}
    for choice in product(*(enumerate(sweep.values) for sweep in sweeps)):
        try:
            member = base
            for sweep, (index, value) in zip(sweeps, choice, strict=True):
                member = member.changed(sweep.path, value, document.place((*sweep.key, index)), path.parent)
            swept = {
                sweep.path: shown(value, sweep.path)
                for sweep, (_, value) in zip(sweeps, choice, strict=True)
                if len(sweep.values) > 1
            }
            member = overridden(member, overrides)
            if "name" not in swept:
                member = member.changed("name", _name(stem, swept), document.source)
            yield Planned(case_from(member, base_path), stem, swept, limits)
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


def _name(stem: str, swept: dict[str, float | str]) -> str:
    parts = [stem]
    for path, value in swept.items():
        title = _short_key(path)
        parts.append(f"{title}={value:.9g}" if isinstance(value, float) else f"{title}={value}")
    return " ".join(parts)[:_LONGEST_NAME]


def _short_key(path: str) -> str:
    """A key in a case's name. Stored batches are found by those names, so this must not change."""
    *above, last = path.split(".")
    return ".".join([*above[-1:], last]) if last in ("min", "max") or above[:1] == ["points"] else last
