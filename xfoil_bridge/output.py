"""Reading XFoil's answers, and refusing those that cannot be true."""

import math
import re
from collections.abc import Sequence

import numpy as np

from xfoil_bridge.values import (
    Alpha,
    Array,
    BoundaryLayer,
    Failure,
    Flow,
    SideLayer,
    Solution,
    Target,
    laminar_plate_drag,
)

# No answer follows an overflow, and a hang often does.
OVERFLOWED = re.compile(rb"Infinity|NaN")
# This point is also lost after a Cd past 2, or a residual past 1 after 30 steps. The next angle may recover.
DIVERGED = re.compile(OVERFLOWED.pattern + rb"|CD = *(\*|[2-9]|1\d)|[3-9]\d +rms: 0\.\d+E\+0[1-9]")
UNREADABLE = "XFoil printed no readable answer"

_NUMBER = r"\s*(-?\d*\.\d+)"
_FORCES = re.compile(rf"a ={_NUMBER}\s+CL ={_NUMBER}\s+Cm ={_NUMBER}\s+CD ={_NUMBER}\s+=>\s+CDf ={_NUMBER}")
_TRANSITION = re.compile(rf"Side ([12])\s+\w+\s+transition at x/c ={_NUMBER}")
_SIX_DECIMAL_DRAG = re.compile(rf"^{_NUMBER}{_NUMBER}{_NUMBER}.*#\s*$", re.MULTILINE)  # Debian's build
_RESIDUAL = re.compile(r"rms: *(\d*\.\d+E[-+]\d+)")
_VERSION = re.compile(r"XFOIL\s+Version\s+(\S+)")
_NOT_CONVERGED = "VISCAL:  Convergence failed"  # MRCHUE and MRCHDU say the same on the way to good answers
_TARGET_TOLERANCE = 2e-3
_MOST_NEGATIVE_PRESSURE_DRAG = 0.1  # as a share of Cd; thin sections dip just below zero honestly


def read_point(text: str, flow: Flow, target: Target) -> Solution | Failure:
    """The outcome of one ALFA or CL command, from what XFoil printed for it."""
    if not has_converged(text):
        return Failure(target, "the boundary layer did not converge")
    last_iteration = text[max(text.rfind("Side 1"), 0) :]
    forces = _FORCES.search(last_iteration)
    transition = dict(_TRANSITION.findall(last_iteration))
    if not forces or len(transition) < 2:
        return Failure(target, UNREADABLE)
    alpha, cl, cm, cd, friction = map(float, forces.groups())
    if (finer := _SIX_DECIMAL_DRAG.search(last_iteration)) and abs(float(finer[3]) - cd) < 1e-5:
        cd = float(finer[3])
    if abs((alpha if isinstance(target, Alpha) else cl) - target.value) > _TARGET_TOLERANCE:
        return Failure(target, f"it converged off target, at alpha {alpha:g} and Cl {cl:g}")
    if cd <= laminar_plate_drag(flow.reynolds):
        return Failure(target, f"unphysical: Cd {cd:g} is below that of a laminar flat plate")
    if cd - friction < -_MOST_NEGATIVE_PRESSURE_DRAG * cd:
        return Failure(target, f"unphysical: Cd {cd:g} is below its own friction drag of {friction:g}")
    upper, lower = float(transition["1"]), float(transition["2"])
    return Solution(alpha, cl, cd, cm, upper, lower, cd_pressure=cd - friction)


def has_converged(text: str) -> bool:
    return _NOT_CONVERGED not in text


def keeps_boundary_layer(text: str) -> bool:
    """Whether XFoil's reply to INIT says that the next point starts from the last boundary layer."""
    return "BLs are assumed to be initialized" in text


def read_residuals(text: str) -> list[float]:
    return [float(residual) for residual in _RESIDUAL.findall(text)]


def is_cycling(residuals: Sequence[float]) -> bool:
    """Whether the last three residuals repeat those of up to four iterations before."""
    return any(
        len(residuals) >= period + 3
        and all(math.isclose(residuals[-k], residuals[-k - period], rel_tol=0.01) for k in (1, 2, 3))
        for period in (1, 2, 3, 4)
    )


def read_pressure(text: str) -> Array | None:
    """x and Cp from a CPWR file, where some builds put y between them and notes above."""
    rows = _rows(text)
    if not rows or "***" in text or any(len(row) < 2 for row in rows):  # stars: a number overflowed
        return None
    return np.array([(row[0], row[-1]) for row in rows], dtype=float)


def read_boundary_layer(text: str, pressure: Array) -> BoundaryLayer | None:
    """From a DUMP file, which has a row for each station of the `pressure`, and then rows for the wake.

    Every build begins a row with s, x, y, Ue, Dstar, Theta, Cf and H.
    """
    rows = [row[:8] for row in _rows(text)[: len(pressure)]]
    if len(rows) < len(pressure) or any(len(row) < 8 for row in rows):
        return None
    _, x, _, speed, _, theta, cf, shape_factor = np.array(rows, dtype=float).T
    first_lower = int(np.signbit(speed).argmax())  # the speed changes its sign at the stagnation point
    if not 1 < first_lower < len(x) - 1 or not np.allclose(x, pressure[:, 0], atol=1e-4):
        return None
    columns = np.array([x, pressure[:, 1], cf, shape_factor, theta])
    return BoundaryLayer(SideLayer(*columns[:, first_lower - 1 :: -1]), SideLayer(*columns[:, first_lower:]))


def _rows(text: str) -> list[list[str]]:
    """The numbers on each line that has no words, up to the first that has overflowed into stars."""
    lines = (line.partition("*")[0] for line in text.splitlines() if not re.search("[A-Za-z#]", line))
    return [row for line in lines if (row := re.findall(r"-?\d*\.\d+", line))]


def read_version(text: str) -> str:
    found = _VERSION.search(text)
    return found[1] if found else "unknown"
