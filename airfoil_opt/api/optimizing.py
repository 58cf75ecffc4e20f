"""Optimizing a case, and improving an airfoil without one."""

from collections.abc import Callable, Mapping
from typing import Any

from airfoil_opt.api.progress import Progress, Watcher
from airfoil_opt.case.arguments import checked_jobs, listed, solver_with_notice
from airfoil_opt.case.case import Case
from airfoil_opt.case.improving import improvement_case
from airfoil_opt.case.text.document import Key
from airfoil_opt.errors import InputError
from airfoil_opt.problem.result import Result
from airfoil_opt.run.optimization import Optimization
from airfoil_opt.storage.record import Named, load_named


def optimize(
    case: Case,
    *,
    jobs: int | None = None,
    progress: Watcher | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Run a case and write nothing. `jobs` is how many XFoils run at once; it never changes the result.

    `progress` is called after each step of the search. Once `should_stop` gives true, the result is the best
    design so far, with the status `interrupted`.
    """
    if not isinstance(case, Case):
        raise InputError.at("case", "expected a Case. Get one from load_case or make_case.")
    solver = solver_with_notice(case.settings.solver.name, case.settings.solver.path)
    with Optimization(case, solver, checked_jobs(jobs)) as search:
        while not search.is_done and not (should_stop and should_stop()):
            search.step()
            if progress:
                history = tuple(search.history)
                phase = "polars" if search.is_done else history[-1].phase if history else "start"
                share = 1.0 if search.is_done else search.share_done
                progress(Progress(share, phase, search.objective_name, history, search.current_airfoil))
        return search.result()


def improve(
    airfoil: Named,
    reynolds: float,
    lifts: tuple[float, float],
    *,
    mach: float = 0,
    n_crit: float = 9,
    trip_upper: float = 1,
    trip_lower: float = 1,
    solver: str = "auto",
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    progress: Watcher | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Lower an airfoil's drag from one of the `lifts` to the other, and make nothing worse."""
    if len(ends := listed(lifts)) != 2:
        raise InputError.at("lifts", "expected the two ends of a range, such as (0.2, 1.0).")
    [reynolds, mach, n_crit, upper, lower] = listed([reynolds, mach, n_crit, trip_upper, trip_lower])
    flow = {"reynolds": reynolds, "mach": mach, "n_crit": n_crit}
    flow_keys = flow | {"transition": {"upper": upper, "lower": lower}}
    places: dict[Key, str] = {("points", 0, "cl"): "lifts"}
    case = improvement_case(load_named(airfoil), (ends[0], ends[1]), flow_keys, solver, overrides, places)
    return optimize(case, jobs=jobs, progress=progress, should_stop=should_stop)
