"""The left of the Design page: the whole case, and the button that designs."""

import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from nicegui import ui

from airfoil_opt import AirfoilOptError, InputError, Result
from airfoil_opt.app.draft import START, Draft
from airfoil_opt.app.page.form.fields import Fields, key_title
from airfoil_opt.app.page.form.limits_form import SIGNS, LimitsForm
from airfoil_opt.app.page.form.points_form import flap_form, flow_form, points_form
from airfoil_opt.app.page.form.start_form import StartForm
from airfoil_opt.app.page.widgets import (
    Changes,
    box,
    file_picker,
    menu_button,
    message,
    remove_button,
    scroll_to,
)
from airfoil_opt.app.studio import Studio
from airfoil_opt.case.schema import FlowKeys
from airfoil_opt.case.text.document import Key
from airfoil_opt.errors import Fault
from airfoil_opt.problem.limits import Check

SOLVERS = {"auto": "XFoil if it works", "xfoil": "XFoil", "neuralfoil": "NeuralFoil"}

# Pauses in typing, in seconds. After the short one a good start or flow is analysed; after the long one,
# any value counts as meant.
_SHORT_PAUSE, _LONG_PAUSE = 0.1, 1.0
# A slider that is being dragged begins a search this often, and once it has rested this long.
_DRAG_SECONDS, _REST_SECONDS = 0.3, 0.06
_NOTICE_MILLISECONDS = 20_000
_ANALYSED_KEYS = {"airfoil", *FlowKeys.model_fields}
# More does not offer these, since each has its own switch.
_SWITCHED_KEYS = {"from", "to", "alpha", "reynolds", "reynolds_sqrt_cl", "keep"}


class CaseForm:
    """`open_library` is called when a ranking begins, and `refresh_page` when a slider has begun a search."""

    def __init__(
        self, studio: Studio, open_library: Callable[[], object], refresh_page: Callable[[], object]
    ) -> None:
        self._studio, self._open_library, self._refresh_page = studio, open_library, refresh_page
        self._has_settled = Changes()
        self._due: dict[str, float] = {}  # the time at which each of `refresh`'s waiting steps is taken
        self._is_typing = False  # in a field that the user has not left yet
        self._last_redesign = 0.0
        with box("form"):
            self._sections = box("sections")
            with box("footer"):
                self._fault, self._file_fault = message(), message()
                with box("line"):
                    ui.button("Design", on_click=self.design).classes("main")
                    self._stop = ui.button("Stop", on_click=self._ask_to_stop).props("outline")
                    menu_button("Open a case", "folder_open", self._list_cases)
                self._pick_case = file_picker("case", self._open, self._file_fault)
        studio.settle()  # a reload may have come in the middle of typing
        self._draw()

    @property
    def is_sliding(self) -> bool:
        """Whether a slider has moved, and its search is yet to begin."""
        return "redesign" in self._due

    def refresh(self) -> None:
        """Take the steps that are due, and bring every element in step with the studio."""
        studio = self._studio
        if self._is_due("redesign"):
            self._redesign()
        if self._is_due("analyse") and studio.settle(only_if_good=True):
            self._due.pop("settle", None)
        if self._is_due("settle"):
            studio.settle()
        if not self._is_typing and not self.is_sliding:
            studio.remember()
        if studio.draft is not self._fields.draft:  # by Undo, a pin or a case file
            self._draw()
        search = studio.search
        result = search.result if search and studio.is_current else None
        error = studio.error or (search.job.error if search and studio.is_current else None)
        if self._has_settled(studio.settled, error, result, self._fields):
            faults = error.faults if isinstance(error, InputError) else _conflicts(result, self._fields)
            self._fault.text = "\n".join(self._fields.mark(faults))
            for follow in self._fields.followers if not studio.error else ():
                follow()
            self._limits.show(result, studio.settled)
        self._start.refresh()
        self._stop.enabled = bool(search and search.can_stop)

    def typed(self, key: Key) -> None:
        """Wait for a pause before the page follows."""
        self._is_typing, now = True, time.monotonic()
        if key != START:  # part of a name is no fault while the user reads its matches
            self._due["settle"] = now + _LONG_PAUSE
        if _ANALYSED_KEYS & set(key):
            self._due["analyse"] = now + _SHORT_PAUSE

    def commit(self) -> None:
        """Follow the draft now."""
        self._end_typing()
        if not self.is_sliding:
            self._studio.settle()
            self._studio.remember()

    def redraw(self, new: Key | None = None) -> None:
        """Draw the form anew, since the draft has other keys. The field of a `new` key gets the focus."""
        self._draw()
        if new:
            scroll_to(self._fields.elements[new], focuses=True)
        self.commit()

    def design(self) -> None:
        """Search for the form's design."""
        self._attempt(self._studio.design)

    def apply(self, changes: Mapping[str, Any]) -> None:
        """Change the form by a remedy, and design again."""
        self._studio.draft.apply(changes)
        self._draw()
        self.design()

    def rank(self) -> None:
        """Begin to rank the library, or stop."""
        if (job := self._studio.ranking) and job.is_running:
            job.cancel()
        elif self._attempt(self._studio.rank_library):
            self._open_library()

    def _is_due(self, step: str) -> bool:
        return step in self._due and time.monotonic() >= self._due[step] and bool(self._due.pop(step))

    def _end_typing(self) -> None:
        self._is_typing = False
        for step in ("analyse", "settle"):
            self._due.pop(step, None)

    def _draw(self) -> None:
        with self._sections.clear():
            fields = self._fields = Fields(self._studio.draft, self)
            self._start = StartForm(self._studio, fields, self.rank, partial(self._attempt, self._improve))
            flow_form(fields)
            points_form(fields, self._studio.view)
            self._limits = LimitsForm(fields, self._begin_drag, self._slide)
            flap_form(fields)
            _other_keys(fields)

    def _attempt(self, action: Callable[[], object]) -> bool:
        self._end_typing()
        self._due.pop("redesign", None)
        self._file_fault.text = ""
        try:
            action()
        except InputError as error:
            self._fields.mark(error.faults)
            self._fields.scroll_to_fault()
            return False
        return True

    def _improve(self) -> None:
        old = self._studio.draft
        if lost := self._studio.improve():
            listed = "; ".join(f"{key_title(old, key)} = {old[key].strip() or 'on'}" for key in lost)
            ui.notify(
                f"Improve it has its own points and limits. Undo brings back yours: {listed}.",
                type="warning",
                position="bottom-right",  # clear of Stop
                close_button="Close",
                multi_line=True,
                timeout=_NOTICE_MILLISECONDS,
            )

    def _begin_drag(self) -> None:
        if self.is_sliding:  # the last move of the drag before
            self._redesign()
        self.commit()
        self._studio.begin_drag()

    def _slide(self) -> None:
        wait = self._last_redesign + _DRAG_SECONDS - time.monotonic()
        if wait <= 0:
            self._redesign()
            self._refresh_page()  # now, so that the browser gets all the changes in one update
        else:
            self._due["redesign"] = time.monotonic() + min(wait, _REST_SECONDS)

    def _redesign(self) -> None:
        self._last_redesign = time.monotonic()
        self._attempt(self._studio.redesign)

    def _ask_to_stop(self) -> None:
        if self._studio.search:
            self._studio.search.stop()

    def _list_cases(self, _: ui.menu) -> None:
        self._pick_case(ui.menu_item("Upload a case file…"))
        ui.menu_item("The example", lambda: self._studio.open_draft(Draft.example()))
        for name in self._studio.workspace.cases():
            ui.menu_item(name, partial(self._open, name))

    def _open(self, name: str, content: bytes | None = None) -> None:
        try:
            self._studio.open_case(name, content)
        except AirfoilOptError as error:
            self._file_fault.text = str(error)
        else:
            self._file_fault.text = ""
            self._sections.client.run_javascript(f"getHtmlElement({self._sections.id}).scrollTop = 0")


def _conflicts(result: Result | None, fields: Fields) -> list[Fault]:
    """Of an infeasible design: the limits that cannot be met together, or else those that it misses."""
    if result is None or result.status != "infeasible":
        return []
    checks = sorted(result.optimized.limits, key=lambda check: check.margin or 0)
    if result.conflict_keys:
        problem = "In conflict with another limit" if len(result.conflict_keys) > 1 else "Cannot be met"
        # Of a key with two bounds, the one that conflicts is the one with the least margin.
        blamed = {key: next((c for c in checks if c.key == key), None) for key in result.conflict_keys}
    else:
        problem = "Missed by the nearest design"
        blamed = {check.key: check for check in checks if not check.holds}
    faults, defaults = [], []
    for key, check in blamed.items():
        path = _bound_path(check) if check else key
        if check and not fields.of(path):
            defaults.append(f"{check.title} {SIGNS[check.side]} {check.bound:.4g}")
        else:
            faults.append(Fault(path, f"{problem}. Ease it."))
    if defaults:
        listed = "; ".join(defaults)
        faults.append(Fault("", f"{problem}: the default {listed}. To ease a default, add it to the form."))
    return faults


def _bound_path(check: Check) -> str:
    return check.key if check.key.startswith("keep") else f"{check.key}.{check.side}"


def _other_keys(fields: Fields) -> None:
    """Drawn last, since it shows every key of the draft that has no field yet, and offers the rest."""
    ui.label("More").classes("heading title")
    with fields.row():
        fields.text(("name",), "Name", "case")
        fields.choice(("solver", "name"), "Solver", SOLVERS)
    for key in [key for key in fields.draft if key not in fields.elements]:
        with fields.row():
            title = key_title(fields.draft, key)
            fields.text(key, title)
            remove_button(title, partial(fields.remove, *key))
    free = [key for key in fields.draft.possible_keys() if not _SWITCHED_KEYS & set(key)]
    free = [key for key in free if key[-1] != "steps" or (*key[:-1], "from") in fields.draft]
    offered = {key_title(fields.draft, key): key for key in free if key not in fields.elements}

    def add() -> None:
        fields.add(offered[picker.value], "")

    picker = ui.select(list(offered), label="Add any key of a case file", with_input=True, on_change=add)
