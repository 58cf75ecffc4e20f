"""The errors that airfoil-opt raises. Each message names the cause and the fix."""

import sys
from collections.abc import Iterable
from typing import Any, NamedTuple


class Fault(NamedTuple):
    """What is wrong with one setting."""

    key: str  # a case's key path, such as `points.0.cl`, or the name of an argument
    problem: str  # with its fix


class AirfoilOptError(Exception):
    """Base of every error raised on purpose."""


class InputError(AirfoilOptError, ValueError):
    """A file, name or setting that cannot be used as it is. `faults` has those that a key is to blame for."""

    def __init__(self, message: str = "", faults: Iterable[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = tuple(faults)

    @classmethod
    def at(cls, key: str, problem: str) -> "InputError":
        """For one argument."""
        return cls(f"{key}: {problem}", [Fault(key, problem)])


class SolverError(AirfoilOptError):
    """The solver that was asked for does not work on this machine."""


class StorageError(AirfoilOptError):
    """Results cannot be written, or stored ones cannot be read."""


def checked_switch(name: str, value: Any) -> bool:
    """True or False. Any other value is refused, since text such as "no" would count as true."""
    if not isinstance(value.item() if getattr(value, "shape", None) == () else value, bool):
        raise InputError.at(name, f"{value!r} is neither True nor False. Give one of them.")
    return bool(value)


def install_command(package: str) -> str:
    """For a message: a bare `pip` may belong to another Python."""
    return f"{sys.executable} -m pip install {package}"
