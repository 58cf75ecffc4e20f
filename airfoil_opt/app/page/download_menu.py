"""The Design page's Download menu."""

import asyncio
from collections.abc import Callable
from functools import partial

from nicegui import ui

from airfoil_opt import AirfoilOptError, Result
from airfoil_opt.app import downloads
from airfoil_opt.app.comparing import texts_of
from airfoil_opt.app.draft import START
from airfoil_opt.app.page.polars_dialog import PolarsDialog
from airfoil_opt.app.page.widgets import FIELD, box, button, download
from airfoil_opt.app.studio import Studio


def download_menu(studio: Studio) -> ui.button:
    """The button, which the page enables only while there is a design of the form as it stands."""
    view = studio.view

    def item(text: str, make: Callable[[Result], downloads.File]) -> None:
        ui.menu_item(text, lambda: download(partial(make, _result(studio))))

    with button("Download", None, "download") as element, ui.menu():
        item("Coordinates (.dat)", lambda result: downloads.design_file(result, ".dat"))
        with box("line with-option"):
            with box("main"):
                item("Drawing (.dxf)", lambda result: downloads.design_file(result, ".dxf", chord.value))
                item("SolidWorks curve", lambda result: downloads.design_file(result, ".sldcrv", chord.value))
            chord = ui.input("Chord, mm", value=view.get("chord", "100")).props(FIELD)
            chord.on_value_change(lambda: view.update(chord=chord.value))
        ui.menu_item("Polars for another program…", partial(_open_polars, studio))
        item("Report (.html)", downloads.report_file)
        ui.menu_item("Case for the command line", partial(_download_case, studio))
        ui.separator()
        ui.menu_item("Save as a run under runs/", partial(_save, studio))
    return element


def _result(studio: Studio) -> Result:
    assert studio.search and studio.search.result
    return studio.search.result


def _open_polars(studio: Studio) -> None:
    airfoil = _result(studio).optimized.airfoil
    PolarsDialog(studio, lambda: [airfoil], texts_of(studio.settled))


async def _download_case(studio: Studio) -> None:
    search = studio.search
    assert search
    start = search.draft[START].strip()
    if search.is_preview or _result(studio).status == "interrupted":
        ui.notify("The search was stopped. On the command line, this case goes on past this design.")
    await download(partial(downloads.case_file, search.case, None if start in studio.held else start))


async def _save(studio: Studio) -> None:
    if studio.search and studio.search.is_preview:
        ui.notify("A preview is no run of its case. Press Design first.", type="negative")
        return
    try:
        ui.notify(f"Saved in {await asyncio.to_thread(studio.workspace.save, _result(studio))}")
    except AirfoilOptError as error:
        ui.notify(str(error), type="negative")
