"""The measured polars of a comparison: to which flow and to which airfoil each point belongs."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.flows import LevelFlight, reynolds_text
from airfoil_opt.case.arguments import listed
from airfoil_opt.case.values import REYNOLDS_RANGE
from airfoil_opt.errors import InputError
from airfoil_opt.formats.measured.measurement import MeasuredPoint, MeasuredPolar, Measurement
from airfoil_opt.formats.measured.reading import read_measurement
from xfoil_bridge import Flow

MOST_FILES = 16
SAME_REYNOLDS = 1.03  # ratio within which two Reynolds numbers are one

_MOST_POLARS = 32  # of different airfoils in one file
_SAME_MACH = 0.05
_MOST_LISTED = 4


@dataclass(frozen=True)
class Subject:
    """One of the compared airfoils, as a file could name it."""

    names: Sequence[str]
    flap: float  # degrees


@dataclass(frozen=True)
class MeasuredRun:
    """A file's points of one airfoil in one of the comparison's flows."""

    polar: MeasuredPolar
    flow: int  # index into the request's flows
    sections: tuple[int, ...]  # indices of those that it is compared with


def checked_measurements(given: object) -> list[Measurement]:
    """Read each file. Files that share a name go by what was typed."""
    items = listed(given)
    if len(items) > MOST_FILES:
        raise InputError.at("measured", f"{len(items)} files are past the limit of {MOST_FILES}. Give fewer.")
    if not all(isinstance(item, str | os.PathLike | Measurement) for item in items):
        raise InputError.at("measured", "expected the path of a file, or a list of them.")
    if twice := [item for item in items if items.count(item) > 1]:
        raise InputError.at("measured", f"{getattr(twice[0], 'name', twice[0])} is named twice. Remove one.")
    found = [item if isinstance(item, Measurement) else read_measurement(item) for item in items]
    names = [measurement.name for measurement in found]
    return [
        own if names.count(own.name) == 1 else Measurement(f"{own.name} [{number}]", own.points, own.warnings)
        for number, own in enumerate(found, start=1)
    ]


def own_reynolds(measurements: Sequence[Measurement], most: int) -> tuple[str, list[float]]:
    """The files' Reynolds numbers, and the name of the option that they stand for."""
    for measurement in measurements:
        if any(point.reynolds is None for point in measurement.points):
            raise InputError.at("reynolds", f"{measurement.name} states no Reynolds number. Give the test's.")
    points = [point for measurement in measurements for point in measurement.points]
    if len({point.follows_lift for point in points}) > 1:
        raise InputError.at("measured", "some polars hold Re·√Cl, and others Re. Compare one kind at a time.")
    numbers = merged_reynolds(points)
    if outside := [number for number in numbers if not REYNOLDS_RANGE[0] <= number <= REYNOLDS_RANGE[1]]:
        span = "{:,.0f} to {:,.0f}".format(*REYNOLDS_RANGE)
        raise InputError.at(
            "reynolds", f"the measured {outside[0]:,.0f} is outside {span}. Give those to use."
        )
    if len(numbers) > most:
        problem = f"the measured polars have {len(numbers)}, past the limit of {most}. Give those to use."
        raise InputError.at("reynolds", problem)
    return "reynolds_sqrt_cl" if points[0].follows_lift else "reynolds", numbers


def merged_reynolds(points: Sequence[MeasuredPoint]) -> list[float]:
    """One round number for each group of Reynolds numbers that are all within 3 % of each other."""
    groups: list[list[float]] = []
    for number in sorted(point.reynolds for point in points if point.reynolds):
        if not groups or number > SAME_REYNOLDS * groups[-1][0]:
            groups.append([])
        groups[-1].append(number)
    means = [float(np.mean(group)) for group in groups]
    rounded = [float(f"{mean:.3g}") for mean in means]
    return [
        short if _is_same(short, group[0]) and _is_same(short, group[-1]) else mean
        for group, mean, short in zip(groups, means, rounded, strict=True)
    ]


def measured_runs(
    measurement: Measurement, flows: Sequence[Flow], subjects: Sequence[Subject]
) -> list[MeasuredRun]:
    """A file's points by flow and by airfoil. It is refused if none of them is in any of the flows."""
    name, groups = measurement.name, defaultdict(list)
    if len(flows) > 1 and any(point.reynolds is None for point in measurement.points):
        raise InputError.at("reynolds", f"{name} states no Reynolds number, so give only one: the test's.")
    for point in measurement.points:
        if (flow := _flow_of(point, flows)) is not None:
            groups[flow, point.airfoil, point.flap].append(point)
    if not groups:
        problem = f"{name} is at {_reynolds_text(measurement.points)}. Give that, or none to take the file's."
        raise InputError.at("reynolds_sqrt_cl" if isinstance(flows[0], LevelFlight) else "reynolds", problem)
    kinds = {key[1:] for key in groups}
    if len(kinds) > _MOST_POLARS:
        problem = (
            f"{name} has {len(kinds)} airfoils or flap angles, past the limit of {_MOST_POLARS}. Split it."
        )
        raise InputError.at("measured", problem)
    runs = []
    for (flow, airfoil, flap), points in sorted(groups.items(), key=lambda group: group[0][0]):
        parts = [airfoil, "" if flap is None or "flap" in airfoil else f"flap {flap:g}°"] * (len(kinds) > 1)
        polar = MeasuredPolar(", ".join(filter(None, [name, *parts])), tuple(points))
        runs.append(MeasuredRun(polar, flow, _sections([airfoil, name], flap, subjects)))
    return runs


def measured_warnings(measurement: Measurement, flows: Sequence[Flow], is_rough: bool) -> Iterator[str]:
    """What the reader left out, the points in no flow, and where the file's stream is not ours."""
    name, flow = measurement.name, flows[0]
    yield from (f"{name}: {warning}" for warning in measurement.warnings)
    used = [point for point in measurement.points if _flow_of(point, flows) is not None]
    if others := [point for point in measurement.points if _flow_of(point, flows) is None]:
        yield f"{name}: its points at {_reynolds_text(others)} are left out, since that was not asked for."
    is_tripped = is_rough or min(flow.trip_upper, flow.trip_lower) < 1
    transitions = {True: "forced transition", False: "free transition"}
    differences: dict[str, str] = {}
    for point in used:
        if point.mach is not None and abs(point.mach - flow.mach) > _SAME_MACH:
            differences.setdefault(f"Mach {flow.mach:g}", f"Mach {point.mach:g}")
        if point.n_crit not in (None, flow.n_crit):
            differences.setdefault(f"Ncrit {flow.n_crit:g}", f"Ncrit {point.n_crit:g}")
        if point.is_tripped not in (None, is_tripped):
            differences[transitions[is_tripped]] = transitions[not is_tripped]
    if differences:
        theirs, ours = " and ".join(differences.values()), " and ".join(differences)
        yield f"{name} states {theirs}, but it is compared with polars of {ours}."


def _is_same(one: float, other: float) -> bool:
    return max(one, other) <= SAME_REYNOLDS * min(one, other)


def _flow_of(point: MeasuredPoint, flows: Sequence[Flow]) -> int | None:
    if (reynolds := point.reynolds) is None:
        return 0
    nearest = min(range(len(flows)), key=lambda index: abs(flows[index].reynolds - reynolds))
    is_same_kind = point.follows_lift == isinstance(flows[nearest], LevelFlight)
    return nearest if is_same_kind and _is_same(reynolds, flows[nearest].reynolds) else None


def _reynolds_text(points: Sequence[MeasuredPoint]) -> str:
    kind, numbers = LevelFlight if points[0].follows_lift else Flow, merged_reynolds(points)
    more = f" and {len(numbers) - _MOST_LISTED} more" if len(numbers) > _MOST_LISTED else ""
    return ", ".join(reynolds_text(kind(number)) for number in numbers[:_MOST_LISTED]) + more


def _sections(titles: Sequence[str], flap: float | None, subjects: Sequence[Subject]) -> tuple[int, ...]:
    """Those that the first of the `titles` to name any does name, at that flap angle; or else all."""
    chosen = list(range(len(subjects)))
    for title in titles:
        lengths = [max(_named_length(title, name) for name in subject.names) for subject in subjects]
        if any(lengths):
            chosen = [index for index in chosen if lengths[index] == max(lengths)]
            break
    return tuple([index for index in chosen if subjects[index].flap == flap] or chosen)


def _named_length(title: str, name: str) -> int:
    """The length of the name if the title has it as whole words, however they are spaced; or else 0."""
    letters = re.findall(r"[^\W_]", name)
    pattern = r"(?<![^\W_])" + r"[\W_]*".join(letters) + r"(?![^\W_])"
    return len(letters) if re.search(pattern, title, re.IGNORECASE) else 0
