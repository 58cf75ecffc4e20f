"""The whole page: a header that chooses between Design and Compare."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from nicegui import ui

from airfoil_opt.app.page.compare_page import ComparePage
from airfoil_opt.app.page.design_page import DesignPage
from airfoil_opt.app.page.widgets import box, button, message
from airfoil_opt.app.studio import Studio
from airfoil_opt.report.chart import COLOURS

_REFRESH_SECONDS = 0.025
# NiceGUI resizes a plot once Plotly has loaded, even if the plot was removed meanwhile, which is no fault.
_IGNORE_LATE_RESIZE = """<script>addEventListener("unhandledrejection", (event) => {
  if (event.reason?.message?.startsWith("Resize must be passed")) event.preventDefault();
})</script>"""


def style_page() -> None:
    """Before the browser connects, so that the styles come with the page."""
    ui.colors(primary=COLOURS[0])
    ui.add_css(Path(__file__).with_name("style.css"))
    ui.add_head_html(_IGNORE_LATE_RESIZE)
    ui.add_head_html(f"<script>{Path(__file__).with_name('focus.js').read_text(encoding='utf-8')}</script>")


def build_page(studio: Studio, is_own: Callable[[], bool]) -> None:
    """The elements, and a timer that keeps them in step with the studio's threads.

    `is_own` gives false once another tab has taken up the studio.
    """
    client = ui.context.client

    def step(by: int) -> None:
        (studio if tabs.value == "Design" else studio.comparing).step(by)

    @cache
    def compare_page() -> ComparePage:
        """Built when it is first opened, since every element adds to the time of each update."""
        with compare_box:
            return ComparePage(studio)

    def compare_with_start(name: str) -> None:
        tabs.value = "Compare"
        compare_page().compare(name)

    with box("header"):
        ui.label("airfoil-opt").classes("brand")
        with ui.tabs().props("dense no-caps") as tabs:
            ui.tab("Design")
            ui.tab("Compare")
        with box("line"):
            steps = {
                -1: button("Undo", partial(step, -1), "undo"),
                1: button("Redo", partial(step, 1), "redo"),
            }
            for element in steps.values():
                element.props("color=white")
        folder = studio.workspace.folder
        ui.label(f"Folder: {folder.name}").classes("folder").tooltip(str(folder))
    notice = message("notice")
    tabs.value = studio.view.get("page", "Design")
    with box("page") as design_box:
        design = DesignPage(studio, compare_with_start)
    compare_box = box("page")

    def refresh() -> None:
        notice.text = studio.notice
        page = studio.view["page"] = str(tabs.value)
        design_box.visible, compare_box.visible = page == "Design", page == "Compare"
        (design if page == "Design" else compare_page()).refresh()
        history = studio.history if page == "Design" else studio.comparing.history
        for by, element in steps.items():
            element.enabled = history is not None and history.neighbour(by) is not None

    def tend() -> None:
        """A page outlives its connection for a while, and must then leave the studio to the next page."""
        if client.has_socket_connection and is_own():
            refresh()
        elif client.has_socket_connection:
            timer.deactivate()
            ui.navigate.reload()

    tabs.on_value_change(lambda: compare_page().open() if tabs.value == "Compare" else None)
    refresh()
    timer = ui.timer(_REFRESH_SECONDS, tend)
