"""A case from Python's own values, held to the same checks as one from a file."""

import itertools
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from airfoil_opt.case.case import Case, case_from
from airfoil_opt.case.text.document import MOST_DEPTH, MOST_VALUES, Document, Key, normal_key
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil


def make_case(settings: Mapping[str, Any], folder: str | os.PathLike[str] | None = None) -> Case:
    """Make and check a case from Python's own values.

    Args:
        settings: The keys of a case file. `airfoil` may also be an `Airfoil`.
        folder: Where a relative path starts; the current folder by default.

    Returns:
        The case, with every default filled in.

    Raises:
        InputError: With the key and the fix of each fault.
    """
    if not isinstance(settings, Mapping):
        raise InputError.at("settings", "expected a dict with the keys of a case. For a file, use load_case.")
    document = document_of("case", settings)
    airfoil = document.data.get("airfoil")
    if isinstance(airfoil, Airfoil):
        document.data["airfoil"] = airfoil.name or "airfoil"
    path = Path(folder or "").expanduser() / "case.yaml"
    return case_from(document, path, airfoil if isinstance(airfoil, Airfoil) else None)


def document_of(source: str, keys: Mapping[str, Any]) -> Document:
    """Python's own values, as if they were read from a file. Errors name it `source`."""
    document = Document(source, {})
    document.data = _plain(keys, (), document, itertools.count())
    return document


def _plain(value: Any, key: Key, document: Document, count: Iterator[int]) -> Any:
    """A copy in lists, dictionaries and Python's numbers, with keys in the schema's spelling."""
    if len(key) > MOST_DEPTH or next(count) > MOST_VALUES:
        limit = f"{MOST_DEPTH} levels and {MOST_VALUES:,} values"
        raise document.error(key[:1], f"past the limit of {limit}. Make it simpler.")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item, (*key, index), document, count) for index, item in enumerate(value)]
    if not isinstance(value, Mapping):
        return os.fspath(value) if isinstance(value, os.PathLike) else value
    mapping: dict[str, Any] = {}
    for word, item in value.items():
        if (name := normal_key(str(word))) in mapping:
            raise document.error((*key, name), "given twice. Remove one.")
        # In YAML a name with no value is kept, as in {stall, rough: 5%}. In Python, None means not given.
        if item is not None or key != ("keep",):
            mapping[name] = _plain(item, (*key, name), document, count)
    return mapping
