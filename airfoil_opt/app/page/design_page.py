"""The Design page: the form, the figures of its search, the pins and the downloads."""

import asyncio
from collections.abc import Callable
from functools import partial

from nicegui import ui

from airfoil_opt import AirfoilOptError, Result
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.app import downloads
from airfoil_opt.app.draft import Draft
from airfoil_opt.app.figures import panels
from airfoil_opt.app.page.display import Display
from airfoil_opt.app.page.form.case_form import CaseForm
from airfoil_opt.app.page.widgets import FIELD, Changes, box, button, download, menu_button
from airfoil_opt.app.search import Search
from airfoil_opt.app.studio import START, Studio
from airfoil_opt.report.run_verdict import verdict
from airfoil_opt.storage.record import record_of

_MEND = "Mend the marked field."


class DesignPage:
    """Pinning and downloading take only the finished result of the draft as it stands."""

    def __init__(self, studio: Studio) -> None:
        self._studio, self._has_new_result = studio, Changes()
        self._verdict = ""
        self._form = CaseForm(studio)
        self._display = Display("design", panels.DESIGN_TABS, studio.view)
        with self._display.actions:
            self._pin = button("Pin", studio.pin, "push_pin")
            self._pinned = menu_button("Pinned", "list", self._list_pins)
            with button("Download", None, "download") as self._download, ui.menu():
                self._download_menu()

    def refresh(self) -> None:
        self._form.refresh()  # first, since it may begin a search
        studio, search = self._studio, self._studio.search
        self._display.offer_tabs(search is not None)
        if search is None:
            self._show_start()
        else:
            self._show_search(search)
        self._download.enabled = is_final = bool(search and search.result and studio.is_current)
        self._pin.enabled = is_final and search not in studio.pins.values()
        self._pinned.text, self._pinned.visible = f"Pinned ({len(studio.pins)})", bool(studio.pins)

    def _show_start(self) -> None:
        case = self._form.case
        if self._form.has_faults or case is None:
            self._display.say("Bad input", "stale", _MEND, None)
        else:
            hint = "Press Design, or move a limit's slider and watch the airfoil answer."
            self._display.say("Start", "plain", hint, None, case.airfoil.warnings)
            self._display.show(case, lambda _: {"": partial(panels.start_panel, case)})

    def _show_search(self, search: Search) -> None:
        display, job = self._display, search.job
        is_running, result = job.is_running, search.shown  # in this order: an ended job has its result
        # A slider leaves another tab's figures in place, greyed, for the moment until its preview.
        picture = search.picture if display.is_on_first_tab or not search.previews else None
        if result:
            display.show(result, partial(panels.result_choices, result))
            if self._has_new_result(result):
                self._verdict = verdict(record_of(result))
        elif picture or not display.has_figures:
            display.show(picture or search, lambda _: {"": partial(panels.running_panel, search)})
        doing = "Stopping…" if job.is_stopping else f"{job.title}…"
        warnings = [*filter(None, [search.notice]), *(result.warnings if result else ())]
        if self._form.is_sliding:
            display.say("Working", "stale", "Redesigning…", None)
        elif not self._studio.is_current:
            fix = _MEND if self._form.has_faults else "Press Design."
            display.say("Out of date", "stale", f"These figures are for earlier settings. {fix}", job)
        elif job.error:
            display.say("Failed", "stale", _MEND if self._form.has_faults else str(job.error), None)
        elif result is None:
            display.say("Working", "busy" if picture else "stale", doing, job)
        elif is_running and result is search.preview:
            display.say("NeuralFoil preview", "busy", f"{self._verdict} {doing}", job, warnings)
        else:
            mood = "good" if result.status == "ok" else "bad"
            display.say(TITLES[result.solver], mood, self._verdict, None, warnings)

    def _download_menu(self) -> None:
        view = self._studio.view

        def item(text: str, make: Callable[[Result], downloads.File]) -> None:
            ui.menu_item(text, lambda: download(partial(make, self._result())))

        item("Coordinates (.dat)", lambda result: downloads.design_file(result, ".dat"))
        with box("line drawing"):
            item("Drawing (.dxf)", lambda result: downloads.design_file(result, ".dxf", chord.value))
            chord = ui.input("Chord, mm", value=view.get("chord", "100")).props(FIELD)
            chord.on_value_change(lambda: view.update(chord=chord.value))
        item("Report (.html)", downloads.report_file)
        ui.menu_item("Case for the command line", self._download_case)
        ui.separator()
        ui.menu_item("Save as a run under runs/", self._save)

    def _result(self) -> Result:
        search = self._studio.search
        assert search and search.result
        return search.result

    async def _download_case(self) -> None:
        result, start = self._result(), self._studio.draft[START].strip()
        if result.status == "interrupted":
            ui.notify("The search was stopped. On the command line, this case goes on past this design.")
        await download(partial(downloads.case_file, result, None if start in self._studio.held else start))

    async def _save(self) -> None:
        try:
            ui.notify(f"Saved in {await asyncio.to_thread(self._studio.workspace.save, self._result())}")
        except AirfoilOptError as error:
            ui.notify(str(error), type="negative")

    def _list_pins(self, menu: ui.menu) -> None:
        studio = self._studio
        with box("pins"):
            for name, search in studio.pins.items():
                assert search.result
                actions = {
                    "Show": partial(self._restore, search),
                    "Start from it": partial(self._start_from, name),
                    "Unpin": partial(studio.unpin, name),
                }
                with box("line title"):
                    ui.label(name).classes("heading")
                    for text, action in actions.items():
                        button(text, action).on_click(menu.close)
                ui.label(verdict(record_of(search.result))).classes("note")

    def _restore(self, search: Search) -> None:
        if self._studio.search:
            self._studio.search.job.cancel()
        self._studio.search, self._studio.draft = search, Draft(search.draft)

    def _start_from(self, name: str) -> None:
        self._studio.draft[START] = name
