"""The check that a design beats the plainest answer to its case: the start, scaled to the shape limits."""

from concurrent.futures import Executor

from airfoil_opt.aero.parallel import Solving
from airfoil_opt.aero.solver import TITLES, Solver
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.assessment import assess
from airfoil_opt.problem.limits import tightest
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, ScaledStart
from airfoil_opt.report.run_verdict import figures_of, miss_text
from airfoil_opt.report.tables import listed_figures

_CLEARLY_BETTER = 0.98  # ratio of the objectives
_WORTH_SOLVING = 1.03  # the same ratio by NeuralFoil, up to which its error could hide that
_ROUNDING = 1e-4  # a violation by which scaling can miss the very limit that it scales to


def better_scaled_start(
    problem: Problem, solver: Solver, pool: Executor, design: Assessment
) -> ScaledStart | None:
    """The scaled start, if the case makes one and it scores clearly better than the design."""
    case, flaps = problem.case, problem.start_flaps
    if design.objective is None or not case.start.needs_scaling(case.settings):
        return None
    airfoil = Airfoil("", problem.outline).tilted_as(case.airfoil)
    predicted = problem.objective.value(problem.predict(Profiles.of(airfoil), flaps[None]))[0]
    if not predicted < _WORTH_SOLVING * design.objective:
        return None
    conditions = problem.points.flapped(flaps)[: problem.points.limited]
    scaled = assess(problem, airfoil, flaps, Solving.confirmed(pool, solver, airfoil, conditions).result())
    if scaled.objective is None or scaled.objective > _CLEARLY_BETTER * design.objective:
        return None
    missed = tightest(check for check in scaled.limits if check.violation > _ROUNDING)
    missed.sort(key=lambda check: -check.violation)
    text = (
        f"The start, merely scaled to a thickness of {scaled.geometry.thickness:.3f}, "
        f"has {_figures(scaled)}, against this design's {_figures(design)} ({TITLES[solver.name]}). "
    )
    if missed:
        others = f", and it misses {len(missed) - 1} more" if len(missed) > 1 else ""
        text += f"A limit rules it out: {miss_text(missed[0])}{others}. Consider easing {missed[0].key}."
    else:
        text += "It meets every limit, so the search fell short. Give it more optimizer.iterations."
    keys = tuple(dict.fromkeys(check.key for check in missed))
    return ScaledStart(scaled.geometry.thickness, scaled.objective, keys, text)


def _figures(assessment: Assessment) -> str:
    return listed_figures(figures_of(assessment.points))
