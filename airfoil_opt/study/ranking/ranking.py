"""One ranking from start to end: screening, confirming, the leaders' polars, and the value that results."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from airfoil_opt.aero.flows import flow_warnings
from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.notebook import Drawn, Row, chosen
from airfoil_opt.problem.assessment import assess
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.shape_limits import ShapeLimits
from airfoil_opt.problem.start import solve_start
from airfoil_opt.run.polars import begin_polars
from airfoil_opt.run.warnings import unchecked_limits
from airfoil_opt.study.ranking.confirming import PODIUM, Confirmation
from airfoil_opt.study.ranking.findings import Progress, RankingFindings, RankingRequest, in_phase
from airfoil_opt.study.ranking.folder import ranking_folder, write_ranking
from airfoil_opt.study.ranking.screening import screen
from airfoil_opt.study.ranking.standing import Skipped, confirmed_standing
from airfoil_opt.study.ranking.tables import ranking_rows, ranking_verdict

_CAMBERED = 0.002  # chords, from which a section is clearly drawn for positive lift


class Ranking(RankingFindings, Drawn):
    """Airfoils in the order in which they suit a case. Get one from `rank`."""

    def __repr__(self) -> str:
        return f"Ranking(verdict={self.verdict!r})"

    @property
    def verdict(self) -> str:
        return ranking_verdict(self)

    @property
    def winner(self) -> Airfoil | None:
        """The best airfoil that meets the limits, if any does, the way up that it was ranked."""
        return self.airfoil_of(self.best) if self.best and self.best.feasible else None

    def table(self, name: Literal["ranking", "skipped"] = "ranking") -> list[Row]:
        """Rows for `pandas.DataFrame`: those of ranking.csv, or of skipped.csv."""
        skipped = [each._asdict() for each in self.skipped]
        return chosen({"ranking": ranking_rows(self), "skipped": skipped}, name, "table")

    def save(self, folder: str | os.PathLike[str] | None = None) -> Path:
        """Write the files of `airfoil-opt rank`, never over other results, and give the folder."""
        place = ranking_folder(folder, self.request)
        with place.held():
            write_ranking(place, self)
        return place.path


def solve_ranking(request: RankingRequest, jobs: int, progress: Progress) -> Ranking:
    """Rank the candidates. `jobs` is how many XFoils run at once, which never changes the ranking."""
    case, solver, candidates, top = request.case, request.solver, request.candidates, request.top
    with solver_pool(jobs) as pool, solver_pool(2 * jobs) as waiting:
        in_phase(progress, "screening")(0)
        problem = Problem(case)
        solving = solve_start(problem, solver, pool)
        estimates = screen(problem, candidates, pool, in_phase(progress, "screening"))
        confirmation = Confirmation(problem, candidates, estimates, solver, pool, waiting)
        confirmation.run(top, in_phase(progress, "confirming"))
        standings, written = confirmation.standings(), ShapeLimits(case, only_written=True)
        start = assess(problem, problem.case.airfoil, problem.start_flaps, solving.result(), written)
        drawn = [(f"the case's own: {case.start_name}", start)]
        drawn += [
            (f"{place}. {each.label}", each.assessment)
            for place, each in enumerate(standings[: min(top, PODIUM)], start=1)
            if each.assessment
        ]
        in_phase(progress, "polars")(0)
        pending = [begin_polars(problem, solver, pool, side, only_first=True) for _, side in drawn]
        drawn = [(name, polars.added_to(side)) for polars, (name, side) in zip(pending, drawn, strict=True)]
        in_phase(progress, "polars")(1)
    ranking = Ranking(
        request=request,
        objective_name=problem.objective.title,
        standings=standings,
        near_misses=confirmation.standings(confirmation.near_misses(top)),
        skipped=candidates.unreadable + [each for each in confirmation.outcomes if isinstance(each, Skipped)],
        own=confirmed_standing(case.start_name, solver.name, start),
        drawn=drawn,
        solved=len(confirmation.solved),
        warnings=[],
    )
    ranking.warnings.extend(dict.fromkeys(_warnings(problem, ranking, len(confirmation.doubtful(top)))))
    return ranking


def _warnings(problem: Problem, ranking: Ranking, unchecked: int) -> Iterator[str]:
    request, best = ranking.request, ranking.best
    for point in ranking.drawn[0][1].points:
        yield from flow_warnings(point.flow, request.solver.name)
    if isinstance(ranking.own, Skipped):
        stand_in = " NeuralFoil's estimate stands in for them." if problem.needs_start else ""
        yield f"The case's own airfoil has no figures. {ranking.own.reason}.{stand_in}"
    for name, side in ranking.drawn:
        yield from (f"{name}: {each}" for each in side.airfoil.warnings)
    for name, side in ranking.drawn[1:]:
        yield from (f"{name}: {each}" for each in unchecked_limits(ranking.drawn[0][1], side))
    if best and any(check.key == "shape.trailing_edge_gap" for check in best.misses):
        yield "Few airfoils have just the case's gap. To allow any: --set shape.trailing_edge_gap=null"
    is_any_upright = any(each.camber > _CAMBERED for each in ranking.standings[:PODIUM])
    if problem.is_flipped and is_any_upright and not request.candidates.is_upside_down:
        yield (
            "The case has negative lift, and airfoils that you name are ranked the way up that they are "
            "drawn. To turn one over: airfoil-opt export AIRFOIL OUT.dat --flip"
        )
    if unchecked:
        yield f"{unchecked} doubtful predictions were left unchecked. A larger --top checks more."
