"""The form's section for the starting airfoil."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from airfoil_opt.app.page.fields import Fields
from airfoil_opt.app.page.widgets import Changes, box, button, file_picker, message
from airfoil_opt.app.studio import START, Studio
from airfoil_opt.geometry.loading import library_names

_MOST_MATCHES = 12


class StartForm:
    """A name with the library's matches under it, an upload, and the ranking, which `rank` begins."""

    def __init__(self, studio: Studio, fields: Fields, rank: Callable[[], object]) -> None:
        self._studio, self._has_new_name = studio, Changes()
        with box("line title"):
            ui.label("Start").classes("heading")
            upload = button("Upload", None, "upload")
            self._rank = button("Best in library", rank, "leaderboard")
        with fields.row():
            self._name = fields.text(START, "NACA code, library name, file or run folder")
        self._matches = box("matches")
        self._fault = message()
        self._note = message("note")
        file_picker("airfoil", self._upload, self._fault)(upload)
        self._name.on_value_change(self._suggest)

    def refresh(self) -> None:
        studio, job = self._studio, self._studio.ranking
        if self._has_new_name(studio.draft.get(START, "")):  # the ranking and the pins set it too
            self._name.value = studio.draft.get(START, "")
        if job and job.is_running:
            self._rank.text, self._note.text = "Stop ranking", f"{job.title}: {job.share_done:.0%}"
        else:
            self._rank.text = "Best in library"
            self._note.text = str(job.error) if job and job.error else studio.ranking_verdict

    def _upload(self, name: str, content: bytes) -> None:
        self._studio.draft[START] = self._studio.upload(name, content)

    def _suggest(self) -> None:
        studio, typed = self._studio, _squeezed(self._name.value)
        self._fault.text = ""
        names = [*studio.held, *studio.workspace.runs(), *library_names()]
        found = sorted(
            (name for name in names if typed in _squeezed(name)), key=lambda name: _squeezed(name).find(typed)
        )
        with self._matches.clear():
            if self._name.value not in names:
                for name in found[:_MOST_MATCHES]:
                    button(name, partial(self._name.set_value, name))
                if len(found) > _MOST_MATCHES:
                    ui.label(f"and {len(found) - _MOST_MATCHES:,} more").classes("note")


def _squeezed(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
