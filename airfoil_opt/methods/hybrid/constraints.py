"""SQP's constraints: each is a margin that must not be negative, and belongs to one limit of the case."""

from dataclasses import dataclass
from typing import NamedTuple

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.limits import Limit


class Label(NamedTuple):
    """What some constraints stand for. Those with one key and side are met, or missed, together."""

    key: str
    side: str
    title: str
    size: int  # of constraints
    limit: Limit | None = None  # None for those whose bound cannot be eased by a little


@dataclass(frozen=True, eq=False)
class Margins:
    """Margins in the units of Pi, and their derivatives by the unknowns."""

    values: Array  # (constraints,)
    slopes: Array  # (constraints, unknowns)


def label_of(limit: Limit, size: int = 1) -> Label:
    return Label(limit.key, limit.side, limit.title, size, limit)
