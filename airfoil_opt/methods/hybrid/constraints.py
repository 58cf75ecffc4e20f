"""SQP's constraints. Each is a margin that must not be negative, and belongs to one limit of the case."""

from typing import NamedTuple

import numpy as np

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.limits import Limit
from airfoil_opt.problem.point_limits import PointLimits

# The cost is a logarithm, so that a penalty or a multiplier is a share of the objective.
PENALTY = 200.0  # for each unit of violation: ten times the usual multiplier of a limit that binds


class Block(NamedTuple):
    """Consecutive constraints that stand for one limit. Those of one `group` share a slack."""

    key: str
    side: str
    title: str
    size: int  # how many constraints
    limit: Limit | None = None  # None if its bound cannot be eased by a little, as for a count

    @property
    def group(self) -> str:
        return f"{self.key} {self.side}"

    @property
    def name(self) -> str:
        """It tells the blocks of one group apart, such as those of a limit at several lifts."""
        return f"{self.group}: {self.title}"

    @classmethod
    def of(cls, limit: Limit, size: int = 1) -> "Block":
        return cls(limit.key, limit.side, limit.title, size, limit)


class PointConstraints:
    """The limits at the operating points, in their smooth forms."""

    def __init__(self, limits: PointLimits, stations: int) -> None:
        """`stations` is how many the model's pressure has."""
        self._limits = limits
        # A limit on the suction that no section can reach needs no constraint.
        numbers = [
            n
            for n, limit in enumerate(limits.limits)
            if not limit.quantity.at_stations or limits.needs_of(limit)
        ]
        self._spread = [n for n in numbers if limits.limits[n].side == limits.limits[n].quantity.station_side]
        self._plain = [n for n in numbers if n not in self._spread]
        self.blocks = [Block.of(limits.limits[n]) for n in self._plain]
        self.blocks += [Block.of(limits.limits[n], stations) for n in self._spread]

    def margins(self, coefficients: Coefficients) -> Array:
        """(shapes, constraints) margins, scaled as violations are, in the order of `blocks`."""
        limits = self._limits
        margins = limits.margins(coefficients)
        parts, tables = [margins[:, self._plain]], {}
        values = limits.values(coefficients)[0] if self._spread else margins
        for number in self._spread:
            limit = limits.limits[number]
            quantity = limit.quantity
            if quantity not in tables and quantity.at_stations:
                tables[quantity] = quantity.at_stations(coefficients)
            room = limit.sign * (tables[quantity][:, limits.conditions[number]] - values[:, [number]])
            parts.append(margins[:, [number]] + quantity.scale * room)
        return np.hstack(parts)
