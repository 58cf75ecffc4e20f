"""A run's tables, from its record."""

from collections import Counter

from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.geometry.measures import NEWER_NAMES, Measures
from airfoil_opt.report.run_verdict import bound_text, solver_of, tightest
from airfoil_opt.report.tables import Table, change, figure, shape_table
from airfoil_opt.storage.record import Record

_POINT_COLUMNS = {
    "flap": ("Flap °", ".1f"),
    "alpha": ("Alpha", ".2f"),
    "cl": ("Cl", ".3f"),
    "cd": ("Cd", ".5f"),
    "cm": ("Cm", ".4f"),
    "lift_to_drag": ("L/D", ".1f"),
    "cp_min": ("Cp min", ".2f"),
    "local_mach": ("Local Mach", ".3f"),
}


def points_table(record: Record) -> Table:
    """Both airfoils at each design point."""
    pairs = list(zip(record["initial"]["points"], record["optimized"]["points"], strict=True))
    unused = {"flap": record["hinge"] is None, "local_mach": not any(point["mach"] for point, _ in pairs)}
    columns = {key: column for key, column in _POINT_COLUMNS.items() if not unused.get(key)}
    rows = []
    for number, (before, after) in enumerate(pairs, start=1):
        gained = (
            "cl"
            if before["kind"] == "stall" or before["goal"] == "lift"
            else "cd"
            if before["goal"] in ("drag", "none")
            else "lift_to_drag"
        )
        moved = f"{_POINT_COLUMNS[gained][0]} {change(before[gained], after[gained])}"
        for side, point, last in (("before", before, ""), ("after", after, moved)):
            name = f"{number} {side}" + ", stall" * (point["kind"] == "stall") + " *" * point["supersonic"]
            cells = [figure(point[key], spec) for key, (_, spec) in columns.items()]
            rows.append([name, f"{point['reynolds']:,.0f}", *cells, last])
    note = "Cm is about the quarter chord."
    if record["solver"] == "xfoil":
        note += " Each point is solved on {} and {} panels, and on {} where those differ.".format(*PANELINGS)
    if between := len(record["optimized"]["between"]):
        note += f" The limits were also checked at {between} lifts between the points."
    if any(point["supersonic"] for pair in pairs for point in pair):
        note += " * Partly supersonic, so these figures are void."
    header = ["Point", "Re", *(title for title, _ in columns.values()), "Change"]
    return Table(f"Design points ({solver_of(record)})", header, rows, note)


def limits_table(record: Record) -> Table:
    """A built-in limit is listed only by the airfoil that misses it."""
    before, after = (_by_bound(record[side]["limits"]) for side in ("initial", "optimized"))
    only_before = [
        each for key, each in before.items() if key not in after and not each["key"].startswith("points")
    ]
    sharing = Counter(
        (each["key"], each["side"]) for each in after.values() if each["key"].startswith("points")
    )
    rows = []
    for key, limit in _by_bound([*tightest(list(after.values())), *only_before]).items():
        old, new = before.get(key, {}), after.get(key, {"holds": True})
        mark = " †" * (sharing[limit["key"], limit["side"]] > 1)
        rows.append(
            [
                f"{limit['title']} {'≥' if limit['side'] == 'min' else '≤'} {bound_text(limit)}{mark}",
                figure(old.get("value"), ".5g"),
                figure(new.get("value"), ".5g"),
                figure(new.get("margin"), "+.3g"),
                "yes" if new["holds"] else "NO",
            ]
        )
    note = "† Over a range of lift, and shown where its margin is least." * (
        max(sharing.values(), default=0) > 1
    )
    return Table("Limits", ["Limit", "Before", "After", "Margin", "Holds"], rows, note)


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


def _by_bound(limits: list[Record]) -> dict[tuple[str, str, float], Record]:
    return {(limit["title"], limit["side"], limit["bound"]): limit for limit in limits}
