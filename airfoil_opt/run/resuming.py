"""Going on from a checkpoint whose search cannot be continued exactly: from its best design."""

from typing import Any

import numpy as np

from airfoil_opt.geometry.fitting import fit_space, nearest_variables
from airfoil_opt.methods.interface import Restart
from airfoil_opt.problem.problem import Problem


def restart_from(state: dict[str, Any], problem: Problem) -> Restart | None:
    """From a run's state of any release; None if it had no design yet."""
    run = len(state["finished"]) + 1
    iterations = sum(row[0] == run for row in state["history"])
    if "version" in state:
        return state["current"] and Restart(np.array(state["current"]), iterations)
    variables = _best_of_first_release(state)
    if variables is None:
        return None
    settings = problem.case.settings
    if len(variables) != problem.size or settings.optimizer.method == "hybrid":
        # It had fewer control points, or moved their x, which SQP holds.
        count = len(variables) if settings.shape.symmetric else len(variables) // 2
        airfoil = fit_space(problem.outline, count, settings.shape.symmetric).airfoil(np.array(variables), "")
        return Restart(nearest_variables(problem.space, airfoil), iterations)
    return Restart(np.array(variables), iterations)


def _best_of_first_release(state: dict[str, Any]) -> list[float] | None:
    search = state["search"]
    solved = [*(design for design, _ in state["finished"]), *search.get("refinement", {}).get("tried", [])]
    solved += [search.get("best"), search.get("leader")]
    predicted = [search.get("course", {}).get(name) for name in ("feasible", "shown", "leader")]
    designs = [each for each in solved if each and each["cost"] < np.inf] or [
        each for each in predicted if each
    ]
    best = min(
        designs, key=lambda each: (not each["feasible"] and 1 + each["violation"], each["cost"]), default=None
    )
    return best and best["variables"]
