"""One search for the page: what it shows on the way, and its result."""

import time
from contextlib import suppress
from dataclasses import dataclass

from airfoil_opt import Airfoil, Case, InputError, Polar, Progress, Result, make_case, optimize, polar
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import TITLES, SolverName
from airfoil_opt.app.draft import Draft
from airfoil_opt.app.job import Job
from airfoil_opt.case.defaults import flow_of

# With this budget `hybrid` converges from the start and little else; with half, it often stops short.
_PREVIEW = {"method": "hybrid", "iterations": 60}
_SECONDS_BETWEEN_PICTURES = 0.4  # each costs a polar here, and the browser three charts
_PICTURE_ALPHAS = range(-5, 15)


@dataclass(frozen=True)
class Picture:
    """A search on its way. The polars are NeuralFoil's, of the start and of the best shape so far."""

    progress: Progress
    polars: list[Polar]


class Search:
    """Begins at once. With `previews`, a short search on NeuralFoil goes before the case's own."""

    def __init__(self, draft: Draft, case: Case, *, previews: bool) -> None:
        self.draft, self.case = Draft(draft), case
        self.solver: SolverName = "neuralfoil"  # of the search that is running
        self.notice: str | None = None  # that XFoil does not work here
        self.picture: Picture | None = None
        self.preview: Result | None = None
        self.result: Result | None = None
        self.previews, self._picture_due = previews, 0.0
        self.job = Job("Searching", self._run)

    @property
    def shown(self) -> Result | None:
        """The most trustworthy result so far."""
        return self.result or self.preview

    def _run(self, job: Job) -> None:
        def watch(progress: Progress) -> None:
            job.report(progress)
            if progress.airfoil and time.monotonic() >= self._picture_due and not self.preview:
                self.picture = Picture(progress, self._polars(progress.airfoil))
                self._picture_due = time.monotonic() + _SECONDS_BETWEEN_PICTURES

        if self.previews:
            job.title = "Redesigning on NeuralFoil"
            with suppress(
                InputError
            ):  # such as a Mach number past NeuralFoil's; the case's own solver decides
                self.preview = optimize(preview_case(self.draft, self.case.airfoil), progress=watch)
            job.end_if_cancelled()
        solver, self.notice = choose_solver(self.case.settings.solver.name)
        self.solver, job.share_done = solver.name, 0
        job.title = f"{'Confirming' if self.preview else 'Searching'} with {TITLES[solver.name]}"
        self.result = optimize(self.case, progress=watch, should_stop=lambda: job.is_stopping)

    def _polars(self, airfoil: Airfoil) -> list[Polar]:
        """In the first point's flow; none if that is past NeuralFoil's reach."""
        settings = self.case.settings
        flow = flow_of(settings.points[0], settings.flow)
        trips = flow.transition.model_dump(exclude_none=True) if flow.transition else {}
        stream = flow.model_dump(include={"mach", "n_crit"}, exclude_none=True)
        stream |= {f"trip_{side}": place for side, place in trips.items()}
        reynolds = flow.reynolds or flow.reynolds_sqrt_cl or 0
        try:
            return [
                polar(each, reynolds, alphas=_PICTURE_ALPHAS, solver="neuralfoil", **stream)
                for each in (self.case.airfoil, airfoil)
            ]
        except InputError:
            return []


def preview_case(draft: Draft, airfoil: Airfoil) -> Case:
    """The draft's case, for a short search on NeuralFoil."""
    settings = draft.settings()
    optimizer = settings.get("optimizer", {}) | _PREVIEW | {"runs": 1}
    return make_case(
        settings | {"airfoil": airfoil, "optimizer": optimizer, "solver": {"name": "neuralfoil"}}
    )
