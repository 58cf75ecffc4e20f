"""The keys of a wing file. Lengths are metres, masses kilograms, speeds m/s and angles degrees."""

from functools import partial
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from airfoil_opt.case import values
from airfoil_opt.case.schema import Constraints, Keep, Kept, Optimizer, Shape, SolverKeys, Transition
from airfoil_opt.case.text.numbers import parse_measure
from airfoil_opt.case.values import AS_NUMBER, KeyGroup, within

WING_FORMAT = 1
FEWEST_STATIONS, MOST_STATIONS = 2, 20


def _with_unit(units: dict[str, float]) -> BeforeValidator:
    return BeforeValidator(partial(parse_measure, units=units))


_AS_LENGTH = _with_unit({"m": 1, "cm": 0.01, "mm": 0.001, "in": 0.0254, '"': 0.0254, "ft": 0.3048})
_AS_MASS = _with_unit({"kg": 1, "g": 0.001, "lb": 0.45359237, "lbs": 0.45359237, "oz": 0.028349523125})
_AS_ANGLE = _with_unit({"deg": 1, "°": 1})
_AS_SPEED = _with_unit(
    {"m/s": 1, "ft/s": 0.3048, "mph": 0.44704}
    | dict.fromkeys(("km/h", "kph"), 1 / 3.6)
    | dict.fromkeys(("kt", "kts", "kn"), 1852 / 3600)
)


class _Span(KeyGroup):
    first: float = Field(alias="from")
    last: float = Field(alias="to")

    @model_validator(mode="after")
    def _has_width(self) -> Self:
        if self.first == self.last:
            raise ValueError("from and to are the same. Give the range that you fly at")
        return self


class SpeedRange(_Span):
    first: Annotated[float, within(0.5, 400), _AS_SPEED] = Field(alias="from")
    last: Annotated[float, within(0.5, 400), _AS_SPEED] = Field(alias="to")


class WingLiftRange(_Span):
    first: Annotated[float, within(0.02, 3), AS_NUMBER] = Field(alias="from")
    last: Annotated[float, within(0.02, 3), AS_NUMBER] = Field(alias="to")


class StationKeys(KeyGroup):
    y: Annotated[float, Field(ge=0), _AS_LENGTH]
    x: Annotated[float, _AS_LENGTH] = 0.0
    z: Annotated[float, _AS_LENGTH] = 0.0
    chord: Annotated[float, Field(ge=0.002), _AS_LENGTH]
    twist: Annotated[float, within(-20, 20), _AS_ANGLE] = 0.0
    airfoil: Annotated[str, Field(min_length=1)]
    constraints: Constraints = Constraints()


class WingFlow(KeyGroup):
    n_crit: values.NCrit = 9.0
    transition: Transition = Transition()

    @model_validator(mode="before")
    @classmethod
    def _has_no_speed(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and (given := keys.keys() & {"reynolds", "reynolds_sqrt_cl", "mach"}):
            raise ValueError(
                f"a wing takes no {min(given)}, since its speeds and chords set the flow. Remove it"
            )
        return keys


class Ribs(KeyGroup):
    spacing: Annotated[float, Field(ge=0.001), _AS_LENGTH] | None = None


class WingKeys(KeyGroup):
    """A wing file."""

    format: values.Format = WING_FORMAT
    name: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    mass: Annotated[float, within(1e-4, 1e6), _AS_MASS]
    altitude: Annotated[float, within(-500, 20_000), _AS_LENGTH] = 0.0
    speed: SpeedRange | None = None
    cl: WingLiftRange | None = None
    other_drag: Annotated[float, within(0, 0.5), AS_NUMBER] = 0.0
    tip_margin: Annotated[float, within(0, 0.5), AS_NUMBER] | None = None
    stations: tuple[StationKeys, ...]
    level: bool = True
    ribs: Ribs = Ribs()
    flow: WingFlow = WingFlow()
    keep: Kept = Keep()
    constraints: Constraints = Constraints()
    shape: Shape = Shape()
    optimizer: Optimizer = Optimizer()
    solver: SolverKeys = SolverKeys()
