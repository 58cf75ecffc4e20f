"""The airfoil problem as the trust-region loop sees it: the solver is the truth, and NeuralFoil the model."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from airfoil_opt.aero.landmarks import Landmark
from airfoil_opt.aero.solver import Outcome
from airfoil_opt.methods.hybrid.correction import SCATTER_DISTANCE, Correction, Observation, position_jacobian
from airfoil_opt.methods.hybrid.descent import ITERATIONS, Descent
from airfoil_opt.methods.hybrid.shape_model import ShapeModel
from airfoil_opt.problem.evaluator import Design, Evaluator
from airfoil_opt.search.trust_region import Proposal, Sample

_DIFFERENCE_STEP = 2.5 * SCATTER_DISTANCE  # to each side, so that the change stands well out of the scatter
_MODES_AT_ONCE = 11  # so that the search can be saved and stopped while it measures
_NEAR_BOUND = 0.002  # scaled margin, such as 2 counts of drag, within which a limit's gradient is measured


class Refinement:
    """See `trust_region.Model` for its methods. A sample's x is a design's variables.

    Attributes:
        designs: The scores of each design that was tried, in their order.
    """

    def __init__(self, evaluator: Evaluator, descent: Descent) -> None:
        self._evaluator, self._problem, self._descent = evaluator, evaluator.problem, descent
        self.designs: list[Design] = []
        self._trials: list[Observation] = []  # on the first paneling, so that their differences are smooth
        self._latest: list[Observation] = []  # of each design: confirmed, or else the estimate of that
        self._differences: list[tuple[Observation, Observation]] = []  # of the last gradient, by mode
        self._is_measuring = False

    def evaluate(self, x: list[float], centre: Sample | None) -> Sample:
        """Confirming changed the centre's figures, so a trial gets the same change, to compare fairly."""
        variables, evaluator = np.array(x), self._evaluator
        outcomes = evaluator.retried_outcomes(variables)
        trial = expected = Observation.of(self._problem, variables, outcomes)
        if centre:
            number = self._number(centre.x)
            change = np.nan_to_num(self._latest[number].errors - self._trials[number].errors)
            expected = dataclasses.replace(trial, errors=trial.errors + change)
        self._trials.append(trial)
        self._latest.append(expected)
        self.designs.append(evaluator.design(variables, evaluator.coefficients(variables, outcomes)))
        return self._last_sample(is_confirmed=False)

    def confirm(self, sample: Sample) -> Sample:
        variables = np.array(sample.x)
        self.designs[-1] = self._evaluator.confirmed(variables)
        self._latest[-1] = Observation.of(self._problem, variables, self._evaluator.outcomes(variables))
        return self._last_sample(is_confirmed=True)

    def step(self, centre: Sample, radius: float) -> Proposal:
        correction = self._correction(self._number(centre.x))
        optimum = self._descent.fine(np.array(centre.x), ITERATIONS, correction, radius)
        predicted = Sample(optimum.variables.tolist(), optimum.cost, optimum.violations)
        return Proposal(predicted, optimum.distance, optimum.group_multipliers)

    def restoration(self, centre: Sample, radius: float, back_offs: Mapping[str, float]) -> list[float]:
        correction = self._correction(self._number(centre.x))
        return self._descent.fine(
            np.array(centre.x), ITERATIONS, correction, radius, back_offs
        ).variables.tolist()

    def measure_gradient(self, centre: Sample) -> bool:
        """By central differences along modes that are orthonormal in the distance, the smoothest first."""
        problem, variables = self._problem, np.array(centre.x)
        if self._evaluator.solver.is_surrogate:
            return True
        if not self._is_measuring:
            self._differences = []
        heights = ShapeModel(problem, variables, hold_reversals=False).height_jacobian
        _, lengths, directions = np.linalg.svd(position_jacobian(problem, heights), full_matrices=False)
        modes = np.zeros((len(lengths), problem.size))
        modes[:, problem.moving] = _DIFFERENCE_STEP * (directions / lengths[:, None])[::-1]
        chosen = modes[len(self._differences) :][:_MODES_AT_ONCE]
        probes = np.array([variables + side * mode for mode in chosen for side in (-1, 1)])
        outcomes: list[list[Outcome]] = self._evaluator.probe(probes, self._measured(centre.x))
        observed = [Observation.of(problem, *probe) for probe in zip(probes, outcomes, strict=True)]
        self._differences += zip(observed[::2], observed[1::2], strict=True)
        self._is_measuring = len(self._differences) < len(modes)
        return not self._is_measuring

    def gradient_solves(self, centre: Sample) -> int:
        """How many points a new gradient takes; none for one that is under way."""
        if self._is_measuring or self._evaluator.solver.is_surrogate:
            return 0
        return 2 * len(self._problem.moving) * len(self._measured(centre.x))

    def state(self) -> dict[str, Any]:
        return {
            "designs": [Design.dump(design) for design in self.designs],
            "trials": [observation.state() for observation in self._trials],
            "latest": [observation.state() for observation in self._latest],
            "differences": [[observation.state() for observation in pair] for pair in self._differences],
            "is_measuring": self._is_measuring,
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.designs = [Design(**design) for design in state["designs"]]
        self._trials, self._latest = (list(map(Observation.restored, state[n])) for n in ("trials", "latest"))
        self._differences = [
            (Observation.restored(a), Observation.restored(b)) for a, b in state["differences"]
        ]
        self._is_measuring = state["is_measuring"]

    def _number(self, x: list[float]) -> int:
        return [design.variables for design in self.designs].index(x)

    def _correction(self, number: int) -> Correction:
        """At a design that was tried. Each other trial gives the change of the error along one direction."""
        pairs = [(self._trials[number], trial) for n, trial in enumerate(self._trials) if n != number]
        return Correction.fitted(self._problem, self._latest[number], pairs + self._differences)

    def _last_sample(self, is_confirmed: bool) -> Sample:
        """The last design's cost and violations by the model, which equals the solver at that design."""
        design = self.designs[-1]
        if not design.is_solved:
            return Sample(design.variables, np.inf, {}, is_confirmed=is_confirmed)
        here = self._descent.at(np.array(design.variables), self._correction(len(self.designs) - 1))
        return Sample(
            design.variables, here.cost, here.violations, design.feasible, is_confirmed, here.block_violations
        )

    def _measured(self, x: list[float]) -> list[int]:
        """The conditions whose gradient matters: those with a goal, and those where a limit is near.

        A landmark is left out, since it takes a whole sweep, and scatters more than one step changes it.
        """
        points, limits = self._problem.points, self._problem.point_limits
        here = self._descent.at(np.array(x), self._correction(self._number(x)))
        margins = limits.margins(here.coefficients)[0]
        near = {*limits.conditions[margins < _NEAR_BOUND].tolist(), *range(len(points.design))}
        return sorted(index for index in near if not isinstance(points.conditions[index].target, Landmark))
