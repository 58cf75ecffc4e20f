"""The left of the Design page: the whole case, and the button that designs."""

import time
from collections.abc import Callable
from functools import partial

from nicegui import ui

from airfoil_opt import AirfoilOptError, Case, InputError
from airfoil_opt.app.page.form.fields import Fields
from airfoil_opt.app.page.form.limits_form import LimitsForm
from airfoil_opt.app.page.form.points_form import flap_form, flow_form, points_form
from airfoil_opt.app.page.form.start_form import StartForm
from airfoil_opt.app.page.widgets import FIELD, Changes, box, file_picker, menu_button, message, remove_button
from airfoil_opt.app.studio import Studio
from airfoil_opt.case.text.document import key_text

SOLVERS = {"auto": "XFoil if it works", "xfoil": "XFoil", "neuralfoil": "NeuralFoil"}

_PAUSE_SECONDS = 0.5  # of typing, before a draft is checked: half a number is no fault
_REST_SECONDS = 0.08  # of a slider, before a search: one for each step of a drag would crowd out the last


class CaseForm:
    """`case` is the last draft that was valid, and `has_faults` whether the present one is not."""

    def __init__(self, studio: Studio) -> None:
        self._studio = studio
        self.case: Case | None = None
        self.has_faults = False
        self._is_edited, self._is_replaced = Changes(), Changes()
        self._has_new_result, self._has_new_error = Changes(), Changes()
        self._check_due: float | None = None
        self._redesign_due: float | None = None
        with box("form"):
            self._sections = box("sections")
            with box("footer"):
                self._fault = message()
                with box("line"):
                    ui.button("Design", on_click=self._design).props("no-caps unelevated").classes("main")
                    self._stop = ui.button("Stop", on_click=self._ask_to_stop).props("no-caps outline")
                    menu_button("Open a case", "folder_open", self._list_cases)
                self._pick_case = file_picker("case", self._open, self._fault)

    @property
    def is_sliding(self) -> bool:
        """Whether a slider has moved, and its search is yet to begin."""
        return self._redesign_due is not None

    def refresh(self) -> None:
        if self._redesign_due and time.monotonic() >= self._redesign_due:
            self._design(previews=True)
        studio, search = self._studio, self._studio.search
        if self._is_replaced(id(studio.draft)):
            self._draw()
        if self._is_edited(studio.draft.settings()):
            self._check_due = time.monotonic() + _PAUSE_SECONDS
        if self._check_due and time.monotonic() >= self._check_due:
            self._check()
        if self._has_new_error(error := self._search_error(), self._fields) and error:
            self._mark(error)
        result = search.shown if search and studio.is_current else None
        if self._has_new_result(result, self._limits):
            self._limits.show(result)
        self._start.refresh()
        self._stop.enabled = bool(search and search.job.is_running and not search.job.is_stopping)

    def _draw(self) -> None:
        with self._sections.clear():
            fields = self._fields = Fields(self._studio.draft, self._design, self._draw)
            self._start = StartForm(self._studio, fields, self._rank)
            flow_form(fields)
            points_form(fields)
            self._limits = LimitsForm(fields, self._slide)
            flap_form(fields)
            _other_keys(fields)
        self._check()

    def _search_error(self) -> AirfoilOptError | None:
        search = self._studio.search
        return search.job.error if search and self._studio.is_current else None

    def _check(self) -> None:
        self._check_due = None
        try:
            self.case = self._studio.case()
        except InputError as error:
            self._mark(error)
        else:
            self._mark(self._search_error())

    def _mark(self, error: AirfoilOptError | None) -> None:
        faults = error.faults if isinstance(error, InputError) else ()
        self.has_faults = bool(faults)
        self._fault.text = "\n".join(self._fields.mark(faults))

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except InputError as error:
            self._mark(error)
            self._fields.scroll_to_fault()
        else:
            self._mark(None)

    def _slide(self) -> None:
        self._redesign_due = time.monotonic() + _REST_SECONDS

    def _design(self, *, previews: bool = False) -> None:
        self._redesign_due = None
        self._attempt(partial(self._studio.design, previews=previews))

    def _ask_to_stop(self) -> None:
        if self._studio.search:
            self._studio.search.job.is_stopping = True

    def _rank(self) -> None:
        if (job := self._studio.ranking) and job.is_running:
            job.cancel()
        else:
            self._attempt(self._studio.rank_library)

    def _list_cases(self, _: ui.menu) -> None:
        self._pick_case(ui.menu_item("Upload a case file…").props("dense"))
        for name in self._studio.workspace.cases():
            ui.menu_item(name, partial(self._open, name)).props("dense")

    def _open(self, name: str, content: bytes | None = None) -> None:
        try:
            self._studio.open_case(name, content)
        except InputError as error:
            # The last edit is checked now, since a later check would wipe this message.
            self._is_edited(self._studio.draft.settings())
            self._check()
            self._fault.text = str(error)


def _other_keys(fields: Fields) -> None:
    """Last, since it shows every key of the draft that has no field yet, and offers the rest."""
    ui.label("More").classes("heading title")
    with fields.row():
        fields.text(("name",), "Name", "case")
        fields.choice(("solver", "name"), "Solver", SOLVERS)
    for key in [key for key in fields.draft if key not in fields.elements]:
        with fields.row():
            fields.text(key, key_text(key))
            remove_button(key_text(key), partial(fields.remove, *key))
    # A point's kind decides which of these it has.
    free = [key for key in fields.draft.possible_keys() if not {"from", "to", "alpha"} & set(key)]
    free = [key for key in free if key[-1] != "steps" or (*key[:-1], "from") in fields.draft]
    offered = {key_text(key): key for key in free if key not in fields.elements}

    def add() -> None:
        fields.draft[offered[picker.value]] = ""
        fields.redraw()

    picker = ui.select(list(offered), label="Add any key of a case file", with_input=True, on_change=add)
    picker.props(f"{FIELD} options-dense")
