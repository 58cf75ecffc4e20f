"""Results of earlier versions, brought up to today's fields in memory. Their folders never change."""

import copy
import re
from pathlib import Path

from airfoil_opt.aero.flows import local_mach
from airfoil_opt.case.case import Case
from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.limits import Check
from airfoil_opt.problem.point_limits import PointLimits
from airfoil_opt.problem.points import OperatingPoints
from airfoil_opt.problem.result import Result
from airfoil_opt.problem.shape_limits import ShapeLimits
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import measure
from airfoil_opt.storage.record import MOMENT_REFERENCE, OPTIMIZED_FILE, Record, is_older

_AT_POINT = re.compile(r"(.*) at (?:point (\d+)|Cl (\S+), between points)")
_ADDED: Record = {
    "moment_reference": MOMENT_REFERENCE,
    "hinge": None,
    "limit_costs": [],
    "conflicts": [],
    "conflict_keys": [],
    "off_design": [],
    "stalls": [],
    "scaled_start": None,
    "gives_up": [],
    "suggested_keep": [],
    "partial_gain": None,
    "has_report": True,
}


def upgraded(record: Record, case: Case, folder: Path) -> Record:
    """The record of this case's run in `folder`, with every field that `record_of` gives."""
    if not is_older(record):
        return _ADDED | record
    record, points = copy.deepcopy(_ADDED | record), OperatingPoints(case)
    shape_limits = {limit.check(0).name: limit for limit in ShapeLimits(case).limits}
    for side, airfoil in (("initial", case.airfoil), ("optimized", load_airfoil(folder / OPTIMIZED_FILE))):
        design = record[side] = {"between": [], "kept": [], **record[side]}
        design["geometry"] = measure(airfoil).fields() | design["geometry"]
        for index, point in enumerate(design["points"] + design["between"]):
            if "source" not in point:
                point |= _first_release_point(point, index, case)
            point |= {"label": points.label(index), "name": None, "hinge_moment": None, "stall_margin": None}
        for check in design["limits"]:
            check |= {"expression": None, "violation": 0.0 if check["holds"] else 1.0} | check
            if limit := shape_limits.get(check["name"]):
                check |= {
                    "title": limit.title,
                    "key": limit.key,
                    "quantity": limit.quantity.name,
                    "point": None,
                } | check
            else:
                check |= _at_point(check, points)
    return record


def broken_today(result: Result) -> list[Check]:
    """The limits that an older result's design misses, of those that its own release did not check."""
    case, design = result.case, result.optimized
    [checks] = ShapeLimits(case).checks(Profiles.of(design.airfoil))
    for limit in PointLimits(case, OperatingPoints(case)).limits:
        if limit.place and limit.place.number < len(design.points) and limit.quantity.default != (None, None):
            value = getattr(design.points[limit.place.number], limit.quantity.name)
            checks += [] if value is None else [limit.check(value)]
    known = {(check.name, check.side) for check in design.limits}
    return [check for check in checks if not check.holds and (check.name, check.side) not in known]


def _first_release_point(point: Record, source: int, case: Case) -> Record:
    """The fields that version 0.2.0 added. It also added ranges, so here each point is its own source."""
    asked = case.settings.points[source]
    mach = None if point["cp_min"] is None else float(local_mach(point["mach"], point["cp_min"]))
    return {
        "source": source,
        "kind": "alpha" if asked.cl is None else "cl",
        "goal": asked.goal,
        "weight": asked.share,
        "flap": None,
        "panels": None,
        "local_mach": mach,
        "supersonic": mach is not None and mach > 1,
    }


def _at_point(check: Record, points: OperatingPoints) -> Record:
    """The fields that identify a check at a point today. Earlier releases stored only its name."""
    found = _AT_POINT.fullmatch(check["name"])
    quantity = next(
        (quantity for quantity in POINT_QUANTITIES.values() if found and quantity.title == found[1]), None
    )
    if found is None or quantity is None:
        return {
            "title": check["name"],
            "key": check.get("key", "shape"),
            "quantity": check["name"],
            "point": None,
        }
    if found[2]:
        index = int(found[2]) - 1
    else:
        own = [
            i for i in points.indices("between") if check["key"].startswith(f"points.{points.all[i].source}.")
        ]
        index = min(own, key=lambda i: abs(points.all[i].lift - float(found[3])))
    return {
        "title": f"{quantity.title} at {points.label(index)}",
        "key": f"points.{points.all[index].source}.limits.{quantity.name}",
        "quantity": quantity.name,
        "point": index,
    }
