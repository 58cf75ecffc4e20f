"""NeuralFoil behind the solver interface, and on whole populations for the search."""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from math import comb

import numpy as np

from airfoil_opt.aero.fixed_lift import AngleGuide, solve_angles
from airfoil_opt.aero.leading_edge_pressure import LEADING_EDGE_REGION, LEADING_EDGE_X, leading_edge_pressure
from airfoil_opt.aero.solver import Coefficients, Condition, Outcome, SolverName
from airfoil_opt.geometry.airfoil import Airfoil, Array, as_complex
from airfoil_opt.geometry.profiles import STATIONS, Profiles
from xfoil_bridge import Alpha, Failure, Flow, Lift, Solution
from xfoil_bridge.values import LIFT_PER_DEGREE

MODEL = "xxlarge"
ROUGH_MODEL = "xlarge"  # half the time, for a search that is still far from its end
MOST_MACH = 0.5  # when NeuralFoil's figures are the ones reported
TRUSTED = 0.9  # confidence below which a prediction is doubted
USABLE = 0.5  # and below which it is no answer
LIFT_TOLERANCE = 0.01  # a fixed lift missed by more was not reached
_POOR_FIT = 0.002  # chords between a shape and the 8 weights a side that stand for it
_SURFACE_X = (np.arange(32) + 0.5) / 32  # where NeuralFoil gives the edge velocity
_AFT = _SURFACE_X > LEADING_EDGE_REGION
_PRESSURE_X = np.r_[_SURFACE_X[_AFT][::-1], LEADING_EDGE_X, _SURFACE_X[_AFT]]
_FORCES = ("CL", "CD", "CM", "analysis_confidence", "Top_Xtr", "Bot_Xtr")
_SPEEDS = (
    *(f"upper_bl_ue/vinf_{i}" for i in np.flatnonzero(_AFT)[::-1]),
    *(f"lower_bl_ue/vinf_{i}" for i in np.flatnonzero(_AFT)),
)


@dataclass(frozen=True, eq=False)
class Prediction:
    coefficients: Coefficients
    transition: Array  # (shapes, conditions, 2)
    pressure: Array | None  # (shapes, conditions, stations)


class NeuralFoilSolver:
    name: SolverName = "neuralfoil"

    def __init__(self) -> None:
        self.version = metadata.version("neuralfoil")

    def solve(self, airfoil: Airfoil, conditions: Sequence[Condition]) -> list[Outcome]:
        return _outcomes(airfoil, conditions, pressure=True)

    def polar(self, airfoil: Airfoil, flow: Flow, alphas: Sequence[float]) -> list[Outcome]:
        return _outcomes(airfoil, [Condition(flow, Alpha(alpha)) for alpha in alphas], pressure=False)

    def sweep(self, airfoil: Airfoil, flow: Flow, alphas: Iterable[float]) -> Generator[Outcome, None, None]:
        yield from self.polar(airfoil, flow, list(alphas))


def predict(
    profiles: Profiles,
    conditions: Sequence[Condition],
    pressure: bool = False,
    guide: AngleGuide | None = None,
    model: str = MODEL,
) -> Prediction:
    """Every shape at every condition. A search passes its `guide`, which saves steps to a fixed lift."""
    shape = (len(profiles), len(conditions))
    weights, unseen = _kulfan_weights(profiles)
    misfit = np.abs(unseen).max(axis=1)
    fixed_lift = np.array([isinstance(each.target, Lift) for each in conditions])
    target = np.array([each.target.value for each in conditions])
    theory = np.where(fixed_lift, _zero_lift_angle(profiles)[:, None] + target / LIFT_PER_DEGREE, target)
    names = _FORCES + (_SPEEDS if pressure else ())
    alpha, outputs = solve_angles(
        lambda shapes, angles, flows: _network(weights[shapes], angles, flows, names, model),
        conditions,
        theory + fixed_lift * (guide.guess(weights) if guide else 0),
        approximate=guide is not None,
    )
    alpha, outputs = alpha.reshape(shape), outputs.reshape(*shape, -1)
    cl, cd, cm, confidence = np.moveaxis(outputs[..., :4], -1, 0)
    if guide:
        is_sound = ((np.abs(cl - target) < LIFT_TOLERANCE) & (confidence > USABLE) | ~fixed_lift).all(axis=1)
        guide.learn(weights[is_sound], (alpha - theory)[is_sound])
    confidence = confidence * np.minimum(_POOR_FIT / np.maximum(misfit, 1e-9), 1)[:, None] ** 0.5

    beta = np.sqrt(1 - np.array([each.flow.mach for each in conditions]) ** 2)
    cp = None
    if pressure:
        upper, lower = np.split(1 - outputs[..., len(_FORCES) :] ** 2, 2, axis=-1)
        nose = leading_edge_pressure(profiles.upper, profiles.lower, alpha, cl * beta)
        cp = np.concatenate([upper, _karman_tsien(nose, beta[:, None]), lower], axis=-1)
    cp_min = np.full(shape, np.nan) if cp is None else cp.min(axis=-1)
    coefficients = Coefficients(
        alpha, cl, cd, cm, cp_min, confidence, np.broadcast_to(misfit[:, None], shape)
    )
    return Prediction(coefficients, outputs[..., 4:6], cp)


def unseen_heights(profiles: Profiles) -> Array:
    """The part of each outline that NeuralFoil's shape inputs cannot express."""
    return _kulfan_weights(profiles)[1]


def _network(weights: Array, alpha: Array, flows: Array, names: tuple[str, ...], model: str) -> Array:
    import neuralfoil  # takes seconds, so only on use

    reynolds, mach, n_crit, trip_upper, trip_lower = flows.T
    # Prandtl-Glauert: a section stretched by 1/β has, at Mach 0, the pressures of this one at its Mach
    # number. Its boundary layer therefore feels the same gradients, which carries over to the drag.
    stretch = 1 / np.sqrt(1 - mach**2)
    weights = weights * stretch[:, None]
    answer = neuralfoil.get_aero_from_kulfan_parameters(
        {
            "upper_weights": weights[:, :8].T,
            "lower_weights": weights[:, 8:16].T,
            "leading_edge_weight": weights[:, 16],
            "TE_thickness": weights[:, 17],
        },
        alpha=alpha * stretch,
        Re=reynolds,
        n_crit=n_crit,
        xtr_upper=trip_upper,
        xtr_lower=trip_lower,
        model_size=model,
    )
    return np.column_stack([answer[name] for name in names])


def _outcomes(airfoil: Airfoil, conditions: Sequence[Condition], pressure: bool) -> list[Outcome]:
    if not conditions:
        return []
    # Angles refer to the airfoil's own x axis, as in XFoil, and the chord line may be tilted against it.
    tilt = float(np.angle(as_complex(airfoil.tail - airfoil.nose), deg=True))
    on_chord = [
        Condition(each.flow, each.target.offset(-tilt), each.follows_lift)
        if isinstance(each.target, Alpha)
        else each
        for each in conditions
    ]
    prediction = predict(Profiles.of(airfoil), on_chord, pressure)
    coefficients = prediction.coefficients
    outcomes: list[Outcome] = []
    for index, condition in enumerate(conditions):
        target, at = condition.target, (0, index)
        if isinstance(target, Lift) and abs(coefficients.cl[at] - target.value) > LIFT_TOLERANCE:
            outcomes.append(Failure(target, f"the lift reaches only {coefficients.cl[at]:.2f}"))
        elif not coefficients.confidence[at] >= USABLE:
            outcomes.append(
                Failure(target, f"NeuralFoil's confidence is only {coefficients.confidence[at]:.2f}")
            )
        else:
            alpha = target.value if isinstance(target, Alpha) else coefficients.alpha[at] + tilt
            numbers = (
                alpha,
                coefficients.cl[at],
                coefficients.cd[at],
                coefficients.cm[at],
                *prediction.transition[at],
            )
            cp = None if prediction.pressure is None else np.c_[_PRESSURE_X, prediction.pressure[at]]
            outcomes.append(Solution(*map(float, numbers), pressure=cp))  # type: ignore[misc, arg-type]
    return outcomes


def _karman_tsien(cp: Array, beta: Array) -> Array:
    return cp / np.maximum(beta + (1 - beta) * cp / 2, 0.05)


def _kulfan_weights(profiles: Profiles) -> tuple[Array, Array]:
    """NeuralFoil's 18 shape inputs for each outline, and the heights by which they miss it."""
    modes, inverse = _kulfan_modes()
    heights = np.hstack([profiles.upper, profiles.lower])
    gap = np.maximum(profiles.upper[:, -1] - profiles.lower[:, -1], 0)
    heights = heights - gap[:, None] * np.r_[STATIONS, -STATIONS] / 2
    weights = heights @ inverse.T
    return np.c_[weights, gap], heights - weights @ modes.T


@cache
def _kulfan_modes() -> tuple[Array, Array]:
    x = STATIONS
    side = np.column_stack([np.sqrt(x) * comb(7, i) * x**i * (1 - x) ** (8 - i) for i in range(8)])
    nose = (x * (1 - x) ** 8.5)[:, None]
    modes = np.block([[side, 0 * side, nose], [0 * side, side, nose]])
    return modes, np.linalg.pinv(modes)


def _zero_lift_angle(profiles: Profiles) -> Array:
    """By thin-airfoil theory, in degrees."""
    theta = np.arccos(1 - 2 * STATIONS)
    weight = np.diff(np.sin(theta) - theta) / np.diff(STATIONS)
    return -np.degrees(np.diff(profiles.upper + profiles.lower) / 2 @ weight / np.pi)
