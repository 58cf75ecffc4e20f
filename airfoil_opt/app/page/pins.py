"""The menu of the airfoils that are pinned."""

from functools import partial

from nicegui import ui

from airfoil_opt import InputError
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.app.analysis import duties_of
from airfoil_opt.app.draft import START
from airfoil_opt.app.page.widgets import box, button, message, outline_picture
from airfoil_opt.app.shelf import Pin
from airfoil_opt.app.studio import Studio
from airfoil_opt.quantities.shape import measure
from airfoil_opt.report.tables import goal_figures, listed_figures, tripped_text


def list_pins(studio: Studio, menu: ui.menu) -> None:
    """Each pin has a name to edit, what it was designed from and for, and a box that overlays it."""
    with box("pins"):
        for pin in studio.shelf.pins:
            with box("pin"):
                _entry(studio, pin, menu)


def _entry(studio: Studio, pin: Pin, menu: ui.menu) -> None:
    def rename() -> None:
        try:
            studio.rename(pin, name.value)
        except InputError as error:
            fault.text = str(error)
        else:
            fault.text = ""

    with box("line"):
        name = ui.input("Name", value=pin.name).props("data-key=pin")
        name.on("blur", rename).on("keydown.enter", rename)
        outline_picture(pin.airfoil)
    fault = message()
    ui.label(_summary(pin)).classes("note")
    with box("line"):
        overlay = ui.checkbox("Overlay", value=pin.is_overlaid).classes("main")
        overlay.on_value_change(lambda event: setattr(pin, "is_overlaid", event.value))
        if pin.search:
            button("Show", partial(studio.show, pin.search)).on_click(menu.close)
        button("Start from it", lambda: studio.start_from(pin.name)).on_click(menu.close)
        button("Unpin", partial(studio.unpin, pin)).on_click(menu.close)


def _summary(pin: Pin) -> str:
    thickness = f"{100 * measure(pin.airfoil).thickness:.1f} % thick"
    if not (search := pin.search) or not (result := search.result):
        return thickness
    figures = goal_figures(
        (p.goal, p.weight, p.cl, p.cd) for p in result.optimized.points if p.cd and p.cl is not None
    )
    flows = [duty.flow for duty in duties_of(search.case)]
    numbers = sorted({flow.reynolds for flow in flows})
    reynolds = " to ".join(dict.fromkeys(f"{number:,.0f}" for number in (numbers[0], numbers[-1])))
    parts = [
        f"From {search.draft[START].strip()}",
        f"Re {reynolds}{tripped_text(flows)}",
        thickness,
        f"{listed_figures(figures)} ({TITLES[result.solver]})",
    ]
    if search.is_preview:
        parts.append("preview")
    if result.status != "ok":
        parts.append(result.status)
    return " · ".join(parts)
