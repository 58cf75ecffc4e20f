"""NeuralFoil near one design, corrected by the solver, with its derivatives by SQP's unknowns."""

import dataclasses
from functools import cached_property

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.neuralfoil import network
from airfoil_opt.aero.neuralfoil.kulfan import kulfan_weights
from airfoil_opt.aero.solver import Stall
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.correction import Correction
from airfoil_opt.methods.hybrid.shape_model import ShapeModel
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Lift

_NUDGE = 1e-3
_FORCES = slice(network.CL, network.FORCES)


class FlowModel:
    """Its unknowns are changes: in the y variables, in the flaps' variables, and in the `turning` angles.

    A fixed lift's angle is an unknown, and the lift a constraint, so there is no inner search for it. So is
    the stall's: to meet a least Cl max, it is enough that some angle gives that lift.
    """

    def __init__(
        self, problem: Problem, variables: Array, shape: ShapeModel, model: str, correction: Correction | None
    ) -> None:
        points, limits = problem.points, problem.point_limits
        self.model, self._shape, self.correction = model, shape, correction
        flaps = problem.flaps(variables)
        conditions = correction.conditions if correction else points.conditions
        self.start = problem.predict(
            shape.profiles, flaps[None], model=model, conditions=conditions
        ).coefficients
        self.pressured = sorted(
            {each.condition or 0 for each in limits.limits if limits.suction_bound(each) is not None}
        )
        # At a free angle, the stall could evade a limit from above, or gain on the one that was corrected.
        capped = {each.condition for each in limits.limits if (each.quantity, each.side) == ("cl", "max")}
        held = range(len(conditions)) if correction else {*capped, *self.pressured}
        self.turning = [
            index
            for index, each in enumerate(conditions)
            if isinstance(each.target, Lift) or (isinstance(each.target, Stall) and index not in held)
        ]
        self.shape_count, self.flap_count = shape.height_slopes.shape[1], len(flaps)
        self.size = self.shape_count + self.flap_count + len(self.turning)
        flows = map(lambda each, cl: each.flow_at(cl), conditions, self.start.cl[0])
        self.flows = np.array([dataclasses.astuple(flow) for flow in flows])

        # The network's 18 weights and its angle are linear in the unknowns.
        cambering, tilting = neural.flap_effects(points.conditions)
        per_degree, angles = np.c_[cambering, tilting], points.flap_angles(flaps)
        self.inputs = np.c_[
            np.repeat(kulfan_weights(shape.heights[None])[0], len(angles), 0), self.start.alpha[0]
        ]
        self.inputs += angles[:, None] * per_degree
        self._flap_weights = angles[:, None] * cambering
        self.weight_slopes = kulfan_weights(shape.height_slopes.T)[0].T
        self.slopes = np.zeros((len(angles), 19, self.size))
        self.slopes[:, :18, : self.shape_count] = self.weight_slopes
        degrees = points.kinship[:, points.free_flaps] * problem.flap_travel
        self.slopes[..., self.shape_count : self.shape_count + self.flap_count] = (
            per_degree[..., None] * degrees[:, None]
        )
        self.slopes[self.turning, 18, range(self.size - len(self.turning), self.size)] = 1

        self.offsets, self.trend = np.zeros((len(angles), 3)), np.zeros((len(angles), 3, self.size))
        if correction:
            self.offsets = correction.forces
            self.trend[..., : self.shape_count] = correction.trend @ shape.height_slopes
        self.beta = np.sqrt(1 - self.flows[self.pressured, 1:2] ** 2)

    def at(self, change: Array) -> "FlowState":
        """The figures after an (unknowns,) change."""
        return FlowState(self, change)

    @cached_property
    def front(self) -> tuple[Array, Array]:
        """The leading edge's speeds at the `pressured` conditions, and their slopes by the y variables, the
        angle and the lift. They are nearly linear, and the panel method is too slow to run at every step."""
        rows, count = self.pressured, self.shape_count
        nudges = _NUDGE * np.eye(count + 3)[:, 1:]
        speeds = neural.front_speeds(
            self._shape.heights + nudges[:, :count] @ self._shape.height_slopes.T,
            np.broadcast_to(self._flap_weights[rows], (len(nudges), len(rows), 18)),
            self.inputs[rows, 18] + nudges[:, [count]],
            (self.start.cl[0, rows] + nudges[:, [count + 1]]) * self.beta[:, 0],
        )
        return speeds[0], np.moveaxis(speeds[1:] - speeds[0], 0, -1) / _NUDGE


class FlowState:
    """`forces` is (conditions, 4): the network's first columns, corrected. Slopes add an axis of unknowns."""

    def __init__(self, flow: FlowModel, change: Array) -> None:
        self._flow, self._change = flow, change
        self._inputs = inputs = flow.inputs + flow.slopes @ change
        self._evaluation = network.Evaluation(
            inputs[:, :18], inputs[:, 18], flow.flows, network.FORCES, flow.model, np.float32
        )
        self.forces = self._evaluation.values.copy()
        self.forces[:, _FORCES] += flow.offsets + flow.trend @ change

    @cached_property
    def force_slopes(self) -> Array:
        slopes = self._evaluation.derivatives() @ self._flow.slopes
        slopes[:, _FORCES] += self._flow.trend
        return slopes

    @cached_property
    def pressure(self) -> Array:
        """(pressured conditions, PRESSURE_X) corrected Cp."""
        flow, aft = self._flow, self._speeds.values[:, neural.SPEED_COLUMNS]
        cp = _in_order(1 - aft**2, neural.karman_tsien(1 - self._front_speeds**2, flow.beta))
        return cp + flow.correction.pressure[flow.pressured] if flow.correction else cp

    @cached_property
    def pressure_slopes(self) -> Array:
        flow, rows, front = self._flow, self._flow.pressured, self._front_speeds
        aft = self._speeds.values[:, neural.SPEED_COLUMNS, None]
        aft_slopes = self._speeds.derivatives()[:, neural.SPEED_COLUMNS] @ flow.slopes[rows]
        lift_slopes = (self.force_slopes[rows, network.CL] - flow.trend[rows, 0])[:, None]
        heights = np.broadcast_to(
            np.eye(flow.shape_count, flow.size), (len(rows), flow.shape_count, flow.size)
        )
        front_slopes = flow.front[1] @ np.concatenate([heights, flow.slopes[rows, 18:], lift_slopes], axis=1)
        cp, nudged = (neural.karman_tsien(1 - speeds**2, flow.beta) for speeds in (front, front + _NUDGE))
        return _in_order(-2 * aft * aft_slopes, ((nudged - cp) / _NUDGE)[..., None] * front_slopes)

    @cached_property
    def _speeds(self) -> network.Evaluation:
        flow, inputs = self._flow, self._inputs[self._flow.pressured]
        return network.Evaluation(
            inputs[:, :18],
            inputs[:, 18],
            flow.flows[flow.pressured],
            network.EVERYTHING,
            flow.model,
            np.float32,
        )

    @cached_property
    def _front_speeds(self) -> Array:
        flow, rows = self._flow, self._flow.pressured
        speeds, slopes = flow.front
        turned = self._inputs[rows, 18] - flow.inputs[rows, 18]
        lifted = self._evaluation.values[rows, network.CL] - flow.start.cl[0, rows]
        changes = np.c_[np.tile(self._change[: flow.shape_count], (len(rows), 1)), turned, lifted]
        return speeds + np.einsum("csk,ck->cs", slopes, changes)


def _in_order(aft: Array, front: Array) -> Array:
    upper, lower = np.split(aft, 2, axis=1)
    return np.concatenate([upper, front, lower], axis=1)
