"""Fields that edit a draft's keys, in rows that each have a line for their faults."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from nicegui import ui

from airfoil_opt.app.draft import Draft
from airfoil_opt.app.page.widgets import FIELD, box, message
from airfoil_opt.case.text.document import Key, key_text
from airfoil_opt.errors import Fault


class Fields:
    """The fields of one drawing of the form.

    Enter in any of them calls `submit`, and `redraw` draws the form anew once the draft has other keys.
    """

    def __init__(self, draft: Draft, submit: Callable[[], object], redraw: Callable[[], object]) -> None:
        self.draft, self.submit, self.redraw = draft, submit, redraw
        self.elements: dict[Key, ui.input | ui.select] = {}
        self._lines: dict[Key, ui.label] = {}

    @contextmanager
    def row(self, classes: str = "") -> Iterator[None]:
        """Fields side by side. A message is too long for a narrow field, so it goes under the row."""
        known = set(self.elements)
        with box(f"line {classes}"):
            yield
        self._lines |= dict.fromkeys(self.elements.keys() - known, message())

    def text(self, key: Key, label: str | None, placeholder: str | None = None) -> ui.input:
        """`placeholder` is what holds while the field is empty."""
        element = ui.input(label, placeholder=placeholder, value=self.draft.get(key, ""))
        element.props("spellcheck=false autocomplete=off").on("keydown.enter", self.submit)
        self._add(key, element)
        return element

    def choice(self, key: Key, label: str, options: dict[str, str]) -> ui.select:
        """The first of the `options` is the default."""
        element = ui.select(options, label=label, value=self.draft.get(key) or next(iter(options)))
        self._add(key, element.props("options-dense"))
        return element

    def remove(self, *key: str | int) -> None:
        self.draft.remove(*key)
        self.redraw()

    def mark(self, faults: Sequence[Fault]) -> list[str]:
        """Show each fault beside its field and clear the others. Gives the text of those that have none."""
        texts: dict[ui.label, list[str]] = {line: [] for line in self._lines.values()}
        blamed: set[Key] = set()
        homeless: list[str] = []
        for fault in faults:
            keys = self._fields_of(fault.key)
            # A key counts points from 0 and the form from 1, so beside its field the key would only confuse.
            is_plain = fault.key in ("", "airfoil") or (keys and fault.key.startswith("points"))
            text = fault.problem if is_plain else f"{fault.key}: {fault.problem}"
            (texts[self._lines[keys[0]]] if keys else homeless).append(text)
            blamed |= {key for key in keys if self._lines[key] is self._lines[keys[0]]}
        for line, found in texts.items():
            line.text = "\n".join(found)
        for key, element in self.elements.items():
            element.error = "" if key in blamed else None
        return homeless

    def scroll_to_fault(self) -> None:
        if line := next((each for each in self._lines.values() if each.text), None):
            ui.run_javascript(f"getHtmlElement({line.id}).scrollIntoView({{block: 'nearest'}})")

    def _add(self, key: Key, element: ui.input | ui.select) -> None:
        element.props(FIELD).props["data-key"] = key_text(key)
        element.on_value_change(lambda event: self.draft.update({key: event.value or ""}))
        self.elements[key] = element

    def _fields_of(self, path: str) -> list[Key]:
        """The field of that key, or else those below it; a point's own come before its limits."""
        return [key for key in self.elements if f"{key_text(key)}.".startswith(f"{path}.")]
