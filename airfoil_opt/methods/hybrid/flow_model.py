"""NeuralFoil near one design, corrected by the solver, with its derivatives by SQP's unknowns."""

from functools import cached_property

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.landmarks import SEPARATION_DRAG, Stall, StallOnset, UsableLift
from airfoil_opt.aero.neuralfoil import network
from airfoil_opt.aero.neuralfoil.kulfan import kulfan_weights
from airfoil_opt.aero.solver import Coefficients, stages
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.correction import CORRECTED, Correction, position_jacobian, position_of
from airfoil_opt.methods.hybrid.shape_model import ShapeModel
from airfoil_opt.problem.points import OperatingPoint, shares_of
from airfoil_opt.problem.problem import Problem
from xfoil_bridge import Lift

_NUDGE = 1e-3
_ANGLE = 18  # the network's input after the weights
# Every station may hold the suction peak. With many points, only the lowest of each are watched in one solve.
_MOST_PRESSURE_ROWS, _FEWEST_STATIONS = 400, 8
_PROBE = 0.3  # degrees on each side of the angle at which the slope of the lift is taken
_PROBE_REACH = 1.5  # degrees past the present peak; deeper in the stall the slope says nothing
_PEAK_CURVATURES = (0.008, 0.06)  # Cl per degree squared
_LEAST_DRAG_SLOPE = 0.05  # log Cd a degree; short of separation the drag may hardly rise
_MOST_LOG_DRAG = 10.0  # a line search can try an angle at which the network's drag would overflow
_BUCKET_ANGLES = np.arange(12.0)  # degrees among which a side has its least drag


class FlowModel:
    """Its unknowns are changes: in the y variables, in the flaps' variables, and in the `turning` angles.

    A fixed lift's angle is an unknown, and the lift a constraint, so there is no inner search for it. So is
    the stall's: to meet a least Cl max, it is enough that some angle gives that lift. A stall margin of m
    degrees means that m degrees on the lift still rises and the flow is attached, which two rows of the
    network show. The usable lift is read at a fixed angle, and moved along the drag polar to separation.

    The network's rows are the problem's conditions, then the `watched` points, and then a second row for
    each peak. A watched point has no unknown, and turns with the design point that it comes from.
    """

    def __init__(
        self,
        problem: Problem,
        variables: Array,
        shape: ShapeModel,
        model: str,
        correction: Correction | None,
        watched: list[OperatingPoint],
    ) -> None:
        points, limits = problem.points, problem.point_limits
        self.model, self.shape, self.correction = model, shape, correction
        flaps, count = problem.flaps(variables), len(points.conditions)
        conditions = points.conditions + [point.condition for point in watched]
        shares = np.r_[points.shares, shares_of(watched, len(points.design))]
        angles = points.design_flaps(flaps) @ shares.T
        self.start = neural.predict(
            shape.profiles, conditions, model=model, flaps=angles[None], chord_tilt=problem.tilt
        )
        problem.predictions += 1
        self.count = len(conditions)
        self.columns = network.SCALARS if "transition" in limits.needs else network.FORCES
        self.pressured = sorted(
            {
                index
                for limit, own in zip(limits.limits, limits.conditions.tolist(), strict=True)
                if "pressure" in limits.needs_of(limit)
                for index in (own, own if limit.reference is None else limit.reference)
            }
        )
        self.flap = conditions[0].flap if "hinge_moment" in limits.needs else None

        # A stall's angle stays fixed if a point or a limit refers to it, or its lift has an upper bound.
        # SQP could otherwise meet those limits by merely turning away from the stall.
        held = {condition.anchor.index for condition in conditions if condition.anchor} | set(self.pressured)
        for limit, index in zip(limits.limits, limits.conditions.tolist(), strict=True):
            if limit.quantity.name == "cl" and limit.sign != points.all[index].sign:
                held.add(index)
            if limit.reference is not None:
                held.add(limit.reference)
        self.turning = [
            index
            for index, condition in enumerate(conditions[:count])
            if isinstance(condition.target, Lift)
            or (isinstance(condition.target, Stall) and not correction and index not in held)
        ]
        self.shape_count, self.flap_count = shape.height_jacobian.shape[1], len(flaps)
        self.size = self.shape_count + self.flap_count + len(self.turning)
        self.angle_jacobian = np.zeros((self.count, self.size))
        self.angle_jacobian[self.turning, range(self.size - len(self.turning), self.size)] = 1
        for index in (index for stage in stages(conditions) for index in stage):
            if anchor := conditions[index].anchor:
                growth = 1 + anchor.share * np.sign(self.start.alpha[0, anchor.index])
                self.angle_jacobian[index] = growth * self.angle_jacobian[anchor.index]
            elif index >= count and isinstance(conditions[index].target, Lift):
                self.angle_jacobian[index] = self.angle_jacobian[shares[index].argmax()]

        # The network's 18 weights and its angle are linear in the unknowns.
        cambering, tilting = neural.flap_effects(conditions)
        per_degree = np.c_[cambering, tilting]
        weights = np.repeat(kulfan_weights(shape.heights[None])[0], self.count, 0)
        self.inputs = np.c_[weights, self.start.alpha[0] - problem.tilt] + angles[:, None] * per_degree
        self._flap_weights = angles[:, None] * cambering
        self.weight_jacobian = kulfan_weights(shape.height_jacobian.T)[0].T
        self.input_jacobian = np.zeros((self.count, _ANGLE + 1, self.size))
        self.input_jacobian[:, :_ANGLE, : self.shape_count] = self.weight_jacobian
        degrees = shares[:, points.free_flaps] * problem.flap_travel
        self.input_jacobian[..., self.shape_count : self.shape_count + self.flap_count] = (
            per_degree[..., None] * degrees[:, None]
        )
        self.input_jacobian[:, _ANGLE] += self.angle_jacobian
        flows = map(lambda condition, cl: condition.flow_at(cl), conditions, self.start.cl[0])
        self.flows = np.array([[*vars(flow).values()] for flow in flows])
        self.beta = np.sqrt(1 - self.flows[self.pressured, 1:2] ** 2)

        self.offsets = np.zeros((self.count, len(CORRECTED)))
        self.error_jacobian = np.zeros((*self.offsets.shape, self.size))
        if correction:
            self.offsets[:count] = correction.errors_at(position_of(problem, variables))
            moved = correction.gradient @ position_jacobian(problem, shape.height_jacobian)
            self.error_jacobian[:count, :, : moved.shape[-1]] = moved
        self.peaks = [
            index for index, condition in enumerate(conditions) if isinstance(condition.target, StallOnset)
        ]
        self.peak_anchors = [anchor.index for index in self.peaks if (anchor := conditions[index].anchor)]
        if self.peaks:
            self._place_probes(problem)
        self.usable = [
            index for index, condition in enumerate(conditions) if isinstance(condition.target, UsableLift)
        ]
        if self.usable:
            signs = np.array([points.all[index].sign for index in self.usable])
            lift, drag = self._derivatives_by_angle(self.usable)
            self.lift_per_drag = signs * np.maximum(lift, 0) / np.maximum(signs * drag, _LEAST_DRAG_SLOPE)
        self.stations = np.zeros((0, 0), dtype=int)
        if self.pressured:
            watched_count = max(_MOST_PRESSURE_ROWS // len(self.pressured), _FEWEST_STATIONS)
            self.stations = self.at(np.zeros(self.size)).pressure.argsort(kind="stable")[:, :watched_count]
        if self.peaks and correction:  # the estimate from two rows is shifted to equal the solver's margin
            rows, column = self.peak_anchors, CORRECTED.index("stall_margin")
            estimate = self.at(np.zeros(self.size)).coefficients().stall_margin[0, rows]
            self.offsets[rows, column] += (
                self.start.stall_margin[0, rows] + self.offsets[rows, column] - estimate
            )

    def at(self, change: Array) -> "FlowState":
        """The flow after an (unknowns,) change."""
        return FlowState(self, change)

    @cached_property
    def front(self) -> tuple[Array, Array]:
        """The leading edge's speeds at the `pressured` conditions, and their Jacobian.

        That is by the y variables, the angle and the lift. The speeds are nearly linear in these, and
        the panel method is too slow to run at every step.
        """
        rows, count = self.pressured, self.shape_count
        nudges = _NUDGE * np.eye(count + 3)[:, 1:]
        speeds = neural.front_speeds(
            self.shape.heights + nudges[:, :count] @ self.shape.height_jacobian.T,
            np.broadcast_to(self._flap_weights[rows], (len(nudges), len(rows), _ANGLE)),
            self.inputs[rows, _ANGLE] + nudges[:, [count]],
            (self.start.cl[0, rows] + nudges[:, [count + 1]]) * self.beta[:, 0],
        )
        return speeds[0], np.moveaxis(speeds[1:] - speeds[0], 0, -1) / _NUDGE

    def _turned(self, rows: list[int], turns: Array) -> Array:
        """The network's (rows, turns, FORCES) values, at (rows, turns) degrees from the rows' angles."""
        inputs, flows = (
            np.repeat(table[rows], turns.shape[1], axis=0) for table in (self.inputs, self.flows)
        )
        angles = inputs[:, _ANGLE] + turns.ravel()
        found = network.Evaluation(inputs[:, :_ANGLE], angles, flows, network.FORCES, self.model)
        return found.values.reshape(*turns.shape, -1)

    def _derivatives_by_angle(self, rows: list[int]) -> Array:
        """The (2, rows) derivatives of Cl and of log Cd by the angle in degrees."""
        values = self._turned(rows, np.tile([-_PROBE, _PROBE], (len(rows), 1)))
        return np.diff(values[..., [network.CL, network.LOG_CD]], axis=1)[:, 0].T / (2 * _PROBE)

    def _place_probes(self, problem: Problem) -> None:
        """Move each peak's row to just short of the angle that bounds its margin, and add one past it."""
        limits, own = problem.point_limits, self.start.stall_margin[0, self.peak_anchors]
        offsets = self.offsets[self.peak_anchors, CORRECTED.index("stall_margin")]
        self.probe_turns = own.copy()
        for place, anchor in enumerate(self.peak_anchors):
            aims = [
                limit.aim - offsets[place]
                for limit, index in zip(limits.limits, limits.conditions, strict=True)
                if index == anchor and "stall_margin" in limits.needs_of(limit) and limit.reference is None
            ]
            nearest = min(aims, key=lambda aim: abs(aim - own[place]), default=own[place])
            self.probe_turns[place] = min(nearest, own[place] + _PROBE_REACH)
        signs = np.array([problem.points.all[index].sign for index in self.peaks])
        self.inputs[self.peaks, _ANGLE] += signs * (self.probe_turns - own) - _PROBE
        beyond = self.inputs[self.peaks] + 2 * _PROBE * np.eye(_ANGLE + 1)[_ANGLE]
        self.inputs = np.r_[self.inputs, beyond]
        self.input_jacobian, self.flows = (
            np.r_[table, table[self.peaks]] for table in (self.input_jacobian, self.flows)
        )
        # The lift curve's curvature turns a slope into degrees short of the peak.
        around = self._turned(self.peaks, np.tile([-1.0, 0.0, 1.0], (len(self.peaks), 1)) + _PROBE)
        self.peak_curvatures = np.clip(-signs * np.diff(around[..., network.CL], 2)[:, 0], *_PEAK_CURVATURES)
        # And the drag's slope turns its shortfall from that of separation into degrees.
        rates = signs * (around[:, 2] - around[:, 0])[:, network.LOG_CD] / 2
        self.drag_rate = np.maximum(rates, _LEAST_DRAG_SLOPE)
        bucket = self._turned(self.peaks, signs[:, None] * _BUCKET_ANGLES - self.inputs[self.peaks, _ANGLE:])
        self.separation_drags = np.log(np.exp(bucket[..., network.LOG_CD].min(axis=1)) + SEPARATION_DRAG)


class FlowState:
    """The flow at one value of the unknowns."""

    def __init__(self, flow: FlowModel, change: Array) -> None:
        self._flow, self._change = flow, change
        self._inputs = inputs = flow.inputs + flow.input_jacobian @ change
        self._evaluation = network.Evaluation(
            inputs[:, :_ANGLE], inputs[:, _ANGLE], flow.flows, flow.columns, flow.model, np.float32
        )

    def coefficients(self, steps: Array | None = None) -> Coefficients:
        """The corrected coefficients here; or a shape for each of (N, unknowns) small `steps` from here.

        The steps follow the network's exact derivatives, so that differences between them are exact too.
        `confidence` is a logit, and `pressure` has only the watched stations.
        """
        flow = self._flow
        changes = self._change[None] if steps is None else self._change + steps
        outputs = self._evaluation.values[None]
        if steps is not None:
            outputs = outputs + np.moveaxis(self._output_jacobian @ steps.T, -1, 0)
        table = np.full((len(changes), flow.count, len(CORRECTED)), np.nan)
        table[..., : flow.columns - 1] = outputs[:, : flow.count, 1:]
        cl, log_cd, cm, upper, lower, hinge_moment, stall_margin, alpha = np.moveaxis(table, -1, 0)
        alpha[:] = flow.start.alpha + changes @ flow.angle_jacobian.T
        if flow.peaks:
            rise = outputs[:, flow.count :, network.CL] - outputs[:, flow.peaks, network.CL]
            drag = (outputs[:, flow.count :, network.LOG_CD] + outputs[:, flow.peaks, network.LOG_CD]) / 2
            to_peak = rise / (2 * _PROBE) / flow.peak_curvatures
            to_separation = (flow.separation_drags - drag) / flow.drag_rate
            stall_margin[:, flow.peak_anchors] = flow.probe_turns + np.minimum(to_peak, to_separation)
        if flow.usable:
            cl[:, flow.usable] -= flow.lift_per_drag * (
                log_cd[:, flow.usable] - np.log(flow.start.cd[:, flow.usable])
            )
        pressure, cp_min = None, np.full(cl.shape, np.nan)
        if flow.pressured:
            cp = self.pressure[None]
            if steps is not None:
                cp = cp + np.moveaxis(self._pressure_jacobian @ steps.T, -1, 0)
            if flow.flap:
                levers = neural.hinge_levers(
                    flow.shape.profiles_at(changes[:, : flow.shape_count]), flow.flap
                )
                uncorrected = cp - flow.correction.pressure[flow.pressured] if flow.correction else cp
                hinge_moment[:, flow.pressured] = np.einsum("ncs,ns->nc", uncorrected, levers)
            pressure = np.full((*cl.shape, flow.stations.shape[1]), np.nan)
            pressure[:, flow.pressured] = np.take_along_axis(cp, flow.stations[None], axis=-1)
            cp_min = pressure.min(axis=-1)
        table += flow.offsets
        if flow.correction:
            table += np.moveaxis(flow.error_jacobian @ changes.T, -1, 0)
        return Coefficients(
            alpha=alpha,
            cl=cl,
            cd=np.exp(np.minimum(log_cd, _MOST_LOG_DRAG)),
            cm=cm,
            transition_upper=upper,
            transition_lower=lower,
            cp_min=cp_min,
            hinge_moment=hinge_moment,
            stall_margin=stall_margin,
            mach=flow.start.mach,
            is_bound=flow.start.is_bound,
            confidence=outputs[:, : flow.count, network.CONFIDENCE],
            misfit=flow.start.misfit,
            pressure=pressure,
        )

    @cached_property
    def pressure(self) -> Array:
        """(pressured conditions, PRESSURE_X) corrected Cp."""
        flow, aft = self._flow, self._speeds.values[:, neural.SPEED_COLUMNS]
        cp = _in_order(1 - aft**2, neural.karman_tsien(1 - self._front_speeds**2, flow.beta))
        return cp + flow.correction.pressure[flow.pressured] if flow.correction else cp

    @cached_property
    def _output_jacobian(self) -> Array:
        return self._evaluation.derivatives() @ self._flow.input_jacobian

    @cached_property
    def _pressure_jacobian(self) -> Array:
        flow, rows, front = self._flow, self._flow.pressured, self._front_speeds
        aft = self._speeds.values[:, neural.SPEED_COLUMNS, None]
        aft_jacobian = self._speeds.derivatives()[:, neural.SPEED_COLUMNS] @ flow.input_jacobian[rows]
        lift_jacobian = self._output_jacobian[rows, network.CL][:, None]
        heights = np.broadcast_to(
            np.eye(flow.shape_count, flow.size), (len(rows), flow.shape_count, flow.size)
        )
        front_jacobian = flow.front[1] @ np.concatenate(
            [heights, flow.input_jacobian[rows, _ANGLE:], lift_jacobian], axis=1
        )
        cp, nudged = (neural.karman_tsien(1 - speeds**2, flow.beta) for speeds in (front, front + _NUDGE))
        return _in_order(-2 * aft * aft_jacobian, ((nudged - cp) / _NUDGE)[..., None] * front_jacobian)

    @cached_property
    def _speeds(self) -> network.Evaluation:
        flow, inputs = self._flow, self._inputs[self._flow.pressured]
        return network.Evaluation(
            inputs[:, :_ANGLE],
            inputs[:, _ANGLE],
            flow.flows[flow.pressured],
            network.SPEEDS,
            flow.model,
            np.float32,
        )

    @cached_property
    def _front_speeds(self) -> Array:
        flow, rows = self._flow, self._flow.pressured
        speeds, jacobian = flow.front
        turned = self._inputs[rows, _ANGLE] - flow.inputs[rows, _ANGLE]
        lifted = self._evaluation.values[rows, network.CL] - flow.start.cl[0, rows]
        changes = np.c_[np.tile(self._change[: flow.shape_count], (len(rows), 1)), turned, lifted]
        return speeds + np.einsum("csk,ck->cs", jacobian, changes)


def _in_order(aft: Array, front: Array) -> Array:
    upper, lower = np.split(aft, 2, axis=1)
    return np.concatenate([upper, front, lower], axis=1)
