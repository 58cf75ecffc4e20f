"""How often the sweep reaches both usable lifts, against a plain long sweep in XFoil."""

import random
from concurrent.futures import ThreadPoolExecutor
from itertools import product

from airfoil_opt.aero.landmarks import UsableLift
from airfoil_opt.aero.polars import BOTH_STALLS, Polar, Sweep, begin_polar
from airfoil_opt.aero.xfoil import XFoilSolver
from airfoil_opt.formats.loading import library_names, load_airfoil
from benchmarks.measuring import Options
from xfoil_bridge import Alpha, Flow, XFoil

SAMPLE_SIZE, SEED = 30, 1
REYNOLDS = (5e4, 2e5, 1e6)
LONG_ANGLES = [half / 2 for half in range(45)]
TOLERANCE = 0.06  # in Cl


def report(options: Options) -> None:
    solver = XFoilSolver(XFoil.find())
    names = random.Random(SEED).sample(library_names(), SAMPLE_SIZE)
    polars = [(name, Flow(each)) for name, each in product(names, REYNOLDS)]
    with ThreadPoolExecutor(options.jobs) as pool:
        found = list(pool.map(lambda each: _shortfalls(solver, *each), polars))
    short = [(polar, misses) for polar, misses in zip(polars, found, strict=True) if misses]
    print(f"{SAMPLE_SIZE} library airfoils at Re {', '.join(f'{each:,.0f}' for each in REYNOLDS)}")
    print(
        f"  {len(polars) - len(short)} of {len(polars)} polars come within {TOLERANCE} of both usable lifts"
    )
    for (name, flow), misses in short:
        print(f"  {name} at Re {flow.reynolds:,.0f}: {'; '.join(misses)}")


def _shortfalls(solver: XFoilSolver, name: str, flow: Flow) -> list[str]:
    """A note on each side where the long sweep finds a usable lift that ours does not come near."""
    airfoil, notes = load_airfoil(name), []
    with ThreadPoolExecutor(1) as pool:
        ours = begin_polar(pool, solver, airfoil, flow, Sweep((0.0,), BOTH_STALLS)).result()
    for sign in BOTH_STALLS:
        angles = [Alpha(sign * alpha) for alpha in LONG_ANGLES]
        plain = Polar.of(flow, solver.program.sweep(airfoil.points, flow, angles, attempts=1))
        own, wanted = (each.landmark(UsableLift(sign=sign)) for each in (ours, plain))
        if wanted and (own is None or sign * (wanted.cl - own.cl) > TOLERANCE):
            status = "taken as reached" if ours.reaches_stall(sign) else "shown as a bound"
            notes.append(f"{own.cl if own else float('nan'):.2f} for {wanted.cl:.2f}, {status}")
    return notes
