"""`pressure.csv`: both airfoils' pressure distributions at the design points."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.result import Result

PRESSURE_FILE = "pressure.csv"


def pressure_csv(result: Result) -> bytes:
    """A row for each station of each point that was solved, in the order of the outline."""
    lines = ["airfoil,solver,point,supersonic,x,cp\n"]
    for name, side in (("initial", result.initial), ("optimized", result.optimized)):
        for number, point in enumerate(side.points, start=1):
            # No cell is a user's text, and this is ten times as fast as a CSV writer.
            head = f"{name},{result.solver},{number},{point.is_supersonic}"
            rows = [] if point.pressure is None else point.pressure.tolist()
            lines += [f"{head},{x:.9g},{cp:.9g}\n" for x, cp in rows]
    return "".join(lines).encode()


def read_pressures(rows: Iterable[dict[str, str]]) -> dict[tuple[str, int], Array]:
    """From the file's rows: (n, 2) of x and Cp, by the airfoil and the number of the point."""
    found = defaultdict(list)
    for row in rows:
        found[row["airfoil"], int(row["point"])].append((float(row["x"]), float(row["cp"])))
    return {key: np.array(stations) for key, stations in found.items()}
