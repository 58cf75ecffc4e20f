"""Optimizing a case, and improving an airfoil without one."""

from collections.abc import Callable, Mapping
from typing import Any

from airfoil_opt.api.progress import Progress, Watcher
from airfoil_opt.case.arguments import checked_jobs, listed, solver_with_notice
from airfoil_opt.case.case import Case
from airfoil_opt.case.flow_options import StreamOptions
from airfoil_opt.case.improving import flow_keys, improvement_case, is_levelled
from airfoil_opt.case.text.document import Key
from airfoil_opt.errors import InputError, checked_switch
from airfoil_opt.problem.result import Result
from airfoil_opt.run.optimization import Optimization
from airfoil_opt.storage.record import Named, load_named


def optimize(
    case: Case,
    *,
    jobs: int | None = None,
    progress: Watcher | None = None,
    should_stop: Callable[[], bool] | None = None,
    warm_start: Result | None = None,
    polars: bool = True,
) -> Result:
    """Run a case, and write nothing.

    Args:
        case: From `load_case` or `make_case`.
        jobs: How many XFoils run at once; one for each core by default. It never changes the result.
        progress: Called with a `Progress` after each step of the search.
        should_stop: Asked before each step. Once it gives true, the result is the best design so far, with
            the status `interrupted`.
        warm_start: An earlier result, whose design the search begins from with no exploration. That is
            quicker after a small change to a case, and may end at another optimum than a cold start.
        polars: False stops at the confirmed design, as `--no-report` does.

    Returns:
        The starting airfoil and the design, each with its coefficients, limits and polars.
    """
    if not isinstance(case, Case):
        raise InputError.at("case", "expected a Case. Get one from load_case or make_case.")
    if not isinstance(warm_start, Result | None):
        raise InputError.at("warm_start", "expected a Result. Get one from optimize or load_result.")
    solver = solver_with_notice(case.settings.solver.name, case.settings.solver.path)
    design = warm_start.optimized.airfoil if warm_start else None
    with Optimization(case, solver, checked_jobs(jobs), checked_switch("polars", polars), design) as run:

        def report(confirmed: Result | None = None) -> None:
            if progress:
                history = tuple(run.history)
                phase = "polars" if run.is_done else history[-1].phase if history else "start"
                share = 1.0 if run.is_done else run.share_done
                progress(Progress(share, phase, run.objective_name, history, run.current_airfoil, confirmed))

        run.search(should_stop or (lambda: False), report)
        confirmed = run.confirm()
        if run.is_done and polars:
            report(confirmed)
        return run.add_polars(confirmed)


def improve(
    airfoil: Named,
    reynolds: float | None = None,
    lifts: tuple[float, float] | None = None,
    *,
    reynolds_sqrt_cl: float | None = None,
    mach: float = 0,
    n_crit: float = 9,
    trip_upper: float = 1,
    trip_lower: float = 1,
    solver: str = "auto",
    clean_only: bool = False,
    level: bool = True,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    progress: Watcher | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Lower an airfoil's drag over a range of lift.

    It holds the drag at each lift, the nose-down moment and the thickness, and it keeps `stall`, `polar`,
    `rough`, `turbulent` and `structure`. The result's `gives_up` has what else became worse.

    Args:
        airfoil: An `Airfoil`, a NACA code, a library name, a coordinate file or a run folder.
        reynolds: On the chord.
        lifts: The least and the greatest Cl of the range.
        reynolds_sqrt_cl: Re·√Cl to hold as in level flight, in place of `reynolds`.
        mach: Of the free stream.
        n_crit: The amplification at transition.
        trip_upper: The x/c of a trip on the upper side; 1 is none.
        trip_lower: The same on the lower side.
        solver: `auto`, `xfoil` or `neuralfoil`.
        clean_only: Whether to leave the drag with a dirty leading edge, and in turbulent air, free to rise.
        level: False keeps a tilted chord as it is drawn, on the start and on the design.
        overrides: Changes to the case that is run, by key path.
        jobs: As for `optimize`, like `progress` and `should_stop`.

    Returns:
        As `optimize` does.
    """
    if len(ends := listed(lifts)) != 2:
        raise InputError.at("lifts", "expected the two ends of a range, such as (0.2, 1.0).")
    flow = flow_keys(StreamOptions.among(locals()))
    places: dict[Key, str] = {("points", 0, "cl"): "lifts"}
    clean_only = checked_switch("clean_only", clean_only)
    typed = airfoil if isinstance(airfoil, str) else ""
    start = load_named(airfoil, level=checked_switch("level", level) and is_levelled(overrides or {}))
    case = improvement_case(start, (ends[0], ends[1]), flow, solver, overrides, places, clean_only, typed)
    return optimize(case, jobs=jobs, progress=progress, should_stop=should_stop)
