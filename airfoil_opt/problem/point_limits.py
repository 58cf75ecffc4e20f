"""A case's limits at its operating points: those that it writes, and those of `keep`."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from airfoil_opt.aero.landmarks import Landmark, StallOnset
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.case.case import Case
from airfoil_opt.case.contradictions import too_narrow
from airfoil_opt.case.text.bounds import START, Relative, name_in, resolve
from airfoil_opt.case.values import Range
from airfoil_opt.geometry.airfoil import Array, Mask
from airfoil_opt.problem.limits import Check, Limit, Place, limits_of
from airfoil_opt.problem.points import OperatingPoints
from airfoil_opt.quantities.keeps import MOMENT, STALL_ALLOWANCE
from airfoil_opt.quantities.point import POINT_QUANTITIES, PointQuantity
from airfoil_opt.quantities.quantity import defined

PointLimit = Limit[PointQuantity]


@dataclasses.dataclass(frozen=True, eq=False)
class StartValues:
    """The starting airfoil at the limited conditions."""

    coefficients: Coefficients  # with NeuralFoil's estimate where the solver failed
    is_solved: Mask  # (conditions,)
    # For each kept point at a fixed angle, the (2, angles) Cl and Cd of the polar in its flow, by rising Cl.
    drag_polars: dict[int, Array] = dataclasses.field(default_factory=dict)


class PointLimits:
    """Every limit at every operating point.

    Attributes:
        limits: All of them. Those relative to the start are left out while its values are not known.
        uses_start: Whether any is relative to the start.
        needs: The costly columns of `Coefficients` that they need.
    """

    def __init__(self, case: Case, points: OperatingPoints, start: StartValues | None = None) -> None:
        self._case, self._points, self._start = case, points, start
        shown = [index for role in ("design", "between", "kept") for index in points.shown_order(role)]
        self._numbers = {index: number for number, index in enumerate(shown)}
        found = [*self._written(), *self._kept(), *self._kept_moment()]
        self.uses_start = any(name_in(limit.expression) == START for limit in found)
        self.limits = [limit for limit in found if limit.reference is not None or not math.isnan(limit.bound)]
        self.needs = set().union(*map(self.needs_of, self.limits))

        self._quantities = list(dict.fromkeys(limit.quantity for limit in self.limits))
        self._rows = np.array([self._quantities.index(limit.quantity) for limit in self.limits], dtype=int)
        self.conditions = np.array([limit.place.condition for limit in self.limits if limit.place], dtype=int)
        self._signs, self._scales, self._clearances, self._bounds = (
            np.array(
                [[limit.sign, limit.quantity.scale, limit.clearance, limit.bound] for limit in self.limits]
            )
            .reshape(-1, 4)
            .T
        )
        self._relative = [n for n, limit in enumerate(self.limits) if limit.reference is not None]
        self._references = [limit.reference for limit in self.limits if limit.reference is not None]
        offsets = [Relative.of(self.limits[n].expression or "")[1:] for n in self._relative]
        self._steps, self._shares = np.array(offsets).reshape(-1, 2).T
        self._landmarks = {
            n: index for n, limit in enumerate(self.limits) if (index := self._landmark(limit)) is not None
        }

    def needs_of(self, limit: PointLimit) -> set[str]:
        """The costly columns of `Coefficients` that one limit needs."""
        assert limit.place is not None
        bound = limit.aim if limit.reference is None else -math.inf
        return limit.quantity.needs(bound, self._points.conditions[limit.place.condition].flow.mach)

    def values(self, coefficients: Coefficients) -> tuple[Array, Array]:
        """The value and the bound of each limit, both as (shapes, limits)."""
        bounds = np.tile(self._bounds, (len(coefficients.cl), 1))
        if not self.limits:
            return bounds, bounds
        table = np.stack([quantity.value(coefficients) for quantity in self._quantities], axis=1)
        if self._relative:
            named = table[:, self._rows[self._relative], self._references]
            bounds[:, self._relative] = named + self._steps + self._shares * np.abs(named)
        # Drags are compared at equal lift, so at a fixed angle the bound follows the design's own lift.
        if start := self._start:
            for index, (lifts, drags) in start.drag_polars.items():
                own = np.interp(start.coefficients.cl[0, index], lifts, drags)
                bounds[:, self.conditions == index] *= (
                    np.interp(coefficients.cl[:, [index]], lifts, drags) / own
                )
        return table[:, self._rows, self.conditions], bounds

    def margins(self, coefficients: Coefficients, clearances: float = 1) -> Array:
        """The (shapes, limits) margins, scaled as violations are; NaN where a value is not known.

        `clearances` is how many times each limit's clearance is taken off its margin.
        """
        values, bounds = self.values(coefficients)
        return self._scales * (self._signs * (values - bounds) - clearances * self._clearances)

    def violations(self, coefficients: Coefficients, clearances: float = 1) -> Array:
        """The (shapes, limited conditions) total violations. A value that is not known adds nothing."""
        misses = np.fmax(-self.margins(coefficients, clearances), 0)
        return misses @ (self.conditions[:, None] == np.arange(self._points.limited))

    def checks(self, coefficients: Coefficients, is_flipped: bool = False) -> list[Check]:
        """The checks of a single shape. With `is_flipped`, they are those of the case's mirror image."""
        checks = []
        values, bounds = (table[0].tolist() for table in self.values(coefficients))
        for number, (limit, value, bound) in enumerate(zip(self.limits, values, bounds, strict=True)):
            if math.isnan(value) and limit.is_optional:
                continue
            is_bound = number in self._landmarks and bool(
                coefficients.is_bound[0, self._landmarks[number]] > 0
            )
            if is_bound and limit.sign != self._outwards(limit):
                value = math.nan  # the true value lies further out, so a bound cannot prove this limit
            if limit.reference is not None or not math.isnan(bound):
                limit = dataclasses.replace(limit, bound=bound)
            if is_flipped:
                limit, value = limit.flipped(), -value if limit.quantity.flips_sign else value
            checks.append(dataclasses.replace(limit.check(value), is_bound=is_bound))
        return sorted(checks, key=lambda check: (check.key.startswith("keep"), check.point))

    def _landmark(self, limit: PointLimit) -> int | None:
        """The condition of the landmark that gives a limit its value, if one does."""
        assert limit.place is not None
        own = limit.place.condition
        for index, condition in enumerate(self._points.conditions):
            if isinstance(condition.target, StallOnset) and condition.anchor:
                if condition.anchor.index == own and limit.quantity.name == "stall_margin":
                    return index
            elif isinstance(condition.target, Landmark) and index == own and limit.quantity.name == "cl":
                return index
        return None

    def _outwards(self, limit: PointLimit) -> int:
        """The sign of the change in a limit's value, if its landmark lies further from 0° than was seen."""
        assert limit.place is not None
        target = self._points.conditions[limit.place.condition].target
        return target.sign if isinstance(target, Landmark) else 1

    def _written(self) -> Iterator[PointLimit]:
        settings, points = self._case.settings, self._points
        design_index = {point.source: index for index, point in enumerate(points.design)}
        for index in points.indices("design", "between"):
            point = points.all[index]
            for name, written in settings.points[point.source].limits:
                if written is None or (name == "stall_margin" and point.role == "between"):
                    continue
                key = ("points", point.source, "limits", name)
                for limit in self._at(index, defined(POINT_QUANTITIES, name), key, written):
                    named = name_in(limit.expression)
                    reference = (
                        None if named in (None, START) else design_index[settings.index_of(named or "")]
                    )
                    yield dataclasses.replace(limit, reference=reference, is_optional=point.role == "between")

    def _kept(self) -> Iterator[PointLimit]:
        """The limits of `keep`.

        A series of lifts is held from the first to the last at which the start has a solution. A design
        must have a solution at those two, but may lack one in between.
        """
        for name, all_series in self._points.kept.items():
            allowance = getattr(self._case.settings.keep, name)
            for series in all_series:
                solved = [index for index in series if self._start is None or self._start.is_solved[index]]
                solved = solved and series[series.index(solved[0]) : series.index(solved[-1]) + 1]
                for index in solved or series[:1]:
                    target = self._points.conditions[index].target
                    if isinstance(target, Landmark):
                        size = allowance if self._points.all[index].keep is None else STALL_ALLOWANCE
                        quantity = POINT_QUANTITIES["cl"]
                        written = (
                            Range(min=f"start - {size}") if target.sign > 0 else Range(max=f"start + {size}")
                        )
                    elif solved:
                        quantity = POINT_QUANTITIES["cd"]
                        written = Range(max=f"start + {100 * allowance:.12g}%")
                    else:
                        continue
                    for limit in self._at(index, quantity, ("keep", name), written):
                        yield dataclasses.replace(limit, is_optional=not solved or index in solved[1:-1])

    def _kept_moment(self) -> Iterator[PointLimit]:
        """Cm may have either sign, so its size is held by a bound on each side of zero."""
        allowance, quantity = self._case.settings.keep.moment, POINT_QUANTITIES["cm"]
        if allowance is None:
            return
        lower, higher = f"start - {allowance}", f"start + {allowance}"
        for index in self._points.moment_points:
            own = float(self._start.coefficients.cm[0, index]) if self._start else math.nan
            written = Range(min=lower, max=higher)
            if own < 0:
                written = Range(min=lower, max=round(-resolve(lower, own), 4))
            elif own >= 0:
                written = Range(min=round(-resolve(higher, own), 4), max=higher)
            yield from self._at(index, quantity, ("keep", MOMENT), written)

    def _at(
        self, index: int, quantity: PointQuantity, key: tuple[str | int, ...], written: Range
    ) -> Iterator[PointLimit]:
        numbers, points = written, self._points
        if self._start and written.uses_start:
            numbers = written.resolved(float(quantity.value(self._start.coefficients)[0, index]))
            for _, fault in too_narrow(key, quantity, numbers):
                raise self._case.document.error(key, fault)
        older = points.label(index)
        if points.all[index].role == "design":
            older = f"point {self._numbers[index] + 1}"
        elif points.all[index].role == "between":
            older = f"Cl {points.shown_sign * points.all[index].lift:z.3f}, between points"
        place = Place(index, self._numbers[index], points.label(index), older)
        for limit in limits_of(quantity, ".".join(map(str, key)), written, numbers):
            yield dataclasses.replace(limit, place=place)
