"""A comparison's verdict and tables. A supersonic figure is marked, and leads in nothing."""

from collections.abc import Iterator, Sequence

from airfoil_opt.aero.polars import PolarPoint
from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.notebook import Row
from airfoil_opt.report.tables import NO_FIGURE, Table, figure, flow_text
from airfoil_opt.study.comparison.request import Request
from airfoil_opt.study.comparison.solving import Entries, Entry
from xfoil_bridge import Flow

_MOST_FLOWS_IN_VERDICT = 3
_PANELS_NOTE = "Polars have {0} panels; Cd at a lift is solved on {0} and {1}, and on {2} where those differ."


def figures(entry: Entry, lifts: Sequence[float]) -> Row:
    """What the table shows of one entry, as numbers."""
    polar = entry.polar
    peak = polar.best("cl")
    level = next((point for point in polar.points if point.alpha == 0), PolarPoint(0))
    row = {
        "least_cd": polar.extreme("cd", -1),
        "best_lift_to_drag": polar.extreme("lift_to_drag"),
        "cl_max": peak and peak.cl,
        "stall_alpha": peak and peak.alpha,
        "shows_stall": polar.shows_stall,
        "cm_at_0": level.cm,
        "cm_at_0_supersonic": level.is_supersonic,
    }
    for cl, outcome in zip(lifts, entry.at_lifts, strict=True):
        point = PolarPoint.of(polar.flow, outcome)
        row |= {f"cd_at_{cl:g}": point.cd, f"cd_at_{cl:g}_supersonic": point.is_supersonic}
    return row | {"gaps": polar.gaps, "supersonic_angles": polar.supersonic_points}


def comparison_table(request: Request, flow: Flow, entries: Sequence[Entry]) -> Table:
    """A row for each entry in one flow."""
    is_supersonic = any(entry.polar.supersonic_points for entry in entries)
    rows = [_cells(entry, request.lifts, is_supersonic) for entry in entries]
    header = ["Airfoil", "Least Cd", "Best L/D", "Cl max", "Stall", "Cm at 0°"]
    header += [*(f"Cd at Cl {cl:g}" for cl in request.lifts), "Gaps", *["Supersonic"] * is_supersonic]
    notes = ["Cm is about the quarter chord. Gaps are angles with no solution."]
    if request.solver.name == "xfoil":
        notes.append(_PANELS_NOTE.format(*PANELINGS))
    if request.flaps:
        notes.append(f"Flaps are hinged at {request.flaps[0].hinge:g} of the chord.")
    if any(row[3].startswith("≥") for row in rows):
        notes.append(f"≥: the lift was still rising at the last {'subsonic ' * is_supersonic}angle solved.")
    if is_supersonic:
        notes.append("Supersonic angles are void, and left out of the first four figures.")
    if any(cell.endswith("*") for row in rows for cell in row[1:]):
        notes.append("* Partly supersonic, so this figure is void.")
    return Table(f"{flow_text(flow)} ({request.solver_label})", header, rows, " ".join(notes))


def _cells(entry: Entry, lifts: Sequence[float], counts_supersonic: bool) -> list[str]:
    row, angles = figures(entry, lifts), len(entry.polar.points)
    bound = "" if row["shows_stall"] or row["cl_max"] is None else "≥"
    at_points = {"cm_at_0": ".3f"} | {f"cd_at_{cl:g}": ".5f" for cl in lifts}
    return [
        entry.name,
        figure(row["least_cd"], ".5f"),
        figure(row["best_lift_to_drag"], ".1f"),
        bound + figure(row["cl_max"], ".2f"),
        NO_FIGURE if row["cl_max"] is None else f"{bound}{row['stall_alpha']:g}°",
        *(figure(row[key], spec) + "*" * row[f"{key}_supersonic"] for key, spec in at_points.items()),
        f"{row['gaps']}/{angles}",
        *[f"{row['supersonic_angles']}/{angles}"] * counts_supersonic,
    ]


def comparison_verdict(comparison: Entries, solver_label: str) -> str:
    """The leaders in each of the first few flows."""
    sentences = []
    for flow, entries in list(comparison.items())[:_MOST_FLOWS_IN_VERDICT]:
        void = sum(entry.polar.supersonic_points for entry in entries)
        leaders = "; ".join(_leaders(entries)) or f"no {'subsonic ' * bool(void)}angle was solved"
        left_out = f", with {void} supersonic point{'s' * (void > 1)} left out" * bool(void)
        sentences.append(f"At Re {flow.reynolds:,.0f}{left_out}: {leaders}.")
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
