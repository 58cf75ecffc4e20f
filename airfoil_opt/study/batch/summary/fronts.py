"""Trade-off fronts: the merit against the figure that a swept limit holds, with the shapes along it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TypeVar

import numpy as np

from airfoil_opt.errors import InputError
from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.report.chart import COLOURS, MOST_SERIES, Axis, Chart, Note, Series, series
from airfoil_opt.report.charts import shapes_chart
from airfoil_opt.report.page import Section
from airfoil_opt.report.tables import figure
from airfoil_opt.storage.record import OPTIMIZED_FILE
from airfoil_opt.study.batch.summary.ranking import dominated
from airfoil_opt.study.batch.summary.rows import SEED, CaseRow, families

Item = TypeVar("Item")

_MOST_SHAPES = 6  # along one front; more would hide each other
_MOST_SHAPE_CHARTS = 4


def front_sections(rows: Sequence[CaseRow], solver_label: str) -> list[Section]:
    """A front for each swept limit, the most finely swept first, and the shapes along that one."""
    is_dominated = dominated(rows)
    designs = [row for row in rows if row.status == "ok" and row.after.merit.value is not None]
    studies: dict[tuple[str, ...], list[CaseRow]] = {}
    for row in designs:
        if row.limits and all(reached.value is not None for reached in row.reached.values()):
            studies.setdefault((row.study, row.after.merit.title, *row.limits), []).append(row)
    sections = []
    for study in studies.values():
        first, *others = sorted(study[0].limits, key=lambda path: -len({row.swept[path] for row in study}))
        curves = families(study, {first, SEED})
        shown = {name: evenly(_undominated(curve, first), _MOST_SHAPES) for name, curve in curves.items()}
        numbered = next(iter(shown.values())) if len(curves) == 1 else []
        sections.append(_front(study, first, is_dominated, numbered, solver_label))
        for name in evenly(list(shown), _MOST_SHAPE_CHARTS):
            labels = [_label(number, row, first) for number, row in enumerate(shown[name], start=1)]
            title = f"Shapes along the front at {name}" if len(curves) > 1 else "Shapes along the front"
            sections += shapes_section(title, f"By {solver_label}.", shown[name], labels)
        sections += [_front(study, path, is_dominated, [], solver_label) for path in others]
    return sections


def shapes_section(title: str, text: str, rows: Sequence[CaseRow], labels: Sequence[str]) -> list[Section]:
    """The rows' designs overlaid, or no section if their files have all been removed."""
    airfoils = []
    for row, label in zip(rows, labels, strict=True):
        with suppress(InputError):
            airfoils.append((label, load_airfoil(row.folder / OPTIMIZED_FILE, level=False)))
    if not airfoils:
        return []
    names, outlines = zip(*airfoils, strict=True)
    return [Section(title, text, names, [shapes_chart("Optimized shapes", outlines)])]


def evenly(items: Sequence[Item], most: int = len(COLOURS)) -> list[Item]:
    """An even selection that keeps the first and the last."""
    return [items[round(at)] for at in np.linspace(0, len(items) - 1, min(most, len(items)))]


def markers(index: int, places: dict[CaseRow, float], is_dominated: dict[CaseRow, bool]) -> list[Series]:
    """The rows' merits at their places on x: dots, rings if dominated, and crosses if supersonic."""
    kinds: dict[tuple[str, str], list[CaseRow]] = {}
    for row in places:
        if row.after.supersonic:
            kind = ("cross", "supersonic: not to be trusted")
        else:
            kind = ("ring", "dominated") if is_dominated.get(row) else ("dot", "")
        kinds.setdefault(kind, []).append(row)
    return [
        series(index, map(places.get, rows), _merits(rows), dashes=None, marker=marker, name=name)
        for (marker, name), rows in sorted(kinds.items(), reverse=True)  # dots last, and so on top
    ]


def _front(
    study: list[CaseRow],
    path: str,
    is_dominated: dict[CaseRow, bool],
    numbered: list[CaseRow],
    solver_label: str,
) -> Section:
    every = families(study, {path, SEED})
    curves = {name: every[name] for name in evenly(list(every), MOST_SERIES)}
    lines, dots = [], []
    for index, curve in enumerate(curves.values()):
        front = _undominated(curve, path)
        lines.append(series(index, [_place(row, path) for row in front], _merits(front)))
        dots += markers(index, {row: _place(row, path) for row in curve}, is_dominated)
    notes = tuple(
        Note(str(number), (_place(row, path), row.after.merit.value or 0))
        for number, row in enumerate(numbered, start=1)
    )
    merit, title = study[0].after.merit.title, study[0].reached[path].title
    quantity, axis = study[0].limits[path].quantity, title[:1].upper() + title[1:]
    if quantity.unit:
        axis += f" ({quantity.unit})"
    elif quantity.name == "cm":
        axis += ", about the quarter chord"
    x = Axis(axis, is_whole=quantity.format == ".0f")
    heading = f"{merit} against {title} ({solver_label})"
    chart = Chart(heading, x, Axis(merit), (*lines, *dots), notes, is_wide=True, has_legend=True)
    text = (
        "Each mark is a feasible case, at the figure that it reached. A design is dominated if another "
        f"is better in {merit} or a swept figure, and worse in none."
    )
    if len(curves) < len(every):
        text += f" These are {len(curves)} of the {len(every):,} curves."
    names = list(curves) if len(every) > 1 else []
    return Section(f"Front of {study[0].study}, over {study[0].key_titles[path]}", text, names, [chart])


def _undominated(curve: list[CaseRow], path: str) -> list[CaseRow]:
    """The contenders that no other on this one curve beats, in order of the figure reached."""
    sense, front = curve[0].limits[path].sense, list[CaseRow]()
    for row in sorted(curve, key=lambda row: (-sense * _place(row, path), row.after.merit.cost)):
        if row.is_contender and (not front or row.after.merit.cost < front[-1].after.merit.cost):
            front.append(row)
    return front[::-sense]


def _label(number: int, row: CaseRow, path: str) -> str:
    reached, merit = row.reached[path], row.after.merit
    return f"{number}: {reached.title} {reached.value:#.3g}, {merit.title} {figure(merit.value, merit.spec)}"


def _place(row: CaseRow, path: str) -> float:
    return row.reached[path].value or 0.0


def _merits(rows: Sequence[CaseRow]) -> list[float | None]:
    return [row.after.merit.value for row in rows]
