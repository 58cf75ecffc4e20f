"""The section of a report on one point: a sentence, the charts and the table."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence

from airfoil_opt.aero.boundary_layer import SIDES, SideFigures, friction_drag, side_figures
from airfoil_opt.report.page import Section
from airfoil_opt.report.pressure.charts import layer_charts, pressure_chart
from airfoil_opt.report.pressure.contenders import Contender, explanation, winner
from airfoil_opt.report.tables import NO_FIGURE, SUPERSONIC_NOTE, WINNER, Table, figure
from xfoil_bridge import Solution

_NONE = "none"
_NOTE = (
    "Places are x/c. A bubble runs from separation to reattachment; after a separation the flow does not "
    "reattach. The sides' shares of Cd are by Squire and Young. H is the shape factor. A laminar layer has "
    "2.6 on a flat plate and separates near 3.9; a turbulent one has about 1.4, and separates near 3."
)
_NO_FRICTION = "NeuralFoil gives no skin friction, so bubbles and separation are not known."


def pressure_section(
    title: str,
    where: str,
    contenders: Sequence[Contender],
    solver_label: str,
    *,
    names: Sequence[str] = (),
    lift: float | None = None,
    is_brief: bool = False,
) -> Section:
    """The section with its sentence on the winner, and on whatever is not solved.

    Args:
        where: The point in a few words, for the titles of the charts and of the table.
        names: For the key to the colours, in place of the contenders' own.
        lift: The Cl that they all share. Without one, their drags are not compared.
        is_brief: Whether a small pressure chart is the only one.
    """
    pressure = pressure_chart(contenders, where, solver_label)
    charts = [pressure, *layer_charts(contenders, where, solver_label)]
    if is_brief:
        charts = [dataclasses.replace(pressure, is_tall=False)]
    sentences = [] if lift is None else [explanation(contenders, f"Cl {lift:z.3g}")]
    table = layer_table(contenders, where, solver_label, has_winner=lift is not None)
    text = " ".join(filter(None, [*sentences, *_gaps(contenders)]))
    key = names or [contender.name for contender in contenders]
    return Section(title, text, key, charts, [table] if table else [], topic="Pressure")


def layer_table(
    contenders: Sequence[Contender], where: str, solver_label: str, has_winner: bool
) -> Table | None:
    """A column for each airfoil. None if no boundary layer is known."""
    if not any(contender.solution and contender.solution.boundary_layer for contender in contenders):
        return None
    best, columns = winner(contenders) if has_winner else None, []
    for contender in contenders:
        cells = dict(_cells(contender.solution)) if contender.solution else {}
        if cells:
            cells["Cd"] = WINNER * (contender is best) + cells["Cd"] + "*" * contender.is_supersonic
        columns.append(cells)
    rows = [[label, *(cells.get(label, NO_FIGURE) for cells in columns)] for label in max(columns, key=len)]
    known = [row for row in rows if set(row[1:]) != {NO_FIGURE}]
    layers = [
        own.solution.boundary_layer for own in contenders if own.solution and own.solution.boundary_layer
    ]
    notes = [f"{WINNER} The least drag."] * bool(best) + [_NOTE]
    notes += [_NO_FRICTION] * (layers[0].upper.cf is None)
    notes += [SUPERSONIC_NOTE] * any(contender.is_supersonic for contender in contenders)
    header = ["", *(contender.name for contender in contenders)]
    return Table(f"Drag and boundary layer, {where} ({solver_label})", header, known, " ".join(notes))


def _cells(solution: Solution) -> Iterator[tuple[str, str]]:
    """Each row's label, and the solution's cell in it."""
    sides = side_figures(solution)
    yield "Cl", figure(solution.cl, ".3f")
    yield "Angle of attack", f"{solution.alpha:z.2f}°"
    yield "Cd", figure(solution.cd, ".5f")
    for name, side in zip(SIDES, sides, strict=True):
        yield f"Cd of the {name} side", figure(side.cd, ".5f")
    yield "Cd of friction", figure(friction_drag(solution), ".5f")
    yield "Cd of pressure", figure(solution.cd_pressure, ".5f")
    for name, side in zip(("Upper", "Lower"), sides, strict=True):
        yield f"{name} transition", _NONE if side.stays_laminar else figure(side.transition, ".2f")
        yield f"{name} bubble", _if_known(side, _bubbles_text)
        yield f"{name} separation", _if_known(side, _separation_text)
        yield f"{name} H, greatest", figure(side.greatest_shape_factor, ".1f")
        yield f"{name} H at the tail", figure(side.last_shape_factor, ".1f")


def _if_known(side: SideFigures, text: Callable[[SideFigures], str]) -> str:
    return NO_FIGURE if side.separations is None else text(side) or _NONE


def _bubbles_text(side: SideFigures) -> str:
    # One at the leading edge can be shorter than a hundredth of the chord.
    digits = [2 if end - start >= 0.02 else 3 for start, end in side.bubbles]
    return ", ".join(
        f"{start:z.{n}f}–{end:z.{n}f}" for (start, end), n in zip(side.bubbles, digits, strict=True)
    )


def _separation_text(side: SideFigures) -> str:
    final = side.final_separation
    return f"{'laminar ' * final.is_laminar}{final.start:z.2f}" if final else ""


def _gaps(contenders: Sequence[Contender]) -> Iterator[str]:
    """A sentence on each thing that is not solved."""
    for contender in contenders:
        if contender.failure:
            yield f"No solution for {contender.name}: {contender.failure}."
    if bare := [own.name for own in contenders if own.solution and not own.solution.boundary_layer]:
        yield f"The boundary layer of {' and '.join(bare)} is not solved, so no separation is marked."
