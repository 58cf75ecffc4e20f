"""Small elements that both halves of the page use. A label shows users' text as text."""

import asyncio
from collections.abc import Callable
from typing import Any

from nicegui import events, ui

from airfoil_opt import Airfoil, AirfoilOptError
from airfoil_opt.app.downloads import File
from airfoil_opt.app.workspace import MOST_UPLOAD_BYTES

_FIELD = "dense outlined stack-label hide-bottom-space no-error-icon"
_PICTURE_POINTS = 61

ui.input.default_props(f"{_FIELD} spellcheck=false autocomplete=off")
ui.select.default_props(f"{_FIELD} options-dense")
ui.checkbox.default_props("dense size=xs")
ui.toggle.default_props("dense no-caps unelevated")
ui.button.default_props("no-caps unelevated")
ui.menu_item.default_props("dense")


class Changes:
    """Tells whether the values differ from those of the last call. Large ones are compared by identity."""

    def __init__(self) -> None:
        self._last: tuple[object, ...] | None = None

    def __call__(self, *values: object) -> bool:
        last, self._last = self._last, values
        if last is None or len(last) != len(values):
            return True
        return not all(
            old is new or (isinstance(new, str | int | dict | list) and old == new)
            for old, new in zip(last, values, strict=True)
        )


def box(classes: str) -> ui.element:
    """A <div> with these CSS classes."""
    return ui.element("div").classes(classes)


def message(classes: str = "fault") -> ui.label:
    """A line that takes no room while it is empty."""
    return ui.label().classes(f"message {classes}")


def button(text: str, on_click: Callable[[], Any] | None, icon: str | None = None) -> ui.button:
    """A flat button. The main action of a form is the only filled button."""
    return ui.button(text, on_click=on_click, icon=icon).props("flat dense no-wrap").classes("quiet")


def menu_button(text: str, icon: str, fill: Callable[[ui.menu], object]) -> ui.button:
    """Its menu is filled anew before it opens, since the browser places a menu by its size."""

    def show() -> None:
        with menu.clear():
            fill(menu)
        menu.open()

    with button(text, show, icon) as element:
        menu = ui.menu().props("no-parent-event")
    return element


def scroll_to(element: ui.element, *, focuses: bool = False) -> None:
    """Bring an element into view, once the browser has drawn it."""
    call = "focus()" if focuses else "scrollIntoView({block: 'nearest'})"
    element.client.run_javascript(f"requestAnimationFrame(() => getHtmlElement({element.id})?.{call})")


def outline_picture(airfoil: Airfoil) -> ui.html:
    """A small drawing of the outline, at true scale."""
    points = " ".join(f"{x:.4f},{-y:.4f}" for x, y in airfoil.resampled(_PICTURE_POINTS))
    middle = -(airfoil.points[:, 1].min() + airfoil.points[:, 1].max()) / 2
    view = f"-0.02 {middle - 0.14:.3f} 1.04 0.28"
    return ui.html(f'<svg viewBox="{view}"><polygon points="{points}"/></svg>', sanitize=False).classes(
        "picture"
    )


def icon_button(icon: str, title: str, on_click: Callable[[], Any]) -> ui.button:
    """A small button with no text. `title` is its tooltip, and what a screen reader calls it."""
    element = ui.button(icon=icon, on_click=on_click, color="grey-7").props("flat dense round size=sm")
    element.props.update({"aria-label": title, "title": title})
    return element


def remove_button(what: str, on_click: Callable[[], Any]) -> ui.button:
    """A small cross."""
    return icon_button("close", f"Remove {what}", on_click)


def file_picker(name: str, take: Callable[[str, bytes], object], fault: ui.label) -> Callable[[Any], None]:
    """Gives a function that makes an element open the file dialog. What `take` refuses goes to `fault`."""

    async def receive(event: events.UploadEventArguments) -> None:
        upload.reset()
        fault.text = ""
        try:
            take(event.file.name, await event.file.read())
        except AirfoilOptError as error:
            fault.text = str(error)

    def refuse() -> None:
        fault.text = f"The file is larger than the limit of {MOST_UPLOAD_BYTES:,} bytes. Is it the right one?"

    upload = ui.upload(
        on_upload=receive, on_rejected=refuse, max_file_size=MOST_UPLOAD_BYTES, auto_upload=True
    )
    upload.classes(f"picker {name}")
    # In the browser itself, which opens a dialog only while it handles the user's click.
    opening = f"() => getElement({upload.id}).$refs.qRef.pickFiles()"
    return lambda element: element.on("click", js_handler=opening)


async def download(make: Callable[[], File]) -> None:
    """Hand a file to the browser, or say why not."""
    try:
        name, content = await asyncio.to_thread(make)
    except AirfoilOptError as error:
        ui.notify(str(error), type="negative")
    else:
        ui.download.content(content, name)
