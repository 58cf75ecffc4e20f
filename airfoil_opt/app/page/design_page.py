"""The Design page: the form, and the figures of its start or of its search."""

import dataclasses
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from nicegui import ui

from airfoil_opt import Airfoil, Progress, Result
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.app.comparing import texts_of
from airfoil_opt.app.draft import START
from airfoil_opt.app.figures.design import DESIGN_TABS, LIBRARY, AnalysisPanels, ProgressPanels, ResultPanels
from airfoil_opt.app.figures.panels import Choices, outlines
from airfoil_opt.app.page.display import Display
from airfoil_opt.app.page.download_menu import airfoil_items, run_items
from airfoil_opt.app.page.form.case_form import CaseForm
from airfoil_opt.app.page.library import Library
from airfoil_opt.app.page.pins import list_pins
from airfoil_opt.app.page.widgets import Changes, button, menu_button
from airfoil_opt.app.search import Search
from airfoil_opt.app.studio import Studio
from airfoil_opt.report.run_tables import loss_title
from airfoil_opt.report.run_verdict import verdict

_MEND = "Mend the marked field."
_SECONDS_BETWEEN_PICTURES = 0.4  # each costs two polars here, and the browser three charts
_SECONDS_OF_SKETCHES, _SECONDS_BETWEEN_SKETCHES = 0.4, 0.1


class DesignPage:
    """`compare` takes an airfoil's name to the Compare page."""

    def __init__(self, studio: Studio, compare: Callable[[str], object]) -> None:
        self._studio, self._has_new_result, self._has_new_remedies = studio, Changes(), Changes()
        self._verdict = ""
        self._has_new_search = Changes()
        self._picture: Progress | None = None  # of the search, as last drawn in full
        self._sketched: Progress | None = None  # and as last drawn in outline
        self._picture_due = self._sketch_due = 0.0
        self._form = CaseForm(studio, lambda: self._display.open(LIBRARY), self.refresh)
        display = self._display = Display("design", DESIGN_TABS, studio.view)
        with display.status:
            self._back = button("Back to the design", self._go_back, "history")
        with display.actions:
            self._pin = button(
                "Pin", lambda: studio.pin_airfoil(*next(iter(self._airfoils().items()))), "push_pin"
            )
            self._pinned = menu_button("Pinned", "list", partial(list_pins, studio))
            self._download = menu_button("Download", "download", self._list_downloads)
        with display.aside:
            self._library = Library(studio, self._form.rank, compare, lambda: display.open(DESIGN_TABS[0]))

    def refresh(self) -> None:
        """Bring every element in step with the studio."""
        self._form.refresh()  # first, since it may begin a search
        studio, search, display = self._studio, self._studio.search, self._display
        display.aside.visible = display.tab == LIBRARY
        if display.tab == LIBRARY:
            self._library.refresh()
            self._draw(self._library.sources(), lambda _: {"": self._library.panel})
        elif search is None or studio.shows_start:
            self._draw_start()
        else:
            self._draw_search(search)
        if search is None or studio.shows_start:
            self._report_start()
        else:
            self._report_search(search)
        is_running = bool(search and search.job.is_running)
        if not is_running:
            studio.analyses.tend()
        pins = studio.shelf.pins
        self._download.enabled = self._pin.enabled = not is_running
        self._pinned.text, self._pinned.visible = f"Pinned ({len(pins)})", bool(pins)
        self._back.visible = bool(search and search.has_shown_design and not studio.is_current)

    def _airfoils(self) -> dict[str, Airfoil]:
        """Those on the screen and the pins, by their names. The one in the foreground is first."""
        studio, found = self._studio, {}
        if self._display.tab == LIBRARY and (chosen := self._library.chosen):
            found[chosen.name] = chosen
        if studio.search and (result := studio.search.result) and not studio.shows_start:
            found["Design" if studio.is_current else "Earlier design"] = result.optimized.airfoil
        start = studio.settled.airfoil
        found.setdefault(studio.last_good.get(START, start.name).strip(), start)
        return found | {pin.name: pin.exact for pin in studio.shelf.pins if pin.name not in found}

    def _list_downloads(self, _: ui.menu) -> None:
        studio, search = self._studio, self._studio.search
        airfoil_items(studio, self._airfoils(), texts_of(studio.settled))
        if search and search.result and studio.is_current:
            run_items(studio, search, search.result)

    def _draw(self, sources: list[object], choices: Callable[[str], Choices]) -> None:
        analyses = self._studio.analyses

        def fresh(tab: str) -> Choices:
            analyses.begin_drawing()
            return choices(tab)

        self._display.show([*sources, analyses.solved, self._overlays()], fresh)

    def _overlays(self) -> list[Airfoil]:
        return [pin.airfoil for pin in self._studio.shelf.pins if pin.is_overlaid]

    def _draw_start(self) -> None:
        analyses, case = self._studio.analyses, self._studio.settled
        self._draw(
            [case], lambda tab: AnalysisPanels(analyses, case, [case.airfoil], self._overlays()).choices(tab)
        )

    def _draw_search(self, search: Search) -> None:
        analyses, pins = self._studio.analyses, self._overlays()
        if result := search.result:
            if shape := search.unconfirmed:
                pins = [dataclasses.replace(shape, name="at the stop, not yet better"), *pins]
            self._draw([result], lambda tab: ResultPanels(analyses, result, pins).choices(tab))
        elif progress := self._paced(search):
            panels = ProgressPanels(analyses, search.case, progress, search.solver, pins)
            self._draw([progress], panels.choices)
        elif not (search.previews and self._display.has_figures):
            self._draw_start()
        # Otherwise a slider has moved, and the last figures stay, greyed, for the moment until the next.

    def _paced(self, search: Search) -> Progress | None:
        """The progress to draw in full, no faster than that can be done. A slider's outline goes ahead."""
        progress, now = search.progress, time.monotonic()
        if self._has_new_search(search):
            self._picture, self._sketched, self._picture_due = None, None, 0.0
        if progress is None or progress.airfoil is None:
            return None
        if search.previews and self._picture is None and progress is not self._sketched:
            if self._sketched is None:
                self._picture_due = now + _SECONDS_OF_SKETCHES
            if now >= self._sketch_due:
                self._display.sketch(outlines([search.case.airfoil, progress.airfoil, *self._overlays()]))
                self._sketched, self._sketch_due = progress, now + _SECONDS_BETWEEN_SKETCHES
        if now >= self._picture_due:
            self._picture, self._picture_due = progress, now + _SECONDS_BETWEEN_PICTURES
        return self._picture

    def _report_start(self) -> None:
        studio, case = self._studio, self._studio.settled
        job = studio.search.job if studio.search else None
        self._offer_remedies(None)
        if studio.error:
            is_drawn = not any(fault.key.startswith(("airfoil", "flow")) for fault in studio.error.faults)
            self._display.say("Bad input", "plain" if is_drawn else "stale", _MEND, job)
            return
        hint = "Improve it lowers its drag, and lists what that gives up. Design follows the form."
        if studio.analyses.is_waiting:
            hint = "These figures are NeuralFoil's, and XFoil's follow."
        self._display.say(
            "Start", "plain", f"{case.airfoil.name} as it is. {hint}", job, case.airfoil.warnings
        )

    def _report_search(self, search: Search) -> None:
        display, job, has_faults = self._display, search.job, self._studio.error is not None
        is_running, result = job.is_running, search.result  # in this order: an ended job has its result
        if result and self._has_new_result(result):
            self._verdict = verdict(result)
        doing = "Stopping…" if job.is_stopping else f"{job.title}…"
        warnings = [*filter(None, [search.notice]), *(result.warnings if result else ())]
        self._offer_remedies(result)
        if self._form.is_sliding:
            display.say("Working", "sliding", "Redesigning on NeuralFoil…", job)
        elif not self._studio.is_current:
            fix = _MEND if has_faults else "Press Design."
            display.say("Out of date", "stale", f"The design is for earlier settings. {fix}", job)
        elif job.error:
            display.say("Failed", "stale", str(job.error))
        elif result is None:
            waiting = "sliding" if search.previews else "stale"
            display.say("Working", "busy" if self._picture else waiting, doing, job)
        elif search.is_preview:
            state = doing if is_running else "Stopped before it was confirmed. Press Design to confirm it."
            display.say("NeuralFoil preview", "busy", f"{self._verdict} {state}", job, warnings)
        elif is_running:
            display.say(TITLES[result.solver], "busy", f"{self._verdict} Solving its polars…", job, warnings)
        else:
            mood = "good" if result.status == "ok" else "bad"
            hint = " Press Design to see the points' new names." if search.has_older_labels else ""
            display.say(TITLES[result.solver], mood, self._verdict + hint, None, warnings)

    def _offer_remedies(self, result: Result | None) -> None:
        """A button for each `keep` that a warning names, and for each figure that the design gives up."""

        def offer(label: str, changes: Mapping[str, Any]) -> None:
            apply = ui.button(label, on_click=partial(self._form.apply, changes))
            apply.props("dense no-wrap outline").classes("quiet")

        keeps, losses = (result.suggested_keep, result.gives_up) if result else ((), ())
        if self._has_new_remedies(list(keeps), list(losses)):
            with self._display.warning_actions.clear():
                for name in keeps:
                    offer(f"Keep {name}", {f"keep.{name}": "true"})
            with self._display.remedies.clear():
                if losses:
                    ui.label("It gives up:").classes("heading")
                for loss in losses:
                    offer(f"Hold the {loss_title(loss)}", loss.changes)

    def _go_back(self) -> None:
        if self._studio.search:
            self._studio.show(self._studio.search)
