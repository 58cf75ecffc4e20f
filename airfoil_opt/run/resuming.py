"""Going on from a design in place of the start: a checkpoint's best, or one that the caller gives."""

import numpy as np

from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.fitting import fit_space, nearest_variables
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.interface import Restart
from airfoil_opt.problem.problem import Problem
from airfoil_opt.storage.checkpoint import State


def restart_at(airfoil: Airfoil, problem: Problem) -> Restart:
    """Begin a search at the shape nearest to `airfoil`, which is the same way up as the user's case."""
    heights = Profiles.of(airfoil.flipped() if problem.is_flipped else airfoil).heights[0]
    variables = np.zeros(problem.size)
    variables[: problem.space.size] = nearest_variables(problem.space, heights)
    is_bounded = problem.case.settings.optimizer.method == "sca"
    return Restart(np.clip(variables, -1, 1) if is_bounded else variables, 0)


def restart_from(state: State) -> Restart | None:
    """Begin a search at the best design of an upgraded state; None if it had no design yet."""
    run = len(state["finished"]) + 1
    iterations = sum(row[0] == run for row in state["history"])
    return state["current"] and Restart(np.array(state["current"]), max(iterations, 1))


def upgraded_state(state: State, problem: Problem) -> State:
    """A run's state of any release, with today's keys. Its `search` is left as that release wrote it."""
    if state.get("version") not in (None, "0.2.0"):
        return state
    best = state["current"] if "version" in state else _best_of_first_release(state)
    return {
        "version": "0.1.0",
        "candidates": len(state["history"]) * problem.case.settings.optimizer.agents,
        **state,
        "current": best and _todays_variables(np.array(best), problem, "version" in state).tolist(),
        # Those designs were scored by other limits, so the best of them only restarts the search.
        "finished": [(None, reason) for _, reason in state["finished"]],
    }


def _todays_variables(variables: Array, problem: Problem, has_same_spline: bool) -> Array:
    """The variables that give, in today's spline, the shape that an earlier release's `variables` gave.

    Earlier releases never flipped a case. 0.1.0's hybrid had fewer control points, and moved their x.
    """
    settings, start = problem.given.settings, problem.given.start
    has_same_spline |= len(variables) == problem.size and settings.optimizer.method != "hybrid"
    if has_same_spline and not problem.is_flipped:
        return variables
    shape = variables[: len(variables) - len(problem.start_flaps)]
    count = len(shape) if settings.shape.symmetric else len(shape) // 2
    space = fit_space(start.scaled_outline(settings), count, settings.shape.symmetric)
    return restart_at(space.airfoil(shape, ""), problem).variables


def _best_of_first_release(state: State) -> list[float] | None:
    search = state["search"]
    solved = [*(design for design, _ in state["finished"]), *search.get("refinement", {}).get("tried", [])]
    solved += [search.get("best"), search.get("leader")]
    predicted = [search.get("course", {}).get(name) for name in ("feasible", "shown", "leader")]
    designs = [design for design in solved if design and design["cost"] < np.inf] or [
        design for design in predicted if design
    ]
    best = min(
        designs,
        key=lambda design: (not design["feasible"] and 1 + design["violation"], design["cost"]),
        default=None,
    )
    return best and best["variables"]
