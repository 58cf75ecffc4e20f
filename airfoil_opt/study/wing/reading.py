"""A wing file, read and checked."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from airfoil_opt.case.case import with_absolute_path, with_tilt_of
from airfoil_opt.case.contradictions import Finding
from airfoil_opt.case.mapping import document_of
from airfoil_opt.case.text.document import Document, Key, overridden, read_document
from airfoil_opt.case.text.validation import validate
from airfoil_opt.errors import InputError
from airfoil_opt.files import one_line, readable
from airfoil_opt.formats.reader.outline.placement import KEEP_TILT, MOVED, ROTATED, was_levelled
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.storage.record import load_named
from airfoil_opt.study.wing.keys import FEWEST_STATIONS, MOST_STATIONS, WING_FORMAT, WingKeys
from airfoil_opt.study.wing.wing import Air, Station, Wing
from xfoil_bridge import Flow

ASKED_LIFTS = 5  # evenly spaced over the range that the wing flies at
MOST_RIBS = 200

_LONGEST_HALF_SPAN, _LONGEST_CHORD = 60.0, 15.0  # metres; no aircraft has more
_SAME_RIB = 0.1  # share of the spacing within which a station's rib stands for a spaced one
_MOST_MACH, _COMPRESSIBLE_MACH = 0.6, 0.3
_MOST_SWEEP, _LEAST_ASPECT_RATIO, _LEAST_REYNOLDS = 20.0, 4.0, 30_000
_IN_METRES = "Lengths are in metres, so for millimetres write {:g}mm."


@dataclass(frozen=True, eq=False)
class WingFile:
    """A checked wing, with the keys that it was read from."""

    name: str
    wing: Wing
    keys: WingKeys
    document: Document

    @property
    def lifts(self) -> list[float]:
        """The wing's lift coefficients over the range that it flies at, rising."""
        keys = self.keys
        if keys.speed:
            ends = [self.wing.lift_at(speed) for speed in (keys.speed.first, keys.speed.last)]
        else:
            assert keys.cl is not None
            ends = [keys.cl.first, keys.cl.last]
        return np.linspace(min(ends), max(ends), ASKED_LIFTS).round(6).tolist()

    @property
    def rib_places(self) -> list[float]:
        """Each station's y, and every multiple of the spacing between them."""
        own, spacing = self.wing.column("y"), self.keys.ribs.spacing
        if spacing is None:
            return own.tolist()
        spaced = np.arange(0, own[-1], spacing).round(9)
        return sorted(
            [*own.tolist(), *(y for y in spaced.tolist() if np.abs(own - y).min() > _SAME_RIB * spacing)]
        )

    def refuse_stalled(self, stall_lift: float, solver_title: str) -> None:
        """Raise if the range reaches past this lift coefficient, at which the wing stalls."""
        if self.lifts[-1] > stall_lift:
            speed, slowest = self.wing.speed([max(stall_lift, 0.01), self.lifts[-1]])
            raise self.document.error(
                ("speed",) if self.keys.speed else ("cl",),
                f"{slowest:.1f} m/s, or CL {self.lifts[-1]:.2f}, is below the stall speed of "
                f"{speed:.1f} m/s, at CL {stall_lift:.2f} ({solver_title}). Fly faster, or check the mass.",
            )

    def warnings(self) -> Iterator[str]:
        """Where the method is at its limits, and what reading the airfoils changed."""
        wing = self.wing
        if wing.sweep > _MOST_SWEEP:
            yield (
                f"The wing is swept by {wing.sweep:.0f}°. The flow along its span is left out, "
                "so its tip may stall sooner than is shown."
            )
        if wing.aspect_ratio < _LEAST_ASPECT_RATIO:
            yield (
                f"The aspect ratio is only {wing.aspect_ratio:.1f}. Below {_LEAST_ASPECT_RATIO:g}, "
                "a wing does not behave as the sum of its sections."
            )
        reynolds = [wing.reynolds(station.y, self.lifts[-1]) for station in wing.stations]
        if min(reynolds) < _LEAST_REYNOLDS:
            yield (
                f"Station {np.argmin(reynolds) + 1} flies at a Reynolds number of only {min(reynolds):,.0f}. "
                f"Below {_LEAST_REYNOLDS:,}, neither solver can be trusted."
            )
        if (mach := _top_mach(self)) > _COMPRESSIBLE_MACH:
            yield f"The wing flies at up to Mach {mach:.2f}, but its sections are solved at Mach 0."
        named = {
            keys.airfoil: station.airfoil
            for keys, station in zip(self.keys.stations, wing.stations, strict=True)
        }
        yield from airfoil_warnings(named)


def airfoil_warnings(airfoils: Mapping[str, Airfoil]) -> Iterator[str]:
    """What reading these airfoils changed, by their names. The levelled ones share a warning."""
    levelled = [name for name, own in airfoils.items() if was_levelled(own)]
    if levelled:
        names = ", ".join(levelled)
        yield f"Levelled the chord of {names}. The twist is that of the level chord. {KEEP_TILT}"
    for name, airfoil in airfoils.items():
        told = (ROTATED, MOVED) if name in levelled else ()
        yield from (f"{name}: {warning}" for warning in airfoil.warnings if not warning.startswith(told))


def read_wing(source: str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any]) -> WingFile:
    """From a file or from its keys, with the values of `--set`. An InputError names each fault's place."""
    if isinstance(source, Mapping):
        path, document = Path("wing.yaml"), document_of("wing", source)
    elif isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        document = read_document(path)
    else:
        raise InputError.at("source", "expected the path of a wing file, or a dict with its keys.")
    document = overridden(document, overrides)
    given = _given_airfoils(document.data)
    document.refuse(_foreign_keys(document.data))
    keys = validate(document, WingKeys, WING_FORMAT)
    keys = keys.model_copy(update={"solver": with_absolute_path(keys.solver, document, path.parent)})
    document.refuse(_contradictions(keys))
    stations = []
    for index, station in enumerate(keys.stations):
        key = ("stations", index, "airfoil")
        try:
            airfoil = load_named(
                given.get(index, station.airfoil), document.folder(key, path.parent), keys.level
            )
        except InputError as error:
            raise document.error(key, str(error)) from error
        stations.append(Station(station.y, station.x, station.z, station.chord, station.twist, airfoil))
    keys = with_tilt_of((station.airfoil for station in stations), keys, document)
    trips = {f"trip_{side}": trip for side, trip in keys.flow.transition if trip is not None}
    stream = Flow(1e6, n_crit=keys.flow.n_crit, **trips)
    wing = Wing(tuple(stations), keys.mass, Air.at(keys.altitude), keys.other_drag, stream)
    file = WingFile(one_line(keys.name or readable(path.stem)) or "wing", wing, keys, document)
    if (mach := _top_mach(file)) > _MOST_MACH:
        problem = (
            f"the wing would fly at Mach {mach:.2f}, past the limit of {_MOST_MACH}. Check the mass's unit."
        )
        raise document.error(("speed",) if keys.speed else ("mass",), problem)
    return file


def _given_airfoils(data: dict[str, Any]) -> dict[int, Airfoil]:
    """Take out each `Airfoil` that Python has put in place of a station's name, and leave its name there."""
    found = {}
    for index, keys in enumerate(stations if isinstance(stations := data.get("stations"), list) else ()):
        if isinstance(keys, dict) and isinstance(airfoil := keys.get("airfoil"), Airfoil):
            found[index], keys["airfoil"] = airfoil, airfoil.name or "airfoil"
    return found


def _top_mach(file: WingFile) -> float:
    return float(file.wing.speed(file.lifts[0])) / file.wing.air.speed_of_sound


def _foreign_keys(data: dict[str, Any]) -> Iterator[Finding]:
    """Faults that are plain before the keys are checked one by one."""
    stations = data.get("stations")
    if "points" in data and stations is None:
        yield ("points",), "this is a case, not a wing. Run it with `airfoil-opt run`."
    listed = stations if isinstance(stations, list) else []
    if isinstance(stations, list) and not FEWEST_STATIONS <= len(listed) <= MOST_STATIONS:
        wanted = f"{FEWEST_STATIONS} to {MOST_STATIONS}"
        yield ("stations",), f"there are {len(listed)}. Give {wanted}, from the root to the tip."
    groups: dict[Key, Any] = {(): data} | {("stations", index): keys for index, keys in enumerate(listed)}
    for above, keys in groups.items():
        if isinstance(keys, dict) and "flap" in keys:
            yield (
                (*above, "flap"),
                "a wing is solved with no flap. Remove this, or design a flapped section with `run`.",
            )


def _contradictions(keys: WingKeys) -> Iterator[Finding]:
    if (keys.speed is None) == (keys.cl is None):
        yield ("speed",), "give either speed or cl, and not both, such as `speed: {from: 15, to: 24}`."
    stations, half_span = keys.stations, max(station.y for station in keys.stations)
    for index, (inner, outer) in enumerate(pairwise(stations), start=1):
        if outer.y <= inner.y:
            problem = (
                f"{outer.y:g} is not beyond the {inner.y:g} before it. List the stations from root to tip."
            )
            yield ("stations", index, "y"), problem
            return
    if stations[0].y != 0:
        yield (
            ("stations", 0, "y"),
            "the first station is the root, in the middle of the aircraft. Give it y: 0.",
        )
    longest = {"y": _LONGEST_HALF_SPAN, "chord": min(_LONGEST_CHORD, 10 * half_span)}
    for index, station in enumerate(stations):
        lengths = {"y": station.y, "chord": station.chord}
        lengths |= {name: getattr(station, name) - getattr(stations[0], name) for name in ("x", "z")}
        for name, length in lengths.items():
            if abs(length) > longest.get(name, 2 * half_span):
                given = getattr(station, name)
                yield ("stations", index, name), f"{given:g} m is too long. {_IN_METRES.format(given)}"
                return
    if (spacing := keys.ribs.spacing) and spacing > half_span:
        yield ("ribs", "spacing"), f"{spacing:g} m is more than the half span. {_IN_METRES.format(spacing)}"
    elif spacing and half_span / spacing > MOST_RIBS:
        yield ("ribs", "spacing"), f"gives more than the limit of {MOST_RIBS} ribs. Space them further apart."
