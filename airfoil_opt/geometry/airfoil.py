"""The Airfoil value: a named outline of about unit chord."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from airfoil_opt.notebook import Drawn, drawings

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

Array = NDArray[np.float64]
Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Spline:
    """A clamped B-spline from the trailing edge over the leading edge and back."""

    degree: int
    knots: Array
    control_points: Array  # (n, 2)

    def flipped(self) -> "Spline":
        """The curve turned upside down, and so run through the other way."""
        return Spline(self.degree, 1 - self.knots[::-1], self.control_points[::-1] * [1, -1] + 0.0)


@dataclass(frozen=True, eq=False)
class Airfoil(Drawn):
    """An outline in chords: from the trailing edge forward over the upper side, and back below."""

    name: str
    points: Array  # (n, 2), no point repeated next to itself
    warnings: tuple[str, ...] = ()  # what reading it changed or found doubtful
    spline: Spline | None = None  # the exact curve, when the outline was sampled from one
    resolution: float = 0.0  # chords: the last digit of the heights in the file that it was read from
    keeps_tilt: bool = False  # whether its chord was left tilted, where the reader would have levelled it

    def __getstate__(self) -> dict[str, object]:
        """The fields alone: a cached spline would not unpickle under another version of SciPy."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _repr_svg_(self) -> str:
        """How a notebook draws it."""
        return drawings().svg(self)

    @cached_property
    def curve(self) -> "CubicSpline":
        """A cubic through the points against the distance along them, which is how XFoil reads them too."""
        from scipy.interpolate import CubicSpline

        steps = np.hypot(*np.diff(self.points, axis=0).T)
        return CubicSpline(np.r_[0.0, np.cumsum(steps)], self.points)

    @cached_property
    def leading_edge_arc(self) -> float:
        """Where on `curve` the outline is farthest from the middle of the trailing edge."""
        arc = self.curve.x
        nearest = int(np.hypot(*(self.points - self.trailing_edge).T).argmax())
        around = np.linspace(arc[max(nearest - 1, 0)], arc[min(nearest + 1, len(arc) - 1)], 2001)
        return float(around[np.hypot(*(self.curve(around) - self.trailing_edge).T).argmax()])

    @property
    def leading_edge(self) -> Array:
        return self.curve(self.leading_edge_arc)

    @property
    def trailing_edge(self) -> Array:
        return (self.points[0] + self.points[-1]) / 2

    nose, tail = leading_edge, trailing_edge  # the names of version 0.1.0

    @property
    def nose_arc(self) -> float:
        return self.leading_edge_arc

    @property
    def tilt(self) -> float:
        """Degrees by which the chord rises towards the trailing edge, against the outline's own x axis."""
        return float(np.angle(as_complex(self.trailing_edge - self.leading_edge), deg=True))

    def flipped(self) -> "Airfoil":
        """The airfoil turned upside down."""
        spline = self.spline and self.spline.flipped()
        return replace(self, points=self.points[::-1] * [1, -1] + 0.0, spline=spline)

    def tilted_as(self, other: "Airfoil") -> "Airfoil":
        """This airfoil on a level unit chord, with the chord of `other` if that one `keeps_tilt`."""
        if not other.keeps_tilt:
            return self
        spline = self.spline and other.with_own_tilt(self.spline)
        return replace(self, points=other._turned(self.points).round(8) + 0.0, spline=spline, keeps_tilt=True)

    def with_own_tilt(self, spline: Spline) -> Spline:
        """A spline on a level unit chord, with this airfoil's chord if it `keeps_tilt`."""
        return (
            replace(spline, control_points=self._turned(spline.control_points)) if self.keeps_tilt else spline
        )

    def _turned(self, points: Array) -> Array:
        x, y = self.trailing_edge - self.leading_edge
        return points @ np.array([[x, y], [-y, x]])

    def arcs(self, count: int) -> Array:
        """`count` places on `curve`, closer together at both edges; the middle one is the leading edge."""
        upper = cosine_spacing(count // 2 + 1) * self.leading_edge_arc
        lower = self.leading_edge_arc + cosine_spacing(count - count // 2) * (
            self.curve.x[-1] - self.leading_edge_arc
        )
        return np.r_[upper, lower[1:]]

    def resampled(self, count: int) -> Array:
        """The same outline on `count` points."""
        return self.curve(self.arcs(count))


def cosine_spacing(count: int) -> Array:
    """`count` values from 0 to 1, closer together at both ends."""
    return (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def to_unit_chord(points: Array, leading_edge: Array, trailing_edge: Array) -> Array:
    """Move, turn and scale (..., n, 2) points so that the two edges land on (0, 0) and (1, 0)."""
    origin, end = (np.asarray(as_complex(point))[..., None] for point in (leading_edge, trailing_edge))
    moved = (as_complex(points) - origin) / (end - origin)
    return np.stack([moved.real, moved.imag], axis=-1)


def as_complex(points: Array) -> NDArray[np.complex128]:
    return points[..., 0] + 1j * points[..., 1]
