"""Arguments that are given without a case, held to the ranges of its keys. An error blames the argument."""

import logging
import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from airfoil_opt.aero.parallel import usable_cores
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import TITLES, Solver
from airfoil_opt.case.flow_options import StreamOptions
from airfoil_opt.case.schema import FlapKeys
from airfoil_opt.case.text.numbers import parse_number, parse_whole
from airfoil_opt.case.values import HINGE_RANGE, FlapAngle
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.flap import Flap

_MOST_JOBS = 4096

_log = logging.getLogger("airfoil_opt")


def listed(values: object) -> list[Any]:
    """One value, several or None as a list, with NumPy's numbers as Python's."""
    if values is None:
        return []
    if isinstance(values, np.ndarray):
        values = values.tolist()
    items = values if isinstance(values, Iterable) and not isinstance(values, str | os.PathLike) else [values]
    return [item.item() if isinstance(item, np.generic) else item for item in items]


def checked_number(name: str, value: object, least: float, most: float) -> float:
    """From a number, or from text as a case would have it."""
    try:
        number = parse_number(value.item() if isinstance(value, np.generic) else value)
    except ValueError as error:
        raise InputError.at(name, f"{error}.") from error
    if not least <= number <= most:
        raise InputError.at(name, f"{value} is out of range. Give {least:g} to {most:g}.")
    return number + 0.0


def checked_numbers(
    name: str, values: object, span: tuple[float, float], fewest: int, most: int
) -> list[float]:
    """From `fewest` to `most` different numbers within `span`."""
    numbers = list(dict.fromkeys(checked_number(name, value, *span) for value in listed(values)))
    if len(numbers) > most:
        raise InputError.at(name, f"{len(numbers)} values are past the limit of {most}. Give fewer.")
    if len(numbers) < fewest:
        raise InputError.at(name, "is empty. Give at least one.")
    return numbers


def checked_count(name: str, value: object, most: int) -> int:
    """A whole number from 1 to `most`."""
    number = checked_number(name, value, 1, most)
    try:
        return parse_whole(number)
    except ValueError as error:
        raise InputError.at(name, f"{error}.") from error


def checked_jobs(jobs: object) -> int:
    """How many XFoils run at once: one for each core unless given."""
    if isinstance(jobs, int) and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    return usable_cores() if jobs is None else checked_count("jobs", jobs, _MOST_JOBS)


def reynolds_option(options: StreamOptions) -> str:
    """The name of the one option that gives the Reynolds number."""
    given = [name for name in ("reynolds", "reynolds_sqrt_cl") if listed(getattr(options, name))]
    if not given:
        raise InputError.at("reynolds", "is empty. Give a Reynolds number, such as 5e5, or else Re·√Cl.")
    if len(given) > 1:
        raise InputError.at(given[1], "takes the place of the Reynolds number. Give only one of the two.")
    return given[0]


def checked_flaps(angles: object, hinge: object, height: object = None) -> list[Flap]:
    """A flap for each different one of the `angles`, in degrees. The hinge is at x/c `hinge` and `height`."""
    try:
        degrees = dict.fromkeys(
            TypeAdapter(FlapAngle).validate_python(angle) + 0.0 for angle in listed(angles)
        )
    except ValidationError as error:
        raise InputError.at("flap", f"{error.errors()[0]['ctx']['error']}.") from error
    for name, value in (("hinge", hinge), ("hinge_height", height)):
        if value is not None and not degrees:
            raise InputError.at(name, "has no effect without a flap angle. Give one, or remove this.")
    place = FlapKeys().hinge if hinge is None else checked_number("hinge", hinge, *HINGE_RANGE)
    share = Flap.height if height is None else checked_number("hinge_height", height, 0, 1)
    return [Flap(place, angle, share) for angle in degrees]


def solver_with_notice(name: str, path: str | None = None) -> Solver:
    """The solver of that name. If `auto` falls back to NeuralFoil, that is logged."""
    if str(name).lower() not in ("auto", *TITLES):
        raise InputError.at("solver", f"{name!r} is not a solver. Choose auto, xfoil or neuralfoil.")
    solver, notice = choose_solver(name.lower(), path)
    if notice:
        _log.warning(notice)
    return solver
