"""Which candidates need XFoil: those that could win if NeuralFoil erred as far as it has been seen to."""

from typing import Any

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.problem import Scores

FIRST_MARGIN = 0.08  # until there are enough solves to measure the error on this case
_MARGIN_PER_MACH = 0.2  # its correction for compressibility adds errors of about this share
_ENOUGH = 20  # solves, of which the second largest error then covers nine in ten
_RECENT = 60  # errors that count: older ones are of shapes unlike today's
_SLACK = 0.015  # beyond the most favourable recent error
_MARGIN_RANGE = (0.02, 0.3)  # from XFoil's own scatter, to where screening would save nothing


class Screen:
    """Learns, on one case, by how much NeuralFoil can overstate the cost."""

    def __init__(self, mach: float) -> None:
        self._first_margin = FIRST_MARGIN + _MARGIN_PER_MACH * mach
        self._errors: list[float] = []  # share by which NeuralFoil's cost was above XFoil's

    @property
    def margin(self) -> float:
        if len(self._errors) < _ENOUGH:
            return self._first_margin
        # The very largest is left out, since XFoil now and then converges to a false low drag.
        return float(np.clip(sorted(self._errors)[-2] + _SLACK, *_MARGIN_RANGE))

    def lower_bound(self, predicted: Scores) -> Array:
        """The least cost that XFoil may find. Uncertainty, which raised the cost, here widens the margin."""
        return predicted.cost / (1 + predicted.uncertainty) / (1 + self.margin + predicted.uncertainty / 2)

    def learn(self, predicted: Scores, row: int, solved_cost: float) -> None:
        """From XFoil's cost of one row of a predicted population."""
        uncertainty = predicted.uncertainty[row]
        if np.isfinite(solved_cost + predicted.cost[row]):
            error = predicted.cost[row] / (1 + uncertainty) / solved_cost - 1 - uncertainty / 2
            self._errors = [*self._errors, float(error)][-_RECENT:]

    def state(self) -> dict[str, Any]:
        return {"errors": self._errors}

    def restore(self, state: dict[str, Any]) -> None:
        self._errors = list(state["errors"])
