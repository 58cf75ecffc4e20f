"""The Library tab: the ranking as a table with outlines."""

import dataclasses
from collections.abc import Callable
from functools import partial

from nicegui import ui

from airfoil_opt import Airfoil
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.app.analysis import duties_of
from airfoil_opt.app.figures.design import AnalysisPanels
from airfoil_opt.app.figures.panels import Panel
from airfoil_opt.app.page.widgets import Changes, box, button, message, outline_picture
from airfoil_opt.app.search import is_same_design
from airfoil_opt.app.studio import Ranked, Studio
from airfoil_opt.notebook import Row
from airfoil_opt.report.tables import tripped_text
from airfoil_opt.study.ranking.tables import standing_figures


class Library:
    """A click on a row previews its airfoil beside the start.

    `rank` begins or stops the ranking, `compare` takes a name to the Compare page, and `leave` goes to
    another tab.
    """

    def __init__(
        self,
        studio: Studio,
        rank: Callable[[], object],
        compare: Callable[[str], object],
        leave: Callable[[], object],
    ) -> None:
        self._studio, self._compare, self._leave = studio, compare, leave
        self._has_new_ranking, self._has_new_case = Changes(), Changes()
        self._rows: dict[str, ui.element] = {}
        self.chosen: Airfoil | None = None
        self._is_current = True
        with box("line"):
            self._note = message("note main")
            self._rank = button("Rank the library", rank, "leaderboard")
        self._table = box("ranking")

    def refresh(self) -> None:
        """Bring the table and its heading in step with the studio."""
        studio, job, ranked = self._studio, self._studio.ranking, self._studio.ranked
        if self._has_new_ranking(ranked):
            self._draw(ranked)
        if self._has_new_case(ranked, studio.settled):
            self._is_current = ranked is None or is_same_design(ranked.case, studio.settled)
        self._rank.text = "Stop ranking" if job and job.is_running else "Rank the library"
        if job and job.is_running:
            self._note.text = f"{job.title}: {job.share_done:.0%}"
        elif job and job.error:
            self._note.text = str(job.error)
        elif ranked is None:
            self._note.text = "Score every airfoil of the library by the form's points and limits."
        elif self._is_current:
            self._note.text = _verdict(ranked)
        else:
            self._note.text = f"For earlier settings: {_verdict(ranked)}"

    def sources(self) -> list[object]:
        """What `panel` depends on."""
        return [self._studio.settled, self.chosen]

    def panel(self) -> Panel:
        """The chosen airfoil against the start."""
        case = self._studio.settled
        airfoils = [case.airfoil, *filter(None, [self.chosen])]
        return AnalysisPanels(self._studio.analyses, case, airfoils).preview()

    def _draw(self, ranked: Ranked | None) -> None:
        self._rows, self.chosen = {}, None
        with self._table.clear():
            if ranked is None:
                return
            ranking = ranked.ranking
            leaders = ranking.standings[: ranking.request.top]
            goals = [standing_figures(ranking, standing)[0] for standing in leaders]
            with box("ranked head"):
                for title in ("", "", "Airfoil", goals[0].title if goals else "", "t/c", "Camber", ""):
                    ui.label(title)
            for row, standing, goal in zip(ranking.table(), leaders, goals, strict=False):
                airfoil = dataclasses.replace(ranking.airfoil_of(standing), name=standing.label)
                self._row(row, goal.text, airfoil, ranking.request.solver.name)
                if standing is ranking.best:
                    self._choose(airfoil)
            for warning in ranking.warnings:
                message("note").text = f"Warning: {warning}"

    def _row(self, row: Row, figure: str, airfoil: Airfoil, solver: str) -> None:
        name = airfoil.name

        def use(action: Callable[[str], object]) -> None:
            # The library's own name would give the airfoil the other way up.
            action(self._studio.shelf.hold(airfoil) if row["upside_down"] else name)

        with box("ranked").on("click", partial(self._choose, airfoil)) as self._rows[name]:
            ui.label(str(row["rank"]))
            outline_picture(airfoil)
            ui.label(name).classes("name")
            ui.label(figure)
            ui.label(f"{100 * row['thickness']:.1f} %")
            ui.label(f"{100 * row['camber']:z.1f} %")
            with box("line"):
                button("Compare", partial(use, self._compare)).props["aria-label"] = f"Compare {name}"
                button("Start", partial(use, self._start_from)).props["aria-label"] = f"Start from {name}"
            remarks = [f"Misses: {row['misses']}"] if row["misses"] else []
            if row["solver"] != solver:
                remarks.append(f"By {TITLES[row['solver']]}")
            if row["supersonic"]:
                remarks.append("Partly supersonic, so its figures are void")
            message("note remark").text = ". ".join(remarks)

    def _choose(self, airfoil: Airfoil) -> None:
        self.chosen = airfoil
        for name, row in self._rows.items():
            row.classes(replace="ranked chosen" if name == airfoil.name else "ranked")

    def _start_from(self, name: str) -> None:
        self._studio.start_from(name)
        self._leave()


def _verdict(ranked: Ranked) -> str:
    trips = tripped_text(duty.flow for duty in duties_of(ranked.case)).removeprefix(", ")
    return ranked.ranking.verdict + (f" Flow: {trips}." if trips else "")
