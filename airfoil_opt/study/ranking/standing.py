"""How one airfoil stands in a ranking, or why it has no place in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from airfoil_opt.aero.solver import TITLES, SolverName
from airfoil_opt.problem.limits import Check, tightest
from airfoil_opt.problem.result import Assessment


class Skipped(NamedTuple):
    """An airfoil that has no rank."""

    airfoil: str
    kind: str  # unreadable or unsolved
    reason: str


@dataclass(frozen=True)
class Standing:
    """One airfoil's figures, the same way up as the user's case."""

    airfoil: str  # as `export` and a case accept it
    solver: SolverName  # that made the figures
    objective: float
    misses: tuple[Check, ...]  # each limit that is missed, where it is missed most
    thickness: float
    camber: float
    points: tuple[tuple[float, float, float], ...]  # Cl, Cd and Cm at each design point
    supersonic: bool  # at a design point, so that the figures are void
    duplicates: tuple[str, ...] = ()
    assessment: Assessment | None = None  # only if the case's solver confirmed the figures
    is_upside_down: bool = False  # whether the airfoil of that name was flipped for the ranking

    @property
    def short_name(self) -> str:
        """Its name, in which a file's path is cut to its own folder and name."""
        path = Path(self.airfoil)
        return str(Path(*path.parts[-2:])) if path.is_absolute() else self.airfoil

    @property
    def label(self) -> str:
        """Its name in a sentence or a chart's key."""
        return f"{self.short_name} upside down" if self.is_upside_down else self.short_name

    @property
    def feasible(self) -> bool:
        return not self.misses

    @property
    def violation(self) -> float:
        """How far it is from its limits."""
        return sum(check.violation for check in self.misses)

    @property
    def order(self) -> tuple[bool, bool, float, float]:
        """A sort key: confirmed feasible airfoils, predicted ones, and then the rest by how far they miss."""
        return not self.feasible, self.feasible and self.assessment is None, self.violation, self.objective


def missed(checks: Iterable[Check]) -> tuple[Check, ...]:
    """Each bound that is missed, at the point where it is missed most. The greatest miss is first."""
    worst = tightest(check for check in checks if not check.holds)
    return tuple(sorted(worst, key=lambda check: -check.violation))


def confirmed_standing(
    name: str,
    solver: SolverName,
    assessment: Assessment,
    duplicates: tuple[str, ...] = (),
    is_upside_down: bool = False,
) -> Standing | Skipped:
    """The standing of an airfoil that the solver has assessed. It is skipped if a point has no solution."""
    figures = []
    for point in assessment.points:
        if point.cl is None or point.cd is None or point.cm is None:
            return Skipped(name, "unsolved", f"{TITLES[solver]} at {point.label}: {point.failure}")
        figures.append((point.cl, point.cd, point.cm))
    assert assessment.objective is not None
    return Standing(
        airfoil=name,
        solver=solver,
        objective=assessment.objective,
        misses=missed(assessment.limits),
        thickness=assessment.geometry.thickness,
        camber=assessment.geometry.camber,
        points=tuple(figures),
        supersonic=any(point.is_supersonic for point in assessment.points),
        duplicates=duplicates,
        assessment=assessment,
        is_upside_down=is_upside_down,
    )
