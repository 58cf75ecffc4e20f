"""The design of a wing: its stations as a batch, and then the check of the whole.

With the loading fixed, the profile drag is a sum over the sections, so each station can be designed alone.
"""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from airfoil_opt.case.case import Case
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.problem.result import Result
from airfoil_opt.report.run_verdict import verdict
from airfoil_opt.storage.loading import load_result
from airfoil_opt.study.batch.planning import Planned
from airfoil_opt.study.batch.running import Batch
from airfoil_opt.study.batch.tasks import Workforce
from airfoil_opt.study.wing.analysis import Analysis, WingPolar

MOST_STALL_LOSS, MOST_MARGIN_LOSS, AMPLE_MARGIN = 0.03, 0.02, 0.1  # in CL
MOST_WASHOUT = 8.0  # degrees

_WASHOUT_STEP = 0.1  # degrees; no wing is built more exactly
_LEAST_GAIN = 0.005  # share of a station's drag; XFoil scatters nearly as much


@dataclass(frozen=True)
class StationDesign:
    """How one station's case ended."""

    case: Case
    folder: Path
    result: Result | None  # None if the case failed
    fault: str = ""  # why it has no feasible design
    harm: str = ""  # what its design did to the whole wing, if it was given up for that

    @property
    def is_asked_for(self) -> bool:
        """Whether the given airfoil misses one of the station's limits, so that it must change."""
        return self.result is not None and not self.result.initial.feasible

    @property
    def is_used(self) -> bool:
        """Whether its design takes the place of the given airfoil."""
        if self.result is None or self.fault or self.harm or self.result.kept_start:
            return False
        before, after = (assessment.objective for assessment in self.result.assessments)
        return self.is_asked_for or not (before and after) or after < (1 - _LEAST_GAIN) * before

    def in_place_of(self, given: Airfoil) -> Airfoil:
        """The section that the wing gets."""
        return self.result.optimized.airfoil if self.result and self.is_used else given


@dataclass(frozen=True)
class WingDesign:
    """The designed wing, checked as a whole."""

    stations: list[StationDesign]
    washout: float  # degrees that were added at the tip
    least_margin: float  # the tip margin that it has to have
    before_washout: WingPolar  # at the asked lifts
    misses: list[str]  # a clause for each check that it still fails


def run_stations(
    cases: Sequence[Case],
    folder: Path,
    workforce: Workforce,
    has_report: bool,
    should_stop: Callable[[], bool],
    progress: Callable[[int], object],
) -> list[StationDesign]:
    """Run or resume the cases in `folder`. `progress` gets how many have ended."""
    # The tip begins first, since XFoil is slowest at the lowest Reynolds number.
    planned = [Planned(case, "", {}, {}) for case in reversed(cases)]
    batch = Batch(planned, folder, workforce, has_report, has_summary=False)
    batch.run(should_stop, lambda _: progress(len(cases) - batch.remaining))
    if should_stop() or any(row.status in ("interrupted", "pending") for row in batch.rows):
        raise KeyboardInterrupt
    designs = []
    for case, row in zip(cases, reversed(batch.rows), strict=True):
        result = None if row.status == "failed" else load_result(row.folder)
        fault = "" if row.status == "ok" else verdict(result) if result else row.reason
        designs.append(StationDesign(case, row.folder, result, fault))
    return designs


def least_washout(analysis: Analysis, margin: float) -> float | None:
    """The least degrees of washout that give this tip margin. None if `MOST_WASHOUT` does not."""
    for degrees in np.arange(0, MOST_WASHOUT + 1e-9, _WASHOUT_STEP).round(2).tolist():
        stall = analysis.stall_with_washout(degrees)
        if stall is None or stall.tip_margin >= margin:
            return degrees
    return None


def checked_design(
    given: Analysis, reference: Analysis, stations: list[StationDesign], asked_margin: float
) -> tuple[WingDesign, Analysis]:
    """The wing with its stations' designs, and with the least washout that it needs.

    While that wing is worse than the `reference`, which is the given one with any washout that the asked
    margin takes, the station that is most to blame gets its own airfoil back.
    """
    own_margin = given.stall.tip_margin if given.stall else 0.0
    margin = max(min(own_margin - MOST_MARGIN_LOSS, AMPLE_MARGIN), asked_margin, 0.0)
    while True:
        pairs = zip(stations, given.wing.stations, strict=True)
        wing = given.wing.with_airfoils([station.in_place_of(own.airfoil) for station, own in pairs])
        untwisted = dataclasses.replace(given, wing=wing, stall_lift=given.stall_estimate)
        washout = least_washout(untwisted, margin)
        designed = untwisted.washed_out(washout or 0.0)
        faults = list(_faults(designed, reference))
        suspects = [n for n, station in enumerate(stations) if station.is_used and not station.is_asked_for]
        if not faults or not suspects:
            break
        place, harm = faults[0]
        blamed = min(suspects, key=lambda number: abs(wing.stations[number].y - place))
        stations = [
            *stations[:blamed],
            dataclasses.replace(stations[blamed], harm=harm),
            *stations[blamed + 1 :],
        ]
    misses = [text for _, text in faults]
    if washout is None:
        misses.append(f"no washout up to {MOST_WASHOUT:g}° gives it a tip margin of {margin:.2f}")
    return WingDesign(stations, washout or 0.0, margin, untwisted.asked_polar, misses), designed


def _faults(designed: Analysis, reference: Analysis) -> Iterator[tuple[float, str]]:
    """Each way in which the wing is worse, as the y where it is worst and a clause."""
    old, new = reference.stall, designed.stall
    if old and not new:
        yield 0.0, "its stall has no solution"
    elif old and new and new.lift < old.lift - MOST_STALL_LOSS:
        yield new.place * new.half_span, f"its stall falls from CL {old.lift:.2f} to {new.lift:.2f}"
    before, after = reference.asked_polar, designed.asked_polar
    rises = np.nan_to_num(after.section_drags - before.section_drags, nan=1.0)
    rises = np.where(np.isnan(before.section_drags), 0, rises) * designed.wing.along("chord", designed.strips)
    for lift, was, drag, own in zip(after.cl, before.drag, after.drag, rises, strict=True):
        place = float(designed.strips[own.argmax()])
        if np.isnan(drag) and not np.isnan(was):
            yield place, f"it has no solution at CL {lift:.2f}"
        elif drag > was:
            yield place, f"its drag at CL {lift:.2f} rises by {100 * (drag / was - 1):.2f} %"
