"""What an optimization gives back. Lengths are chords and angles are degrees."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from airfoil_opt.aero.boundary_layer import LayerSource, layer_tables
from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.solver import SolverName, label
from airfoil_opt.case.case import Case
from airfoil_opt.geometry.airfoil import Airfoil, Array, Spline
from airfoil_opt.notebook import Drawn, Row, chosen
from airfoil_opt.problem.limits import Check
from airfoil_opt.quantities.shape import Measures
from xfoil_bridge import BoundaryLayer, Flow, Solution

Status = Literal["ok", "infeasible", "interrupted"]


@dataclass(frozen=True)
class PointResult:
    """One operating point. Where the solver failed, the figures are None and `failure` says why."""

    flow: Flow
    source: int  # index of the case's point that it comes from
    kind: str  # what is fixed: `cl` or `alpha`, or `stall` at a greatest or a usable lift
    goal: str
    weight: float
    flap: float | None  # None without a flap
    alpha: float | None = None
    cl: float | None = None
    cd: float | None = None
    cm: float | None = None  # about the quarter chord
    lift_to_drag: float | None = None
    cp_min: float | None = None
    local_mach: float | None = None  # at the suction peak; above 1, the figures are void
    transition_upper: float | None = None
    transition_lower: float | None = None
    panels: int | None = None  # the XFoil paneling that gave the figures; another one agreed with it
    failure: str | None = None
    pressure: Array | None = field(default=None, compare=False, repr=False)  # (n, 2): x and Cp
    label: str = ""  # in tables and messages, such as `point 1, Cl 0.45`
    name: str | None = None  # the point's name in the case, if it has one
    hinge_moment: float | None = None  # None without a flap
    stall_margin: float | None = None  # degrees; None unless the case limits it
    is_bound: bool = False  # whether the sweep ended short of the stall, which understates its Cl or margin
    cd_pressure: float | None = None  # Cd less its skin friction; NeuralFoil gives none
    boundary_layer: BoundaryLayer | None = field(default=None, compare=False, repr=False)  # if it is drawn

    def row(self) -> Row:
        """Its figures and its flow, as result.json lists them."""
        others = ("flow", "pressure", "boundary_layer")
        figures = {name: value for name, value in vars(self).items() if name not in others}
        return figures | {"supersonic": self.is_supersonic} | vars(self.flow)

    @property
    def solution(self) -> Solution | None:
        """Its figures as the solver gave them; None if it failed."""
        if self.failure:
            return None
        return Solution(**{name: getattr(self, name) for name in Solution.__dataclass_fields__})

    @property
    def endurance(self) -> float | None:
        """Cl^1.5/Cd, with the sign of the lift."""
        return (
            None if self.cl is None or self.lift_to_drag is None else self.lift_to_drag * abs(self.cl) ** 0.5
        )

    @property
    def is_supersonic(self) -> bool:
        return self.local_mach is not None and self.local_mach > 1


@dataclass(frozen=True)
class Assessment:
    """One airfoil's shape, coefficients, objective and limits in one case."""

    airfoil: Airfoil
    geometry: Measures
    points: tuple[PointResult, ...]
    objective: float | None  # None if a point with a goal failed
    limits: tuple[Check, ...]
    between: tuple[PointResult, ...] = ()  # the lifts between a range's points, where its limits hold too
    polars: tuple[Polar, ...] = ()
    kept: tuple[PointResult, ...] = ()  # the stalls and the off-design points that `keep` adds
    rough_polars: tuple[Polar, ...] = ()  # the first of `polars` again, with a dirty leading edge

    @property
    def feasible(self) -> bool:
        return all(point.failure is None for point in self.points) and all(
            check.holds for check in self.limits
        )

    @property
    def violation(self) -> float:
        """The sum of its limits' scaled violations. A point with no solution adds 1."""
        return sum(check.violation for check in self.limits) + sum(
            bool(point.failure) for point in self.points
        )


@dataclass(frozen=True)
class LimitCost:
    """A limit that binds, and what a small easing of it would gain."""

    key: str  # the limit's key path in the case
    side: str  # min or max
    easing: float  # the change in the bound; over a range of lift, at the point where it binds most
    change_percent: float  # in the objective, by the search's corrected NeuralFoil
    text: str  # the same in words


@dataclass(frozen=True)
class OffDesign:
    """The start and the design in one flow that the case may not have asked about."""

    name: str  # rough, turbulent, slow, fast or polar
    # The mean Cd at the design's lifts where both have a solution, weighted as in the objective. For
    # `polar`, it is the plain mean over the lifts outside the case's.
    initial: float | None
    optimized: float | None
    solver: SolverName
    points: int  # how many those are
    worst_change: float | None  # the greatest rise in Cd at one lift, as a share; negative if it always falls
    worst_point: str  # the label of that point
    unsolved: tuple[str, ...]  # the labels of the lifts at which the design has no solution
    keep: str | None  # if the loss is worth a warning, the `keep` that prevents it
    start_unsolved: tuple[str, ...] = ()  # the labels of the lifts at which the start has no solution


@dataclass(frozen=True)
class StallChange:
    """One landmark of the stall, on the start and on the design. A Cl is None if its side has no solution."""

    lift: str  # greatest or usable
    sign: int  # of its side of the polar
    reynolds: float
    initial: float | None
    optimized: float | None
    initial_is_bound: bool  # whether the sweep ended short of it, so that it may lie further from zero
    optimized_is_bound: bool


@dataclass(frozen=True)
class Loss:
    """A figure in which the design is clearly worse than the start."""

    name: str  # moment, opposite_stall, rough_stall, drag_below, stiffness or rear_depth
    initial: float
    optimized: float | None  # None if the design has no solution there
    solver: SolverName | None  # None for a figure of the shape
    remedy: str  # the options that would hold it, to add to the command
    changes: dict[str, Any]  # the same, as the `overrides` of a case
    cl: float | None = None  # the lift at which a Cm or a Cd is taken
    reynolds: float | None = None
    optimized_is_bound: bool = False  # whether the sweep ended short of the stall


@dataclass(frozen=True)
class PartialGain:
    """The objective over only those design points at which both the start and the design have a solution."""

    initial: float
    optimized: float
    points: int  # how many those are
    of: int  # how many points have a goal


@dataclass(frozen=True)
class ScaledStart:
    """The start, only scaled to the thickness, camber and gap that the case asks for."""

    thickness: float
    objective: float
    missed_keys: tuple[str, ...]  # the key paths of the limits that rule it out, the worst miss first
    text: str  # its figures and its worst miss, in words


class Step(NamedTuple):
    """The best design after one iteration: a row of the history. `solver` made its figures."""

    run: int
    iteration: int
    phase: str
    objective: float | None
    penalty: float | None
    solver: str


@dataclass
class Audit:
    """Candidates that screening skipped and XFoil solved all the same, and how many of them won."""

    checked: int = 0
    missed: int = 0


@dataclass(frozen=True)
class Evaluations:
    """How many evaluations the search needed."""

    candidates: int  # shapes that the search proposed
    xfoil: int  # points that XFoil solved for the search; each paneling counts
    neuralfoil: int  # shapes that NeuralFoil scored


@dataclass(frozen=True)
class Result(Drawn):
    """The outcome of one run.

    `optimized` is the best feasible design, or with the status `infeasible` the one that came nearest.
    """

    case: Case
    status: Status
    solver: SolverName  # of every figure in `initial` and `optimized`
    solver_version: str
    initial: Assessment
    optimized: Assessment
    kept_start: bool  # nothing beat the starting airfoil, so `optimized` is that
    variables: tuple[float, ...]
    objective_name: str
    stop_reason: str
    history: tuple[Step, ...]
    evaluations: Evaluations
    audit: Audit
    fit: Spline  # the shape at which every variable is 0
    fit_error: float  # chords: the greatest distance between the start and the spline fitted to it
    limit_costs: tuple[LimitCost, ...]  # the most costly first; only `hybrid` finds them
    conflicts: tuple[str, ...]  # the limits that cannot be met together, if no design is feasible
    warnings: tuple[str, ...]
    seconds: float
    off_design: tuple[OffDesign, ...] = ()
    suggested_keep: tuple[str, ...] = ()  # the items of `keep` that the warnings name
    conflict_keys: tuple[str, ...] = ()  # the case's key paths of `conflicts`
    partial_gain: PartialGain | None = None  # only if the start has no solution at some point with a goal
    stalls: tuple[StallChange, ...] = ()
    scaled_start: ScaledStart | None = None  # only if it scores clearly better than the design
    gives_up: tuple[Loss, ...] = ()

    @property
    def solver_label(self) -> str:
        return label(self.solver, self.solver_version)

    @property
    def assessments(self) -> tuple[Assessment, Assessment]:
        """`initial` and `optimized`."""
        return self.initial, self.optimized

    @property
    def shared_points(self) -> tuple[list[PointResult], list[PointResult]]:
        """The design points at which both airfoils have a solution: the start's, and the design's."""
        pairs = zip(self.initial.points, self.optimized.points, strict=True)
        solved = [(old, new) for old, new in pairs if not old.failure and not new.failure]
        return [old for old, _ in solved], [new for _, new in solved]

    def table(self, name: str = "points") -> list[Row]:
        """Rows for `pandas.DataFrame`. The column `airfoil` is `initial` or `optimized`."""
        tables: dict[str, list[Row]] = {"points": [], "limits": [], "polars": []}
        for airfoil, assessment in (("initial", self.initial), ("optimized", self.optimized)):
            head = {"airfoil": airfoil, "solver": self.solver}
            tables["points"] += [
                head | {"point": n} | p.row() for n, p in enumerate(assessment.points, start=1)
            ]
            tables["limits"] += [head | vars(check) | {"holds": check.holds} for check in assessment.limits]
            tables["polars"] += [head | row | head for polar in assessment.polars for row in polar.table()]
        tables["history"] = [step._asdict() for step in self.history]
        tables["off_design"] = [dict(vars(flow)) for flow in self.off_design]
        tables["stalls"] = [{"solver": self.solver} | vars(stall) for stall in self.stalls]
        tables["gives_up"] = [dict(vars(loss)) for loss in self.gives_up]
        return chosen(tables | layer_tables(layer_sources(self)), name, "table")


def layer_sources(result: Result) -> list[LayerSource]:
    """The points of both airfoils that have their boundary layer."""
    return [
        LayerSource(
            airfoil, result.solver, point.flow, point.flap, point.solution, point.is_supersonic, number
        )
        for airfoil, assessment in (("initial", result.initial), ("optimized", result.optimized))
        for number, point in enumerate(assessment.points, start=1)
        if point.boundary_layer and point.solution
    ]
