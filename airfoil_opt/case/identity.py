"""How a stored result is matched to its case."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from airfoil_opt.case.defaults import CONTROL_POINTS, filled
from airfoil_opt.case.schema import Settings
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.measures import NEWER_NAMES, measure

FIRST_CONTROL_POINTS = CONTROL_POINTS | {"hybrid": (13, 12)}  # the defaults of version 0.1.0


@dataclass(frozen=True)
class Identity:
    """Two hashes of a case, its start and its solver."""

    fingerprint: str  # of what was asked; the same in every release, so that older results are found
    digest: str  # of what is run, with this release's defaults; it differs whenever the result could


def identity(written: Settings, settings: Settings, airfoil: Airfoil, solver_label: str) -> Identity:
    """From the settings as written, and as filled in."""
    asked = _keys(filled(written, measure(airfoil), FIRST_CONTROL_POINTS))
    limits = asked["constraints"]
    limits |= {older: limits.pop(newer) for older, newer in NEWER_NAMES.items()}
    contents = ([keys, airfoil.points.tolist(), solver_label] for keys in (asked, _keys(settings)))
    return Identity(
        *(hashlib.sha256(json.dumps(each, sort_keys=True).encode()).hexdigest() for each in contents)
    )


def _keys(settings: Settings) -> dict[str, Any]:
    # Keys at their defaults are left out, so that a key added later changes no stored hash.
    return settings.model_dump(exclude={"airfoil", "format"}, exclude_defaults=True)
