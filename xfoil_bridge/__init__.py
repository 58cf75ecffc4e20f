"""Find, drive and read XFoil.

xfoil = XFoil.find()
point = xfoil.solve(coordinates, Flow(reynolds=1e6), Lift(0.5))
print(point.cd if isinstance(point, Solution) else point.reason)
"""

from xfoil_bridge.solver import XFoil
from xfoil_bridge.values import (
    Alpha,
    BoundaryLayer,
    Failure,
    Flow,
    Lift,
    SideLayer,
    Solution,
    XFoilError,
    XFoilNotFoundError,
)

__all__ = [
    "Alpha",
    "BoundaryLayer",
    "Failure",
    "Flow",
    "Lift",
    "SideLayer",
    "Solution",
    "XFoil",
    "XFoilError",
    "XFoilNotFoundError",
]
