"""What a comparison is asked for, checked before any work."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from airfoil_opt.aero.selection import check_mach
from airfoil_opt.aero.solver import Solver, label
from airfoil_opt.aero.validity import flow_warnings
from airfoil_opt.case import values
from airfoil_opt.case.arguments import (
    checked_flaps,
    checked_number,
    checked_numbers,
    listed,
    solver_with_notice,
)
from airfoil_opt.case.text.numbers import parse_number
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.report.chart import MOST_SERIES
from airfoil_opt.storage.record import Named, load_named
from xfoil_bridge import Flow

ALPHAS = tuple(half / 2 for half in range(-8, 37))
LIFTS = (0.3, 0.8)
MOST_SECTIONS = MOST_SERIES  # that colours and dashes can tell apart
MOST_REYNOLDS_NUMBERS = 12
MOST_LIFTS = 8
MOST_ANGLES = 500


@dataclass(frozen=True)
class FlappedAirfoil:
    """One airfoil at one setting of its flap, or without one."""

    name: str  # to show, with the deflection
    airfoil: Airfoil
    flap: Flap | None

    @property
    def outline(self) -> Airfoil:
        return deflected(self.airfoil, self.flap)


@dataclass(frozen=True)
class Request:
    """Every airfoil at every flap angle, in every flow."""

    airfoils: dict[str, Airfoil]  # by the name to show
    flaps: Sequence[Flap]
    flows: Sequence[Flow]
    alphas: Sequence[float]
    lifts: Sequence[float]
    solver: Solver

    @property
    def solver_label(self) -> str:
        return label(self.solver.name, self.solver.version)

    @property
    def sections(self) -> list[FlappedAirfoil]:
        flaps: Sequence[Flap | None] = self.flaps or [None]
        return [
            FlappedAirfoil(f"{name}, flap {flap.angle:g}°" if flap else name, airfoil, flap)
            for name, airfoil in self.airfoils.items()
            for flap in flaps
        ]

    @property
    def warnings(self) -> list[str]:
        """Of the files, and of the flow."""
        files = [f"{name}: {warning}" for name, each in self.airfoils.items() for warning in each.warnings]
        return [*files, *flow_warnings(self.flows[0], self.solver.name)]


def checked_request(
    airfoils: object,
    reynolds: object,
    stream: tuple[object, object, object, object],
    alphas: object,
    lifts: object,
    flap: object,
    hinge: object,
    solver_name: str,
) -> Request:
    """From numbers or their text. `stream` has the Mach number, Ncrit, and the upper and the lower trip."""
    names = ("mach", "n_crit", "trip_upper", "trip_lower")
    spans = (values.MACH_RANGE, values.N_CRIT_RANGE, (0, 1), (0, 1))
    rest = [
        checked_number(name, value, *span) for name, value, span in zip(names, stream, spans, strict=True)
    ]
    numbers = checked_numbers("reynolds", reynolds, values.REYNOLDS_RANGE, 1, MOST_REYNOLDS_NUMBERS)
    angles = sorted(checked_numbers("alphas", alphas, values.ALPHA_RANGE, 1, MOST_ANGLES))
    fixed_lifts = checked_numbers("lifts", lifts, values.LIFT_RANGE, 0, MOST_LIFTS)
    flaps = checked_flaps(flap, hinge)
    named = _airfoils(listed(airfoils), len(flaps))
    solver = solver_with_notice(solver_name)
    try:
        check_mach(solver.name, rest[0], "mach")
    except InputError as error:
        raise InputError.at("mach", str(error).removeprefix("mach: ")) from None
    return Request(named, flaps, [Flow(each, *rest) for each in numbers], angles, fixed_lifts, solver)


def _airfoils(given: Sequence[Named], flaps: int) -> dict[str, Airfoil]:
    """By their own names; those that share one go by what was typed, or by their place in the list."""
    if not given:
        raise InputError.at("airfoils", "is empty. Give at least one.")
    if len(given) * max(flaps, 1) > MOST_SECTIONS:
        what = f"{len(given)} airfoils" + f" at {flaps} flap angles" * (flaps > 1)
        raise InputError(f"{what} are past the limit of {MOST_SECTIONS}. Compare fewer at a time.")
    typed = [str(each if isinstance(each, str | os.PathLike) else n) for n, each in enumerate(given, start=1)]
    if twice := [name for name in typed if typed.count(name) > 1]:
        raise InputError(f"{twice[0]} is named twice. Remove one.")
    airfoils, problems = [], []
    for each in given:
        try:
            airfoils.append(load_named(each))
        except InputError as error:
            is_value = isinstance(each, str) and _is_value(each)
            problems.append(f"{each}: to give several values, repeat the option." if is_value else str(error))
    if problems:
        raise InputError("\n".join(problems))
    own = [airfoil.name for airfoil in airfoils]
    return {
        airfoil.name if own.count(airfoil.name) == 1 else f"{airfoil.name} [{name}]": airfoil
        for name, airfoil in zip(typed, airfoils, strict=True)
    }


def _is_value(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return not (text.isdecimal() and len(text) in (4, 5))  # more likely a NACA code
