"""A case's limits on the shape."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from airfoil_opt.case.case import Case
from airfoil_opt.case.text.bounds import name_in
from airfoil_opt.case.values import Range
from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.limits import Check, Limit, limits_of
from airfoil_opt.quantities.keeps import STRUCTURAL, STRUCTURE
from airfoil_opt.quantities.shape import (
    ASYMMETRY,
    CROSSING,
    REVERSALS,
    SHAPE_QUANTITIES,
    ShapeQuantity,
    gap_error,
    thickness_at,
)

REVERSALS_KEY = "constraints.reversals"
SEARCH_NOISE = 0.7 * measures.CURVATURE_NOISE  # a search counts smaller waves than the final check does
_WAVINESS_SCALE = 0.3  # chords of violation for each radian of turning the wrong way
_TOLERANCE = 1e-4  # chords: the tolerance on a set gap and on symmetry
# The change in a figure of each unit, for each chord of error in the heights. An angle spans 0.02 chord.
_PER_RESOLUTION = {"chord": 1, "chord²": 1, "chord⁴": 0.003, "°": 3000, "": 0}
_MOST_CROSSING = 1e-7  # chords of crossing that rounding the coordinates can make


class ShapeLimits:
    """Every limit on the shape.

    Attributes:
        limits: All of them.
        continuous: Those that a search treats as constraints on a value. That leaves out the reversals, and
            the limits that are built in: the spline meets those by its construction.
        reversals: The most that a side may have.
        reversals_follow_start: Whether that number comes from the start's own.
    """

    def __init__(self, case: Case, only_written: bool = False) -> None:
        """`only_written` leaves out the default limits, which are meant for a search and not a ranking."""
        settings = case.written if only_written else case.settings
        written, shape = settings.constraints, settings.shape
        numbers = case.start.resolved(written)
        self.limits: list[Limit[ShapeQuantity]] = []
        for name, quantity in SHAPE_QUANTITIES.items():
            if bounds := getattr(written, name):
                self.limits += limits_of(quantity, f"constraints.{name}", bounds, getattr(numbers, name))
        for index, (bounds, station) in enumerate(
            zip(written.thickness_at, numbers.thickness_at, strict=True)
        ):
            self.limits += limits_of(
                thickness_at(station.x), f"constraints.thickness_at.{index}", bounds, station
            )
        self.limits += _kept_structure(case)
        self.continuous = [limit for limit in self.limits if not limit.quantity.is_built_in]

        self.reversals, self.reversals_follow_start = int(REVERSALS[0].plausible[1]), False
        if written.reversals and numbers.reversals:
            self.reversals = int(numbers.reversals.max)
            self.reversals_follow_start = name_in(written.reversals.max) is not None
            expression = str(written.reversals.max) if self.reversals_follow_start else None
            self.limits += [
                Limit(quantity, REVERSALS_KEY, "max", self.reversals, expression) for quantity in REVERSALS
            ]
        if not only_written:
            self.limits.append(Limit(CROSSING, "shape", "max", _MOST_CROSSING))
        if shape.trailing_edge_gap is not None:
            self.limits.append(
                Limit(gap_error(shape.trailing_edge_gap), "shape.trailing_edge_gap", "max", _TOLERANCE)
            )
        if shape.symmetric:
            self.limits.append(Limit(ASYMMETRY, "shape.symmetric", "max", _TOLERANCE))

    def violation(self, profiles: Profiles) -> Array:
        """The (shapes,) total violation for a search. The spline holds the gap and the symmetry."""
        total = measures.defect(profiles)
        for limit in self.continuous:
            total += limit.violation(limit.quantity.value(profiles))
        for bend in (profiles.upper_curvature, profiles.lower_curvature):
            total += _WAVINESS_SCALE * measures.waviness(bend, self.reversals, SEARCH_NOISE)
        return total

    def checks(self, profiles: Profiles, resolutions: ArrayLike = 0) -> list[list[Check]]:
        """The checks of each shape. A built-in limit is listed only if it is missed.

        A shape that was read from a file meets a limit within its `Airfoil.resolution`.
        """
        found: list[list[Check]] = [[] for _ in range(len(profiles))]
        for limit in self.limits:
            tolerances = np.broadcast_to(resolutions, len(found)) * _PER_RESOLUTION[limit.quantity.unit]
            for checks, value, tolerance in zip(
                found, limit.quantity.rounded(profiles).tolist(), tolerances, strict=True
            ):
                check = limit.check(value, tolerance)
                if not (limit.quantity.is_built_in and check.holds):
                    checks.append(check)
        return found


def _kept_structure(case: Case) -> Iterator[Limit[ShapeQuantity]]:
    if (allowance := case.settings.keep.structure) is not None:
        for quantity, multiple in STRUCTURAL.items():
            written = Range(min=f"start - {100 * multiple * allowance:.12g}%")
            numbers = written.resolved(quantity.measured(case.start.profiles))
            yield from limits_of(quantity, f"keep.{STRUCTURE}", written, numbers)
