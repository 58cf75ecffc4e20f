"""The form's section for the starting airfoil."""

from collections.abc import Callable

from nicegui import ui

from airfoil_opt.app.draft import START
from airfoil_opt.app.page.form.fields import Fields
from airfoil_opt.app.page.matches import Matches
from airfoil_opt.app.page.widgets import box, button, file_picker, message
from airfoil_opt.app.studio import Studio


class StartForm:
    """A name with the library's matches under it, an upload, and the buttons for `rank` and `improve`."""

    def __init__(
        self, studio: Studio, fields: Fields, rank: Callable[[], object], improve: Callable[[], object]
    ) -> None:
        self._studio, self._fields = studio, fields
        with box("line title"):
            ui.label("Start").classes("heading")
            upload = button("Upload", None, "upload")
            self._rank = button("Best in library", rank, "leaderboard")
            hint = "Replace the form with the case of `improve`: less drag over its lifts, with the rest held"
            button("Improve it", improve, "auto_fix_high").props["title"] = hint
        with fields.row("start"):  # its fault goes under the matches, so that they never move under the mouse
            self._name = fields.text(START, "NACA code, library name or title, file or run folder")
            self._matches = Matches(studio, self._choose)
        self._fault = message()
        file_picker("airfoil", self._upload, self._fault)(upload)
        self._name.on_value_change(self._suggest)

    def refresh(self) -> None:
        """Bring the field and the button in step with the studio."""
        name, job = self._studio.draft.get(START, ""), self._studio.ranking
        if name != self._name.value:  # the library or a pin has set it
            self._fields.put(START, name)
            self._matches.hide()
        self._rank.text = f"Stop at {job.share_done:.0%}" if job and job.is_running else "Best in library"

    def _upload(self, name: str, content: bytes) -> None:
        self._choose(self._studio.upload(name, content))

    def _suggest(self) -> None:
        self._fault.text = ""
        self._matches.show(self._name.value)

    def _choose(self, name: str) -> None:
        self._fields.put(START, name)
        self._matches.hide()
        self._fields.owner.commit()
