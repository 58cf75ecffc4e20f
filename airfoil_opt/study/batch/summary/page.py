"""A batch's `summary.html`."""

import statistics
from collections.abc import Sequence

from airfoil_opt.report.chart import MOST_SERIES, Axis, Chart, series
from airfoil_opt.report.page import Report, Section
from airfoil_opt.report.tables import Table, figure
from airfoil_opt.study.batch.summary.fronts import evenly, front_sections, markers, shapes_section
from airfoil_opt.study.batch.summary.ranking import ranked
from airfoil_opt.study.batch.summary.rows import (
    SEED,
    CaseRow,
    best_of_seeds,
    families,
    swept_keys,
    swept_text,
)
from airfoil_opt.study.batch.summary.tables import (
    batch_verdict,
    batch_warnings,
    case_labels,
    losses_table,
    points_table,
    ranking_table,
)


def summary_page(title: str, rows: Sequence[CaseRow], solver_label: str) -> bytes:
    """The page of a batch, finished or not. It links each case's report, and so belongs in its folder."""
    designs = [row for row in rows if row.status == "ok" and row.after.merit.value is not None]
    contenders = [row for row in rows if row.is_contender]
    links = {
        label: f"{row.folder.name}/report.html" for row, label in case_labels(rows).items() if row.has_report
    }
    tables = [ranking_table(rows, solver_label), losses_table(rows), points_table(rows, solver_label)]
    sections = [
        *front_sections(rows, solver_label),
        *(
            section
            for key in swept_keys(designs)
            if key != SEED
            for section in _trends(key, designs, solver_label)
        ),
        *_shapes([row for row in ranked(rows) if row.is_contender and not row.limits]),
        *_seeds(contenders, solver_label),
        Section("Cases", tables=list(filter(None, tables)), links=links),
    ]
    warnings = [f"{row.label} ({row.status}): {row.reason}" for row in rows if row.reason]
    is_good = all(row.status == "ok" and not row.after.supersonic for row in rows)
    verdict = batch_verdict(rows, solver_label)
    return Report(
        title, verdict, "good" if is_good else "bad", warnings + batch_warnings(rows), sections
    ).html()


def _trends(key: str, designs: Sequence[CaseRow], solver_label: str) -> list[Section]:
    """Against a swept key that is not a limit: a chart for each kind of merit."""
    kinds: dict[str, list[CaseRow]] = {}
    for row in designs:
        if key in row.swept and key not in row.limits:
            kinds.setdefault(row.after.merit.title, []).append(row)
    return [_trend(key, rows, solver_label) for rows in kinds.values()]


def _trend(key: str, rows: list[CaseRow], solver_label: str) -> Section:
    every = families(rows, {key, SEED})
    curves = {name: every[name] for name in evenly(list(every), MOST_SERIES)}
    values = list(dict.fromkeys(row.swept[key] for row in rows))
    is_numeric = all(isinstance(value, float) for value in values)
    lines, dots = [], []
    for index, curve in enumerate(curves.values()):
        places = {row: float(row.swept[key]) if is_numeric else values.index(row.swept[key]) for row in curve}
        if is_numeric:
            best = sorted(best_of_seeds([row for row in curve if row.is_contender]), key=places.__getitem__)
            lines.append(series(index, map(places.get, best), [row.after.merit.value for row in best]))
        dots += markers(index, places, {})
    merit, swept = rows[0].after.merit.title, rows[0].key_titles[key]
    x = Axis(swept, labels=() if is_numeric else tuple(map(swept_text, values)))
    title = f"{merit} against {swept} ({solver_label})"
    chart = Chart(title, x, Axis(merit), (*lines, *dots), is_wide=True, has_legend=True)
    text = "Each mark is a feasible case" + ("; a line joins the best at each value." if is_numeric else ".")
    if len(curves) < len(every):
        text += f" These are {len(curves)} of the {len(every):,} sets."
    return Section(f"Against {swept}", text, list(curves) if len(every) > 1 else [], [chart])


def _shapes(contenders: Sequence[CaseRow]) -> list[Section]:
    """The best case of each set of seeds; of many, an even selection down the ranking."""
    shown = evenly(best_of_seeds(contenders))
    text = (
        f"{len(shown)} of the {len(contenders):,} feasible designs." if len(shown) < len(contenders) else ""
    )
    return shapes_section("Shapes", text, shown, [row.label for row in shown])


def _seeds(contenders: Sequence[CaseRow], solver_label: str) -> list[Section]:
    cells, seeds, excesses = [], [], []
    for name, family in families([row for row in contenders if SEED in row.swept], {SEED}).items():
        merits = sorted((row.after.merit for row in family), key=lambda merit: merit.cost)
        best, worst = merits[0], merits[-1]
        values = (best.value, statistics.median(merit.value or 0 for merit in merits), worst.value)
        spread = f"{100 * worst.shortfall(best):.1f} %"
        cells.append(
            [name, best.title, str(len(family)), *(figure(value, best.spec) for value in values), spread]
        )
        seeds += [float(row.swept[SEED]) for row in family]
        excesses += [100 * row.after.merit.shortfall(best) for row in family]
    if not cells:
        return []
    header = ["Cases", "Goal", "Seeds", "Best", "Median", "Worst", "Spread"]
    table = Table("Spread over seeds", header, cells, text_columns=2)
    dots = series(0, seeds, excesses, dashes=None, marker="dot")
    x, y = Axis(SEED, is_whole=True), Axis("% worse than the best seed")
    chart = Chart(f"Each seed against the best ({solver_label})", x, y, (dots,), is_wide=True)
    return [Section(table.title, charts=[chart], tables=[table])]
