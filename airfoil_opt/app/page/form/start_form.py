"""The form's section for the starting airfoil."""

from collections.abc import Callable

from nicegui import ui

from airfoil_opt.app.page.form.fields import Fields
from airfoil_opt.app.page.matches import Matches
from airfoil_opt.app.page.widgets import box, button, file_picker, message
from airfoil_opt.app.studio import START, Studio


class StartForm:
    """A name with the library's matches under it, an upload, and the ranking, which `rank` begins."""

    def __init__(self, studio: Studio, fields: Fields, rank: Callable[[], object]) -> None:
        self._studio = studio
        with box("line title"):
            ui.label("Start").classes("heading")
            upload = button("Upload", None, "upload")
            self._rank = button("Best in library", rank, "leaderboard")
        with fields.row():
            self._name = fields.text(START, "NACA code, library name, file or run folder")
        self._matches = Matches(studio, self._choose)
        self._fault = message()
        self._note = message("note")
        file_picker("airfoil", self._upload, self._fault)(upload)
        self._name.on_value_change(self._suggest)

    def refresh(self) -> None:
        studio, job = self._studio, self._studio.ranking
        if studio.draft.get(START, "") != self._name.value:  # an upload, the ranking or a pin has set it
            self._choose(studio.draft[START])
        if job and job.is_running:
            self._rank.text, self._note.text = "Stop ranking", f"{job.title}: {job.share_done:.0%}"
        else:
            self._rank.text = "Best in library"
            self._note.text = str(job.error) if job and job.error else studio.ranking_verdict

    def _upload(self, name: str, content: bytes) -> None:
        self._studio.draft[START] = self._studio.upload(name, content)

    def _suggest(self) -> None:
        self._fault.text = ""
        self._matches.show(self._name.value)

    def _choose(self, name: str) -> None:
        self._name.value = name
        self._matches.hide()
