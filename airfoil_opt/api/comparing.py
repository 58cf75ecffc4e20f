"""The polars of one airfoil, or of several side by side."""

from collections.abc import Iterable

from airfoil_opt.aero.polars import Polar
from airfoil_opt.api.progress import Watcher, by_share
from airfoil_opt.case.arguments import checked_jobs
from airfoil_opt.errors import InputError
from airfoil_opt.storage.record import Named
from airfoil_opt.study.comparison.comparison import Comparison
from airfoil_opt.study.comparison.request import ALPHAS, LIFTS, checked_request


def compare(
    airfoils: Iterable[Named],
    reynolds: float | Iterable[float],
    *,
    lifts: float | Iterable[float] = LIFTS,
    alphas: Iterable[float] = ALPHAS,
    mach: float = 0,
    n_crit: float = 9,
    trip_upper: float = 1,
    trip_lower: float = 1,
    flap: float | Iterable[float] | None = None,
    hinge: float | None = None,
    solver: str = "auto",
    jobs: int | None = None,
    progress: Watcher | None = None,
) -> Comparison:
    """Each airfoil at each Reynolds number and each `flap` angle: its polar, and its drag at the `lifts`."""
    stream = (mach, n_crit, trip_upper, trip_lower)
    request = checked_request(airfoils, reynolds, stream, alphas, lifts, flap, hinge, solver)
    return Comparison.solved(request, checked_jobs(jobs), by_share(progress))


def polar(
    airfoil: Named,
    reynolds: float,
    *,
    alphas: Iterable[float] = ALPHAS,
    mach: float = 0,
    n_crit: float = 9,
    trip_upper: float = 1,
    trip_lower: float = 1,
    flap: float | None = None,
    hinge: float | None = None,
    solver: str = "auto",
) -> Polar:
    """One airfoil's figures at the angles `alphas`, in degrees from its own x axis."""
    stream = (mach, n_crit, trip_upper, trip_lower)
    request = checked_request([airfoil], reynolds, stream, alphas, (), flap, hinge, solver)
    for name, values in (("reynolds", request.flows), ("flap", request.sections)):
        if len(values) > 1:
            raise InputError.at(name, "a polar has one. For several, use compare.")
    return Comparison.solved(request, 1).polars[0]
