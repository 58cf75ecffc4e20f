"""Results of version 0.1.0, brought up to today's fields in memory. Their folders are never changed."""

import copy
from pathlib import Path

from airfoil_opt.aero.validity import local_mach
from airfoil_opt.case.case import Case
from airfoil_opt.case.quantities import QUANTITIES
from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.geometry.measures import measure
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.problem.limits import OLDER_TITLES, Check
from airfoil_opt.problem.point_limits import PointLimits
from airfoil_opt.problem.points import OperatingPoints
from airfoil_opt.problem.shape_limits import REVERSALS_KEY, ShapeLimits
from airfoil_opt.storage.record import MOMENT_REFERENCE, OPTIMIZED_FILE, Record


def is_older(record: Record) -> bool:
    """Whether version 0.1.0 wrote it."""
    return "digest" not in record


def upgraded(record: Record, case: Case, folder: Path) -> Record:
    """The record of this case's run in `folder`, with every field that `record_of` gives."""
    if not is_older(record):
        return record
    record = {
        "moment_reference": MOMENT_REFERENCE,
        "hinge": None,
        "limit_costs": [],
        "conflicts": [],
    } | copy.deepcopy(record)
    today = ShapeLimits(case).limits + PointLimits(case, OperatingPoints(case.settings)).limits
    keys = {each.title: each.key for each in today} | {
        f"reversals, {s}": REVERSALS_KEY for s in ("upper", "lower")
    }
    titles = {older: title for title, older in OLDER_TITLES.items()}
    for side, airfoil in (("initial", case.airfoil), ("optimized", load_airfoil(folder / OPTIMIZED_FILE))):
        design = record[side]
        design["geometry"], design["between"] = measure(airfoil).fields() | design["geometry"], []
        for source, (point, asked) in enumerate(zip(design["points"], case.settings.points, strict=True)):
            mach = None if point["cp_min"] is None else float(local_mach(point["mach"], point["cp_min"]))
            point |= {"source": source, "kind": "alpha" if asked.cl is None else "cl", "goal": asked.goal}
            point |= {"weight": asked.share, "flap": None, "panels": None}
            point |= {"local_mach": mach, "supersonic": mach is not None and mach > 1}
        for limit in design["limits"]:
            title = titles.get(limit["name"], limit["name"])
            limit |= {
                "title": title,
                "key": keys.get(title, "shape"),
                "expression": None,
                "violation": 0.0 if limit["holds"] else 1.0,
            }
    return record


def broken_today(record: Record, case: Case, folder: Path) -> list[Check]:
    """The limits that an upgraded record's design misses, of those that its own release did not check."""
    checks = ShapeLimits(case).checks(Profiles.of(load_airfoil(folder / OPTIMIZED_FILE)))
    quantity = QUANTITIES["local_mach"]
    for index, (point, asked) in enumerate(
        zip(record["optimized"]["points"], case.settings.points, strict=True)
    ):
        if (bounds := asked.limits.local_mach) and point["local_mach"] is not None:
            title, key = f"{quantity.title} at point {index + 1}", f"points.{index}.limits.local_mach"
            checks.append(Check.of(title, key, "max", bounds.high, point["local_mach"], quantity.scale))
    known = {(each["name"], each["side"], each["bound"]) for each in record["optimized"]["limits"]}
    return [each for each in checks if not each.holds and (each.name, each.side, each.bound) not in known]
