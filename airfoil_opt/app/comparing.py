"""One tab's comparison: what the form holds, and the last result."""

import dataclasses
import re
from collections.abc import Callable

import numpy as np

from airfoil_opt import Airfoil, Comparison, InputError, compare
from airfoil_opt.app.job import Job
from airfoil_opt.case.arguments import checked_number
from airfoil_opt.case.values import ALPHA_RANGE
from airfoil_opt.study.comparison.request import ALPHAS, LIFTS

_LISTS = ("reynolds", "lifts", "flap")
_BETWEEN_VALUES = re.compile(r"[,;]?\s+|;")  # a bare comma belongs to a number, as in 200,000 or 0,5
_ALPHA_STEP = ALPHAS[1] - ALPHAS[0]


class Comparing:
    """`texts` has the form's fields, by the names of `compare`'s arguments. An empty one is its default."""

    def __init__(self) -> None:
        self.airfoils = ["naca2412"]
        self.texts = {"reynolds": "200k, 500k", "lifts": ", ".join(map(str, LIFTS)), "solver": "auto"}
        self.job: Job | None = None
        self.result: Comparison | None = None
        self._answered: object = None

    @property
    def is_current(self) -> bool:
        """Whether the result is that of the form as it stands."""
        return self._answered == self._asked()

    def add(self, name: str) -> None:
        """Unless it is empty, or there already."""
        if name and name not in self.airfoils:
            self.airfoils = [*self.airfoils, name]

    def remove(self, name: str) -> None:
        self.airfoils = [each for each in self.airfoils if each != name]

    def begin(self, find: Callable[[str], Airfoil]) -> None:
        """Compare in the background. `find` gives the airfoil of a name."""
        asked = names, texts = self._asked()

        def work(job: Job) -> None:
            try:
                airfoils = [find(name) for name in names]
            except InputError as error:
                raise InputError.at("airfoils", str(error)) from error
            own = [airfoil.name for airfoil in airfoils]
            airfoils = [  # runs of one case share a name, so they go by their folders, as in the command
                each if own.count(each.name) == 1 else dataclasses.replace(each, name=f"{each.name} [{name}]")
                for each, name in zip(airfoils, names, strict=True)
            ]
            options: dict = {"reynolds": [], "lifts": []} | {
                key: _BETWEEN_VALUES.split(text.rstrip(",;")) if key in _LISTS else text
                for key, text in texts.items()
            }
            alphas = _angles(options.pop("alpha_from", ALPHAS[0]), options.pop("alpha_to", ALPHAS[-1]))
            result = compare(airfoils, alphas=alphas, progress=job.report, **options)
            job.end_if_cancelled()
            self.result, self._answered = result, asked

        if self.job:
            self.job.cancel()
        self.job = Job("Solving polars", work)

    def _asked(self) -> tuple[list[str], dict[str, str]]:
        return list(self.airfoils), {key: text.strip() for key, text in self.texts.items() if text.strip()}


def _angles(first: object, last: object) -> list[float]:
    low = checked_number("alpha_from", first, *ALPHA_RANGE)
    high = checked_number("alpha_to", last, low, ALPHA_RANGE[1])
    return np.arange(low, high + 1e-9, _ALPHA_STEP).tolist()
