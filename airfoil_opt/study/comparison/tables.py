"""A comparison's table of figures. A supersonic figure is marked, and leads in nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from airfoil_opt.aero.landmarks import UsableLift
from airfoil_opt.aero.polars import NO_LIFT, Polar, PolarPoint
from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.notebook import Row
from airfoil_opt.report.pressure.contenders import winner
from airfoil_opt.report.tables import NO_FIGURE, USABLE_NOTE, WINNER, Table, figure, flow_text, lift_text
from airfoil_opt.study.comparison.request import PolarsRequest
from airfoil_opt.study.comparison.solving import Entry, contenders
from xfoil_bridge import Flow

ROUGH_NOTE = "Rough: the trips are given for positive lift, and change sides at negative lift."

_FEWEST_FOR_SLOPE = 3  # solved angles
_BUCKET_DRAG = 1.5  # times the least Cd
_PANELS_NOTE = "Polars have {0} panels; Cd at a lift is solved on {0} and {1}, and on {2} where those differ."


def figures(entry: Entry, lifts: Sequence[float]) -> Row:
    """What the table shows of one entry, as numbers. Angles are in degrees."""
    polar = entry.polar
    peak, trough = polar.best("cl"), polar.best("cl", -1)
    usable, least_usable = (polar.landmark(UsableLift(sign=sign)) for sign in (1, -1))
    level = next((point for point in polar.points if point.alpha == 0), PolarPoint(0))
    row = {
        "least_cd": polar.extreme("cd", -1),
        "best_lift_to_drag": polar.best_lift_to_drag,
        "cl_max": peak and peak.cl,
        "stall_alpha": peak and peak.alpha,
        "shows_stall": polar.has_stalled(1),
        "cl_min": trough and trough.cl,
        "negative_stall_alpha": trough and trough.alpha,
        "shows_negative_stall": polar.has_stalled(-1),
        "cm_at_0": level.cm,
        "cm_at_0_supersonic": level.is_supersonic,
    }
    for cl, outcome in zip(lifts, entry.at_lifts, strict=False):
        point = PolarPoint.of(polar.flow, outcome)
        row |= {f"cd_at_{cl:g}": point.cd, f"cd_at_{cl:g}_supersonic": point.is_supersonic}
    row |= {f"hinge_moment_at_{cl:g}": moment for cl, moment in zip(lifts, entry.hinge_moments, strict=False)}
    return (
        row
        | {
            "gaps": polar.gaps,
            "supersonic_angles": polar.supersonic_points,
            "usable_cl_max": usable and usable.cl,
            "shows_usable_cl_max": polar.reaches_stall(1),
            "usable_cl_min": least_usable and least_usable.cl,
            "shows_usable_cl_min": polar.reaches_stall(-1),
        }
        | _lift_line(polar)
    )


def _lift_line(polar: Polar) -> Row:
    """The slope per degree in the drag bucket, where the lift is straight, and the angle of zero lift.

    If the polar does not pass zero lift, that line is extended to it.
    """
    alpha, cl, cd = (polar.column(name)[polar.between_stalls] for name in ("alpha", "cl", "cd"))
    slope, zero_lift = None, polar.at_lift("alpha", 0)
    shows_zero_lift = zero_lift is not None
    if len(alpha) >= _FEWEST_FOR_SLOPE:
        is_straight = cd <= max(_BUCKET_DRAG * cd.min(), np.sort(cd)[_FEWEST_FOR_SLOPE - 1])
        alpha, cl = alpha[is_straight], cl[is_straight]
        first, second = np.triu_indices(len(alpha), 1)
        # Theil and Sen's line, which a kink at the edge of the bucket does not turn.
        slope = float(np.median((cl[second] - cl[first]) / (alpha[second] - alpha[first])))
        if zero_lift is None and slope > 0:
            zero_lift = float(np.median(alpha - cl / slope))
    return {"zero_lift_alpha": zero_lift, "shows_zero_lift": shows_zero_lift, "lift_slope": slope}


def comparison_table(request: PolarsRequest, flow: Flow, entries: Sequence[Entry]) -> Table:
    """A row for each entry in one flow."""
    signs, is_supersonic = signs_of_lift(entries), any(entry.polar.supersonic_points for entry in entries)
    winners = {cl: winner(contenders(entries, index)) for index, cl in enumerate(request.lifts)}
    rows = []
    for entry in entries:
        won = [cl for cl, best in winners.items() if best and best.name == entry.label]
        rows.append([("Airfoil", entry.label), *_cells(entry, request.lifts, won, signs, is_supersonic)])
    cells = [cell for row in rows for _, cell in row[1:]]
    notes = [f"{WINNER} The least drag at that lift."] * any(winners.values())
    notes += [
        "Cm is about the quarter chord.",
        USABLE_NOTE,
        "The slope is Cl per degree, in the drag bucket.",
    ]
    if gaps := sum(entry.polar.gaps for entry in entries):
        notes.append(
            f"The polars have gaps, at {gaps} {'angle' if gaps == 1 else 'angles'} with no solution."
        )
    if request.solver.name == "xfoil":
        notes.append(_PANELS_NOTE.format(*PANELINGS))
    if request.rough:
        notes.append(ROUGH_NOTE)
    if request.flaps:
        flap = request.flaps[0]
        notes.append(f"Flaps are hinged at {flap.hinge:g} of the chord and {flap.height:g} of the thickness.")
        if request.lifts:
            notes.append(
                "Ch is the hinge moment on the whole chord squared, positive when it lifts the flap."
            )
    if bounds := [mark for mark in "≥≤" if any(cell.startswith(mark) for cell in cells)]:
        angle = "subsonic angle" if is_supersonic else "angle"
        notes.append(f"{' and '.join(bounds)}: the lift was still growing at the last {angle} solved.")
    if any(cell.startswith("≈") for cell in cells):
        notes.append("≈: extended along that slope, since the polar does not pass zero lift.")
    if is_supersonic:
        notes.append("Supersonic angles are void, and left out of the least Cd, the best L/D and the stalls.")
    if any(cell.endswith("*") for cell in cells):
        notes.append("* Partly supersonic, so this figure is void.")
    return Table(
        f"{flow_text(flow)} ({request.solver.label})",
        [heading for heading, _ in rows[0]],
        [[cell for _, cell in row] for row in rows],
        " ".join(notes),
        minor=("Stall", "Gaps"),
    )


def signs_of_lift(entries: Sequence[Entry]) -> list[int]:
    """The sides of zero lift that the polars reach; the positive one if they reach neither."""
    return [
        sign
        for sign in (1, -1)
        if any((sign * entry.polar.column("cl") > NO_LIFT).any() for entry in entries)
    ] or [1]


def _cells(
    entry: Entry, lifts: Sequence[float], won: Sequence[float], signs: Sequence[int], counts_supersonic: bool
) -> Iterator[tuple[str, str]]:
    """Each column's heading, and the entry's cell in it. It has the least drag at the lifts `won`."""
    row, polar = figures(entry, lifts), entry.polar

    def at_point(key: str, spec: str, point_key: str) -> str:
        mark = "*" if row[f"{point_key}_supersonic"] else ""
        return figure(row[key], spec) + mark

    for cl in lifts:
        yield f"Cd at Cl {cl:g}", WINNER * (cl in won) + at_point(f"cd_at_{cl:g}", ".5f", f"cd_at_{cl:g}")
    yield "Least Cd", figure(row["least_cd"], ".5f")
    yield "Best L/D", figure(row["best_lift_to_drag"], ".1f")
    for sign in signs:
        heading, bound = ("Cl max", "≥") if sign > 0 else ("Cl min", "≤")
        peak, bound = polar.best("cl", sign), "" if polar.has_stalled(sign) else bound
        yield heading, bound + figure(peak.cl, ".2f") if peak else NO_FIGURE
        yield "Stall", f"{bound}{peak.alpha:zg}°" if peak else NO_FIGURE
        yield "Usable", lift_text(polar.landmark(UsableLift(sign=sign)))
    yield "Cm at 0°", at_point("cm_at_0", ".3f", "cm_at_0")
    for cl in lifts if entry.hinge_moments else ():
        yield f"Ch at Cl {cl:g}", at_point(f"hinge_moment_at_{cl:g}", ".5f", f"cd_at_{cl:g}")
    zero_lift, relation = row["zero_lift_alpha"], "" if row["shows_zero_lift"] else "≈"
    yield "Zero-lift angle", NO_FIGURE if zero_lift is None else f"{relation}{zero_lift:z.2f}°"
    yield "Lift slope", figure(row["lift_slope"], ".3f")
    yield "Gaps", f"{polar.gaps}/{len(polar.points)}"
    if counts_supersonic:
        yield "Supersonic", f"{polar.supersonic_points}/{len(polar.points)}"
