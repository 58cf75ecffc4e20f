"""What every format is written from: one section's solved points at several Reynolds numbers."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero.polars import Polar
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.version import __version__

FEWEST_POINTS = 5  # solved between the stalls, for a polar to be extended or fitted

_COMMENT_WIDTH = 100


@dataclass(frozen=True, eq=False)
class Curves:
    """Lift, drag and moment against rising angles in degrees, each as an (n,) array."""

    alpha: Array
    cl: Array
    cd: Array
    cm: Array

    @classmethod
    def solved(cls, polar: Polar) -> "Curves":
        """The polar's solved, subsonic points."""
        every = cls(*(polar.column(name) for name in ("alpha", "cl", "cd", "cm")))
        return every[np.isfinite(every.cl)]

    def __getitem__(self, rows: np.ndarray | slice) -> "Curves":
        return Curves(*(values[rows] for values in vars(self).values()))

    def at(self, alpha: Array) -> "Curves":
        """The curves at other angles, by straight lines between their own."""
        return Curves(
            alpha, *(np.interp(alpha, self.alpha, values) for values in (self.cl, self.cd, self.cm))
        )

    def flipped(self) -> "Curves":
        """The curves of the airfoil turned upside down."""
        return Curves(-self.alpha, -self.cl, self.cd, -self.cm)[::-1]


@dataclass(frozen=True)
class SectionPolars:
    """One airfoil at one flap angle, with its polars by rising Reynolds number."""

    name: str
    stem: str  # for its files: lower case, with no spaces
    outline: Airfoil  # with its flap deflected
    polars: Sequence[Polar]
    solver_label: str

    @property
    def mach(self) -> float:
        return self.polars[0].flow.mach

    @property
    def origin(self) -> str:
        """Sentences for a file's comments, on the solver and the flow."""
        polar = self.polars[0]
        flow, trips = polar.flow, "free transition"
        if (flow.trip_upper, flow.trip_lower) != (1, 1):
            trips = f"trips at x/c {flow.trip_upper:g} (upper) and {flow.trip_lower:g} (lower)"
        text = (
            f"Written by airfoil-opt {__version__} from {self.solver_label}: "
            f"Mach {flow.mach:g}, Ncrit {flow.n_crit:g}, {trips}."
        )
        if polar.negative_side:
            angle, below = polar.negative_side
            text += f" Below {angle:g} deg the trips are at {below.trip_upper:g} and {below.trip_lower:g}."
        return text


def unsolved_angles(polar: Polar) -> list[float]:
    """The angles, in degrees, that have no usable point but lie between two that have."""
    solved = np.flatnonzero(np.isfinite(polar.column("cl"))).tolist()
    inner = range(solved[0], solved[-1]) if solved else ()
    return [polar.points[index].alpha for index in inner if index not in solved]


def comments(mark: str, paragraphs: Iterable[str]) -> list[str]:
    """Lines of plain ASCII that begin with `mark`, and are short enough for Fortran's buffers."""
    plain = (
        text.replace("°", " deg").replace("·√Cl", "*sqrt(Cl)").encode("ascii", "backslashreplace").decode()
        for text in paragraphs
    )
    return [f"{mark} {line}" for text in plain for line in textwrap.wrap(text, _COMMENT_WIDTH)]
