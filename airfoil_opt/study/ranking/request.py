"""What a ranking is asked for, checked before any airfoil is solved."""

from collections.abc import Callable
from dataclasses import dataclass

from airfoil_opt.aero.solver import Solver, label
from airfoil_opt.case.arguments import checked_count, listed, solver_with_notice
from airfoil_opt.case.case import Case
from airfoil_opt.errors import InputError
from airfoil_opt.study.ranking.candidates import Candidates, library_candidates, named_candidates

TOP = 20
MOST_TOP = 5000

Progress = Callable[[float, str], object]  # gets the share done, and the phase

# Each phase's part of the progress bar: about its share of the time on the library.
_PHASES = {"reading": (0, 0.15), "screening": (0.15, 0.3), "confirming": (0.3, 0.85), "polars": (0.85, 1)}


@dataclass(frozen=True)
class Request:
    """`top` is how many leaders the solver confirms."""

    case: Case
    candidates: Candidates
    top: int
    solver: Solver

    @property
    def solver_label(self) -> str:
        return label(self.solver.name, self.solver.version)


def checked_request(case: Case, airfoils: object, top: object, progress: Progress) -> Request:
    """Reads the `airfoils`, or the library if they are None."""
    if not isinstance(case, Case):
        raise InputError.at("case", "expected a Case. Get one from load_case or make_case.")
    count, reading = checked_count("top", top, MOST_TOP), in_phase(progress, "reading")
    solver = solver_with_notice(case.settings.solver.name, case.settings.solver.path)
    case.check_solver(solver.name)
    candidates = (
        library_candidates(reading) if airfoils is None else named_candidates(listed(airfoils), reading)
    )
    return Request(case, candidates, count, solver)


def in_phase(progress: Progress, phase: str) -> Callable[[float], object]:
    """For work that knows only its own share."""
    first, last = _PHASES[phase]
    return lambda share: progress(first + share * (last - first), phase)
