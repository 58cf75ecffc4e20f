"""Fields that edit a draft's keys, in rows that each have a line for their faults."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

from nicegui import ui

from airfoil_opt.app.draft import Draft
from airfoil_opt.app.page.widgets import box, message, scroll_to
from airfoil_opt.case.text.document import Key, key_text
from airfoil_opt.errors import Fault


def key_title(draft: Draft, key: Sequence[str | int]) -> str:
    """A key as the form shows it. A case file counts points from 0, so the point's label stands for that."""
    if len(key) > 2 and key[0] == "points":
        return f"{'.'.join(map(str, key[2:]))} at {draft.label(int(key[1]))}"
    return ".".join(map(str, key))


class Owner(Protocol):
    """The form that the fields tell of each change."""

    def typed(self, key: Key) -> None:
        """A field's text has changed, and may be half typed."""

    def commit(self) -> None:
        """The user has left a field, or made a choice."""

    def design(self) -> None:
        """Enter was pressed."""

    def redraw(self, new: Key | None = None) -> None:
        """The draft has other keys now, such as `new`."""


class Fields:
    """The fields of one drawing of the form. `followers` are called whenever the draft has settled."""

    def __init__(self, draft: Draft, owner: Owner) -> None:
        self.draft, self.owner = draft, owner
        self.elements: dict[Key, ui.input | ui.select] = {}
        self.followers: list[Callable[[], object]] = []
        self._lines: dict[Key, ui.label] = {}

    @contextmanager
    def row(self, classes: str = "line") -> Iterator[None]:
        """Fields side by side. A message is too long for a narrow field, so it goes under the row."""
        known = set(self.elements)
        with box(classes):
            yield
        self._lines |= dict.fromkeys(self.elements.keys() - known, message())

    def text(self, key: Key, label: str | None, placeholder: str | None = None) -> ui.input:
        """`placeholder` is what holds while the field is empty. The field takes it when typed, too."""
        element = ui.input(label, placeholder=placeholder, value=self.draft.get(key, ""))
        element.on("keydown.enter", self.owner.design, []).on("blur", self.owner.commit, [])
        self._register(key, element, lambda: self.owner.typed(key))
        return element

    def choice(self, key: Key, label: str, options: dict[str, str]) -> ui.select:
        """The first of the `options` is the default."""
        element = ui.select(options, label=label, value=self.draft.get(key) or next(iter(options)))
        self._register(key, element, self.owner.commit)
        return element

    def put(self, key: Key, text: str) -> None:
        """Set a key and its field, which does not count as typing."""
        self.draft[key] = text
        self.elements[key].value = text

    def add(self, key: Key, text: str) -> None:
        """Add a key, which gets a field."""
        self.draft[key] = text
        self.owner.redraw(key)

    def of(self, path: str) -> list[Key]:
        """The key of the field at a path, or else those below it; a point's own come before its limits."""
        return [key for key in self.elements if f"{key_text(key)}.".startswith(f"{path}.")]

    def remove(self, *key: str | int) -> None:
        """Drop a key, with all below it."""
        self.draft.remove(*key)
        self.owner.redraw()

    def mark(self, faults: Sequence[Fault]) -> list[str]:
        """Show each fault beside its field and clear the others. Gives the text of those that have none."""
        texts: dict[ui.label, list[str]] = {line: [] for line in self._lines.values()}
        blamed: set[Key] = set()
        homeless: list[str] = []
        for fault in faults:
            keys = self.of(fault.key)
            if not keys:
                place = key_title(self.draft, fault.key.split("."))
                homeless.append(f"{place}: {fault.problem}" if place else fault.problem)
                continue
            line = self._lines[keys[0]]
            texts[line].append(fault.problem)
            blamed |= {key for key in keys if self._lines[key] is line}
        for line, found in texts.items():
            line.text = "\n".join(dict.fromkeys(found))
        for key, element in self.elements.items():
            element.error = "" if key in blamed else None
        return homeless

    def scroll_to_fault(self) -> None:
        """Bring the first marked row into view."""
        if line := next((label for label in self._lines.values() if label.text), None):
            scroll_to(line)

    def _register(self, key: Key, element: ui.input | ui.select, on_edit: Callable[[], object]) -> None:
        def edit() -> None:
            if (element.value or "") != self.draft.get(key, ""):
                self.draft[key] = element.value or ""
                on_edit()

        element.props["data-key"] = key_text(key)
        element.on_value_change(edit)
        self.elements[key] = element
