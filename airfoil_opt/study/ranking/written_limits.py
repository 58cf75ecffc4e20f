"""The shape limits that a user wrote. The default ones are for a search, and exclude no airfoil here."""

from collections.abc import Iterator

import numpy as np

from airfoil_opt.case.case import Case
from airfoil_opt.case.quantities import SHAPE_QUANTITIES
from airfoil_opt.case.start_shape import resolved_constraints
from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.limits import Check
from airfoil_opt.problem.shape_limits import REVERSALS_KEY, ShapeLimits

_SAME = 1e-4  # chords within which a gap is the one asked for, and a camber is none
_REVERSAL_SCALE = 0.001  # chords of violation for each one too many

# The title, key, side, bound, scale and expression of a limit, and each shape's figure.
_Column = tuple[str, str, str, float, float, str | None, Array]


def shape_checks(case: Case, profiles: Profiles) -> list[list[Check]]:
    """For each of N shapes, its figures against every written limit."""
    checks: list[list[Check]] = [[] for _ in range(len(profiles))]
    for title, key, side, bound, scale, expression, values in _columns(case, profiles):
        for own, value in zip(checks, values.tolist(), strict=True):
            own.append(Check.of(title, key, side, bound, value, scale, expression))
    return checks


def _columns(case: Case, profiles: Profiles) -> Iterator[_Column]:
    limits, written, shape = ShapeLimits(case), case.written.constraints, case.written.shape
    for limit, values in limits.values(profiles):
        if limit.quantity in SHAPE_QUANTITIES:
            bounds = getattr(written, limit.quantity)
            if bounds is None or getattr(bounds, limit.side) is None:
                continue
        yield limit.title, limit.key, limit.side, limit.bound, limit.scale, limit.expression, values
    if written.reversals:
        for side in ("upper", "lower"):
            counts = measures.reversals(getattr(profiles, f"{side}_curvature"))
            yield f"reversals, {side}", REVERSALS_KEY, "max", limits.reversals, _REVERSAL_SCALE, None, counts

    gaps = profiles.upper[:, -1] - profiles.lower[:, -1]
    gap_bounds = resolved_constraints(written, case.airfoil).trailing_edge_gap
    for side in ("min", "max") if gap_bounds else ():
        if (bound := getattr(gap_bounds, side)) is not None:
            rounded = np.where(np.abs(gaps - bound) < _SAME / 10, bound, gaps)
            yield "trailing-edge gap", "constraints.trailing_edge_gap", side, bound, 1, None, rounded
    if shape.trailing_edge_gap is not None:
        errors = np.abs(gaps - shape.trailing_edge_gap)
        yield "error in trailing-edge gap", "shape.trailing_edge_gap", "max", _SAME, 1, None, errors
    if shape.symmetric:
        cambers = np.abs(profiles.upper + profiles.lower).max(axis=1) / 2
        yield "asymmetry", "shape.symmetric", "max", _SAME, 1, None, cambers
