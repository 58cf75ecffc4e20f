"""Solves of SQP in a row, each on models that are built anew round the last design."""

import dataclasses
from collections.abc import Mapping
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

ITERATIONS = 60  # in one solve; one that needs more converges sooner if it begins afresh
# Shares of the cost: enough to tell two optima apart, and well under the last digit of a Cd.
_COARSE_TOLERANCE, _FINE_TOLERANCE = 4e-4, 3e-5
_MANY_CONDITIONS = 10  # with more, the network takes most of the time, so coarse solves use a smaller one
_MOST_REPAIRS = 4


class Descent:
    """The kinds of solve that `hybrid` makes on one problem."""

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
        return subproblem.solve(min(ITERATIONS, iterations), _COARSE_TOLERANCE)

    def refitted(self, variables: Array) -> Array:
        """The design as NeuralFoil sees it, on control points whose x are fitted to it and not to the start.

        SQP holds the x. With those of another shape, the spline has waves near the leading edge that
        NeuralFoil cannot see, and XFoil finds several percent more drag at the edges of the drag bucket.
        """
        problem = self._problem
        seen = heights_of(kulfan_weights(problem.profiles(variables[None]).heights)[0])[0]
        return np.r_[refitted_variables(problem.space, seen), variables[problem.space.size :]]

    def at(self, variables: Array, correction: Correction | None) -> Optimum:
        """A design as it is, scored by the model."""
        return Subproblem(self._problem, self.robustness, variables, correction=correction).solve(0, 0)

    def fine(
        self,
        variables: Array,
        iterations: int,
        correction: Correction | None,
        radius: float | None = None,
        back_offs: Mapping[str, float] | None = None,
    ) -> Optimum:
        """Solve for the optimum within `radius`. Its coordinates meet the shape limits exactly.

        With `back_offs`, it is the nearest design that meets every limit with that much to spare.
        """
        subproblem = Subproblem(
            self._problem,
            self.robustness,
            variables,
            correction=correction,
            radius=radius,
            back_offs=back_offs,
        )
        optimum = subproblem.solve(min(ITERATIONS, iterations), _FINE_TOLERANCE)
        # The shape model is linear, so a long step can end just past a limit. A short one repairs that.
        return dataclasses.replace(optimum, variables=self.repaired(optimum.variables, correction))

    def repaired(self, variables: Array, correction: Correction | None = None) -> Array:
        """The nearest design whose coordinates meet the shape limits."""
        for _ in range(_MOST_REPAIRS):
            if self._meets_shape_limits(variables):
                break
            repair = Subproblem(
                self._problem, self.robustness, variables, correction=correction, back_offs={}
            )
            ignored = {block.group for block in repair.blocks if block not in repair.shape.blocks}
            variables = repair.solve(ITERATIONS, _FINE_TOLERANCE, ignored).variables
        return variables

    def _meets_shape_limits(self, variables: Array) -> bool:
        profiles = Profiles.of(self._problem.airfoil(variables))
        return all(check.holds for check in self._problem.shape_limits.checks(profiles)[0])
