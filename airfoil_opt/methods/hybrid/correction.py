"""How the solver differs from NeuralFoil at the designs that both have solved, and near them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Coefficients, Outcome
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Solution

# RMS chords between two outlines. Over less, a change in the offsets is XFoil's scatter rather than a trend.
_NOISE_DISTANCE = 4e-4
_REACH = 0.003  # and over more, it says little of the trend here
_MOST_DRAG_OFFSET = 0.4  # in log Cd; a larger one is a cliff that no offset describes


@dataclass(frozen=True, eq=False)
class Offsets:
    """The solver's figures less NeuralFoil's at one design; NaN where the solver failed."""

    forces: Array  # (conditions, 3): in Cl, log Cd and Cm
    pressure: Array  # (conditions, PRESSURE_X), with no columns unless a limit needs them

    def __add__(self, other: "Offsets") -> "Offsets":
        return Offsets(
            self.forces + np.nan_to_num(other.forces), self.pressure + np.nan_to_num(other.pressure)
        )

    def __sub__(self, other: "Offsets") -> "Offsets":
        return Offsets(self.forces - other.forces, self.pressure - other.pressure)

    def dump(self) -> list[list[list[float]]]:
        return [self.forces.tolist(), self.pressure.tolist()]

    @classmethod
    def load(cls, state: list[list[list[float]]]) -> "Offsets":
        return cls(np.array(state[0]), np.array(state[1]))


@dataclass(frozen=True, eq=False)
class Correction:
    """What is added to NeuralFoil near one design."""

    offsets: Offsets  # with no NaN
    trend: Array  # (conditions, 3, heights): of the forces' offsets by `Profiles.heights`

    def moved(self, change: Array) -> "Correction":
        """The same correction, about the design whose heights differ by `change`."""
        return Correction(
            Offsets(self.offsets.forces + self.trend @ change, self.offsets.pressure), self.trend
        )


def predict_design(problem: Problem, variables: Array) -> neural.Prediction:
    """NeuralFoil's figures for the file of one design."""
    return problem.predict(Profiles.of(problem.airfoil(variables)), problem.flaps(variables[None]))


def offsets_at(problem: Problem, prediction: neural.Prediction, outcomes: Sequence[Outcome]) -> Offsets:
    """From one design's prediction, and the solver's outcomes at every condition."""
    predicted, solved = prediction.coefficients, Coefficients.of(outcomes)
    drag = np.clip(np.log(solved.cd / predicted.cd), -_MOST_DRAG_OFFSET, _MOST_DRAG_OFFSET)
    forces = np.r_[solved.cl - predicted.cl, drag, solved.cm - predicted.cm].T
    if prediction.pressure is None:
        return Offsets(forces, np.zeros((len(outcomes), 0)))
    return Offsets(forces, np.array([_on_stations(each) for each in outcomes]) - prediction.pressure[0])


def correction_near(
    heights: Array, offsets: Offsets, others: Sequence[tuple[Array, Offsets]] = ()
) -> Correction:
    """At the design with these heights and offsets. The `others` give the trend along the ways to them."""
    known = Offsets(np.nan_to_num(offsets.forces), np.nan_to_num(offsets.pressure))
    if not others:
        return Correction(known, np.zeros((*known.forces.shape, len(heights))))
    ways = np.array([other - heights for other, _ in others])
    changes = np.nan_to_num([other.forces - offsets.forces for _, other in others])
    overlaps = ways @ ways.T / len(heights)
    noise = _NOISE_DISTANCE**2 + overlaps.diagonal() ** 2 / _REACH**2
    shares = np.linalg.solve(overlaps + np.diag(noise), ways) / len(heights)
    return Correction(known, np.einsum("oci,oh->cih", changes, shares))


def _on_stations(outcome: Outcome) -> Array:
    """The solver's Cp at PRESSURE_X. Its suction peak goes to the nearest station, so as not to be lost."""
    if not isinstance(outcome, Solution) or outcome.pressure is None:
        return np.full(len(neural.PRESSURE_X), np.nan)
    along, stations, cp = (
        _round_outline(outcome.pressure[:, 0]),
        _round_outline(neural.PRESSURE_X),
        outcome.pressure[:, 1],
    )
    found = np.interp(stations, along, cp)
    found[np.abs(stations - along[cp.argmin()]).argmin()] = cp.min()
    return found


def _round_outline(x: Array) -> Array:
    """A coordinate that rises from the upper trailing edge round to the lower."""
    return np.sqrt(x - min(x.min(), 0)) * np.where(np.arange(len(x)) <= x.argmin(), -1, 1)
