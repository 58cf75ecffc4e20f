"""NeuralFoil behind the solver interface, and on whole populations for the search."""

import dataclasses
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import metadata

import numpy as np

from airfoil_opt.aero.neuralfoil import network
from airfoil_opt.aero.neuralfoil.fixed_lift import AngleGuide, solve_angles
from airfoil_opt.aero.neuralfoil.kulfan import flap_effect, heights_of, kulfan_weights, zero_lift_angle
from airfoil_opt.aero.neuralfoil.leading_edge_pressure import (
    LEADING_EDGE_REGION,
    LEADING_EDGE_X,
    leading_edge_speeds,
)
from airfoil_opt.aero.solver import Coefficients, Condition, Outcome, SolverName, Stall
from airfoil_opt.geometry.airfoil import Airfoil, Array, Rows
from airfoil_opt.geometry.flap import Flap
from airfoil_opt.geometry.profiles import Profiles, peak
from xfoil_bridge import Alpha, Failure, Flow, Lift, Solution

MODEL = "xxlarge"
ROUGH_MODEL = "xlarge"  # half the time, for a search that is still far from its end
MOST_MACH = 0.5  # when NeuralFoil's figures are the ones reported
TRUSTED = 0.9  # confidence below which a prediction is doubted
USABLE = 0.5  # and below which it is no answer
LIFT_TOLERANCE = 0.01  # a fixed lift missed by more was not reached
# Cl a degree, for the first guess at a lift's angle. The lift can dip at the edge of a laminar bucket, and a
# guess from beyond the dip would find the lift again there, at far more drag.
_STEEPEST_LIFT = 0.135
_POOR_FIT = 0.002  # chords between a shape and the 8 weights a side that stand for it
_STALL_GRIDS = (np.arange(3.0, 24.0, 1.5), np.linspace(-1, 1, 5))  # degrees
_SURE_AT_STALL = 0.65  # confidence; a little above USABLE, so that the peak found is an answer
_MOST_ROWS = 1024  # in one pass through the network, which bounds the memory and stays in the cache

# The network's speeds behind the leading-edge region, and the x/c of a whole pressure distribution.
_AFT = np.flatnonzero(network.SPEED_X > LEADING_EDGE_REGION)
SPEED_COLUMNS = network.SCALARS + np.r_[_AFT[::-1], _AFT + len(network.SPEED_X)]
PRESSURE_X = np.r_[network.SPEED_X[_AFT][::-1], LEADING_EDGE_X, network.SPEED_X[_AFT]]


@dataclass(frozen=True, eq=False)
class Prediction:
    """NeuralFoil's answer for a population."""

    coefficients: Coefficients
    transition: Array  # (shapes, conditions, 2) x/c, upper and lower
    pressure: Array | None  # (shapes, conditions, PRESSURE_X) Cp


class NeuralFoilSolver:
    """The solver that needs nothing else installed."""

    name: SolverName = "neuralfoil"

    def __init__(self) -> None:
        self.version = metadata.version("neuralfoil")

    def groups(self, conditions: Sequence[Condition]) -> list[list[int]]:
        return [list(range(len(conditions)))]

    def solve(self, airfoil: Airfoil, conditions: Sequence[Condition]) -> list[Outcome]:
        return _outcomes(airfoil, conditions, pressure=True)

    def polar(
        self, airfoil: Airfoil, flow: Flow, alphas: Sequence[float], flap: Flap | None = None
    ) -> list[Outcome]:
        conditions = [Condition(flow, Alpha(alpha), flap=flap) for alpha in alphas]
        return _outcomes(airfoil, conditions, pressure=flow.mach > 0)

    def sweep(self, airfoil: Airfoil, flow: Flow, alphas: Iterable[float]) -> Generator[Outcome, None, None]:
        yield from self.polar(airfoil, flow, list(alphas))


def predict(
    profiles: Profiles,
    conditions: Sequence[Condition],
    pressure: bool = False,
    guide: AngleGuide | None = None,
    model: str = MODEL,
    flaps: Array | None = None,
) -> Prediction:
    """Every shape at every condition. Angles refer to the chord of the undeflected shape.

    A search passes its `guide`, which saves steps to a fixed lift. `flaps` is (shapes, conditions) degrees,
    and replaces the angles of the conditions' own flaps.
    """
    shape = (len(profiles), len(conditions))
    weights, unseen = kulfan_weights(profiles.heights)
    weights[:, -1] = np.maximum(weights[:, -1], 0)
    misfit = np.abs(unseen).max(axis=1)
    if flaps is None:
        flaps = np.broadcast_to([each.flap.angle if each.flap else 0.0 for each in conditions], shape)
    cambering, tilting = flap_effects(conditions)
    flapped, tilt = weights[:, None] + flaps[..., None] * cambering, flaps * tilting

    def evaluate(rows: Rows, angles: Array, flows: Array, columns: int = network.FORCES) -> Array:
        shapes, angles = flapped.reshape(-1, 18)[rows], angles + tilt.ravel()[rows]
        passes = (slice(first, first + _MOST_ROWS) for first in range(0, len(rows), _MOST_ROWS))
        return np.vstack(
            [network.Evaluation(shapes[p], angles[p], flows[p], columns, model).values for p in passes]
        )

    fixed_lift = np.array([isinstance(each.target, Lift) for each in conditions])
    target = np.array([each.target.value for each in conditions])
    theory = np.where(fixed_lift, zero_lift_angle(flapped) - tilt + target / _STEEPEST_LIFT, target)
    start = theory + fixed_lift * (guide.guess(weights) if guide else 0)
    for index, each in enumerate(conditions):
        if isinstance(each.target, Stall):
            start[:, index] = _stall_angles(
                evaluate, np.arange(index, start.size, len(conditions)), each.flow_at(1)
            )

    columns = network.EVERYTHING if pressure else network.SCALARS
    alpha, values = solve_angles(
        partial(evaluate, columns=columns), conditions, start, approximate=guide is not None
    )
    alpha, values = alpha.reshape(shape), values.reshape(*shape, -1)
    cl, confidence = values[..., network.CL], _probability(values[..., network.CONFIDENCE])
    if guide:
        is_sound = ((np.abs(cl - target) < LIFT_TOLERANCE) & (confidence > USABLE) | ~fixed_lift).all(axis=1)
        guide.learn(weights[is_sound], (alpha - theory)[is_sound])
    confidence = confidence * np.minimum(_POOR_FIT / np.maximum(misfit, 1e-9), 1)[:, None] ** 0.5

    cp = None
    if pressure:
        beta = np.sqrt(1 - np.array([each.flow.mach for each in conditions]) ** 2)
        speeds = front_speeds(profiles.heights, flaps[..., None] * cambering, alpha + tilt, cl * beta)
        upper, lower = np.split(1 - values[..., SPEED_COLUMNS] ** 2, 2, axis=-1)
        cp = np.concatenate([upper, karman_tsien(1 - speeds**2, beta[:, None]), lower], axis=-1)
    cd, cm = np.exp(values[..., network.LOG_CD]), values[..., network.CM]
    cp_min = np.full(shape, np.nan) if cp is None else cp.min(axis=-1)
    coefficients = Coefficients(
        alpha, cl, cd, cm, cp_min, confidence, np.broadcast_to(misfit[:, None], shape)
    )
    transition = np.clip(values[..., [network.TRANSITION_UPPER, network.TRANSITION_LOWER]], 0, 1)
    return Prediction(coefficients, transition, cp)


def flap_effects(conditions: Sequence[Condition]) -> tuple[Array, Array]:
    """What a degree of each condition's flap adds to the weights, (conditions, 18), and to the angle."""
    effects = [flap_effect(each.flap.hinge) if each.flap else (np.zeros(18), 0.0) for each in conditions]
    return np.array([weights for weights, _ in effects]), np.array([tilt for _, tilt in effects])


def front_speeds(heights: Array, flap_weights: Array, alpha: Array, cl: Array) -> Array:
    """Incompressible speeds at LEADING_EDGE_X, as (shapes, conditions, stations).

    `flap_weights` is (shapes, conditions, 18); `alpha` and `cl` are (shapes, conditions).
    """
    if not flap_weights.any():
        return leading_edge_speeds(heights, alpha, cl)
    parts = [
        leading_edge_speeds(heights + heights_of(flap_weights[:, index]), alpha[:, [index]], cl[:, [index]])
        for index in range(alpha.shape[1])
    ]
    return np.concatenate(parts, axis=1)


def karman_tsien(cp: Array, beta: Array) -> Array:
    """An incompressible Cp at the Mach number whose √(1 − M²) is `beta`."""
    return cp / np.maximum(beta + (1 - beta) * cp / 2, 0.05)


def _probability(logit: Array) -> Array:
    return (1 + np.tanh(logit / 2)) / 2


def _stall_angles(evaluate: Callable[[Rows, Array, Array], Array], rows: Rows, flow: Flow) -> Array:
    """The angle of the greatest lift for each of the `rows`: on a coarse grid, and then on a fine one."""
    best = np.zeros(len(rows))
    for grid in _STALL_GRIDS:
        angles = (best[:, None] + grid).ravel()
        values = evaluate(
            np.repeat(rows, len(grid)), angles, np.tile([*vars(flow).values()], (len(angles), 1))
        )
        # Deep in the stall the lift is a guess, and may rise again.
        distrust = np.maximum(_SURE_AT_STALL - _probability(values[:, network.CONFIDENCE]), 0)
        best += peak(grid, (values[:, network.CL] - distrust).reshape(len(rows), -1))[0]
    return best


def _outcomes(airfoil: Airfoil, conditions: Sequence[Condition], pressure: bool) -> list[Outcome]:
    if not conditions:
        return []
    # Angles refer to the airfoil's own x axis, as in XFoil, and the chord line may be tilted against it.
    tilt = airfoil.tilt
    on_chord = [
        dataclasses.replace(each, target=each.target.offset(-tilt)) if type(each.target) is Alpha else each
        for each in conditions
    ]
    prediction = predict(Profiles.of(airfoil), on_chord, pressure)
    found = prediction.coefficients
    outcomes: list[Outcome] = []
    for index, condition in enumerate(conditions):
        target, at = condition.target, (0, index)
        if isinstance(target, Lift) and abs(found.cl[at] - target.value) > LIFT_TOLERANCE:
            outcomes.append(Failure(target, f"the lift reaches only {found.cl[at]:.2f}"))
        elif not found.confidence[at] >= USABLE:
            outcomes.append(Failure(target, f"NeuralFoil's confidence is only {found.confidence[at]:.2f}"))
        else:
            alpha = target.value if type(target) is Alpha else found.alpha[at] + tilt
            numbers = (alpha, found.cl[at], found.cd[at], found.cm[at], *prediction.transition[at])
            cp = None if prediction.pressure is None else np.c_[PRESSURE_X, prediction.pressure[at]]
            outcomes.append(Solution(*map(float, numbers), pressure=cp))  # type: ignore[misc, arg-type]
    return outcomes
