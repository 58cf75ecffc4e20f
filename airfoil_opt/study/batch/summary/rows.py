"""One case of a batch, with the few figures of its result that the summary needs."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from airfoil_opt.report.run_verdict import misses
from airfoil_opt.storage.record import Record
from airfoil_opt.study.batch.planning import Planned
from airfoil_opt.study.batch.summary.merit import Merit, duty_of, merit_of
from airfoil_opt.study.batch.sweeps import SweptLimit

SEED = "optimizer.seed"


class PointFigures(NamedTuple):
    """Each is None where the solver failed. Cm is about the quarter chord."""

    alpha: float | None
    cl: float | None
    cd: float | None
    cm: float | None
    lift_to_drag: float | None


class Reached(NamedTuple):
    """The figure that a swept limit holds, and the bound as a number."""

    title: str
    value: float | None
    bound: float | None


@dataclass(frozen=True)
class Figures:
    """Of a case's starting airfoil, or of its design."""

    objective: float | None = None
    merit: Merit = field(default_factory=lambda: Merit("", None))
    thickness: float | None = None
    camber: float | None = None
    points: tuple[PointFigures, ...] = ()
    supersonic: tuple[int, ...] = ()  # the points, counted from 1, whose figures mean nothing


class Row:
    """A case's place in the summary. It is pending until its outcome is entered."""

    def __init__(self, planned: Planned, folder: Path) -> None:
        self.name, self.folder = planned.case.name, folder
        self.study, self.swept, self.limits = planned.study, planned.swept, planned.limits
        self.duty = duty_of(planned.case.settings)
        self.status = "pending"  # or a result's, or failed
        self.reason = self.objective_name = ""
        self.seconds: float | None = None
        self.before = self.after = Figures()
        self.reached: dict[str, Reached] = {}  # by swept path

    @property
    def is_contender(self) -> bool:
        """Whether the design meets its limits and its merit can be trusted, so that it may be ranked."""
        return self.status == "ok" and self.after.merit.value is not None and not self.after.supersonic

    def enter(self, outcome: Record | str) -> None:
        """From a stored result, or the reason that there is none."""
        if isinstance(outcome, str):
            self.status, self.reason = "failed", outcome
            return
        self.status, self.reason = outcome["status"], "; ".join(misses(outcome))
        self.seconds, self.objective_name = outcome["seconds"], outcome["objective_name"]
        self.before, self.after = self._figures(outcome["initial"]), self._figures(outcome["optimized"])
        self.reached = {
            path: _reached(outcome["optimized"], limit, self.swept[path])
            for path, limit in self.limits.items()
        }

    def _figures(self, side: Record) -> Figures:
        points, geometry = side["points"], side["geometry"]
        return Figures(
            side["objective"],
            merit_of(points),
            geometry["thickness"],
            geometry["camber"],
            tuple(PointFigures(*(point[name] for name in PointFigures._fields)) for point in points),
            tuple(number for number, point in enumerate(points, start=1) if point["supersonic"]),
        )


def swept_keys(rows: Sequence[Row]) -> list[str]:
    """Every key path that varies in some study, in the studies' order."""
    return list(dict.fromkeys(key for row in rows for key in row.swept))


def swept_text(value: float | str) -> str:
    """A swept value, for a label."""
    return value if isinstance(value, str) else f"{value:.9g}"


def families(rows: Sequence[Row], varying: Collection[str]) -> dict[str, list[Row]]:
    """Rows of a study that differ in nothing but the `varying` keys, under the values that they share."""
    several = len({row.study for row in rows}) > 1
    found = defaultdict(list)
    for row in rows:
        shared = [f"{key} = {swept_text(value)}" for key, value in row.swept.items() if key not in varying]
        found[", ".join([row.study] * (several or not shared) + shared)].append(row)
    return dict(found)


def best_of_seeds(rows: Sequence[Row]) -> list[Row]:
    """Of the rows that differ only in their seed, the contender with the best merit, if there is one."""
    sets = defaultdict(list)
    for row in rows:
        setting = (row.study, *(item for item in row.swept.items() if item[0] != SEED))
        sets[setting if row.swept else row.folder, row.duty].append(row)
    return [min(each, key=lambda row: (not row.is_contender, row.after.merit.cost)) for each in sets.values()]


def _reached(design: Record, limit: SweptLimit, swept: float | str) -> Reached:
    name = limit.key.rpartition(".")[2]
    checks = [
        check
        for check in design["limits"]
        if (check["key"], check["side"]) == (limit.key, limit.side) and check["value"] is not None
    ]
    if checks:
        tightest = min(checks, key=lambda check: check["margin"])
        # Which of a range's points is the tightest differs from case to case.
        title = tightest["title"]
        title = re.sub(r"at (point|Cl) .*", "at the worst point", title) if len(checks) > 1 else title
        return Reached(title, tightest["value"], tightest["bound"])
    # The gap is built into the spline, so no result lists it among the limits.
    return Reached(
        name.replace("_", " "), design["geometry"].get(name), swept if isinstance(swept, float) else None
    )
