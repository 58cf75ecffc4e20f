"""Tables of text, which the terminal and the reports both show."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from airfoil_opt.aero.flows import reynolds_text
from airfoil_opt.aero.landmarks import SEPARATION_DRAG
from airfoil_opt.aero.polars import Mark
from airfoil_opt.aero.xfoil import PANELINGS
from airfoil_opt.quantities.goals import GOALS
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES, Measures
from xfoil_bridge import Flow

USABLE_NOTE = f"The usable lift ends where Cd is {SEPARATION_DRAG:g} above its least."
SUPERSONIC_NOTE = "* Partly supersonic, so these figures are void."
PANELS_NOTE = "Each point is solved on {} and {} panels, and on {} where those differ.".format(*PANELINGS)
NO_FIGURE = "–"
WINNER = "★"

_SHAPE_NOTE = (
    "In chords. LE r is the leading-edge radius; TE °, Hook and Wedge are the trailing edge's angles. "
    "Inertia is in bending. Rev. and Bumps count the reversals and peaks of curvature, upper/lower."
)


@dataclass(frozen=True)
class Table:
    """Cells of text under a title."""

    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""
    text_columns: int = 1  # the rest are numbers, set flush right
    minor: Collection[str] = ()  # the headings of the columns that the terminal shows only with --verbose
    spare: Collection[str] = ()  # the headings of those that it leaves out if the table is too wide
    ends_with_options: bool = False  # whether the last column has options for a command, to be copied

    def is_text(self, column: int) -> bool:
        """Whether a column has words, and not numbers."""
        return column < self.text_columns or (self.ends_with_options and column == len(self.header) - 1)


def first_rows(table: Table, count: int) -> Table:
    """For the terminal: the table cut short, with a note of how many rows are left out."""
    if (more := len(table.rows) - count) <= 0:
        return table
    note = f"And {more:,} more; --verbose shows all. {table.note}".strip()
    return replace(table, rows=table.rows[:count], note=note)


def figure(value: float | None, spec: str) -> str:
    """A number in a format such as ".3f", with no negative zero."""
    return NO_FIGURE if value is None else format(value, spec.replace(".", "z.", 1) if "f" in spec else spec)


class GoalFigure(NamedTuple):
    """The weighted mean of the figure that some points seek, such as L/D."""

    title: str
    value: float
    text: str  # the value, rounded


def goal_figures(points: Iterable[tuple[str, float, float, float]]) -> list[GoalFigure]:
    """One figure for each goal, from the goal, weight, Cl and Cd of each solved point."""
    by_goal = defaultdict(list)
    for name, weight, cl, cd in points:
        if weight:
            by_goal[GOALS[name]].append((weight, cl, cd))
    found = []
    for goal, members in by_goal.items():
        weights, lifts, drags = np.transpose(members)
        has_both_signs = lifts.min() < 0 < lifts.max()  # which would cancel in the mean
        value = float(
            np.average(goal.value(np.abs(lifts) if has_both_signs else lifts, drags), weights=weights)
        )
        title = goal.title if len(members) == 1 else f"Mean {goal.title}"
        found.append(GoalFigure(title, value, figure(value, POINT_QUANTITIES[goal.shown].format)))
    return found


def listed_figures(figures: Iterable[GoalFigure]) -> str:
    """Such as `Mean Cd 0.00712; L/D 98.1`."""
    return "; ".join(f"{goal.title} {goal.text}" for goal in figures) or "no figures"


def first_and_count(labels: Iterable[str]) -> str:
    """Such as `point 1 and 2 more`. A label that is repeated counts once."""
    first, *others = dict.fromkeys(labels)
    return f"{first} and {len(others)} more" if others else first


def lift_text(mark: Mark | None) -> str:
    """A landmark's Cl, marked as a bound if the polar ends short of it."""
    return mark.relation + figure(mark.cl, ".2f") if mark else NO_FIGURE


def change(before: float | None, after: float | None) -> str:
    """In percent of the size: a negative value that grows more negative has a positive change.

    A value that changes its sign has no such percentage.
    """
    if not before or after is None or before * after < 0:
        return NO_FIGURE
    return f"{100 * (after / before - 1):+z.1f} %"


def flow_text(flow: Flow) -> str:
    """For a title."""
    return f"{reynolds_text(flow)}, Mach {flow.mach:g}, Ncrit {flow.n_crit:g}{trips_text(flow)}"


def brief_flow_text(flow: Flow) -> str:
    """For a chart or a sentence. It has the trips, or a tripped figure would be taken for a clean one."""
    return reynolds_text(flow) + trips_text(flow)


def trips_text(flow: Flow) -> str:
    """Such as `, upper trip at 0.3`, or for both sides `, trips at 0.05 and 0.1`. Empty if there is none."""
    trips = {side: x for side, x in (("upper", flow.trip_upper), ("lower", flow.trip_lower)) if x < 1}
    if len(trips) == 2:
        return ", trips at {:g} and {:g}".format(*trips.values())
    return "".join(f", {side} trip at {x:g}" for side, x in trips.items())


def tripped_text(flows: Iterable[Flow]) -> str:
    """As `trips_text`, for figures from several flows."""
    texts = set(map(trips_text, flows))
    if len(texts) <= 1:
        return "".join(texts)
    return ", partly tripped" if "" in texts else ", tripped"


def shape_table(shapes: Iterable[tuple[str, Measures]]) -> Table:
    """A row for each named airfoil."""
    columns = {key: (quantity.heading, quantity.format) for key, quantity in SHAPE_QUANTITIES.items()}
    rows = []
    for name, measures in shapes:
        cells = {key: figure(getattr(measures, key), spec) for key, (_, spec) in columns.items()}
        if float(cells["camber"]) == 0:
            cells["camber_position"] = NO_FIGURE
        bumps = (
            NO_FIGURE if measures.bumps_upper is None else f"{measures.bumps_upper}/{measures.bumps_lower}"
        )
        rows.append([name, *cells.values(), f"{measures.reversals_upper}/{measures.reversals_lower}", bumps])
    header = ["Airfoil", *(title for title, _ in columns.values()), "Rev.", "Bumps"]
    return Table("Shape", header, rows, _SHAPE_NOTE)
