"""Write docs/case.schema.json, the JSON Schema of case files for editors."""

import ast
import inspect
import json
import sys
from itertools import pairwise
from pathlib import Path
from typing import Any

from airfoil_opt.case.schema import Settings
from airfoil_opt.case.values import KeyGroup
from airfoil_opt.quantities.keeps import ALL
from airfoil_opt.quantities.shape import NEWER_NAMES

PATH = Path(__file__).parents[1] / "docs" / "case.schema.json"

_BOUNDS = {"ge": "minimum", "le": "maximum"}
_NUMBER_AS_TEXT = r"^[-+−]?[0-9.][0-9.,_' ]*([eE][-+]?[0-9]+)? ?[kKM%]?$"


def schema_text() -> str:
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **_adapted(Settings.model_json_schema()),
    }
    for group in _subclasses(KeyGroup):
        keys = (schema if group is Settings else schema["$defs"].get(group.__name__, {})).get(
            "properties", {}
        )
        for name, text in _docstrings(group).items():
            keys.get(group.model_fields[name].alias or name, {}).setdefault("description", text)
    limits = schema["$defs"]["Constraints"]["properties"]
    limits |= {older: limits[newer] | {"deprecated": True} for older, newer in NEWER_NAMES.items()}
    schema["$defs"]["Keep"]["properties"][ALL] = {"description": "Every item.", "type": "boolean"}
    forms = schema["properties"]["keep"]["anyOf"]
    forms[0]["items"]["enum"].append(ALL)
    forms.append({"const": ALL})
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


def _subclasses(group: type[KeyGroup]) -> list[type[KeyGroup]]:
    return [found for child in group.__subclasses__() for found in (child, *_subclasses(child))]


def _docstrings(group: type[KeyGroup]) -> dict[str, str]:
    """The docstring of each key that has one, in the group's class or in those that it derives from."""
    found = {}
    for base in reversed(group.__mro__[: group.__mro__.index(KeyGroup)]):
        classes = ast.parse(inspect.getsource(sys.modules[base.__module__])).body
        for node in (node for node in classes if getattr(node, "name", None) == base.__name__):
            for key, text in pairwise(node.body):
                if isinstance(key, ast.AnnAssign) and isinstance(text, ast.Expr):
                    found[key.target.id] = inspect.cleandoc(text.value.value)
    return found


def _adapted(node: Any) -> Any:
    """Numbers may be text, such as 200k; and 1e6 is text to some YAML readers."""
    if isinstance(node, list):
        return [_adapted(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {_BOUNDS.get(key, key): _adapted(value) for key, value in node.items() if key != "title"}
    if node.get("type") in ("number", "integer"):
        node |= {"type": [node["type"], "string"], "pattern": _NUMBER_AS_TEXT}
    return node


if __name__ == "__main__":
    PATH.write_text(schema_text(), encoding="utf-8")
