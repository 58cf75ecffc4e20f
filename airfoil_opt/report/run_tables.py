"""A run's verdict and tables, from its record."""

from airfoil_opt.aero.solver import label
from airfoil_opt.geometry.measures import NEWER_NAMES, Measures
from airfoil_opt.report.tables import Table, change, figure, shape_table
from airfoil_opt.storage.record import Record

_POINT_FIGURES = {
    "alpha": ("Alpha", ".2f"),
    "cl": ("Cl", ".3f"),
    "cd": ("Cd", ".5f"),
    "cm": ("Cm", ".4f"),
    "lift_to_drag": ("L/D", ".1f"),
    "cp_min": ("Cp min", ".2f"),
}


def solver_of(record: Record) -> str:
    return label(record["solver"], record["solver_version"])


def verdict(record: Record) -> str:
    before, after = record["initial"]["objective"], record["optimized"]["objective"]
    name = record["objective_name"]
    spec = ".4f" if name == "Objective" else ".5f"
    moved = f"{name} {figure(before, spec)} → {figure(after, spec)} ({change(before, after)})"
    if record["kept_start"]:
        moved = f"No design beat the starting airfoil, which is kept: {name} {figure(before, spec)}"
    moved += f", by {solver_of(record)}."
    missed = "; ".join(misses(record))
    if record["status"] == "interrupted":
        return f"Interrupted; this is the best so far. {moved}" + (
            f" Not yet met: {missed}." if missed else ""
        )
    if record["status"] == "infeasible":
        return f"No feasible design was found, by {solver_of(record)}. In the nearest, {missed}."
    is_worse = before is not None and after > before
    return f"{moved} Every limit holds." + (
        " The start scores better, but misses a limit." if is_worse else ""
    )


def misses(record: Record) -> list[str]:
    design = record["optimized"]
    failures = [
        f"point {number} has no solution ({point['failure']})"
        for number, point in enumerate(design["points"], start=1)
        if point["failure"]
    ]
    return failures + [
        f"{limit['name']} is {limit['value']:.4g}, which misses its {limit['side']} of {limit['bound']:g} "
        f"by {-limit['margin']:.3g}"
        for limit in design["limits"]
        if not limit["holds"] and limit["value"] is not None
    ]


def effort(record: Record) -> str:
    counts, audit = record["evaluations"], record["audit"]
    text = (
        f"Method {record['method']}: {record['stop_reason']}. {counts['candidates']:,} candidates, "
        f"{counts['neuralfoil']:,} NeuralFoil predictions and {counts['xfoil']:,} XFoil solves. "
        f"The spline fits the start within {record['fit_error']:.5f} chord."
    )
    if audit["checked"]:
        text += (
            f" Screening audit: {audit['missed']} of {audit['checked']} skipped candidates would have won."
        )
    return text


def points_table(record: Record) -> Table:
    rows = []
    pairs = zip(record["initial"]["points"], record["optimized"]["points"], strict=True)
    for number, (before, after) in enumerate(pairs, start=1):
        for side, point in (("before", before), ("after", after)):
            cells = [figure(point[key], spec) for key, (_, spec) in _POINT_FIGURES.items()]
            rows.append([f"{number} {side}", f"{point['reynolds']:,.0f}", *cells])
    header = ["Point", "Re", *(title for title, _ in _POINT_FIGURES.values())]
    return Table(f"Design points ({solver_of(record)})", header, rows)


def limits_table(record: Record) -> Table:
    """A built-in limit is listed only by the airfoil that misses it."""
    before, after = (_by_bound(record[side]["limits"]) for side in ("initial", "optimized"))
    rows = []
    for key, limit in (before | after).items():
        old, new = before.get(key, {}), after.get(key, {"holds": True})
        rows.append(
            [
                f"{limit['name']} {'≥' if limit['side'] == 'min' else '≤'} {limit['bound']:g}",
                figure(old.get("value"), ".5g"),
                figure(new.get("value"), ".5g"),
                figure(new.get("margin"), "+.3g"),
                "yes" if new["holds"] else "NO",
            ]
        )
    return Table("Limits", ["Limit", "Before", "After", "Margin", "Holds"], rows)


def geometry_table(record: Record) -> Table:
    sides = (("before", "initial"), ("after", "optimized"))
    return shape_table(
        (name, Measures(**{NEWER_NAMES.get(k, k): v for k, v in record[key]["geometry"].items()}))
        for name, key in sides
    )


def _by_bound(limits: list[Record]) -> dict[tuple[str, str, float], Record]:
    return {(limit["name"], limit["side"], limit["bound"]): limit for limit in limits}
