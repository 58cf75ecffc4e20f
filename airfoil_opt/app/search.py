"""One search for the page: what it shows on the way, and its result."""

import dataclasses
from contextlib import suppress
from functools import partial
from typing import Any

from airfoil_opt import Airfoil, Case, InputError, Progress, Result, make_case, optimize
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import TITLES, SolverName
from airfoil_opt.app.draft import Draft
from airfoil_opt.app.job import Job
from airfoil_opt.case.defaults import flow_of
from airfoil_opt.case.schema import Settings
from airfoil_opt.case.text.bounds import START, Relative, name_in

# With this budget `hybrid` converges from the start and little else; with half, it often stops short.
_PREVIEW = {"method": "hybrid", "iterations": 60}


class Search:
    """With `previews`, a short search on NeuralFoil goes before the case's own.

    The short search starts from the design `earlier`, if there is one. The case's own never does, so its
    result is the one that the command line gives.
    """

    def __init__(
        self, draft: Draft, case: Case, *, previews: bool = False, earlier: Result | None = None
    ) -> None:
        self.draft, self.case, self.previews, self.earlier = Draft(draft), case, previews, earlier
        self._labels = _labels(case)
        self.solver: SolverName = "neuralfoil"  # of the search that is running
        self.notice: str | None = None  # that XFoil does not work here
        self.progress: Progress | None = None  # the latest that had an airfoil, until there is a preview
        self._preview: Result | None = None
        self._result: Result | None = None
        self._named: tuple[Result, Case, Result] | None = None
        self.job = Job("Searching", None)

    @classmethod
    def ended(cls, draft: Draft, case: Case, result: Result, is_preview: bool = False) -> "Search":
        """A search that was read from disk."""
        search = cls(draft, case)
        search._preview, search._result = (result, None) if is_preview else (None, result)
        return search

    def begin(self) -> None:
        """Search in the background."""
        self.job = Job("Searching", partial(self._run, self.case))

    @property
    def result(self) -> Result | None:
        """The case's own result, or else the preview. It is named for the case and for how it ended."""
        found = self._result or self._preview
        if found is None:
            return None
        if self._named is None or self._named[0] is not found or self._named[1] is not self.case:
            self._named = found, self.case, _named(found, self.case, self.is_preview)
        return self._named[2]

    @property
    def is_preview(self) -> bool:
        """Whether `result` is that of the short search."""
        return self._result is None and self._preview is not None

    @property
    def can_stop(self) -> bool:
        """Not once the design is confirmed, and only its polars are left to solve."""
        return self.job.is_running and not self.job.is_stopping and self._result is None

    @property
    def has_older_labels(self) -> bool:
        """Whether a point was renamed after the search began, so that the result has its older name."""
        return _labels(self.case) != self._labels

    @property
    def unconfirmed(self) -> Airfoil | None:
        """The shape that was on the screen when Stop was pressed, if the result fell back on the start."""
        result, progress = self.result, self.progress
        if result and result.status == "interrupted" and result.kept_start and progress:
            return progress.airfoil
        return None

    @property
    def has_shown_design(self) -> bool:
        """Whether losing it would lose a design. A slider passes through many searches that have none."""
        return self.result is not None or (self.progress is not None and not self.previews)

    @property
    def is_void(self) -> bool:
        """Whether it was cancelled before it had anything to show."""
        return not self.job.is_running and self.result is None and self.job.error is None

    def stop(self) -> None:
        """End soon, and keep what is on the screen: the preview, or else the best design so far."""
        if self.is_preview:
            self.job.cancel()
        else:
            self.job.is_stopping = True

    def leave(self) -> None:
        """End, since another search takes its place. Undo may come back to it."""
        if self.has_shown_design:
            self.stop()
        else:
            self.job.cancel()

    def _run(self, case: Case, job: Job) -> None:
        def watch(progress: Progress) -> None:
            job.report(progress)
            if progress.result:
                self._result = progress.result
            elif progress.airfoil and not self._preview:
                self.progress = progress

        def should_stop() -> bool:
            job.end_if_cancelled()
            return job.is_stopping

        if self.previews:
            job.title = "Redesigning on NeuralFoil"
            # NeuralFoil refuses a high Mach number, for one. The case's own solver may still take it.
            with suppress(InputError):
                short = preview_case(self.draft, case.airfoil)
                self._preview = optimize(
                    short, progress=watch, should_stop=should_stop, warm_start=self.earlier, polars=False
                )
            if should_stop() and self._preview:
                return
        solver, self.notice = choose_solver(case.settings.solver.name)
        self.solver, job.share_done = solver.name, 0
        job.title = f"{'Confirming' if self._preview else 'Searching'} with {TITLES[solver.name]}"
        result = optimize(case, progress=watch, should_stop=should_stop)
        job.end_if_cancelled()
        self._result = result


def preview_case(draft: Draft, airfoil: Airfoil) -> Case:
    """The draft's case, for a short search on NeuralFoil."""
    settings = draft.settings()
    given = settings.get("optimizer", {})
    optimizer = {key: given[key] for key in ("seed", "lift_margin") if key in given} | _PREVIEW
    return make_case(
        settings | {"airfoil": airfoil, "optimizer": optimizer, "solver": {"name": "neuralfoil"}}
    )


def is_same_design(one: Case, other: Case) -> bool:
    """Whether two cases ask for the same airfoil, whatever their names and spellings."""
    return _demands(one.settings) == _demands(other.settings) and is_same_outline(one.airfoil, other.airfoil)


def _demands(settings: Settings) -> dict[str, Any]:
    """The keys that decide the design. A point has its whole flow, and refers to others by place."""

    def by_place(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: by_place(item) for key, item in value.items()}
        if name_in(value) in (None, START):
            return value
        name, step, share = Relative.of(value)
        return settings.index_of(name), step, share

    keys = settings.model_dump(exclude={"name", "airfoil", "format", "flow"})
    for point, own in zip(settings.points, keys["points"], strict=True):
        own |= flow_of(point, settings.flow).model_dump()
        own |= {"name": None, "alpha": by_place(own["alpha"]), "limits": by_place(own["limits"])}
    return keys


def is_same_outline(one: Airfoil, other: Airfoil) -> bool:
    """Whether two airfoils have the same coordinates."""
    return one.points.tobytes() == other.points.tobytes()


def _labels(case: Case) -> list[str]:
    return [case.settings.label(index) for index in range(len(case.settings.points))]


def _named(result: Result, case: Case, is_preview: bool) -> Result:
    """Only a finished, feasible design is called optimized. Any other has its state in its name."""
    state = "preview" if is_preview and result.status != "infeasible" else result.status
    if is_preview or _labels(case) != _labels(result.case):
        case = dataclasses.replace(result.case, name=case.name)
    if state == "ok":
        name = result.optimized.airfoil.name if result.kept_start else f"{case.name} (optimized)"
    else:
        name = f"{case.name} ({state})"
        case = dataclasses.replace(case, name=name)
    airfoil = dataclasses.replace(result.optimized.airfoil, name=name)
    return dataclasses.replace(
        result, case=case, optimized=dataclasses.replace(result.optimized, airfoil=airfoil)
    )
