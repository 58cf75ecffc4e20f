"""The solver's part in `hybrid`: it tries each of SQP's designs, and so corrects the next solve."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from airfoil_opt.aero import neural
from airfoil_opt.aero.solver import Coefficients, Outcome
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.hybrid.correction import (
    Correction,
    Offsets,
    correction_near,
    offsets_at,
    predict_design,
)
from airfoil_opt.problem.evaluator import Design, Evaluator

_PRICE = 60.0  # of a miss, when designs are compared as places to go on from: a little above what it buys


@dataclass(frozen=True, eq=False)
class Tried:
    """A design that the solver has scored."""

    design: Design
    offsets: Offsets  # of its trial, on the first paneling
    is_confirmed: bool

    @property
    def variables(self) -> Array:
        return np.array(self.design.variables)

    @property
    def merit(self) -> float:
        return float(np.log(self.design.cost) + _PRICE * self.design.miss)


class Refinement:
    """Every design tried so far. The `centre` is the one to go on from, which may still miss a limit."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._problem = evaluator, evaluator.problem
        self.tried: list[Tried] = []
        self._bias: Offsets | None = None  # of confirmed figures from a trial's, as last seen

    @property
    def centre(self) -> Tried | None:
        return min(
            (each for each in self.tried if each.merit < np.inf), key=lambda each: each.merit, default=None
        )

    @property
    def incumbent(self) -> Tried | None:
        """The best to deliver, which may not be confirmed yet."""
        return min(self.tried, key=lambda each: each.design.rank, default=None)

    def attempt(self, variables: Array) -> Tried:
        """Have the solver try a design. Its scores allow for how confirmed figures have differed."""
        [outcomes] = self._evaluator.trials(variables[None])
        prediction = predict_design(self._problem, variables)
        offsets = offsets_at(self._problem, prediction, outcomes)
        tried = Tried(
            self._design(variables, prediction, outcomes, self._bias), offsets, not self._evaluator.has_xfoil
        )
        self.tried.append(tried)
        # A confirmation has more ways to approach a point that the trial failed on.
        return self.confirm(tried) if tried.design.cost == np.inf and not self.centre else tried

    def confirm(self, tried: Tried) -> Tried:
        """Replace a trial's scores by confirmed ones."""
        if tried.is_confirmed:
            return tried
        variables = tried.variables
        self._evaluator.confirmed(variables)
        outcomes, prediction = self._evaluator.outcomes(variables), predict_design(self._problem, variables)
        offsets = offsets_at(self._problem, prediction, outcomes)
        self._bias = offsets - tried.offsets
        forces, pressure = (
            np.where(np.isnan(old), new, old)
            for old, new in zip(*map(dataclasses.astuple, (tried.offsets, offsets)), strict=True)
        )
        confirmed = Tried(
            self._design(variables, prediction, outcomes, None), Offsets(forces, pressure), True
        )
        self.tried[self.tried.index(tried)] = confirmed
        # The other trials were scored before this bias was known, and would else look better than they are.
        factor = confirmed.design.cost / tried.design.cost
        for index, other in enumerate(self.tried):
            if not other.is_confirmed and np.isfinite(factor) and factor > 0:
                design = dataclasses.replace(other.design, cost=other.design.cost * factor)
                self.tried[index] = dataclasses.replace(other, design=design)
        return confirmed

    def correction(self, centre: Tried) -> Correction:
        """What to add to NeuralFoil near one of the designs."""
        others = [(self._heights(each), each.offsets) for each in self.tried if each is not centre]
        correction = correction_near(self._heights(centre), centre.offsets, others)
        return (
            dataclasses.replace(correction, offsets=correction.offsets + self._bias)
            if self._bias
            else correction
        )

    def state(self) -> dict[str, Any]:
        tried = [[Design.dump(each.design), each.offsets.dump(), each.is_confirmed] for each in self.tried]
        return {"tried": tried, "bias": self._bias and self._bias.dump()}

    def restore(self, state: dict[str, Any]) -> None:
        self.tried = [
            Tried(Design(**design), Offsets.load(offsets), flag) for design, offsets, flag in state["tried"]
        ]
        self._bias = state["bias"] and Offsets.load(state["bias"])

    def _heights(self, tried: Tried) -> Array:
        return Profiles.of(self._problem.airfoil(tried.variables)).heights[0]

    def _design(
        self, variables: Array, prediction: neural.Prediction, outcomes: list[Outcome], bias: Offsets | None
    ) -> Design:
        solved = Coefficients.of(outcomes)
        # XFoil fails now and then for no fault of the shape, which at a guard point costs nothing.
        unchecked = np.isnan(solved.cd) & (np.arange(len(outcomes)) >= self._problem.points.limited)
        cd = np.where(unchecked, prediction.coefficients.cd, solved.cd)
        lift, drag, moment = np.nan_to_num(bias.forces.T) if bias else np.zeros(3)
        biased = dataclasses.replace(solved, cl=solved.cl + lift, cd=cd * np.exp(drag), cm=solved.cm + moment)
        return self._evaluator.design(variables, biased)
