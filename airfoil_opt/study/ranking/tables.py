"""A ranking in words and tables."""

from collections import Counter
from collections.abc import Sequence

from airfoil_opt.aero.solver import TITLES
from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.notebook import Row
from airfoil_opt.report.run_verdict import bound_text
from airfoil_opt.report.tables import Table, change, figure
from airfoil_opt.study.ranking.request import Request
from airfoil_opt.study.ranking.solving import Findings
from airfoil_opt.study.ranking.standing import Standing

_MOST_POINT_COLUMNS = 3
_MOST_MISSES_SHOWN = 2


def ranking_rows(findings: Findings) -> list[Row]:
    """The rows of ranking.csv."""
    rows = []
    for place, each in enumerate(findings.standings, start=1):
        row = {"rank": place, "airfoil": each.airfoil, "objective": each.objective, "feasible": each.feasible}
        row |= {"solver": each.solver, "misses": "; ".join(_misses(each)), "supersonic": each.supersonic}
        row |= {"thickness": each.thickness, "camber": each.camber}
        for number, figures in enumerate(each.points, start=1):
            row |= {
                f"{name}_{number}": value for name, value in zip(("cl", "cd", "cm"), figures, strict=True)
            }
        rows.append(row | {"duplicates": "; ".join(each.duplicates)})
    return rows


def ranking_tables(request: Request, findings: Findings) -> list[Table]:
    """The leaders with the case's own airfoil, and the near misses if there are any."""
    places = {each.airfoil: f"{place}." for place, each in enumerate(findings.standings, start=1)}
    leaders = [(places[each.airfoil], each) for each in findings.standings[: request.top]]
    own = [("own:", findings.own)] if isinstance(findings.own, Standing) else []
    note = "Lower is better. Change is against the case's own airfoil."
    note += " Cm is about the quarter chord, at point 1."
    if request.solver.name == "xfoil":
        note += " Each point is solved on {} and {} panels, and on {} where those differ.".format(*PANELINGS)
    tables = [_table(f"Leaders ({request.solver_label})", request, findings, leaders + own, note)]
    if near := [(places[each.airfoil], each) for each in findings.near_misses]:
        note = "Each would be among the first few, but for a small miss."
        tables.append(_table(f"Near misses ({request.solver_label})", request, findings, near, note))
    return tables


def skipped_table(findings: Findings) -> Table:
    """Every airfoil that has no rank, and why."""
    return Table(
        "Not ranked", ["Airfoil", "Kind", "Reason"], [list(each) for each in findings.skipped], "", 3
    )


def ranking_verdict(request: Request, findings: Findings) -> str:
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
    return f"{text}, by {source}." + " Its flow is partly supersonic, as the limits allow." * best.supersonic


def census(request: Request, findings: Findings) -> str:
    """What became of every airfoil."""
    kinds, candidates = Counter(each.kind for each in findings.skipped), request.candidates
    feasible = sum(each.feasible for each in findings.standings)
    return (
        f"{len(findings.standings):,} airfoils ranked, of which {feasible:,} meet the limits. "
        f"Duplicates folded: {sum(map(len, candidates.duplicates)):,}. Unreadable: {kinds['unreadable']:,}. "
        f"Unsolved: {kinds['unsolved']:,}. NeuralFoil screened {len(candidates.names):,}"
        + f", and XFoil was given {findings.solved:,}" * (request.solver.name == "xfoil")
        + "."
    )


def _table(
    title: str, request: Request, findings: Findings, placed: Sequence[tuple[str, Standing]], note: str
) -> Table:
    own = (
        findings.own.objective if isinstance(findings.own, Standing) and not findings.own.supersonic else None
    )
    points = findings.drawn[0][1].points
    # Of each point, the figure that is free: at a fixed lift the drag, and else the lift.
    free = (
        {n: point.kind == "cl" for n, point in enumerate(points)}
        if 1 < len(points) <= _MOST_POINT_COLUMNS
        else {}
    )
    has_misses = any(each.misses for _, each in placed)
    rows = []
    for place, each in placed:
        name = each.label + " *" * each.supersonic
        name += f" ({TITLES[each.solver]})" * (each.solver != request.solver.name)
        misses = _misses(each)
        more = [f"{len(misses) - _MOST_MISSES_SHOWN} more"] * (len(misses) > _MOST_MISSES_SHOWN)
        rows.append(
            [
                f"{place:>4} {name}",
                *["; ".join(misses[:_MOST_MISSES_SHOWN] + more)] * has_misses,
                _objective(findings, each),
                change(own, each.objective),
                *(
                    figure(each.points[n][is_drag], ".5f" if is_drag else ".3f")
                    for n, is_drag in free.items()
                ),
                figure(each.points[0][2], ".3f"),
                figure(each.thickness, ".4f"),
            ]
        )
    header = ["Airfoil", *["Misses"] * has_misses, findings.objective_name, "Change"]
    header += [*(f"{'Cd' if is_drag else 'Cl'} {n + 1}" for n, is_drag in free.items()), "Cm", "t/c"]
    note += " * Partly supersonic, so these figures are void." * any(each.supersonic for _, each in placed)
    return Table(title, header, rows, note, text_columns=1 + has_misses)


def _objective(findings: Findings, standing: Standing) -> str:
    return figure(standing.objective, ".4f" if findings.objective_name == "Objective" else ".5f")


def _misses(standing: Standing) -> list[str]:
    texts = []
    for check in standing.misses:
        value, sign = figure(check.value, ".5g"), "<" if check.side == "min" else ">"
        value = figure(check.value, ".9g") if value == figure(check.bound, ".5g") else value
        texts.append(f"{check.title} {value} {sign} {bound_text(check)}")
    return texts
