"""A YAML file as plain data that remembers the line of every key.

Scalars stay text, and the schema says what they mean. So `0012` is no octal and `no` is no boolean.
"""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from airfoil_opt.errors import Fault, InputError
from airfoil_opt.files import read_text
from airfoil_opt.quantities.shape import NEWER_NAMES

MOST_BYTES = 256_000
MOST_DEPTH = 16
MOST_VALUES = 30_000  # with aliases expanded

Key = tuple[str | int, ...]

# Inside {} or [] a comma ends a value. These are hidden from the parser: 1,000,000 and `cl: 0,6`.
_COMMA = "\ue000"
_NUMBER_WITH_COMMAS = re.compile(
    r"(?:(?<=: )-?|(?<=[^\W\d_][-+])|(?<=\w [-+] ))\d+(?:,\d+)+"
    r"|(?<![\w.,])[1-9]\d{0,2}(?:,\d{3})*,0\d\d(?:,\d{3})*(?![\d.])"
)


@dataclass
class Document:
    """The plain data of a case or study. `places` has the `file:line` of each key."""

    source: str
    data: dict[str, Any]
    places: dict[Key, str] = field(default_factory=dict)
    folders: dict[Key, Path] = field(default_factory=dict)  # where paths start that were set from elsewhere

    def error(self, key: Key, problem: str) -> InputError:
        return self.errors([(key, problem)])

    def errors(self, faults: Sequence[tuple[Key, str]]) -> InputError:
        """One error, with a line for each key and its problem."""
        lines = (self.message(key, problem) for key, problem in faults)
        return InputError("\n".join(lines), (Fault(key_text(key), problem) for key, problem in faults))

    def refuse(self, faults: Iterable[tuple[Key, str]]) -> None:
        """Raise `errors`, if there are any faults."""
        if found := list(faults):
            raise self.errors(found)

    def message(self, key: Key, problem: str) -> str:
        return ": ".join(filter(None, [self.place(key), key_text(key), problem]))

    def place(self, key: Key) -> str:
        """`file:line` of the nearest key that the file has."""
        known = (self.places[key[:end]] for end in range(len(key), 0, -1) if key[:end] in self.places)
        return next(known, self.source)

    def folder(self, key: Key, own: Path) -> Path:
        """Where a relative path at `key` starts."""
        return self.folders.get(key) or self.folders.get(key[:1]) or own

    def changed(self, path: str, value: Any, place: str, folder: Path = Path()) -> "Document":
        """A copy with `value` at a path such as `points.0.cl`, which errors will blame on `place`."""
        key = parse_key(path, place)
        places = {old: where for old, where in self.places.items() if old[: len(key)] != key}
        document = Document(self.source, copy.deepcopy(self.data), places, self.folders | {key: folder})
        node: Any = document.data
        if key[0] == "keep" and len(key) > 1 and isinstance(key[1], str):
            node["keep"] = as_mapping(node.get("keep"))
        for depth, part in enumerate(key, start=1):
            above = key_text(key[: depth - 1]) or "the file"
            if isinstance(node, list):
                if not isinstance(part, int) or part > len(node):
                    raise InputError(f"{place}: {above} is a list of {len(node)}; count from {above}.0")
                if part == len(node):
                    node.append(None)
            elif isinstance(node, dict) and isinstance(part, str):
                node.setdefault(part, None)
            else:
                raise InputError(f"{place}: {above} has no part {part!r}. Check the path.")
            if depth == len(key):
                node[part] = value
            elif node[part] is None:
                node[part] = [] if isinstance(key[depth], int) else {}
            places.setdefault(key[:depth], place)
            node = node[part]
        return document


def read_document(path: Path) -> Document:
    """A case or study file, not yet checked against its schema."""
    places: dict[Key, str] = {}
    data = parse_yaml(read_text(path, MOST_BYTES), str(path), places)
    if not isinstance(data, dict):
        raise InputError(f"{path}:1: expected `key: value` lines. `airfoil-opt init` writes an example.")
    return Document(str(path), data, places)


def overridden(document: Document, overrides: Mapping[str, Any]) -> Document:
    """A copy with the values of `--set`."""
    place = f"{document.source} (--set)"
    for path, value in overrides.items():
        key, value = placed(parse_key(path, place), value, document.data)
        document = document.changed(key_text(key), value, place)
    return document


def placed(key: Key, value: Any, data: Mapping[str, Any]) -> tuple[Key, Any]:
    """A change to a case's `data`. If it sets a whole point by a name, the point's place is put in for that.

    A name that no point has yet adds one.
    """
    points = data.get("points")
    is_named = len(key) == 2 and key[0] == "points" and isinstance(key[1], str)
    if not (is_named and isinstance(value, dict) and isinstance(points, list)):
        return key, value
    names = [normal_key(str(point.get("name"))) if isinstance(point, dict) else "" for point in points]
    return ("points", [*names, key[1]].index(key[1])), {"name": key[1]} | value


def set_options(overrides: Mapping[str, Any]) -> str:
    """The options that give these `overrides`. Every shell takes their double quotes."""
    words = []
    for path, value in overrides.items():
        text = yaml.safe_dump(value, sort_keys=False, default_flow_style=True, width=MOST_BYTES)
        word = f"{path}={text.splitlines()[0] if isinstance(value, dict) else value}"
        words.append(f'--set "{word}"' if " " in word else f"--set {word}")
    return " ".join(words)


def parse_yaml(text: str, source: str, places: dict[Key, str] | None = None) -> Any:
    """Lists, dictionaries and text. `source` names the text in errors, and `places` is filled in."""
    text = text.rstrip("\x1a\0").replace("\xa0", " ")
    # YAML forbids tabs as indentation; the width that the editor gave them is the one that parses.
    errors = []
    for width in (2, 4, 8) if "\t" in text else (2,):
        spaced = _NUMBER_WITH_COMMAS.sub(lambda found: found[0].replace(",", _COMMA), text.expandtabs(width))
        try:
            return _Reader(spaced, source, {} if places is None else places).document()
        except yaml.MarkedYAMLError as error:
            opened = error.context_mark if "while scanning" in (error.context or "") else None
            mark = opened or error.problem_mark
            since = error.context_mark if "flow" in (error.context or "") else None
            fix = (
                f"the bracket opened on line {since.line + 1}" if since else "indentation, colons and quotes"
            )
            if "undefined alias" in (error.problem or ""):
                fix = "that it is defined above, or quote it if it is text"
            errors.append(f"{source}:{mark.line + 1 if mark else 1}: not YAML: {error.problem}. Check {fix}.")
        except yaml.reader.ReaderError as error:
            line = spaced.count("\n", 0, error.position) + 1
            errors.append(f"{source}:{line}: holds a control character. Save the file as plain text.")
    raise InputError(errors[0])


def yaml_text(keys: Mapping[str, Any]) -> str:
    """A case's keys as its file."""
    return yaml.safe_dump(keys, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)


def parse_key(path: str, place: str) -> Key:
    """From a path such as `points.0.cl`. An error blames `place`."""
    parts = re.split(r"[.\[\]]+", path.strip().rstrip("]"))
    if not all(parts) or len(parts) > MOST_DEPTH:
        raise InputError(f"{place}: {path!r} is not a key path. Write it like flow.reynolds or points.0.cl")
    return tuple(int(part) if re.fullmatch("[0-9]{1,9}", part) else normal_key(part) for part in parts)


def as_mapping(words: Any) -> Any:
    """Words as keys that are set to true: `a, b`, `[a, b]` or `[a, b: 5]`. Anything else stays as it is."""
    items = words.split(",") if isinstance(words, str) else words
    if not isinstance(items, list | tuple) or not all(isinstance(item, str | dict) for item in items):
        return words
    mapping: dict[str, Any] = {}
    for item in items:
        mapping |= {normal_key(item): "true"} if isinstance(item, str) else item
    return mapping


def normal_key(key: str) -> str:
    """A key or word in the schema's own spelling."""
    spelled = re.sub(r"[- ]", "_", key.strip().lower())
    return NEWER_NAMES.get(spelled, spelled)


def key_text(key: Key) -> str:
    """The inverse of `parse_key`."""
    return ".".join(map(str, key))


class _Reader(yaml.BaseLoader):
    """Turns PyYAML's nodes into plain data, and notes in `places` the line of each from its mark."""

    def __init__(self, text: str, source: str, places: dict[Key, str]) -> None:
        super().__init__(text)
        self._source, self._places = source, places
        self._depth = self._composed = self._expanded = 0

    def document(self) -> Any:
        values: list[Any] = []
        while self.check_node():
            node = self.get_node()
            if (value := self._value(node, ())) is not None:
                if values:
                    raise InputError(f"{self._place(node)}: a second document. Keep one in each file.")
                values.append(value)
        return values[0] if values else None

    def compose_node(self, parent: Any, index: Any) -> Any:
        """Stops at a limit before the work is done: PyYAML would read on until it ran out of stack."""
        event = self.peek_event()
        is_key = isinstance(parent, yaml.MappingNode) and index is None
        if not is_key:
            self._composed += 1
        self._refuse_past_limits(event, self._depth, self._composed)
        if not isinstance(event, yaml.AliasEvent):
            self.anchors.pop(event.anchor, None)  # YAML lets an anchor be defined again, and PyYAML does not
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        return node

    def _place(self, marked: Any) -> str:
        return f"{self._source}:{marked.start_mark.line + 1}"

    def _refuse_past_limits(self, marked: Any, depth: int, count: int) -> None:
        if depth > MOST_DEPTH or count > MOST_VALUES:
            limit = (
                f"{MOST_DEPTH} levels" if depth > MOST_DEPTH else f"{MOST_VALUES:,} values, aliases expanded"
            )
            raise InputError(f"{self._place(marked)}: past the limit of {limit}. Make the file simpler.")

    def _value(self, node: Any, key: Key) -> Any:
        self._expanded += 1
        self._refuse_past_limits(node, len(key), self._expanded)
        if not re.search(r":(str|int|float|bool|map|seq)$", node.tag):
            raise InputError(f"{self._place(node)}: the tag {node.tag} is not supported. Remove it.")
        if isinstance(node, yaml.ScalarNode):
            is_null = not node.style and node.value.lower() in ("", "~", "null")
            return None if is_null else node.value.replace(_COMMA, ",")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key)
        self._places |= {(*key, index): self._place(item) for index, item in enumerate(node.value)}
        return [self._value(item, (*key, index)) for index, item in enumerate(node.value)]

    def _mapping(self, node: yaml.MappingNode, key: Key) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for word, inner in node.value:
            if not isinstance(word, yaml.ScalarNode):
                raise InputError(f"{self._place(word)}: a key must be a word. Check the brackets.")
            name = normal_key(word.value)
            if name in mapping:
                raise InputError(
                    f"{self._place(word)}: {key_text((*key, name))}: given twice, first at "
                    f"{self._places[(*key, name)]}. Remove one."
                )
            self._places[(*key, name)] = self._place(word)
            value = self._value(inner, (*key, name))
            sources = value if isinstance(value, list) else [value]
            if name == "<<" and all(isinstance(source, dict) for source in sources):
                for source in sources:
                    merged = source | merged
            else:
                mapping[name] = value
        return merged | mapping
