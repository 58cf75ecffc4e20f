"""A case as the form holds it: the text of each key, whether or not it is valid yet."""

from collections.abc import Iterator, Mapping
from typing import Any

from airfoil_opt.case.improving import is_levelled
from airfoil_opt.case.schema import CASE_FORMAT, FlapKeys, Settings
from airfoil_opt.case.text.document import Document, Key, parse_key, placed
from airfoil_opt.case.text.validation import key_paths, validate
from airfoil_opt.quantities.keeps import ALLOWANCES, POLAR, STALL

START = ("airfoil",)
PROGRAM_KEY = ("solver", "path")
FREE = "free"  # what the field of a trip, or of a point's flap, shows while it is empty

# Its bounds are relative, so that they suit whichever airfoil takes the place of its start.
_EXAMPLE = {
    "name": "design",
    "airfoil": "naca2412",
    "flow": {"reynolds": "500k"},
    "keep": {STALL: "", POLAR: ""},
    "points": [{"cl": 0.3, "limits": {"cm": {"min": "start - 0.02"}}}, {"cl": 0.7}],
    "constraints": {"thickness": {"min": "start"}},
}
_PATHS = list(key_paths(Settings))
_LEAVES = [path for path in _PATHS if not any(other[:-1] == path for other in _PATHS)]


class Draft(dict[Key, str]):
    """Maps a key such as ("points", 0, "cl") to its text. An empty text leaves the key out of the case."""

    @classmethod
    def example(cls) -> "Draft":
        """What a new tab opens on."""
        return cls(_leaves(_EXAMPLE))

    @classmethod
    def of(cls, document: Document) -> "Draft":
        """Every key of a case file, which must fit the schema and name no program."""
        if "sweep" in document.data:
            raise document.error(("sweep",), "this is a study, not a case. Run it with `airfoil-opt batch`.")
        settings = validate(document, Settings, CASE_FORMAT)
        if settings.solver.path is not None:
            problem = "the app runs no program that a page names. Remove this key, and set XFOIL_PATH."
            raise document.error(PROGRAM_KEY, problem)
        return cls.of_settings(settings)

    @classmethod
    def of_settings(cls, settings: Settings) -> "Draft":
        """The keys that were given, without the defaults."""
        keys = settings.model_dump(
            mode="json", exclude_unset=True, exclude={"format": True, "solver": {"path"}}
        )
        keys["keep"] = {
            name: "" if size == ALLOWANCES[name] else size for name, size in keys.get("keep", {}).items()
        }
        return cls(_leaves(keys))

    @property
    def level(self) -> bool:
        """Whether a file's tilted chord is levelled when it is read."""
        return is_levelled({"level": self.get(("level",), "").strip()})

    def settings(self) -> dict[str, Any]:
        """The keys that are filled in, nested as `make_case` takes them."""
        root: dict[Any, Any] = {}
        for key, text in self.items():
            text = text.strip()
            if text.lower() == FREE and ("transition" in key or key[-1] == "flap"):
                text = "1" if "transition" in key else ""
            elif key[0] == "keep":  # it is there while its box is ticked, with the usual allowance if empty
                text = text or "true"
            is_filled = bool(text)
            # A point and a flap are there even while all their fields are empty.
            groups = key[:-1] if is_filled else key[: {"points": 2, "flap": 1}.get(str(key[0]), 0)]
            node = root
            for part in groups:
                node = node.setdefault(part, {})
            if is_filled:
                node[key[-1]] = text
        return _with_lists(root)

    def apply(self, changes: Mapping[str, Any]) -> None:
        """Set values by their key paths, as `--set` does."""
        for path, value in changes.items():
            key, value = placed(parse_key(path, "the form"), value, self.settings())
            for old in self.under(*key):
                del self[old]
            self.update(_leaves("" if key[0] == "keep" and value == "true" else value, key))

    def under(self, *above: str | int) -> list[Key]:
        """The keys that begin with these parts."""
        return [key for key in self if key[: len(above)] == above]

    def count(self, *above: str | int) -> int:
        """The length of the list at this key."""
        return len({key[len(above)] for key in self.under(*above)})

    def label(self, index: int) -> str:
        """What people read for a point: its name, or else its place in the case."""
        return self.get(("points", index, "name"), "").strip() or f"point {index + 1}"

    def remove(self, *above: str | int) -> None:
        """Drop a key with all below it. After an item of a list, the later ones move up."""
        for key in self.under(*above):
            del self[key]
        *parent, removed = above
        if isinstance(removed, int):
            items, depth = list(self.items()), len(parent)
            self.clear()
            for key, text in items:
                if key[:depth] == tuple(parent) and (index := int(key[depth])) > removed:
                    key = (*parent, index - 1, *key[depth + 1 :])
                self[key] = text

    def possible_keys(self) -> list[Key]:
        """The keys of the schema, with those of a point once for each point. Spar stations are left out."""
        keys: list[Key] = [path for path in _LEAVES if path[0] != "points" and "thickness_at" not in path]
        for index in range(self.count("points")):
            keys += [("points", index, *path[1:]) for path in _LEAVES if path[0] == "points"]
        return [key for key in keys if key not in (PROGRAM_KEY, ("format",))]


def number_text(value: float) -> str:
    """A number as a field shows it, short but exact: 500k for 500,000."""
    for suffix, size in (("M", 10**6), ("k", 10**3)):
        if value >= max(size, 10**4) and value % (size // 100) == 0 and value < 1e9:
            return f"{value / size:g}{suffix}"
    return f"{value:.0f}" if float(value).is_integer() else repr(value)


def _leaves(value: Any, key: Key = ()) -> Iterator[tuple[Key, str]]:
    if key == ("flap",) and value == {}:  # a flap with every default, which has no key to hold it
        value = {"hinge": FlapKeys().hinge}
    if isinstance(value, dict | list):
        for part, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(item, (*key, part))
    elif "transition" in key and value == 1:
        yield key, FREE
    elif isinstance(value, float):
        yield key, number_text(value)
    elif value is not None:
        yield key, str(value).lower() if isinstance(value, bool) else str(value)


def _with_lists(node: Any) -> Any:
    if not isinstance(node, dict):
        return node
    if node and all(isinstance(part, int) for part in node):
        return [_with_lists(node.get(index, {})) for index in range(max(node) + 1)]
    return {part: _with_lists(item) for part, item in node.items()}
