"""NeuralFoil behind the solver interface, and on whole populations for the search."""

import dataclasses
from collections.abc import Callable, Collection, Sequence
from functools import partial
from importlib import metadata

import numpy as np

from airfoil_opt.aero.boundary_layer import pressure_sides
from airfoil_opt.aero.flows import LEAST_LIFT, LevelFlight
from airfoil_opt.aero.hinge import hinge_weights
from airfoil_opt.aero.landmarks import Bound, HalfPolar, Landmark, Reading, StallOnset
from airfoil_opt.aero.neuralfoil import leading_edge, network
from airfoil_opt.aero.neuralfoil.fixed_lift import solve_angles
from airfoil_opt.aero.neuralfoil.kulfan import flap_effect, heights_of, kulfan_weights, zero_lift_angle
from airfoil_opt.aero.solver import (
    FORCES_ALONE,
    PRESSURE,
    Coefficients,
    Condition,
    Outcome,
    Solver,
    SolverName,
    Wanted,
    stages,
    stall_margins,
    stalls_short,
)
from airfoil_opt.aero.sweep import HalfSweep, Outcomes
from airfoil_opt.geometry.airfoil import Airfoil, Array, Rows
from airfoil_opt.geometry.flap import Flap
from airfoil_opt.geometry.measures import at_stations
from airfoil_opt.geometry.profiles import Profiles
from xfoil_bridge import Alpha, BoundaryLayer, Failure, Flow, Lift, SideLayer, Solution

MODEL = "xxlarge"
ROUGH_MODEL = "xlarge"  # half the time, for a search that is still far from its end
MOST_MACH = 0.5  # when NeuralFoil's figures are the ones reported
TRUSTED = 0.9  # confidence below which a prediction is doubted
USABLE = 0.5  # confidence below which a point counts as unsolved
LIFT_TOLERANCE = 0.01  # a fixed lift missed by more was not reached
# Cl a degree, for the first guess at a lift's angle. The lift can dip at the edge of a laminar bucket, and a
# guess from beyond the dip would find the lift again there, at far more drag.
_STEEPEST_LIFT = 0.135
_POOR_FIT = 0.002  # chords between a shape and the 8 weights a side that stand for it
# Degrees at which a landmark is looked for: on the whole side, and then round the nearest of those.
_COARSE_GRID, _FINE_GRID = np.arange(0.0, 24.0, 1.5), np.array([-1, -0.5, 0.5, 1])
_SURE_AT_STALL = 0.65  # least confidence at a peak of lift; above USABLE, so that the peak counts as solved
_MOST_ROWS = 1024  # in one pass through the network, which bounds the memory and stays in the cache

# The network's speeds behind the leading-edge region, and the x/c of a whole pressure distribution.
_AFT = np.flatnonzero(network.SPEED_X > leading_edge.REGION)
SPEED_COLUMNS = network.SCALARS + np.r_[_AFT[::-1], _AFT + len(network.SPEED_X)]
PRESSURE_X = np.r_[network.SPEED_X[_AFT][::-1], leading_edge.SPEED_X, network.SPEED_X[_AFT]]


class NeuralFoilSolver(Solver):
    """The solver that needs nothing else installed. See `Solver` for its methods."""

    name: SolverName = "neuralfoil"
    is_surrogate = True

    def __init__(self) -> None:
        self.version = metadata.version("neuralfoil")

    def fresh(self) -> "NeuralFoilSolver":
        return self

    def groups(self, conditions: Sequence[Condition]) -> list[list[int]]:
        return [list(range(len(conditions)))]

    def trial(self, airfoil: Airfoil, conditions: Sequence[Condition]) -> list[Outcome]:
        return _outcomes(airfoil, conditions, PRESSURE)

    def retrial(self, airfoil: Airfoil, condition: Condition, failure: Failure) -> Outcome:
        return failure

    def solve(
        self,
        airfoil: Airfoil,
        conditions: Sequence[Condition],
        first: Sequence[Outcome] = (),
        wanted: Wanted = PRESSURE,
    ) -> list[Outcome]:
        outcomes = list(first) or _outcomes(airfoil, conditions, wanted)
        return [self.completed(airfoil, *pair, wanted) for pair in zip(conditions, outcomes, strict=True)]

    def boundary_layer(
        self, airfoil: Airfoil, flow: Flow, flap: Flap | None, solution: Solution
    ) -> BoundaryLayer | None:
        """It has no skin friction, and its stations begin behind the leading edge."""
        if solution.pressure is None:
            return None
        cambering, tilting = flap_effects([Condition(flow, Alpha(solution.alpha), flap=flap)])
        weights, angle = _weights(Profiles.of(airfoil))[0], flap.angle if flap else 0
        found = network.Evaluation(
            weights + angle * cambering,
            solution.alpha - airfoil.tilt + angle * tilting,
            np.array([[*vars(flow).values()]]),
            network.EVERYTHING,
            MODEL,
        )
        [factors], [thicknesses] = found.boundary_layer()
        x, pressures = network.SPEED_X, pressure_sides(solution.pressure)
        return BoundaryLayer(
            *(
                SideLayer(x, np.interp(x, *pressure.T), None, factor, thickness)
                for pressure, factor, thickness in zip(pressures, factors, thicknesses, strict=True)
            )
        )

    def sweep(self, airfoil: Airfoil, half: HalfSweep, flap: Flap | None = None) -> Outcomes:
        # One pass through the network at every angle is quicker than a pass for each that is needed.
        follows_lift = isinstance(half.flow, LevelFlight)
        conditions = [Condition(half.flow_at(alpha), Alpha(alpha), follows_lift, flap) for alpha in half.grid]
        wanted = PRESSURE if half.flow.mach else FORCES_ALONE
        known = dict(zip(half.grid, _outcomes(airfoil, conditions, wanted), strict=True))
        return half.solve(lambda _, alphas: ((alpha, known[alpha]) for alpha in alphas))


def predict(
    profiles: Profiles,
    conditions: Sequence[Condition],
    wanted: Collection[str] = (),
    model: str = MODEL,
    flaps: Array | None = None,
    chord_tilt: float = 0.0,
) -> Coefficients:
    """NeuralFoil's coefficients for every shape at every condition.

    Args:
        profiles: The shapes. Their flaps are not deflected.
        conditions: Where each is solved. They may have anchors.
        wanted: Each `Output` to give. The hinge moment needs the pressure too.
        model: One of NeuralFoil's sizes.
        flaps: (shapes, conditions) degrees, in place of the angles of the conditions' own flaps.
        chord_tilt: Degrees by which the shapes' chords rise over the x axis, to which all angles refer.
    """
    conditions = _on_chord(conditions, chord_tilt) if chord_tilt else conditions
    shape = (len(profiles), len(conditions))
    weights, unseen = _weights(profiles)
    misfit = np.abs(unseen).max(axis=1)[:, None]
    if flaps is None:
        flaps = np.broadcast_to(
            [condition.flap.angle if condition.flap else 0.0 for condition in conditions], shape
        )
    cambering, tilting = flap_effects(conditions)
    flapped, tilt = weights[:, None] + flaps[..., None] * cambering, flaps * tilting

    def evaluate(
        among: Rows, rows: Rows, angles: Array, flows: Array, columns: int = network.FORCES
    ) -> Array:
        """The network's values for `among[rows]`, which are flat indices into (shapes, conditions)."""
        shapes, angles = flapped.reshape(-1, 18)[among[rows]], angles + tilt.ravel()[among[rows]]
        passes = (slice(first, first + _MOST_ROWS) for first in range(0, len(rows), _MOST_ROWS))
        return np.vstack(
            [network.Evaluation(shapes[p], angles[p], flows[p], columns, model).values for p in passes]
        )

    fixed_lift = np.array([isinstance(condition.target, Lift) for condition in conditions])
    target = np.array([condition.target.value for condition in conditions])
    alpha = np.where(fixed_lift, zero_lift_angle(flapped) - tilt + target / _STEEPEST_LIFT, target)
    numbers = np.arange(alpha.size).reshape(shape)
    columns = network.SPEEDS if "pressure" in wanted else network.SCALARS
    values, is_bound = np.empty((*shape, columns)), np.zeros(shape)
    for stage in stages(conditions):
        for index in stage:
            asked, lifts = conditions[index], np.ones(len(profiles))
            if asked.anchor:
                alpha[:, index] += asked.anchor.angle(alpha[:, asked.anchor.index])
                lifts = values[:, asked.anchor.index, network.CL]
            if isinstance(asked.target, Landmark):
                model_here = partial(evaluate, numbers[:, index])
                reading = _landmark(model_here, asked.target, alpha[:, index], _flows(asked, lifts))
                alpha[:, index], is_bound[:, index] = asked.target.sign * reading.alpha, ~reading.is_reached
        model_here = partial(evaluate, numbers[:, stage].ravel(), columns=columns)
        angles, found = solve_angles(model_here, [conditions[index] for index in stage], alpha[:, stage])
        alpha[:, stage], values[:, stage] = angles.reshape(shape[0], -1), found.reshape(shape[0], -1, columns)

    cl, confidence = values[..., network.CL], _probability(values[..., network.CONFIDENCE])
    mach, unknown = (
        np.broadcast_to([condition.flow.mach for condition in conditions], shape),
        np.full(shape, np.nan),
    )
    cp = None
    if "pressure" in wanted:
        beta = np.sqrt(1 - mach**2)
        speeds = front_speeds(profiles.heights, flaps[..., None] * cambering, alpha + tilt, cl * beta)
        upper, lower = np.split(1 - values[..., SPEED_COLUMNS] ** 2, 2, axis=-1)
        cp = np.concatenate([upper, karman_tsien(1 - speeds**2, beta[..., None]), lower], axis=-1)
    flap = next((condition.flap for condition in conditions if condition.flap), None)
    moment = unknown
    if "hinge_moment" in wanted and flap and cp is not None:
        moment = np.einsum("ncs,ns->nc", cp, hinge_levers(profiles, flap))
    return Coefficients(
        alpha=alpha + chord_tilt,
        cl=cl,
        cd=np.exp(values[..., network.LOG_CD]),
        cm=values[..., network.CM],
        transition_upper=np.clip(values[..., network.TRANSITION_UPPER], 0, 1),
        transition_lower=np.clip(values[..., network.TRANSITION_LOWER], 0, 1),
        cp_min=unknown if cp is None else cp.min(axis=-1),
        hinge_moment=moment,
        stall_margin=stall_margins(conditions, alpha),
        mach=mach,
        is_bound=is_bound,
        confidence=confidence * np.minimum(_POOR_FIT / np.maximum(misfit, 1e-9), 1) ** 0.5,
        misfit=np.broadcast_to(misfit, shape),
        pressure=cp,
    )


def hinge_levers(profiles: Profiles, flap: Flap) -> Array:
    """(shapes, PRESSURE_X) weights, whose product with a pressure distribution is the flap's hinge moment."""
    places, is_upper = np.r_[PRESSURE_X, flap.hinge], np.arange(len(PRESSURE_X)) <= PRESSURE_X.argmin()
    upper, lower = at_stations(profiles.upper, places), at_stations(profiles.lower, places)
    height = lower[:, -1] + flap.height * (upper - lower)[:, -1]
    return hinge_weights(PRESSURE_X, np.where(is_upper, upper[:, :-1], lower[:, :-1]), (flap.hinge, height))


def _on_chord(conditions: Sequence[Condition], tilt: float) -> list[Condition]:
    """The conditions with their angles measured from a chord that is `tilt` degrees off the file's x axis."""
    return [
        dataclasses.replace(
            condition, target=dataclasses.replace(condition.target, value=condition.target.value - tilt)
        )
        if type(condition.target) in (Alpha, StallOnset) and not condition.anchor
        else condition
        for condition in conditions
    ]


def flap_effects(conditions: Sequence[Condition]) -> tuple[Array, Array]:
    """What a degree of each condition's flap adds to the weights, (conditions, 18), and to the angle."""
    effects = [
        flap_effect(condition.flap.hinge) if condition.flap else (np.zeros(18), 0.0)
        for condition in conditions
    ]
    return np.array([weights for weights, _ in effects]), np.array([tilt for _, tilt in effects])


def front_speeds(heights: Array, flap_weights: Array, alpha: Array, cl: Array) -> Array:
    """Incompressible speeds at leading_edge.SPEED_X, as (shapes, conditions, stations).

    `flap_weights` is (shapes, conditions, 18); `alpha` and `cl` are (shapes, conditions).
    """
    if not flap_weights.any():
        return leading_edge.speeds(heights, alpha, cl)
    parts = [
        leading_edge.speeds(heights + heights_of(flap_weights[:, index]), alpha[:, [index]], cl[:, [index]])
        for index in range(alpha.shape[1])
    ]
    return np.concatenate(parts, axis=1)


def karman_tsien(cp: Array, beta: Array) -> Array:
    """An incompressible Cp at the Mach number whose √(1 − M²) is `beta`."""
    return cp / np.maximum(beta + (1 - beta) * cp / 2, 0.05)


def _weights(profiles: Profiles) -> tuple[Array, Array]:
    """As `kulfan_weights`, with no negative trailing-edge gap."""
    weights, unseen = kulfan_weights(profiles.heights)
    weights[:, -1] = np.maximum(weights[:, -1], 0)
    return weights, unseen


def _probability(logit: Array) -> Array:
    return (1 + np.tanh(logit / 2)) / 2


def _flows(condition: Condition, lifts: Array) -> Array:
    """The condition's flow at each of the lifts, as (lifts, 5) rows for the network."""
    flows = np.tile([*vars(condition.flow).values()], (len(lifts), 1))
    if condition.follows_lift:
        flows[:, 0] /= np.maximum(np.abs(lifts), LEAST_LIFT) ** 0.5
    return flows


def _landmark(
    model: Callable[[Rows, Array, Array], Array], target: Landmark, start: Array, flows: Array
) -> Reading:
    """Each shape's landmark. `start` has the (shapes,) angles from which a `StallOnset` is looked for."""

    def solved(angles: Array) -> Array:
        """The angles, lifts and drags of a `HalfPolar`, as (3, shapes, angles)."""
        rows = np.repeat(np.arange(len(start)), angles.shape[1])
        values = model(rows, target.sign * angles.ravel(), flows[rows])
        # Deep in the stall the lift is a guess, and may rise again.
        distrust = np.maximum(_SURE_AT_STALL - _probability(values[:, network.CONFIDENCE]), 0)
        lifts, drags = target.sign * values[:, network.CL] - distrust, np.exp(values[:, network.LOG_CD])
        return np.stack([angles.ravel(), lifts, drags]).reshape(3, *angles.shape)

    coarse = solved(np.tile(_COARSE_GRID, (len(start), 1)))
    rough = HalfPolar(*coarse).read(target, target.sign * start).alpha
    nearest = _COARSE_GRID[1:][np.abs(rough[:, None] - _COARSE_GRID[1:]).argmin(axis=1)]
    both = np.concatenate([coarse, solved(nearest[:, None] + _FINE_GRID)], axis=2)
    return HalfPolar(*np.take_along_axis(both, both[:1].argsort(), axis=2)).read(target, target.sign * start)


def _outcomes(airfoil: Airfoil, conditions: Sequence[Condition], wanted: Wanted) -> list[Outcome]:
    if not conditions:
        return []
    # Angles refer to the airfoil's own x axis, as in XFoil, and the chord line may be tilted against it.
    found = predict(Profiles.of(airfoil), conditions, wanted, chord_tilt=airfoil.tilt)
    outcomes: list[Outcome] = []
    for index, condition in enumerate(conditions):
        target, at = condition.target, (0, index)
        if isinstance(target, Lift) and abs(found.cl[at] - target.value) > LIFT_TOLERANCE:
            outcomes.append(stalls_short(target, found.cl[at]))
        elif not found.confidence[at] >= USABLE:
            outcomes.append(Failure(target, f"NeuralFoil's confidence is only {found.confidence[at]:.2f}"))
        else:
            alpha = target.value if type(target) is Alpha else found.alpha[at]
            columns = (found.cl, found.cd, found.cm, found.transition_upper, found.transition_lower)
            cl, cd, cm, upper, lower = (float(column[at]) for column in columns)
            cp = None if found.pressure is None else np.c_[PRESSURE_X, found.pressure[at]]
            kind = Bound if found.is_bound[at] else Solution
            outcomes.append(kind(float(alpha), cl, cd, cm, upper, lower, pressure=cp))
    return outcomes
