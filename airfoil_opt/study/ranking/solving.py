"""One ranking, from top to bottom: the start, screening, confirming, polars."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from airfoil_opt.aero.validity import flow_warnings
from airfoil_opt.problem.assessment import assess
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment
from airfoil_opt.problem.shape_limits import ShapeLimits
from airfoil_opt.problem.start import solve_start
from airfoil_opt.run.polars import begin_polars
from airfoil_opt.study.ranking.candidates import Skipped
from airfoil_opt.study.ranking.confirming import PODIUM, Confirmation, confirmed
from airfoil_opt.study.ranking.request import Progress, Request, in_phase
from airfoil_opt.study.ranking.screening import screen
from airfoil_opt.study.ranking.standing import Standing


@dataclass(frozen=True)
class Findings:
    """What a ranking found."""

    objective_name: str
    standings: list[Standing]  # best first
    near_misses: list[Standing]
    skipped: list[Skipped]
    own: Standing | Skipped  # the case's airfoil
    drawn: list[tuple[str, Assessment]]  # it and the first few, by their names, each with a polar
    solved: int  # airfoils that were given to the solver
    warnings: list[str]


def solve_ranking(request: Request, jobs: int, progress: Progress) -> Findings:
    """`jobs` is how many XFoils run at once; it never changes the ranking."""
    case, solver, candidates, top = request.case, request.solver, request.candidates, request.top
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))
        waiting, pool = ThreadPoolExecutor(2 * jobs), ThreadPoolExecutor(jobs)
        for each in (pool, waiting):
            stack.callback(each.shutdown, wait=False, cancel_futures=True)
        in_phase(progress, "screening")(0)
        problem = Problem(case)
        solving = solve_start(problem, solver, pool)
        estimates = screen(problem, candidates, pool, in_phase(progress, "screening"))
        confirmation = Confirmation(problem, candidates, estimates, solver, (waiting, pool))
        confirmation.run(top, in_phase(progress, "confirming"))
        standings, start = (
            confirmation.standings(),
            assess(problem, problem.case.airfoil, problem.start_flaps, solving.result()),
        )
        drawn = [(f"the case's own: {case.airfoil.name}", start)]
        drawn += [
            (f"{place}. {each.label}", each.assessment)
            for place, each in enumerate(standings[: min(top, PODIUM)], start=1)
            if each.assessment
        ]
        in_phase(progress, "polars")(0)
        pending = [begin_polars(problem, solver, pool, side, only_first=True) for _, side in drawn]
        sides = [polars.added_to(side) for polars, (_, side) in zip(pending, drawn, strict=True)]
        in_phase(progress, "polars")(1)
    own = confirmed(
        case.airfoil.name,
        solver.name,
        start,
        ShapeLimits(case, only_written=True).checks(case.start.profiles)[0],
    )
    warnings = [each for point in start.points for each in flow_warnings(point.flow, solver.name)]
    if isinstance(own, Skipped):
        stand_in = " NeuralFoil's estimate stands in for them." * problem.needs_start
        warnings.append(f"The case's own airfoil has no figures. {own.reason}.{stand_in}")
    warnings += [f"{name}: {each}" for name, side in drawn for each in side.airfoil.warnings]
    if standings and any(check.key == "shape.trailing_edge_gap" for check in standings[0].misses):
        warnings.append(
            "Few airfoils have just the case's gap. To allow any: --set shape.trailing_edge_gap=null"
        )
    if unchecked := len(confirmation.doubtful(top)):
        warnings.append(f"{unchecked} doubtful predictions were left unchecked. A larger --top checks more.")
    return Findings(
        problem.objective.title,
        standings,
        confirmation.standings(confirmation.near_misses(top)),
        candidates.unreadable + [each for each in confirmation.outcomes if isinstance(each, Skipped)],
        own,
        [(name, side) for (name, _), side in zip(drawn, sides, strict=True)],
        len(confirmation.solved),
        list(dict.fromkeys(warnings)),
    )
