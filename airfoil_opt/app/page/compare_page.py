"""The Compare page: airfoils and flows on the left, and their figures on the right."""

from collections.abc import Callable
from functools import partial

from nicegui import events, ui

from airfoil_opt import InputError
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.app import downloads
from airfoil_opt.app.comparing import NONE, STALL, found_airfoils
from airfoil_opt.app.draft import number_text
from airfoil_opt.app.figures.panels import COMPARISON_TABS, comparison_choices
from airfoil_opt.app.page.display import Display
from airfoil_opt.app.page.download_menu import airfoil_items
from airfoil_opt.app.page.form.case_form import SOLVERS
from airfoil_opt.app.page.matches import Matches
from airfoil_opt.app.page.polars_dialog import STREAM_FIELDS, PolarsDialog
from airfoil_opt.app.page.widgets import Changes, box, button, download, file_picker, menu_button, message
from airfoil_opt.app.studio import Studio
from airfoil_opt.case.schema import FlapKeys
from airfoil_opt.study.comparison.request import ALPHAS

# Each section's rows of fields: the argument, its label, and what holds while it is empty.
_SECTIONS = {
    "Flow": [[("reynolds", "Reynolds numbers", "")], STREAM_FIELDS],
    "Points": [
        [("lifts", "Lifts, for drag and boundary layer", NONE)],
        [("alpha_from", "From angle °", STALL), ("alpha_to", "To angle °", STALL)],
    ],
    "Flap": [
        [
            ("flap", "Angles °", NONE),
            ("hinge", "Hinge x/c", number_text(FlapKeys().hinge)),
            ("hinge_height", "Hinge height", number_text(FlapKeys().height)),
        ]
    ],
}


class ComparePage:
    """Offers the pins, the uploads, the runs and the library, and takes any other name that is typed."""

    def __init__(self, studio: Studio) -> None:
        self._studio, self._comparing = studio, studio.comparing
        self._has_new_airfoils, self._has_new_error, self._has_new_texts = Changes(), Changes(), Changes()
        self._has_new_measured = Changes()
        self._fields: dict[str, tuple[ui.input, ui.label]] = {}
        self._inputs: dict[str, ui.input | ui.select] = {}
        with box("form"):
            with box("sections"):
                self._airfoils_form()
                self._measured_form()
                self._flow_form()
            with box("footer"), box("line"):
                ui.button("Compare", on_click=self._begin).classes("main")
                self._stop = ui.button("Stop", on_click=self._cancel).props("outline")
        self._display = Display("compare", COMPARISON_TABS, studio.view)
        with self._display.actions:
            button("Export polars", self._open_polars, "ios_share")
            self._download = menu_button("Download", "download", self._list_downloads)

    def open(self) -> None:
        """Take the start and the flow of the Design page, and look for runs that have been added."""
        self._studio.offer_to_compare()
        self._offer_airfoils()

    def compare(self, name: str) -> None:
        """Add an airfoil, and compare at once."""
        self._comparing.add(name)
        self._begin()

    def refresh(self) -> None:
        """Bring every element in step with the studio."""
        comparing, display, job = self._comparing, self._display, self._comparing.job
        is_running, error = bool(job and job.is_running), job.error if job else None
        result = comparing.last.comparison if comparing.last else None
        if self._has_new_texts(dict(comparing.texts)):  # the Design page or Undo may have set them
            self._show_texts(dict(comparing.texts))
        if self._has_new_airfoils(comparing.airfoils):
            self._list_airfoils()
        if self._has_new_measured([own.name for own in comparing.measured]):
            self._list_measured()
        faults = dict(error.faults) if isinstance(error, InputError) else {}
        if self._has_new_error(error):
            self._mark(faults)
        if result:
            display.show([result], partial(comparison_choices, result))
        if job and is_running:
            display.say("Working", "stale", f"{job.title}…", job)
        elif error:
            is_marked = faults and faults.keys() <= self._fields.keys()
            text = "Mend the marked field." if is_marked else str(error)
            display.say("Bad input" if faults else "Failed", "stale", text)
        elif result is None:
            display.say("Compare", "plain", "Choose airfoils, pinned designs or runs, and press Compare.")
        elif comparing.is_current:
            display.say(TITLES[result.request.solver.name], "good", result.verdict, None, result.warnings)
        else:
            display.say("Out of date", "stale", "These figures are for earlier settings. Press Compare.")
        self._stop.enabled, self._download.enabled = is_running, comparing.is_current

    def _show_texts(self, texts: dict[str, str]) -> None:
        for key, element in self._inputs.items():
            element.value = texts.get(key, "auto" if key == "solver" else "")
        self._rough.value = bool(texts.get("rough"))
        ends = {"alpha_from": ALPHAS[0], "alpha_to": ALPHAS[-1]}
        has_end = any(texts.get(key, "").strip().lower() not in ("", STALL) for key in ends)
        for key, usual in ends.items():
            self._inputs[key].props["placeholder"] = f"{usual:g}" if has_end else STALL

    def _offer_airfoils(self) -> None:
        self._matches.show(self._name.value, without=self._comparing.airfoils)

    def _airfoils_form(self) -> None:
        with box("line title"):
            ui.label("Airfoils").classes("heading")
            upload = button("Upload", None, "upload")
        self._chosen = box("chips")
        self._name = ui.input(
            "Add a NACA code, library name, file or run folder", on_change=self._offer_airfoils
        )
        self._name.props("data-key=airfoils").on("keydown.enter", lambda: self._add(self._name.value))
        self._matches = Matches(self._studio, self._add)
        self._fields["airfoils"] = self._name, message()
        file_picker("compared", self._upload, self._fields["airfoils"][1])(upload)

    def _measured_form(self) -> None:
        with box("line title"):
            ui.label("Measured polars").classes("heading")
            upload = button("Upload a polar", None, "upload")
        self._measured = box("chips")
        file_picker("measured", self._comparing.add_measured, message())(upload)

    def _flow_form(self) -> None:
        texts = self._comparing.texts

        def note(key: str, event: events.ValueChangeEventArguments) -> None:
            self._comparing.texts[key] = str(event.value or "")

        for title, rows in _SECTIONS.items():
            ui.label(title).classes("heading title")
            for row in rows:
                with box("line"):
                    inputs = {
                        key: ui.input(label, placeholder=default, value=texts.get(key, ""))
                        for key, label, default in row
                    }
                line = message()
                for key, element in inputs.items():
                    element.props(f"data-key={key}").on("keydown.enter", self._begin)
                    element.on_value_change(partial(note, key))
                    self._fields[key], self._inputs[key] = (element, line), element
            if title == "Flow":
                self._rough = ui.checkbox("Rough leading edge")
                self._rough.on_value_change(partial(note, "rough"))
        ui.label("More").classes("heading title")
        solver = ui.select(SOLVERS, label="Solver", value=texts.get("solver", "auto"))
        self._inputs["solver"] = solver.on_value_change(partial(note, "solver"))

    def _mark(self, faults: dict[str, str]) -> None:
        for key, (element, line) in self._fields.items():
            element.error, line.text = "" if key in faults else None, ""
        for key in faults.keys() & self._fields.keys():
            self._fields[key][1].text = faults[key]

    def _list_airfoils(self) -> None:
        with self._chosen.clear():
            for name in self._comparing.airfoils:
                _chip(name, self._comparing.remove)
        self._offer_airfoils()

    def _list_measured(self) -> None:
        with self._measured.clear():
            for own in self._comparing.measured:
                _chip(own.name, self._comparing.remove_measured)

    def _add(self, name: str) -> None:
        self._comparing.add(name.strip())
        self._name.value = ""

    def _upload(self, name: str, content: bytes) -> None:
        self._add(self._studio.upload(name, content))

    def _begin(self) -> None:
        self._add(self._name.value)  # a name that was typed is meant, with or without Enter
        self._comparing.begin(self._studio.airfoil)

    def _cancel(self) -> None:
        if self._comparing.job:
            self._comparing.job.cancel()

    def _open_polars(self) -> None:
        find = partial(found_airfoils, self._comparing.airfoils, self._studio.airfoil)
        PolarsDialog(self._studio, find, self._comparing.texts)

    def _list_downloads(self, _: ui.menu) -> None:
        if last := self._comparing.last:
            airfoils = dict(zip(last.airfoils, last.comparison.request.airfoils.values(), strict=True))
            airfoil_items(self._studio, airfoils, last.texts)
            whole = partial(downloads.comparison_file, last.comparison)
            ui.menu_item("The whole comparison (.zip)", lambda: download(whole))


def _chip(name: str, remove: Callable[[str], None]) -> None:
    ui.chip(name, color="blue-grey-2", removable=True).props("dense").on_value_change(partial(remove, name))
