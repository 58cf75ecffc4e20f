"""How often the sweep finds the greatest and the usable lift of a plain long sweep in XFoil."""

import random
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np

from airfoil_opt.aero.landmarks import Stall, UsableLift
from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.sweep import HalfSweep
from airfoil_opt.aero.xfoil import XFoilSolver
from airfoil_opt.formats.loading import library_names, load_airfoil
from benchmarks.measuring import Options
from xfoil_bridge import Alpha, Flow, Solution, XFoil

SAMPLE_SIZE = 30
REYNOLDS = (6e4, 1.5e5, 1e6)
LONG_ANGLES = [Alpha(half / 2) for half in range(45)]
DEEP_STALL = 0.1  # Cd above the least so far, beyond which the long sweep's lift does not count
TOLERANCES = {"greatest": (Stall(), 0.04), "usable": (UsableLift(), 0.06)}  # in Cl


def report(options: Options) -> None:
    solver = XFoilSolver(XFoil.find())
    names = [
        name for seed in options.seeds(1) for name in random.Random(seed).sample(library_names(), SAMPLE_SIZE)
    ]
    polars = [(name, Flow(reynolds)) for name, reynolds in product(names, REYNOLDS)]
    with ThreadPoolExecutor(options.jobs) as pool:
        found = list(pool.map(lambda polar: _both_sweeps(solver, *polar), polars))
    print(f"{len(names)} library airfoils at Re {', '.join(f'{reynolds:,.0f}' for reynolds in REYNOLDS)}")
    for title, (landmark, tolerance) in TOLERANCES.items():
        misses = []
        for (name, flow), both in zip(polars, found, strict=True):
            own, wanted = (mark.cl if (mark := polar.landmark(landmark)) else -np.inf for polar in both)
            if own < wanted - tolerance:
                misses.append(f"    {name} at Re {flow.reynolds:,.0f}: {own:.2f} for {wanted:.2f}")
        close = len(polars) - len(misses)
        print(f"  {close} of {len(polars)} sweeps come within {tolerance} of the {title} lift")
        print("\n".join(misses))


def _both_sweeps(solver: XFoilSolver, name: str, flow: Flow) -> tuple[Polar, Polar]:
    """Ours, and the long one without its deep stall."""
    airfoil, least, short_of_deep = load_airfoil(name), np.inf, []
    for point in solver.program.sweep(airfoil.points, flow, LONG_ANGLES, attempts=1):
        if isinstance(point, Solution) and point.cd < (least := min(least, point.cd)) + DEEP_STALL:
            short_of_deep.append(point)
    return Polar.of(flow, solver.sweep(airfoil, HalfSweep(flow)).values()), Polar.of(flow, short_of_deep)
