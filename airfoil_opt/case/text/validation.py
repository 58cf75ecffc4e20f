"""Checking a document against a schema, with errors that name the line, the key and the fix."""

import difflib
import re
import typing
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from airfoil_opt.case.text.document import Document, key_text
from airfoil_opt.case.text.numbers import describe, parse_whole

Model = TypeVar("Model", bound=BaseModel)

_MOST_ERRORS = 8
_OTHER_NAMES = {
    "re": "reynolds",
    "aoa": "alpha",
    "angle": "alpha",
    "lift": "cl",
    "ld": "lift_to_drag",
    "l/d": "lift_to_drag",
    "glide": "lift_to_drag",
    "population": "agents",
    "algorithm": "method",
    "xtr": "transition",
    "top": "upper",
    "bottom": "lower",
    "t/c": "thickness",
    "inertia": "bending_inertia",
    "dirty": "rough",
}


def validate(document: Document, model: type[Model], newest_format: int) -> Model:
    """The document as a `model`, or an InputError that lists its faults."""
    _refuse_newer(document, newest_format)
    try:
        return model.model_validate(_without_empty(document.data, model))
    except ValidationError as error:
        problems = error.errors()
    # A misspelt key is also a missing one, and a list whose items fail is also a short one: name the cause.
    causes = [problem for problem in problems if problem["type"] not in ("missing", "too_short")] or problems
    raise document.errors(
        [(cause["loc"], f"{_explain(cause, model)}.".replace("?.", "?")) for cause in causes[:_MOST_ERRORS]]
    )


def key_paths(model: type[BaseModel], above: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    """Every key of the schema, without list positions."""
    for name, field in model.model_fields.items():
        path = (*above, field.alias or name)
        yield path
        for inner in _models_in(field.annotation):
            yield from key_paths(inner, path)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _models_in(argument)


def _refuse_newer(document: Document, newest: int) -> None:
    try:
        version = parse_whole(document.data.get("format"))
    except ValueError:
        return
    if version > newest:
        raise document.error(("format",), f"{version} is newer than this release reads. Upgrade airfoil-opt.")


def _without_empty(data: Any, model: type[BaseModel]) -> Any:
    """A section whose lines are all commented out counts as absent."""
    if not isinstance(data, dict):
        return data
    kept = {}
    for name, value in data.items():
        field = model.model_fields.get(name)
        inner = next(_models_in(field.annotation), None) if field else None
        if inner is None or (name == "keep" and value is not None):
            kept[name] = value
        elif isinstance(value, list):
            kept[name] = [_without_empty(item, inner) for item in value]
        elif value is not None:
            kept[name] = _without_empty(value, inner)
    return kept


def _explain(error: Mapping[str, Any], model: type[BaseModel]) -> str:
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    path = tuple(part for part in error["loc"] if isinstance(part, str))
    if kind == "extra_forbidden":
        return "unknown key. " + _suggest_key(path, model)
    if kind == "missing":
        return "is required. Add it"
    if kind == "value_error":
        return str(context["error"])
    if kind == "literal_error":
        meant = _closest(str(given), re.findall(r"'(\w+)'", context["expected"]))
        hint = f". Did you mean {meant}?" if meant else ""
        return f"{describe(given)} is not one of {context['expected']}{hint}"
    if kind in ("model_type", "dict_type"):
        keys = [key[-1] for key in key_paths(model) if key[:-1] == path]
        hint = f"; the keys are {', '.join(keys)}" if len(keys) > 1 else ""
        return f"expected keys, not {describe(given)}. Write it like {{{(keys or ['key'])[0]}: …}}{hint}"
    if kind in ("tuple_type", "list_type"):
        return f"expected a list, not {describe(given)}. Start each item with `- `, or put them in [ ]"
    if kind in ("bool_parsing", "bool_type"):
        return f"expected true or false, not {describe(given)}"
    if kind in ("greater_than_equal", "less_than_equal"):
        side, bound = ("least", context["ge"]) if "ge" in context else ("most", context["le"])
        return f"{given} is out of range. Give at {side} {bound:g}"
    if kind in ("too_short", "string_too_short"):
        return "is empty. Give at least one"
    if kind in ("too_long", "string_too_long"):
        return f"is past the limit of {context['max_length']}. Shorten it"
    return f"{error['msg'].replace('Input should be', 'expected')}, not {describe(given)}"


def _suggest_key(path: tuple[str, ...], model: type[BaseModel]) -> str:
    paths = list(key_paths(model))
    siblings = [key[-1] for key in paths if key[:-1] == path[:-1]]
    name = path[-1].partition(":")[0]
    if name != path[-1] and name in siblings:
        return f"Put a space after the colon: `{name}: …`"
    elsewhere = [key for key in paths if key[-1] == _OTHER_NAMES.get(name, name) and key[:-1] != path[:-1]]
    if meant := _closest(name, siblings, cutoff=0.8 if elsewhere else 0.6):
        return f"Did you mean {meant}?"
    if elsewhere:
        return f"Did you mean {key_text(min(elsewhere, key=len))}?"
    return f"The keys here are {', '.join(siblings)}"


def _closest(word: str, choices: list[str], cutoff: float = 0.6) -> str | None:
    word = _OTHER_NAMES[word] if _OTHER_NAMES.get(word) in choices else word
    starts = [choice for choice in choices if len(word) > 3 and word.startswith(choice)]
    return next(iter(difflib.get_close_matches(word, choices, n=1, cutoff=cutoff) or starts), None)
