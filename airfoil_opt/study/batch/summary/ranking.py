"""How a batch's designs stand against each other: their ranks, and their places on a trade-off front."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from airfoil_opt.study.batch.summary.rows import SEED, CaseRow, best_of_seeds, families

_MISSED_OPTIMUM = 0.01  # a looser limit whose design is worse by more than this share shows a failed search


def groups(rows: Sequence[CaseRow]) -> list[list[CaseRow]]:
    """The sets of two or more cases that can be compared."""
    by_key = defaultdict(list)
    for row in rows:
        by_key[row.group_key].append(row)
    return [group for group in by_key.values() if len(group) > 1]


def ranks(rows: Sequence[CaseRow]) -> dict[CaseRow, int]:
    """Each contender's place in its group, from 1, group by group and best first. Equals share a place."""
    found: dict[CaseRow, int] = {}
    for group in groups(rows):
        contenders = sorted((row for row in group if row.is_contender), key=lambda row: row.after.merit.cost)
        costs = [row.after.merit.cost for row in contenders]
        found |= {row: bisect_left(costs, row.after.merit.cost) + 1 for row in contenders}
    return found


def ranked(rows: Sequence[CaseRow]) -> list[CaseRow]:
    """The ranked cases, then the other sound designs, then the rest."""
    places = ranks(rows)
    return [
        *places,
        *sorted((row for row in rows if row not in places), key=lambda row: not row.is_contender),
    ]


def dominated(rows: Sequence[CaseRow]) -> dict[CaseRow, bool]:
    """For each design of a trade-off, whether another beats it in some figure and loses in none."""
    found = {}
    for rivals in _trade_offs([row for row in rows if row.is_contender]):
        costs = np.array([[row.after.merit.cost, *_looseness(row, "value")] for row in rivals])
        for row, own in zip(rivals, costs, strict=True):
            found[row] = bool(((costs <= own).all(axis=1) & (costs < own).any(axis=1)).any())
    return found


def missed_optima(rows: Sequence[CaseRow]) -> Iterator[tuple[CaseRow, CaseRow]]:
    """Each design that is infeasible or clearly worse than one with tighter limits, and the best such one.

    Whatever meets the tighter limits meets the looser, so the first one's search has failed.
    """
    ended = [row for row in rows if row.is_contender or row.status == "infeasible"]
    for rivals in map(best_of_seeds, _trade_offs(ended)):
        sound = sorted((row for row in rivals if row.is_contender), key=lambda row: row.after.merit.cost)
        bounds = np.array([_looseness(row, "bound") for row in sound])
        for row in rivals if sound else ():
            own = np.array(_looseness(row, "bound"))
            is_tighter = (bounds <= own).all(axis=1) & (bounds < own).any(axis=1)
            best = sound[int(is_tighter.argmax())]
            if is_tighter.any() and (
                not row.is_contender or row.after.merit.shortfall(best.after.merit) > _MISSED_OPTIMUM
            ):
                yield row, best


def _trade_offs(rows: Sequence[CaseRow]) -> Iterator[list[CaseRow]]:
    """The sets of rows that differ only in their swept limits and seeds."""
    studies = defaultdict(list)
    for row in rows:
        if row.limits and all(reached.value is not None for reached in row.reached.values()):
            studies[row.study, row.group_key, *row.limits].append(row)
    for study in studies.values():
        yield from families(study, {SEED, *study[0].limits}).values()


def _looseness(row: CaseRow, field: str) -> list[float]:
    """The `value` or the `bound` of each swept limit, signed so that lower is harder; NaN if unknown."""
    figures = ((limit.sense, getattr(row.reached[path], field)) for path, limit in row.limits.items())
    return [np.nan if figure is None else -sense * figure for sense, figure in figures]
