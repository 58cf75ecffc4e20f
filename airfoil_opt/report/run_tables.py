"""A run's tables, from its record."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.problem.limits import Check, tightest
from airfoil_opt.quantities.goals import GOALS
from airfoil_opt.quantities.keeps import CIRCUMSTANCES
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import NEWER_NAMES, Measures
from airfoil_opt.report.run_verdict import bound_text, missed_text, solver_of, value_text
from airfoil_opt.report.tables import (
    NO_FIGURE,
    PANELS_NOTE,
    SUPERSONIC_NOTE,
    USABLE_NOTE,
    Table,
    change,
    figure,
    shape_table,
)
from airfoil_opt.storage.record import Record, checks_of

_BOUND_NOTE = "≥ and ≤: the solutions ended there, so the stall may lie beyond."
_LESSER_SHAPE_COLUMNS = ("Area", "Inertia", "Hook °", "Wedge °", "TE gap")
_MOST_BRIEF_LIMITS = 4
_PARTIAL = "†"


def full_tables(record: Record) -> list[Table]:
    """Every table of a run."""
    makers = (points_table, geometry_table, limits_table, costs_table, off_design_table, stalls_table)
    return [table for make in makers if (table := make(record))]


def brief_tables(record: Record) -> list[Table]:
    """What a designer reads first, in few lines: the points, the shape, the checks, and the tight limits."""
    tables = [_brief_points(record), _brief(geometry_table(record), _LESSER_SHAPE_COLUMNS)]
    if off_design := off_design_table(record):
        note = "\n".join(filter(None, [_unsolved_note(record), _stalls_line(record)]))
        tables.append(replace(_brief(off_design), note=note))
    missed = [row for row in limits_table(record).rows if row[-1] == "NO"]
    if missed:
        header = ["Missed limit", "Before", "After", "Margin"]
        tables.append(_first_rows(Table("", header, [row[:-1] for row in missed])))
    elif costs := costs_table(record):
        tables.append(
            _first_rows(Table("", ["Easing a limit that binds", "Gains (NeuralFoil)"], costs.rows, "", 2))
        )
    return tables


def _stalls_line(record: Record) -> str:
    """The stalls, after each Reynolds number that they were found at."""
    lifts = defaultdict(list)
    for name, reynolds, old, new in stalls.rows if (stalls := stalls_table(record)) else ():
        lifts[reynolds].append(f"{name} {old} → {new}")
    solver = TITLES[record["solver"]]
    return "\n".join(
        f"Stall at Re {reynolds} ({solver}): {'; '.join(own)}" for reynolds, own in lifts.items()
    )


def _brief(table: Table, minor: Collection[str] = ()) -> Table:
    """With its title as the first heading, and no note."""
    return replace(table, title="", header=[table.title, *table.header[1:]], note="", minor=minor)


def _first_rows(table: Table) -> Table:
    more = len(table.rows) - _MOST_BRIEF_LIMITS
    note = f"And {more} more; --verbose shows all." if more > 0 else ""
    return replace(table, rows=table.rows[:_MOST_BRIEF_LIMITS], note=note)


def _brief_points(record: Record) -> Table:
    """One row for each point, with the start's figure and the design's in one cell."""
    pairs = list(zip(record["initial"]["points"], record["optimized"]["points"], strict=True))
    lines = []
    for before, after in pairs:
        is_stall = before["kind"] == "stall"
        name = f"{before['name'] or before['source'] + 1}{', stall' if is_stall else ''}"
        line = {"Point": name + (" *" if before["supersonic"] or after["supersonic"] else "")}
        if len({each["reynolds"] for each, _ in pairs}) > 1:
            line["Re"] = f"{after['reynolds']:,.0f}"
        if any(each["flap"] for _, each in pairs):
            line["Flap °"] = figure(after["flap"], ".1f")
        for quantity in (POINT_QUANTITIES[name] for name in ("cl", "cd", "lift_to_drag")):
            texts = (
                (_relation(each["cl"]) if is_stall and each.get("is_bound") else "")
                + figure(each[quantity.name], quantity.format)
                for each in (before, after)
            )
            is_shown = quantity.name == "cl" or not is_stall
            line[quantity.heading] = " → ".join(dict.fromkeys(texts)) if is_shown else ""
        shown = POINT_QUANTITIES["cl" if is_stall else GOALS[before["goal"]].shown]
        lines.append(line | {"Change": f"{shown.heading} {change(before[shown.name], after[shown.name])}"})
    rows = [list(line.values()) for line in lines]
    note = SUPERSONIC_NOTE if any(row[0][-2:] == " *" for row in rows) else ""
    return Table(f"Design points ({solver_of(record)})", list(lines[0]), rows, note)


def points_table(record: Record) -> Table:
    """Both airfoils at each design point."""
    pairs = list(zip(record["initial"]["points"], record["optimized"]["points"], strict=True))
    limited = {each["quantity"] for each in record["optimized"]["limits"]}
    columns = {"alpha": ("Alpha", ".2f")}
    if any(point["flap"] for pair in pairs for point in pair):
        columns = {"flap": ("Flap °", ".1f"), **columns}
    for name, quantity in POINT_QUANTITIES.items():
        if name in pairs[0][0] and (quantity.is_always_shown or name in limited):
            columns[name] = (quantity.heading, quantity.format)
    rows = []
    for before, after in pairs:
        shown = POINT_QUANTITIES["cl" if before["kind"] == "stall" else GOALS[before["goal"]].shown]
        moved = f"{shown.heading} {change(before[shown.name], after[shown.name])}"
        for side, point, last in (("before", before, ""), ("after", after, moved)):
            name = f"{point['name'] or point['source'] + 1} {side}"
            name += ", stall" if point["kind"] == "stall" else ""
            name += " *" if point["supersonic"] else ""
            marks = {}
            if point.get("is_bound"):
                marks = {"cl": _relation(point["cl"])} if point["kind"] == "stall" else {"stall_margin": "≥"}
            cells = [marks.get(key, "") + figure(point[key], spec) for key, (_, spec) in columns.items()]
            rows.append([name, f"{point['reynolds']:,.0f}", *cells, last])
    note = "Cm is about the quarter chord."
    if record["solver"] == "xfoil":
        note += f" {PANELS_NOTE}"
    if between := len(record["optimized"]["between"]):
        note += f" The limits were also checked at {between} lifts between the points."
    if any(point["supersonic"] for pair in pairs for point in pair):
        note += f" {SUPERSONIC_NOTE}"
    if any(point.get("is_bound") for pair in pairs for point in pair):
        note += f" {_BOUND_NOTE}"
    header = ["Point", "Re", *(title for title, _ in columns.values()), "Change"]
    return Table(f"Design points ({solver_of(record)})", header, rows, note)


def off_design_table(record: Record) -> Table | None:
    """The mean drag of both airfoils in each off-design flow, if that was checked."""
    rows = []
    for each in record["off_design"]:
        worst = NO_FIGURE if each["worst_change"] is None else f"{100 * each['worst_change']:+z.1f} %"
        drags = (figure(each[side], ".5f") for side in ("initial", "optimized"))
        moved = change(each["initial"], each["optimized"])
        name = each["name"] + (f" {_PARTIAL}" if each["unsolved"] or each.get("start_unsolved") else "")
        rows.append([name, TITLES[each["solver"]], *drags, moved, "unsolved" if each["unsolved"] else worst])
    flows = "; ".join(f"{name}: {where}" for name, where in CIRCUMSTANCES.items())
    note = (
        "Mean Cd at equal lift where both airfoils have a solution, and the worst change at one lift. "
        f"{flows[0].upper()}{flows[1:]}. {_unsolved_note(record)}"
    ).strip()
    header = ["Flow", "Solver", "Before", "After", "Change", "At worst"]
    return Table("Off design", header, rows, note, text_columns=2) if rows else None


def _unsolved_note(record: Record) -> str:
    """Where the off-design check lacks a figure, if anywhere."""
    clauses = []
    for whose, field in (("the start", "start_unsolved"), ("the design", "unsolved")):
        if labels := list(
            dict.fromkeys(label for row in record["off_design"] for label in row.get(field, ()))
        ):
            more = f" and {len(labels) - 1} more" if len(labels) > 1 else ""
            clauses.append(f"{whose} at {labels[0]}{more}")
    return f"{_PARTIAL} Left out, for want of a solution: {'; '.join(clauses)}." if clauses else ""


def stalls_table(record: Record) -> Table | None:
    """The greatest and the usable lift of both airfoils, if they were checked."""
    rows = []
    for each in record["stalls"]:
        lifts = [
            (_relation(each["sign"]) if each[f"{side}_is_bound"] else "") + figure(each[side], ".2f")
            for side in ("initial", "optimized")
        ]
        name = each["lift"] if each["sign"] > 0 else f"{each['lift']}, negative"
        rows.append([name, f"{each['reynolds']:,.0f}", *lifts])
    note = USABLE_NOTE + (f" {_BOUND_NOTE}" if any(cell[0] in "≥≤" for row in rows for cell in row) else "")
    return (
        Table(f"Stall ({solver_of(record)})", ["Lift", "Re", "Before", "After"], rows, note) if rows else None
    )


def _relation(sign: float) -> str:
    return "≥" if sign > 0 else "≤"


def limits_table(record: Record) -> Table:
    """Each bound, where its margin is least. A built-in limit is listed only if an airfoil misses it."""
    before, after = (checks_of(record[side]) for side in ("initial", "optimized"))
    earlier = {(each.bound_id, each.point): each for each in before}
    counts = Counter(each.bound_id for each in after)
    built_in = [each for each in before if each.bound_id not in counts and each.point is None]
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
    return Table("Limits", ["Limit", "Before", "After", "Margin", "Holds"], rows, note)


def _limit_text(check: Check) -> str:
    return f"{check.title} {'≥' if check.side == 'min' else '≤'} {bound_text(check)}"


def costs_table(record: Record) -> Table | None:
    """The limits that bind, if any are known."""
    rows = [cost["text"].rsplit(": ", 1) for cost in record["limit_costs"]]
    source = "NeuralFoil, corrected by XFoil" if record["solver"] == "xfoil" else "NeuralFoil"
    note = f"Estimates by {source}, for small changes."
    return Table("What the limits cost", ["Easing", "Gain"], rows, note, text_columns=2) if rows else None


def geometry_table(record: Record) -> Table:
    """Both shapes."""
    shapes = []
    for name, side in (("before", "initial"), ("after", "optimized")):
        shapes.append(
            (name, Measures(**{k: v for k, v in record[side]["geometry"].items() if k not in NEWER_NAMES}))
        )
    return shape_table(shapes)
