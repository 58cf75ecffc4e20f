"""The options that give a flow without a case. The commands, the API and the studies all take them from here.

This module imports nothing of the library, so that `--help` stays quick.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, Self


class Spelling(NamedTuple):
    """How the command line takes an option, and where a case has it."""

    flags: tuple[str, ...]
    metavar: str
    meaning: str
    key: tuple[str, ...] = ()
    is_list: bool = False


def _option(
    default: object, flags: str, metavar: str, meaning: str, key: str = "", is_list: bool = False
) -> Any:
    spelling = Spelling(tuple(flags.split()), metavar, meaning, tuple(key.split(".")), is_list)
    return field(default=default, metadata={"spelling": spelling})


@dataclass(frozen=True)
class StreamOptions:
    """The free stream and the solver, not yet checked: numbers, or their text."""

    reynolds: object = _option(
        None, "--re", "RE", "Reynolds number, such as 5e5.", "flow.reynolds", is_list=True
    )
    reynolds_sqrt_cl: object = _option(
        None,
        "--re-sqrt-cl",
        "RE",
        "Hold Re·√Cl as in level flight, in place of --re.",
        "flow.reynolds_sqrt_cl",
        is_list=True,
    )
    mach: object = _option(0, "--mach", "M", "Mach number.", "flow.mach")
    n_crit: object = _option(9, "--ncrit --n-crit", "N", "Amplification at transition.", "flow.n_crit")
    trip_upper: object = _option(
        1, "--trip-upper", "X", "x/c of a trip on the upper side; 1 is none.", "flow.transition.upper"
    )
    trip_lower: object = _option(
        1, "--trip-lower", "X", "x/c of a trip on the lower side; 1 is none.", "flow.transition.lower"
    )
    solver: str = _option("auto", "--solver", "NAME", "auto, xfoil or neuralfoil.", "solver.name")

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """From a function's or a command's arguments, which must have every option by its name."""
        return cls(**{name: arguments[name] for name in cls.spellings()})

    @classmethod
    def spellings(cls) -> dict[str, Spelling]:
        """By each option's name in Python."""
        return {option.name: option.metadata["spelling"] for option in fields(cls)}


@dataclass(frozen=True)
class FlowOptions(StreamOptions):
    """With a dirty leading edge and a flap too, for polars."""

    rough: object = _option(
        False, "--rough", "", "A dirty leading edge: trips at 5 % of the suction side and 10 % of the other."
    )
    flap: object = _option(None, "--flap", "DEGREES", "A deflection, positive down.", is_list=True)
    hinge: object = _option(None, "--hinge", "X", "x/c of the flap's hinge.  [default: 0.75]")
    hinge_height: object = _option(
        None,
        "--hinge-height",
        "H",
        "The hinge's height: 0 on the lower surface, 1 on the upper.  [default: 0.5]",
    )
