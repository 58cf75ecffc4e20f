"""The design space: one B-spline whose control points move by variables in [-1, 1]."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline

from airfoil_opt.geometry.airfoil import Airfoil, Array, Spline, to_unit_chord
from airfoil_opt.geometry.profiles import Profiles, curvature, peak

X_RANGE = 0.10
Y_RANGE = 0.04
_SAMPLES = 301  # along the curve; they give a population's heights within about 1e-5 chord
_FILE_POINTS = 241

# The smooth steps of `smoothing`. These set how fast a search gets on, and not where it can go.
_SHARED_REACH = 0.3  # chords over which points move together: about the length of a pressure recovery
_SHARED_ACROSS = 0.6  # correlation of the two sides, so that camber changes more readily than thickness
_OWN_SHARE = 0.05  # of the variance that a point has to itself, which keeps every shape within reach
_UNCROWDED = 16  # control points, the fixed ones included. Among more, a point's own step makes a wave,
_CROWDING = 8  # so its variance falls by this power: curvature rises with the square of their number
_ROOM, _LEAST_ROOM = 2.5, 0.3  # steps are whole from 20 to 80 % of the chord, and less at the thin ends


@dataclass(frozen=True, eq=False)
class ShapeSpace:
    """Variables are x and y offsets of each free control point from `fit`, from the upper trailing edge.

    The control points at the trailing edge and the leading one stay put. In a symmetric space the lower side
    mirrors the upper. Every shape is brought back to unit chord, since its leading edge moves a little.
    """

    fit: Spline
    leading: int  # index of the leading control point
    symmetric: bool = False

    @cached_property
    def free(self) -> list[int]:
        end = self.leading if self.symmetric else len(self.fit.control_points) - 1
        return [index for index in range(1, end) if index != self.leading]

    @property
    def size(self) -> int:
        return 2 * len(self.free)

    @cached_property
    def ranges(self) -> Array:
        """(free, 2) the offsets at a variable of 1. In x a point stays short of its nearer neighbour."""
        x = self.fit.control_points[:, 0]
        gaps = np.abs(np.diff(x))
        room = np.minimum(gaps[:-1], gaps[1:])[np.array(self.free) - 1]
        return np.c_[np.clip(0.9 * room, 0.005, X_RANGE), np.full(len(room), Y_RANGE)]

    def profiles(self, variables: Array) -> Profiles:
        """The outlines of an (N, size) population."""
        control, leading_edge = self._control_points(variables)
        points, first, second = (_sampled(basis, control) for basis in self._bases)
        return Profiles.from_samples(
            points, curvature(first, second), self._parameters < leading_edge[:, None]
        )

    def airfoil(self, variables: Array, name: str) -> Airfoil:
        """The outline of (size,) variables, as its file would hold it."""
        control, leading_edge = self._control_points(variables[None])
        half = _FILE_POINTS // 2
        parameters = np.r_[
            np.linspace(0, leading_edge[0], half + 1), np.linspace(leading_edge[0], 1, half + 1)[1:]
        ]
        points = BSpline(self.fit.knots, control[0], self.fit.degree)(parameters)
        # Rounded as the file is written, so that the airfoil that is judged is the one delivered.
        return Airfoil(
            name, points.round(8) + 0.0, spline=Spline(self.fit.degree, self.fit.knots, control[0])
        )

    def centred_on(self, variables: Array) -> "ShapeSpace":
        """The space in which the shape of these (size,) variables has every variable at zero."""
        control = self._moved(variables[None])[0]
        return ShapeSpace(Spline(self.fit.degree, self.fit.knots, control), self.leading, self.symmetric)

    def flipped(self) -> "ShapeSpace":
        """The space of the mirror images. `flipped_variables` gives a shape's variables in it."""
        return ShapeSpace(self.fit.flipped(), len(self.fit.control_points) - 1 - self.leading, self.symmetric)

    def flipped_variables(self, variables: Array) -> Array:
        """The (size,) variables of a shape's mirror image."""
        return variables if self.symmetric else (variables.reshape(-1, 2)[::-1] * [1, -1]).ravel() + 0.0

    def smoothing(self) -> Array:
        """A (size, size) matrix that turns independent steps into steps that neighbouring points share.

        Points that move alone make a surface wavy, so a search gets on far faster along these.
        """
        x = self.fit.control_points[self.free, 0]
        side = np.where(np.array(self.free) < self.leading, 1, -1)
        freedom = min(_UNCROWDED / len(self.fit.control_points), 1) ** _CROWDING
        alike = np.exp(-(((x[:, None] - x) / _SHARED_REACH) ** 2) / 2)
        across = np.where(side[:, None] == side, 1.0, _SHARED_ACROSS)
        shared = alike * across + _OWN_SHARE * freedom * np.eye(len(x))
        room = np.clip(_ROOM * np.sqrt(np.abs(x * (1 - x))), _LEAST_ROOM, 1)
        covariance = np.zeros((self.size, self.size))
        covariance[0::2, 0::2] = freedom * np.eye(len(x))
        covariance[1::2, 1::2] = shared * np.outer(room, room)
        return np.linalg.cholesky(covariance).astype(float)

    def _moved(self, variables: Array) -> Array:
        control = np.repeat(self.fit.control_points[None], len(variables), axis=0)
        control[:, self.free] += variables.reshape(len(variables), -1, 2) * self.ranges
        if self.symmetric:
            control[:, self.leading + 1 :] = control[:, self.leading - 1 :: -1] * [1, -1]
        return control

    def _control_points(self, variables: Array) -> tuple[Array, Array]:
        """(N, points, 2) control points at unit chord, and the parameter of each curve's leading edge."""
        control = self._moved(variables)
        trailing_edge = np.array([1.0, 0.0])
        points = _sampled(self._bases[0], control)
        leading_edge, _ = peak(self._parameters, (points[..., 0] - 1) ** 2 + points[..., 1] ** 2)
        at_leading_edge = np.einsum("np,npk->nk", self._basis(leading_edge), control)
        control = to_unit_chord(control, at_leading_edge, trailing_edge)
        control[:, [0, -1]] = self.fit.control_points[[0, -1]]
        return control, leading_edge

    @cached_property
    def _basis(self) -> BSpline:
        return BSpline(self.fit.knots, np.eye(len(self.fit.control_points)), self.fit.degree)

    @cached_property
    def _parameters(self) -> Array:
        """Samples along the curve, four times as dense at the leading edge, where curvature peaks sharply."""
        leading_edge = greville(self.fit)[self.leading]
        fine = np.linspace(0, 1, 2001)
        density = np.cumsum(1 + 3 * np.exp(-(((fine - leading_edge) / 0.05) ** 2)))
        return np.interp(np.linspace(density[0], density[-1], _SAMPLES), density, fine)

    @cached_property
    def _bases(self) -> list[Array]:
        return [self._basis(self._parameters, order) for order in range(3)]


def _sampled(basis: Array, control: Array) -> Array:
    """`basis @ control` for (N, points, 2) control points, as one matrix product, which is twice as fast."""
    return np.tensordot(control, basis, (1, 1)).transpose(0, 2, 1)


def greville(spline: Spline) -> Array:
    """The parameter at which each control point pulls hardest."""
    return np.convolve(spline.knots[1:-1], np.ones(spline.degree) / spline.degree, mode="valid")
