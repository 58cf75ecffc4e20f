"""A run's outcome in sentences, from its record."""

from collections import defaultdict

from airfoil_opt.aero.solver import label
from airfoil_opt.report.tables import change, figure
from airfoil_opt.storage.record import Record


def solver_of(record: Record) -> str:
    """Its name and version."""
    return label(record["solver"], record["solver_version"])


def verdict(record: Record) -> str:
    """What was gained, and whether the limits hold."""
    before, after = record["initial"]["objective"], record["optimized"]["objective"]
    name = record["objective_name"]
    spec = ".4f" if name == "Objective" else ".5f"
    moved = f"{name} {figure(before, spec)} → {figure(after, spec)} ({change(before, after)})"
    if record["kept_start"]:
        moved = f"No design beat the starting airfoil, which is kept: {name} {figure(before, spec)}"
    moved += f", by {solver_of(record)}."
    missed = "; ".join(misses(record))
    if record["status"] == "interrupted":
        return f"Interrupted; this is the best so far. {moved}" + f" Not yet met: {missed}." * bool(missed)
    if record["status"] == "infeasible":
        nearest = "the nearest, which is the start" if record["kept_start"] else "the nearest"
        found = f"No feasible design was found, by {solver_of(record)}."
        return f"{found} In {nearest}, {missed}.{_conflict(record)}"
    text = f"{moved} Every limit holds."
    if before is not None and after > before:
        text += " The start scores better, but misses a limit."
    for side, whose in (("initial", "start"), ("optimized", "design")):
        if any(point["supersonic"] for point in record[side]["points"]):
            text += f" The {whose}'s flow is partly supersonic, so its figures are void there."
    return text


def misses(record: Record) -> list[str]:
    """A clause for each point that has no solution, and for each limit that the design misses."""
    design = record["optimized"]
    failures = [
        f"point {number} has no solution ({point['failure']})"
        for number, point in enumerate(design["points"], start=1)
        if point["failure"]
    ]
    return failures + [
        miss_text(each)
        for each in tightest(design["limits"])
        if not each["holds"] and each["value"] is not None
    ]


def miss_text(limit: Record) -> str:
    """Of a limit that is missed, with the fields of a `Check`."""
    return (
        f"{limit['title']} is {limit['value']:.4g}, which misses its {limit['side']} of {bound_text(limit)} "
        f"by {-limit['margin']:.3g}"
    )


def bound_text(limit: Record) -> str:
    """Its number, after its expression if it has one."""
    return f"{limit['expression']} = {limit['bound']:.5g}" if limit["expression"] else f"{limit['bound']:g}"


def tightest(limits: list[Record]) -> list[Record]:
    """Each bound once: one that holds over a range of lift, at the lift where its margin is least."""
    groups = defaultdict(list)
    for limit in limits:
        groups[limit["key"] if limit["key"].startswith("points") else limit["title"], limit["side"]].append(
            limit
        )
    return [min(group, key=lambda each: each["margin"] or 0) for group in groups.values()]


def effort(record: Record) -> str:
    """Why the search stopped, and what it took."""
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


def _conflict(record: Record) -> str:
    conflicts = record["conflicts"]
    if len(conflicts) == 1:
        return f" No other limit holds it back: ease {conflicts[0]}."
    return f" These limits conflict, so ease one of them: {'; '.join(conflicts)}." * bool(conflicts)
