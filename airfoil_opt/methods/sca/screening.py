"""Which candidates need XFoil: those that could win, given NeuralFoil's errors on this case so far."""

import statistics
from typing import Any

import numpy as np

from airfoil_opt.geometry.airfoil import Array, Rows
from airfoil_opt.problem.problem import Scores

FIRST_MARGIN = 0.08  # until there are enough solves to measure the error on this case
_MARGIN_PER_MACH = 0.2  # NeuralFoil's correction for compressibility adds errors of about this share
_ENOUGH = 20  # solves, of which the second largest error then covers nine in ten
_RECENT = 60  # errors that count, since older ones come from shapes unlike the present ones
_SLACK = 0.015  # added to the margin that those errors give
_MARGIN_RANGE = (0.02, 0.3)  # from XFoil's own scatter, to where screening would save nothing


class Screen:
    """Learns, on one case, by how much NeuralFoil can overstate the cost."""

    def __init__(self, mach: float) -> None:
        """`mach` is the case's highest Mach number."""
        self._first_margin = FIRST_MARGIN + _MARGIN_PER_MACH * mach
        self._errors: list[float] = []  # share by which NeuralFoil's cost was above XFoil's

    @property
    def margin(self) -> float:
        """The share by which NeuralFoil's cost may be above XFoil's."""
        if len(self._errors) < _ENOUGH:
            return self._first_margin
        # The very largest is left out, since XFoil now and then converges to a false low drag.
        least, most = _MARGIN_RANGE
        return min(max(sorted(self._errors)[-2] + _SLACK, least), most)

    def lower_bound(self, predicted: Scores, places: Rows) -> Array:
        """The least cost that XFoil may find for each of the shapes at `places`."""
        return _discounted(predicted, places, self.margin)

    def expected(self, predicted: Scores, places: Rows) -> Array:
        """The cost that XFoil is most likely to find for each of the shapes at `places`."""
        return _discounted(predicted, places, statistics.median(self._errors or [0.0]))

    def learn(self, predicted: Scores, place: int, solved_cost: float) -> None:
        """Note NeuralFoil's error on the shape at `place`, from XFoil's cost of it."""
        uncertainty = predicted.uncertainty[place]
        if np.isfinite(solved_cost + predicted.cost[place]):
            error = predicted.cost[place] / (1 + uncertainty) / solved_cost - 1 - uncertainty / 2
            self._errors = [*self._errors, float(error)][-_RECENT:]

    def state(self) -> dict[str, Any]:
        return {"errors": self._errors}

    def restore(self, state: dict[str, Any]) -> None:
        self._errors = list(state["errors"])


def _discounted(predicted: Scores, places: Rows, error: float) -> Array:
    """The cost less an error. The surcharge for uncertainty is taken off, and widens the error instead."""
    uncertainty = predicted.uncertainty[places]
    return predicted.cost[places] / (1 + uncertainty) / (1 + error + uncertainty / 2)
