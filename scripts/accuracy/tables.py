"""The errors of each solver, as rows of text. Errors are the solver's figure less the reference's."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from accuracy.references import Reference
from airfoil_opt.aero.neural import MOST_MACH
from airfoil_opt.aero.polars import Polar, Sweep, begin_polar
from airfoil_opt.aero.solver import TITLES, Solver
from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.study.comparison.misses import misses
from xfoil_bridge import Flow

Row = dict[str, str]

MACH_AIRFOILS = ("naca0012", "naca2412", "naca4415", "clarky", "e387")
MACH_REYNOLDS = 1e6
_MACH_ANGLES = np.arange(-2.0, 9)
_LOW_ANGLES = _MACH_ANGLES <= 4
_PAST_MEASURED = 5  # degrees, since the solvers stall later than the tunnel


def published_row(solver: Solver, reference: Reference) -> tuple[Row, float]:
    """The errors at the published angles, and the median error of Cd as a share."""
    alphas, cl, cd = map(reference.polar.column, ("alpha", "cl", "cd"))
    ours = _lift_and_drag(solver, reference.airfoil, reference.flow, alphas)
    drag = np.abs(ours[:, 1] / cd - 1)
    row = {
        "Polar": reference.title,
        "Solver": TITLES[solver.name],
        "Points": _count(drag),
        "Cd, median": f"{np.nanmedian(drag):.2%}",
        "Cd, 90th percentile": f"{np.nanquantile(drag, 0.9):.1%}",
        "Cl, median": f"{np.nanmedian(np.abs(ours[:, 0] - cl)):.4f}",
    }
    return row, float(np.nanmedian(drag))


def tunnel_row(solver: Solver, test: Reference) -> Row:
    """Drag at equal lift, and lift and moment at equal angle between the measured stalls."""
    alphas, lifts = map(test.polar.column, ("alpha", "cl"))
    has_both = np.isfinite(alphas + lifts)
    alphas, lifts = alphas[has_both], lifts[has_both]
    low, high = alphas[lifts.argmin()], alphas[lifts.argmax()]
    angles = np.arange(np.floor(low) - 1, high + _PAST_MEASURED, 0.5).tolist()
    polar = _polar(solver, test.airfoil, test.flow, angles)
    drag, lift, moment = (misses(polar, test.polar, name) for name in ("cd", "cl", "cm"))
    top = polar.best("cl")
    assert top is not None
    return {
        "Test": test.title,
        "Solver": TITLES[solver.name],
        "Drag points": _count(drag),
        "Cd, median": f"{np.nanmedian(np.abs(drag)):.1%}",
        "Cd, range": f"{np.nanmin(drag):+.0%} to {np.nanmax(drag):+.0%}",
        "Cl, median": f"{np.nanmedian(np.abs(lift)):.3f}",
        "Cm, median": f"{np.nanmedian(np.abs(moment)):.3f}" if moment.size else "",
        "Cl max": f"{top.cl:.2f} at {top.alpha:.1f}",
        "Measured Cl max": f"{lifts.max():.2f} at {high:.1f}",
    }


def mach_rows(xfoil: Solver, neuralfoil: Solver) -> Iterator[Row]:
    """NeuralFoil against XFoil at equal angle, with its Mach correction and without."""
    airfoils = [load_airfoil(name) for name in MACH_AIRFOILS]

    def figures(solver: Solver, mach: float) -> Array:
        flow = Flow(MACH_REYNOLDS, mach)
        return np.array([_lift_and_drag(solver, airfoil, flow, _MACH_ANGLES) for airfoil in airfoils])

    uncorrected = figures(neuralfoil, 0)
    for mach in (0, 0.3, 0.4, MOST_MACH):
        truth, corrected = figures(xfoil, mach), figures(neuralfoil, mach)
        for chosen in (_LOW_ANGLES, ~_LOW_ANGLES):
            lift, drag = _errors(corrected[:, chosen], truth[:, chosen])
            plain_lift, plain_drag = _errors(uncorrected[:, chosen], truth[:, chosen])
            yield {
                "Mach": f"{mach:g}",
                "Angles": f"{_MACH_ANGLES[chosen][0]:g} to {_MACH_ANGLES[chosen][-1]:g}",
                "Points": _count(drag),
                "Cd, median": f"{np.nanmedian(np.abs(drag)):.1%}",
                "Cd, worst": f"{_worst(drag):+.0%}",
                "Cl, median": f"{np.nanmedian(np.abs(lift)):.3f}",
                "Cl, worst": f"{_worst(lift):+.3f}",
                "Uncorrected Cd, median": f"{np.nanmedian(np.abs(plain_drag)):.1%}",
                "Uncorrected Cl, median": f"{np.nanmedian(np.abs(plain_lift)):.3f}",
            }


def markdown(rows: Sequence[Row]) -> str:
    titles = list(rows[0])
    widths = [max(len(title), *(len(row[title]) for row in rows)) for title in titles]
    lines = [titles, ["-" * width for width in widths], *([*row.values()] for row in rows)]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def _lift_and_drag(solver: Solver, airfoil: Airfoil, flow: Flow, alphas: Array) -> Array:
    polar = _polar(solver, airfoil, flow, alphas.tolist())
    solved = {point.alpha: (point.cl, point.cd) for point in polar.points}
    return np.array([solved[min(solved, key=lambda own: abs(own - alpha))] for alpha in alphas], dtype=float)


def _polar(solver: Solver, airfoil: Airfoil, flow: Flow, alphas: list[float]) -> Polar:
    with ThreadPoolExecutor(1) as pool:
        return begin_polar(pool, solver, airfoil, flow, Sweep(tuple(alphas))).result()


def _errors(ours: Array, truth: Array) -> tuple[Array, Array]:
    return ours[..., 0] - truth[..., 0], ours[..., 1] / truth[..., 1] - 1


def _worst(errors: Array) -> float:
    return float(errors.flat[np.nanargmax(np.abs(errors))])


def _count(errors: Array) -> str:
    return f"{np.isfinite(errors).sum()} of {errors.size}"
