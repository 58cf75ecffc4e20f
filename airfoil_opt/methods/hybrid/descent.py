"""SQP's solves in a row, each on a shape model made anew, until the design settles."""

import dataclasses

from airfoil_opt.aero import neural
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.hybrid.correction import Correction
from airfoil_opt.methods.hybrid.subproblem import Optimum, Subproblem
from airfoil_opt.problem.problem import Problem

RADIUS = 0.6  # of a y variable in one solve, over which the curvature stays near enough to linear
_MOST_SOLVES = 4
_ITERATIONS = 60  # in one solve; one that takes more is crawling, and a fresh start is quicker
# Shares of the cost: enough to tell two optima apart, and well under the last digit of a Cd.
_ROUGH_TOLERANCE, _FINE_TOLERANCE = 4e-4, 3e-5
_MANY_CONDITIONS = (
    10  # with more, the network takes most of the time, so the starts converge on the rough one
)
_REPAIR_RADIUS, _REPAIR_ITERATIONS = 0.01, 4


def descend(problem: Problem, variables: Array, budget: int) -> Optimum:
    """To the nearest optimum of plain NeuralFoil, in at most `budget` iterations."""
    history: list[tuple[float, float]] = []
    model = neural.ROUGH_MODEL if len(problem.points.conditions) > _MANY_CONDITIONS else neural.MODEL
    for solve in range(_MOST_SOLVES):
        subproblem = Subproblem(problem, variables, model, hold_reversals=solve > 0)
        optimum = subproblem.solve(RADIUS, min(_ITERATIONS, budget - len(history)), _ROUGH_TOLERANCE)
        variables, history = optimum.variables, history + optimum.history
        if len(history) >= budget or (solve and optimum.step < 0.9 * RADIUS):
            break
    return dataclasses.replace(optimum, history=history)


def polish(
    problem: Problem, variables: Array, budget: int, radius: float, correction: Correction | None
) -> Optimum:
    """To the optimum of the fine model within `radius`, with a file that meets the shape limits exactly."""
    first = Subproblem(problem, variables, correction=correction)
    optimum = first.solve(radius, min(_ITERATIONS, budget), _FINE_TOLERANCE)
    # The shape model is linear, so a long step can end just past a limit. A short one mends that.
    for _ in range(_MOST_SOLVES):
        profiles = Profiles.of(problem.airfoil(optimum.variables))
        if all(check.holds for check in problem.shape_limits.checks(profiles)):
            break
        moved = correction and correction.moved(profiles.heights[0] - first.shape.heights)
        reach = max(_REPAIR_RADIUS, optimum.step / 4)
        mended = Subproblem(problem, optimum.variables, correction=moved).solve(
            reach, _REPAIR_ITERATIONS, _FINE_TOLERANCE
        )
        gain = optimum.gain + optimum.merit - mended.merit
        optimum = dataclasses.replace(optimum, variables=mended.variables, merit=mended.merit, gain=gain)
    return optimum
