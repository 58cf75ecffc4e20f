"""The commands and their options. Each imports its work on use, which keeps `--help` quick."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Exit, Option

from airfoil_opt import __version__
from airfoil_opt.cli import BAD_INPUT, INTERRUPTED
from airfoil_opt.errors import AirfoilOptError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 done, 1 no feasible design or a failed case, 2 bad input, 130 interrupted.",
)

Airfoils = Annotated[
    list[str],
    Argument(metavar="AIRFOIL", help="NACA codes, library names, coordinate files or run folders."),
]
Changes = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change a key, such as flow.reynolds=5e5. Repeatable."),
]
Jobs = Annotated[
    int | None, Option("--jobs", "-j", metavar="N", min=1, max=4096, help="Cores to use.  [default: all]")
]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Print only warnings and errors.")]
Fresh = Annotated[bool, Option("--fresh", help="Run a finished case again, into a new folder.")]
OneAirfoil = Annotated[
    str, Argument(metavar="AIRFOIL", help="A NACA code, library name, coordinate file or run folder.")
]
Mach = Annotated[str, Option(metavar="M", help="Mach number.")]
NCrit = Annotated[str, Option("--ncrit", "--n-crit", metavar="N", help="Amplification at transition.")]
TripUpper = Annotated[str, Option(metavar="X", help="x/c of a trip on the upper side; 1 is none.")]
TripLower = Annotated[str, Option(metavar="X", help="x/c of a trip on the lower side; 1 is none.")]
Hinge = Annotated[str | None, Option(metavar="X", help="x/c of the flap's hinge.  [default: 0.75]")]
SolverName = Annotated[str, Option(metavar="NAME", help="auto, xfoil or neuralfoil.")]


def _print_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"airfoil-opt {__version__}")
        raise Exit


@app.callback()
def _main(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Optimize and compare airfoils. Begin with `airfoil-opt init`."""


@contextmanager
def _reporting() -> Iterator[None]:
    from airfoil_opt.cli import terminal

    try:
        with terminal.showing_warnings():
            yield
    except AirfoilOptError as error:
        terminal.error(str(error))
        raise Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        terminal.warn("Interrupted.")
        raise Exit(INTERRUPTED) from None


@app.command()
def run(
    case: Annotated[Path, Argument(metavar="CASE", help="A case file.")],
    out: Annotated[Path | None, Option(metavar="DIR", help="The run folder.  [default: runs/NAME]")] = None,
    changes: Changes = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
    fresh: Fresh = False,
) -> None:
    """Optimize one case. The same command resumes it."""
    with _reporting():
        from airfoil_opt.cli.probe import begin_probe

        probe = begin_probe(case, changes or [])
        from airfoil_opt.cli.commands.run import run_command

        raise Exit(run_command(case, out, changes or [], jobs, quiet, fresh, probe))


@app.command()
def improve(
    airfoil: OneAirfoil,
    reynolds: Annotated[list[str], Option("--re", metavar="RE", help="Reynolds number, such as 5e5.")],
    lifts: Annotated[list[str], Option("--cl", metavar="FROM:TO", help="The range of lift that you fly at.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The run folder.  [default: runs/improve-NAME]")
    ] = None,
    mach: Mach = "0",
    n_crit: NCrit = "9",
    trip_upper: TripUpper = "1",
    trip_lower: TripLower = "1",
    solver: SolverName = "auto",
    changes: Changes = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
    fresh: Fresh = False,
) -> None:
    """Lower an airfoil's drag over a range of lift, and make nothing worse."""
    with _reporting():
        from airfoil_opt.cli.commands.improve import ImproveOptions, improve_command

        options = ImproveOptions(reynolds, lifts, mach, n_crit, trip_upper, trip_lower, solver, changes or [])
        raise Exit(improve_command(airfoil, options, out, jobs, quiet, fresh))


@app.command()
def batch(
    inputs: Annotated[
        list[Path], Argument(metavar="STUDY_OR_CASE", help="Studies, case files or folders of them.")
    ],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The batch folder.  [default: runs/batch-NAME]")
    ] = None,
    changes: Changes = None,
    jobs: Jobs = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Check and list the cases, and run none.")] = False,
    quiet: Quiet = False,
) -> None:
    """Optimize many cases, and summarize them."""
    with _reporting():
        from airfoil_opt.cli.commands.batch import batch_command

        raise Exit(batch_command(inputs, out, changes or [], jobs, scheduler, dry_run, quiet))


@app.command()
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
    with _reporting():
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


@app.command()
def rank(
    case: Annotated[Path, Argument(metavar="CASE", help="A case file.")],
    airfoils: Annotated[
        list[str] | None,
        Argument(metavar="[AIRFOIL_OR_FOLDER]...", help="What to rank.  [default: the whole library]"),
    ] = None,
    top: Annotated[int, Option(metavar="N", min=1, max=5000, help="Leaders to confirm and show.")] = 20,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to write.  [default: rankings/NAME]")
    ] = None,
    changes: Changes = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Find the existing airfoils that suit a case best."""
    with _reporting():
        from airfoil_opt.cli.commands.rank import rank_command

        raise Exit(rank_command(case, airfoils or [], top, out, changes or [], jobs, quiet))


@app.command("app")
def studio(
    port: Annotated[
        int | None,
        Option(metavar="N", min=0, max=65535, help="The port on 127.0.0.1.  [default: a free one]"),
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Design and compare airfoils in the browser."""
    with _reporting():
        from airfoil_opt.cli.commands.studio import app_command

        app_command(port or 0, opens_browser=not no_browser)


@app.command()
def inspect(
    airfoils: Airfoils,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a line.")] = False,
) -> None:
    """Show the shape figures and warnings of airfoils."""
    with _reporting():
        from airfoil_opt.cli.commands.airfoils import inspect_command

        raise Exit(inspect_command(airfoils, as_json))


@app.command()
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
    with _reporting():
        from airfoil_opt.cli.commands.airfoils import export_command

        export_command(airfoil, out, chord, points, format, flaps or [], hinge, force)


@app.command()
def init(
    path: Annotated[Path, Argument(metavar="FILE", help="The case file to write.")] = Path("case.yaml"),
) -> None:
    """Write a commented case to start from."""
    with _reporting():
        from airfoil_opt.cli.commands.getting_started import init_command

        init_command(path)


@app.command()
def doctor() -> None:
    """Say which solvers work here, and why."""
    with _reporting():
        from airfoil_opt.cli.commands.getting_started import doctor_command

        raise Exit(doctor_command())
