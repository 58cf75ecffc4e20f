"""A ranking in words and tables."""

from collections import Counter
from collections.abc import Sequence

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.notebook import Row
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import THICKNESS
from airfoil_opt.report.run_verdict import bound_text, miss_text
from airfoil_opt.report.tables import Table, change, figure
from airfoil_opt.study.ranking.solving import RankingFindings, RankingRequest
from airfoil_opt.study.ranking.standing import Standing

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
    for place, each in enumerate(findings.standings, start=1):
        row = {"rank": place, "airfoil": each.airfoil, "objective": each.objective, "feasible": each.feasible}
        row |= {"solver": each.solver, "misses": "; ".join(_misses(each)), "supersonic": each.supersonic}
        row |= {"thickness": each.thickness, "camber": each.camber}
        for number, figures in enumerate(each.points, start=1):
            row |= {f"{name}_{number}": value for name, value in zip(_POINT_FIGURES, figures, strict=True)}
        rows.append(row | {"duplicates": "; ".join(each.duplicates), "upside_down": each.is_upside_down})
    return rows


def ranking_tables(request: RankingRequest, findings: RankingFindings) -> list[Table]:
    """The leaders with the case's own airfoil, and the near misses if there are any."""
    places = {each.airfoil: f"{place}." for place, each in enumerate(findings.standings, start=1)}
    leaders = [(places[each.airfoil], each) for each in findings.standings[: request.top]]
    own = [("own:", findings.own)] if isinstance(findings.own, Standing) else []
    note = "Lower is better. Change is against the case's own airfoil."
    note += f" Cm is about the quarter chord, at {findings.drawn[0][1].points[0].label}."
    if not request.solver.is_surrogate:
        note += " Each point is solved on {} and {} panels, and on {} where those differ.".format(*PANELINGS)
    tables = [_table("Leaders", request, findings, leaders + own, note)]
    if near := [(places[each.airfoil], each) for each in findings.near_misses]:
        note = "Each would be among the first few, but for a small miss."
        tables.append(_table("Near misses", request, findings, near, note))
    return tables


def skipped_table(findings: RankingFindings) -> Table:
    """Every airfoil that has no rank, and why."""
    return Table(
        "Not ranked", ["Airfoil", "Kind", "Reason"], [list(each) for each in findings.skipped], "", 3
    )


def ranking_verdict(request: RankingRequest, findings: RankingFindings) -> str:
    """The winner, or else the nearest to the limits."""
    if not findings.standings:
        return "No airfoil could be solved at the case's points."
    best, own = findings.standings[0], findings.own
    source = request.solver_label if best.assessment else "NeuralFoil alone"
    if not best.feasible:
        nearest = f"The nearest is {best.label}: {'; '.join(_misses(best))}"
        return f"No airfoil meets the limits. {nearest}, by {source}."
    text = f"The best is {best.label}: {findings.objective_name} {_objective(findings, best)}"
    if isinstance(own, Standing) and not own.supersonic:
        gain = change(own.objective, best.objective)
        text += f", against {_objective(findings, own)} for {own.airfoil} ({gain})"
    text += f", by {source}."
    return f"{text} Its flow is partly supersonic, as the limits allow." if best.supersonic else text


def census(request: RankingRequest, findings: RankingFindings) -> str:
    """What became of every airfoil."""
    kinds, candidates = Counter(each.kind for each in findings.skipped), request.candidates
    feasible = sum(each.feasible for each in findings.standings)
    solved = "" if request.solver.is_surrogate else f", and XFoil was given {findings.solved:,}"
    text = (
        f"{len(findings.standings):,} airfoils ranked, of which {feasible:,} meet the limits. "
        f"Duplicates folded: {sum(map(len, candidates.duplicates)):,}. Unreadable: {kinds['unreadable']:,}. "
        f"Unsolved: {kinds['unsolved']:,}. NeuralFoil screened {len(candidates.names):,}{solved}."
    )
    return f"{text} {_UPSIDE_DOWN}" if candidates.is_upside_down else text


def _table(
    title: str,
    request: RankingRequest,
    findings: RankingFindings,
    placed: Sequence[tuple[str, Standing]],
    note: str,
) -> Table:
    own = findings.own
    own_objective = own.objective if isinstance(own, Standing) and not own.supersonic else None
    points = findings.drawn[0][1].points
    # Each point's column has the figure that is free there: the drag at a fixed lift, and else the lift.
    free = [POINT_QUANTITIES["cd" if point.kind == "cl" else "cl"] for point in points]
    if not 1 < len(points) <= _MOST_POINT_COLUMNS:
        free = []
    has_misses = any(each.misses for _, each in placed)
    rows = []
    for place, each in placed:
        name = f"{place:>4} {each.short_name}"
        if each.supersonic:
            name += " *"
        if each.solver != request.solver.name:
            name += f" ({TITLES[each.solver]})"
        misses = _misses(each)
        if len(misses) > _MOST_MISSES_SHOWN:
            misses[_MOST_MISSES_SHOWN:] = [f"{len(misses) - _MOST_MISSES_SHOWN} more"]
        figures = [dict(zip(_POINT_FIGURES, values, strict=True)) for values in each.points]
        rows.append(
            [
                name,
                *(["; ".join(misses)] if has_misses else []),
                _objective(findings, each),
                change(own_objective, each.objective),
                *(figure(figures[n][quantity.name], quantity.format) for n, quantity in enumerate(free)),
                figure(figures[0]["cm"], POINT_QUANTITIES["cm"].format),
                figure(each.thickness, THICKNESS.format),
            ]
        )
    header = ["Airfoil", *(["Misses"] if has_misses else []), findings.objective_name, "Change"]
    header += [f"{each.heading} {points[n].label.removeprefix('point ')}" for n, each in enumerate(free)]
    header += [POINT_QUANTITIES["cm"].heading, THICKNESS.heading]
    if any(each.supersonic for _, each in placed):
        note += " * Partly supersonic, so these figures are void."
    if request.candidates.is_upside_down:
        title += ", upside down"
    return Table(f"{title} ({request.solver_label})", header, rows, note, text_columns=1 + has_misses)


def _objective(findings: RankingFindings, standing: Standing) -> str:
    return figure(standing.objective, ".4f" if findings.objective_name == "Objective" else ".5f")


def _misses(standing: Standing) -> list[str]:
    texts = []
    for check in standing.misses:
        if check.value is None:
            texts.append(miss_text(check))
            continue
        value, sign = figure(check.value, ".5g"), "<" if check.side == "min" else ">"
        if value == figure(check.bound, ".5g"):
            value = figure(check.value, ".9g")
        title = check.title if check.point is None else f"{check.title}:"  # a point's label ends in a number
        texts.append(f"{title} {value} {sign} {bound_text(check)}")
    return texts
