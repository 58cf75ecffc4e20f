"""The first-order correction of NeuralFoil near one design: NeuralFoil(x) + e + gᵀ(x − x₀).

The error e is the solver's value less NeuralFoil's at the design x₀. Its gradient g is fitted to how that
error has changed between other designs that the solver has seen.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import block_diag

from airfoil_opt.aero import neural
from airfoil_opt.aero.neuralfoil.kulfan import kulfan_weights
from airfoil_opt.aero.solver import Coefficients, Outcome
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import STATIONS, Profiles
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Solution

# The columns of `Coefficients` that are corrected, the network's own first. Cd is corrected as a logarithm.
CORRECTED = (
    "cl",
    "cd",
    "cm",
    "transition_upper",
    "transition_lower",
    "hinge_moment",
    "stall_margin",
    "alpha",
)

# The distance between two designs weighs the RMS change in the surface's slope, which the pressure follows,
# and the RMS change in height that NeuralFoil's weights cannot see. A degree of flap counts as its slope.
_SLOPE_LENGTH, _UNSEEN_LENGTH, _FLAP_LENGTH = 0.2, 20.0, 0.0017
SCATTER_DISTANCE = 4e-4  # over a shorter distance, a change in the error is only XFoil's scatter
LINEAR_DISTANCE = 0.008  # over a longer distance, the error is no longer linear
# A greater change in an error is a jump, such as that of transition, and must not be extrapolated.
_MOST_CHANGE = np.array([0.06, 0.12, 0.06, 0.06, 0.06, 0.06, 1.0, 0.6])


@dataclass(frozen=True, eq=False)
class Observation:
    """The solver's values less NeuralFoil's for one design; NaN where the solver gave none."""

    variables: Array
    errors: Array  # (conditions, CORRECTED)
    pressure: Array  # (conditions, PRESSURE_X) errors in Cp, with no columns unless a limit needs them

    @classmethod
    def of(cls, problem: Problem, variables: Array, outcomes: Sequence[Outcome]) -> "Observation":
        """From the solver's outcomes at every condition."""
        airfoil = problem.airfoil(variables)
        solved = Coefficients.of(airfoil, problem.conditions(variables), outcomes)
        predicted = problem.predict(Profiles.of(airfoil), problem.flaps(variables[None]))
        pressure = np.zeros((len(outcomes), 0))
        if predicted.pressure is not None:
            pressure = np.array([_on_stations(outcome) for outcome in outcomes]) - predicted.pressure[0]
        return cls(variables, (table_of(solved) - table_of(predicted))[0], pressure)

    def state(self) -> list[list[float]]:
        return [part.tolist() for part in vars(self).values()]

    @classmethod
    def restored(cls, state: list[list[float]]) -> "Observation":
        return cls(*map(np.array, state))


@dataclass(frozen=True, eq=False)
class Correction:
    """What is added to NeuralFoil's values near one design."""

    position: Array  # of that design
    errors: Array  # (conditions, CORRECTED), with no NaN
    pressure: Array  # (conditions, PRESSURE_X)
    gradient: Array  # (conditions, CORRECTED, coordinates) of the errors, by the position

    @classmethod
    def fitted(
        cls, problem: Problem, centre: Observation, pairs: Sequence[tuple[Observation, Observation]] = ()
    ) -> "Correction":
        """The correction at `centre`, whose gradient best explains the change within each of the `pairs`.

        The fit is a ridge regression, so the gradient is zero in every direction that no pair has taken.
        A pair counts for less the shorter it is, and the farther its middle lies from the centre.
        """
        here = position_of(problem, centre.variables)
        errors, gradient = centre.errors.copy(), np.zeros((*centre.errors.shape, len(here)))
        if pairs:
            ends = np.array(
                [[position_of(problem, observation.variables) for observation in pair] for pair in pairs]
            )
            ways, distances = ends[:, 1] - ends[:, 0], np.linalg.norm(ends.mean(axis=1) - here, axis=1)
            bending = 2 * np.linalg.norm(ways, axis=1) * distances / LINEAR_DISTANCE
            covariance = ways @ ways.T + np.diag(SCATTER_DISTANCE**2 + bending**2)
            changes = np.clip(
                [last.errors - first.errors for first, last in pairs], -_MOST_CHANGE, _MOST_CHANGE
            )
            for index in np.ndindex(errors.shape):
                known = np.flatnonzero(~np.isnan(changes[:, *index]))
                shares = np.linalg.solve(covariance[np.ix_(known, known)], changes[known, *index])
                gradient[index] = shares @ ways[known]
            # Where the solver failed at the centre, the error at the nearest design stands in.
            for number in distances.argsort():
                errors = np.where(np.isnan(errors), pairs[number][1].errors, errors)
        return cls(here, np.nan_to_num(errors), np.nan_to_num(centre.pressure), gradient)

    def errors_at(self, position: Array) -> Array:
        """The (conditions, CORRECTED) errors that are expected at another position."""
        return self.errors + self.gradient @ (position - self.position)


def position_of(problem: Problem, variables: Array) -> Array:
    """A design's (coordinates,) position, in which the distance between two designs is Euclidean."""
    heights = problem.profiles(variables[None]).heights[0]
    return np.r_[_coordinates() @ heights, _FLAP_LENGTH * problem.flaps(variables)]


def position_jacobian(problem: Problem, height_jacobian: Array) -> Array:
    """The derivatives of the position by the y variables and the flaps' variables, from the heights' own."""
    return block_diag(_coordinates() @ height_jacobian, np.diag(_FLAP_LENGTH * problem.flap_travel))


def table_of(coefficients: Coefficients) -> Array:
    """The corrected columns as one (shapes, conditions, CORRECTED) array, with Cd as its logarithm."""
    columns = {name: getattr(coefficients, name) for name in CORRECTED} | {"cd": np.log(coefficients.cd)}
    return np.stack(list(columns.values()), axis=-1)


def weighted_slopes(heights: Array) -> Array:
    """The slopes of both sides for (N, heights) rows, weighted so that a row's norm is the RMS slope."""
    sides = heights.reshape(len(heights), 2, -1)
    return (np.diff(sides) / np.sqrt(2 * np.diff(STATIONS))).reshape(len(heights), -1)


@cache
def _coordinates() -> Array:
    """The (coordinates, heights) matrix that takes `Profiles.heights` to a position."""
    identity = np.eye(2 * len(STATIONS))
    unseen = kulfan_weights(identity)[1] / np.sqrt(len(identity))
    return np.r_[_SLOPE_LENGTH * weighted_slopes(identity).T, _UNSEEN_LENGTH * unseen.T]


def _on_stations(outcome: Outcome) -> Array:
    """The solver's Cp at PRESSURE_X. Its suction peak goes to the nearest station, so as not to be lost."""
    if not isinstance(outcome, Solution) or outcome.pressure is None:
        return np.full(len(neural.PRESSURE_X), np.nan)
    x, cp = outcome.pressure.T
    along, stations = _round_outline(x), _round_outline(neural.PRESSURE_X)
    found = np.interp(stations, along, cp)
    found[np.abs(stations - along[cp.argmin()]).argmin()] = cp.min()
    return found


def _round_outline(x: Array) -> Array:
    """A coordinate that rises from the upper trailing edge round to the lower."""
    return np.sqrt(x - min(x.min(), 0)) * np.where(np.arange(len(x)) <= x.argmin(), -1, 1)
