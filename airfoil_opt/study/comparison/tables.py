"""A comparison's verdict and tables."""

from collections.abc import Iterator, Sequence

from airfoil_opt.aero.polars import PolarPoint
from airfoil_opt.report.tables import NO_FIGURE, Table, figure, flow_text
from airfoil_opt.study.comparison.solving import Entry
from xfoil_bridge import Flow, Solution

_MOST_FLOWS_IN_VERDICT = 3


def comparison_table(
    flow: Flow, entries: Sequence[Entry], lifts: Sequence[float], solver_label: str
) -> Table:
    rows = []
    for entry in entries:
        polar = entry.polar
        peak = polar.best("cl") or PolarPoint(0)
        bound = "" if polar.shows_stall or peak.cl is None else "≥"
        level = next((point for point in polar.points if point.alpha == 0), PolarPoint(0))
        rows.append(
            [
                entry.name,
                figure(polar.extreme("cd", -1), ".5f"),
                figure(polar.extreme("lift_to_drag"), ".1f"),
                bound + figure(peak.cl, ".2f"),
                NO_FIGURE if peak.cl is None else f"{bound}{peak.alpha:g}°",
                figure(level.cm, ".3f"),
                *(figure(each.cd if isinstance(each, Solution) else None, ".5f") for each in entry.at_lifts),
                f"{polar.gaps}/{len(polar.points)}",
            ]
        )
    header = ["Airfoil", "Least Cd", "Best L/D", "Cl max", "Stall", "Cm at 0°"]
    header += [*(f"Cd at Cl {cl:g}" for cl in lifts), "Gaps"]
    note = "Gaps are angles with no solution."
    if any(row[3].startswith("≥") for row in rows):
        note += " ≥: the lift was still rising at the last angle solved."
    return Table(f"{flow_text(flow)} ({solver_label})", header, rows, note)


def comparison_verdict(comparison: dict[Flow, list[Entry]], solver_label: str) -> str:
    sentences = [
        f"At Re {flow.reynolds:,.0f}: {'; '.join(_leaders(entries)) or 'no angle was solved'}."
        for flow, entries in list(comparison.items())[:_MOST_FLOWS_IN_VERDICT]
    ]
    return " ".join([*sentences, f"By {solver_label}."])


def _leaders(entries: Sequence[Entry]) -> Iterator[str]:
    for title, name, sign, spec in (
        ("least Cd", "cd", -1, ".5f"),
        ("best L/D", "lift_to_drag", 1, ".1f"),
        ("most lift at these angles", "cl", 1, ".2f"),
    ):
        known = {
            entry.name: value for entry in entries if (value := entry.polar.extreme(name, sign)) is not None
        }
        if known:
            leader = (max if sign > 0 else min)(known, key=known.__getitem__)
            yield f"{title}, {leader} ({known[leader]:{spec}})"
