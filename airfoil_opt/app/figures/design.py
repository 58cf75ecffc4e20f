"""The panels of the Design page: of the start alone, of a search on its way, and of its result."""

import dataclasses
from collections.abc import Sequence
from functools import partial

import numpy as np

from airfoil_opt import Airfoil, Case, Progress, Result
from airfoil_opt.aero import flows
from airfoil_opt.aero.solver import TITLES, SolverName
from airfoil_opt.app.analysis import Analyses, Duty, LayerQuestion, PolarQuestion, PressureQuestion, duties_of
from airfoil_opt.app.figures.lineup import Lineup
from airfoil_opt.app.figures.panels import Choices, Panel, outlines, section_choices, sized
from airfoil_opt.geometry.flap import Flap, hinge_point
from airfoil_opt.problem.result import Assessment, PointResult
from airfoil_opt.quantities.shape import measure
from airfoil_opt.report import run_charts, run_tables
from airfoil_opt.report.chart import Chart, Note, series
from airfoil_opt.report.charts import curvature_charts
from airfoil_opt.report.page import Section
from airfoil_opt.report.pressure.contenders import Contender
from airfoil_opt.report.pressure.of_run import point_section
from airfoil_opt.report.pressure.section import pressure_section
from airfoil_opt.report.run_report import run_sections
from airfoil_opt.report.tables import NO_FIGURE, Table, flow_text, shape_table, tripped_text, trips_text

LIBRARY = "Library"
DESIGN_TABS = ("Overview", "Shape", "Polars", "Pressure", "Figures", "Search", LIBRARY)

_NOT_YET = "There is nothing here until there is a design."
_NOTE_CLEARANCE = 0.005  # chords, between the outline and a word above it
_USUAL_LIFT = 0.5  # for the pressure in a flow whose points have no fixed lift or angle


class AnalysisPanels:
    """Of airfoils as they are, in the flows of a case. `pins` are drawn after the `airfoils`."""

    def __init__(
        self, analyses: Analyses, case: Case, airfoils: Sequence[Airfoil], pins: Sequence[Airfoil] = ()
    ) -> None:
        self._analyses, self._case, self._duties = analyses, case, duties_of(case)
        self._solver: str = case.settings.solver.name
        self._airfoils, self._pins = [*airfoils, *pins], pins
        self._names = [airfoil.name for airfoil in self._airfoils]
        self._columns = list(self._names)

    def choices(self, tab: str) -> Choices:
        """The panels of one of the `DESIGN_TABS`."""
        match tab:
            case "Polars":
                return self._polar_choices()
            case "Pressure":
                return self._pressure_choices()
        single = {"Shape": self._shape, "Figures": self._figures, "Search": self._search}
        return {"": single.get(tab, self._overview)}

    def preview(self) -> Panel:
        """The shapes and the drag polars alone, for the side of the library's table."""
        lineup = self._lineup(self._duties[0])
        charts = [outlines(self._airfoils), sized(lineup.charts()[0], is_wide=True)]
        return Panel(self._names, charts, [lineup.table(self._columns)], has_rough=True)

    def _overview(self) -> Panel:
        lineup = self._lineup(self._duties[0])
        drag, lift, *_ = lineup.charts()
        table = lineup.table(self._columns)
        if self._case.settings.flap:
            drag, lift = (
                dataclasses.replace(c, title=c.title.replace(",", " at flap 0°,", 1)) for c in (drag, lift)
            )
            table = dataclasses.replace(table, note="With the flap at 0°.")
        charts = [self._outlines(), drag, self._second_chart(lift)]
        return Panel(self._names, charts, beside=[table, *self._checks()], has_rough=True)

    def _second_chart(self, lift: Chart) -> Chart:
        """What goes beside the overview's drag polar."""
        pressure = self._pressure(self._duties[0], self._lifts(self._duties[0])[-1]).charts[0]
        curves = tuple(
            line for line in pressure.series if line.dashes
        )  # there is no room for the marks' legend
        return dataclasses.replace(pressure, series=curves, is_wide=False)

    def _checks(self) -> list[Table]:
        return []

    def _outlines(self) -> Chart:
        chart, keys = outlines(self._airfoils), self._case.settings.flap
        if keys is None:
            return chart
        flap = Flap(keys.hinge, 0, keys.height)
        hinges = [hinge_point(airfoil, flap) for airfoil in self._airfoils]
        rings = [series(n, [x], [y], dashes=None, marker="ring") for n, (x, y) in enumerate(hinges)]
        upper_side = Flap(keys.hinge, 0, 1)
        top = max(hinge_point(airfoil, upper_side)[1] for airfoil in self._airfoils)
        note = Note("hinge", (hinges[0][0], top + _NOTE_CLEARANCE))
        return dataclasses.replace(chart, series=(*chart.series, *rings), notes=(note,))

    def _lineup(self, duty: Duty) -> Lineup:
        return Lineup.analysed(self._analyses, self._airfoils, duty, self._solver)

    def _shape(self) -> Panel:
        return Panel(
            self._names, [self._outlines(), *curvature_charts(self._airfoils)], [self._shape_table()]
        )

    def _shape_table(self) -> Table:
        return shape_table(zip(self._names, map(measure, self._airfoils), strict=True))

    def _polar_choices(self) -> Choices:
        def panel(duty: Duty) -> Panel:
            return Panel(self._names, self._lineup(duty).charts(), has_rough=True)

        flap = ", flap 0°" if self._case.settings.flap else ""
        return {f"Polars at {flow_text(duty.flow)}{flap}": partial(panel, duty) for duty in self._duties}

    def _pressure_choices(self) -> Choices:
        def panel(duty: Duty, cl: float) -> Panel:
            return self._pressure_panel(self._pressure(duty, cl))

        return {
            f"Cl {cl:z.2f}, {flow_text(duty.flow)}": partial(panel, duty, cl)
            for duty in self._duties
            for cl in self._lifts(duty)
        }

    def _lifts(self, duty: Duty) -> list[float]:
        """The points' own lifts, and for a point at a fixed angle the start's lift there."""
        lifts = set(duty.lifts)
        question = PolarQuestion(self._airfoils[0], duty.flow, duty.signs)
        if duty.alphas and (polar := self._analyses.answer(question, "neuralfoil")):
            lifts |= set(np.interp(duty.alphas, polar.column("alpha"), polar.column("cl")).round(2).tolist())
        return sorted(filter(np.isfinite, lifts), key=abs) or [duty.sign * _USUAL_LIFT]

    def _pressure(self, duty: Duty, cl: float) -> Section:
        questions = [PressureQuestion(airfoil, duty.flow, cl) for airfoil in self._airfoils]
        solver, outcomes = self._analyses.best(questions, self._solver)
        named = zip(self._names, outcomes, strict=True)
        contenders = [Contender.of(name, duty.flow, outcome) for name, outcome in named]
        return pressure_section("", f"Cl {cl:zg}{trips_text(duty.flow)}", contenders, TITLES[solver], lift=cl)

    def _pressure_panel(self, section: Section, text: str = "") -> Panel:
        return dataclasses.replace(Panel.of(section), charts=[*section.charts, self._outlines()], text=text)

    def _figures(self) -> Panel:
        tables = [
            dataclasses.replace(self._lineup(duty).table(self._names), note=flow_text(duty.flow))
            for duty in self._duties
        ]
        return Panel(tables=tables)

    def _search(self) -> Panel:
        return Panel(text=_NOT_YET)


class ProgressPanels(AnalysisPanels):
    """Of the best shape so far, by NeuralFoil, so that XFoil is left to the search, which uses `solver`."""

    def __init__(
        self, analyses: Analyses, case: Case, progress: Progress, solver: SolverName, pins: Sequence[Airfoil]
    ) -> None:
        assert progress.airfoil
        super().__init__(analyses, case, [case.airfoil, progress.airfoil], pins)
        self._progress, self._search_solver, self._solver = progress, solver, "neuralfoil"
        self._names[:2] = f"before: {case.airfoil.name}", "best so far, not confirmed"
        self._columns[:2] = "Before", "So far"

    def _second_chart(self, lift: Chart) -> Chart:
        return lift

    def _search(self) -> Panel:
        history, name = self._progress.history, self._progress.objective_name
        return Panel(charts=[run_charts.search_chart(history, name, self._search_solver, None)])


class ResultPanels(AnalysisPanels):
    """Of a design against its start. The result's own polars are used where it has them."""

    def __init__(self, analyses: Analyses, result: Result, pins: Sequence[Airfoil]) -> None:
        self._result, self._assessments = result, (result.initial, result.optimized)
        super().__init__(
            analyses, result.case, [assessment.airfoil for assessment in self._assessments], pins
        )
        self._solver = result.solver
        self._names[:2] = f"before: {self._names[0]}", f"after: {self._names[1]}"
        self._columns[:2] = "Before", "After"

    def choices(self, tab: str) -> Choices:
        """The report's sections. Polars and pressures are also solved for the pins, and for a preview."""
        if tab in (DESIGN_TABS[0], LIBRARY):
            return super().choices(tab)
        if tab == "Pressure":
            return self._pressure_choices()
        reported = section_choices(run_sections(self._result, self._pins), tab)
        if tab != "Polars":
            return reported
        live = self._polar_choices()
        return live | {title: panel for title, panel in reported.items() if title not in live}

    def _lineup(self, duty: Duty) -> Lineup:
        for assessment in () if self._case.settings.flap else self._assessments:
            own = [(polar, False) for polar in assessment.polars if polar.flow == duty.flow]
            own += [
                (polar, True) for polar in assessment.rough_polars if polar.flow == flows.rough(duty.flow)
            ]
            for polar, is_rough in own:
                question = PolarQuestion(assessment.airfoil, duty.flow, duty.signs, is_rough)
                self._analyses.learn(question, self._result.solver, polar)
        lineup = super()._lineup(duty)
        if lineup.solver != self._result.solver:
            return lineup
        marks = [
            [p for p in assessment.points if p.flow == duty.flow and not p.flap]
            for assessment in self._assessments
        ]
        return dataclasses.replace(lineup, marks=marks)

    def _second_chart(self, lift: Chart) -> Chart:
        if not any(point.flap for assessment in self._assessments for point in assessment.points):
            return lift
        schedule = run_charts.flap_charts(self._result)
        return sized(schedule[0], is_wide=False) if schedule else lift

    def _checks(self) -> list[Table]:
        """In short, to fit beside the charts. The Figures tab has them in full."""
        tables = []
        if table := run_tables.losses_table(self._result):
            named = [
                (f"{name} ({solver})" if solver != NO_FIGURE else name, row)
                for name, solver, *row in table.rows
            ]
            tables.append(
                Table(table.title, ["", "Before", "After"], [[name, *row[:2]] for name, row in named])
            )
        if table := run_tables.off_design_table(self._result):
            rows = [[f"{flow} ({solver})", mean, worst] for flow, solver, _, _, mean, worst in table.rows]
            title = f"Drag off design, against the start{tripped_text(duty.flow for duty in self._duties)}"
            tables.append(Table(title, ["", "Mean", "At worst"], rows))
        return tables

    def _pressure_choices(self) -> Choices:
        def panel(index: int) -> Panel:
            point, pins = points[index], []
            for pin in self._pins if point.cl is not None else ():
                question = PressureQuestion(pin, point.flow, round(point.cl or 0, 3))
                outcome = self._analyses.answer(question, self._result.solver)
                pins.append(Contender.of(pin.name, point.flow, outcome))
            initial, optimized = (self._with_layer(assessment, index) for assessment in self._assessments)
            result = dataclasses.replace(self._result, initial=initial, optimized=optimized)
            text = "A pin is shown at the design's lift, with no flap." if pins else ""
            return self._pressure_panel(point_section(result, index, pins), text)

        points = self._result.optimized.points
        return {_point_title(point): partial(panel, index) for index, point in enumerate(points)}

    def _with_layer(self, assessment: Assessment, index: int) -> Assessment:
        """A result has the boundary layer only at the points that its report draws, and a preview at none."""
        points = list(assessment.points)
        if not points[index].boundary_layer:
            question = LayerQuestion(assessment.airfoil, points[index].flow, points[index], self._case)
            layer = self._analyses.answer(question, self._result.solver)
            points[index] = dataclasses.replace(points[index], boundary_layer=layer)
        return dataclasses.replace(assessment, points=tuple(points))


def _point_title(point: PointResult) -> str:
    """The label of a point in a range has its lift already."""
    if point.cl is None:
        return f"{point.label}, unsolved"
    return point.label if ", Cl " in point.label else f"{point.label}, Cl {point.cl:z.2f}"
