"""Write docs/case.schema.json, the JSON Schema of case files for editors."""

import json
from pathlib import Path
from typing import Any

from airfoil_opt.case.schema import Settings
from airfoil_opt.quantities.shape import NEWER_NAMES

PATH = Path(__file__).parents[1] / "docs" / "case.schema.json"

_BOUNDS = {"ge": "minimum", "le": "maximum"}
_NUMBER_AS_TEXT = r"^[-+−]?[0-9.][0-9.,_' ]*([eE][-+]?[0-9]+)? ?[kKM%]?$"


def schema_text() -> str:
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **_adapted(Settings.model_json_schema()),
    }
    limits = schema["$defs"]["Constraints"]["properties"]
    limits |= {older: limits[newer] | {"deprecated": True} for older, newer in NEWER_NAMES.items()}
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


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
