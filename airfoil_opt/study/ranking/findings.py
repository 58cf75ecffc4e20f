"""What a ranking is asked for, and what it finds."""

from collections.abc import Callable
from dataclasses import dataclass

from airfoil_opt.aero.solver import Solver
from airfoil_opt.case.arguments import checked_count, listed, solver_with_notice
from airfoil_opt.case.case import Case
from airfoil_opt.case.orientation import is_upside_down
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.problem.result import Assessment
from airfoil_opt.study.ranking.candidates import Candidates, library_candidates, named_candidates
from airfoil_opt.study.ranking.standing import Skipped, Standing
from airfoil_opt.study.study import OnProgress

TOP = 20
MOST_TOP = 5000

# Each phase's part of the progress bar: about its share of the time on the library.
_PHASES = {"reading": (0, 0.15), "screening": (0.15, 0.3), "confirming": (0.3, 0.85), "polars": (0.85, 1)}


@dataclass(frozen=True)
class RankingRequest:
    """What a ranking is asked for."""

    case: Case
    candidates: Candidates
    top: int  # how many leaders the solver confirms
    solver: Solver


@dataclass(frozen=True, repr=False)
class RankingFindings:
    """What a ranking found, the same way up as the user's case."""

    request: RankingRequest
    objective_name: str
    standings: list[Standing]  # best first
    near_misses: list[Standing]
    skipped: list[Skipped]
    own: Standing | Skipped  # the case's airfoil
    drawn: list[tuple[str, Assessment]]  # it and the first few, by their names, each with a polar
    solved: int  # airfoils that were given to the solver
    cautions: tuple[str, ...] = ()  # the warnings

    @property
    def best(self) -> Standing | None:
        """The first in the order, which may miss a limit."""
        return next(iter(self.standings), None)

    def airfoil_of(self, standing: Standing) -> Airfoil:
        """The way up that it was ranked."""
        return self.request.candidates.airfoil(self.request.candidates.names.index(standing.airfoil))


def checked_request(case: Case, airfoils: object, top: object, progress: OnProgress) -> RankingRequest:
    """Check the arguments of `rank`, and read the `airfoils`, or the library if they are None.

    The library's sections are all drawn for positive lift, so a case with negative lift gets them upside
    down. Airfoils that the user names are taken as they are.
    """
    if not isinstance(case, Case):
        raise InputError.at("case", "expected a Case. Get one from load_case or make_case.")
    count, reading = checked_count("top", top, MOST_TOP), in_phase(progress, "reading")
    solver = solver_with_notice(case.settings.solver.name, case.settings.solver.path)
    case.check_solver(solver.name)
    if airfoils is not None:
        return RankingRequest(
            case, named_candidates(listed(airfoils), reading, case.settings.level), count, solver
        )
    library = library_candidates(reading, case.settings.level)
    return RankingRequest(case, library.flipped() if is_upside_down(case) else library, count, solver)


def in_phase(progress: OnProgress, phase: str) -> Callable[[float], object]:
    """A callback for work that knows only the share done of its own phase."""
    first, last = _PHASES[phase]
    return lambda share: progress(first + share * (last - first), phase)
