"""A case's limits on aerodynamic coefficients."""

import numpy as np

from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.aero.validity import cp_at_mach, local_mach
from airfoil_opt.case.case import Case
from airfoil_opt.case.contradictions import too_narrow
from airfoil_opt.case.quantities import POINT_QUANTITIES
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.problem.limits import Check, Limit, limits_of
from airfoil_opt.problem.points import OperatingPoints

_DEEPEST_SUCTION = -15.0  # a Cp that no section reaches, so that a search need not predict it


class PointLimits:
    """Bounds relative to the start need its coefficients at the limited conditions, and else are left out."""

    def __init__(self, case: Case, points: OperatingPoints, start: Coefficients | None = None) -> None:
        self._points = points
        self.limits: list[Limit] = []
        self.is_relative = False
        for index, source in enumerate(points.sources[: points.limited]):
            for name in POINT_QUANTITIES:
                numbers = written = getattr(case.settings.points[source].limits, name)
                if written is None:
                    continue
                self.is_relative |= written.is_relative
                if start and written.is_relative:
                    numbers = written.resolved(float(self._column(start, name, index)[0]))
                    for key, fault in too_narrow(("points", source, "limits", name), name, numbers):
                        raise case.document.error(key, fault)
                path, place = f"points.{source}.limits.{name}", f" at {points.place(index)}"
                self.limits += limits_of(name, path, written, numbers, place, condition=index)
        self.need_pressure = any(self.suction_bound(limit) is not None for limit in self.limits)

    def suction_bound(self, limit: Limit) -> float | None:
        """The Cp that a limit on the suction peak or the local Mach number aims at, if it is within reach."""
        assert limit.condition is not None
        mach = self._points.conditions[limit.condition].flow.mach
        if limit.quantity == "local_mach" and mach and (cp := cp_at_mach(mach, limit.aim)) > _DEEPEST_SUCTION:
            return cp
        return limit.aim if limit.quantity == "cp_min" else None

    def violations(self, coefficients: Coefficients, clearances: float = 1) -> Array:
        """ΣPi of each shape at each limited condition. A figure that is missing counts as none."""
        total = np.zeros((len(coefficients.cd), self._points.limited))
        for limit in self.limits:
            values = self._column(coefficients, limit.quantity, limit.condition)
            total[:, limit.condition] += np.nan_to_num(limit.violation(values, clearances))
        return total

    def misses(self, coefficients: Coefficients) -> Array:
        """The Pi of each of `limits` for a single shape, with no clearance."""
        values = (self._column(coefficients, each.quantity, each.condition) for each in self.limits)
        return np.nan_to_num(
            [each.violation(value, 0)[0] for each, value in zip(self.limits, values, strict=True)]
        )

    def checks(self, coefficients: Coefficients) -> list[Check]:
        """Of a single shape. A lift between the design points is listed only if it has a solution."""
        checks = []
        for limit in self.limits:
            value = float(self._column(coefficients, limit.quantity, limit.condition)[0])
            if not np.isnan(value) or (limit.condition or 0) < len(self._points.design):
                checks.append(limit.check(value))
        return checks

    def _column(self, coefficients: Coefficients, quantity: str, index: int | None) -> Array:
        assert index is not None
        if quantity == "local_mach":
            return local_mach(self._points.conditions[index].flow.mach, coefficients.cp_min[:, index])
        if quantity == "lift_to_drag":
            return coefficients.cl[:, index] / coefficients.cd[:, index]
        return getattr(coefficients, quantity)[:, index]
