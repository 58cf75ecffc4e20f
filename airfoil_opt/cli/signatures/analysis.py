"""The commands that solve polars."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from airfoil_opt.cli.signatures.shared import (
    Airfoils,
    Hinge,
    Jobs,
    Mach,
    NCrit,
    Quiet,
    SolverName,
    TripLower,
    TripUpper,
    reporting,
)


def compare(
    airfoils: Airfoils,
    reynolds: Annotated[
        list[str], Option("--re", metavar="RE", help="Reynolds number, such as 5e5. Repeatable.")
    ],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to write.  [default: comparisons/NAMES]")
    ] = None,
    lifts: Annotated[
        list[str] | None,
        Option("--cl", metavar="CL", help="A lift for Cd and pressure. Repeatable.  [default: 0.3,0.8]"),
    ] = None,
    alpha: Annotated[str, Option(metavar="FROM:TO:STEP", help="Angles of attack, in degrees.")] = "-4:18:0.5",
    mach: Mach = "0",
    n_crit: NCrit = "9",
    trip_upper: TripUpper = "1",
    trip_lower: TripLower = "1",
    flaps: Annotated[
        list[str] | None, Option("--flap", metavar="DEGREES", help="A deflection, positive down. Repeatable.")
    ] = None,
    hinge: Hinge = None,
    solver: SolverName = "auto",
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Compare the polars of airfoils, and write a report."""
    with reporting():
        from airfoil_opt.cli.commands.compare import CompareOptions, compare_command

        options = CompareOptions(
            reynolds,
            lifts or ["0.3", "0.8"],
            alpha,
            mach,
            n_crit,
            trip_upper,
            trip_lower,
            flaps or [],
            hinge,
            solver,
        )
        raise Exit(compare_command(airfoils, options, out, jobs, quiet))
