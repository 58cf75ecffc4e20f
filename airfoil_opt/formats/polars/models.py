"""The formats that describe a section by a few constants: AVL's, QPROP's and XROTOR's.

Each model is evaluated here by its program's own formulas, so that its error can be measured and drawn.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.flows import reynolds_text
from airfoil_opt.aero.polars import Polar, zero_lift_angle
from airfoil_opt.formats.polars.fits import DragParabola, FitError, LiftLine, working_range
from airfoil_opt.formats.polars.section import Curves, SectionPolars, comments
from airfoil_opt.geometry.airfoil import Array

_ANGLES = np.linspace(-30, 30, 601)  # degrees at which a model is evaluated
_AVL_STALL_LIFT, _AVL_STALL_DRAG = 0.2, 0.05  # this far beyond its outer points, AVL adds this much Cd
_STALL_SLOPE = 0.1  # per radian; XROTOR's iteration needs a lift that still rises
_STALL_INCREMENTS = (0.05, 0.1, 0.15, 0.2, 0.3)  # in Cl, of which the best fit is taken
# XROTOR adds 10·ΔM³ to Cd. Its critical Mach falls with the lift, and is where the addition is 0.002.
_WAVE_DRAG, _MACH_PER_LIFT, _DRAG_AT_CRITICAL = 10.0, 0.25, 0.002


@dataclass(frozen=True)
class FittedFile:
    """A file's text, and for each polar in it the model's curves and their error."""

    text: str
    curves: list[Curves]
    errors: list[FitError]


def avl_section(section: SectionPolars, polar: Polar, coordinates_file: str) -> FittedFile:
    """The lines that follow a SECTION's data in an AVL geometry file, for one of the section's polars."""
    fitted, drag = LiftLine.fitted([polar]), DragParabola.fitted([polar], is_two_sided=True)
    lift = LiftLine(fitted.slope, zero_lift_angle(section.outline))  # AVL has the camber line alone
    working = working_range(polar)
    lifts = np.array([working.cl.min(), drag.cl_at_least, working.cl.max()])

    def model(_: Polar) -> tuple[Array, Array]:
        cl = lift.cl(_ANGLES, section.mach)
        inside = np.clip(cl, lifts[0], lifts[-1])
        beyond, curvature = np.abs(cl - inside), np.where(cl > lifts[1], drag.upper, drag.lower)
        stall_drag = _AVL_STALL_DRAG * (beyond / _AVL_STALL_LIFT) ** 2 + 2 * curvature * beyond
        return cl, drag.cd(inside, drag.reynolds) + stall_drag

    notes = [
        f"AVL section data for {section.name}. Put these lines after a SECTION's line of numbers.",
        f"AVL takes the zero-lift angle from the camber line. To match the solved one, add "
        f"{lift.zero_lift - fitted.zero_lift:+.2f} deg to the section's Ainc.",
    ]
    pairs = "  ".join(
        f"{cl:.4f} {cd:.6f}" for cl, cd in zip(lifts, drag.cd(lifts, drag.reynolds), strict=True)
    )
    lines = ["AFILE", coordinates_file, "CLAF", f"{lift.slope / (2 * np.pi):.4f}", "CDCL", pairs]
    return _fitted_file(section, [polar], model, "#", notes, lines)


def qprop_section(section: SectionPolars) -> FittedFile:
    """The four lines of section data in a QPROP or QMIL propeller file, fitted to all the polars."""
    lift, drag = LiftLine.fitted(section.polars), DragParabola.fitted(section.polars, is_two_sided=True)
    cl_min, cl_max = _stall_lift(section.polars, -1), _stall_lift(section.polars, 1)

    def model(polar: Polar) -> tuple[Array, Array]:
        """Only up to the stalls, past which QPROP has a flat plate's forces."""
        cl = np.clip(lift.cl(_ANGLES, section.mach), cl_min, cl_max)
        return cl, drag.cd(cl, polar.flow.reynolds)

    notes = [
        f"QPROP section data for {section.name}. Put these lines after the number of blades.",
        *_exponent_note(section),
    ]
    parabola = (drag.least, drag.upper, drag.lower, drag.cl_at_least)
    rows = {
        "CL0  CL_a": f"{-lift.slope * np.radians(lift.zero_lift):z.4f}  {lift.slope:.4f}",
        "CLmin  CLmax": f"{cl_min:.4f}  {cl_max:.4f}",
        "CD0  CD2u  CD2l  CLCD0": "  ".join(f"{constant:z.6f}" for constant in parabola),
        "REref  REexp": f"{drag.reynolds:.0f}  {drag.exponent:.4f}",
    }
    lines = [f"{values:<40} ! {names}" for names, values in rows.items()]
    return _fitted_file(section, section.polars, model, "#", notes, lines)


def xrotor_section(section: SectionPolars, sonic_points: Sequence[tuple[float, float]]) -> FittedFile:
    """One aerodynamic section of an XROTOR rotor file, fitted to all the polars.

    `sonic_points` has the Mach number and the Cl at which the flow turns sonic, at each working angle.
    """
    lift, drag = LiftLine.fitted(section.polars), DragParabola.fitted(section.polars, is_two_sided=False)
    cl_min, cl_max = _stall_lift(section.polars, -1), _stall_lift(section.polars, 1)
    compressibility = np.sqrt(1 - section.mach**2)
    cm = float(compressibility * np.mean([working_range(polar).cm.mean() for polar in section.polars]))
    attached_alpha, attached_cl = (
        np.concatenate([polar.column(name)[polar.between_stalls] for polar in section.polars])
        for name in ("alpha", "cl")
    )

    def lead(cl: Array | float) -> Array:
        """By how much XROTOR's wave drag sets in below its critical Mach number."""
        return _MACH_PER_LIFT * np.abs(cl - drag.cl_at_least) + (_DRAG_AT_CRITICAL / _WAVE_DRAG) ** (1 / 3)

    critical_mach = round(float(max(mach + lead(cl) for mach, cl in sonic_points)), 3)

    def lost_lift(alpha: Array, increment: float) -> Array:
        linear = lift.cl(alpha, section.mach)
        above, below = (np.logaddexp(0, excess / increment) for excess in (linear - cl_max, cl_min - linear))
        return (1 - _STALL_SLOPE / lift.slope) * increment * (above - below)

    def misfit(increment: float) -> float:
        modelled = lift.cl(attached_alpha, section.mach) - lost_lift(attached_alpha, increment)
        return float(np.square(modelled - attached_cl).sum())

    increment = min(_STALL_INCREMENTS, key=misfit)

    def model(polar: Polar) -> tuple[Array, Array]:
        lost = lost_lift(_ANGLES, increment)
        cl = lift.cl(_ANGLES, section.mach) - lost
        wave_drag = _WAVE_DRAG * np.maximum(section.mach - critical_mach + lead(cl), 0) ** 3
        return cl, drag.cd(cl, polar.flow.reynolds) + 2 * (
            lost * compressibility / lift.slope
        ) ** 2 + wave_drag

    notes = [
        f"XROTOR section data for {section.name}. Put these lines in place of an aerodynamic section in a "
        "rotor file, and set Xisection to its r/R; or type the numbers into AERO's EDIT menu.",
        *_exponent_note(section),
    ]
    rows: dict[str, list[float]] = {
        "Xisection": [0],
        "A0deg dCLdA CLmax CLmin": [lift.zero_lift, lift.slope, cl_max, cl_min],
        "dCLdAstall dCLstall Cmconst Mcrit": [_STALL_SLOPE, increment, cm, critical_mach],
        "CDmin CLCDmin dCDdCL^2": [drag.least, drag.cl_at_least, drag.upper],
        "REref REexp": [drag.reynolds, drag.exponent],
    }
    lines = []
    for names, values in rows.items():
        lines.append("!" + " ".join(f"{name:>12}" for name in names.split()))
        lines.append("".join(f" {round(value, 6):z12.8g}" for value in values))
    return _fitted_file(section, section.polars, model, "!", notes, lines)


def _stall_lift(polars: Sequence[Polar], sign: int) -> float:
    """The stall's Cl on one side of zero lift, as the mean over the Reynolds numbers.

    A polar that ends short of its stall counts only where it raises that mean.
    """
    end = -1 if sign > 0 else 0
    lifts = sign * np.array([polar.column("cl")[polar.between_stalls[end]] for polar in polars])
    is_reached = np.array([polar.reaches_stall(sign) for polar in polars])
    usual = lifts[is_reached].mean() if is_reached.any() else lifts.max()
    return sign * float(lifts[is_reached | (lifts >= usual)].mean())


def _exponent_note(section: SectionPolars) -> list[str]:
    if len(section.polars) > 1:
        return []
    return ["REexp is assumed, since there is only one Reynolds number."]


def _fitted_file(
    section: SectionPolars,
    polars: Sequence[Polar],
    model: Callable[[Polar], tuple[Array, Array]],
    comment_mark: str,
    notes: list[str],
    lines: list[str],
) -> FittedFile:
    """The `lines` below comments that give the fit's error. `model` gives Cl and Cd at _ANGLES."""
    curves = [Curves(_ANGLES, *model(polar), np.full(len(_ANGLES), np.nan)) for polar in polars]
    errors = [FitError.of(*pair) for pair in zip(curves, polars, strict=True)]
    fits = [
        f"Error at {reynolds_text(polar.flow)}, {error}" for polar, error in zip(polars, errors, strict=True)
    ]
    head = comments(comment_mark, [*notes, section.origin, *fits])
    return FittedFile("\n".join([*head, *lines]) + "\n", curves, errors)
