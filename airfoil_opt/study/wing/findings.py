"""What is asked of a wing, and the one way in which it is analysed and designed."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.aero.solver import TITLES, Solver
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.storage.record import Named, load_named
from airfoil_opt.study.batch.tasks import Workforce
from airfoil_opt.study.study import OnProgress
from airfoil_opt.study.wing.analysis import Analysis, SolvedWing
from airfoil_opt.study.wing.design import WingDesign, checked_design, least_washout, run_stations
from airfoil_opt.study.wing.reading import WingFile
from airfoil_opt.study.wing.stations import Duty, station_case

MOST_RIVALS = 8
STATIONS_FOLDER = "stations"

_MODEL_ERROR = 0.25  # CL by which NeuralFoil's stall may fall short of XFoil's


@dataclass(frozen=True, eq=False)
class WingRequest:
    """Get one from `wing_request`. Without a `workforce`, the wing is only analysed."""

    file: WingFile
    solver: Solver
    rivals: dict[str, Airfoil]  # by the names that were typed
    workforce: Workforce | None
    has_report: bool
    should_stop: Callable[[], bool]


@dataclass(eq=False, repr=False)
class WingFindings:
    """The wing as given, as designed, and with each rival section throughout."""

    request: WingRequest
    initial: SolvedWing
    rivals: list[SolvedWing]
    optimized: SolvedWing | None = None
    design: WingDesign | None = None

    @property
    def wings(self) -> list[SolvedWing]:
        """All of them, in that order."""
        return [self.initial, *([self.optimized] if self.optimized else []), *self.rivals]


def wing_request(
    file: WingFile,
    solver: Solver,
    rivals: Sequence[Named],
    workforce: Workforce | None,
    has_report: bool = True,
    should_stop: Callable[[], bool] = lambda: False,
) -> WingRequest:
    """Raises InputError for all that can be told without XFoil."""
    if len(rivals) > MOST_RIVALS:
        raise InputError.at("vs", f"{len(rivals)} airfoils are past the limit of {MOST_RIVALS}. Give fewer.")
    named = {}
    for rival in rivals:
        try:
            named[rival.name if isinstance(rival, Airfoil) else str(rival)] = load_named(
                rival, level=file.keys.level
            )
        except InputError as error:
            raise InputError.at("vs", str(error)) from error
    with solver_pool(1) as pool:
        estimate = Analysis(file.wing, file.lifts, NeuralFoilSolver(), pool)
        if file.lifts[-1] > estimate.stall_estimate + _MODEL_ERROR and estimate.stall:
            file.refuse_stalled(estimate.stall.lift, TITLES["neuralfoil"])
        for index in range(len(file.wing.stations) if workforce else 0):
            station_case(file, index, Duty.of(file, estimate.loading, index))
    return WingRequest(file, solver, named, workforce, has_report, should_stop)


def solve_wing(
    request: WingRequest,
    jobs: int,
    progress: OnProgress,
    path: Path | None,
    settle: Callable[[list[Duty]], Iterable[Duty]],
) -> WingFindings:
    """Analyse the wing, and design it if that is asked for.

    Args:
        path: Where the stations' runs go. Without it they are not kept.
        settle: Gets the stations' duties, and gives those to design them for.
    """
    file, solver, workforce = request.file, request.solver, request.workforce

    def tell(share: float, phase: str) -> None:
        if request.should_stop():
            raise KeyboardInterrupt
        progress(share, phase)

    with solver_pool(jobs) as pool, tempfile.TemporaryDirectory() as scratch:
        tell(0, "analysing the wing")
        given = Analysis(file.wing, file.lifts, solver, pool)
        if given.stall and not given.stall.lift_is_bound:
            file.refuse_stalled(given.stall.lift, TITLES[solver.name])
        findings = WingFindings(request, SolvedWing.of("as given", given), [])
        for number, (name, airfoil) in enumerate(request.rivals.items(), start=1):
            tell((0.1 if workforce else 1) * number / (len(request.rivals) + 1), f"analysing it with {name}")
            wing = file.wing.with_airfoils([airfoil] * len(file.wing.stations))
            findings.rivals.append(SolvedWing.of(name, Analysis(wing, file.lifts, solver, pool)))
        if workforce is None:
            return findings
        # If the asked margin takes washout, the stations are designed for the lifts that they will then have.
        margin, count = file.keys.tip_margin or 0.0, len(file.wing.stations)
        reference = given.washed_out(least_washout(given, margin) or 0.0)
        duties = settle([Duty.of(file, reference.loading, index) for index in range(count)])
        stations = run_stations(
            [station_case(file, index, duty) for index, duty in enumerate(duties)],
            (path or Path(scratch)) / STATIONS_FOLDER,
            workforce,
            request.has_report,
            request.should_stop,
            lambda done: progress(0.1 + 0.8 * done / count, f"{done} of {count} stations designed"),
        )
        tell(0.9, "checking the whole wing")
        findings.design, designed = checked_design(given, reference, stations, margin)
        findings.optimized = SolvedWing.of("designed", designed)
        return findings
