"""What an engineer reads off a boundary layer: where the flow changes, and where the drag arises."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.notebook import Row
from xfoil_bridge import BoundaryLayer, Flow, SideLayer, Solution

SIDES = BoundaryLayer._fields
STATION_COLUMNS = tuple(SideLayer.__dataclass_fields__)

_TRAILING_EDGE = 0.995  # x/c from which a transition means that the side stays laminar
_MOST_SHAPE_FACTOR = 2.5  # with a separated layer's own, Squire and Young's formula gives too little drag


class Separation(NamedTuple):
    """A stretch of reversed flow, in x/c. One that has an end is a bubble."""

    start: float
    end: float | None
    is_laminar: bool  # whether it begins ahead of transition


@dataclass(frozen=True)
class SideFigures:
    """One side of a solution."""

    transition: float  # x/c
    # The rest is None if the boundary layer is not known, and the separations if its friction is not.
    separations: tuple[Separation, ...] | None = None
    cd: float | None = None  # its part of the drag
    greatest_shape_factor: float | None = None
    last_shape_factor: float | None = None  # at the trailing edge

    @property
    def stays_laminar(self) -> bool:
        return self.transition >= _TRAILING_EDGE

    @property
    def bubbles(self) -> list[tuple[float, float]]:
        """The x/c of each bubble's separation and reattachment."""
        return [(start, end) for start, end, _ in self.separations or () if end is not None]

    @property
    def final_separation(self) -> Separation | None:
        """Where the flow leaves the surface and does not return."""
        return next((stretch for stretch in self.separations or () if stretch.end is None), None)


def side_figures(solution: Solution) -> list[SideFigures]:
    """Of the upper side and of the lower. Their drags add up to the solution's."""
    transitions, layer = (solution.transition_upper, solution.transition_lower), solution.boundary_layer
    if layer is None:
        return [SideFigures(transition) for transition in transitions]
    drags, figures = [_squire_young(side) for side in layer], []
    for side, transition, drag in zip(layer, transitions, drags, strict=True):
        stretches = tuple(Separation(start, end, start <= transition) for start, end in side.separations)
        known = None if side.cf is None else stretches
        factors = float(side.shape_factor.max()), float(side.shape_factor[-1])
        figures.append(SideFigures(transition, known, solution.cd * drag / sum(drags), *factors))
    return figures


def friction_drag(solution: Solution) -> float | None:
    """The part of Cd that is skin friction, if the solver tells."""
    return None if solution.cd_pressure is None else solution.cd - solution.cd_pressure


def pressure_sides(pressure: Array) -> tuple[Array, Array]:
    """The (n, 2) x and Cp of the upper side and of the lower, each from the leading edge back."""
    nose = int(pressure[:, 0].argmin())
    return pressure[nose::-1], pressure[nose:]


@dataclass(frozen=True)
class LayerSource:
    """A solution that has its boundary layer, with what tells it from the others in a table."""

    airfoil: str
    solver: str
    flow: Flow
    flap: float | None
    solution: Solution
    is_supersonic: bool
    point: int | None = None  # its number in a run

    def station_rows(self) -> list[Row]:
        """The rows of boundary_layer.csv."""
        rows = []
        for name, side in zip(SIDES, self.solution.boundary_layer or (), strict=True):
            columns = [[None] * len(side.x) if own is None else own.tolist() for own in vars(side).values()]
            stations = (dict(zip(STATION_COLUMNS, row, strict=True)) for row in zip(*columns, strict=True))
            rows += [self._row({"side": name} | station) for station in stations]
        return rows

    def figures_row(self) -> Row:
        """The split of the drag, and the places on each side. Of several bubbles, it has the longest."""
        solution = self.solution
        row: Row = {"alpha": solution.alpha, "cd": solution.cd}
        row |= {"cd_friction": friction_drag(solution), "cd_pressure": solution.cd_pressure}
        for name, side in zip(SIDES, side_figures(solution), strict=True):
            start, end = max(side.bubbles, key=np.ptp) if side.bubbles else (None, None)
            final = side.final_separation
            row |= {f"cd_{name}": side.cd, f"transition_{name}": side.transition}
            row |= {f"bubble_from_{name}": start, f"bubble_to_{name}": end}
            row |= {f"separation_{name}": final.start if final else None}
        return self._row(row)

    def _row(self, figures: Row) -> Row:
        head = {"airfoil": self.airfoil, "solver": self.solver, "reynolds": self.flow.reynolds}
        tail = {"flap": self.flap, "point": self.point}
        tail |= {"supersonic": self.is_supersonic if self.flow.mach else None}
        known = {name: value for name, value in tail.items() if value is not None}
        return head | {"cl": self.solution.cl} | figures | known


def layer_tables(sources: list[LayerSource]) -> dict[str, list[Row]]:
    """What a comparison's and a result's `table` offer of the boundary layer."""
    return {
        "boundary_layer": [row for source in sources for row in source.station_rows()],
        "boundary_layer_figures": [source.figures_row() for source in sources],
    }


def _squire_young(side: SideLayer) -> float:
    """The drag of one side's wake far downstream, from its state at the trailing edge."""
    speed = np.sqrt(max(1 - side.cp[-1], 1e-6))
    return float(
        2 * side.momentum_thickness[-1] * speed ** ((min(side.shape_factor[-1], _MOST_SHAPE_FACTOR) + 5) / 2)
    )
