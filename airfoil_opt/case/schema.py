"""The keys of a case file. `docs/case.schema.json` is made from these classes."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from airfoil_opt.case.bounds import parse_bound, resolve
from airfoil_opt.case.document import normal_key
from airfoil_opt.case.numbers import parse_number, parse_whole

CASE_FORMAT = 1
REYNOLDS_RANGE = (1e4, 1e8)
MACH_RANGE = (0, 0.8)
N_CRIT_RANGE = (0.1, 18)
LIFT_RANGE = (-3, 4)
ALPHA_RANGE = (-25, 25)
HINGE_RANGE = (0.5, 0.95)
FLAP_RANGE = (-20, 20)  # degrees; beyond them the flow leaves the flap, and neither solver can be trusted
MOST_POINTS = 100  # with the ranges expanded
STALL = "max"

_STEP_OF_RANGE = 0.12  # in Cl, between the points that stand for a range unless `steps` is given
_USUAL_STEPS = (3, 7)


def _number(least: float, most: float) -> Any:
    return Field(ge=least, le=most)


def _word(value: object) -> object:
    return normal_key(value) if isinstance(value, str) else value


_AS_NUMBER, _AS_WHOLE, _AS_WORD = map(BeforeValidator, (parse_number, parse_whole, _word))

Number = Annotated[float, _AS_NUMBER]
Fraction = Annotated[float, _number(0, 1), _AS_NUMBER]
Reynolds = Annotated[float, _number(*REYNOLDS_RANGE), _AS_NUMBER]
Mach = Annotated[float, _number(*MACH_RANGE), _AS_NUMBER]
NCrit = Annotated[float, _number(*N_CRIT_RANGE), _AS_NUMBER]
Lift = Annotated[float, _number(*LIFT_RANGE), _AS_NUMBER]
Bound = Annotated[float | Annotated[str, Field(pattern="^start")], BeforeValidator(parse_bound)]
Format = Annotated[int, _number(1, 1000), _AS_WHOLE]
Goal = Literal["drag", "lift_to_drag", "sink", "lift", "none"]


def _flap_angle(value: object) -> float:
    angle = parse_number(value)
    if not FLAP_RANGE[0] <= angle <= FLAP_RANGE[1]:
        raise ValueError(
            f"{angle:g}° is too far to trust the solvers. Give {FLAP_RANGE[0]} to {FLAP_RANGE[1]}"
        )
    return angle


FlapAngle = Annotated[float, _number(*FLAP_RANGE), BeforeValidator(_flap_angle)]


class Section(BaseModel):
    """A group of keys, which refuses any other."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, use_attribute_docstrings=True, serialize_by_alias=True, defer_build=True
    )


class Range(Section):
    """A lower bound, an upper bound, or both. Each is a number, or `start` plus or minus a number or a %."""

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

    def resolved(self, start: float) -> Self:
        """In numbers, when the starting airfoil has the figure `start`."""
        sides = {"min": self.min, "max": self.max}
        return self.model_copy(update={k: resolve(v, start) for k, v in sides.items() if v is not None})


class Station(Range):
    x: Annotated[float, _number(0.005, 0.995), _AS_NUMBER]
    """Place along the chord."""


def _count_or_start(value: object) -> int | str:
    if isinstance(bound := parse_bound(value), str):
        return bound
    if not 0 <= (count := parse_whole(value)) <= 200:
        raise ValueError(f"{count} is out of range. Give 0 to 200")
    return count


class Reversals(Section):
    max: Annotated[int | Annotated[str, Field(pattern="^start")], BeforeValidator(_count_or_start)]


class Transition(Section):
    upper: Fraction | None = None
    """x/c of the trip on the upper side; 1 is free transition."""
    lower: Fraction | None = None
    """x/c of the trip on the lower side; 1 is free transition."""


class FlowKeys(Section):
    reynolds: Reynolds | None = None
    """Reynolds number on the chord."""
    reynolds_sqrt_cl: Reynolds | None = None
    """Re·√Cl, held constant as in level flight; in place of reynolds."""
    mach: Mach | None = None
    n_crit: NCrit | None = None
    """Amplification at transition: 9 is an average wind tunnel."""
    transition: Transition | None = None

    @model_validator(mode="after")
    def _has_one_reynolds(self) -> Self:
        if self.reynolds is not None and self.reynolds_sqrt_cl is not None:
            raise ValueError("has both reynolds and reynolds_sqrt_cl. Keep one")
        return self


class PointLimits(Section):
    cl: Range | None = None
    cd: Range | None = None
    cm: Range | None = None
    """Pitching moment about the quarter chord."""
    lift_to_drag: Range | None = None
    cp_min: Range | None = None
    """The suction peak, which is negative: {min: -1} forbids a Cp below -1."""
    local_mach: Range | None = None
    """The Mach number at the suction peak."""


class LiftRange(Section):
    """Every lift from one to the other."""

    first: Lift = Field(alias="from")
    last: Lift = Field(alias="to")
    steps: Annotated[int, _number(2, MOST_POINTS), _AS_WHOLE] | None = None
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


def _lift(value: object) -> float | str | LiftRange:
    """Picks the form itself, since a union would report its failure as all three."""
    if isinstance(value, dict | LiftRange):
        return LiftRange.model_validate(value)
    if _word(value) == STALL:
        return STALL
    try:
        cl = parse_number(value)
    except ValueError as error:
        raise ValueError(f"{error}, or as {{from: 0.2, to: 1}} or max") from None
    if not LIFT_RANGE[0] <= cl <= LIFT_RANGE[1]:
        raise ValueError(f"{cl:g} is out of range. Give {LIFT_RANGE[0]} to {LIFT_RANGE[1]}")
    return cl


class Point(FlowKeys):
    cl: Annotated[Lift | LiftRange | Literal["max"], BeforeValidator(_lift)] | None = None
    """A fixed lift coefficient, a range of them, or max for the stall."""
    alpha: Annotated[float, _number(*ALPHA_RANGE), _AS_NUMBER] | None = None
    """Fixed angle of attack in degrees; in place of cl."""
    weight: Annotated[float, _number(0, 1e6), _AS_NUMBER] | None = None
    """Share in the objective; 0 makes the point a limit only."""
    goal: Annotated[Goal, _AS_WORD] = "drag"
    limits: PointLimits = PointLimits()
    flap: FlapAngle | None = None
    """A set deflection; without it, the search chooses one."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.cl is None) == (self.alpha is None):
            raise ValueError("needs either cl or alpha, and not both")
        if self.goal == "none" and self.weight:
            raise ValueError("has a weight but `goal: none`. Remove one of them")
        if self.cl == STALL and (self.goal not in ("lift", "none") and self.share):
            raise ValueError("`cl: max` needs `goal: lift` to raise it, or `goal: none` with limits.cl")
        if self.cl == STALL and self.limits.model_dump(exclude_none=True).keys() - {"cl", "local_mach"}:
            raise ValueError(
                "at `cl: max` only cl and local_mach can be limited. Use a fixed cl for the rest"
            )
        if self.lifts and self.goal == "lift":
            raise ValueError("cannot gain lift at a fixed cl. Give alpha or `cl: max` instead")
        if self.lifts and self.lifts[0] <= 0 and self.goal in ("lift_to_drag", "sink"):
            raise ValueError(f"`goal: {self.goal}` needs a positive cl. Use `goal: drag`")
        if self.lifts and self.limits.cl:
            raise ValueError("limits a cl that is fixed. Give alpha instead, or remove limits.cl")
        return self

    @property
    def lifts(self) -> list[float]:
        """The fixed lifts that it stands for, rising; none at an angle or at the stall."""
        if isinstance(self.cl, LiftRange):
            step = (self.cl.last - self.cl.first) / (self.cl.count - 1)
            return [round(self.cl.first + index * step, 6) + 0.0 for index in range(self.cl.count)]
        return [self.cl] if isinstance(self.cl, float) else []

    @property
    def share(self) -> float:
        """Its weight in the objective."""
        return 0.0 if self.goal == "none" else 1.0 if self.weight is None else self.weight


class FlapKeys(Section):
    """A plain flap, hinged at mid-thickness. Degrees are positive down."""

    hinge: Annotated[float, _number(*HINGE_RANGE), _AS_NUMBER] = 0.75
    """x/c of the hinge."""
    min: FlapAngle = -5.0
    max: FlapAngle = 10.0

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min {self.min:g} is above max {self.max:g}. Swap them or change one")
        return self


class Shape(Section):
    control_points: Annotated[int, _number(7, 32), _AS_WHOLE] | None = None
    """Free control points of the B-spline."""
    trailing_edge_gap: Annotated[float, _number(0, 0.3), _AS_NUMBER] | None = None
    """In chords; the start's unless given."""
    symmetric: bool = False


class Constraints(Section):
    thickness: Range | None = None
    """Greatest thickness, in chords."""
    thickness_at: Annotated[tuple[Station, ...], Field(max_length=50)] = ()
    """Thickness at spar stations."""
    thickness_position: Range | None = None
    """x/c of the greatest thickness."""
    camber: Range | None = None
    area: Range | None = None
    """Area of the section, in chords squared."""
    trailing_edge_gap: Range | None = None
    leading_edge_radius: Range | None = None
    trailing_edge_angle: Range | None = None
    """Degrees between the sides over the last 2 % of the chord."""
    trailing_edge_hook: Range | None = None
    """Degrees by which either side turns between 88 % of the chord and the edge."""
    trailing_edge_wedge: Range | None = None
    """The widest wedge, in degrees, that fits inside the section from the edge to 70 %."""
    reversals: Reversals | None = None
    """Changes in the sign of curvature, on each side."""
    penalty: Annotated[float, _number(1e-6, 1e6), _AS_NUMBER] = 1.0
    """p in F = Cd + p·ΣPi."""


class Optimizer(Section):
    method: Annotated[Literal["hybrid", "cmaes", "sca"], _AS_WORD] = "hybrid"
    agents: Annotated[int, _number(2, 1000), _AS_WHOLE] = 30
    iterations: Annotated[int, _number(1, 100_000), _AS_WHOLE] = 1000
    """sca takes exactly this many; hybrid and cmaes at most this many."""
    runs: Annotated[int, _number(1, 100), _AS_WHOLE] = 1
    """Independent searches, of which the best is kept."""
    seed: Annotated[int, Field(ge=0, le=2**63), _AS_WHOLE] = 0
    lift_margin: Annotated[float, _number(0, 0.5), _AS_NUMBER] | None = None
    """How far in Cl low drag should reach past the design points."""


class SolverKeys(Section):
    name: Annotated[Literal["auto", "xfoil", "neuralfoil"], _AS_WORD] = "auto"
    screening: bool = True
    """Whether NeuralFoil chooses the candidates that XFoil solves."""
    path: str | None = None
    """The XFoil program."""


class Settings(Section):
    """An airfoil-opt case."""

    format: Format = CASE_FORMAT
    """Version of the case format."""
    name: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    airfoil: Annotated[str, Field(min_length=1)]
    """A NACA code, a name in AeroSandbox's library, or a path from this file."""
    shape: Shape = Shape()
    flow: FlowKeys = FlowKeys()
    flap: FlapKeys | None = None
    points: Annotated[tuple[Point, ...], Field(min_length=1, max_length=MOST_POINTS)]
    constraints: Constraints = Constraints()
    optimizer: Optimizer = Optimizer()
    solver: SolverKeys = SolverKeys()
