"""What a caller is told while a long function works."""

from collections.abc import Callable
from dataclasses import dataclass, field

from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.problem.result import Result, Step
from airfoil_opt.study.study import OnProgress


@dataclass(frozen=True)
class Progress:
    """How far the work is. Only a search has an objective, a history and an airfoil."""

    share_done: float  # from 0 to 1; an estimate
    phase: str
    objective_name: str = ""
    history: tuple[Step, ...] = field(default=(), repr=False)  # so far; the last row is the best design's
    airfoil: Airfoil | None = field(default=None, repr=False)  # the best so far, maybe not confirmed yet
    result: Result | None = field(default=None, repr=False)  # once confirmed, while the polars are solved


Watcher = Callable[[Progress], object]


def by_share(progress: Watcher | None) -> OnProgress:
    """For work that tells only its share and its phase."""
    return lambda share, phase: progress and progress(Progress(share, phase))
