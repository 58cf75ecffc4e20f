"""One search for the page: what it shows on the way, and its result."""

import dataclasses
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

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

    The short search starts from the design `warm_start`, if there is one. The case's own never does, so its
    result is the one that the command line gives. `earlier` is the search whose place this one took, and
    which comes back if this one ends with nothing to show.
    """

    def __init__(
        self,
        draft: Draft,
        case: Case,
        *,
        previews: bool = False,
        warm_start: Result | None = None,
        earlier: "Search | None" = None,
    ) -> None:
        self.draft, self.case, self.previews = Draft(draft), case, previews
        self.warm_start, self.earlier = warm_start, earlier
        if earlier and earlier.result:
            earlier.earlier = None  # so that no chain keeps every design in memory
        self.solver: SolverName = "neuralfoil"  # of the search that is running
        self.notice: str | None = None  # that XFoil does not work here
        self.progress: Progress | None = None  # the latest that had an airfoil, until there is a preview
        self.last_shape: Airfoil | None = None  # of that progress
        self._preview: Result | None = None
        self._result: Result | None = None
        self._is_dropped = False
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
        if found is None or self._is_dropped:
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
        return self.result is not None and _labels(self.case) != _labels(self.result.case)

    @property
    def unconfirmed(self) -> Airfoil | None:
        """The shape that was on the screen when Stop was pressed, if the result fell back on the start."""
        result = self.result
        return self.last_shape if result and result.status == "interrupted" and result.kept_start else None

    @property
    def has_shown_design(self) -> bool:
        """Whether losing it would lose a design. A slider passes through many searches that have none."""
        return self.result is not None or (self.progress is not None and not self.previews)

    @property
    def standing(self) -> "Search | None":
        """This search, or the earlier one if this was ended before it had anything to show."""
        if self.job.is_running or self.result or self.job.error:
            return self
        return self.earlier.standing if self.earlier else None

    @property
    def lasting(self) -> "Search | None":
        """The search whose design would be left if this one ended now."""
        if self.result and not self._is_setback:
            return self
        return self.earlier.lasting if self.earlier else None

    def stop(self) -> None:
        """End soon, and keep the preview or the best design so far, unless the earlier design is better."""
        if self.job.is_running and self._is_setback:
            self._is_dropped = True
        if self._is_dropped or self.is_preview:
            self.job.cancel()
        else:
            self.job.is_stopping = True

    def leave(self) -> None:
        """End, since another search takes its place. Undo may come back to it."""
        if self.has_shown_design:
            self.stop()
        else:
            self.job.cancel()

    @property
    def _is_setback(self) -> bool:
        """Whether a slider's search has, so far, less to show than the design that it began from.

        Two solvers' objectives cannot be compared, so a whole preview is judged by its kind alone.
        """
        new, old = self._preview, self.warm_start
        if old is None or self._result:
            return False
        if new is None:
            return True
        return (new.optimized.feasible, not new.kept_start) < (old.optimized.feasible, not old.kept_start)

    def _run(self, case: Case, job: Job) -> None:
        def watch(progress: Progress) -> None:
            job.report(progress)
            if progress.result:
                self._result = progress.result
            elif progress.airfoil and not self._preview:
                self.progress, self.last_shape = progress, progress.airfoil

        def should_stop() -> bool:
            job.end_if_cancelled()
            return job.is_stopping

        if self.previews:
            job.title = "Redesigning on NeuralFoil"
            # NeuralFoil refuses a high Mach number, for one. The case's own solver may still take it.
            with suppress(InputError):
                short = preview_case(self.draft, case.airfoil)
                self._preview = optimize(
                    short, progress=watch, should_stop=should_stop, warm_start=self.warm_start, polars=False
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
    """Whether two airfoils have the same coordinates, to the digits that a case keeps of its start."""
    return np.array_equal(one.points.round(8), other.points.round(8))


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
