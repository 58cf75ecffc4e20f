"""The limits on aerodynamic coefficients, as SQP's constraints."""

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.neuralfoil.network import CL, CM, FORCES, LOG_CD
from airfoil_opt.aero.validity import local_mach
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.methods.hybrid.constraints import label_of
from airfoil_opt.methods.hybrid.flow_model import FlowModel, FlowState
from airfoil_opt.problem.problem import Problem

_ORDER = ("cl", "cd", "cm", "lift_to_drag")
# Every station may hold the suction peak. With many points, only the lowest of each are watched in one solve.
_MOST_PRESSURE_ROWS, _FEWEST_STATIONS = 400, 8
_NUDGE = 1e-4


class FlowLimits:
    """Margins are in the units of Pi, in the order of `labels`."""

    def __init__(self, problem: Problem, flow: FlowModel) -> None:
        limits = problem.point_limits
        plain = [each for each in limits.limits if each.quantity in _ORDER]
        self.labels = list(map(label_of, plain))
        self._at = ([each.condition or 0 for each in plain], [_ORDER.index(each.quantity) for each in plain])
        self._aims = np.array([each.aim for each in plain])
        self._scales = np.array([each.sign * each.scale for each in plain])

        suctions = [(each, cp) for each in limits.limits if (cp := limits.suction_bound(each)) is not None]
        now = flow.at(np.zeros(flow.size)).pressure if suctions else np.zeros(0)
        rows: list[tuple[int, int, float, float]] = []  # pressured condition, station, Cp aimed at, scale
        for limit, cp in suctions:
            scale, place = limit.sign * limit.scale, flow.pressured.index(limit.condition or 0)
            if limit.quantity == "local_mach":
                mach = flow.flows[limit.condition, 1]
                scale *= float(local_mach(mach, cp + _NUDGE) - local_mach(mach, cp)) / _NUDGE
            # A peak that must be deep enough is a constraint on the deepest station alone.
            count = max(_MOST_PRESSURE_ROWS // len(suctions), _FEWEST_STATIONS) if scale > 0 else 1
            rows += [(place, station, cp, scale) for station in now[place].argsort(kind="stable")[:count]]
            self.labels.append(label_of(limit, min(count, len(neural.PRESSURE_X))))
        reserves = flow.correction.reserves if flow.correction else {}
        kept = [reserves.get(label.limit, 0.0) if label.limit else 0.0 for label in self.labels]
        self._reserves = np.repeat(kept, [label.size for label in self.labels]) if kept else np.zeros(0)
        places, stations, self._cp_aims, self._cp_scales = np.array(rows).reshape(-1, 4).T
        self._stations = (places.astype(int), stations.astype(int))

    def margins(self, state: FlowState) -> Array:
        """(constraints,)"""
        cl, cd = state.forces[:, CL], np.exp(state.forces[:, LOG_CD])
        margins = self._scales * (np.c_[cl, cd, state.forces[:, CM], cl / cd][self._at] - self._aims)
        if self._cp_aims.size:
            margins = np.r_[margins, self._cp_scales * (state.pressure[self._stations] - self._cp_aims)]
        return margins - self._reserves

    def slopes(self, state: FlowState) -> Array:
        """(constraints, unknowns)"""
        cl, cd = state.forces[:, CL], np.exp(state.forces[:, LOG_CD])
        by_forces = np.zeros((len(cl), len(_ORDER), FORCES))
        by_forces[:, 0, CL], by_forces[:, 1, LOG_CD], by_forces[:, 2, CM] = 1, cd, 1
        by_forces[:, 3, CL], by_forces[:, 3, LOG_CD] = 1 / cd, -cl / cd
        slopes = self._scales[:, None] * (by_forces @ state.force_slopes)[self._at]
        if not self._cp_aims.size:
            return slopes
        return np.r_[slopes, self._cp_scales[:, None] * state.pressure_slopes[self._stations]]
