"""Solves of SQP in a row, each on models that are built anew round the last design."""

import dataclasses
from functools import cached_property

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.neuralfoil.kulfan import heights_of, kulfan_weights
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.fitting import refitted_variables
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.hybrid.correction import Correction
from airfoil_opt.methods.hybrid.robustness import Robustness
from airfoil_opt.methods.hybrid.subproblem import Optimum, Subproblem
from airfoil_opt.problem.problem import Problem

RADIUS = 0.6  # of a y variable in one solve, over which the curvature stays nearly linear
ITERATIONS = 60  # in one solve; one that needs more converges sooner if it begins afresh
# Shares of the cost: enough to tell two optima apart, and well under the last digit of a Cd.
_COARSE_TOLERANCE, _FINE_TOLERANCE = 4e-4, 3e-5
_MANY_CONDITIONS = 10  # with more, the network takes most of the time, so coarse solves use a smaller one
_MOST_REPAIRS, _REPAIR_RADIUS, _REPAIR_ITERATIONS = 4, 0.01, 8


class Descent:
    """The two kinds of solve that `hybrid` makes on one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    @cached_property
    def robustness(self) -> Robustness:
        return Robustness(self._problem)

    def coarse(self, variables: Array, iterations: int, hold_reversals: bool) -> Optimum:
        """One solve on plain NeuralFoil, of at most so many `iterations`."""
        problem = self._problem
        model = neural.ROUGH_MODEL if len(problem.points.conditions) > _MANY_CONDITIONS else neural.MODEL
        subproblem = Subproblem(problem, self.robustness, variables, model, None, hold_reversals)
        return subproblem.solve(RADIUS, min(ITERATIONS, iterations), _COARSE_TOLERANCE)

    def refitted(self, variables: Array) -> Array:
        """The design as NeuralFoil sees it, on control points whose x are fitted to it and not to the start.

        SQP holds the x. With those of another shape, the spline has waves near the leading edge that
        NeuralFoil cannot see, and XFoil finds several percent more drag at the edges of the drag bucket.
        """
        problem = self._problem
        seen = heights_of(kulfan_weights(problem.profiles(variables[None]).heights)[0])[0]
        return np.r_[refitted_variables(problem.space, seen), variables[problem.space.size :]]

    def fine(
        self, variables: Array, iterations: int, radius: float, correction: Correction | None
    ) -> Optimum:
        """To the optimum within `radius`, whose coordinates meet the shape limits exactly."""
        problem = self._problem
        first = Subproblem(problem, self.robustness, variables, correction=correction)
        optimum = first.solve(radius, min(ITERATIONS, iterations), _FINE_TOLERANCE)
        # The shape model is linear, so a long step can end just past a limit. A short one repairs that.
        for _ in range(_MOST_REPAIRS):
            profiles = Profiles.of(problem.airfoil(optimum.variables))
            if all(check.holds for check in problem.shape_limits.checks(profiles)[0]):
                break
            moved = correction and correction.moved(profiles.heights[0] - first.shape.heights)
            repaired = Subproblem(problem, self.robustness, optimum.variables, correction=moved).solve(
                max(_REPAIR_RADIUS, optimum.step / 4), _REPAIR_ITERATIONS, _FINE_TOLERANCE
            )
            gain = optimum.gain + optimum.merit - repaired.merit
            optimum = dataclasses.replace(
                optimum, variables=repaired.variables, merit=repaired.merit, gain=gain
            )
        return optimum
