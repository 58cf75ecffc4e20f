"""The Download menu, for any airfoil on the screen."""

import asyncio
from functools import partial

from nicegui import ui

from airfoil_opt import Airfoil, AirfoilOptError, Result
from airfoil_opt.app import downloads
from airfoil_opt.app.draft import START
from airfoil_opt.app.page.polars_dialog import PolarsDialog
from airfoil_opt.app.page.widgets import box, download
from airfoil_opt.app.search import Search
from airfoil_opt.app.studio import Studio
from airfoil_opt.report.chart import shortened

# The title of each format, by its name. The second group is drawn at the chord's length.
_TABLES = {"selig": "Coordinates (.dat)", "lednicer": "Lednicer's layout (.dat)", "csv": "Table (.csv)"}
_DRAWINGS = {"dxf": "Drawing (.dxf)", "svg": "Outline (.svg)", "sldcrv": "SolidWorks curve"}
_LONGEST_CHOICE = 24


def airfoil_items(studio: Studio, airfoils: dict[str, Airfoil], texts: dict[str, str]) -> None:
    """A choice among the named `airfoils`, and what can be done with the chosen one.

    `texts` fill the form for its polars.
    """
    titles = {name: shortened(name, _LONGEST_CHOICE) for name in airfoils}
    choice = ui.toggle(titles, value=next(iter(airfoils))).classes("choices")

    async def send(format: str) -> None:
        size = chord.value if format in _DRAWINGS else None
        await download(partial(downloads.airfoil_file, airfoils[choice.value], format, size))

    for format, title in _TABLES.items():
        ui.menu_item(title, partial(send, format))
    with box("line with-option"):
        with box("main"):
            for format, title in _DRAWINGS.items():
                ui.menu_item(title, partial(send, format))
        chord = ui.input("Chord, mm", value=studio.view.get("chord", "100"))
        chord.on_value_change(lambda: studio.view.update(chord=chord.value))
    ui.menu_item(
        "Polars for another program…", lambda: PolarsDialog(studio, lambda: [airfoils[choice.value]], texts)
    )
    ui.menu_item("Pin this airfoil", lambda: studio.pin_airfoil(choice.value, airfoils[choice.value]))
    ui.separator()


def run_items(studio: Studio, search: Search, result: Result) -> None:
    """What only a design has: its report, its case and its run folder."""

    async def send_case() -> None:
        name = search.draft[START].strip()
        start = None if name in studio.shelf.held or studio.shelf.is_spare(name) else name
        if search.is_preview or result.status == "interrupted":
            ui.notify("The search was stopped. On the command line, this case goes on past this design.")
        await download(partial(downloads.case_file, search.case, start))

    async def save() -> None:
        if search.is_preview:
            ui.notify("A preview is no run of its case. Press Design first.", type="negative")
            return
        try:
            ui.notify(f"Saved in {await asyncio.to_thread(studio.workspace.save, result)}")
        except AirfoilOptError as error:
            ui.notify(str(error), type="negative")

    ui.menu_item("Report (.html)", lambda: download(partial(downloads.report_file, result)))
    ui.menu_item("Case for the command line", send_case)
    ui.menu_item("Save as a run under runs/", save)
