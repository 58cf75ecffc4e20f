"""Finding the angle of a fixed lift, for many shapes at once, on a model that takes only angles."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from airfoil_opt.aero.neuralfoil.network import CL
from airfoil_opt.aero.solver import LEAST_LIFT, Condition
from airfoil_opt.geometry.airfoil import Array, Rows
from xfoil_bridge import Lift
from xfoil_bridge.values import LIFT_PER_DEGREE

# From the index, angle and flow of each row to the network's values. A row is a shape at a condition.
Model = Callable[[Rows, Array, Array], Array]

_MOST_STEPS = 7  # a lift that takes more is past the stall
_ON_TARGET = 5e-4  # in Cl: below the last digit that is shown
_BRIDGED = 0.004  # Cl within which the last stretch is taken as straight
_ROUGHLY_BRIDGED = 0.015  # the same for a search, where a candidate's rank matters and its digits do not
_STRAGGLERS = 0.05  # share of the rows, most often hopeless ones, that an approximate solve gives up on
_PROBE = 0.05  # degrees
_REMEMBERED = 90  # shapes: three populations, and five for each of the 18 weights
_RIDGE = 1e-3  # keeps the fit steady while the shapes span few directions


class AngleGuide:
    """Guesses each shape's angles by a linear fit to the last shapes of a search, which are much like it."""

    def __init__(self) -> None:
        self._known: tuple[Array, Array] | None = None

    def guess(self, weights: Array) -> Array | float:
        """Degrees to add to thin-airfoil theory, for each shape and condition."""
        if self._known is None:
            return 0.0
        inputs, offsets = self._known
        centre, level = inputs.mean(axis=0), offsets.mean(axis=0)
        normal = (inputs - centre).T @ (inputs - centre)
        ridge = (_RIDGE * np.trace(normal) / len(normal) + 1e-12) * np.eye(len(normal))
        slopes = np.linalg.solve(normal + ridge, (inputs - centre).T @ (offsets - level))
        return np.clip(level + (weights - centre) @ slopes, -6, 6)

    def learn(self, weights: Array, offsets: Array) -> None:
        """From (shapes, 18) weights, and the (shapes, conditions) degrees by which theory was off."""
        if len(weights):
            old_weights, old_offsets = self._known or (weights[:0], offsets[:0])
            self._known = (
                np.r_[old_weights, weights][-_REMEMBERED:],
                np.r_[old_offsets, offsets][-_REMEMBERED:],
            )

    def state(self) -> list[Any]:
        return [part.tolist() for part in self._known or ()]

    def restore(self, state: list[Any]) -> None:
        self._known = (np.array(state[0]), np.array(state[1])) if state else None


def solve_angles(
    model: Model, conditions: Sequence[Condition], start: Array, approximate: bool
) -> tuple[Array, Array]:
    """Angles and outputs, a row for each shape and condition, by secant steps from the angles in `start`.

    `approximate` is for a search's population of like shapes, and saves most of the calls after the first.
    """
    condition_of = np.arange(start.size) % len(conditions)
    flows = np.array([[*vars(each.flow).values()] for each in conditions])[condition_of]
    fixed_lift = np.array([isinstance(each.target, Lift) for each in conditions])[condition_of]
    follows = np.array([each.follows_lift for each in conditions])[condition_of]
    wanted = np.where(fixed_lift, np.array([each.target.value for each in conditions])[condition_of], 0.7)

    def evaluate(rows: Rows, angles: Array) -> Array:
        flow = flows[rows]
        flow[:, 0] /= np.where(follows[rows], np.maximum(np.abs(wanted[rows]), LEAST_LIFT) ** 0.5, 1)
        return model(rows, angles, flow)

    alpha, rows = start.ravel().copy(), np.arange(start.size)
    probed = rows[: len(conditions) * approximate]
    outputs, probes = np.split(
        evaluate(np.r_[rows, probed], np.r_[alpha, alpha[probed] + _PROBE]), [start.size]
    )
    if approximate:
        # The first shape's slopes carry the others over a small miss.
        rates, miss = ((probes - outputs[probed]) / _PROBE)[condition_of], wanted - outputs[:, CL]
        near = fixed_lift & (np.abs(miss) < _BRIDGED) & (rates[:, CL] > LIFT_PER_DEGREE / 2)
        step = miss[near] / rates[near, CL]
        outputs[near] += step[:, None] * rates[near]
        alpha[near] += step

    slope = np.full(start.size, LIFT_PER_DEGREE)
    rows = rows[(fixed_lift | follows) & (np.abs(outputs[:, CL] - wanted) > _ON_TARGET)]
    for steps in range(_MOST_STEPS):
        if rows.size <= (_STRAGGLERS * start.size if approximate and steps else 0):
            break
        before = outputs[rows]
        # At a fixed angle it is the Reynolds number that moves, to that of the lift just found.
        wanted[rows] = np.where(fixed_lift[rows], wanted[rows], before[:, CL])
        step = np.clip((wanted[rows] - before[:, CL]) / slope[rows], -3, 3)
        after = evaluate(rows, alpha[rows] + step)
        gain, miss = after[:, CL] - before[:, CL], wanted[rows] - after[:, CL]
        moved = step != 0
        stalled = moved & (gain * step <= 0) & (np.abs(miss) > 0.05)
        slope[rows] = np.clip(gain / np.where(moved, step, 1), 0.04, 0.3)
        close = np.abs(miss) < np.minimum(
            _ROUGHLY_BRIDGED if approximate else _BRIDGED, np.abs(gain) + ~moved
        )
        beyond = np.where(close & moved, miss / np.where(gain == 0, 1, gain), 0) - stalled
        outputs[rows] = after + beyond[:, None] * (after - before)
        alpha[rows] += step * (1 + beyond)
        rows = rows[~close & ~stalled]
    return alpha, outputs
