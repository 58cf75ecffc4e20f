"""A batch's `summary.html`."""

import statistics
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from airfoil_opt.errors import InputError
from airfoil_opt.geometry.loading import load_airfoil
from airfoil_opt.report.canvas import MOST_SERIES
from airfoil_opt.report.chart import COLOURS, Axis, Chart, series
from airfoil_opt.report.charts import shapes_chart
from airfoil_opt.report.page import Section, page
from airfoil_opt.report.tables import Table, change
from airfoil_opt.storage.record import OPTIMIZED_FILE
from airfoil_opt.study.batch.summary import Row, batch_verdict, ranked, ranking_table, swept_keys

SEED = "optimizer.seed"


def summary_page(title: str, rows: Sequence[Row], solver_label: str) -> bytes:
    good = [row for row in ranked(rows) if row.status == "ok"]
    table = ranking_table(rows, solver_label)
    links = {
        cells[0]: f"{row.folder.name}/report.html"
        for row, cells in zip(ranked(rows), table.rows, strict=True)
        if row.status not in ("pending", "failed")
    }
    sections = [
        *(_trend(key, good, solver_label) for key in swept_keys(good) if key != SEED),
        *_shapes(good),
        *_seeds(good, solver_label),
        Section("Cases", tables=[table], links=links),
    ]
    warnings = [f"{row.name} ({row.status}): {row.reason}" for row in rows if row.reason]
    return page(
        title,
        batch_verdict(rows, solver_label),
        "good" if len(good) == len(rows) else "bad",
        warnings,
        sections,
    )


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.9g}"


def _families(rows: Sequence[Row], varying: set[str]) -> dict[str, list[Row]]:
    """Rows that differ in nothing but the `varying` keys, under the values that they share."""
    several = len({row.study for row in rows}) > 1
    families = defaultdict(list)
    for row in rows:
        shared = [f"{key} = {_text(value)}" for key, value in row.swept.items() if key not in varying]
        families[", ".join([row.study] * (several or not shared) + shared)].append(row)
    return dict(sorted(families.items()))


def _trend(key: str, good: Sequence[Row], solver_label: str) -> Section:
    rows = [row for row in good if key in row.swept]
    families = dict(list(_families(rows, {key, SEED}).items())[:MOST_SERIES])
    values = list(dict.fromkeys(row.swept[key] for row in rows))
    numbers = [value for value in values if isinstance(value, float)]
    is_numeric = len(numbers) == len(values)

    def place(row: Row) -> float:
        return float(row.swept[key]) if is_numeric else values.index(row.swept[key])

    lines = []
    for index, family in enumerate(families.values()):
        if is_numeric:
            best = {place(row): row.optimized for row in reversed(family)}
            lines.append(series(index, *zip(*sorted(best.items()), strict=True)))
        objectives = [row.optimized for row in family]
        lines.append(series(index, map(place, family), objectives, dashes=None, marker="dot"))
    name = rows[0].objective_name
    x = Axis(key, labels=() if is_numeric else tuple(map(_text, values)))
    plot = Chart(f"{name} against {key} ({solver_label})", x, Axis(name), tuple(lines), is_wide=True)
    text = "Each dot is a feasible case; a line joins the best at each value." if is_numeric else ""
    return Section(f"Against {key}", text, list(families) if len(families) > 1 else [], [plot])


def _shapes(good: Sequence[Row]) -> list[Section]:
    """The best case of each set of seeds; of many, an even selection from best to worst."""
    best: dict[object, Row] = {}
    for row in good:
        best.setdefault(
            (row.study, *(item for item in row.swept.items() if item[0] != SEED))
            if row.swept
            else row.folder,
            row,
        )
    rows, most = list(best.values()), len(COLOURS)
    shown = (
        rows if len(rows) <= most else [rows[round(i * (len(rows) - 1) / (most - 1))] for i in range(most)]
    )
    airfoils = []
    for row in shown:
        with suppress(InputError):  # removed since
            airfoils.append((row.name, load_airfoil(row.folder / OPTIMIZED_FILE)))
    if not airfoils:
        return []
    text = (
        ""
        if len(shown) == len(good)
        else f"{len(shown)} of the {len(good)} feasible designs, from best to worst."
    )
    names, outlines = zip(*airfoils, strict=True)
    return [Section("Shapes", text, names, [shapes_chart("Optimized shapes", outlines)])]


def _seeds(good: Sequence[Row], solver_label: str) -> list[Section]:
    families = _families([row for row in good if SEED in row.swept], {SEED})
    cells, excesses = [], []
    for name, family in families.items():
        values = [row.optimized or 0 for row in family]
        spread = [min(values), statistics.median(values), max(values)]
        cells.append(
            [name, str(len(values)), *(f"{value:.5f}" for value in spread), change(spread[0], spread[2])]
        )
        excesses += [
            (float(row.swept[SEED]), 100 * (value / spread[0] - 1))
            for row, value in zip(family, values, strict=True)
        ]
    if not cells:
        return []
    table = Table("Spread over seeds", ["Cases", "Seeds", "Best", "Median", "Worst", "Spread"], cells)
    return [Section(table.title, charts=[_seed_chart(excesses, solver_label)], tables=[table])]


def _seed_chart(excesses: list[tuple[float, float]], solver_label: str) -> Chart:
    dots = series(0, *zip(*excesses, strict=True), dashes=None, marker="dot")
    x, y = Axis(SEED, is_whole=True), Axis("% above the best seed")
    return Chart(f"Each seed against the best ({solver_label})", x, y, (dots,), is_wide=True)
