"""Existing airfoils as they are: their polars side by side, in files for other programs, or ranked."""

import dataclasses
import logging
import os
from collections.abc import Iterable
from pathlib import Path

from airfoil_opt.aero.polars import Polar, Sweep
from airfoil_opt.aero.sweep import STEP
from airfoil_opt.api.progress import Watcher, by_share
from airfoil_opt.case.arguments import checked_jobs
from airfoil_opt.case.case import Case
from airfoil_opt.case.flow_options import FlowOptions
from airfoil_opt.errors import InputError
from airfoil_opt.formats.measured.measurement import Measurement
from airfoil_opt.storage.record import Named
from airfoil_opt.study.comparison.comparison import Comparison
from airfoil_opt.study.comparison.request import comparison_request
from airfoil_opt.study.polar_export.export import PolarExport
from airfoil_opt.study.polar_export.request import export_request
from airfoil_opt.study.ranking.findings import TOP, checked_request
from airfoil_opt.study.ranking.ranking import Ranking
from airfoil_opt.study.study import run_study

Measured = str | os.PathLike[str] | Measurement


def compare(
    airfoils: Iterable[Named],
    reynolds: float | Iterable[float] | None = None,
    *,
    lifts: float | Iterable[float] | None = None,
    alphas: Iterable[float] | None = None,
    measured: Measured | Iterable[Measured] | None = None,
    reynolds_sqrt_cl: float | Iterable[float] | None = None,
    mach: float = 0,
    n_crit: float = 9,
    trip_upper: float = 1,
    trip_lower: float = 1,
    rough: bool = False,
    flap: float | Iterable[float] | None = None,
    hinge: float | None = None,
    hinge_height: float | None = None,
    level: bool = True,
    solver: str = "auto",
    jobs: int | None = None,
    progress: Watcher | None = None,
) -> Comparison:
    """Solve each airfoil at each Reynolds number and flap angle: its polar, and its drag at some lifts.

    Args:
        airfoils: Airfoils, NACA codes, library names, coordinate files or run folders.
        lifts: The Cl at which drag, boundary layer and hinge moment are solved. By default 0.3 and 0.8, and
            their negatives for an inverted airfoil.
        alphas: Degrees from each airfoil's own x axis. By default those of `polar`, and on to both stalls.
        measured: Files of measured polars, to draw over the airfoils' and to give the errors against.
            Without `reynolds`, their Reynolds numbers are taken.
        reynolds_sqrt_cl: Re·√Cl to hold as in level flight, in place of `reynolds`.
        mach, n_crit: Of the free stream; by default 0 and 9.
        trip_upper, trip_lower: x/c of forced transition; 1 leaves it free.
        rough: Whether to trip the suction side at x/c 0.05 and the other at 0.1.
        flap: Degrees, positive down.
        hinge, hinge_height: The hinge's x/c (0.75), and its share of the thickness from below (0.5).
        level: False keeps a tilted chord as it is drawn, so that angles refer to the file's x axis.
        solver: "auto", "xfoil" or "neuralfoil".
        jobs: How many cores to use; by default all.
        progress: Called with a `Progress` as the work goes on.
    """
    options = FlowOptions.among(locals())
    request = comparison_request(airfoils, options, alphas, lifts, measured, level)
    return Comparison.of(request, checked_jobs(jobs), by_share(progress))


def polar(
    airfoil: Named,
    reynolds: float | None = None,
    *,
    alphas: Iterable[float] | None = None,
    reynolds_sqrt_cl: float | None = None,
    mach: float = 0,
    n_crit: float = 9,
    trip_upper: float = 1,
    trip_lower: float = 1,
    rough: bool = False,
    flap: float | None = None,
    hinge: float | None = None,
    hinge_height: float | None = None,
    level: bool = True,
    solver: str = "auto",
) -> Polar:
    """Solve one airfoil's polar. The arguments are those of `compare`.

    By default `alphas` runs from -4° to 18°, and from -18° to 4° for an inverted airfoil.
    """
    options = FlowOptions.among(locals())
    request = comparison_request([airfoil], options, alphas, (), level=level)
    for name, values in (("reynolds", request.flows), ("flap", request.sections)):
        if len(values) > 1:
            raise InputError.at(name, "a polar has one. For several, use compare.")
    request = dataclasses.replace(request, sweep=Sweep(request.sweep.angles))
    return Comparison.of(request, checked_jobs(None), by_share(None)).polars[0]


def export_polars(
    airfoils: Named | Iterable[Named],
    reynolds: float | Iterable[float] | None,
    format: str | Iterable[str],
    folder: str | os.PathLike[str] | None = None,
    *,
    aspect_ratio: float | None = None,
    step: float = STEP,
    reynolds_sqrt_cl: float | Iterable[float] | None = None,
    mach: float = 0,
    n_crit: float = 9,
    trip_upper: float = 1,
    trip_lower: float = 1,
    rough: bool = False,
    flap: float | Iterable[float] | None = None,
    hinge: float | None = None,
    hinge_height: float | None = None,
    level: bool = True,
    solver: str = "auto",
    jobs: int | None = None,
    progress: Watcher | None = None,
) -> Path:
    """Solve polars through both stalls, write the files of `airfoil-opt polars`, and give their folder.

    Warnings are logged. If no polar at all is solved, it raises a SolverError.

    Args:
        format: One or more of "xfoil", "csv", "aerodyn", "qblade", "avl", "qprop" and "xrotor".
        folder: By default the first free one of polars/NAMES. Other results are never written over.
        aspect_ratio: The blade's length over its chord, for the extension to ±180°; by default 10.
        step: Degrees between the angles.

    The other arguments are those of `compare`.
    """
    options = FlowOptions.among(locals())
    request, cores = export_request(airfoils, options, format, aspect_ratio, step, level), checked_jobs(jobs)
    export, written = run_study(PolarExport, request, folder, cores, by_share(progress))
    export.check()
    for warning in export.warnings:
        logging.getLogger("airfoil_opt").warning(warning)
    return written.path


def rank(
    case: Case,
    airfoils: Named | Iterable[Named] | None = None,
    *,
    top: int = TOP,
    jobs: int | None = None,
    progress: Watcher | None = None,
) -> Ranking:
    """Score the library, or only these airfoils and folders, by a case, and confirm the first `top`.

    Args:
        case: Its points, goals, limits and `keep` decide the order. Its `level` holds for every airfoil.
        airfoils: Airfoils, names, files and folders, which are taken as they are drawn. Without any, the
            library is ranked: upside down, if the case has negative lift.
        top: How many leaders the case's solver confirms. The rest have NeuralFoil's figures.
        jobs: How many XFoils run at once; by default, one for each core.
        progress: Called as the work goes on.

    Returns:
        The airfoils in order, best first.
    """
    cores, told = checked_jobs(jobs), by_share(progress)
    return Ranking.of(checked_request(case, airfoils, top, told), cores, told)
