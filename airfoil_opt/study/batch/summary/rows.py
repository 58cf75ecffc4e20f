"""One case of a batch, with the few figures of its result that the summary needs."""

import os
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from airfoil_opt.problem.limits import tightest
from airfoil_opt.problem.result import (
    Assessment,
    Loss,
    OffDesign,
    PartialGain,
    PointResult,
    Result,
    ScaledStart,
)
from airfoil_opt.quantities.keeps import ROUGH
from airfoil_opt.report.run_verdict import misses
from airfoil_opt.storage.run_folder import REPORT_FILE
from airfoil_opt.study.batch.planning import Planned
from airfoil_opt.study.batch.summary.merit import Merit, group_key, lift_signs, merit_of
from airfoil_opt.study.batch.sweeps import SweptLimit

SEED = "optimizer.seed"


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
    points: tuple[PointResult, ...] = ()

    @property
    def supersonic(self) -> tuple[int, ...]:
        """The design points, counted from 1, at which the flow is supersonic."""
        return tuple(number for number, point in enumerate(self.points, start=1) if point.is_supersonic)


class CaseRow:
    """A case's place in the summary. It is pending until its outcome is entered."""

    def __init__(self, planned: Planned, folder: Path) -> None:
        self.name, self.label, self.folder = planned.case.name, planned.label, folder
        self.study, self.swept, self.limits = planned.study, planned.swept, planned.limits
        self.key_titles = {path: planned.key_title(path) for path in planned.swept}
        self._settings, self._signs = planned.case.settings, lift_signs(planned.case)
        self.group_key = group_key(planned.case, self._signs)
        self.limited = {name for point in self._settings.points for name, bounds in point.limits if bounds}
        self.status = "pending"  # or a result's, or failed
        self.reason = self.objective_name = ""
        self.seconds: float | None = None
        self.before = self.after = Figures()
        self.reached: dict[str, Reached] = {}  # by swept path
        self.rough: OffDesign | None = None  # releases before 0.3.0 made no such check
        self.suggested_keep: tuple[str, ...] = ()
        self.scaled_start: ScaledStart | None = None
        self.gives_up: tuple[Loss, ...] = ()
        self.partial_gain: PartialGain | None = None
        # The merit of the start and of the design, over the points at which both have a solution.
        self.compared: tuple[float | None, float | None] = (None, None)

    @property
    def is_contender(self) -> bool:
        """Whether the design meets its limits and its merit can be trusted, so that it may be ranked."""
        return self.status == "ok" and self.after.merit.value is not None and not self.after.supersonic

    @property
    def has_report(self) -> bool:
        return os.path.isfile(self.folder / REPORT_FILE)

    def enter(self, outcome: Result | str) -> None:
        """From a result, or the reason that there is none."""
        if isinstance(outcome, str):
            self.status, self.reason = "failed", outcome
            return
        self.status, self.reason = outcome.status, "; ".join(misses(outcome.optimized))
        self.seconds, self.objective_name = outcome.seconds, outcome.objective_name
        self.before, self.after = map(self._figures, outcome.assessments)
        self.reached = {
            path: self._reached(outcome.optimized, limit, self.swept[path])
            for path, limit in self.limits.items()
        }
        self.suggested_keep, self.scaled_start = outcome.suggested_keep, outcome.scaled_start
        self.rough = next((flow for flow in outcome.off_design if flow.name == ROUGH.name), None)
        self.partial_gain, self.gives_up = outcome.partial_gain, outcome.gives_up
        self.compared = self.before.merit.value, self.after.merit.value
        if self.partial_gain:
            before, after = (merit_of(points, self._signs).value for points in outcome.shared_points)
            self.compared = before, after

    def _figures(self, assessment: Assessment) -> Figures:
        merit, shape = merit_of(assessment.points, self._signs), assessment.geometry
        return Figures(assessment.objective, merit, shape.thickness, shape.camber, assessment.points)

    def _reached(self, design: Assessment, limit: SweptLimit, swept: float | str) -> Reached:
        quantity = limit.quantity
        checks = [
            check
            for check in design.limits
            if (check.key, check.side) == (limit.key, limit.side) and check.margin is not None
        ]
        if not checks:  # the gap is built into the spline, so a result may not list it among the limits
            bound = swept if isinstance(swept, float) else None
            is_measured = limit.key == f"constraints.{quantity.name}"
            return Reached(
                quantity.title, getattr(design.geometry, quantity.name) if is_measured else None, bound
            )
        worst = min(tightest(checks), key=lambda check: check.margin or 0)
        title = worst.title if len(checks) == 1 else quantity.title
        if len(checks) > 1 and worst.point is not None:
            title += f" at the worst lift of {self._settings.label(int(limit.key.split('.')[1]))}"
        return Reached(title, worst.value, worst.bound)


def swept_keys(rows: Sequence[CaseRow]) -> list[str]:
    """Every key path that varies in some study, in the studies' order."""
    return list(dict.fromkeys(key for row in rows for key in row.swept))


def swept_text(value: float | str) -> str:
    """A swept value, for a label."""
    return value if isinstance(value, str) else f"{value:.9g}"


def families(rows: Sequence[CaseRow], varying: Collection[str]) -> dict[str, list[CaseRow]]:
    """Rows of a study that differ in nothing but the `varying` keys, under the values that they share."""
    several = len({row.study for row in rows}) > 1
    found = defaultdict(list)
    for row in rows:
        shared = [
            f"{row.key_titles[key]} = {swept_text(value)}"
            for key, value in row.swept.items()
            if key not in varying
        ]
        if several or not shared:
            shared.insert(0, row.study)
        found[", ".join(shared)].append(row)
    return dict(found)


def best_of_seeds(rows: Sequence[CaseRow]) -> list[CaseRow]:
    """Of the rows that differ only in their seed, the contender with the best merit, if there is one."""
    sets = defaultdict(list)
    for row in rows:
        setting = (row.study, *(item for item in row.swept.items() if item[0] != SEED))
        sets[setting if row.swept else row.folder, row.group_key].append(row)
    return [
        min(seeds, key=lambda row: (not row.is_contender, row.after.merit.cost)) for seeds in sets.values()
    ]
