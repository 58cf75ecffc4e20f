"""How a stored result is matched to its case.

The hashes of earlier releases were made from their own defaults, so those rules are kept here unchanged.
"""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from airfoil_opt.case.defaults import CONTROL_POINTS, Bounds, default_bounds, filled, flow_of
from airfoil_opt.case.schema import Settings
from airfoil_opt.case.start_shape import StartShape
from airfoil_opt.case.values import Range, Reversals
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.quantities.shape import NEWER_NAMES, Measures

FIRST_CONTROL_POINTS = CONTROL_POINTS | {"hybrid": (13, 12)}  # the defaults of version 0.1.0
_FIRST_LIMITS = ("leading_edge_radius", "trailing_edge_angle")  # that had defaults in version 0.1.0
_SECOND_LIMITS = (*_FIRST_LIMITS, "trailing_edge_hook", "trailing_edge_wedge")  # and in 0.2.0
_ROOM = 0.1  # share that a default left to a written bound in those versions, or else gave way


@dataclass(frozen=True)
class Identity:
    """Hashes of a case, its start and its solver."""

    fingerprint: str  # of what was asked; the same in every release, so that older results are found
    digest: str  # of what is run, with this release's defaults; it differs whenever the result could
    earlier_digests: dict[str, str] = field(
        default_factory=dict, compare=False
    )  # by version, where it differed

    def digest_by(self, version: str) -> str:
        """The digest that a version gave the case."""
        return self.earlier_digests.get(version, self.digest)


def identity(
    written: Settings, settings: Settings, airfoil: Airfoil, start: StartShape, solver_label: str
) -> Identity:
    """From the settings as written, and as filled in."""
    first = _keys(_with_limits(filled(written, start, FIRST_CONTROL_POINTS), start.measures, _FIRST_LIMITS))
    limits = first["constraints"]
    limits |= {older: limits.pop(newer) for older, newer in NEWER_NAMES.items()}
    second = _with_local_mach(
        _with_limits(filled(written, start), start.scaled_measures(written), _SECOND_LIMITS)
    )
    points = airfoil.points.tolist()
    contents = ([keys, points, solver_label] for keys in (first, _keys(settings), _keys(second)))
    fingerprint, digest, second_digest = (
        hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest() for content in contents
    )
    return Identity(fingerprint, digest, {"0.2.0": second_digest})


def _keys(settings: Settings) -> dict[str, Any]:
    # Keys at their defaults are left out, so that a key added later changes no stored hash.
    return settings.model_dump(exclude={"airfoil", "format"}, exclude_defaults=True)


def _with_limits(settings: Settings, start: Measures, names: tuple[str, ...]) -> Settings:
    written = settings.constraints
    angle = written.trailing_edge_angle
    bounds = default_bounds(start, angle and angle.resolved(start.trailing_edge_angle))
    limits: dict[str, Any] = {name: _completed(getattr(written, name), bounds[name]) for name in names}
    limits["reversals"] = written.reversals or Reversals(max=max(1, start.reversals))
    return settings.model_copy(update={"constraints": written.model_copy(update=limits)})


def _with_local_mach(settings: Settings) -> Settings:
    points = []
    for point in settings.points:
        if flow_of(point, settings.flow).mach:
            subsonic = {"local_mach": _completed(point.limits.local_mach, (None, 1.0))}
            point = point.model_copy(update={"limits": point.limits.model_copy(update=subsonic)})
        points.append(point)
    return settings.model_copy(update={"points": tuple(points)})


def _completed(given: Range | None, default: Bounds) -> Range:
    least, most = default
    if given is None:
        return Range(min=least, max=most)
    if given.is_relative:
        return given
    if given.min is not None:
        least, most = given.low, most if most is None or most > given.low * (1 + _ROOM) else None
    if given.max is not None:
        is_clear = given.min is not None or (least is not None and least < given.high * (1 - _ROOM))
        least, most = least if is_clear else None, given.high
    return Range(min=least, max=most)
