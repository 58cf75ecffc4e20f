"""The form's sections for what the design must keep, and for the limits."""

import math
from collections.abc import Callable, Iterable
from functools import partial

from nicegui import events, ui

from airfoil_opt import Case, Result
from airfoil_opt.app.draft import Draft
from airfoil_opt.app.page.form.fields import Fields
from airfoil_opt.app.page.form.points_form import kind_of
from airfoil_opt.app.page.widgets import box, button, menu_button, remove_button
from airfoil_opt.case.orientation import is_upside_down
from airfoil_opt.case.text.document import Key, key_text
from airfoil_opt.case.text.numbers import parse_number
from airfoil_opt.quantities.keeps import ALLOWANCES, MEANINGS, STEP_UNITS
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.quantity import Quantity
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES, thickness_at

_SLIDER_STEPS = 200  # at the least
SIGNS = {"min": "≥", "max": "≤"}
_STATIONS = ("constraints", "thickness_at")
_REAR_SPAR = "0.7"  # x/c of a new station


def _keep_form(fields: Fields) -> None:
    """A checkbox for each thing that `keep` can hold, and its allowance while that is ticked."""

    def tick(names: Iterable[str], event: events.ValueChangeEventArguments) -> None:
        for name in names:
            if event.value:
                fields.draft.setdefault(("keep", name), "")
            else:
                fields.draft.remove("keep", name)
        fields.owner.redraw()

    with box("line title"):
        ui.label("Keep").classes("heading")
        ui.label("no worse than the start").classes("note")
    with fields.row("line keeps"):
        for name, size in ALLOWANCES.items():
            is_kept = ("keep", name) in fields.draft
            with box("line"):
                tick_box = ui.checkbox(
                    name.replace("_", " ").capitalize(), value=is_kept, on_change=partial(tick, [name])
                )
                tick_box.props["title"] = MEANINGS[name]
                if is_kept:
                    fields.text(
                        ("keep", name), "Within", f"{size:g}" if name in STEP_UNITS else f"{100 * size:g}%"
                    )
        keeps_all = all(("keep", name) in fields.draft for name in ALLOWANCES)
        ui.checkbox("All", value=keeps_all, on_change=partial(tick, ALLOWANCES))


class LimitsForm:
    """The keeps, and the limits. Each bound has a field, a slider and its cost.

    `begin_drag` is called when the user takes hold of a slider, and `redesign` when it moves.
    """

    def __init__(
        self, fields: Fields, begin_drag: Callable[[], object], redesign: Callable[[], object]
    ) -> None:
        self._fields, self._begin_drag, self._redesign = fields, begin_drag, redesign
        self._rows: dict[Key, tuple[ui.slider, ui.label]] = {}
        self._is_placing = False  # a slider, to match its field
        self._is_upside_down = False  # whether the case is at negative lift
        _keep_form(fields)
        self._keep_costs = ui.label().classes("note cost keep-cost")
        with box("line title"):
            ui.label("Limits").classes("heading")
            menu_button("Add a limit", "add", self._offer)
        for key in sorted(filter(_is_bound, fields.draft), key=lambda key: (key[0], key[:2] == _STATIONS)):
            self._row(key)

    def show(self, result: Result | None, case: Case) -> None:
        """Say what each limit costs in this result, and fit the sliders to it and to the case's way up."""
        was_upside_down, self._is_upside_down = self._is_upside_down, is_upside_down(case)
        shape = case.start.resolved(case.settings.constraints)
        costs = {(cost.key, cost.side): cost.text for cost in result.limit_costs} if result else {}
        checks = {(check.key, check.side): check for check in result.optimized.limits} if result else {}
        kept = [text for (key, _), text in costs.items() if key.startswith("keep")]
        self._keep_costs.text = f"Binds. {'; '.join(kept)} (NeuralFoil)" if kept else ""
        for key, (slider, line) in self._rows.items():
            if was_upside_down != self._is_upside_down:
                self._place(key, slider.value)
            bound = (key_text(key[:-1]), str(key[-1]))
            line.text = f"Binds. {costs[bound]} (NeuralFoil)" if bound in costs else ""
            if bound in checks and checks[bound].expression:
                self._place(key, checks[bound].bound)
            elif key[1] in SHAPE_QUANTITIES and "start" in self._fields.draft.get(key, ""):
                self._place(key, getattr(getattr(shape, str(key[1])), bound[1], None))

    def _row(self, key: Key) -> None:
        fields, (low, high, step) = self._fields, _travel(_quantity(key))
        title, followed = _title(fields.draft, key), ""
        with fields.row("line limit"):
            if key[:2] == _STATIONS and (*key[:3], "x") not in fields.elements:
                fields.text((*key[:3], "x"), "At x/c").classes("station")
            field = fields.text(key, title).classes("bound")
            slider = ui.slider(min=low, max=high, step=step).props("dense")
            slider.props.update({"aria-label": title, "data-slider": key_text(key)})
            # Both reach the server before the value that they cause. A key that is held down is one drag.
            slider.on("pointerdown.capture", self._begin_drag, [])
            slider.on("keydown.capture", self._begin_drag, js_handler="(event) => event.repeat || emit()")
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
        slider, quantity = self._rows[key][0], _quantity(key)
        low, high, step = _travel(quantity)
        if quantity.flips_sign and self._is_upside_down:
            low, high = -high, -low
        if value is not None:
            if quantity.flips_sign and -high <= value <= -low and not low <= value <= high:
                low, high = -high, -low  # a point on the other side of zero lift
            steps = round(value / step, 6)
            low = min(low, round(math.floor(steps) * step, 12))
            high = max(high, round(math.ceil(steps) * step, 12))
        self._is_placing = True
        slider.props["min"], slider.props["max"] = low, high
        slider.value = value
        self._is_placing = False

    def _offer(self, _: ui.menu) -> None:
        """A list of the shape's limits, or of those of the point that is chosen above it."""
        draft = self._fields.draft

        def list_limits() -> None:
            ranges: list[Key] = [("constraints", name) for name in SHAPE_QUANTITIES]
            ranges.append((*_STATIONS, draft.count(*_STATIONS)))
            if place.value >= 0:
                names = _point_limits(kind_of(draft, place.value))
                ranges = [("points", place.value, "limits", name) for name in names]
            with grid.clear():
                for above in ranges:
                    lower = (*above, "min")
                    ui.label(_quantity_title(lower)).props["title"] = _quantity(lower).meaning
                    for side, word in (("min", "at least"), ("max", "at most")):
                        key = (*above, side)
                        choice = button(word, partial(self._add, key))
                        choice.set_enabled(key not in draft).props["aria-label"] = _title(draft, key)

        places = {-1: "Shape"} | {n: draft.label(n) for n in range(draft.count("points"))}
        place = ui.toggle(places, value=-1, on_change=list_limits)
        place.classes("choices")
        grid = box("limit-menu")
        list_limits()

    def _add(self, key: Key) -> None:
        if key[:2] == _STATIONS:
            self._fields.draft[(*key[:3], "x")] = _REAR_SPAR
        self._fields.add(key, "start")

    def _remove(self, key: Key) -> None:
        is_last_of_station = key[:2] == _STATIONS and sum(row[:3] == key[:3] for row in self._rows) == 1
        self._fields.remove(*(key[:3] if is_last_of_station else key))


def _quantity(key: Key) -> Quantity:
    """That of a bound's key."""
    if key[:2] == _STATIONS:
        return thickness_at(float(_REAR_SPAR))
    return (SHAPE_QUANTITIES if key[0] == "constraints" else POINT_QUANTITIES)[str(key[-2])]


def _is_bound(key: Key) -> bool:
    is_of_quantity = key[:2] == _STATIONS or "limits" in key or (len(key) == 3 and key[1] in SHAPE_QUANTITIES)
    return key[-1] in SIGNS and is_of_quantity


def _travel(quantity: Quantity) -> tuple[float, float, float]:
    """Its slider's ends, and a round step: 1, 2 or 5 times a power of ten."""
    low, high = quantity.usual or quantity.plausible
    most = (high - low) / _SLIDER_STEPS * (1 + 1e-9)
    steps = (float(f"{digit}e{math.floor(math.log10(most))}") for digit in (1, 2, 5))
    return low, high, max(step for step in steps if step <= most)


def _point_limits(kind: str) -> list[str]:
    """The quantities that a point of this kind can limit."""
    if kind in ("Cl max", "Cl min"):
        return [name for name, quantity in POINT_QUANTITIES.items() if quantity.at_stall]
    fixed = "alpha" if kind == "Angle" else "cl"
    return [name for name in POINT_QUANTITIES if name != fixed]


def _quantity_title(key: Key) -> str:
    title = "spar thickness" if key[:2] == _STATIONS else _quantity(key).title
    return title[0].upper() + title[1:]


def _title(draft: Draft, key: Key) -> str:
    place = f" at {draft.label(int(key[1]))}" if key[0] == "points" else ""
    return f"{_quantity_title(key)}{place} {SIGNS[str(key[-1])]}"
