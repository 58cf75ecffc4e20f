"""Polars and fixed-lift points of several airfoils in several flows, on all cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.solver import Condition, Outcome
from airfoil_opt.study.comparison.request import FlappedAirfoil, Request
from xfoil_bridge import Failure, Flow, Lift

_PAST_PEAK = 0.02  # Cl by which the true peak may lie above that of a polar's angles


@dataclass(frozen=True)
class Entry:
    """One airfoil, at one flap angle, in one flow."""

    name: str
    polar: Polar
    at_lifts: list[Outcome]


Entries = dict[Flow, list[Entry]]


def solve_entries(request: Request, jobs: int, progress: Callable[[float, str], object]) -> Entries:
    """In the order of the request's sections. `progress` gets the share done, in the caller's thread."""
    entries: Entries = {flow: [] for flow in request.flows}
    pool = ThreadPoolExecutor(jobs)
    try:
        with threadpool_limits(1):
            futures = [
                pool.submit(_entry, request, each, flow) for flow in entries for each in request.sections
            ]
            progress(0, "polars")
            for done, future in enumerate(futures, start=1):
                entries[future.result().polar.flow].append(future.result())
                progress(done / len(futures), "polars")
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return entries


def _entry(request: Request, section: FlappedAirfoil, flow: Flow) -> Entry:
    solver, airfoil, flap = request.solver, section.airfoil, section.flap
    polar = Polar.of(flow, solver.polar(airfoil, flow, request.alphas, flap), flap.angle if flap else None)
    # Proving that a lift past the stall cannot be had would take longer than the whole polar.
    peak = polar.extreme("cl") if polar.shows_stall else None
    at_lifts = [
        Failure(Lift(cl), "past the stall")
        if peak and cl > peak + _PAST_PEAK
        else solver.solve(airfoil, [Condition(flow, Lift(cl), flap=flap)])[0]
        for cl in request.lifts
    ]
    return Entry(section.name, polar, at_lifts)
