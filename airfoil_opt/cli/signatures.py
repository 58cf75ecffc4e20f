"""Each command's arguments and help, as a class whose fields hold what was typed.

Nothing here imports the library, which keeps `--help` ten times quicker.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

_Airfoils = Annotated[
    list[str], Argument(metavar="AIRFOIL", help="NACA codes, library names, coordinate files or run folders.")
]
_Airfoil = Annotated[
    str, Argument(metavar="AIRFOIL", help="A NACA code, library name, coordinate file or run folder.")
]
_Case = Annotated[Path, Argument(metavar="CASE", help="A case file.")]
_Verbose = Annotated[bool, Option("--verbose", "-v", help="Print every table in full.")]
_Hinge = Annotated[str | None, Option(metavar="X", help="x/c of the flap's hinge.  [default: 0.75]")]
_NoReport = Annotated[
    bool,
    Option("--no-report", help="Stop at the confirmed design. The same command without it adds the rest."),
]


def _folder(default: str) -> object:
    return Option(metavar="DIR", help=f"Where to write.  [default: {default}]")


def _repeatable(name: str, metavar: str, meaning: str) -> object:
    return Option(name, metavar=metavar, help=f"{meaning} Repeatable.")


@dataclass(kw_only=True)
class WorkOptions:
    """Of every command that solves flows."""

    jobs: Annotated[
        int | None, Option("--jobs", "-j", metavar="N", min=1, max=4096, help="Cores to use.  [default: all]")
    ] = None
    quiet: Annotated[bool, Option("--quiet", "-q", help="Print only warnings and errors.")] = False
    verbose: _Verbose = False


@dataclass(kw_only=True)
class CaseOptions(WorkOptions):
    """Of every command that has a case."""

    changes: Annotated[
        list[str] | None, _repeatable("--set", "KEY=VALUE", "Change a key, such as flow.reynolds=5e5.")
    ] = None


@dataclass(kw_only=True)
class RunOptions(CaseOptions):
    """Of `run` and `improve`."""

    out: Annotated[Path | None, _folder("runs/NAME")] = None
    fresh: Annotated[bool, Option("--fresh", help="Run a finished case again, into a new folder.")] = False
    no_report: _NoReport = False


@dataclass(kw_only=True)
class StreamOptions:
    """The free stream but for its Reynolds number, and the solver."""

    mach: Annotated[str, Option(metavar="M", help="Mach number.")] = "0"
    n_crit: Annotated[
        str, Option("--ncrit", "--n-crit", metavar="N", help="Amplification at transition.")
    ] = "9"
    trip_upper: Annotated[str, Option(metavar="X", help="x/c of a trip on the upper side; 1 is none.")] = "1"
    trip_lower: Annotated[str, Option(metavar="X", help="x/c of a trip on the lower side; 1 is none.")] = "1"
    solver: Annotated[str, Option(metavar="NAME", help="auto, xfoil or neuralfoil.")] = "auto"


@dataclass(kw_only=True)
class PolarOptions(StreamOptions):
    """The flows and flaps of `compare` and `polars`, by the names of the library's `FlowOptions`."""

    reynolds: Annotated[list[str] | None, _repeatable("--re", "RE", "Reynolds number, such as 5e5.")] = None
    reynolds_sqrt_cl: Annotated[
        list[str] | None,
        _repeatable("--re-sqrt-cl", "RE", "Hold Re·√Cl as in level flight, in place of --re."),
    ] = None
    rough: Annotated[
        bool,
        Option(
            "--rough", help="A dirty leading edge: trips at 5 % of the suction side and 10 % of the other."
        ),
    ] = False
    flap: Annotated[list[str] | None, _repeatable("--flap", "DEGREES", "A deflection, positive down.")] = None
    hinge: _Hinge = None
    hinge_height: Annotated[
        str | None,
        Option(
            metavar="H", help="The hinge's height: 0 on the lower surface, 1 on the upper.  [default: 0.5]"
        ),
    ] = None


@dataclass
class Run(RunOptions):
    """Optimize one case. The same command resumes it."""

    case: _Case


@dataclass
class Improve(RunOptions, StreamOptions):
    """Lower an airfoil's drag over a range of lift, and make nothing worse."""

    airfoil: _Airfoil
    reynolds: Annotated[list[str], Option("--re", metavar="RE", help="Reynolds number, such as 5e5.")]
    lifts: Annotated[list[str], Option("--cl", metavar="FROM:TO", help="The range of lift that you fly at.")]
    clean_only: Annotated[
        bool, Option("--clean-only", help="Let the drag rise with a dirty leading edge or in turbulent air.")
    ] = False


@dataclass
class Batch(CaseOptions):
    """Optimize many cases, and summarize them."""

    inputs: Annotated[
        list[Path], Argument(metavar="STUDY_OR_CASE", help="Studies, case files or folders of them.")
    ]
    out: Annotated[Path | None, _folder("runs/batch-NAME")] = None
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None
    dry_run: Annotated[bool, Option("--dry-run", help="Check and list the cases, and run none.")] = False
    no_report: _NoReport = False


@dataclass
class Compare(WorkOptions, PolarOptions):
    """Compare the polars of airfoils, and write a report."""

    airfoils: _Airfoils
    out: Annotated[Path | None, _folder("comparisons/NAMES")] = None
    lifts: Annotated[
        list[str] | None,
        _repeatable(
            "--cl", "CL", "A lift for Cd and pressure; by default 0.3 and 0.8, with the camber's sign."
        ),
    ] = None
    alpha: Annotated[
        str | None,
        Option(metavar="FROM:TO:STEP", help="Angles of attack, in degrees.  [default: through both stalls]"),
    ] = None


@dataclass
class Polars(WorkOptions, PolarOptions):
    """Write polars for wing and rotor programs."""

    airfoils: _Airfoils
    formats: Annotated[
        list[str], _repeatable("--format", "NAME", "xfoil, csv, aerodyn, qblade, avl, qprop or xrotor.")
    ]
    out: Annotated[Path | None, _folder("polars/NAMES")] = None
    aspect_ratio: Annotated[
        str | None,
        Option(
            metavar="AR", help="The blade's length over its chord, for aerodyn and qblade.  [default: 10]"
        ),
    ] = None
    step: Annotated[str, Option(metavar="DEGREES", help="Between the angles that are solved.")] = "1"


@dataclass
class Rank(CaseOptions):
    """Find the existing airfoils that suit a case best."""

    case: _Case
    airfoils: Annotated[
        list[str] | None,
        Argument(metavar="[AIRFOIL_OR_FOLDER]...", help="What to rank.  [default: the whole library]"),
    ] = None
    top: Annotated[int, Option(metavar="N", min=1, max=5000, help="Leaders to confirm and show.")] = 20
    out: Annotated[Path | None, _folder("rankings/NAME")] = None


@dataclass
class App:
    """Design and compare airfoils in the browser."""

    port: Annotated[
        int | None,
        Option(metavar="N", min=0, max=65535, help="The port on 127.0.0.1.  [default: a free one]"),
    ] = None
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False


@dataclass
class Inspect:
    """Show the shape figures and warnings of airfoils."""

    airfoils: _Airfoils
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a line.")] = False
    verbose: _Verbose = False


@dataclass
class Export:
    """Write an airfoil for CAD or for another program, edited if you wish."""

    airfoil: _Airfoil
    out: Annotated[
        Path, Argument(metavar="OUT", help="The file to write: .dat, .csv, .svg, .dxf or .sldcrv.")
    ]
    chord: Annotated[str | None, Option(metavar="MM", help="The chord in millimetres.")] = None
    points: Annotated[
        int | None, Option(metavar="N", help="Resample to this many points. A DXF is then a polyline.")
    ] = None
    format: Annotated[
        str | None,
        Option(metavar="NAME", help="selig, lednicer, csv, svg, dxf or sldcrv.  [default: by suffix]"),
    ] = None
    thickness: Annotated[str | None, Option(metavar="T", help="Set the thickness, as 0.12 or 12%.")] = None
    camber: Annotated[str | None, Option(metavar="C", help="Set the camber, as 0.02 or 2%.")] = None
    gap: Annotated[
        str | None, Option(metavar="G", help="Set the trailing-edge gap, as 0.002, or 0.4mm with --chord.")
    ] = None
    blend: Annotated[str | None, Option(metavar="OTHER", help="Blend with another airfoil.")] = None
    share: Annotated[
        str | None, Option(metavar="S", help="The other airfoil's part, from 0 to 1.  [default: 0.5]")
    ] = None
    flip: Annotated[bool, Option("--flip", help="Turn the section upside down.")] = False
    flap: Annotated[list[str] | None, Option(metavar="DEGREES", help="Deflect a flap, positive down.")] = None
    hinge: _Hinge = None
    force: Annotated[bool, Option("--force", help="Replace an existing file.")] = False


@dataclass
class Init:
    """Write a commented case to start from."""

    path: Annotated[Path, Argument(metavar="FILE", help="The case file to write.")] = Path("case.yaml")


@dataclass
class Doctor:
    """Say which solvers work here, and why."""
