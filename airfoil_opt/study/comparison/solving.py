"""Polars and fixed-lift points of several airfoils in several flows, on all cores."""

from collections.abc import Sequence
from concurrent.futures import Future, as_completed
from dataclasses import dataclass
from functools import partial
from typing import Any

from airfoil_opt.aero import flows
from airfoil_opt.aero.boundary_layer import LayerSource
from airfoil_opt.aero.hinge import hinge_moment
from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.aero.polars import PendingPolar, Polar, Sweep, begin_polar
from airfoil_opt.aero.solver import BOUNDARY_LAYER, Condition, Outcome
from airfoil_opt.report.pressure.contenders import Contender
from airfoil_opt.study.comparison.request import FlappedAirfoil, PolarsRequest
from airfoil_opt.study.study import OnProgress
from xfoil_bridge import Failure, Flow, Lift, Solution

_PAST_PEAK = 0.02  # Cl by which the true peak may lie beyond that of a polar's angles


@dataclass(frozen=True)
class Entry:
    """One airfoil, at one flap angle, in one flow."""

    name: str  # for files
    label: str  # for people
    polar: Polar
    at_lifts: list[Outcome]
    hinge_moments: list[float | None]  # at those lifts; empty without a flap


Entries = dict[Flow, list[Entry]]  # by the flow of their polars, in the order of the request's sections


def contenders(entries: Sequence[Entry], index: int) -> list[Contender]:
    """The entries of one flow at the request's `index`th lift."""
    return [Contender.of(entry.label, entry.polar.flow, entry.at_lifts[index]) for entry in entries]


def layer_sources(request: PolarsRequest, comparison: Entries) -> list[LayerSource]:
    """Every solution at a lift that has its boundary layer."""
    sources = []
    for flow, entries in comparison.items():
        for index, cl in enumerate(request.lifts):
            own_flow = flows.at_lift(flow, cl) if request.follows_lift else flow
            sources += [
                LayerSource(
                    entry.name,
                    request.solver.name,
                    own_flow,
                    entry.polar.flap,
                    own.solution,
                    own.is_supersonic,
                )
                for entry, own in zip(entries, contenders(entries, index), strict=True)
                if own.solution and own.solution.boundary_layer
            ]
    return sources


def solve_entries(request: PolarsRequest, jobs: int, progress: OnProgress) -> Entries:
    """Solve on `jobs` cores."""
    cases = [(section, flow) for flow in request.flows for section in request.sections]
    with solver_pool(jobs) as pool:
        progress(0, "polars")
        begin = partial(begin_polar, pool, request.solver, rough=request.rough)
        pending = [
            begin(section.airfoil, flow, request.sweep_of(section.airfoil), section.flap)
            for section, flow in cases
        ]
        # The pool takes tasks in order, so a polar has always begun when its entry waits for it.
        futures = [
            pool.submit(_entry, request, *case, polar) for case, polar in zip(cases, pending, strict=True)
        ]
        work: list[Future[Any]] = [half for polar in pending for half in polar.halves]
        if request.lifts:
            work += futures
        for done, _ in enumerate(as_completed(work), start=1):
            progress(done / len(work), "polars")
        entries: Entries = {}
        for future in futures:
            entries.setdefault(future.result().polar.flow, []).append(future.result())
    return entries


def _entry(request: PolarsRequest, section: FlappedAirfoil, flow: Flow, pending: PendingPolar) -> Entry:
    polar, flap = pending.result(), section.flap
    outcomes: list[Outcome] = []
    for cl in request.lifts:
        # Proving that by a solve would take longer than the whole polar.
        if _is_past_stall(polar, cl, request.sweep):
            outcomes.append(Failure(Lift(cl), "past the stall"))
        else:
            condition = Condition(
                flows.rough(flow, cl) if request.rough else flow, Lift(cl), request.follows_lift, flap
            )
            outcomes += request.solver.solve(section.airfoil, [condition], wanted=BOUNDARY_LAYER)
    pressures = [outcome.pressure if isinstance(outcome, Solution) else None for outcome in outcomes]
    moments = (
        [None if cp is None else hinge_moment(section.airfoil, flap, cp) for cp in pressures] if flap else []
    )
    return Entry(section.name, section.label, polar, outcomes, moments)


def _is_past_stall(polar: Polar, cl: float, sweep: Sweep) -> bool:
    sign = 1 if cl >= 0 else -1
    peak = polar.extreme("cl", sign)
    has_ended = polar.reaches_stall(sign) if sign in sweep.stalls else polar.has_stalled(sign)
    return peak is not None and has_ended and sign * (cl - peak) > _PAST_PEAK
