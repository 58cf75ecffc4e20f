"""How the solver differs from NeuralFoil at the designs that both have solved, and near them."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Coefficients, Condition, Outcome, Stall
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.limits import Limit
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Alpha, Solution

# RMS chords between two outlines. Over less, a change in the offsets is XFoil's scatter rather than a trend.
_NOISE_DISTANCE = 4e-4
_REACH = 0.003  # and over more, it says little of the trend here
_CLIFF = 0.06  # a greater change in an offset is a step, which a trend would carry on the other way as a gain

# A large error in drag most often means that the drag bucket's edge lies at another lift. An offset would
# leave the search blind to that edge, so NeuralFoil is read at the angle where it is most like the solver.
_SHIFTS = np.linspace(-1.2, 1.2, 25)  # degrees
_LARGE_ERROR = 0.03  # in log Cd
_USUAL_ERRORS = np.array([0.02, 0.04, 0.04])  # in log Cd, and in each side's x/c of transition
_USUAL_SHIFT = 0.25


@dataclass(frozen=True, eq=False)
class Observation:
    """The solver's figures for one design at every condition; NaN where it failed."""

    forces: Array  # (conditions, 3): Cl, log Cd and Cm
    transition: Array  # (conditions, 2)
    pressure: Array  # (conditions, PRESSURE_X), with no columns unless a limit needs them

    @classmethod
    def of(cls, problem: Problem, outcomes: Sequence[Outcome]) -> "Observation":
        transition = [
            (o.transition_upper, o.transition_lower) if isinstance(o, Solution) else (np.nan,) * 2
            for o in outcomes
        ]
        pressure = [_on_stations(each) if problem.point_limits.need_pressure else () for each in outcomes]
        return cls(_forces(Coefficients.of(outcomes))[0], np.array(transition), np.array(pressure))

    def parts(self) -> tuple[Array, Array, Array]:
        return self.forces, self.transition, self.pressure


@dataclass(frozen=True, eq=False)
class Correction:
    """Where NeuralFoil is read near one design, and what is added to its figures there."""

    conditions: list[Condition]
    forces: Array  # as in an Observation, with no NaN
    pressure: Array
    trend: Array  # (conditions, 3, heights): of `forces` by `Profiles.heights`
    reserves: dict[Limit, float] = field(default_factory=dict)  # more margin to keep, in units of Pi

    def moved(self, change: Array) -> "Correction":
        """The same correction, about the design whose heights differ by `change`."""
        return dataclasses.replace(self, forces=self.forces + self.trend @ change)


def correction_near(
    problem: Problem, observed: Sequence[tuple[Array, Observation]], bias: Observation | None = None
) -> Correction:
    """At the first of these designs, each given by its variables; the others give the trend.

    `bias` is added to what was observed.
    """
    variables, observations = np.array([each for each, _ in observed]), [each for _, each in observed]
    profiles = Profiles.joined([Profiles.of(problem.airfoil(each)) for each in variables])
    flaps, here = problem.flaps(variables), observations[0]
    conditions = _shifted_conditions(problem, profiles[[0]], flaps[:1], here)
    prediction = problem.predict(profiles, flaps, conditions=conditions)
    offsets = np.array([each.forces for each in observations]) - _forces(prediction.coefficients)
    forces = np.nan_to_num(offsets[0])
    pressure = (
        here.pressure
        if prediction.pressure is None
        else np.nan_to_num(here.pressure - prediction.pressure[0])
    )
    if bias:
        forces, pressure = forces + bias.forces, pressure + bias.pressure

    # The least trend that explains the other offsets, as far as they are near enough and not mere scatter.
    ways = profiles.heights[1:] - profiles.heights[0]
    overlaps = ways @ ways.T / ways.shape[1]
    noise = _NOISE_DISTANCE**2 + overlaps.diagonal() ** 2 / _REACH**2
    shares = np.linalg.solve(overlaps + np.diag(noise), ways) / ways.shape[1]
    changes = np.clip(np.nan_to_num(offsets[1:] - offsets[0]), -_CLIFF, _CLIFF)
    return Correction(conditions, forces, pressure, np.einsum("oci,oh->cih", changes, shares))


def _shifted_conditions(
    problem: Problem, profiles: Profiles, flaps: Array, observation: Observation
) -> list[Condition]:
    predicted, conditions = problem.predict(profiles, flaps).coefficients, list(problem.points.conditions)
    flapped = problem.points.flapped(flaps[0])
    for index in np.flatnonzero(np.abs(observation.forces[:, 1] - np.log(predicted.cd[0])) > _LARGE_ERROR):
        each = conditions[index]
        if isinstance(each.target, Stall):
            continue
        flow, angles = each.flow_at(predicted.cl[0, index]), predicted.alpha[0, index] + _SHIFTS
        beside = neural.predict(
            profiles, [Condition(flow, Alpha(a), flap=flapped[index].flap) for a in angles]
        )
        errors = np.c_[np.log(beside.coefficients.cd[0]), beside.transition[0]]
        errors -= np.r_[observation.forces[index, 1], observation.transition[index]]
        best = (((errors / _USUAL_ERRORS) ** 2).sum(axis=1) + (_SHIFTS / _USUAL_SHIFT) ** 2).argmin()
        value = angles[best] if isinstance(each.target, Alpha) else beside.coefficients.cl[0, best]
        conditions[index] = Condition(flow, type(each.target)(float(value)), flap=each.flap)
    return conditions


def _forces(coefficients: Coefficients) -> Array:
    return np.stack([coefficients.cl, np.log(coefficients.cd), coefficients.cm], axis=-1)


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
