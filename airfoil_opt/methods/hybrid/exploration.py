"""Designs other than the start for SQP to converge from: a plain section, and the best of a short SCA run."""

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.fitting import nearest_variables
from airfoil_opt.geometry.profiles import STATIONS
from airfoil_opt.methods.interface import Iteration
from airfoil_opt.problem.problem import Problem
from airfoil_opt.search import SCA

_MODEL = "medium"  # it only has to tell the promising regions from the rest
_BOX = 0.5  # in smooth steps
_SHARE_BY_CAMBER = 0.6  # of the lift; the rest comes from the angle of attack
_DISTINCT = 0.008  # RMS chords between two outlines; nearer ones tend to converge to the same optimum


def plain_section(problem: Problem) -> Array:
    """The variables of a section that suits the case's lift and thickness, whatever the start is."""
    outline, x = problem.profiles(np.zeros((1, problem.size))), STATIONS
    depth = 2.6 * np.sqrt(x) * (1 - x)
    depth = outline.depth.max() * depth + outline.depth[0, -1] * x**2
    lift = np.array([point.lift for point in problem.points.design]) @ problem.objective.weights
    # By thin-airfoil theory, a parabolic mean line meets the flow smoothly at a Cl of 4π times its camber.
    camber = 0 if problem.space.symmetric else _SHARE_BY_CAMBER * lift / (4 * np.pi)
    line = 4 * camber * x * (1 - x)
    variables = np.zeros(problem.size)
    variables[: problem.space.size] = nearest_variables(
        problem.space, np.r_[line + depth / 2, line - depth / 2]
    )
    return variables


def explore(problem: Problem, run: int, iterations: int, count: int) -> tuple[list[Array], list[Iteration]]:
    """The variables of up to `count` of the best designs that differ from each other and from the start."""
    optimizer, smoothing = problem.case.settings.optimizer, problem.smoothing()
    box = np.full(problem.size, _BOX)
    sca = SCA(-box, box, optimizer.agents, iterations, (optimizer.seed, run))
    seen: list[tuple[float, Array, Array]] = []
    history = [Iteration("explore", None, None, "neuralfoil", optimizer.agents)]
    while not sca.should_stop():
        steps = sca.ask()
        steps[:, : problem.space.size : 2] = 0  # SQP holds the control points' x
        population = np.clip(steps @ smoothing.T, -1, 1)
        scores = problem.predicted_scores(population, _MODEL)
        totals, row = scores.total(problem.penalty), history[-1]
        if totals[best := totals.argmin()] < sca.value:
            row = row._replace(
                objective=scores.objective[best].item(),
                penalty=problem.penalty * scores.violation[best].item(),
            )
        history.append(row)
        seen += zip(totals.tolist(), population, problem.profiles(population).heights, strict=True)
        sca.tell(totals)

    chosen: list[Array] = []
    outlines = [problem.profiles(np.zeros((1, problem.size))).heights[0]]
    for total, variables, heights in sorted(seen, key=lambda candidate: candidate[0]):
        if len(chosen) == count or total == np.inf:
            break
        if np.sqrt(np.mean((np.array(outlines) - heights) ** 2, axis=1)).min() > _DISTINCT:
            chosen.append(variables)
            outlines.append(heights)
    return chosen, history[1:]
