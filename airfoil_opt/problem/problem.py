"""A case made ready for a search: variables in, scores out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Coefficients, Condition
from airfoil_opt.case.case import Case
from airfoil_opt.case.orientation import flipped_case, is_upside_down
from airfoil_opt.geometry.airfoil import Airfoil, Array, Spline
from airfoil_opt.geometry.bspline import ShapeSpace
from airfoil_opt.geometry.fitting import fit_error, fit_space, refitted_variables
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.objective import Objective
from airfoil_opt.problem.point_limits import PointLimits, StartValues
from airfoil_opt.problem.points import OperatingPoints, Span
from airfoil_opt.problem.result import Assessment
from airfoil_opt.problem.shape_limits import ShapeLimits
from xfoil_bridge import Lift

MISSED_LIFT_SCALE = 0.05  # as for a limit on Cl
_UNCERTAINTY_COST = 1.0  # share by which the cost rises for each unit of confidence that is lacking
_MISFIT_COST = 18.0  # and for each chord of shape that NeuralFoil cannot represent, such as a hook
_SLIGHT_MISFIT = 3e-4  # smooths that cost near zero, where a kink would slow a search
_CLOSE_FIT = 4e-4  # chords; a greater error of fit can change the drag by more than XFoil scatters
_EDGE = 0.999  # of a variable
_FLAP_STEP = 0.3  # of a flap's travel, in one smooth step: a few degrees


@dataclass(frozen=True, eq=False)
class Scores:
    """One value a shape. A shape that a solver failed on has an infinite cost."""

    objective: Array  # as reported
    cost: Array  # as searched: with the drag beside the points, and a surcharge where NeuralFoil is unsure
    violation: Array  # the sum over the limits
    uncertainty: Array  # that surcharge, as a share of the cost

    def total(self, penalty: float) -> Array:
        """F = Cd + p·ΣPi."""
        return self.cost + penalty * self.violation


class Problem:
    """A candidate is `size` variables: those of the shape, then one for each free flap.

    At zero they give the start. Where `needs_start`, call `set_start` before any candidate is scored.

    Attributes:
        given: The user's case.
        case: The same, or if `is_flipped` its mirror image, so that the lift is mostly positive. Every
            airfoil and coefficient here is the same way up as this one.
        tilt: Degrees by which the chord of every design rises over the x axis, to which angles refer.
    """

    def __init__(self, given: Case) -> None:
        self.given, self.is_flipped = given, is_upside_down(given)
        self.case = case = flipped_case(given) if self.is_flipped else given
        self.tilt = case.airfoil.tilt if case.airfoil.keeps_tilt else 0.0
        self.penalty = case.settings.constraints.penalty
        self.shape_limits = ShapeLimits(case)
        self.set_points(())
        self.start_flaps = np.zeros(len(self.points.free_flaps))  # degrees
        self.predictions = 0  # shapes given to NeuralFoil

    def set_points(self, kept_polar: Sequence[Span]) -> None:
        """Lay out the operating points, with the parts of the polar that `keep` holds."""
        self.points = OperatingPoints(self.case, -1 if self.is_flipped else 1, kept_polar)
        self.objective = Objective(self.points)
        self.point_limits = PointLimits(self.case, self.points)
        targets = [condition.target for condition in self.points.conditions]
        self.wanted_lift = np.array(
            [target.value if isinstance(target, Lift) else np.nan for target in targets]
        )

    @property
    def needs_start(self) -> bool:
        """Whether a goal or a bound is measured against the start's coefficients."""
        return not self.objective.is_drag or self.point_limits.uses_start

    def set_start(self, start: StartValues) -> None:
        """Measure the goals and the bounds against the starting airfoil."""
        self.objective.set_references(start.coefficients)
        self.point_limits = PointLimits(self.case, self.points, start)

    @cached_property
    def outline(self) -> Array:
        """The (n, 2) points that the spline is fitted to."""
        return self.case.start.scaled_outline(self.case.settings)

    @cached_property
    def space(self) -> ShapeSpace:
        shape = self.case.settings.shape
        assert shape.control_points is not None
        return fit_space(self.outline, shape.control_points, shape.symmetric)

    @cached_property
    def fitted_start(self) -> Array:
        """The (size,) variables of the start: zero, unless `hybrid` needs a closer fit, and can have one."""
        fits = [np.zeros(self.size)]
        if self.case.settings.optimizer.method != "sca" and self._misfit(fits[0]) > _CLOSE_FIT:
            heights = Profiles.of(Airfoil("", self.outline)).heights[0]
            fits.append(np.r_[refitted_variables(self.space, heights), fits[0][self.space.size :]])
            fits.sort(key=self._misfit)
        return fits[0]

    @cached_property
    def fit_error(self) -> float:
        """The greatest distance between `outline` and the spline of `fitted_start`, in chords."""
        return self._misfit(self.fitted_start)

    def _misfit(self, variables: Array) -> float:
        return fit_error(Airfoil("", self.outline), self.space.airfoil(variables[: self.space.size], ""))

    @property
    def size(self) -> int:
        return self.space.size + len(self.start_flaps)

    @property
    def moving(self) -> list[int]:
        """The variables that SQP moves: each control point's y, and the flaps."""
        return [*range(1, self.space.size, 2), *range(self.space.size, self.size)]

    @property
    def flap_travel(self) -> Array:
        """Degrees by which each free flap turns at a variable of 1: to the farther end of its range."""
        flap = self.case.settings.flap
        return np.maximum(self.start_flaps - flap.min, flap.max - self.start_flaps) if flap else np.zeros(0)

    def flaps(self, variables: Array) -> Array:
        """The (..., free flaps) degrees of (..., size) variables."""
        angles = self.start_flaps + variables[..., self.space.size :] * self.flap_travel
        flap = self.case.settings.flap
        return np.clip(angles, flap.min, flap.max) if flap else angles

    def flaps_of(self, assessment: Assessment) -> Array:
        """The (free flaps,) degrees at which an airfoil was assessed."""
        angles = dict(
            zip(
                self.points.shown_order("design"),
                (point.flap or 0 for point in assessment.points),
                strict=True,
            )
        )
        return self.points.shown_sign * np.array([angles[index] for index in self.points.free_flaps])

    def described(self, variables: Array) -> tuple[Spline, Array]:
        """A candidate's shape as a result gives it: a spline, and variables in [-1, 1] that move it.

        Both are the same way up as the user's case. If `hybrid` has gone to the edge of that range or past
        it, the spline is centred on the shape itself.
        """
        space, shape = self.space, variables[: self.space.size]
        if self.case.settings.optimizer.method != "sca" and np.abs(shape).max() > _EDGE:
            space, shape = space.centred_on(shape), np.zeros(space.size)
        if self.is_flipped:
            space, shape = space.flipped(), space.flipped_variables(shape)
        return self.given.airfoil.with_own_tilt(space.fit), shape

    def conditions(self, variables: Array) -> list[Condition]:
        """Where one candidate is solved, with its own flap angles."""
        return self.points.flapped(self.flaps(variables))

    def airfoil(self, variables: Array) -> Airfoil:
        """One candidate as it would be delivered."""
        level = self.space.airfoil(variables[: self.space.size], f"{self.case.name} (optimized)")
        return level.tilted_as(self.case.airfoil)

    def profiles(self, population: Array) -> Profiles:
        """The outlines of an (N, size) population."""
        return self.space.profiles(population[:, : self.space.size])

    def smoothing(self) -> Array:
        """A (size, size) matrix that turns independent steps into smooth changes of shape and flaps."""
        matrix, count = _FLAP_STEP * np.eye(self.size), self.space.size
        matrix[:count, :count] = self.space.smoothing()
        return matrix

    def predict(self, profiles: Profiles, flaps: Array, model: str = neural.MODEL) -> Coefficients:
        """NeuralFoil at every condition, for N shapes and their (N, free flaps) degrees."""
        self.predictions += len(profiles)
        needs, angles = self.point_limits.needs, self.points.flap_angles(flaps)
        return neural.predict(profiles, self.points.conditions, needs, model, angles, self.tilt)

    def predicted_scores(self, population: Array, model: str) -> Scores:
        """The scores of an (N, size) population by one of NeuralFoil's sizes."""
        profiles = self.profiles(population)
        predicted = self.predict(profiles, self.flaps(population), model)
        return self.score(predicted, self.shape_limits.violation(profiles))

    def violations(self, coefficients: Coefficients, clearances: float = 1) -> Array:
        """(shapes, limited conditions) violations: of the limits, and of a fixed lift that is missed.

        `clearances` is how many times its usual clearance to keep from each limit.
        """
        missed_lift = np.fmax(
            np.abs(coefficients.cl[:, : self.points.limited] - self.wanted_lift[: self.points.limited])
            - neural.LIFT_TOLERANCE / 2,
            0,
        )
        return self.point_limits.violations(coefficients, clearances) + MISSED_LIFT_SCALE * missed_lift

    def score(self, coefficients: Coefficients, shape_violation: Array, clearances: float = 1) -> Scores:
        """From coefficients at every condition, and the shapes' own violations."""
        count = len(self.points.design)
        lacking = np.maximum(neural.TRUSTED - coefficients.confidence[:, :count], 0).mean(axis=1)
        misfit = np.hypot(coefficients.misfit[:, 0], _SLIGHT_MISFIT) - _SLIGHT_MISFIT
        uncertainty = _UNCERTAINTY_COST * lacking + _MISFIT_COST * misfit
        cost = self.objective.cost(coefficients.cl, coefficients.cd) * (1 + uncertainty)
        violation = shape_violation + self.violations(coefficients, clearances).sum(axis=1)
        failed = np.isnan(cost + violation) | np.isnan(coefficients.cd[:, :count]).any(axis=1)
        cost, violation = np.where(failed, np.inf, cost), np.where(failed, np.inf, violation)
        return Scores(self.objective.value(coefficients), cost, violation, uncertainty)
