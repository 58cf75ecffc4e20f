"""The keys of a case file. `docs/case.schema.json` is made from these classes."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from airfoil_opt.case.values import (
    ALPHA_RANGE,
    AS_NUMBER,
    AS_WHOLE,
    AS_WORD,
    HINGE_RANGE,
    MOST_POINTS,
    STALL,
    FlapAngle,
    Format,
    Fraction,
    Goal,
    Lift,
    LiftRange,
    Mach,
    NCrit,
    Range,
    Reversals,
    Reynolds,
    Section,
    parse_lift,
    within,
)

CASE_FORMAT = 1


class Station(Range):
    x: Annotated[float, within(0.005, 0.995), AS_NUMBER]
    """Place along the chord."""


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


class Point(FlowKeys):
    cl: Annotated[Lift | LiftRange | Literal["max"], BeforeValidator(parse_lift)] | None = None
    """A fixed lift coefficient, a range of them, or max for the stall."""
    alpha: Annotated[float, within(*ALPHA_RANGE), AS_NUMBER] | None = None
    """Fixed angle of attack in degrees; in place of cl."""
    weight: Annotated[float, within(0, 1e6), AS_NUMBER] | None = None
    """Share in the objective; 0 makes the point a limit only."""
    goal: Annotated[Goal, AS_WORD] = "drag"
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

    hinge: Annotated[float, within(*HINGE_RANGE), AS_NUMBER] = 0.75
    """x/c of the hinge."""
    min: FlapAngle = -5.0
    max: FlapAngle = 10.0

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min {self.min:g} is above max {self.max:g}. Swap them or change one")
        return self


class Shape(Section):
    control_points: Annotated[int, within(7, 32), AS_WHOLE] | None = None
    """Free control points of the B-spline."""
    trailing_edge_gap: Annotated[float, within(0, 0.3), AS_NUMBER] | None = None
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
    penalty: Annotated[float, within(1e-6, 1e6), AS_NUMBER] = 1.0
    """p in F = Cd + p·ΣPi."""


class Optimizer(Section):
    method: Annotated[Literal["hybrid", "cmaes", "sca"], AS_WORD] = "hybrid"
    agents: Annotated[int, within(2, 1000), AS_WHOLE] = 30
    iterations: Annotated[int, within(1, 100_000), AS_WHOLE] = 1000
    """sca takes exactly this many; hybrid and cmaes at most this many."""
    runs: Annotated[int, within(1, 100), AS_WHOLE] = 1
    """Independent searches, of which the best is kept."""
    seed: Annotated[int, Field(ge=0, le=2**63), AS_WHOLE] = 0
    lift_margin: Annotated[float, within(0, 0.5), AS_NUMBER] | None = None
    """How far in Cl low drag should reach past the design points."""


class SolverKeys(Section):
    name: Annotated[Literal["auto", "xfoil", "neuralfoil"], AS_WORD] = "auto"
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
