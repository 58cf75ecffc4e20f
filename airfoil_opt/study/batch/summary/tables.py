"""A batch in words and tables: its verdict, warnings and ranking, and `summary.csv`."""

from collections import Counter
from collections.abc import Sequence

from airfoil_opt.report.tables import NO_FIGURE, Table, change, figure
from airfoil_opt.storage.spreadsheet import csv_bytes
from airfoil_opt.study.batch.summary.ranking import (
    dominated,
    groups,
    missed_optima,
    ranked,
    ranks,
)
from airfoil_opt.study.batch.summary.rows import Figures, PointFigures, Row, swept_keys

_SUPERSONIC = "*"
_SUPERSONIC_NOTE = f"{_SUPERSONIC} The flow is supersonic, which the solver cannot model: not to be trusted."
_MOST_WINNERS = 3  # named in the verdict
_MOST_POINT_ROWS = 500
_POINT_SPECS = (".2f", ".3f", ".5f", ".4f", ".1f")


def batch_verdict(rows: Sequence[Row], solver_label: str) -> str:
    """How the cases ended, and the best design of each group that can be compared."""
    counts = Counter(row.status for row in ranked(rows))
    tally = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    sentences = [f"{len(rows):,} {'case' if len(rows) == 1 else 'cases'}: {tally}."]
    if fast := sum(bool(row.after.supersonic) for row in rows):
        sentences.append(f"{fast:,} supersonic, and so not ranked.")
    winners: dict[str, Row] = {}
    for row in ranks(rows):
        winners.setdefault(row.duty, row)
    is_one_group = len({row.duty for row in rows}) == 1
    for row in winners.values() if len(winners) <= _MOST_WINNERS else ():
        merit = row.after.merit
        best = "Lowest" if merit.is_drag else "Highest"
        among = "" if is_one_group else " in its group"
        sentences.append(f"{best} {merit.title}{among}: {row.name} ({figure(merit.value, merit.spec)}).")
    if not is_one_group:
        sentences.append("Cases that differ in their points or goals are not ranked against each other.")
    return " ".join([*sentences, f"By {solver_label}."])


def batch_warnings(rows: Sequence[Row]) -> list[str]:
    """Figures that are not to be trusted, and optima that the search has shown itself to miss."""
    warnings = [
        f"{row.name}: the flow on {whose} is supersonic at point {', '.join(map(str, side.supersonic))}."
        for row in rows
        for whose, side in (("the starting airfoil", row.before), ("the design", row.after))
        if side.supersonic
    ]
    for row, rival in missed_optima(rows):
        if row.is_contender:
            fault = f"is {100 * row.after.merit.shortfall(rival.after.merit):.1f} % worse than {rival.name}"
        else:
            fault = f"is infeasible, unlike {rival.name}"
        warnings.append(
            f"{row.name} {fault}, though its limits are looser: its search missed the optimum. "
            "Use the other design, or raise optimizer.runs."
        )
    return warnings


def case_labels(rows: Sequence[Row]) -> dict[Row, str]:
    """Each case's name, with its folder if another has the same."""
    counts = Counter(row.name for row in rows)
    return {row: row.name if counts[row.name] == 1 else f"{row.name} ({row.folder.name})" for row in rows}


def ranking_table(rows: Sequence[Row], solver_label: str) -> Table:
    """A line for each case, in the order of `ranked`."""
    labels, places, is_dominated = case_labels(rows), ranks(rows), dominated(rows)
    numbers = _group_numbers(rows) if len({row.duty for row in rows}) > 1 else {}
    cells = []
    for row in ranked(rows):
        before, after = row.before.merit, row.after.merit
        cells.append(
            [
                labels[row],
                row.status + ", dominated" * is_dominated.get(row, False),
                after.title,
                *([str(numbers.get(row, NO_FIGURE))] if numbers else []),
                str(places.get(row, NO_FIGURE)),
                figure(before.value, after.spec) + _mark(row.before),
                figure(after.value, after.spec) + _mark(row.after),
                change(before.value, after.value) + _mark(row.before, row.after),
                figure(row.after.thickness, ".4f"),
            ]
        )
    header = [
        "Case",
        "Status",
        "Goal",
        *["Group"] * bool(numbers),
        "Rank",
        "Before",
        "After",
        "Change",
        "t/c",
    ]
    note = _SUPERSONIC_NOTE if any(_mark(row.before, row.after) for row in rows) else ""
    return Table(f"Ranking ({solver_label})", header, cells, note, text_columns=3)


def points_table(rows: Sequence[Row], solver_label: str) -> Table:
    """Each design's coefficients at each of its points."""
    labels = case_labels(rows)
    entries = [(row, *each) for row in ranked(rows) for each in enumerate(row.after.points, start=1)]
    cells = []
    for row, number, point in entries[:_MOST_POINT_ROWS]:
        mark = _SUPERSONIC * (number in row.after.supersonic)
        cells.append([labels[row], str(number), *(text + mark for text in map(figure, point, _POINT_SPECS))])
    notes = ["Cm is about the quarter chord."]
    if any(row.after.supersonic for row in rows):
        notes.append(_SUPERSONIC_NOTE)
    if len(entries) > len(cells):
        notes.append(f"summary.csv has the other {len(entries) - len(cells):,} points.")
    header = ["Case", "Point", "α (°)", "Cl", "Cd", "Cm", "L/D"]
    return Table(f"Design points ({solver_label})", header, cells, " ".join(notes))


def summary_csv(rows: Sequence[Row], solver_label: str) -> bytes:
    """A line for each case, in the order in which they were planned."""
    keys, limits = swept_keys(rows), list(dict.fromkeys(path for row in rows for path in row.limits))
    places, numbers, is_dominated = ranks(rows), _group_numbers(rows), dominated(rows)
    point_columns = [
        f"{name}_{index + 1}"
        for index in range(max(len(row.after.points) for row in rows))
        for name in PointFigures._fields
    ]
    lines = []
    for row in rows:
        before, after = row.before, row.after
        ratio = after.objective / before.objective if before.objective and after.objective else None
        line = {
            "case": row.name,
            "status": row.status,
            "solver": solver_label,
            **{key: row.swept.get(key) for key in keys},
            "objective_name": row.objective_name,
            "initial": before.objective,
            "optimized": after.objective,
            "change_percent": None if ratio is None else round(100 * (ratio - 1), 2),
            "thickness": after.thickness,
            "camber": after.camber,
            "seconds": row.seconds,
            "reason": row.reason,
            "folder": row.folder.name,
            "rank": places.get(row),
            "group": numbers.get(row),
            "merit_name": after.merit.title,
            "merit_initial": before.merit.value,
            "merit": after.merit.value,
            "supersonic_initial": " ".join(map(str, before.supersonic)),
            "supersonic": " ".join(map(str, after.supersonic)),
            "dominated": is_dominated.get(row),
            **{
                f"reached.{path}": row.reached[path].value if path in row.reached else None for path in limits
            },
            "cm_reference": "quarter chord",
        }
        figures = [value for point in after.points for value in point]
        lines.append([*line.values(), *figures, *[None] * (len(point_columns) - len(figures))])
    return csv_bytes([*line, *point_columns], lines)


def _group_numbers(rows: Sequence[Row]) -> dict[Row, int]:
    return {row: number for number, group in enumerate(groups(rows), start=1) for row in group}


def _mark(*sides: Figures) -> str:
    return _SUPERSONIC * any(side.supersonic for side in sides)
