"""`airfoil-opt compare`."""

import itertools
import math
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_limits

from airfoil_opt.aero.cores import usable_cores
from airfoil_opt.aero.selection import check_mach, choose_solver
from airfoil_opt.aero.solver import TITLES, label
from airfoil_opt.aero.validity import flow_warnings
from airfoil_opt.case import schema
from airfoil_opt.case.numbers import parse_number
from airfoil_opt.cli import DONE, UNMET, terminal
from airfoil_opt.cli.arguments import number, numbers
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.report.canvas import MOST_SERIES
from airfoil_opt.storage.places import locked
from airfoil_opt.storage.record import load_named
from airfoil_opt.study.comparison.folder import choose_folder, write_comparison
from airfoil_opt.study.comparison.solving import Request, compare
from airfoil_opt.study.comparison.tables import comparison_table, comparison_verdict
from xfoil_bridge import Flow

MOST_AIRFOILS = MOST_SERIES  # that colours and dashes can tell apart
MOST_REYNOLDS_NUMBERS = 12
MOST_LIFTS = 8
MOST_ANGLES = 500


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
    solver: str


def compare_command(
    names: Sequence[str], options: CompareOptions, out: Path | None, jobs: int | None, quiet: bool
) -> int:
    if options.solver.lower() not in ("auto", *TITLES):
        raise InputError(f"--solver: {options.solver!r} is not a solver. Choose auto, xfoil or neuralfoil.")
    lifts = numbers("--cl", options.lifts, *schema.LIFT_RANGE, MOST_LIFTS)
    flows, angles = _flows(options), _angles(options.alpha)
    request = Request(_airfoils(names), flows, angles, lifts)
    solver, notice = choose_solver(options.solver.lower())
    if notice:
        terminal.warn(notice)
    check_mach(solver.name, flows[0].mach, "--mach")
    solver_label = label(solver.name, solver.version)
    folder = choose_folder(out, request, solver_label)
    for name, airfoil in request.airfoils.items():
        for warning in airfoil.warnings:
            terminal.warn(f"warning: {name}: {warning}")
    for warning in flow_warnings(flows[0], solver.name):
        terminal.warn(f"warning: {warning}")

    total, done = len(flows) * len(names), itertools.count(1)
    with locked(folder), threadpool_limits(1), terminal.Progress(quiet) as progress:
        choose_folder(folder, request, solver_label)  # another command may have taken it since
        progress.update(0, "polars")
        comparison = compare(
            request, solver, jobs or usable_cores(), lambda: progress.update(next(done) / total, "polars")
        )
        write_comparison(folder, request, comparison, solver_label, _command(names, options, solver.name))
    if not quiet:
        for flow, entries in comparison.items():
            terminal.show(comparison_table(flow, entries, lifts, solver_label))
        terminal.say(f"\n{comparison_verdict(comparison, solver_label)}", "bold")
        terminal.say(f"The polars are in {folder}; open {folder / 'report.html'}")
    unsolved = [
        entry for entries in comparison.values() for entry in entries if entry.polar.best("cl") is None
    ]
    for entry in unsolved:
        terminal.warn(
            f"{entry.name}: no angle was solved at Re {entry.polar.flow.reynolds:,.0f}. polars.csv says why."
        )
    return UNMET if unsolved else DONE


def _airfoils(names: Sequence[str]) -> dict[str, Airfoil]:
    """By their own names; those that share one go by what was typed."""
    if len(names) > MOST_AIRFOILS:
        raise InputError(
            f"{len(names)} airfoils are past the limit of {MOST_AIRFOILS}. Compare fewer at a time."
        )
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{twice[0]} is named twice. Remove one.")
    airfoils, problems = [], []
    for name in names:
        try:
            airfoils.append(load_named(name))
        except InputError as error:
            problems.append(
                f"{name}: to give several values, repeat the option." if _is_value(name) else str(error)
            )
    if problems:
        raise InputError("\n".join(problems))
    own = [airfoil.name for airfoil in airfoils]
    return {
        airfoil.name if own.count(airfoil.name) == 1 else f"{airfoil.name} [{name}]": airfoil
        for name, airfoil in zip(names, airfoils, strict=True)
    }


def _is_value(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return not (text.isdecimal() and len(text) in (4, 5))  # more likely a NACA code


def _flows(options: CompareOptions) -> list[Flow]:
    rest = (
        number("--mach", options.mach, *schema.MACH_RANGE),
        number("--ncrit", options.n_crit, *schema.N_CRIT_RANGE),
        number("--trip-upper", options.trip_upper, 0, 1),
        number("--trip-lower", options.trip_lower, 0, 1),
    )
    return [
        Flow(each, *rest)
        for each in numbers("--re", options.reynolds, *schema.REYNOLDS_RANGE, MOST_REYNOLDS_NUMBERS)
    ]


def _angles(text: str) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"--alpha {text}: expected FROM:TO:STEP, such as -4:12:0.5")
    first, last = (number("--alpha", part, *schema.ALPHA_RANGE) for part in parts[:2])
    step = number("--alpha's step", parts[2], 0.01, 10)
    count = math.floor((last - first) / step + 1e-9) + 1
    if not 1 <= count <= MOST_ANGLES:
        raise InputError(
            f"--alpha {text}: gives {max(count, 0)} angles. Give 1 to {MOST_ANGLES}, from low to high."
        )
    return [round(first + index * step, 6) + 0.0 for index in range(count)]


def _command(names: Sequence[str], options: CompareOptions, solver_name: str) -> str:
    words = ["airfoil-opt", "compare", *names, *(f"--re={each}" for each in options.reynolds)]
    words += [
        *(f"--cl={each}" for each in options.lifts),
        f"--alpha={options.alpha}",
        f"--mach={options.mach}",
    ]
    words += [
        f"--ncrit={options.n_crit}",
        f"--trip-upper={options.trip_upper}",
        f"--trip-lower={options.trip_lower}",
    ]
    return shlex.join([*words, f"--solver={solver_name}"])
