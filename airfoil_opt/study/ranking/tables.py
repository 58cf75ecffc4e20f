"""A ranking in words and tables."""

import re
from collections import Counter
from collections.abc import Sequence

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.notebook import Row
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import THICKNESS
from airfoil_opt.report.run_verdict import bound_text, miss_text, value_text
from airfoil_opt.report.tables import (
    NO_FIGURE,
    PANELS_NOTE,
    SUPERSONIC_NOTE,
    GoalFigure,
    Table,
    change,
    figure,
    goal_figures,
    listed_figures,
    tripped_text,
)
from airfoil_opt.study.ranking.findings import RankingFindings
from airfoil_opt.study.ranking.standing import Skipped, Standing

_MOST_POINT_COLUMNS = 3
_MOST_MISSES_SHOWN = 2
_POINT_FIGURES = ("cl", "cd", "cm")  # in the order of `Standing.points`
_UPSIDE_DOWN = (
    "The case has negative lift, so every airfoil of the library was ranked upside down. "
    "To get one that way up: airfoil-opt export NAME OUT.dat --flip"
)


def ranking_rows(findings: RankingFindings) -> list[Row]:
    """The rows of ranking.csv."""
    rows = []
    for place, standing in enumerate(findings.standings, start=1):
        row = {
            "rank": place,
            "airfoil": standing.airfoil,
            "objective": standing.objective,
            "feasible": standing.feasible,
        }
        row |= {
            "solver": standing.solver,
            "misses": "; ".join(_misses(standing)),
            "supersonic": standing.supersonic,
        }
        row |= {"thickness": standing.thickness, "camber": standing.camber}
        for number, figures in enumerate(standing.points, start=1):
            row |= {f"{name}_{number}": value for name, value in zip(_POINT_FIGURES, figures, strict=True)}
        rows.append(
            row | {"duplicates": "; ".join(standing.duplicates), "upside_down": standing.is_upside_down}
        )
    return rows


def ranking_tables(findings: RankingFindings) -> list[Table]:
    """The leaders with the case's own airfoil, and the near misses if there are any."""
    places = {standing.airfoil: f"{place}." for place, standing in enumerate(findings.standings, start=1)}
    leaders = [
        (places[standing.airfoil], standing) for standing in findings.standings[: findings.request.top]
    ]
    own = [("own:", findings.own)] if isinstance(findings.own, Standing) else []
    note = "The order is by the case's objective. Change is against the case's own airfoil."
    note += f" Cm is about the quarter chord, at {findings.drawn[0][1].points[0].label}."
    if not findings.request.solver.is_surrogate:
        note += f" {PANELS_NOTE}"
    tables = [_table("Leaders", findings, leaders + own, note)]
    if near := [(places[standing.airfoil], standing) for standing in findings.near_misses]:
        note = "Each would be among the first few, but for a small miss."
        tables.append(_table("Near misses", findings, near, note))
    return tables


def skipped_tables(findings: RankingFindings) -> tuple[Table, Table]:
    """How many airfoils have no rank for each kind of reason, and the list of them all."""
    counts = Counter(_cause(skipped) for skipped in findings.skipped).most_common()
    rows = [list(skipped) for skipped in findings.skipped]
    return (
        Table("Not ranked", ["Reason", "Airfoils"], [[cause, f"{count:,}"] for cause, count in counts]),
        Table(f"All {len(rows):,} of them", ["Airfoil", "Kind", "Reason"], rows, text_columns=3),
    )


def _cause(skipped: Skipped) -> str:
    """The reason without its point and with no numbers, which differ from one airfoil to the next."""
    if skipped.kind == "unreadable":
        return "The file could not be read"
    solver = next((title for title in TITLES.values() if title in skipped.reason), "The solver")
    return f"{solver}: " + re.sub(r"-?\d[\d.]*", "…", skipped.reason.rpartition(": ")[2].partition(" (")[0])


def standing_figures(findings: RankingFindings, standing: Standing) -> list[GoalFigure]:
    """An airfoil's figure for each of the case's goals."""
    pairs = zip(findings.drawn[0][1].points, standing.points, strict=True)
    return goal_figures((point.goal, point.weight, cl, cd) for point, (cl, cd, _) in pairs)


def ranking_verdict(findings: RankingFindings) -> str:
    """The winner, or else the nearest to the limits."""
    if not findings.standings:
        return "No airfoil could be solved at the case's points."
    best, own = findings.standings[0], findings.own
    source = findings.request.solver.label if best.assessment else "NeuralFoil alone"
    if not best.feasible:
        nearest = f"The nearest is {best.label}: {'; '.join(_misses(best))}"
        return f"No airfoil meets the limits. {nearest}, by {source}."
    figures = standing_figures(findings, best)
    text = f"The best is {best.label}: {listed_figures(figures)}"
    if isinstance(own, Standing) and not own.supersonic:
        theirs = " and ".join(goal.text for goal in standing_figures(findings, own))
        text += f", against {theirs} for {own.airfoil} ({_change(findings, best)})"
    text += f", by {source}."
    return f"{text} Its flow is partly supersonic, as the limits allow." if best.supersonic else text


def census(findings: RankingFindings) -> str:
    """What became of every airfoil."""
    kinds, candidates = Counter(skipped.kind for skipped in findings.skipped), findings.request.candidates
    feasible = sum(standing.feasible for standing in findings.standings)
    solved = "" if findings.request.solver.is_surrogate else f", and XFoil was given {findings.solved:,}"
    text = (
        f"{len(findings.standings):,} airfoils ranked, of which {feasible:,} meet the limits. "
        f"Duplicates folded: {sum(map(len, candidates.duplicates)):,}. Unreadable: {kinds['unreadable']:,}. "
        f"Unsolved: {kinds['unsolved']:,}. NeuralFoil screened {len(candidates.names):,}{solved}."
    )
    return f"{text} {_UPSIDE_DOWN}" if candidates.is_upside_down else text


def _table(title: str, findings: RankingFindings, placed: Sequence[tuple[str, Standing]], note: str) -> Table:
    points = findings.drawn[0][1].points
    # Each point's column has the figure that is free there: the drag at a fixed lift, and else the lift.
    free = [POINT_QUANTITIES["cd" if point.kind == "cl" else "cl"] for point in points]
    if not 1 < len(points) <= _MOST_POINT_COLUMNS:
        free = []
    is_relative = findings.objective_name == "Objective"  # and so not among the goals' figures
    has_misses = any(standing.misses for _, standing in placed)
    rows = []
    for place, standing in placed:
        name = f"{place:>4} {standing.short_name}"
        if standing.supersonic:
            name += " *"
        if standing.solver != findings.request.solver.name:
            name += f" ({TITLES[standing.solver]})"
        misses = _misses(standing)
        if len(misses) > _MOST_MISSES_SHOWN:
            misses[_MOST_MISSES_SHOWN:] = [f"{len(misses) - _MOST_MISSES_SHOWN} more"]
        figures = [dict(zip(_POINT_FIGURES, values, strict=True)) for values in standing.points]
        rows.append(
            [
                name,
                *(["; ".join(misses)] if has_misses else []),
                *(goal.text for goal in standing_figures(findings, standing)),
                _change(findings, standing),
                *([figure(standing.objective, ".4f")] if is_relative else []),
                *(figure(figures[n][quantity.name], quantity.format) for n, quantity in enumerate(free)),
                figure(figures[0]["cm"], POINT_QUANTITIES["cm"].format),
                figure(standing.thickness, THICKNESS.format),
            ]
        )
    goals = [goal.title for goal in standing_figures(findings, placed[0][1])] if placed else []
    minor = [findings.objective_name] if is_relative else []
    minor += [
        f"{quantity.heading} {points[n].label.removeprefix('point ')}" for n, quantity in enumerate(free)
    ]
    header = ["Airfoil", *(["Misses"] if has_misses else []), *goals, "Change", *minor]
    header += [POINT_QUANTITIES["cm"].heading, THICKNESS.heading]
    if any(standing.supersonic for _, standing in placed):
        note += f" {SUPERSONIC_NOTE}"
    if findings.request.candidates.is_upside_down:
        title += ", upside down"
    title += tripped_text(point.flow for point in points)
    return Table(f"{title} ({findings.request.solver.label})", header, rows, note, 1 + has_misses, minor)


def _change(findings: RankingFindings, standing: Standing) -> str:
    """Against the case's own airfoil: in the goal's figure, or with several goals in the objective."""
    own = findings.own
    if not isinstance(own, Standing) or own.supersonic:
        return NO_FIGURE
    before, after = (standing_figures(findings, ranked) for ranked in (own, standing))
    return change(own.objective, standing.objective) if after[1:] else change(before[0].value, after[0].value)


def _misses(standing: Standing) -> list[str]:
    texts = []
    for check in standing.misses:
        if check.value is None:
            texts.append(miss_text(check))
            continue
        value, sign = value_text(check, check.value), "<" if check.side == "min" else ">"
        if value == value_text(check, check.bound):
            value = figure(check.value, ".6g")
        title = check.title if check.point is None else f"{check.title}:"  # a point's label ends in a number
        texts.append(f"{title} {value} {sign} {bound_text(check)}")
    return texts
