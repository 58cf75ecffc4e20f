"""`airfoil-opt compare`."""

import math
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from airfoil_opt.case.arguments import checked_jobs, checked_number
from airfoil_opt.case.values import ALPHA_RANGE
from airfoil_opt.cli import DONE, UNMET, terminal
from airfoil_opt.cli.arguments import listed
from airfoil_opt.cli.options import blaming_options
from airfoil_opt.errors import InputError
from airfoil_opt.study.comparison.comparison import Comparison
from airfoil_opt.study.comparison.folder import choose_folder, write_comparison
from airfoil_opt.study.comparison.request import MOST_ANGLES, checked_request
from airfoil_opt.study.comparison.tables import comparison_table


@dataclass(frozen=True)
class CompareOptions:
    """As typed."""

    reynolds: Sequence[str]
    lifts: Sequence[str]
    alpha: str
    mach: str
    n_crit: str
    trip_upper: str
    trip_lower: str
    flaps: Sequence[str]
    hinge: str | None
    solver: str


def compare_command(
    names: Sequence[str], options: CompareOptions, out: Path | None, jobs: int | None, quiet: bool
) -> int:
    """Gives the exit status."""
    angles, stream = (
        _angles(options.alpha),
        (options.mach, options.n_crit, options.trip_upper, options.trip_lower),
    )
    reynolds, lifts, flaps = listed(options.reynolds), listed(options.lifts), _flaps(options.flaps)
    with blaming_options():
        request = checked_request(
            names, reynolds, stream, angles, lifts, flaps, options.hinge, options.solver
        )
    folder, path = choose_folder(out, request)
    for warning in request.warnings:
        terminal.warn(f"warning: {warning}")
    with folder.held(path), terminal.Progress(quiet) as progress:
        comparison = Comparison.solved(request, checked_jobs(jobs), progress.update)
        command = _command(names, options, request.solver.name)
        write_comparison(folder, path, request, comparison.entries, command)
    if not quiet:
        for flow, entries in comparison.entries.items():
            terminal.show(comparison_table(request, flow, entries))
        terminal.say(f"\n{comparison.verdict}", "bold")
        terminal.say(f"The polars are in {path}; open {path / 'report.html'}")
    return _warn_of_polars(comparison)


def _warn_of_polars(comparison: Comparison) -> int:
    status = DONE
    for flow, entries in comparison.entries.items():
        where = f"at Re {flow.reynolds:,.0f}"
        if void := sum(entry.polar.supersonic_points for entry in entries):
            terminal.warn(f"warning: {void} of the points {where} are partly supersonic, and so are void.")
        for entry in entries:
            if entry.polar.gaps == len(entry.polar.points):
                terminal.warn(f"{entry.name}: no angle was solved {where}. polars.csv says why.")
                status = UNMET
    return status


def _flaps(texts: Sequence[str]) -> list[str]:
    """`--flap 0,5` is as likely two angles as half a degree."""
    for text in texts:
        if "," in text and len(listed([text])) == 1:
            raise InputError(f"--flap {text}: is that one angle or two? Write a point, or repeat the option.")
    return listed(texts)


def _angles(text: str) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"--alpha {text}: expected FROM:TO:STEP, such as -4:12:0.5")
    first, last = (checked_number("--alpha", part, *ALPHA_RANGE) for part in parts[:2])
    step = checked_number("--alpha's step", parts[2], 0.01, 10)
    count = math.floor((last - first) / step + 1e-9) + 1
    if not 1 <= count <= MOST_ANGLES:
        raise InputError(
            f"--alpha {text}: gives {max(count, 0)} angles. Give 1 to {MOST_ANGLES}, from low to high."
        )
    return [round(first + index * step, 6) + 0.0 for index in range(count)]


def _command(names: Sequence[str], options: CompareOptions, solver_name: str) -> str:
    values = {
        "re": options.reynolds,
        "cl": options.lifts,
        "alpha": [options.alpha],
        "mach": [options.mach],
        "ncrit": [options.n_crit],
        "trip-upper": [options.trip_upper],
        "trip-lower": [options.trip_lower],
        "flap": options.flaps,
        "hinge": [options.hinge] if options.hinge else [],
        "solver": [solver_name],
    }
    words = (f"--{option}={text}" for option, texts in values.items() for text in texts)
    return shlex.join(["airfoil-opt", "compare", *names, *words])
