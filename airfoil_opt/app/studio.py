"""The work of one browser tab. It outlives the page, so a reload keeps it."""

import operator
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from airfoil_opt import Airfoil, Case, InputError, Ranking, Result, load_airfoil, make_case, optimize, rank
from airfoil_opt.app.analysis import Analyses, duties_of
from airfoil_opt.app.comparing import Comparing
from airfoil_opt.app.draft import START, Draft
from airfoil_opt.app.history import History
from airfoil_opt.app.job import Job
from airfoil_opt.app.search import Search, is_same_design, is_same_outline, preview_case
from airfoil_opt.app.shelf import Pin, Shelf
from airfoil_opt.app.workspace import Workspace, read_upload
from airfoil_opt.case.improving import improvement_case
from airfoil_opt.case.text.document import Key, read_document
from airfoil_opt.errors import Fault
from airfoil_opt.storage.record import RESULT_FILE

FOLD = "fold {}"  # the key in `Studio.view` of whether a point shows its own flow

# For `improve` on a form with no fixed lift, or only one: the middle of the range, and half its width.
_USUAL_LIFT, _LIFT_SPREAD = 0.6, 0.3
_START_KEYS = ("airfoil", "level", "flow", "solver")  # all that the figures of a start depend on


@dataclass(frozen=True, eq=False)
class Ranked:
    """The library's ranking, and the case that it is for."""

    ranking: Ranking
    case: Case


@dataclass(frozen=True)
class Snapshot:
    """What Undo brings back on the Design page."""

    draft: Draft
    search: Search | None
    pins: tuple[Pin, ...]
    ranked: Ranked | None


class Studio:
    """A draft of a case, its last search, and the airfoils that were uploaded or pinned.

    The page follows the draft as of the last `settle`, so that a half-typed value changes nothing.
    """

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.shelf = workspace, Shelf(workspace, self._follow_name)
        self.draft = Draft.example()
        self.last_good = Draft(self.draft)  # the settled draft; while that has faults, the last that had none
        self._search: Search | None = None
        self.ranked: Ranked | None = None
        self.ranking: Job | None = None
        self.exporting: Job | None = None  # polars for another program
        self.analyses, self.comparing = Analyses(), Comparing()
        self.view: dict[str, str] = {}  # what the page had open
        self.notice = ""  # that the work could not be stored, or read back
        self.history = History(self._snapshot())
        self._dragged: Snapshot | None = None  # the state that the present drag of a slider has added
        self.error: InputError | None = None  # of the settled draft
        self.settled = self.case()  # the case of `last_good`
        self._likeness: tuple[tuple[object, ...], bool, bool] | None = None  # see `_compared`

    @property
    def search(self) -> Search | None:
        """The one that the page shows."""
        return self._search.standing if self._search else None

    @property
    def is_current(self) -> bool:
        """Whether the search is that of the settled draft."""
        return not self.error and self._compared()[0]

    @property
    def shows_start(self) -> bool:
        """Whether the start or the flow is another than the search's."""
        return not self._compared()[1]

    def case(self, draft: Draft | None = None, start: Airfoil | None = None) -> Case:
        """The draft, or another, checked. The error has the faults of the start and of the rest together.

        A `start` takes the place of the airfoil that the draft names.
        """
        draft = self.draft if draft is None else draft
        settings, faults = draft.settings(), []
        try:
            settings["airfoil"] = start or self.shelf.airfoil(settings.get("airfoil", ""), draft.level)
        except InputError as error:
            faults.append(Fault("airfoil", str(error)))
            settings["airfoil"] = load_airfoil(Draft.example()[START])  # only to check the other keys
        try:
            case = make_case(settings)
        except InputError as error:
            faults += error.faults or [Fault("", str(error))]
        if faults:
            raise InputError("\n".join(f"{key}: {problem}" for key, problem in faults), faults)
        return case

    def airfoil(self, name: str) -> Airfoil:
        """The airfoil of that name. The form's `level` holds for every file that the tab reads."""
        return self.shelf.airfoil(name, self.draft.level)

    def upload(self, name: str, content: bytes) -> str:
        """Hold the airfoil of a coordinate file, and give the name that it goes by."""
        return self.shelf.upload(name, content, self.draft.level)

    def settle(self, *, only_if_good: bool = False) -> bool:
        """Make the page follow the draft. With `only_if_good`, a new fault only gives False."""
        try:
            self.settled, self.last_good, self.error = self.case(), Draft(self.draft), None
        except InputError as error:
            if only_if_good and not set(error.faults) <= set(self.error.faults if self.error else ()):
                return False
            self.error = error
            self._settle_start()
        if (search := self.search) and self.is_current and search.draft != self.draft:  # renamed or respelled
            search.draft, search.case = Draft(self.draft), self.settled
        return True

    def restore(self, search: Search | None, draft: Draft) -> None:
        """Begin from stored work, with nothing to undo."""
        self._show(search, draft)
        self.history = History(self._snapshot())

    def remember(self) -> None:
        """Add the present state to the history, if it is new."""
        new, last, before = self._snapshot(), self.history.present, self.history.neighbour(-1)
        if new != last:
            # One Undo takes back an edit together with its search.
            was_edit = before is not None and before.search is last.search
            only_searched = (new.draft, new.pins, new.ranked) == (last.draft, last.pins, last.ranked)
            self.history.add(new, replaces_present=was_edit and only_searched)

    def step(self, step: int) -> None:
        """Undo for a `step` of -1, and redo for 1."""
        self.remember()
        state = self.history.move(step)
        self.ranked = state.ranked
        self._set_pins(state.pins)
        self._show(state.search, state.draft)

    def design(self) -> None:
        """Search for the draft's design, in place of any search that is running."""
        case = self._good_case()
        self._leave_search()
        self._begin(Search(self.draft, case, earlier=self.search))
        self.remember()

    def begin_drag(self) -> None:
        """The user has taken hold of a slider. All its moves until the next such call are one step."""
        self.remember()
        self._dragged = None

    def redesign(self) -> None:
        """Design with a preview, since a slider has changed the draft. Its faults go to `error`."""
        self._leave_search()
        shown, before = self.search, self.history.neighbour(-1)
        goes_on = self.history.present is self._dragged
        if goes_on and before:  # the searches that a drag has passed through are not kept
            self._search = before.search
        self.settle()
        if not self.error:
            lasting = [search.lasting for search in (shown, self.search) if search]
            design = next((own for own in lasting if own and _is_same_start(own.case, self.settled)), None)
            start, earlier = design.result if design else None, self.search or design
            self._begin(Search(self.draft, self.settled, previews=True, warm_start=start, earlier=earlier))
        self._dragged = self._snapshot()
        self.history.add(self._dragged, replaces_present=goes_on)

    def improve(self) -> list[Key]:
        """Replace the draft with the case of `improve`, for its start, flow and lifts, and design.

        Gives the keys that the user had set, and that the new draft does not have with their values.
        """
        case, name, old = self._good_case(), self.draft[START].strip(), self.draft
        lifts = [cl for point in case.settings.points for cl in point.lifts] or [_USUAL_LIFT]
        spread = _LIFT_SPREAD if min(lifts) == max(lifts) else 0
        ends = (round(min(lifts) - spread, 6), round(max(lifts) + spread, 6))
        flow = self.draft.settings().get("flow", {})
        improving = improvement_case(case.airfoil, ends, flow, case.settings.solver.name, typed=name)
        own = {START: name, ("name",): f"{Path(name).stem} improved"}
        self.open_draft(Draft(Draft.of_settings(improving.written) | own))
        self.design()
        return [
            key
            for key, text in old.items()
            if (text.strip() or key[0] == "keep")
            and text not in (self.draft.get(key), Draft.example().get(key))
            and key[0] not in ("name", *_START_KEYS)
            and not (len(key) > 2 and key[0] == "points" and key[2] == "cl")
        ]

    def show(self, search: Search) -> None:
        """Go back to a search, with the form that it had, and its start even if that file has changed."""
        self.remember()
        name = search.draft[START].strip()
        if not self.shelf.gives(name, search.case.airfoil):
            search.draft[START] = self.shelf.spare(f"{name} (as it was)", search.case.airfoil)
            search.case = self.case(search.draft)
        self._show(search, search.draft)
        self.remember()

    def start_from(self, name: str) -> None:
        """Make an airfoil the draft's start."""
        self.remember()
        self.draft[START] = name
        self.settle()
        self.remember()

    def rank_library(self) -> None:
        """Rank the library by the draft, in the background."""
        case = self._good_case()

        def work(job: Job) -> None:
            ranking = rank(case, progress=job.report)
            job.end_if_cancelled()
            self.ranked = Ranked(ranking, case)

        self.ranking = Job("Ranking the library", work)

    def offer_to_compare(self) -> None:
        """Give the Compare page the start and the flow of the settled draft."""
        if not self.error:
            pins = [pin.name for pin in self.shelf.pins]
            self.comparing.follow(self.settled, self.last_good[START].strip(), pins)

    def open_case(self, name: str, content: bytes | None = None) -> None:
        """Replace the draft with a case file of the workspace, or with an uploaded one's `content`.

        The case of a run folder is opened as it was written, and with its design.
        """
        if content is None and Path(name).name == "case.yaml" and Path(name).with_name(RESULT_FILE).exists():
            return self._open_run(Path(name).parent)
        if content is None:
            draft = Draft.of(read_document(self.workspace.inside(name)))
            beside = Path(name).parent / draft[START]
            if os.path.lexists(beside):
                draft[START] = str(beside)
        else:
            draft = read_upload(name, content, lambda path: Draft.of(read_document(path)))
        draft.setdefault(("name",), Path(name).stem)
        self.open_draft(draft)

    def open_draft(self, draft: Draft) -> None:
        """Replace the draft, in a step that Undo takes back."""
        self.remember()
        for index in range(draft.count("points")):  # so that no flow of the new points is hidden
            self.view.pop(FOLD.format(index), None)
        self._show(self._search, draft)
        self.remember()

    def pin(self) -> Pin:
        """Keep the last search, and add its design to the airfoils to compare."""
        assert self.search
        return self._note_pin(self.shelf.pin_design(self.search))

    def pin_airfoil(self, name: str, airfoil: Airfoil) -> Pin:
        """Keep any airfoil on the screen, where it has that name."""
        for pin in self.shelf.pins:
            if is_same_outline(pin.exact, airfoil) or is_same_outline(pin.airfoil, airfoil):
                return pin
        if self.search and self.search.result and airfoil is self.search.result.optimized.airfoil:
            return self.pin()
        return self._note_pin(self.shelf.pin(name, airfoil))

    def unpin(self, pin: Pin) -> None:
        """Its name is free from now on. Undo brings the pin back."""
        self._set_pins(tuple(other for other in self.shelf.pins if other is not pin))
        self.settle()
        self.remember()

    def rename(self, pin: Pin, name: str) -> None:
        """Every form that names the pin follows. Raises InputError if another airfoil has the name."""
        self.shelf.rename(pin, name)
        self.settle()

    def start_of(self, name: str, result: Result) -> Airfoil | None:
        """The airfoil of that name, if it is the start of a result that was read from disk."""
        with suppress(InputError):
            airfoil = self.shelf.airfoil(name, not result.case.airfoil.keeps_tilt)
            if np.allclose(airfoil.resampled(50), result.case.airfoil.resampled(50), atol=1e-7):
                return airfoil
        return None

    def stop(self) -> None:
        """End all work. The search keeps its best design, in case the tab is opened again."""
        self._leave_search()
        for job in (self.ranking, self.exporting, self.comparing.job):
            if job:
                job.cancel()

    def _snapshot(self) -> Snapshot:
        return Snapshot(Draft(self.draft), self._search, self.shelf.pins, self.ranked)

    def _compared(self) -> tuple[bool, bool]:
        """Whether the search has the settled case's design, and its start. The page asks at every refresh."""
        if (search := self.search) is None:
            return False, False
        cases = (search.case, self.settled)
        if self._likeness is None or not all(map(operator.is_, self._likeness[0], cases)):
            self._likeness = cases, is_same_design(*cases), _is_same_start(*cases)
        return self._likeness[1:]

    def _good_case(self) -> Case:
        """Settle the draft, and give its case or raise its faults."""
        self.settle()
        if self.error:
            raise self.error
        return self.settled

    def _begin(self, search: Search) -> None:
        search.begin()
        self._search = search

    def _leave_search(self) -> None:
        if self._search:
            self._search.leave()

    def _note_pin(self, pin: Pin) -> Pin:
        self.comparing.add(pin.name)
        self.settle()  # the start's name may mean the pin now
        self.remember()
        return pin

    def _set_pins(self, pins: tuple[Pin, ...]) -> None:
        """The airfoils to compare follow."""
        for pin in self.shelf.pins:
            if pin not in pins and pin.name != self.comparing.start:
                self.comparing.remove(pin.name)
        for pin in pins:
            if pin not in self.shelf.pins:
                self.comparing.add(pin.name)
        self.shelf.pins = pins

    def _follow_name(self, old: str, new: str) -> None:
        states = [*self.history.states, self._snapshot()]
        drafts = [self.draft, self.last_good, *(state.draft for state in states)]
        for last in [state.search for state in states] + [pin.search for pin in self.shelf.known]:
            drafts += [search.draft for search in _with_earlier(last)]
        for draft in drafts:
            if draft.get(START, "").strip() == old:
                draft[START] = new
        self.comparing.rename(old, new)

    def _open_run(self, folder: Path) -> None:
        result = self.workspace.result(folder)
        draft = Draft.of_settings(result.case.written)
        if self.start_of(draft[START], result) is None:
            draft[START] = str(folder / "initial.dat")
        self.show(Search.ended(draft, self.case(draft), result))

    def _show(self, search: Search | None, draft: Draft) -> None:
        if self._search is not search:
            self._leave_search()
        self._search, self.draft = search, Draft(draft)
        self.settle()

    def _settle_start(self) -> None:
        """A new start or flow can be analysed though some other key has a fault."""
        with suppress(InputError):
            self.settled = self.case(self.last_good)
        plain = Draft({key: text for key, text in self.draft.items() if key[0] in _START_KEYS})
        plain["points", 0, "cl"] = "0.5"
        with suppress(InputError):
            case, last = self.case(plain), self.settled
            if case.settings.flow != last.settings.flow or not is_same_outline(case.airfoil, last.airfoil):
                self.settled, self.last_good = case, plain


def _with_earlier(search: Search | None) -> Iterator[Search]:
    while search:
        yield search
        search = search.earlier


def _is_same_start(one: Case, other: Case) -> bool:
    flows = [{duty.flow for duty in duties_of(case)} for case in (one, other)]
    return flows[0] == flows[1] and is_same_outline(one.airfoil, other.airfoil)


def warm_up() -> None:
    """Load the network and the libraries, so that the first design is as quick as the rest."""
    draft = Draft.example()
    optimize(preview_case(draft, load_airfoil(draft[START])), polars=False)
