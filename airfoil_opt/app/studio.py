"""The work of one browser tab. It outlives the page, so a reload keeps it."""

import dataclasses
import itertools
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from airfoil_opt import Airfoil, Case, InputError, Ranking, load_airfoil, make_case, optimize, rank
from airfoil_opt.app.analysis import Analyses, duties_of
from airfoil_opt.app.comparing import Comparing
from airfoil_opt.app.draft import START, Draft
from airfoil_opt.app.history import History
from airfoil_opt.app.job import Job
from airfoil_opt.app.search import Search, is_same_design, is_same_outline, preview_case
from airfoil_opt.app.workspace import Workspace, read_upload
from airfoil_opt.case.improving import improvement_case
from airfoil_opt.case.text.document import read_document
from airfoil_opt.errors import Fault
from airfoil_opt.files import clean_name
from airfoil_opt.formats.export import selig_text
from airfoil_opt.storage.record import RESULT_FILE

# For `improve` on a form with no fixed lift, or only one: the middle of the range, and half its width.
_USUAL_LIFT, _LIFT_SPREAD = 0.6, 0.3


@dataclass(eq=False)
class Pin:
    """An airfoil that the user keeps. Its airfoil is in `Studio.held`, under the same name."""

    name: str
    search: Search | None  # that designed it, if any did
    is_overlaid: bool = False  # on the figures of the Design page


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
        self.workspace = workspace
        self.draft = Draft.example()
        self.search: Search | None = None
        self.pins: tuple[Pin, ...] = ()
        self.held: dict[str, Airfoil] = {}  # uploaded, pinned, or turned over by a ranking
        self.ranked: Ranked | None = None
        self.ranking: Job | None = None
        self.exporting: Job | None = None  # polars for another program
        self.analyses, self.comparing = Analyses(), Comparing()
        self.view: dict[str, str] = {}  # what the page had open
        self.notice = ""  # that the work could not be stored, or read back
        self.history = History(self.snapshot())
        self.error: InputError | None = None  # of the settled draft
        self.settled = self.case()  # the settled draft's case; while that has faults, the last good one
        self.is_current = False  # whether the search is that of the settled draft
        self.shows_start = True  # whether the start or the flow is another than the search's

    def airfoil(self, name: str) -> Airfoil:
        """One that is held here, or else one of the workspace."""
        return self.held.get(name) or self.workspace.airfoil(name)

    def case(self, draft: Draft | None = None) -> Case:
        """The draft, or another, checked. The error has the faults of the start and of the rest together."""
        settings, faults = (draft or self.draft).settings(), []
        try:
            settings["airfoil"] = self.airfoil(settings.get("airfoil", ""))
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

    def settle(self, *, only_if_good: bool = False) -> bool:
        """Make the page follow the draft. With `only_if_good`, a new fault only gives False."""
        try:
            self.settled, self.error = self.case(), None
        except InputError as error:
            if only_if_good and not set(error.faults) <= set(self.error.faults if self.error else ()):
                return False
            self.error = error
            self._settle_start()
        search = None if self.search and self.search.is_void else self.search
        self.is_current = bool(search and not self.error and is_same_design(search.case, self.settled))
        self.shows_start = search is None or not _is_same_start(search.case, self.settled)
        if search and self.is_current and search.draft != self.draft:  # renamed or respelled
            search.draft, search.case = Draft(self.draft), self.settled
        return True

    def remember(self) -> None:
        """Add the present state to the history, if it is new."""
        new, last, before = self.snapshot(), self.history.present, self.history.neighbour(-1)
        if new == last:
            return
        # One Undo takes back an edit together with its search, and a whole drag of a slider.
        has_own_search = last.search is not None and (before is None or before.search is not last.search)
        if has_own_search:
            assert last.search
            is_passing = last.search.previews and not last.search.has_shown_design
        else:
            is_passing = last.draft == new.draft
        is_passing &= new.search is not last.search and before is not None
        is_passing &= (last.pins, last.ranked) == (new.pins, new.ranked)
        self.history.add(new, replaces_present=is_passing)

    def step(self, step: int) -> None:
        """Undo for a `step` of -1, and redo for 1."""
        self.remember()
        state = self.history.move(step)
        for pin in set(state.pins) - set(self.pins):
            self.comparing.add(pin.name)
        self.pins, self.ranked = state.pins, state.ranked
        self._show(state.search, state.draft)

    def design(self, *, previews: bool = False) -> None:
        """Search for the draft's design, in place of any search that is running."""
        case, earlier = self._good_case(), None
        if self.search:
            self.search.leave()
            if previews and not self.shows_start:
                earlier = self.search.result or self.search.earlier
        self.search = Search(self.draft, case, previews=previews, earlier=earlier)
        self.search.begin()
        self.is_current, self.shows_start = True, False
        self.remember()

    def improve(self) -> None:
        """Replace the draft with the case of `improve`, for its start, flow and lifts, and design."""
        case, name = self._good_case(), self.draft[START].strip()
        lifts = [cl for point in case.settings.points for cl in point.lifts] or [_USUAL_LIFT]
        spread = _LIFT_SPREAD if min(lifts) == max(lifts) else 0
        ends = (round(min(lifts) - spread, 6), round(max(lifts) + spread, 6))
        flow = self.draft.settings().get("flow", {})
        improving = improvement_case(case.airfoil, ends, flow, case.settings.solver.name, typed=name)
        self.open_draft(
            Draft(Draft.of_settings(improving.written) | {("name",): f"{Path(name).stem} improved"})
        )
        self.design()

    def show(self, search: Search) -> None:
        """Go back to a search, with the form that it had."""
        self.remember()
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

    def upload(self, name: str, content: bytes) -> str:
        """Hold the airfoil of a coordinate file, and give the name that it goes by."""
        airfoil, name = read_upload(name, content, load_airfoil), self._free(clean_name(name) or "upload")
        self.held[name] = airfoil
        return name

    def hold(self, airfoil: Airfoil) -> str:
        """Hold an airfoil that has no file, and give the name that it goes by."""
        # Through the reader, so that as a start it is the very airfoil of its downloaded file.
        read, name = read_upload(airfoil.name, selig_text(airfoil).encode(), load_airfoil), airfoil.name
        if name not in self.held or not is_same_outline(self.held[name], read):
            name = self._free(name)
            self.held[name] = dataclasses.replace(read, name=name)
        return name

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
        self._show(self.search, draft)
        self.remember()

    def pin(self) -> Pin:
        """Keep the last search, and add its design to the airfoils to compare."""
        assert self.search and self.search.result
        name = next(f"pin {number}" for number in itertools.count(1) if f"pin {number}" not in self.held)
        self.hold(dataclasses.replace(self.search.result.optimized.airfoil, name=name))
        return self._add_pin(Pin(name, self.search))

    def pin_airfoil(self, name: str, airfoil: Airfoil) -> Pin:
        """Keep any airfoil on the screen, under the name that it has there."""
        for pin in self.pins:
            if is_same_outline(self.pinned(pin), airfoil):
                return pin
        if self.search and self.search.result and airfoil is self.search.result.optimized.airfoil:
            return self.pin()
        if name not in self.held or not is_same_outline(self.held[name], airfoil):
            name = self.hold(dataclasses.replace(airfoil, name=name))
        return self._add_pin(Pin(name, None))

    def pinned(self, pin: Pin) -> Airfoil:
        """A pin's airfoil under its name. That of a design has its exact spline."""
        result = pin.search.result if pin.search else None
        return dataclasses.replace(result.optimized.airfoil if result else self.held[pin.name], name=pin.name)

    def unpin(self, pin: Pin) -> None:
        """Its airfoil stays held, since it may be a start, and Undo may bring the pin back."""
        self.pins = tuple(other for other in self.pins if other is not pin)
        self.comparing.remove(pin.name)
        self.remember()

    def rename(self, pin: Pin, name: str) -> None:
        """Every form that names the pin follows. Raises InputError if another airfoil has the name."""
        name, old = clean_name(name), pin.name
        if not name:
            raise InputError("A pin needs a name.")
        if name == old:
            return
        states = [*self.history.states, self.snapshot()]
        unpinned = {pin for state in states for pin in state.pins} - set(self.pins)
        if holder := next((pin for pin in unpinned if pin.name == name), None):
            self.rename(holder, self._free(name))
        if self._is_taken(name):
            raise InputError("Another airfoil has this name. Choose a different one.")
        self.held[name], pin.name = dataclasses.replace(self.held.pop(old), name=name), name
        drafts = [self.draft, *(state.draft for state in states)]
        drafts += [state.search.draft for state in states if state.search]
        for draft in drafts:
            if draft.get(START, "").strip() == old:
                draft[START] = name
        self.comparing.rename(old, name)
        self.settle()

    def stop(self) -> None:
        """End all work. The search keeps its best design, in case the tab is opened again."""
        if self.search:
            self.search.leave()
            self.settle()
        for job in (self.ranking, self.exporting, self.comparing.job):
            if job:
                job.cancel()

    def snapshot(self) -> Snapshot:
        """The present state, for the history."""
        return Snapshot(Draft(self.draft), self.search, self.pins, self.ranked)

    def _good_case(self) -> Case:
        """Settle the draft, and give its case or raise its faults."""
        self.settle()
        if self.error:
            raise self.error
        return self.settled

    def _add_pin(self, pin: Pin) -> Pin:
        self.pins += (pin,)
        self.comparing.add(pin.name)
        self.remember()
        return pin

    def _open_run(self, folder: Path) -> None:
        result = self.workspace.result(folder)
        draft = Draft.of_settings(result.case.written)
        named, draft[START] = draft[START], str(folder / "initial.dat")
        with suppress(InputError):
            if np.allclose(self.airfoil(named).resampled(50), result.case.airfoil.resampled(50), atol=1e-7):
                draft[START] = named
        self.show(Search.ended(draft, self.case(draft), result))

    def _show(self, search: Search | None, draft: Draft) -> None:
        if self.search and self.search is not search:
            self.search.leave()
        self.search, self.draft = search, Draft(draft)
        self.settle()

    def _settle_start(self) -> None:
        """A new start or flow can be analysed though some other key has a fault."""
        given = self.draft.settings()
        with suppress(InputError):
            plain = {"airfoil": self.airfoil(given.get("airfoil", "")), "points": [{"cl": 0.5}]}
            case = make_case(plain | {key: given[key] for key in ("flow", "solver") if key in given})
            last = self.settled
            if case.settings.flow != last.settings.flow or not is_same_outline(case.airfoil, last.airfoil):
                self.settled = case

    def _is_taken(self, name: str) -> bool:
        try:
            self.airfoil(name)
        except InputError:
            return False
        return True

    def _free(self, name: str) -> str:
        names = itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))
        return next(name for name in names if name not in self.held)


def _is_same_start(one: Case, other: Case) -> bool:
    flows = [{duty.flow for duty in duties_of(case)} for case in (one, other)]
    return flows[0] == flows[1] and is_same_outline(one.airfoil, other.airfoil)


def warm_up() -> None:
    """Load the network and the libraries, so that the first design is as quick as the rest."""
    draft = Draft.example()
    optimize(preview_case(draft, load_airfoil(draft[START])), polars=False)
