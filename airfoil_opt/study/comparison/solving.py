"""Polars and fixed-lift points of several airfoils in several flows, on all cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product

from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.solver import Condition, Outcome, Solver
from airfoil_opt.geometry.airfoil import Airfoil
from xfoil_bridge import Failure, Flow, Lift


@dataclass(frozen=True)
class Request:
    airfoils: dict[str, Airfoil]  # by the name to show
    flows: Sequence[Flow]
    alphas: Sequence[float]
    lifts: Sequence[float]


@dataclass(frozen=True)
class Entry:
    """One airfoil in one flow."""

    name: str
    polar: Polar
    at_lifts: list[Outcome]


def compare(
    request: Request, solver: Solver, jobs: int, on_entry: Callable[[], None] = lambda: None
) -> dict[Flow, list[Entry]]:
    def solve(flow: Flow, name: str) -> Entry:
        airfoil = request.airfoils[name]
        polar = Polar.of(flow, solver.polar(airfoil, flow, request.alphas))
        # Proving that a lift past the stall cannot be had would take longer than the whole polar.
        peak = polar.best("cl") if polar.shows_stall else None
        at_lifts = [
            Failure(Lift(cl), "past the stall")
            if peak and peak.cl and cl > peak.cl + 0.02
            else solver.solve(airfoil, [Condition(flow, Lift(cl))])[0]
            for cl in request.lifts
        ]
        on_entry()
        return Entry(name, polar, at_lifts)

    pool = ThreadPoolExecutor(jobs)
    try:
        entries = list(pool.map(lambda pair: solve(*pair), product(request.flows, request.airfoils)))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return {flow: [entry for entry in entries if entry.polar.flow == flow] for flow in request.flows}
