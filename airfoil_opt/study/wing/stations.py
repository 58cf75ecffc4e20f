"""Each station of a wing as an ordinary case: the case of `improve`, for the lifts that it flies at."""

import dataclasses
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from airfoil_opt.case.case import Case
from airfoil_opt.case.improving import improvement_case
from airfoil_opt.case.text.document import Key, as_mapping, parse_key
from airfoil_opt.case.values import REYNOLDS_RANGE
from airfoil_opt.errors import InputError
from airfoil_opt.study.wing.loading import Loading
from airfoil_opt.study.wing.reading import WingFile

_LAST_LOADED = (
    0.9  # share of the half span; the tip itself carries no lift, so it takes the duty of this place
)
_ANGLE_SLACK = 0.2  # degrees by which the angle at the middle lift may change, so that the loading stays
_LEAST_LEVEL_LIFT = 0.1  # Cl, below which Re·√Cl would give far too high a Reynolds number
_STATION_SOLVES = 800  # a few trials find most of a gain, and a station that has none must say so soon
_NARROWEST_RANGE = 0.04  # in Cl
_SAME_LIFT, _SAME_REYNOLDS = 0.03, 0.04  # a step in Cl, and a share


class Duty(NamedTuple):
    """What a station flies at."""

    lowest: float  # Cl
    highest: float
    reynolds: float  # at the middle lift

    @classmethod
    def of(cls, file: WingFile, loading: Loading, index: int) -> "Duty":
        y, lifts = duty_place(file, index), file.lifts
        lowest, highest = (round(float(loading.local_lift(y, lift)), 2) for lift in (lifts[0], lifts[-1]))
        reynolds = file.wing.flow(y, (lifts[0] + lifts[-1]) / 2).reynolds
        return cls(lowest, max(highest, round(lowest + _NARROWEST_RANGE, 2)), float(f"{reynolds:.3g}"))

    @property
    def middle(self) -> float:
        return round((self.lowest + self.highest) / 2, 3)

    def or_earlier(self, earlier: Iterable["Duty"]) -> "Duty":
        """The first of the `earlier` duties that is as good as this, or else this.

        A change to one station moves the others' lifts a little, which is not worth designing them again.
        """
        for other in earlier:
            is_near = (
                max(abs(self.lowest - other.lowest), abs(self.highest - other.highest)) <= _SAME_LIFT + 1e-9
            )
            if is_near and abs(other.reynolds / self.reynolds - 1) <= _SAME_REYNOLDS:
                return other
        return self


def duty_place(file: WingFile, index: int) -> float:
    """The y whose lifts a station is designed for."""
    return min(file.wing.stations[index].y, _LAST_LOADED * file.wing.half_span)


def station_case(file: WingFile, index: int, duty: Duty) -> Case:
    """Raises InputError, at the wing file's own line, if its keys contradict each other for this station."""
    keys, data = file.keys, file.document.data
    flow: dict[str, Any] = keys.flow.model_dump(exclude_defaults=True)
    if duty.lowest < _LEAST_LEVEL_LIFT:
        flow["reynolds"] = duty.reynolds
    else:
        flow["reynolds_sqrt_cl"] = round(np.clip(duty.reynolds * duty.middle**0.5, *REYNOLDS_RANGE))
    angle = {"alpha": {"min": f"start - {_ANGLE_SLACK}", "max": f"start + {_ANGLE_SLACK}"}}
    changes: dict[str, Any] = {
        "name": f"station {index + 1}",
        "points.1": {
            "name": "angle",
            "cl": duty.middle,
            "goal": "none",
            "limits": angle,
        },  # in place of the stall
        "keep.stall": "true",
        "solver": keys.solver.model_dump(exclude_defaults=True),
    }
    if keys.optimizer.method != "sca":
        changes["optimizer.solves"] = _STATION_SOLVES
    own = data["stations"][index].get("constraints") or {}
    groups = {
        name: as_mapping(data.get(name)) or {} for name in ("keep", "shape", "optimizer", "constraints")
    }
    for name, group in (*groups.items(), ("constraints", own)):
        changes |= {f"{name}.{key}": value for key, value in group.items()}
    airfoil, typed = file.wing.stations[index].airfoil, keys.stations[index].airfoil
    try:
        case = improvement_case(airfoil, (duty.lowest, duty.highest), flow, overrides=changes, typed=typed)
    except InputError as error:
        faults = [
            (_wing_key(fault.key, index, own), f"at station {index + 1}, {fault.problem}")
            for fault in error.faults
        ]
        raise (file.document.errors(faults) if faults else error) from error
    return dataclasses.replace(case, document=dataclasses.replace(case.document, source=file.document.source))


def _wing_key(path: str, index: int, own_constraints: dict[str, Any]) -> Key:
    """The key of the wing file that a key of a station's case comes from."""
    key = parse_key(path, "a station") if path else ("points",)
    if key[0] == "constraints" and key[1:2] and key[1] in own_constraints:
        return ("stations", index, *key)
    return ("stations", index) if key[0] in ("points", "airfoil", "flow") else key
