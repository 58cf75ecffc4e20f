"""`airfoil-opt inspect` and `export`."""

import json
import math
import os
from collections.abc import Sequence
from pathlib import Path

import typer

from airfoil_opt.case.arguments import checked_flaps, checked_number
from airfoil_opt.cli import BAD_INPUT, DONE, terminal
from airfoil_opt.cli.options import blaming_options
from airfoil_opt.errors import AirfoilOptError, InputError
from airfoil_opt.formats.export import export_airfoil
from airfoil_opt.geometry.flap import deflected
from airfoil_opt.geometry.measures import measure
from airfoil_opt.report.tables import shape_table
from airfoil_opt.storage.record import load_named


def inspect_command(names: Sequence[str], as_json: bool) -> int:
    shapes, warnings, errors = [], [], []
    for name in names:
        try:
            airfoil = load_named(name)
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
        if as_json:
            typer.echo(json.dumps({"file": name, **line}))
    if not as_json:
        if shapes:
            terminal.show(shape_table(shapes))
        for warning in warnings:
            terminal.say(f"warning: {warning}", "yellow")
        for message in errors:
            terminal.error(message)
    return BAD_INPUT if errors else DONE


def export_command(
    name: str,
    out: Path,
    chord: str | None,
    points: int | None,
    format: str | None,
    flaps: Sequence[str],
    hinge: str | None,
    force: bool,
) -> None:
    """Write one airfoil, with its flap deflected if `flaps` has an angle."""
    if len(flaps) > 1:
        raise InputError("--flap: export takes one. Run it once for each angle.")
    with blaming_options():
        chosen = checked_flaps(flaps, hinge)
    airfoil = deflected(load_named(name), chosen[0] if chosen else None)
    if os.path.isfile(out) and not force:
        raise InputError(f"{out} exists. Choose another name, or add --force to replace it.")
    chord_mm = (
        None if chord is None else checked_number("--chord", chord.removesuffix("mm"), -math.inf, math.inf)
    )
    export_airfoil(airfoil, out, format=format, chord_mm=chord_mm, points=points)
    for warning in airfoil.warnings:
        terminal.warn(f"warning: {name}: {warning}")
    terminal.say(f"Wrote {out}")
