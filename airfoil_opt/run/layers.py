"""The boundary layers of the points whose pressure a run's report draws. The search never solves one."""

import dataclasses
from concurrent.futures import Executor

from airfoil_opt.aero.solver import Solver
from airfoil_opt.case.case import Case
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.flap import Flap
from airfoil_opt.problem.result import Assessment, PointResult, Result
from airfoil_opt.report.pressure.of_run import drawn_points
from xfoil_bridge import BoundaryLayer


def point_layer(solver: Solver, case: Case, airfoil: Airfoil, point: PointResult) -> BoundaryLayer | None:
    """That of one of a result's points, with the airfoil the user's way up."""
    keys, solution = case.settings.flap, point.solution
    flap = Flap(keys.hinge, point.flap, keys.height) if keys and point.flap is not None else None
    return solver.boundary_layer(airfoil, point.flow, flap, solution) if solution else None


class PendingLayers:
    """The start's and the design's boundary layers, which are being solved."""

    def __init__(self, solver: Solver, pool: Executor, case: Case, *assessments: Assessment) -> None:
        self._solving = [
            {
                index: pool.submit(point_layer, solver, case, assessment.airfoil, assessment.points[index])
                for index in drawn_points(assessment)
            }
            for assessment in assessments
        ]

    def added_to(self, result: Result) -> Result:
        """Wait for them, and give the result with them."""
        completed = []
        for assessment, solving in zip(result.assessments, self._solving, strict=True):
            points = list(assessment.points)
            for index, layer in solving.items():
                points[index] = dataclasses.replace(points[index], boundary_layer=layer.result())
            completed.append(dataclasses.replace(assessment, points=tuple(points)))
        return dataclasses.replace(result, initial=completed[0], optimized=completed[1])
