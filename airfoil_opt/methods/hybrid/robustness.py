"""A slight cost on losing the start's stall and rough drag, so that SQP gives neither away for nothing.

Many shapes are within a few tenths of a percent of the best objective, and they differ greatly in both.
"""

import dataclasses

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.landmarks import Stall
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.points import OperatingPoint, shares_of
from airfoil_opt.problem.problem import Problem
from airfoil_opt.quantities.keeps import ROUGH, STALL
from xfoil_bridge import Lift

# Shares of the objective that it is worth to keep all of the start's greatest lift, and to halve the drag.
_STALL_WEIGHT, _ROUGH_WEIGHT = 0.06, 0.004
_SOFTNESS = 0.02  # share of a loss over which its cost sets in smoothly


class Robustness:
    """It watches a stall on each side of zero lift, and the rough drag at the outermost fixed lifts.

    What `keep` already holds is left out. The values are NeuralFoil's, for the start and the design alike.
    """

    def __init__(self, problem: Problem) -> None:
        points = problem.points
        outermost = [
            max(side, key=lambda point: abs(point.lift))
            for sign in (1, -1)
            if (side := [point for point in points.design if point.sign == sign and point.weight])
        ]
        watched: list[OperatingPoint] = []
        for point in outermost:
            condition = point.condition
            if STALL not in points.kept and not isinstance(condition.target, Stall):
                stall = dataclasses.replace(condition, target=Stall(sign=point.sign), anchor=None)
                watched.append(dataclasses.replace(point, condition=stall))
            if ROUGH.name not in points.kept and isinstance(condition.target, Lift):
                rough = dataclasses.replace(condition, flow=ROUGH.of(condition.flow, point.sign))
                watched.append(dataclasses.replace(point, condition=rough))
        self.watched, self._references = [], np.zeros(0)
        if watched:
            flaps = points.design_flaps(problem.start_flaps) @ shares_of(watched, len(points.design)).T
            start = neural.predict(
                problem.case.start.profiles, [p.condition for p in watched], flaps=flaps[None]
            )
            is_stall = np.array([isinstance(point.condition.target, Stall) for point in watched])
            is_known = is_stall | (np.abs(start.cl[0] - [p.lift for p in watched]) < neural.LIFT_TOLERANCE)
            self.watched = [point for point, known in zip(watched, is_known, strict=True) if known]
            self._references = np.where(is_stall, start.cl[0], start.cd[0])[is_known]
            self._is_stall = is_stall[is_known]
            self._weights = np.where(self._is_stall, _STALL_WEIGHT, _ROUGH_WEIGHT) / len(outermost)

    def cost(self, coefficients: Coefficients) -> Array | float:
        """The (shapes,) cost as a share of the objective, from coefficients that end with `watched`."""
        if not self.watched:
            return 0.0
        cl, cd = (column[:, -len(self.watched) :] for column in (coefficients.cl, coefficients.cd))
        losses = np.where(self._is_stall, 1 - cl / self._references, np.log(cd / np.abs(self._references)))
        return _SOFTNESS * np.logaddexp(0, losses / _SOFTNESS) @ self._weights
