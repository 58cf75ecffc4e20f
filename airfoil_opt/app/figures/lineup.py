"""Airfoils side by side in one flow: their polars clean and rough, and what a designer reads off them."""

from collections.abc import Sequence
from dataclasses import dataclass

from airfoil_opt import Airfoil, Polar
from airfoil_opt.aero.landmarks import Stall, UsableLift
from airfoil_opt.aero.solver import TITLES, SolverName
from airfoil_opt.app.analysis import Analyses, Duty, PolarQuestion
from airfoil_opt.quantities.shape import measure
from airfoil_opt.report.chart import Chart
from airfoil_opt.report.charts import Marks, polar_charts
from airfoil_opt.report.tables import Table, brief_flow_text, figure, lift_text


@dataclass(frozen=True)
class Lineup:
    """A polar of each kind for each airfoil, all by one solver. One that is not solved yet has no points."""

    airfoils: Sequence[Airfoil]
    solver: SolverName
    clean: Sequence[Polar]
    rough: Sequence[Polar]
    signs: frozenset[int]  # of the lifts that matter
    marks: Marks = ()

    @classmethod
    def analysed(cls, analyses: Analyses, airfoils: Sequence[Airfoil], duty: Duty, solver: str) -> "Lineup":
        """By the case's `solver` once it has solved them all, and by NeuralFoil until then."""
        questions = [
            PolarQuestion(airfoil, duty.flow, duty.signs, rough)
            for rough in (False, True)
            for airfoil in airfoils
        ]
        used, answers = analyses.best(questions, solver)
        polars = [polar or Polar(asked.flow, ()) for polar, asked in zip(answers, questions, strict=True)]
        return cls(airfoils, used, polars[: len(airfoils)], polars[len(airfoils) :], duty.signs)

    def charts(self) -> list[Chart]:
        """The drag polar, lift, moment, L/D and transition. The rough polars are dashed."""
        return polar_charts(self.clean, TITLES[self.solver], self.marks, {"": self.rough})

    def table(self, columns: Sequence[str]) -> Table:
        """The figures that a designer looks at first, with a column for each airfoil."""
        shapes = [measure(airfoil) for airfoil in self.airfoils]
        rows = [
            ["Thickness, %", *(figure(100 * shape.thickness, ".1f") for shape in shapes)],
            ["Camber, %", *(figure(100 * shape.camber, ".1f") for shape in shapes)],
        ]
        for sign in sorted(self.signs, reverse=True):
            stall, glide = ("Cl max", "Best L/D") if sign > 0 else ("Cl min", "Best L/D, negative")
            rows += [
                [stall, *(lift_text(polar.landmark(Stall(sign=sign))) for polar in self.clean)],
                [
                    f"{stall}, usable",
                    *(lift_text(polar.landmark(UsableLift(sign=sign))) for polar in self.clean),
                ],
                [f"{stall}, rough", *(lift_text(polar.landmark(Stall(sign=sign))) for polar in self.rough)],
                [glide, *(figure(polar.extreme("lift_to_drag", sign), ".1f") for polar in self.clean)],
                [
                    f"{glide}, rough",
                    *(figure(polar.extreme("lift_to_drag", sign), ".1f") for polar in self.rough),
                ],
            ]
        title = f"At {brief_flow_text(self.clean[0].flow)} ({TITLES[self.solver]})"
        return Table(title, ["", *columns], rows)
