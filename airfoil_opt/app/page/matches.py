"""Searching the uploads, the pins, the runs and the library as a name is typed."""

from collections.abc import Callable, Collection
from functools import cache, partial

from nicegui import ui

from airfoil_opt.app.page.widgets import box, button
from airfoil_opt.app.studio import Studio
from airfoil_opt.formats.loading import library_titles

_MOST_MATCHES = 8
_LONGEST_NAME = 200


class Matches:
    """A line for each name that matches, with its title. A click calls `choose` with the name."""

    def __init__(self, studio: Studio, choose: Callable[[str], object]) -> None:
        self._studio, self._choose, self._box = studio, choose, box("matches")

    def show(self, typed: str, without: Collection[str] = ()) -> None:
        """Names that begin with the text come first, and those whose file's title has it last.

        No text matches the user's own airfoils.
        """
        wanted = _squeezed(typed)
        own = dict.fromkeys([*self._studio.shelf.held, *self._studio.workspace.runs()], ("", ""))
        titles = own | (searchable_library() if wanted else {})
        places = {
            name: f"{_squeezed(name):{_LONGEST_NAME}}{squeezed}".find(wanted)
            for name, (_, squeezed) in titles.items()
            if name not in without
        }
        found = sorted((name for name, place in places.items() if place >= 0), key=places.__getitem__)
        with self._box.clear():
            if found != [typed]:
                for name in found[:_MOST_MATCHES]:
                    with button(name, partial(self._choose, name)).props("align=left"):
                        ui.label(titles[name][0]).classes("note")
            if len(found) > _MOST_MATCHES:
                ui.label(f"and {len(found) - _MOST_MATCHES:,} more").classes("note")

    def hide(self) -> None:
        self._box.clear()


@cache
def searchable_library() -> dict[str, tuple[str, str]]:
    """Each library airfoil's title, as written and as matched. The first call opens every file."""
    return {name: (title, _squeezed(title)) for name, title in library_titles().items()}


def _squeezed(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
