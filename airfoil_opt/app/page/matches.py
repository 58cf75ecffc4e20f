"""Searching the uploads, the pins, the runs and the library as a name is typed."""

from collections.abc import Callable, Collection
from functools import partial

from nicegui import ui

from airfoil_opt.app.page.widgets import box, button
from airfoil_opt.app.studio import Studio
from airfoil_opt.formats.loading import library_names

_MOST_MATCHES = 12


class Matches:
    """A button for each name that matches, which calls `choose` with it."""

    def __init__(self, studio: Studio, choose: Callable[[str], object]) -> None:
        self._studio, self._choose, self._box = studio, choose, box("matches")

    def show(self, typed: str, without: Collection[str] = ()) -> None:
        """Those that begin with the text come first. No text matches the user's own airfoils."""
        wanted = _squeezed(typed)
        names = [*self._studio.held, *self._studio.workspace.runs(), *(library_names() if wanted else ())]
        found = [name for name in names if wanted in _squeezed(name) and name not in without]
        found.sort(key=lambda name: _squeezed(name).find(wanted))
        with self._box.clear():
            if found != [typed]:
                for name in found[:_MOST_MATCHES]:
                    button(name, partial(self._choose, name))
            if len(found) > _MOST_MATCHES:
                ui.label(f"and {len(found) - _MOST_MATCHES:,} more").classes("note")

    def hide(self) -> None:
        self._box.clear()


def _squeezed(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
