"""What shape quantities and point quantities have in common."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

from airfoil_opt.errors import InputError

Side = Literal["min", "max"]
SIDES: tuple[Side, Side] = ("min", "max")

Definition = TypeVar("Definition")

_RELATIVE_EASING = 0.01


@dataclass(frozen=True, kw_only=True, eq=False)
class Quantity:
    """Something that a case can limit. Every number here is in the quantity's own unit."""

    name: str  # its key in a case
    title: str  # in a sentence
    heading: str = ""  # of its column in a table; without one, it has no column
    meaning: str = ""  # for the schema and the studio
    unit: Literal["chord", "chord²", "chord⁴", "°", ""] = ""
    format: str = ".4f"
    plausible: tuple[float, float]  # a bound outside this range is refused, since it is most often a typo
    usual: tuple[float, float] | None = None  # its range on common sections, for a slider
    default: tuple[float | None, float | None] = (None, None)  # min and max, where the case gives none
    scale: float = 1  # brings a violation to about the size of one in thickness, in chords
    clearance: float = 0  # that a search keeps, so that the limit also holds in another program
    tolerance: float = 0  # by which a bound may be missed, for the rounding of coordinates
    easing: float | None = None  # the small step of a bound whose worth is reported; None is 1 % of the bound
    comparatives: tuple[str, str] = ("less", "more")  # how a sentence says that it falls or rises
    flips_sign: bool = False  # whether it changes sign when the airfoil and the flow are turned upside down
    flips_to: str = ""  # the quantity that it then becomes, if that is another

    def easing_of(self, bound: float) -> float:
        """The size of the step from this bound whose worth is reported."""
        return self.easing or _RELATIVE_EASING * abs(bound)


def sign_of(side: Side) -> int:
    """1 if a higher value is safer against a bound on this side, and else −1."""
    return 1 if side == "min" else -1


def defined(definitions: Mapping[str, Definition], name: str) -> Definition:
    """The quantity or goal of that name. Raises InputError if there is none."""
    if name not in definitions:
        raise InputError(f"{name!r} is not one of {', '.join(definitions)}.")
    return definitions[name]
