"""The keys of a case file. `docs/case.schema.json` is made from these classes."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, create_model, model_validator

from airfoil_opt.case import values
from airfoil_opt.case.text.document import as_mapping, normal_key
from airfoil_opt.case.text.numbers import parse_number
from airfoil_opt.case.values import AS_NUMBER, AS_WHOLE, AS_WORD, Fraction, KeyGroup, LiftRange, Range, within
from airfoil_opt.files import one_line
from airfoil_opt.quantities.goals import GOALS, NO_GOAL
from airfoil_opt.quantities.keeps import ALL, ALLOWANCES, KEEPS, MEANINGS, STEP_UNITS
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.quantity import Quantity
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES

CASE_FORMAT = 1


class Station(Range):
    x: Annotated[float, within(0.005, 0.995), AS_NUMBER]
    """Place along the chord."""


class Transition(KeyGroup):
    upper: Fraction | None = None
    """x/c of the trip on the upper side; 1 is free transition."""
    lower: Fraction | None = None
    """x/c of the trip on the lower side; 1 is free transition."""


class FlowKeys(KeyGroup):
    reynolds: values.Reynolds | None = None
    """Reynolds number on the chord."""
    reynolds_sqrt_cl: values.Reynolds | None = None
    """Re·√Cl, held constant as in level flight; in place of reynolds."""
    mach: values.Mach | None = None
    n_crit: values.NCrit | None = None
    """Amplification at transition: 9 is an average wind tunnel."""
    transition: Transition | None = None

    @model_validator(mode="after")
    def _has_one_reynolds(self) -> Self:
        if self.reynolds is not None and self.reynolds_sqrt_cl is not None:
            raise ValueError("has both reynolds and reynolds_sqrt_cl. Keep one")
        return self


def _one_line(text: object) -> object:
    return one_line(text) if isinstance(text, str) else text


def _step_allowance(unit: str, value: object) -> float | str | None:
    """A step in a coefficient, or a percentage of the start's value."""
    if value is None:
        return None
    if not 0 <= (size := parse_number(value)) <= 1:
        raise ValueError(f"{value} is out of range. Give a {unit} from 0 to 1, or a percentage such as 5%")
    return f"{100 * size:.12g}%" if str(value).rstrip().endswith("%") else size


def _share_allowance(value: object) -> float | None:
    """A share of the start's value."""
    if value is None:
        return None
    if not 0 <= (share := parse_number(value)) <= 1:
        raise ValueError(f"{value} is out of range. Give a share from 0 to 1, or a percentage such as 5%")
    return share


def _with_allowances(value: object) -> object:
    """From the list or the mapping of `keep`. True, or no value, stands for the usual allowance."""
    if not isinstance(given := as_mapping(value), dict):
        if isinstance(given, Keep):
            return given
        raise ValueError(
            f"expected a list such as [{', '.join(KEEPS[:3])}], or a mapping such as {{rough: 5%}}"
        )
    kept: dict[str, object] = {}
    for name, allowance in given.items():
        word = "true" if allowance is None else normal_key(str(allowance))
        is_on, is_off = word in ("true", "yes"), word in ("false", "no")
        if name != ALL:
            kept[name] = None if is_off else ALLOWANCES.get(name, 0) if is_on else allowance
        elif is_on or is_off:
            kept = ALLOWANCES | kept if is_on else {}
        else:
            raise ValueError(f"{ALL} takes true or false. Give an allowance to each item by its own name")
    return {name: allowance for name, allowance in kept.items() if allowance is not None or name not in KEEPS}


def _ranges(quantities: Iterable[Quantity]) -> dict[str, Any]:
    """A field for the limit on each quantity."""
    return {
        quantity.name: (Range | None, Field(None, description=quantity.meaning)) for quantity in quantities
    }


class _OtherConstraints(KeyGroup):
    thickness_at: Annotated[tuple[Station, ...], Field(max_length=50)] = ()
    """Thickness at spar stations."""
    reversals: values.Reversals | None = None
    """Changes in the sign of curvature, on each side."""
    penalty: Annotated[float, within(1e-6, 1e6), AS_NUMBER] = 1.0
    """p in F = Cd + p·ΣPi."""


if TYPE_CHECKING:
    GoalName = str

    class Limits(KeyGroup):
        def __getattr__(self, name: str) -> Range | None: ...

    class Constraints(_OtherConstraints):
        def __getattr__(self, name: str) -> Range | None: ...

    class Keep(KeyGroup):
        def __getattr__(self, name: str) -> float | str | None: ...

else:
    GoalName = Literal[tuple(GOALS)]
    Limits = create_model("Limits", __base__=KeyGroup, **_ranges(POINT_QUANTITIES.values()))
    Constraints = create_model(
        "Constraints", __base__=_OtherConstraints, **_ranges(SHAPE_QUANTITIES.values())
    )
    Keep = create_model(
        "Keep",
        __base__=KeyGroup,
        **{
            name: (
                Annotated[float | str | None, BeforeValidator(partial(_step_allowance, STEP_UNITS[name]))]
                if name in STEP_UNITS
                else Annotated[Fraction | None, BeforeValidator(_share_allowance)],
                Field(None, description=meaning),
            )
            for name, meaning in MEANINGS.items()
        },
    )


_WRITTEN_KEEP: Any = list[Literal[KEEPS]] | Keep  # type: ignore[valid-type]
Kept = Annotated[Keep, BeforeValidator(_with_allowances, json_schema_input_type=_WRITTEN_KEEP)]


class Point(FlowKeys):
    name: Annotated[str, Field(min_length=1, max_length=60), BeforeValidator(_one_line)] | None = None
    """A label for tables and charts. Another point's alpha, and any bound, may refer to it."""
    cl: (
        Annotated[values.Lift | LiftRange | Literal["max", "min"], BeforeValidator(values.parse_lift)] | None
    ) = None
    """A fixed lift coefficient, a range of them, or max or min for a stall."""
    alpha: (
        Annotated[Annotated[float, within(*values.ALPHA_RANGE)] | str, BeforeValidator(values.parse_alpha)]
        | None
    ) = None
    """Angle of attack in degrees, or that of a named point, as `clean + 1`; in place of cl."""
    weight: Annotated[float, within(0, 1e6), AS_NUMBER] | None = None
    """Share in the objective; 0 makes the point a limit only."""
    goal: Annotated[GoalName, AS_WORD] = "drag"
    limits: Limits = Limits()
    flap: values.FlapAngle | None = None
    """A set deflection; without it, the search chooses one."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.cl is None) == (self.alpha is None):
            raise ValueError("needs either cl or alpha, and not both")
        goal = GOALS[self.goal]
        if self.goal == NO_GOAL and self.weight:
            raise ValueError("has a weight but `goal: none`. Remove one of them")
        if self.stall_sign and self.share and not goal.is_lift:
            raise ValueError(
                f"`cl: {self.cl}` needs `goal: lift` to raise it, or `goal: none` with limits.cl"
            )
        allowed = [name for name, quantity in POINT_QUANTITIES.items() if quantity.at_stall]
        if self.stall_sign and self.limits.model_dump(exclude_none=True).keys() - set(allowed):
            raise ValueError(
                f"at `cl: {self.cl}` only {' and '.join(allowed)} can be limited. Use a fixed cl for the rest"
            )
        if self.lifts and goal.is_lift:
            raise ValueError("cannot gain lift at a fixed cl. Give alpha or `cl: max` instead")
        if self.lifts and self.lifts[0] <= 0 <= self.lifts[-1] and goal.needs_lift:
            raise ValueError(f"`goal: {self.goal}` has no meaning at zero lift. Use `goal: drag`")
        if self.lifts and self.limits.cl:
            raise ValueError("limits a cl that is fixed. Give alpha instead, or remove limits.cl")
        if self.alpha is not None and self.limits.alpha:
            raise ValueError("limits an alpha that is fixed. Give cl instead, or remove limits.alpha")
        return self

    @property
    def lifts(self) -> list[float]:
        """The fixed lifts that it stands for, rising; none at an angle or at the stall."""
        if isinstance(self.cl, LiftRange):
            step = (self.cl.last - self.cl.first) / (self.cl.count - 1)
            return [round(self.cl.first + index * step, 6) + 0.0 for index in range(self.cl.count)]
        return [self.cl] if isinstance(self.cl, float) else []

    @property
    def stall_sign(self) -> int:
        """1 at `cl: max`, −1 at `cl: min`, and else 0."""
        return values.STALLS[self.cl] if isinstance(self.cl, str) else 0

    @property
    def share(self) -> float:
        """Its weight in the objective."""
        return 0.0 if self.goal == NO_GOAL else 1.0 if self.weight is None else self.weight


class FlapKeys(KeyGroup):
    """A plain flap. Degrees are positive down."""

    hinge: Annotated[float, within(*values.HINGE_RANGE), AS_NUMBER] = 0.75
    """x/c of the hinge."""
    height: Fraction = 0.5
    """The hinge's place in the thickness: 0 on the lower surface, 1 on the upper."""
    min: values.FlapAngle = -5.0
    max: values.FlapAngle = 10.0

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min {self.min:g} is above max {self.max:g}. Swap them or change one")
        return self


class Shape(KeyGroup):
    control_points: Annotated[int, within(7, 32), AS_WHOLE] | None = None
    """Free control points of the B-spline."""
    trailing_edge_gap: Annotated[float, within(0, 0.3), AS_NUMBER] | None = None
    """In chords; the start's unless given."""
    symmetric: bool = False
    smoothness: Annotated[float, within(0, 100), AS_NUMBER] = 1.0
    """A factor on the search's preference for a smooth curvature. sca has none."""


class Optimizer(KeyGroup):
    method: Annotated[Literal["hybrid", "cmaes", "sca"], AS_WORD] = "hybrid"
    agents: Annotated[int, within(2, 1000), AS_WHOLE] = 30
    iterations: Annotated[int, within(1, 100_000), AS_WHOLE] = 1000
    """sca takes exactly this many; hybrid and cmaes at most this many."""
    solves: Annotated[int, within(1, 1_000_000), AS_WHOLE] = 2000
    """After so many of XFoil's points, hybrid and cmaes only look for a design that meets the limits."""
    runs: Annotated[int, within(1, 100), AS_WHOLE] = 1
    """Independent searches, of which the best is kept."""
    seed: Annotated[int, Field(ge=0, le=2**63), AS_WHOLE] = 0
    lift_margin: Annotated[float, within(0, 0.5), AS_NUMBER] | None = None
    """How far in Cl low drag should reach past the design points."""


class SolverKeys(KeyGroup):
    name: Annotated[Literal["auto", "xfoil", "neuralfoil"], AS_WORD] = "auto"
    screening: bool = True
    """Whether NeuralFoil chooses the candidates that XFoil solves."""
    path: str | None = None
    """The XFoil program."""


class Settings(KeyGroup):
    """An airfoil-opt case."""

    format: values.Format = CASE_FORMAT
    """Version of the case format."""
    name: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    airfoil: Annotated[str, Field(min_length=1)]
    """A NACA code, a name in AeroSandbox's library, or a path from this file."""
    level: bool = True
    """False keeps a tilted chord, on the design too, so that angles refer to the file's x axis."""
    shape: Shape = Shape()
    flow: FlowKeys = FlowKeys()
    flap: FlapKeys | None = None
    keep: Kept = Keep()
    """What must be no worse than on the starting airfoil: a list, or a mapping of allowances."""
    points: Annotated[tuple[Point, ...], Field(min_length=1, max_length=values.MOST_POINTS)]
    constraints: Constraints = Constraints()
    optimizer: Optimizer = Optimizer()
    solver: SolverKeys = SolverKeys()

    def label(self, index: int) -> str:
        """What people read for a point: its name, or else its place in the case."""
        return self.points[index].name or f"point {index + 1}"

    def index_of(self, name: str) -> int:
        """The place of the point with this name, in any letter case. Raises ValueError if there is none."""
        return [(point.name or "").casefold() for point in self.points].index(name.casefold())
