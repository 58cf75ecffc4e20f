"""Finding the angle of a fixed lift, for many shapes at once, on a model that takes only angles."""

from collections.abc import Callable, Sequence

import numpy as np

from airfoil_opt.aero.flows import LEAST_LIFT
from airfoil_opt.aero.neuralfoil.network import CL
from airfoil_opt.aero.solver import Condition
from airfoil_opt.geometry.airfoil import Array, Rows
from xfoil_bridge import Lift
from xfoil_bridge.values import LIFT_PER_DEGREE

# Gives the network's values from each row's index, angle and flow. A row is one shape at one condition.
Model = Callable[[Rows, Array, Array], Array]

_MOST_STEPS = 7  # a lift that needs more steps is taken to be past the stall
_ON_TARGET = 5e-4  # in Cl: below the last digit that is shown
_LINEAR_MISS = 0.004  # a smaller miss in Cl is closed by a straight line, with no further call


def solve_angles(model: Model, conditions: Sequence[Condition], start: Array) -> tuple[Array, Array]:
    """Find the angle of each fixed lift by the secant method.

    Args:
        model: The network.
        conditions: At which every shape is solved. One at a fixed angle keeps it.
        start: The (shapes, conditions) first angles, in degrees.

    Returns:
        The angles in degrees and the network's values, with one row for each shape and condition.
    """
    condition_of = np.arange(start.size) % len(conditions)
    flows = np.array([[*vars(condition.flow).values()] for condition in conditions])[condition_of]
    fixed_lift = np.array([isinstance(condition.target, Lift) for condition in conditions])[condition_of]
    follows = np.array([condition.follows_lift for condition in conditions])[condition_of]
    wanted = np.where(
        fixed_lift, np.array([condition.target.value for condition in conditions])[condition_of], 0.7
    )

    def evaluate(rows: Rows, angles: Array) -> Array:
        flow = flows[rows]
        flow[:, 0] /= np.where(follows[rows], np.maximum(np.abs(wanted[rows]), LEAST_LIFT) ** 0.5, 1)
        return model(rows, angles, flow)

    alpha, rows = start.ravel().copy(), np.arange(start.size)
    outputs = evaluate(rows, alpha)
    slope = np.full(start.size, LIFT_PER_DEGREE)
    rows = rows[(fixed_lift | follows) & (np.abs(outputs[:, CL] - wanted) > _ON_TARGET)]
    for _ in range(_MOST_STEPS):
        if not rows.size:
            break
        before = outputs[rows]
        # At a fixed angle with Re·√Cl, the Reynolds number is updated for the lift just found.
        wanted[rows] = np.where(fixed_lift[rows], wanted[rows], before[:, CL])
        step = np.clip((wanted[rows] - before[:, CL]) / slope[rows], -3, 3)
        after = evaluate(rows, alpha[rows] + step)
        gain, miss = after[:, CL] - before[:, CL], wanted[rows] - after[:, CL]
        moved = step != 0
        stalled = moved & (gain * step <= 0) & (np.abs(miss) > 0.05)
        slope[rows] = np.clip(gain / np.where(moved, step, 1), 0.04, 0.3)
        close = np.abs(miss) < np.where(moved, np.minimum(_LINEAR_MISS, np.abs(gain)), _LINEAR_MISS)
        # The share of the last step by which to go on: to the target if it is close, and back if it stalled.
        beyond = np.where(close & moved, miss / np.where(gain == 0, 1, gain), 0)
        beyond = np.where(stalled, -1.0, beyond)
        outputs[rows] = after + beyond[:, None] * (after - before)
        alpha[rows] += step * (1 + beyond)
        rows = rows[~close & ~stalled]
    return alpha, outputs
