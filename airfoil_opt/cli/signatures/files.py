"""The commands that read and write airfoil and case files, and `doctor`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from airfoil_opt.cli.signatures.shared import (
    Airfoils,
    Hinge,
    OneAirfoil,
    reporting,
)


def inspect(
    airfoils: Airfoils,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a line.")] = False,
) -> None:
    """Show the shape figures and warnings of airfoils."""
    with reporting():
        from airfoil_opt.cli.commands.airfoils import inspect_command

        raise Exit(inspect_command(airfoils, as_json))


def export(
    airfoil: OneAirfoil,
    out: Annotated[Path, Argument(metavar="OUT", help="The file to write: .dat, .csv, .svg or .dxf.")],
    chord: Annotated[str | None, Option(metavar="MM", help="The chord in millimetres.")] = None,
    points: Annotated[int | None, Option(metavar="N", help="Resample to this many points.")] = None,
    format: Annotated[
        str | None, Option(metavar="NAME", help="selig, lednicer, csv, svg or dxf.  [default: by suffix]")
    ] = None,
    flaps: Annotated[
        list[str] | None, Option("--flap", metavar="DEGREES", help="Deflect a flap, positive down.")
    ] = None,
    hinge: Hinge = None,
    force: Annotated[bool, Option("--force", help="Replace an existing file.")] = False,
) -> None:
    """Write an airfoil for CAD or for another program."""
    with reporting():
        from airfoil_opt.cli.commands.airfoils import export_command

        export_command(airfoil, out, chord, points, format, flaps or [], hinge, force)


def init(
    path: Annotated[Path, Argument(metavar="FILE", help="The case file to write.")] = Path("case.yaml"),
) -> None:
    """Write a commented case to start from."""
    with reporting():
        from airfoil_opt.cli.commands.getting_started import init_command

        init_command(path)


def doctor() -> None:
    """Say which solvers work here, and why."""
    with reporting():
        from airfoil_opt.cli.commands.getting_started import doctor_command

        raise Exit(doctor_command())
