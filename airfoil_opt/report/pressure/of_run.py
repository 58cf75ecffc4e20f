"""The pressure sections of a run: at which points, and under which titles."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from airfoil_opt.problem.result import Assessment, PointResult, Result
from airfoil_opt.report.page import Section
from airfoil_opt.report.pressure.contenders import Contender
from airfoil_opt.report.pressure.section import pressure_section
from airfoil_opt.report.run_charts import key_names
from airfoil_opt.report.tables import trips_text

_MOST_POINTS, _MOST_OF_RANGE = 6, 3


def drawn_points(assessment: Assessment) -> list[int]:
    """The indices of the points that a report draws: of a range its ends and middle, and of many a few."""
    ranges = groupby(range(len(assessment.points)), lambda index: assessment.points[index].source)
    return _spread([index for _, own in ranges for index in _spread(list(own), _MOST_OF_RANGE)], _MOST_POINTS)


def point_section(result: Result, index: int, others: Sequence[Contender] = ()) -> Section:
    """Both airfoils at one design point. The `others` are at the design's lift."""
    points = [assessment.points[index] for assessment in result.assessments]
    # An angle that follows a named point differs between the two airfoils.
    targets = dict.fromkeys(_target_text(point) for point in points if not point.failure)
    where = f"{result.case.settings.label(points[0].source)}, {' → '.join(targets) or 'unsolved'}"
    where += trips_text(points[0].flow)
    contenders = [
        Contender(name, point.solution, point.failure, point.is_supersonic)
        for name, point in zip(("the start", "the design"), points, strict=True)
    ]
    section = pressure_section(
        f"Pressure at {where}",
        where,
        [*contenders, *others],
        result.solver_label,
        names=[*key_names(result), *(other.name for other in others)],
        lift=points[1].cl if points[1].kind == "cl" else None,
    )
    if not any(point.flap for point in points):
        return section
    flaps = f"The flap is at {points[0].flap:z.1f}° before and {points[1].flap:z.1f}° after."
    return replace(section, text=f"{section.text} {flaps}".strip())


def _spread(items: list[int], most: int) -> list[int]:
    return [items[place] for place in np.unique(np.linspace(0, len(items) - 1, most).round().astype(int))]


def _target_text(point: PointResult) -> str:
    assert point.cl is not None
    return {
        "stall": "Cl max" if point.cl > 0 else "Cl min",
        "alpha": f"α {point.alpha:z.1f}°",
        "cl": f"Cl {point.cl:z.2f}",
    }[point.kind]
