"""The whole page: a header that chooses between Design and Compare."""

from pathlib import Path

from nicegui import ui

from airfoil_opt.app.page.compare_page import ComparePage
from airfoil_opt.app.page.design_page import DesignPage
from airfoil_opt.app.page.widgets import box
from airfoil_opt.app.studio import Studio
from airfoil_opt.report.chart import COLOURS

_REFRESH_SECONDS = 0.05


def style_page() -> None:
    """Before the browser connects, so that the styles come with the page."""
    ui.colors(primary=COLOURS[0])
    ui.add_css(Path(__file__).with_name("style.css"))


def build_page(studio: Studio) -> None:
    """The elements, and a timer that keeps them in step with the studio's threads."""
    with box("header"):
        ui.label("airfoil-opt").classes("brand")
        with ui.tabs().props("dense no-caps") as tabs:
            ui.tab("Design")
            ui.tab("Compare")
        folder = studio.workspace.folder
        ui.label(f"Folder: {folder.name}").classes("folder").tooltip(str(folder))
    tabs.value = studio.view.get("page", "Design")
    with box("page") as design_box:
        design = DesignPage(studio)
    with box("page") as compare_box:
        compare = ComparePage(studio)

    def refresh() -> None:
        page = studio.view["page"] = str(tabs.value)
        design_box.visible, compare_box.visible = page == "Design", page == "Compare"
        (design if page == "Design" else compare).refresh()

    tabs.on_value_change(compare.offer_airfoils)
    refresh()
    ui.timer(_REFRESH_SECONDS, refresh)
