"""Each command's arguments and help, as a class whose fields hold what was typed.

Nothing here imports NumPy or the solvers, which keeps `--help` ten times quicker.
"""

from dataclasses import dataclass, make_dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from airfoil_opt.case.flow_options import FlowOptions, StreamOptions

_Airfoils = Annotated[
    list[str], Argument(metavar="AIRFOIL", help="NACA codes, library names, coordinate files or run folders.")
]
_Airfoil = Annotated[
    str, Argument(metavar="AIRFOIL", help="A NACA code, library name, coordinate file or run folder.")
]
_Case = Annotated[Path, Argument(metavar="CASE", help="A case file.")]
_Verbose = Annotated[bool, Option("--verbose", "-v", help="Print every table in full.")]
_NoLevel = Annotated[
    bool,
    Option("--no-level", help="Keep a tilted chord as drawn, so that angles refer to the file's x axis."),
]
_Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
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
    no_level: _NoLevel = False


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


def _typed_fields(options: type[StreamOptions], may_repeat: bool) -> Any:
    """A base class that holds the text of each of the library's `options`."""
    fields: list[tuple[str, Any, Any]] = []
    for name, (flags, metavar, meaning, _, is_list) in options.spellings().items():
        default = getattr(options, name)
        option = Option(
            *flags, metavar=metavar or None, help=meaning + " Repeatable." * (is_list and may_repeat)
        )
        if isinstance(default, bool):
            fields.append((name, Annotated[bool, option], default))
        else:
            kind = list[str] | None if is_list else str | None
            fields.append((name, Annotated[kind, option], None if default is None else str(default)))
    return make_dataclass(options.__name__, fields, kw_only=True)


_Stream: Any = _typed_fields(StreamOptions, may_repeat=False)
_Flows: Any = _typed_fields(FlowOptions, may_repeat=True)


@dataclass
class Run(RunOptions):
    """Optimize one case. The same command resumes it."""

    case: _Case


@dataclass
class Improve(RunOptions, _Stream):
    """Lower an airfoil's drag over a range of lift.

    It holds the drag at each lift and just outside the range, the stall, the nose-down moment, the
    thickness, the bending inertia, the depth at 75 % of the chord, and the drag with a dirty leading edge
    and in turbulent air. It lists what else it gives up. To hold all it can, add --set keep.all=true.
    """

    airfoil: _Airfoil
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
    scheduler: _Scheduler = None
    dry_run: Annotated[bool, Option("--dry-run", help="Check and list the cases, and run none.")] = False
    no_report: _NoReport = False


@dataclass
class Compare(WorkOptions, _Flows):
    """Compare the polars of airfoils, and write a report."""

    airfoils: _Airfoils
    out: Annotated[Path | None, _folder("comparisons/NAMES")] = None
    lifts: Annotated[
        list[str] | None,
        _repeatable(
            "--cl",
            "CL",
            "A lift for Cd and the boundary layer; by default 0.3 and 0.8, negative if inverted.",
        ),
    ] = None
    alpha: Annotated[
        str | None,
        Option(metavar="FROM:TO:STEP", help="Angles of attack, in degrees.  [default: through both stalls]"),
    ] = None
    measured: Annotated[
        list[str] | None,
        _repeatable("--measured", "FILE", "A measured polar to compare with; it gives the default of --re."),
    ] = None


@dataclass
class Polars(WorkOptions, _Flows):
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
class Wing(CaseOptions):
    """Analyse a whole wing, and design its sections. The same command resumes it."""

    file: Annotated[Path, Argument(metavar="FILE", help="A wing file.")]
    out: Annotated[Path | None, _folder("runs/NAME")] = None
    no_design: Annotated[bool, Option("--no-design", help="Only analyse the wing as it is.")] = False
    vs: Annotated[
        list[str] | None,
        _repeatable("--vs", "AIRFOIL", "Also analyse the wing with this section throughout."),
    ] = None
    scheduler: _Scheduler = None
    no_report: Annotated[
        bool, Option("--no-report", help="Draw nothing. The same command without it adds the reports.")
    ] = False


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
    no_level: _NoLevel = False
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
    thickness_position: Annotated[
        str | None, Option(metavar="X", help="Move the greatest thickness to this x/c.")
    ] = None
    camber_position: Annotated[
        str | None, Option(metavar="X", help="Move the greatest camber to this x/c.")
    ] = None
    leading_edge_radius: Annotated[
        str | None, Option(metavar="R", help="Set the leading-edge radius, as 0.01, or 2mm with --chord.")
    ] = None
    blend: Annotated[str | None, Option(metavar="OTHER", help="Blend with another airfoil.")] = None
    share: Annotated[
        str | None, Option(metavar="S", help="The other airfoil's part, from 0 to 1.  [default: 0.5]")
    ] = None
    flip: Annotated[bool, Option("--flip", help="Turn the section upside down.")] = False
    flap: Annotated[list[str] | None, Option(metavar="DEGREES", help="Deflect a flap, positive down.")] = None
    hinge: Annotated[str | None, Option(metavar="X", help=FlowOptions.spellings()["hinge"].meaning)] = None
    no_level: _NoLevel = False
    force: Annotated[bool, Option("--force", help="Replace an existing file.")] = False


@dataclass
class Init:
    """Write a commented case to start from."""

    path: Annotated[Path, Argument(metavar="FILE", help="The case file to write.")] = Path("case.yaml")


@dataclass
class Doctor:
    """Say which solvers work here, and why."""

    archive: Annotated[
        Path | None, Argument(metavar="[FILE]", help="With --install: an XFOIL6.99.zip that you downloaded.")
    ] = None
    install: Annotated[
        bool, Option("--install", help="Fetch XFoil on Windows. On other systems, print the steps.")
    ] = False
