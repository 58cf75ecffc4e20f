"""The kinds of value that a case's keys take, and their ranges."""

import math
from typing import Annotated, Any, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from airfoil_opt.case.text.bounds import START, Relative, name_in, parse_bound, resolve
from airfoil_opt.case.text.document import normal_key
from airfoil_opt.case.text.numbers import parse_number, parse_whole
from airfoil_opt.quantities.quantity import Quantity

REYNOLDS_RANGE = (1e4, 1e8)
MACH_RANGE = (0, 0.8)
N_CRIT_RANGE = (0.1, 18)
LIFT_RANGE = (-3, 4)
ALPHA_RANGE = (-25, 25)
HINGE_RANGE = (0.5, 0.95)
FLAP_RANGE = (-20, 20)  # degrees; beyond them the flow leaves the flap, and neither solver can be trusted
MOST_POINTS = 100  # with the ranges expanded
STALLS = {"max": 1, "min": -1}  # the words for a point's `cl` at a stall, and the sign of its lift

_STEP_OF_RANGE = 0.12  # in Cl, between the points that stand for a range unless `steps` is given
_USUAL_STEPS = (3, 7)
_NARROWEST = 5  # clearances from min to max: a search keeps one from each bound, which leaves it three


def least_width(quantity: Quantity) -> float:
    """The narrowest range of a quantity that a search can hit."""
    return _NARROWEST * quantity.clearance


def within(least: float, most: float) -> Any:
    """The annotation of a number that must lie in this range."""
    return Field(ge=least, le=most)


def _word(value: object) -> object:
    return normal_key(value) if isinstance(value, str) else value


AS_NUMBER, AS_WHOLE, AS_WORD = map(BeforeValidator, (parse_number, parse_whole, _word))

Fraction = Annotated[float, within(0, 1), AS_NUMBER]
Reynolds = Annotated[float, within(*REYNOLDS_RANGE), AS_NUMBER]
Mach = Annotated[float, within(*MACH_RANGE), AS_NUMBER]
NCrit = Annotated[float, within(*N_CRIT_RANGE), AS_NUMBER]
Lift = Annotated[float, within(*LIFT_RANGE), AS_NUMBER]
Bound = Annotated[float | str, BeforeValidator(parse_bound)]
Format = Annotated[int, within(1, 1000), AS_WHOLE]


def _flap_angle(value: object) -> float:
    angle = parse_number(value)
    if not FLAP_RANGE[0] <= angle <= FLAP_RANGE[1]:
        raise ValueError(
            f"{angle:g}° is too far to trust the solvers. Give {FLAP_RANGE[0]} to {FLAP_RANGE[1]}"
        )
    return angle


FlapAngle = Annotated[float, within(*FLAP_RANGE), BeforeValidator(_flap_angle)]


class KeyGroup(BaseModel):
    """A group of keys, which refuses any other.

    A key's docstring describes it in the JSON Schema. `scripts/case_schema.py` reads those, since pydantic's
    `use_attribute_docstrings` would add a tenth of a second to the start of every command.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, serialize_by_alias=True, defer_build=True)


AnyKeyGroup = TypeVar("AnyKeyGroup", bound=KeyGroup)


class Range(KeyGroup):
    """A lower bound, an upper bound, or both. Each is a number, or relative to `start` or a named point."""

    min: Bound | None = None
    max: Bound | None = None

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("sets no limit. Give min, max or both")
        if self.low > self.high:
            raise ValueError(f"min {self.low:g} is above max {self.high:g}. Swap them or change one")
        return self

    @property
    def low(self) -> float:
        """`min`, or −∞ while that is no number."""
        return self.min if isinstance(self.min, float) else -math.inf

    @property
    def high(self) -> float:
        """`max`, or ∞ while that is no number."""
        return self.max if isinstance(self.max, float) else math.inf

    @property
    def is_relative(self) -> bool:
        return isinstance(self.min, str) or isinstance(self.max, str)

    @property
    def uses_start(self) -> bool:
        return START in (name_in(self.min), name_in(self.max))

    def resolved(self, start: float) -> Self:
        """With numbers for the bounds that are relative to the start, whose own value is `start`."""
        sides = {"min": self.min, "max": self.max}
        numbers = {k: resolve(v, start) for k, v in sides.items() if v is not None and name_in(v) == START}
        return self.model_copy(update=numbers)


class LiftRange(KeyGroup):
    """Every lift from one to the other."""

    first: Lift = Field(alias="from")
    last: Lift = Field(alias="to")
    steps: Annotated[int, within(2, MOST_POINTS), AS_WHOLE] | None = None
    """How many evenly spaced points stand for the range."""

    @model_validator(mode="after")
    def _is_rising(self) -> Self:
        if self.first >= self.last:
            fix = "Swap them" if self.first > self.last else "Give one number for a single lift"
            raise ValueError(f"from {self.first:g} is not below to {self.last:g}. {fix}")
        return self

    @property
    def count(self) -> int:
        fewest, most = _USUAL_STEPS
        return self.steps or min(max(math.ceil((self.last - self.first) / _STEP_OF_RANGE) + 1, fewest), most)


def parse_lift(value: object) -> float | str | LiftRange:
    """A point's `cl`: a number, a range, max or min. Pydantic's union would report a fault three times."""
    if isinstance(value, dict | LiftRange):
        return LiftRange.model_validate(value)
    if isinstance(word := _word(value), str) and word in STALLS:
        return word
    try:
        cl = parse_number(value)
    except ValueError as error:
        raise ValueError(f"{error}, or as {{from: 0.2, to: 1}}, max or min") from None
    if not LIFT_RANGE[0] <= cl <= LIFT_RANGE[1]:
        raise ValueError(f"{cl:g} is out of range. Give {LIFT_RANGE[0]} to {LIFT_RANGE[1]}")
    return cl


def parse_alpha(value: object) -> float | str:
    """An angle in degrees, or an expression that is relative to a named point's angle."""
    angle = parse_bound(value)
    if isinstance(angle, float) and not ALPHA_RANGE[0] <= angle <= ALPHA_RANGE[1]:
        raise ValueError(f"{angle:g} is out of range. Give {ALPHA_RANGE[0]} to {ALPHA_RANGE[1]}")
    if isinstance(angle, str):
        name, step, share = Relative.of(angle)
        if abs(step) > ALPHA_RANGE[1] or abs(share) > 1:
            raise ValueError(f"{angle} is too far from {name}. Stay within {ALPHA_RANGE[1]}° or 100%")
    return angle


def _count_or_start(value: object) -> int | str:
    if name_in(bound := parse_bound(value)) == START:
        return str(bound)
    if not 0 <= (count := parse_whole(value)) <= 200:
        raise ValueError(f"{count} is out of range. Give 0 to 200")
    return count


class Reversals(KeyGroup):
    max: Annotated[int | Annotated[str, Field(pattern="^start")], BeforeValidator(_count_or_start)]
