"""Fitting lines and parabolas to the working range of polars, and measuring how well a model follows them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from airfoil_opt.aero.polars import Polar
from airfoil_opt.formats.polars.section import FEWEST_POINTS, Curves
from airfoil_opt.geometry.airfoil import Array

WORKING_DRAG = 3.0  # times the least Cd
WORKING_LIFT = 0.9  # of the way from the lift of least drag to that of each stall

_LIFT_SCATTER = 0.02  # Cl off the line, beyond which a point counts for less
_LEAST_CURVATURE = 1e-4  # Cd per Cl²
_EDGE = 0.05  # of the range of lift, by which the least drag stays inside it
_EXPONENT_RANGE = (-1.5, 0.5)
# With one Reynolds number the exponent is a flat plate's: laminar below this number, and turbulent above.
_TURBULENT_REYNOLDS, _LAMINAR_EXPONENT, _TURBULENT_EXPONENT = 1e6, -0.5, -0.2


def working_range(polar: Polar) -> Curves:
    """The solved points between the stalls, short of the rise in drag. There are at least FEWEST_POINTS."""
    rows = polar.between_stalls
    points = Curves(*(polar.column(name)[rows] for name in ("alpha", "cl", "cd", "cm")))
    best = points.cl[points.cd.argmin()]
    low, high = best + WORKING_LIFT * (points.cl[[0, -1]] - best)
    is_working = (points.cl >= low) & (points.cl <= high) & (points.cd <= WORKING_DRAG * points.cd.min())
    # The shorter steps near a stall would weigh more than their share of the range.
    steps = points.alpha / np.median(np.diff(points.alpha))
    is_working &= np.abs(steps - steps.round()) < 0.01
    if is_working.sum() < FEWEST_POINTS:
        return points[np.sort(points.cd.argsort()[:FEWEST_POINTS])]
    return points[is_working]


@dataclass(frozen=True)
class LiftLine:
    """Cl = slope · (α − zero_lift) / √(1 − Mach²)."""

    slope: float  # per radian, at Mach 0
    zero_lift: float  # degrees

    @classmethod
    def fitted(cls, polars: Sequence[Polar]) -> "LiftLine":
        """To the working ranges of polars at one Mach number. A few points off the line barely move it."""
        ranges = [working_range(polar) for polar in polars]
        alpha, cl = (np.concatenate([getattr(curve, name) for curve in ranges]) for name in ("alpha", "cl"))
        alpha, cl = np.radians(alpha), cl * np.sqrt(1 - polars[0].flow.mach ** 2)
        start = np.polyfit(alpha, cl, 1)
        slope, at_zero = least_squares(
            lambda line: np.polyval(line, alpha) - cl, start, loss="soft_l1", f_scale=_LIFT_SCATTER
        ).x
        return cls(float(slope), float(np.degrees(-at_zero / slope)))

    def cl(self, alpha: Array, mach: float) -> Array:
        """The lift at angles in degrees."""
        return self.slope * np.radians(alpha - self.zero_lift) / np.sqrt(1 - mach**2)


@dataclass(frozen=True)
class DragParabola:
    """Cd = (least + curvature · (Cl − cl_at_least)²) · (Re / reynolds)^exponent."""

    least: float
    cl_at_least: float
    upper: float  # the curvature above `cl_at_least`
    lower: float  # and below it
    reynolds: float
    exponent: float

    @classmethod
    def fitted(cls, polars: Sequence[Polar], is_two_sided: bool) -> "DragParabola":
        """By least squares in the ratio of the drags, over the polars' working ranges.

        Unless it `is_two_sided`, both curvatures are the same.
        """
        ranges, numbers = (
            [working_range(polar) for polar in polars],
            [polar.flow.reynolds for polar in polars],
        )
        cl, cd = (np.concatenate([getattr(curve, name) for curve in ranges]) for name in ("cl", "cd"))
        reynolds = np.repeat(numbers, [len(curve.cl) for curve in ranges])
        reference = float(np.exp(np.log(numbers).mean()).round())
        assumed = _LAMINAR_EXPONENT if reference < _TURBULENT_REYNOLDS else _TURBULENT_EXPONENT
        low, high = cl.min() + _EDGE * np.ptp(cl), cl.max() - _EDGE * np.ptp(cl)
        # Each unknown's first guess, bounds and scale.
        unknowns = {
            "least": (cd.min(), 0, np.inf, 0.01),
            "cl_at_least": (np.clip(cl[cd.argmin()], low, high), low, high, 1),
            "upper": (cd.min(), _LEAST_CURVATURE, np.inf, 0.01),
        }
        if is_two_sided:
            unknowns["lower"] = unknowns["upper"]
        if len(polars) > 1:
            unknowns["exponent"] = (assumed, *_EXPONENT_RANGE, 1)

        def parabola(values: Array) -> "DragParabola":
            found = dict(zip(unknowns, values.tolist(), strict=True))
            return cls(**{"lower": found["upper"], "exponent": assumed} | found, reynolds=reference)

        start, least, most, scales = np.transpose(list(unknowns.values()))
        fit = least_squares(
            lambda values: np.log(parabola(values).cd(cl, reynolds) / cd),
            start,
            bounds=(least, most),
            x_scale=scales,
        )
        return parabola(fit.x)

    def cd(self, cl: Array, reynolds: Array | float) -> Array:
        """The drag at those lifts and Reynolds numbers."""
        curvature = np.where(cl > self.cl_at_least, self.upper, self.lower)
        scale = (reynolds / self.reynolds) ** self.exponent
        return (self.least + curvature * (cl - self.cl_at_least) ** 2) * scale


@dataclass(frozen=True)
class FitError:
    """How far a model is from one polar over its working range: in Cl at each angle, and Cd at each lift."""

    cl_from: float
    cl_to: float
    cl_rms: float
    cl_worst: float
    cd_rms: float  # as a share of the solved drag
    cd_worst: float

    @classmethod
    def of(cls, model: Curves, polar: Polar) -> "FitError":
        """The `model`'s lift must not fall as its angles rise."""
        solved = working_range(polar)
        lift = np.abs(model.at(solved.alpha).cl - solved.cl)
        drag = np.abs(np.interp(solved.cl, model.cl, model.cd) / solved.cd - 1)
        errors = (value for misses in (lift, drag) for value in (np.sqrt(np.mean(misses**2)), misses.max()))
        return cls(*map(float, (solved.cl.min(), solved.cl.max(), *errors)))

    def __str__(self) -> str:
        return (
            f"Cl {self.cl_from:.2f} to {self.cl_to:.2f}: Cl {self.cl_rms:.3f} rms, "
            f"{self.cl_worst:.3f} worst; Cd {self.cd_rms:.1%} rms, {self.cd_worst:.1%} worst"
        )
