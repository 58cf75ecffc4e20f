"""The form's sections for the flow, the design points and the flap."""

from functools import partial

from nicegui import events, ui

from airfoil_opt.app.draft import Draft
from airfoil_opt.app.page.form.fields import Fields
from airfoil_opt.app.page.widgets import FIELD, box, button, remove_button
from airfoil_opt.case.schema import FlapKeys
from airfoil_opt.case.text.document import Key
from airfoil_opt.case.values import STALL

_GOALS = {"drag": "Drag", "lift_to_drag": "L/D", "sink": "Sink", "lift": "Lift", "none": "None"}
# What a point of each kind begins with.
_KINDS: dict[str, dict[Key, str]] = {
    "Cl": {("cl",): "0.5"},
    "Range": {("cl", "from"): "0.2", ("cl", "to"): "0.8"},
    "Angle": {("alpha",): "4"},
    "Stall": {("cl",): STALL, ("goal",): "none", ("limits", "cl", "min"): "start"},
}
_LABELS = {"cl": "Cl", "from": "From Cl", "to": "To Cl", "alpha": "Angle °"}


def flow_form(fields: Fields) -> None:
    """The flow that holds at every point without one of its own."""
    ui.label("Flow").classes("heading title")
    with fields.row():
        if ("flow", "reynolds_sqrt_cl") in fields.draft:
            fields.text(("flow", "reynolds_sqrt_cl"), "Re·√Cl").classes("double")
        if ("flow", "reynolds") in fields.draft or ("flow", "reynolds_sqrt_cl") not in fields.draft:
            fields.text(("flow", "reynolds"), "Reynolds", "1e6").classes("double")
        fields.text(("flow", "mach"), "Mach", "0")
        fields.text(("flow", "n_crit"), "Ncrit", "9")
        fields.text(("flow", "transition", "upper"), "Upper trip", "free").classes("wider")
        fields.text(("flow", "transition", "lower"), "Lower trip", "free").classes("wider")


def points_form(fields: Fields) -> None:
    """A row for each point."""
    count = fields.draft.count("points")
    with box("line title"):
        ui.label("Points").classes("heading")
        button("Add a point", partial(_set_kind, fields, count, "Cl"), "add")
    for index in range(count):
        with fields.row():
            _point(fields, index)


def flap_form(fields: Fields) -> None:
    """A switch, and the hinge and travel while it is on."""

    def switch(event: events.ValueChangeEventArguments) -> None:
        if event.value:
            fields.draft.update({("flap", key): f"{value:g}" for key, value in FlapKeys()})
        else:
            for index in range(fields.draft.count("points")):
                fields.draft.remove("points", index, "flap")
            fields.draft.remove("flap")
        fields.redraw()

    has_flap = bool(fields.draft.under("flap"))
    with box("line title"):
        ui.label("Flap").classes("heading")
        ui.switch(value=has_flap, on_change=switch).props("dense aria-label=Flap")
    if has_flap:
        with fields.row():
            for key, label in (("hinge", "Hinge x/c"), ("min", "Least angle °"), ("max", "Greatest angle °")):
                fields.text(("flap", key), label, f"{getattr(FlapKeys(), key):g}")


def _point(fields: Fields, index: int) -> None:
    point, kind = ("points", index), kind_of(fields.draft, index)
    picker = ui.select(list(_KINDS), label=f"Point {index + 1}", value=kind).props(f"{FIELD} options-dense")
    picker.classes("kind").on_value_change(lambda event: _set_kind(fields, index, event.value))
    for key in _KINDS[kind]:
        if key[-1] in _LABELS:
            fields.text((*point, *key), _LABELS[str(key[-1])])
    fields.choice((*point, "goal"), "Goal", _GOALS).classes("kind")
    fields.text((*point, "weight"), "Weight", "1")
    remove_button(f"point {index + 1}", partial(fields.remove, *point))


def kind_of(draft: Draft, index: int) -> str:
    """Cl, Range, Angle or Stall."""
    if ("points", index, "cl", "from") in draft:
        return "Range"
    if ("points", index, "alpha") in draft:
        return "Angle"
    return "Stall" if draft.get(("points", index, "cl")) == STALL else "Cl"


def _set_kind(fields: Fields, index: int, kind: str) -> None:
    draft = fields.draft
    for key in (("cl",), *_KINDS[kind_of(draft, index)]):
        draft.remove("points", index, *key)
    draft.update({("points", index, *key): text for key, text in _KINDS[kind].items()})
    fields.redraw()
