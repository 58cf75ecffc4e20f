"""How one airfoil stands in a ranking."""

from dataclasses import dataclass
from pathlib import Path

from airfoil_opt.aero.solver import SolverName
from airfoil_opt.problem.limits import Check
from airfoil_opt.problem.result import Assessment


@dataclass(frozen=True)
class Standing:
    """`solver` made its figures. `assessment` has them in full if the case's solver confirmed them."""

    airfoil: str  # as `export` and a case accept it
    solver: SolverName
    objective: float
    misses: tuple[Check, ...]  # each limit that is missed, where it is missed most
    thickness: float
    camber: float
    points: tuple[tuple[float, float, float], ...]  # Cl, Cd and Cm at each design point
    supersonic: bool  # at a design point, so that the figures are void
    duplicates: tuple[str, ...] = ()
    assessment: Assessment | None = None

    @property
    def label(self) -> str:
        """Its name in a table, where a file goes by its own folder and name."""
        path = Path(self.airfoil)
        return str(Path(*path.parts[-2:])) if path.is_absolute() else self.airfoil

    @property
    def feasible(self) -> bool:
        return not self.misses

    @property
    def violation(self) -> float:
        """ΣPi: how far it is from its limits."""
        return sum(check.violation for check in self.misses)

    @property
    def order(self) -> tuple[bool, bool, float, float]:
        """Feasible airfoils first, and among them the confirmed; the rest by how far they miss."""
        return not self.feasible, self.feasible and self.assessment is None, self.violation, self.objective


def worst_misses(checks: list[Check]) -> tuple[Check, ...]:
    """Of a bound that is missed at several lifts of a range, only the worst. The greatest miss is first."""
    worst: dict[tuple[str, str], Check] = {}
    for check in sorted((each for each in checks if not each.holds), key=lambda each: -each.violation):
        worst.setdefault((check.key, check.side), check)
    return tuple(worst.values())
