"""The text that XFoil is given: only numbers and fixed names, never a user's words."""

import numpy as np
from numpy.typing import ArrayLike

from xfoil_bridge.values import Alpha, Array, Flow, Target

OUTLINE_FILE = "foil.dat"
PRESSURE_FILE = "cp.txt"
LAYER_FILE = "bl.txt"
MOST_POINTS = 300  # denser files overflow the arrays of some builds
PANEL_RANGE = (40, 280)
_ITERATIONS = 60  # the false answers that we have seen took more than 80
_USUAL_VACC = 0.01
_SHARP_GAP = 1e-4  # XFoil takes a thinner trailing edge as sharp


def outline_text(coordinates: ArrayLike) -> str:
    """A clean Selig file of an outline that runs from the trailing edge round the nose and back."""
    points = np.asarray(coordinates, dtype=float)
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 8 or not np.isfinite(points).all():
        raise ValueError("coordinates must be at least 8 rows of finite x and y")
    points = points.round(8)
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    x = points[:, 0]
    if abs(np.ptp(x) - 1) > 0.1 or min(x[0], x[-1]) < x.max() - 0.1:
        raise ValueError("coordinates must have a chord of 1, and start and end at the trailing edge")
    if len(points) > MOST_POINTS:
        points = points[np.linspace(0, len(points) - 1, MOST_POINTS).round().astype(int)]
    return "foil\n" + "".join(f"{x:.8f} {y:.8f}\n" for x, y in points.tolist())


def with_open_tail(coordinates: ArrayLike) -> Array | None:
    """The outline with the least gap that XFoil treats as blunt, or None if it has a gap already."""
    points = np.array(coordinates, dtype=float)
    if np.hypot(*(points[0] - points[-1])) >= _SHARP_GAP:
        return None
    x, y = points.T
    counterclockwise = x @ np.roll(y, -1) > y @ np.roll(x, -1)
    on_top = (np.arange(len(x)) < x.argmin()) == counterclockwise
    y += np.where(on_top, 0.75, -0.75) * _SHARP_GAP * (x - x.min()) ** 4
    return points


def set_up(flow: Flow, panels: int) -> str:
    """From the top menu to a viscous OPER menu, with graphics off."""
    if not PANEL_RANGE[0] <= panels <= PANEL_RANGE[1]:
        raise ValueError(f"panels must be from {PANEL_RANGE[0]} to {PANEL_RANGE[1]}, not {panels}")
    mach = min(flow.mach, 0.999999)  # rounded to 1, it would make XFoil ask for another and wait
    return (
        f"PLOP\nG F\n\nLOAD {OUTLINE_FILE}\nPPAR\nN {panels:d}\n\n\n"
        f"OPER\nVISC {flow.reynolds:.3f}\nMACH {mach:.6f}\n"
        f"VPAR\nN {flow.n_crit:.6f}\nXTR {flow.trip_upper:.6f} {flow.trip_lower:.6f}\n\n"
        f"ITER {_ITERATIONS}\n"
    )


def change_outline() -> str:
    """From the OPER menu and back to it. PANE discards the boundary layer, and INIT undoes that."""
    return f"\nLOAD {OUTLINE_FILE}\nPANE\nOPER\nINIT\n"


def tune(iterations: int, n_crit: float, exact: bool) -> str:
    """Settings for the solves that follow. VACC is the size below which Newton's method drops a term."""
    return f"VPAR\nN {n_crit:.6f}\nVACC {0 if exact else _USUAL_VACC}\n\nITER {iterations:d}\n"


def set_reynolds(reynolds: float) -> str:
    return f"RE {reynolds:.3f}\n"


def solve(target: Target) -> str:
    return f"{'ALFA' if isinstance(target, Alpha) else 'CL'} {target.value:.6f}\n"


def write_pressure() -> str:
    return f"CPWR {PRESSURE_FILE}\n"


def write_boundary_layer() -> str:
    return f"DUMP {LAYER_FILE}\n"
