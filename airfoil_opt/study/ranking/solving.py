"""One ranking from start to end: screening, confirming, and the leaders' polars."""

import dataclasses
from collections.abc import Iterator

from airfoil_opt.aero.flows import flow_warnings
from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.geometry.way_up import way_up
from airfoil_opt.problem.assessment import assess
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.shape_limits import ShapeLimits
from airfoil_opt.problem.start import solve_start
from airfoil_opt.run.polars import begin_polars
from airfoil_opt.run.warnings import unchecked_limits
from airfoil_opt.study.ranking.confirming import PODIUM, Confirmation
from airfoil_opt.study.ranking.findings import RankingFindings, RankingRequest, in_phase
from airfoil_opt.study.ranking.screening import screen
from airfoil_opt.study.ranking.standing import Skipped, confirmed_standing
from airfoil_opt.study.study import OnProgress


def solve_ranking(request: RankingRequest, jobs: int, progress: OnProgress) -> RankingFindings:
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
            (f"{place}. {standing.label}", standing.assessment)
            for place, standing in enumerate(standings[: min(top, PODIUM)], start=1)
            if standing.assessment
        ]
        in_phase(progress, "polars")(0)
        pending = [
            begin_polars(problem, solver, pool, assessment, only_first=True) for _, assessment in drawn
        ]
        drawn = [
            (name, polars.added_to(assessment))
            for polars, (name, assessment) in zip(pending, drawn, strict=True)
        ]
        in_phase(progress, "polars")(1)
    findings = RankingFindings(
        request=request,
        objective_name=problem.objective.title,
        standings=standings,
        near_misses=confirmation.standings(confirmation.near_misses(top)),
        skipped=candidates.unreadable
        + [outcome for outcome in confirmation.outcomes if isinstance(outcome, Skipped)],
        own=confirmed_standing(case.start_name, solver.name, start),
        drawn=drawn,
        solved=len(confirmation.solved),
    )
    warnings = _warnings(problem, findings, len(confirmation.doubtful(top)))
    return dataclasses.replace(findings, cautions=tuple(dict.fromkeys(warnings)))


def _warnings(problem: Problem, findings: RankingFindings, unchecked: int) -> Iterator[str]:
    request, best = findings.request, findings.best
    for point in findings.drawn[0][1].points:
        yield from flow_warnings(point.flow, request.solver.name)
    if isinstance(findings.own, Skipped):
        stand_in = " NeuralFoil's estimate stands in for them." if problem.needs_start else ""
        yield f"The case's own airfoil has no figures. {findings.own.reason}.{stand_in}"
    for name, assessment in findings.drawn:
        yield from (f"{name}: {warning}" for warning in assessment.airfoil.warnings)
    for name, assessment in findings.drawn[1:]:
        yield from (f"{name}: {warning}" for warning in unchecked_limits(findings.drawn[0][1], assessment))
    if best and any(check.key == "shape.trailing_edge_gap" for check in best.misses):
        yield "Few airfoils have just the case's gap. To allow any: --set shape.trailing_edge_gap=null"
    leaders = (Profiles.of(findings.airfoil_of(standing)) for standing in findings.standings[:PODIUM])
    if problem.is_flipped and not request.candidates.is_upside_down and 1 in map(way_up, leaders):
        yield (
            "The case has negative lift, and airfoils that you name are ranked the way up that they are "
            "drawn. To turn one over: airfoil-opt export AIRFOIL OUT.dat --flip"
        )
    if unchecked:
        yield f"{unchecked} doubtful predictions were left unchecked. A larger --top checks more."
