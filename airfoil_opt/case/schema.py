"""The keys of a case file. `docs/case.schema.json` is made from these classes."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from airfoil_opt.case.document import normal_key
from airfoil_opt.case.numbers import parse_number, parse_whole

CASE_FORMAT = 1
REYNOLDS_RANGE = (1e4, 1e8)
MACH_RANGE = (0, 0.8)
N_CRIT_RANGE = (0.1, 18)
LIFT_RANGE = (-3, 4)
ALPHA_RANGE = (-25, 25)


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
Format = Annotated[int, _number(1, 1000), _AS_WHOLE]
Goal = Literal["drag", "lift_to_drag", "sink", "lift", "none"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)


class Range(Section):
    """A lower bound, an upper bound, or both."""

    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("sets no limit. Give min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min {self.min:g} is above max {self.max:g}. Swap them or change one")
        return self


class Station(Range):
    x: Annotated[float, _number(0.005, 0.995), _AS_NUMBER]
    """Place along the chord."""


class Reversals(Section):
    max: Annotated[int, _number(0, 200), _AS_WHOLE]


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


class Point(FlowKeys):
    cl: Annotated[float, _number(*LIFT_RANGE), _AS_NUMBER] | None = None
    """Fixed lift coefficient."""
    alpha: Annotated[float, _number(*ALPHA_RANGE), _AS_NUMBER] | None = None
    """Fixed angle of attack in degrees; in place of cl."""
    weight: Annotated[float, _number(0, 1e6), _AS_NUMBER] | None = None
    """Share in the objective; 0 makes the point a limit only."""
    goal: Annotated[Goal, _AS_WORD] = "drag"
    limits: PointLimits = PointLimits()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.cl is None) == (self.alpha is None):
            raise ValueError("needs either cl or alpha, and not both")
        if self.goal == "none" and self.weight:
            raise ValueError("has a weight but `goal: none`. Remove one of them")
        if self.cl is not None and self.goal == "lift":
            raise ValueError("cannot gain lift at a fixed cl. Give alpha instead")
        if self.cl is not None and self.cl <= 0 and self.goal in ("lift_to_drag", "sink"):
            raise ValueError(f"`goal: {self.goal}` needs a positive cl. Use `goal: drag`")
        if self.cl is not None and self.limits.cl:
            raise ValueError("limits a cl that is fixed. Give alpha instead, or remove limits.cl")
        return self

    @property
    def share(self) -> float:
        return 0.0 if self.goal == "none" else 1.0 if self.weight is None else self.weight


class Shape(Section):
    control_points: Annotated[int, _number(7, 24), _AS_WHOLE] | None = None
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
    points: Annotated[tuple[Point, ...], Field(min_length=1, max_length=100)]
    constraints: Constraints = Constraints()
    optimizer: Optimizer = Optimizer()
    solver: SolverKeys = SolverKeys()
