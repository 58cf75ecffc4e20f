"""Limits on shape and on aerodynamic coefficients: their sizes of violation, and their margins."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.case.quantities import POINT_QUANTITIES, QUANTITIES
from airfoil_opt.case.schema import Range, Settings
from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles

_RANGED = ("thickness", "thickness_position", "camber", "area", "leading_edge_radius", "trailing_edge_angle")
_WAVINESS_SCALE = 0.3
_SEARCH_NOISE = 0.7 * measures.CURVATURE_NOISE
_SAME = 1e-4  # chords within which a gap is the one asked for, and a camber is none


@dataclass(frozen=True)
class Check:
    """One bound and a design's figure against it. `margin` is negative when the bound is missed."""

    name: str
    side: str  # min or max
    bound: float
    value: float | None  # None where the solver gave no figure
    margin: float | None

    @classmethod
    def of(cls, name: str, side: str, bound: float, value: float) -> "Check":
        if np.isnan(value):
            return cls(name, side, bound, None, None)
        return cls(name, side, bound, value, value - bound if side == "min" else bound - value)

    @property
    def holds(self) -> bool:
        return self.margin is not None and self.margin >= 0


@dataclass(frozen=True)
class Limit:
    figure: str
    bounds: Range
    x: float | None = None  # of a spar station
    point: int | None = None

    @property
    def name(self) -> str:
        place = "" if self.x is None else f" at x = {self.x:g}"
        return QUANTITIES[self.figure].title + (
            place if self.point is None else f" at point {self.point + 1}"
        )

    def violation(self, values: Array, clearances: float = 1) -> Array:
        kind, low, high = QUANTITIES[self.figure], self.bounds.min, self.bounds.max
        clearance = clearances * kind.clearance
        if low is not None and high is not None:
            clearance = min(clearance, (high - low) / 4)
        below = 0 if low is None else low + clearance - values
        above = 0 if high is None else values - high + clearance
        return kind.scale * np.maximum(np.maximum(below, above), 0)

    def checks(self, value: float) -> Iterator[Check]:
        for side in ("min", "max"):
            if (bound := getattr(self.bounds, side)) is not None:
                yield Check.of(self.name, side, bound, value)


class ShapeLimits:
    """Takes settings with their defaults filled in."""

    def __init__(self, settings: Settings) -> None:
        limits = settings.constraints
        assert limits.reversals is not None and settings.shape.trailing_edge_gap is not None
        self._limits = [Limit(name, bounds) for name in _RANGED if (bounds := getattr(limits, name))]
        self._limits += [Limit("thickness_at", station, x=station.x) for station in limits.thickness_at]
        self._reversals = limits.reversals.max
        self._gap, self._symmetric = settings.shape.trailing_edge_gap, settings.shape.symmetric

    def violation(self, profiles: Profiles) -> Array:
        """ΣPi of each shape. The gap and symmetry are built into the spline, so they have no term."""
        total = measures.defect(profiles)
        for limit, values in self._values(profiles):
            total += limit.violation(values)
        for bend in (profiles.upper_curvature, profiles.lower_curvature):
            total += _WAVINESS_SCALE * measures.waviness(bend, self._reversals, _SEARCH_NOISE)
        return total

    def checks(self, profiles: Profiles) -> list[Check]:
        """Of a single shape. Soundness, gap and symmetry are listed only when they are missed."""
        checks = [
            check for limit, values in self._values(profiles) for check in limit.checks(float(values[0]))
        ]
        for side, bend in (("upper", profiles.upper_curvature), ("lower", profiles.lower_curvature)):
            checks.append(
                Check.of(f"reversals, {side}", "max", self._reversals, measures.reversals(bend)[0].item())
            )
        upper, lower = profiles.upper[0], profiles.lower[0]
        built_in = [
            Check.of("crossed or folded surfaces", "max", 1e-7, float(measures.defect(profiles)[0])),
            Check.of(
                "error in trailing-edge gap", "max", _SAME, float(abs(upper[-1] - lower[-1] - self._gap))
            ),
            Check.of("asymmetry", "max", _SAME, float(np.abs(upper + lower).max() / 2) * self._symmetric),
        ]
        return checks + [check for check in built_in if not check.holds]

    def _values(self, profiles: Profiles) -> Iterator[tuple[Limit, Array]]:
        coefficients = measures.shape_figures(profiles)
        for limit in self._limits:
            yield (
                limit,
                coefficients[limit.figure] if limit.x is None else measures.thickness_at(profiles, limit.x),
            )


class PointLimits:
    def __init__(self, settings: Settings) -> None:
        self._limits = [
            Limit(name, bounds, point=index)
            for index, point in enumerate(settings.points)
            for name in POINT_QUANTITIES
            if (bounds := getattr(point.limits, name))
        ]
        self.need_pressure = any(limit.figure == "cp_min" for limit in self._limits)

    def violation(self, coefficients: Coefficients, clearances: float = 1) -> Array:
        parts = (limit.violation(_column(coefficients, limit), clearances) for limit in self._limits)
        return sum(parts, np.zeros(len(coefficients.cd)))

    def checks(self, coefficients: Coefficients) -> list[Check]:
        return [
            check for limit in self._limits for check in limit.checks(float(_column(coefficients, limit)[0]))
        ]


def _column(coefficients: Coefficients, limit: Limit) -> Array:
    values = (
        coefficients.cl / coefficients.cd
        if limit.figure == "lift_to_drag"
        else getattr(coefficients, limit.figure)
    )
    return values[:, limit.point]
