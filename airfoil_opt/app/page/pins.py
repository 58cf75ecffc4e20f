"""The Pin button, and the menu of the designs that are pinned."""

from functools import partial

from nicegui import ui

from airfoil_opt import InputError
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.app.analysis import duties_of
from airfoil_opt.app.draft import START
from airfoil_opt.app.page.widgets import FIELD, box, button, menu_button, message, outline_picture
from airfoil_opt.app.studio import Pin, Studio
from airfoil_opt.report.tables import figure


class PinMenu:
    """Each pin has a name to edit, what it was designed from and for, and a box that overlays it."""

    def __init__(self, studio: Studio) -> None:
        self._studio = studio
        self._pin = button("Pin", studio.pin, "push_pin")
        self._pinned = menu_button("Pinned", "list", self._list)

    def refresh(self, *, can_pin: bool) -> None:
        """`can_pin` is whether a finished design is on the screen."""
        pins = self._studio.pins
        self._pin.enabled = can_pin and all(pin.search is not self._studio.search for pin in pins)
        self._pinned.text, self._pinned.visible = f"Pinned ({len(pins)})", bool(pins)

    def _list(self, menu: ui.menu) -> None:
        with box("pins"):
            for pin in self._studio.pins:
                with box("pin"):
                    self._entry(pin, menu)

    def _entry(self, pin: Pin, menu: ui.menu) -> None:
        studio = self._studio

        def rename() -> None:
            try:
                studio.rename(pin, name.value)
            except InputError as error:
                fault.text = str(error)
            else:
                fault.text = ""

        with box("line"):
            name = ui.input("Name", value=pin.name).props(f"{FIELD} data-key=pin spellcheck=false")
            name.on("blur", rename).on("keydown.enter", rename)
            outline_picture(studio.held[pin.name])
        fault = message()
        ui.label(_summary(pin)).classes("note")
        with box("line"):
            overlay = ui.checkbox("Overlay", value=pin.is_overlaid).props("dense size=xs").classes("main")
            overlay.on_value_change(lambda event: setattr(pin, "is_overlaid", event.value))
            button("Show", partial(studio.show, pin.search)).on_click(menu.close)
            button("Start from it", lambda: studio.start_from(pin.name)).on_click(menu.close)
            button("Unpin", partial(studio.unpin, pin)).on_click(menu.close)


def _summary(pin: Pin) -> str:
    search, result = pin.search, pin.search.result
    assert result
    numbers = sorted({duty.flow.reynolds for duty in duties_of(search.case)})
    reynolds = " to ".join(dict.fromkeys(f"{each:,.0f}" for each in (numbers[0], numbers[-1])))
    parts = [
        f"From {search.draft[START].strip()}",
        f"Re {reynolds}",
        f"{100 * result.optimized.geometry.thickness:.1f} % thick",
        f"{result.objective_name} {figure(result.optimized.objective, '.4g')} ({TITLES[result.solver]})",
    ]
    if search.is_preview:
        parts.append("preview")
    if result.status != "ok":
        parts.append(result.status)
    return " · ".join(parts)
