"""The form's sections for what the design must keep, and for the limits."""

from collections.abc import Callable
from functools import partial

from nicegui import events, ui

from airfoil_opt import Result
from airfoil_opt.app.draft import Draft
from airfoil_opt.app.page.form.fields import Fields
from airfoil_opt.app.page.form.points_form import kind_of
from airfoil_opt.app.page.widgets import box, button, menu_button, remove_button
from airfoil_opt.case.text.document import Key, key_text
from airfoil_opt.case.text.numbers import parse_number
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES

# A slider's ends and step: the span of common sections. It grows to take a value that is typed.
_SLIDERS = {
    "thickness": (0.05, 0.25, 0.001),
    "thickness_at": (0.005, 0.2, 0.001),
    "thickness_position": (0.15, 0.6, 0.005),
    "camber": (-0.02, 0.1, 0.001),
    "area": (0.03, 0.17, 0.001),
    "leading_edge_radius": (0.002, 0.04, 0.0005),
    "trailing_edge_angle": (0, 35, 0.5),
    "trailing_edge_hook": (0, 20, 0.5),
    "trailing_edge_wedge": (0, 20, 0.5),
    "cl": (0, 2.5, 0.01),
    "cd": (0.003, 0.03, 0.0001),
    "cm": (-0.25, 0.05, 0.002),
    "lift_to_drag": (0, 200, 1),
    "cp_min": (-5, 0, 0.05),
    "local_mach": (0.3, 1.2, 0.01),
}
_SIGNS = {"min": "≥", "max": "≤"}
_STATIONS = ("constraints", "thickness_at")
_REAR_SPAR = "0.7"  # x/c of a new station
_KEEPS = {"stall": ("Stall", "0.02"), "rough": ("Rough", "2%"), "turbulent": ("Turbulent", "1%")}


def keep_form(fields: Fields) -> None:
    """A checkbox for each thing that `keep` can hold, and its allowance while that is ticked."""

    def tick(name: str, event: events.ValueChangeEventArguments) -> None:
        if event.value:
            fields.draft["keep", name] = ""
        else:
            fields.draft.remove("keep", name)
        fields.owner.redraw()

    with box("line title"):
        ui.label("Keep").classes("heading")
        ui.label("no worse than the start").classes("note")
    with fields.row("line keeps"):
        for name, (title, allowance) in _KEEPS.items():
            is_kept = ("keep", name) in fields.draft
            with box("line"):
                ui.checkbox(title, value=is_kept, on_change=partial(tick, name)).props("dense size=xs")
                if is_kept:
                    fields.text(("keep", name), "Within", allowance)


class LimitsForm:
    """Each bound has a field, a slider and its cost. `redesign` is called when a slider moves."""

    def __init__(self, fields: Fields, redesign: Callable[[], object]) -> None:
        self._fields, self._redesign = fields, redesign
        self._rows: dict[Key, tuple[ui.slider, ui.label]] = {}
        self._is_placing = False  # a slider, to match its field
        with box("line title"):
            ui.label("Limits").classes("heading")
            menu_button("Add a limit", "add", self._offer)
        for key in sorted(filter(_is_bound, fields.draft), key=lambda key: key[0]):
            self._row(key)

    def show(self, result: Result | None) -> None:
        """Say what each limit costs in this result, and move the sliders of relative bounds to match."""
        costs = {(each.key, each.side): each.text for each in result.limit_costs} if result else {}
        checks = {(each.key, each.side): each for each in result.optimized.limits} if result else {}
        for key, (_, line) in self._rows.items():
            bound = (key_text(key[:-1]), str(key[-1]))
            line.text = f"Binds. {costs[bound]} (NeuralFoil)" if bound in costs else ""
            if bound in checks and checks[bound].expression:
                self._place(key, checks[bound].bound)

    def _row(self, key: Key) -> None:
        fields, (low, high, step) = self._fields, _SLIDERS[_quantity(key)]
        title, followed = _title(fields.draft, key), ""
        with fields.row("line limit"):
            if key[:2] == _STATIONS and (*key[:3], "x") not in fields.elements:
                fields.text((*key[:3], "x"), "At x/c").classes("station")
            field = fields.text(key, title).classes("bound")
            slider = ui.slider(min=low, max=high, step=step).props("dense")
            slider.props.update({"aria-label": title, "data-slider": key_text(key)})
            remove_button(title, partial(self._remove, key))
        self._rows[key] = slider, ui.label().classes("note cost")

        def follow_field() -> None:
            nonlocal followed
            field.label = _title(fields.draft, key)  # its point may have a new name
            if followed != field.value:
                followed = field.value
                try:
                    self._place(key, parse_number(field.value))
                except ValueError:
                    self._place(key, None)

        def follow_slider() -> None:
            nonlocal followed
            if not self._is_placing:
                followed = f"{slider.value:z.6g}"
                fields.put(key, followed)
                self._redesign()

        follow_field()
        fields.followers.append(follow_field)
        slider.on_value_change(follow_slider)

    def _place(self, key: Key, value: float | None) -> None:
        """The slider has its usual span, widened while the value lies outside. None hides its knob."""
        slider, (low, high, _) = self._rows[key][0], _SLIDERS[_quantity(key)]
        self._is_placing = True
        slider.props["min"], slider.props["max"] = (
            (low, high) if value is None else (min(low, value), max(high, value))
        )
        slider.value = value
        self._is_placing = False

    def _offer(self, _: ui.menu) -> None:
        """A list of the shape's limits, or of those of the point that is chosen above it."""
        draft = self._fields.draft

        def list_limits() -> None:
            ranges: list[Key] = [("constraints", name) for name in SHAPE_QUANTITIES]
            ranges.append((*_STATIONS, draft.count(*_STATIONS)))
            if place.value >= 0:
                is_lift_free = kind_of(draft, place.value) not in ("Cl", "Range")
                names = [name for name in POINT_QUANTITIES if name != "cl" or is_lift_free]
                ranges = [("points", place.value, "limits", name) for name in names]
            with grid.clear():
                for above in ranges:
                    ui.label(_quantity_title((*above, "min")))
                    for side, word in (("min", "at least"), ("max", "at most")):
                        key = (*above, side)
                        choice = button(word, partial(self._add, key))
                        choice.set_enabled(key not in draft).props["aria-label"] = _title(draft, key)

        places = {-1: "Shape"} | {n: _point_title(draft, n) for n in range(draft.count("points"))}
        place = ui.toggle(places, value=-1, on_change=list_limits).props("dense no-caps unelevated")
        place.classes("limit-places")
        grid = box("limit-menu")
        list_limits()

    def _add(self, key: Key) -> None:
        self._fields.draft[key] = "start"
        if key[:2] == _STATIONS:
            self._fields.draft[(*key[:3], "x")] = _REAR_SPAR
        self._fields.owner.redraw()

    def _remove(self, key: Key) -> None:
        is_last_of_station = key[:2] == _STATIONS and sum(each[:3] == key[:3] for each in self._rows) == 1
        self._fields.remove(*(key[:3] if is_last_of_station else key))


def _quantity(key: Key) -> str:
    return str(key[1] if key[0] == "constraints" else key[-2])


def _is_bound(key: Key) -> bool:
    return key[-1] in _SIGNS and _quantity(key) in _SLIDERS


def _point_title(draft: Draft, index: int) -> str:
    return draft.get(("points", index, "name"), "").strip() or f"point {index + 1}"


def _quantity_title(key: Key) -> str:
    title = (
        "spar thickness"
        if key[:2] == _STATIONS
        else {**SHAPE_QUANTITIES, **POINT_QUANTITIES}[_quantity(key)].title
    )
    return title[0].upper() + title[1:]


def _title(draft: Draft, key: Key) -> str:
    place = f" at {_point_title(draft, int(key[1]))}" if key[0] == "points" else ""
    return f"{_quantity_title(key)}{place} {_SIGNS[str(key[-1])]}"
