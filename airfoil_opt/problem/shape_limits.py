"""A case's limits on the shape."""

from collections.abc import Iterator

import numpy as np

from airfoil_opt.case.case import Case
from airfoil_opt.case.quantities import SHAPE_QUANTITIES
from airfoil_opt.case.start_shape import resolved_constraints
from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.limits import Check, Limit, limits_of

REVERSALS_KEY = "constraints.reversals"
SEARCH_NOISE = 0.7 * measures.CURVATURE_NOISE  # so that a search keeps clear of a reversal that would count
_WAVINESS_SCALE = 0.3  # chords of violation for each radian of turning the wrong way
_REVERSAL_SCALE = 0.001  # and for each reversal too many, when finished designs are compared
_SAME = 1e-4  # chords within which a gap is the one asked for, and a camber is none
_SOUND = 1e-7  # chords of crossing that rounding the coordinates can make


class ShapeLimits:
    """`limits` has the bounds on continuous figures, and `reversals` is the most that a side may have."""

    def __init__(self, case: Case) -> None:
        written, shape = case.settings.constraints, case.settings.shape
        numbers = resolved_constraints(written, case.airfoil)
        assert written.reversals and numbers.reversals and shape.trailing_edge_gap is not None
        self.limits: list[Limit] = []
        for name in SHAPE_QUANTITIES:
            if bounds := getattr(written, name):
                self.limits += limits_of(name, f"constraints.{name}", bounds, getattr(numbers, name))
        for index, (bounds, station) in enumerate(
            zip(written.thickness_at, numbers.thickness_at, strict=True)
        ):
            key, place = f"constraints.thickness_at.{index}", f" at x = {station.x:g}"
            self.limits += limits_of("thickness_at", key, bounds, station, place, x=station.x)
        self.reversals = int(numbers.reversals.max)
        self.is_reversals_default = case.written.constraints.reversals is None
        self._expression = written.reversals.max if isinstance(written.reversals.max, str) else None
        self._gap, self._symmetric = shape.trailing_edge_gap, shape.symmetric

    def violation(self, profiles: Profiles) -> Array:
        """ΣPi of each shape. The gap and symmetry are built into the spline, so they have no term."""
        total = measures.defect(profiles)
        for limit, values in self.values(profiles):
            total += limit.violation(values)
        for bend in (profiles.upper_curvature, profiles.lower_curvature):
            total += _WAVINESS_SCALE * measures.waviness(bend, self.reversals, SEARCH_NOISE)
        return total

    def checks(self, profiles: Profiles) -> list[Check]:
        """Of a single shape. Soundness, gap and symmetry are listed only when they are missed."""
        checks = [limit.check(float(values[0])) for limit, values in self.values(profiles)]
        for side, bend in (("upper", profiles.upper_curvature), ("lower", profiles.lower_curvature)):
            title, count = f"reversals, {side}", measures.reversals(bend)[0].item()
            checks.append(
                Check.of(
                    title, REVERSALS_KEY, "max", self.reversals, count, _REVERSAL_SCALE, self._expression
                )
            )
        upper, lower = profiles.upper[0], profiles.lower[0]
        built_in = [
            ("crossed or folded surfaces", "shape", _SOUND, measures.defect(profiles)[0]),
            (
                "error in trailing-edge gap",
                "shape.trailing_edge_gap",
                _SAME,
                abs(upper[-1] - lower[-1] - self._gap),
            ),
            ("asymmetry", "shape.symmetric", _SAME, np.abs(upper + lower).max() / 2 * self._symmetric),
        ]
        return checks + [
            Check.of(title, key, "max", most, float(value), 1)
            for title, key, most, value in built_in
            if value > most
        ]

    def values(self, profiles: Profiles) -> Iterator[tuple[Limit, Array]]:
        """Each limit with the (shapes,) figures that it bounds."""
        figures = measures.shape_figures(profiles)
        for limit in self.limits:
            yield (
                limit,
                figures[limit.quantity] if limit.x is None else measures.thickness_at(profiles, limit.x),
            )
