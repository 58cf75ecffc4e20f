"""A batch in words and tables: its verdict, warnings and ranking, and `summary.csv`."""

from collections import Counter
from collections.abc import Sequence

from airfoil_opt.quantities.keeps import KEEPS, ROUGH
from airfoil_opt.quantities.point import POINT_QUANTITIES, PointQuantity
from airfoil_opt.quantities.shape import THICKNESS
from airfoil_opt.report import run_tables
from airfoil_opt.report.tables import NO_FIGURE, Table, change, figure
from airfoil_opt.storage.csv_files import csv_bytes
from airfoil_opt.study.batch.summary.ranking import dominated, groups, missed_optima, ranked, ranks
from airfoil_opt.study.batch.summary.rows import CaseRow, Figures, swept_keys

_SUPERSONIC = "*"
_SUPERSONIC_NOTE = f"{_SUPERSONIC} The flow is supersonic, which the solver cannot model: not to be trusted."
_PARTIAL = "†"
_PARTIAL_NOTE = f"{_PARTIAL} Over only the points at which both airfoils have a solution."
_ROUGH_NOTE = f"Rough is the change in mean Cd {ROUGH.circumstance}."
_MOST_WINNERS = 3  # named in the verdict
_MOST_POINT_ROWS = 500


def batch_verdict(rows: Sequence[CaseRow], solver_label: str) -> str:
    """How the cases ended, and the best design of each group that can be compared."""
    counts = Counter(row.status for row in ranked(rows))
    tally = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    sentences = [f"{len(rows):,} {'case' if len(rows) == 1 else 'cases'}: {tally}."]
    if fast := sum(bool(row.after.supersonic) for row in rows):
        sentences.append(f"{fast:,} supersonic, and so not ranked.")
    winners: dict[str, CaseRow] = {}
    for row in ranks(rows):
        winners.setdefault(row.group_key, row)
    is_one_group = len({row.group_key for row in rows}) == 1
    for row in winners.values() if len(winners) <= _MOST_WINNERS else ():
        merit = row.after.merit
        best = "Highest" if merit.is_raised else "Lowest"
        among = "" if is_one_group else " in its group"
        sentences.append(f"{best} {merit.title}{among}: {row.label} ({figure(merit.value, merit.spec)}).")
    if not is_one_group:
        sentences.append("Cases that differ in their points or goals are not ranked against each other.")
    return " ".join([*sentences, f"By {solver_label}."])


def batch_warnings(rows: Sequence[CaseRow]) -> list[str]:
    """Losses off the design points, figures that are not to be trusted, and optima that a search missed."""
    warnings = []
    if losers := [row for row in rows if row.suggested_keep]:
        names = [name for name in KEEPS if any(name in row.suggested_keep for row in losers)]
        options = " ".join(f"--set keep.{name}=true" for name in names)
        warnings.append(
            f"In {len(losers):,} of {len(rows):,} cases the design does worse than its start off the design "
            f"points; see suggested_keep in summary.csv. To prevent that, add `{options}`."
        )
    warnings += [f"{row.label}: {row.scaled_start.text}" for row in rows if row.scaled_start]
    for row in rows:
        for whose, side in (("the starting airfoil", row.before), ("the design", row.after)):
            if labels := "; ".join(point.label for point in side.points if point.is_supersonic):
                warnings.append(f"{row.label}: the flow on {whose} is supersonic at {labels}.")
    for row, rival in missed_optima(rows):
        if row.is_contender:
            fault = f"is {100 * row.after.merit.shortfall(rival.after.merit):.1f} % worse than {rival.label}"
        else:
            fault = f"is infeasible, unlike {rival.label}"
        warnings.append(
            f"{row.label} {fault}, though its limits are looser: its search missed the optimum. "
            "Use the other design, or raise optimizer.runs."
        )
    return warnings


def _rough_text(row: CaseRow) -> str:
    if row.rough is None:
        return NO_FIGURE
    return "unsolved" if row.rough.unsolved else change(row.rough.initial, row.rough.optimized)


def case_labels(rows: Sequence[CaseRow]) -> dict[CaseRow, str]:
    """Each case's name, with its folder if another has the same."""
    counts = Counter(row.label for row in rows)
    return {row: row.label if counts[row.label] == 1 else f"{row.label} ({row.folder.name})" for row in rows}


def ranking_table(rows: Sequence[CaseRow], solver_label: str) -> Table:
    """A line for each case, in the order of `ranked`."""
    labels, places, is_dominated = case_labels(rows), ranks(rows), dominated(rows)
    numbers = _group_numbers(rows) if len({row.group_key for row in rows}) > 1 else {}
    has_rough = any(row.rough for row in rows)
    lines = []
    for row in ranked(rows):
        before, after = row.before.merit, row.after.merit
        line = {
            "Case": labels[row],
            "Status": f"{row.status}, dominated" if is_dominated.get(row) else row.status,
            "Goal": after.title,
            "Group": str(numbers.get(row, NO_FIGURE)),
            "Rank": str(places.get(row, NO_FIGURE)),
            "Before": figure(before.value, after.spec) + _mark(row.before),
            "After": figure(after.value, after.spec) + _mark(row.after),
            "Change": change(*row.compared)
            + (_PARTIAL if row.partial_gain else "")
            + _mark(row.before, row.after),
            "Rough": _rough_text(row),
            THICKNESS.heading: figure(row.after.thickness, THICKNESS.format),
        }
        if not numbers:
            del line["Group"]
        if not has_rough:
            del line["Rough"]
        lines.append(line)
    notes = [_ROUGH_NOTE] if has_rough else []
    if any(row.partial_gain for row in rows):
        notes.append(_PARTIAL_NOTE)
    if any(_mark(row.before, row.after) for row in rows):
        notes.append(_SUPERSONIC_NOTE)
    cells = [list(line.values()) for line in lines]
    return Table(f"Ranking ({solver_label})", list(lines[0]), cells, " ".join(notes), 3, ["Group", "t/c"])


def losses_table(rows: Sequence[CaseRow]) -> Table | None:
    """What each design gives up, if any does."""
    labels = case_labels(rows)
    return run_tables.named_losses_table({labels[row]: row.gives_up for row in ranked(rows)}, "Case")


def loss_counts_table(rows: Sequence[CaseRow]) -> Table | None:
    """The same in short: how many designs give up each figure."""
    counts = Counter((run_tables.loss_title(loss), loss.remedy) for row in rows for loss in row.gives_up)
    lines = [
        [title, f"{count:,} of {len(rows):,}", remedy] for (title, remedy), count in counts.most_common()
    ]
    header, note = ["Figure", "Cases", "To hold it"], "The summary's page and --verbose give the figures."
    return Table("What they give up", header, lines, note, ends_with_options=True) if lines else None


def points_table(rows: Sequence[CaseRow], solver_label: str) -> Table:
    """Each design's coefficients at each of its points."""
    labels, quantities = case_labels(rows), _shown_quantities(rows)
    entries = [(row, point) for row in ranked(rows) for point in row.after.points]
    cells = []
    for row, point in entries[:_MOST_POINT_ROWS]:
        mark = _SUPERSONIC if point.is_supersonic else ""
        texts = [figure(getattr(point, quantity.name), quantity.format) for quantity in quantities]
        cells.append([labels[row], point.label, *(text + mark for text in texts)])
    notes = ["Cm is about the quarter chord."]
    if any(row.after.supersonic for row in rows):
        notes.append(_SUPERSONIC_NOTE)
    if len(entries) > len(cells):
        notes.append(f"summary.csv has the other {len(entries) - len(cells):,} points.")
    header = ["Case", "Point", *(quantity.heading for quantity in quantities)]
    return Table(f"Design points ({solver_label})", header, cells, " ".join(notes), text_columns=2)


def summary_csv(rows: Sequence[CaseRow], solver_label: str) -> bytes:
    """A line for each case, in the order in which they were planned."""
    keys, limits = swept_keys(rows), list(dict.fromkeys(path for row in rows for path in row.limits))
    places, numbers, is_dominated = ranks(rows), _group_numbers(rows), dominated(rows)
    names = [quantity.name for quantity in _shown_quantities(rows)]
    count = max(len(row.after.points) for row in rows)
    point_columns = [f"{name}_{number}" for number in range(1, count + 1) for name in names]
    lines = []
    for row in rows:
        before, after, partial = row.before, row.after, row.partial_gain
        objectives = (partial.initial, partial.optimized) if partial else (before.objective, after.objective)
        rough = (
            (row.rough.initial, row.rough.optimized) if row.rough and not row.rough.unsolved else (None, None)
        )
        line = {
            "case": row.name,
            "status": row.status,
            "solver": solver_label,
            **{key: row.swept.get(key) for key in keys},
            "objective_name": row.objective_name,
            "initial": before.objective,
            "optimized": after.objective,
            "change_percent": _percent(*objectives),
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
            "change_covers": f"{partial.points} of {partial.of} points" if partial else "",
            "rough_initial": rough[0],
            "rough_optimized": rough[1],
            "rough_change_percent": _percent(*rough),
            "suggested_keep": " ".join(row.suggested_keep),
            "scaled_start": row.scaled_start and row.scaled_start.objective,
            "gives_up": " ".join(loss.name for loss in row.gives_up),
        }
        figures = [getattr(point, name) for point in after.points for name in names]
        lines.append([*line.values(), *figures, *[None] * (len(point_columns) - len(figures))])
    return csv_bytes([*line, *point_columns], lines)


def _shown_quantities(rows: Sequence[CaseRow]) -> list[PointQuantity]:
    """The usual ones, and any other that a case limits and that some design has."""
    limited = {
        name
        for row in rows
        for name in row.limited
        if any(getattr(point, name, None) is not None for point in row.after.points)
    }
    return [
        quantity for name, quantity in POINT_QUANTITIES.items() if quantity.is_always_shown or name in limited
    ]


def _percent(before: float | None, after: float | None) -> float | None:
    return round(100 * (after / before - 1), 2) if before and after else None


def _group_numbers(rows: Sequence[CaseRow]) -> dict[CaseRow, int]:
    return {row: number for number, group in enumerate(groups(rows), start=1) for row in group}


def _mark(*sides: Figures) -> str:
    return _SUPERSONIC if any(side.supersonic for side in sides) else ""
