"""`airfoil-opt inspect` and `export`."""

import json
import math
import os

import typer

from airfoil_opt.api.editing import edit_airfoil
from airfoil_opt.case.arguments import checked_flaps, checked_number
from airfoil_opt.cli import BAD_INPUT, DONE, terminal
from airfoil_opt.cli.options import blaming_options
from airfoil_opt.cli.signatures import Export, Inspect
from airfoil_opt.errors import AirfoilOptError, InputError
from airfoil_opt.formats.export import export_airfoil
from airfoil_opt.geometry.flap import deflected
from airfoil_opt.quantities.shape import measure
from airfoil_opt.report.tables import shape_table
from airfoil_opt.storage.record import load_named

_EDITS = ("thickness", "camber", "flip", "blend", "share", "thickness_position", "camber_position")
_LENGTHS = ("gap", "leading_edge_radius")  # edits that may be given in millimetres


def inspect_command(given: Inspect) -> int:
    shapes, warnings, errors = [], [], []
    for name in given.airfoils:
        try:
            airfoil = load_named(name, level=not given.no_level)
        except AirfoilOptError as error:
            errors.append(str(error))
            line: dict[str, object] = {"error": str(error)}
        else:
            shapes.append((name, measure(airfoil)))
            warnings += [f"{name}: {warning}" for warning in airfoil.warnings]
            line = {
                "name": airfoil.name,
                "points": len(airfoil.points),
                **shapes[-1][1].fields(),
                "warnings": airfoil.warnings,
            }
        if given.as_json:
            typer.echo(json.dumps({"file": name, **line}))
    if not given.as_json:
        if shapes:
            terminal.show(shape_table(shapes), given.verbose)
        for warning in warnings:
            terminal.say(f"warning: {warning}", "yellow")
        for message in errors:
            terminal.error(message)
    return BAD_INPUT if errors else DONE


def export_command(given: Export) -> int:
    """The flap is deflected after the other edits."""
    if len(given.flap or ()) > 1:
        raise InputError("--flap: export takes one. Run it once for each angle.")
    with blaming_options():
        chord_mm = None if given.chord is None else _millimetres("chord", given.chord)
        flaps = checked_flaps(given.flap, given.hinge)
        edits = {name: getattr(given, name) for name in _EDITS}
        edits |= {name: _in_chords(name, getattr(given, name), chord_mm) for name in _LENGTHS}
        edited = edit_airfoil(given.airfoil, level=not given.no_level, **edits)
    airfoil = deflected(edited, flaps[0] if flaps else None)
    if os.path.isfile(given.out) and not given.force:
        raise InputError(f"{given.out} exists. Choose another name, or add --force to replace it.")
    export_airfoil(airfoil, given.out, format=given.format, chord_mm=chord_mm, points=given.points)
    terminal.warn_of(f"{given.airfoil}: {warning}" for warning in airfoil.warnings)
    if any(edits.values()):
        shape = measure(edited)
        terminal.say(
            f"Thickness {shape.thickness:.4f}, camber {shape.camber:z.4f}, "
            f"trailing-edge gap {shape.trailing_edge_gap:z.4f}, in chords."
        )
        if given.thickness_position or given.camber_position or given.leading_edge_radius:
            camber = f" and the camber at {shape.camber_position:.3f}" if round(shape.camber, 4) else ""
            terminal.say(
                f"The thickness is greatest at {shape.thickness_position:.3f}{camber}. "
                f"The leading-edge radius is {shape.leading_edge_radius:.4f}."
            )
    terminal.say_unbroken(f"Wrote {given.out}")
    return DONE


def _millimetres(name: str, text: str) -> float:
    return checked_number(name, text.removesuffix("mm"), -math.inf, math.inf)


def _in_chords(name: str, length: str | None, chord_mm: float | None) -> float | str | None:
    if length is None or not length.endswith("mm"):
        return length
    if chord_mm is None or chord_mm <= 0:
        raise InputError.at(name, f"{length} needs the chord's length. Add --chord, or give it in chords.")
    return _millimetres(name, length) / chord_mm
