"""A run's tables."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.problem.limits import Check, tightest
from airfoil_opt.problem.result import Loss, PointResult, Result
from airfoil_opt.quantities.goals import GOALS
from airfoil_opt.quantities.keeps import CIRCUMSTANCES, ROUGH
from airfoil_opt.quantities.losses import WATCHED
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import measure
from airfoil_opt.report.run_verdict import bound_text, missed_text, value_text
from airfoil_opt.report.tables import (
    NO_FIGURE,
    PANELS_NOTE,
    SUPERSONIC_NOTE,
    USABLE_NOTE,
    Table,
    change,
    figure,
    first_and_count,
    first_rows,
    shape_table,
    tripped_text,
    trips_text,
)

HOLD_NOTE = "To hold a figure, add its option to the command, or set that key in the case."

_BOUND_NOTE = "≥ and ≤: the solutions ended there, so the stall may lie beyond."
_LESSER_SHAPE_COLUMNS = ("Area", "Inertia", "Hook °", "Wedge °", "TE gap")
_MOST_BRIEF_LIMITS = 4
_PARTIAL = "†"
_LOSS_HEADER = ["Figure", "Solver", "Before", "After", "To hold it"]


def brief_tables(result: Result) -> list[Table]:
    """What a designer reads first, in few lines: the points, the shape, the checks, and the tight limits."""
    tables = [_brief_points(result), _brief(geometry_table(result), _LESSER_SHAPE_COLUMNS)]
    if off_design := off_design_table(result):
        note = "\n".join(filter(None, [_unsolved_note(result), _stalls_line(result)]))
        tables.append(replace(_brief(off_design), note=note))
    if losses := losses_table(result):
        tables.append(_brief(losses))
    missed = [row for row in limits_table(result).rows if row[-1] == "NO"]
    if missed:
        header = ["Missed limit", "Before", "After", "Margin"]
        tables.append(first_rows(Table("", header, [row[:-1] for row in missed]), _MOST_BRIEF_LIMITS))
    elif costs := costs_table(result):
        table = Table("", ["Easing a limit that binds", "Gains (NeuralFoil)"], costs.rows, "", 2)
        tables.append(first_rows(table, max(_MOST_BRIEF_LIMITS - len(result.gives_up), 2)))
    return tables


def _stalls_line(result: Result) -> str:
    """The stalls, after each Reynolds number that they were found at."""
    lifts = defaultdict(list)
    for name, reynolds, old, new in stalls.rows if (stalls := stalls_table(result)) else ():
        lifts[reynolds].append(f"{name} {old} → {new}")
    solver, trips = TITLES[result.solver], _tripped(result, [stall.reynolds for stall in result.stalls])
    return "\n".join(
        f"Stall at Re {reynolds}{trips} ({solver}): {'; '.join(own)}" for reynolds, own in lifts.items()
    )


def _brief(table: Table, minor: Collection[str] = ()) -> Table:
    """With its title as the first heading, and no note. The table of the points has named the trips."""
    header = [table.title.partition(",")[0], *table.header[1:]]
    return replace(table, title="", header=header, note="", minor=minor)


def _brief_points(result: Result) -> Table:
    """One row for each point, with the start's figure and the design's in one cell."""
    points, lines = result.initial.points + result.optimized.points, []
    is_glide_high = any(abs(point.lift_to_drag or 0) >= 100 for point in points)
    formats = {"cl": ".3f", "cd": ".5f", "lift_to_drag": ".0f" if is_glide_high else ".1f", "cm": ".3f"}
    for before, after in zip(result.initial.points, result.optimized.points, strict=True):
        is_stall, mark = before.kind == "stall", " *" if before.is_supersonic or after.is_supersonic else ""
        line = {"Point": f"{before.name or ('stall' if is_stall else before.source + 1)}{mark}"}
        if len({point.flow.reynolds for point in result.initial.points}) > 1:
            line["Re"] = f"{after.flow.reynolds:,.0f}"
        if any(point.flap for point in result.optimized.points):
            line["Flap °"] = figure(after.flap, ".1f")
        for name, spec in formats.items():
            texts = (_cell(point, name, ".2f" if is_stall else spec) for point in (before, after))
            is_shown = name == "cl" or not is_stall
            line[POINT_QUANTITIES[name].heading] = " → ".join(dict.fromkeys(texts)) if is_shown else ""
        lines.append(line | {"Change": _point_change(before, after)})
    rows = [list(line.values()) for line in lines]
    note = SUPERSONIC_NOTE if any(row[0].endswith(" *") for row in rows) else ""
    # Cd and L/D say the same, so the one that no point seeks gives way in a narrow terminal.
    seeks_glide = any(GOALS[point.goal].shown == "lift_to_drag" for point in points if point.weight)
    spare = ["Cd" if seeks_glide else "L/D"]
    note = f"{note} {_trips_note(result)}".strip()
    return Table(_points_title(result), list(lines[0]), rows, note, spare=spare)


def points_table(result: Result) -> Table:
    """Both airfoils at each design point."""
    points = result.initial.points + result.optimized.points
    limited = {check.quantity for check in result.optimized.limits}
    columns = {"flap": ("Flap °", ".1f")} if any(point.flap for point in points) else {}
    for name, quantity in POINT_QUANTITIES.items():
        if hasattr(points[0], name) and (quantity.is_always_shown or name in limited):
            columns[name] = (quantity.heading, quantity.format)
    rows = []
    for before, after in zip(result.initial.points, result.optimized.points, strict=True):
        for when, point, last in ((" before", before, ""), (" after", after, _point_change(before, after))):
            cells = [_cell(point, name, spec) for name, (_, spec) in columns.items()]
            rows.append([_point_name(point, when), f"{point.flow.reynolds:,.0f}", *cells, last])
    note = "Cm is about the quarter chord."
    if result.solver == "xfoil":
        note += f" {PANELS_NOTE}"
    if between := len(result.optimized.between):
        note += f" The limits were also checked at {between} lifts between the points."
    if any(point.is_supersonic for point in points):
        note += f" {SUPERSONIC_NOTE}"
    if any(point.is_bound for point in points):
        note += f" {_BOUND_NOTE}"
    header = ["Point", "Re", *(title for title, _ in columns.values()), "Change"]
    return Table(_points_title(result), header, rows, f"{note} {_trips_note(result)}".strip())


def _points_title(result: Result) -> str:
    return f"Design points{_tripped(result)} ({result.solver_label})"


def _tripped(result: Result, reynolds: Collection[float] = ()) -> str:
    """For a title: the trips of the design points, or of those that have one of these Reynolds numbers."""
    flows = [point.flow for point in result.initial.points]
    return tripped_text([flow for flow in flows if flow.reynolds in reynolds] or flows)


def _trips_note(result: Result) -> str:
    """Which points are tripped, if they differ in that."""
    trips = {point.source: trips_text(point.flow) for point in result.initial.points}
    if len(set(trips.values())) == 1:
        return ""
    label = result.case.settings.label
    return f"Tripped: {'; '.join(label(source) + text for source, text in trips.items() if text)}."


def _point_name(point: PointResult, when: str) -> str:
    stall, mark = ", stall" if point.kind == "stall" else "", " *" if point.is_supersonic else ""
    return f"{point.name or point.source + 1}{when}{stall}{mark}"


def _cell(point: PointResult, name: str, spec: str) -> str:
    """A point's figure, marked if it is only a bound."""
    value = getattr(point, name)
    is_bound = point.is_bound and name == ("cl" if point.kind == "stall" else "stall_margin")
    relation = _relation(value if name == "cl" else 1) if is_bound else ""
    return relation + figure(value, spec)


def _point_change(before: PointResult, after: PointResult) -> str:
    shown = POINT_QUANTITIES["cl" if before.kind == "stall" else GOALS[before.goal].shown]
    return f"{shown.heading} {change(getattr(before, shown.name), getattr(after, shown.name))}"


def off_design_table(result: Result) -> Table | None:
    """The mean drag of both airfoils in each off-design flow, if that was checked."""
    rows = []
    for flow in result.off_design:
        worst = NO_FIGURE if flow.worst_change is None else f"{100 * flow.worst_change:+z.1f} %"
        drags = (figure(drag, ".5f") for drag in (flow.initial, flow.optimized))
        name = flow.name + (f" {_PARTIAL}" if flow.unsolved or flow.start_unsolved else "")
        moved = change(flow.initial, flow.optimized)
        rows.append([name, TITLES[flow.solver], *drags, moved, "unsolved" if flow.unsolved else worst])
    flows = "; ".join(f"{name}: {where}" for name, where in CIRCUMSTANCES.items())
    note = (
        "Mean Cd at equal lift where both airfoils have a solution, and the worst change at one lift. "
        f"{flows[0].upper()}{flows[1:]}. {_unsolved_note(result)}"
    ).strip()
    header = ["Flow", "Solver", "Before", "After", "Change", "At worst"]
    return Table(f"Off design{_tripped(result)}", header, rows, note, text_columns=2) if rows else None


def _unsolved_note(result: Result) -> str:
    """Where the off-design check lacks a figure, if anywhere."""
    unsolved = {
        "the start": [label for flow in result.off_design for label in flow.start_unsolved],
        "the design": [label for flow in result.off_design for label in flow.unsolved],
    }
    clauses = [f"{whose} at {first_and_count(labels)}" for whose, labels in unsolved.items() if labels]
    return f"{_PARTIAL} Left out, for want of a solution: {'; '.join(clauses)}." if clauses else ""


def stalls_table(result: Result) -> Table | None:
    """The greatest and the usable lift of both airfoils, if they were checked."""
    rows = []
    for stall in result.stalls:
        pair = (stall.initial, stall.initial_is_bound), (stall.optimized, stall.optimized_is_bound)
        lifts = [(_relation(stall.sign) if is_bound else "") + figure(cl, ".2f") for cl, is_bound in pair]
        name = stall.lift if stall.sign > 0 else f"{stall.lift}, negative"
        rows.append([name, f"{stall.reynolds:,.0f}", *lifts])
    note = USABLE_NOTE + (f" {_BOUND_NOTE}" if any(cell[0] in "≥≤" for row in rows for cell in row) else "")
    header = ["Lift", "Re", "Before", "After"]
    trips = _tripped(result, [stall.reynolds for stall in result.stalls])
    return Table(f"Stall{trips} ({result.solver_label})", header, rows, note) if rows else None


def losses_table(result: Result) -> Table | None:
    """What the design gives up, if anything, and how to hold each figure."""
    note = HOLD_NOTE
    if any(loss.name.endswith("_stall") for loss in result.gives_up):
        note += f" A stall is the usable lift, and a rough one is {ROUGH.circumstance}."
    rows = list(map(_loss_row, result.gives_up))
    title = f"What it gives up{_tripped(result)}"
    return Table(title, _LOSS_HEADER, rows, note, 2, ends_with_options=True) if rows else None


def named_losses_table(losses: Mapping[str, Sequence[Loss]], heading: str) -> Table | None:
    """The same for several designs, by their names. `heading` is that of the names' column."""
    rows = [[name, *_loss_row(loss)] for name, own in losses.items() for loss in own]
    header = [heading, *_LOSS_HEADER]
    return Table("What they give up", header, rows, text_columns=3, ends_with_options=True) if rows else None


def loss_title(loss: Loss) -> str:
    """Such as `Cd at Cl 0.10`."""
    title = WATCHED[loss.name].title
    return title if loss.cl is None else f"{title} at Cl {loss.cl:z.2f}"


def _loss_row(loss: Loss) -> list[str]:
    spec = WATCHED[loss.name].format
    relation = _relation(loss.initial) if loss.optimized_is_bound else ""
    after = "unsolved" if loss.optimized is None else relation + figure(loss.optimized, spec)
    solver = TITLES[loss.solver] if loss.solver else NO_FIGURE
    return [loss_title(loss), solver, figure(loss.initial, spec), after, loss.remedy]


def _relation(sign: float) -> str:
    return "≥" if sign > 0 else "≤"


def limits_table(result: Result) -> Table:
    """Each bound, where its margin is least. A built-in limit is listed only if an airfoil misses it."""
    before, after = result.initial.limits, result.optimized.limits
    earlier = {(check.bound_id, check.point): check for check in before}
    counts = Counter(check.bound_id for check in after)
    built_in = [check for check in before if check.bound_id not in counts and check.point is None]
    rows = []
    for check in [*tightest(after), *built_in]:
        old, new = earlier.get((check.bound_id, check.point)), check if check.bound_id in counts else None
        mark, margin = " †" if counts[check.bound_id] > 1 else "", new.margin if new else None
        rows.append(
            [
                _limit_text(check) + mark,
                value_text(check, old.value if old else None),
                value_text(check, new.value if new else None),
                f"-{missed_text(margin)}" if margin and margin < 0 else value_text(check, margin),
                "yes" if new is None or new.holds else "NO",
            ]
        )
    is_shared = max(counts.values(), default=0) > 1
    note = "† At several points, and shown where its margin is least." if is_shared else ""
    return Table(f"Limits{_tripped(result)}", ["Limit", "Before", "After", "Margin", "Holds"], rows, note)


def _limit_text(check: Check) -> str:
    return f"{check.title} {'≥' if check.side == 'min' else '≤'} {bound_text(check)}"


def costs_table(result: Result) -> Table | None:
    """The limits that bind, if any are known."""
    rows = [cost.text.rsplit(": ", 1) for cost in result.limit_costs]
    source = "NeuralFoil, corrected by XFoil" if result.solver == "xfoil" else "NeuralFoil"
    note = f"Estimates by {source}, for small changes."
    return Table("What the limits cost", ["Easing", "Gain"], rows, note, text_columns=2) if rows else None


def geometry_table(result: Result, others: Sequence[Airfoil] = ()) -> Table:
    """Both shapes, and those of `others`."""
    own = [("before", result.initial.geometry), ("after", result.optimized.geometry)]
    return shape_table([*own, *((airfoil.name, measure(airfoil)) for airfoil in others)])
