"""An axis laid along pixels: its limits and its ticks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.report.chart import Axis

_PADDING = 0.05  # of the data's span, at each end
_LEAST_SPAN = 1e-6  # of the data's size; a smaller spread is rounding, and is drawn as none
_ROUND_STEPS = (1, 2, 2.5, 5, 10)
_PLAIN_DIGITS = 7  # longer ticks are written with an exponent


def limits_of(axis: Axis, values: Iterable[float | None]) -> tuple[float, float]:
    """The least and greatest value that the axis shows, never equal."""
    if axis.limits and axis.limits[0] < axis.limits[1]:
        return axis.limits
    if axis.labels:
        return -0.5, len(axis.labels) - 0.5
    known = [value for value in values if value is not None] or [0.0, 1.0]
    low, high = min(known), max(known)
    span = high - low if high - low > _LEAST_SPAN * abs(high) else abs(high) or 1.0
    return low - _PADDING * span, high + _PADDING * span


@dataclass(frozen=True)
class Scale:
    """Puts `limits` at the pixels `ends`, or the other way round if the axis is reversed."""

    axis: Axis
    limits: tuple[float, float]
    ends: tuple[int, int]

    def pixels(self, values: float | Sequence[float | None]) -> Array:
        """Where the values lie; NaN for None."""
        low, high = self.limits
        first, last = self.ends[::-1] if self.axis.is_reversed else self.ends
        return first + (np.asarray(values, dtype=float) - low) / (high - low) * (last - first)

    def ticks(self, spacing: float) -> list[tuple[int, str]]:
        """The pixel and text of each label, or of round numbers at least `spacing` pixels apart."""
        if self.axis.labels:
            return [(round(float(self.pixels(at))), text) for at, text in enumerate(self.axis.labels)]
        low, high = self.limits
        least = (high - low) * min(spacing / abs(self.ends[1] - self.ends[0]), 0.4)
        decade = 10.0 ** math.floor(math.log10(max(least, 1) if self.axis.is_whole else least))
        steps = (each * decade for each in _ROUND_STEPS)
        step = next(each for each in steps if each >= least and not (self.axis.is_whole and each % 1))
        values = step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        decimals = len(f"{step:.15f}".rstrip("0").partition(".")[2]) if step < 10 else 0
        is_plain = decimals <= _PLAIN_DIGITS and max(-low, high) < 10 ** (_PLAIN_DIGITS + 1)
        spec = f"z,.{decimals}f" if is_plain else "z.6g"
        return [(round(float(self.pixels(at))), format(at, spec).replace("-", "−")) for at in values]
