"""A wing's findings in words and tables."""

import dataclasses
import re
from collections.abc import Iterator

import numpy as np

from airfoil_opt.aero.flows import flow_warnings
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.case.text.document import set_options
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.result import Loss
from airfoil_opt.report.run_tables import named_losses_table
from airfoil_opt.report.tables import NO_FIGURE, Table, change, figure
from airfoil_opt.run.warnings import ADD_A_POINT, LIMIT_THE_MARGIN
from airfoil_opt.study.wing.analysis import TIP, SolvedWing, WingPolar
from airfoil_opt.study.wing.design import MOST_STALL_LOSS, StationDesign, WingDesign
from airfoil_opt.study.wing.findings import WingFindings
from airfoil_opt.study.wing.reading import airfoil_warnings
from airfoil_opt.study.wing.stations import duty_place

_LEAST_FLOWN = 0.05  # CL
_IN_ITS_RUN = "see its own run"
_MARGIN_NOTE = (
    f"The tip margin is the CL by which the outer {100 - 100 * TIP:.0f} % of the span stalls later."
)


def aircraft_table(findings: WingFindings) -> Table:
    """One row for each wing."""
    rows = []
    for solved in findings.wings:
        glide, sink, stall = solved.polar.best("lift_to_drag", 1), solved.polar.best("sink", -1), solved.stall
        cells = [solved.name]
        for best, spec in ((glide, ".1f"), (sink, ".3f" if sink and sink.value < 1 else ".2f")):
            cells += [figure(best.value, spec), figure(best.speed, ".1f")] if best else [NO_FIGURE] * 2
        if stall:
            less, more = ("≤", "≥") if stall.lift_is_bound else ("", "")
            cells += [f"{less}{solved.wing.speed(stall.lift):.1f}", f"{more}{stall.lift:.2f}"]
            cells += [f"{100 * stall.place:.0f} %", f"{stall.tip_margin:.2f}"]
        rows.append(cells if stall else cells + [NO_FIGURE] * 4)
    header = [
        "Wing",
        "Best L/D",
        "at m/s",
        "Least sink",
        "at m/s",
        "Stall m/s",
        "at CL",
        "from span",
        "Tip margin",
    ]
    note = f"Sink is in m/s. {_MARGIN_NOTE}"
    return Table(f"The aircraft ({findings.request.solver.label})", header, rows, note)


def range_table(findings: WingFindings) -> Table:
    """One row for each asked lift, with the design's figures after the given wing's."""
    before, after = findings.initial.asked, findings.optimized and findings.optimized.asked
    columns = {"m/s": _cells(before.speed, ".1f"), "CL": _cells(before.cl, ".2f")}
    for heading, name, spec in (
        ("Profile CD", "profile_drag", ".5f"),
        ("Induced CD", "induced_drag", ".5f"),
        ("L/D", "lift_to_drag", ".1f"),
    ):
        sides = [_cells(getattr(polar, name), spec) for polar in (before, after) if polar]
        columns[heading] = [" → ".join(texts) for texts in zip(*sides, strict=True)]
    if after:
        columns["Drag"] = [change(*map(_known, pair)) for pair in zip(before.drag, after.drag, strict=True)]
    for rival in findings.rivals:
        columns[f"L/D, {rival.name}"] = _cells(rival.asked.lift_to_drag, ".1f")
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return Table("Over the range", list(columns), rows, text_columns=0, spare=["Induced CD"])


def stations_table(findings: WingFindings, design: WingDesign) -> Table:
    """What each station was designed for, and what it gained there."""
    rows, wings = [], (findings.initial.wing, (findings.optimized or findings.initial).wing)
    for index, station in enumerate(design.stations):
        lifts, result = station.case.settings.points[0].lifts, station.result
        gain = change(result.initial.objective, result.optimized.objective) if result else NO_FIGURE
        twists = (figure(wing.stations[index].twist, ".1f") for wing in wings)
        place = wings[0].stations[index].y
        rows.append(
            [
                str(index + 1),
                "new" if station.is_used else "as given",
                f"{place:.3g}",
                f"{wings[0].reynolds(place, findings.request.file.lifts[2]):,.0f}",
                f"{lifts[0]:z.2f} to {lifts[-1]:.2f}",
                " → ".join(dict.fromkeys(twists)),
                gain if station.is_used else NO_FIGURE,
            ]
        )
    solver = next(
        (TITLES[station.result.solver] for station in design.stations if station.result), "unsolved"
    )
    header = ["Station", "Section", "y, m", "Re", "Cl", "Twist °", "Mean Cd"]
    return Table(
        f"Stations ({solver})", header, rows, "Re is that at the middle of the range.", text_columns=2
    )


def losses_table(findings: WingFindings, design: WingDesign) -> Table | None:
    """What the new sections give up, with options for the `wing` command."""
    losses = {str(n + 1): station_losses(findings, n, station) for n, station in enumerate(design.stations)}
    return named_losses_table(losses, "Station")


def station_losses(findings: WingFindings, index: int, station: StationDesign) -> list[Loss]:
    """Nothing, if the station keeps its airfoil."""
    losses = station.result.gives_up if station.result and station.is_used else ()
    return [_for_wing(findings, index, loss) for loss in losses]


def wing_verdict(findings: WingFindings) -> str:
    solver, given = findings.request.solver.label, findings.initial
    if findings.design is None or findings.optimized is None:
        return f"{_description(given)}{_best_rival(findings)} By {solver}."
    design, before, after = findings.design, given.asked, findings.optimized.asked
    if any(station.is_used for station in design.stations):
        profile, whole = (_mean_change(before, after, name) for name in ("profile_drag", "drag"))
        sentences = [f"Mean profile drag {profile}, and the aircraft's drag {whole}, by {solver}."]
    else:
        sentences = [f"No station has a better section, by {solver}."]
    if design.washout:
        cost = _mean_change(design.before_washout, after, "drag")
        sentences.append(
            f"For a tip margin of {design.least_margin:.2f}, {design.washout:g}° of washout was added, which "
            f"changes the aircraft's drag by {cost}."
        )
    if design.misses:
        sentences.append(f"The wing fails its check: {'; '.join(design.misses)}.")
    if failed := [str(index + 1) for index, station in enumerate(design.stations) if station.fault]:
        sentences.append(f"There is no feasible design at station {', '.join(failed)}.")
    return " ".join(sentences) + _best_rival(findings)


def wing_warnings(findings: WingFindings) -> Iterator[str]:
    request, file = findings.request, findings.request.file
    yield from file.warnings()
    yield from flow_warnings(file.wing.stream, request.solver.name)
    yield from airfoil_warnings(request.rivals)
    for solved in findings.wings:
        yield from (f"The wing {_called(findings, solved)} {gap}." for gap in _gaps(solved))
    if findings.design is None:
        margin, stall = file.keys.tip_margin, findings.initial.stall
        if margin and stall and stall.tip_margin < margin:
            yield f"The tip margin is {stall.tip_margin:.2f}, short of {margin:g}. A design adds washout."
        return
    yield from _washout_warnings(findings, findings.design)
    for index, station in enumerate(findings.design.stations):
        name = f"Station {index + 1}, at y {file.wing.stations[index].y:g} m"
        yield from (f"{name}: {_in_wing_terms(findings, index, text)}" for text in _station_warnings(station))


def _description(solved: SolvedWing) -> str:
    glide, stall = solved.polar.best("lift_to_drag", 1), solved.stall
    text = (
        f"The best L/D is {glide.value:.1f}, at {glide.speed:.1f} m/s."
        if glide
        else "The polar has no solution."
    )
    if stall is None:
        return f"{text} The stall has no solution."
    part = "the tip" if stall.place > TIP else "the root" if stall.place < 1 - TIP else "mid-span"
    return f"{text} The wing stalls at {solved.wing.speed(stall.lift):.1f} m/s, first near {part}."


def _best_rival(findings: WingFindings) -> str:
    """Which wing has the least drag, of those that were solved over the whole range."""
    drags = {solved: float(solved.asked.drag.mean()) for solved in findings.wings}
    order = sorted((solved for solved in drags if np.isfinite(drags[solved])), key=drags.__getitem__)
    if not findings.rivals or len(order) < 2:
        return ""
    lead = 100 * (1 - drags[order[0]] / drags[order[1]])
    first, second = (_called(findings, solved) for solved in order[:2])
    return f" Over the range, the wing {first} has the least drag: {lead:.1f} % less than {second}."


def _called(findings: WingFindings, solved: SolvedWing) -> str:
    if solved in findings.rivals:
        return f"with {solved.name}"
    return "as given" if solved is findings.initial else "as designed"


def _gaps(solved: SolvedWing) -> Iterator[str]:
    """A clause for each figure that is missing, or that rests on fewer solutions than it should."""
    asked, stall = solved.asked, solved.stall
    if stall is None:
        yield "has no solution at its stall"
    elif stall.lift < asked.cl[-1]:
        cause = "its solutions end" if stall.lift_is_bound else "it stalls"
        yield f"has no figures above CL {stall.lift:.2f}, where {cause} inside the range"
    elif stall.lift_is_bound:
        yield f"has no solution beyond CL {stall.lift:.2f}, so it may stall later"
    if missing := [
        f"{lift:.2f}" for lift in asked.cl[np.isnan(asked.drag)] if not stall or lift <= stall.lift
    ]:
        yield f"has no solution at CL {', '.join(missing)}"
    filled = np.isnan(asked.section_drags[np.isfinite(asked.drag)])
    if filled.any():
        count = f"{filled.sum()} of its {filled.size} strips and lifts"
        yield f"has no solution at {count}, which take their neighbours' drag"


def _washout_warnings(findings: WingFindings, design: WingDesign) -> Iterator[str]:
    """What the washout that the asked margin takes has cost, against the wing as given."""
    given, designed = findings.initial, findings.optimized
    if not design.washout or designed is None or design.misses:
        return
    rises = np.nan_to_num(designed.asked.drag / given.asked.drag - 1)
    if rises.max() > 0:
        rise, speed = 100 * rises.max(), designed.asked.speed[rises.argmax()]
        yield f"With its washout, the wing has {rise:.1f} % more drag at {speed:.1f} m/s than as given."
    if given.stall and designed.stall and designed.stall.lift < given.stall.lift - MOST_STALL_LOSS:
        lifts = f"{designed.stall.lift:.2f} in place of {given.stall.lift:.2f}"
        yield f"With its washout, the wing stalls at CL {lifts}."


def _station_warnings(station: StationDesign) -> Iterator[str]:
    if station.fault:
        advice = "To begin from another thickness or camber, edit it with `export`."
        yield f"{station.fault} The station keeps its airfoil. {advice}"
    elif station.harm:
        yield f"it keeps its airfoil, since with its design the wing is worse: {station.harm}."
    elif station.result and station.is_used:
        read = {f"The starting airfoil: {warning}" for warning in station.case.airfoil.warnings}
        yield from (warning for warning in station.result.warnings if warning not in read)


def _in_wing_terms(findings: WingFindings, index: int, text: str) -> str:
    """A run's sentence, with speeds in place of its points, and no advice that only a case can follow."""
    file, loading = findings.request.file, (findings.optimized or findings.initial).loading

    def with_speed(found: re.Match[str]) -> str:
        lift = float(loading.wing_lift(duty_place(file, index), float(found[1])))
        return f"Cl {found[1]}, at {file.wing.speed(lift):.1f} m/s" if lift > 0 else f"Cl {found[1]}"

    for advice in (ADD_A_POINT, LIMIT_THE_MARGIN):
        text = text.replace(f" {advice}", "")
    return re.sub(r"point 1, Cl (-?\d+\.\d+)", with_speed, text).replace("point 1", "its range")


def _for_wing(findings: WingFindings, index: int, loss: Loss) -> Loss:
    """The loss with a remedy in the wing's own keys."""
    file = findings.request.file
    if loss.name == "rough_stall":  # a wing has no points, so only the station's own case can hold this
        return dataclasses.replace(loss, remedy=_IN_ITS_RUN)
    if loss.name == "drag_below":
        lift = float(findings.initial.loading.wing_lift(duty_place(file, index), loss.cl or 0))
        if lift < _LEAST_FLOWN:  # which is a dive, and no level flight
            return dataclasses.replace(loss, remedy=_IN_ITS_RUN)
        span = file.keys.speed or file.keys.cl
        assert span is not None
        end = "to" if (span.last > span.first) == bool(file.keys.speed) else "from"
        changes = (
            {f"speed.{end}": round(float(file.wing.speed(lift)), 1)}
            if file.keys.speed
            else {f"cl.{end}": round(lift, 2)}
        )
    else:
        own = f"stations.{index}."
        changes = {
            own + path if path.startswith("constraints") else path: value
            for path, value in loss.changes.items()
            if not path.startswith("points")
        }
    return dataclasses.replace(loss, remedy=set_options(changes), changes=changes)


def _mean_change(before: WingPolar, after: WingPolar, name: str) -> str:
    """Over the lifts at which both have a solution."""
    both = np.array([getattr(before, name), getattr(after, name)])
    both = both[:, np.isfinite(both).all(axis=0)]
    return change(*both.mean(axis=1).tolist()) if both.size else NO_FIGURE


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _cells(values: Array, spec: str) -> list[str]:
    return [figure(_known(value), spec) for value in values]
