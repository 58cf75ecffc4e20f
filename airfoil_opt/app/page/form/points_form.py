"""The form's sections for the flow, the design points and the flap."""

from functools import partial

from nicegui import events, ui

from airfoil_opt.app.draft import FREE, Draft, number_text
from airfoil_opt.app.page.form.fields import Fields
from airfoil_opt.app.page.widgets import box, button, icon_button, remove_button
from airfoil_opt.app.studio import FOLD
from airfoil_opt.case.defaults import N_CRIT, REYNOLDS
from airfoil_opt.case.schema import FlapKeys
from airfoil_opt.case.text.document import Key
from airfoil_opt.quantities.goals import GOALS, NO_GOAL

_GOALS = {name: goal.title for name, goal in GOALS.items() if name != NO_GOAL} | {NO_GOAL: "None"}
# What a point of each kind begins with.
_KINDS: dict[str, dict[Key, str]] = {
    "Cl": {("cl",): "0.5"},
    "Range": {("cl", "from"): "0.2", ("cl", "to"): "0.8"},
    "Angle": {("alpha",): "4"},
    "Cl max": {("cl",): "max", ("goal",): NO_GOAL, ("limits", "cl", "min"): "start"},
    "Cl min": {("cl",): "min", ("goal",): NO_GOAL, ("limits", "cl", "max"): "start"},
}
_TARGET_LABELS = {"cl": "Cl", "from": "From", "to": "To", "alpha": "Angle °"}
_REYNOLDS_LABELS = {"reynolds": "Re", "reynolds_sqrt_cl": "Re·√Cl"}
# The rest of a flow: each key, its label, and what holds if no one sets it.
_STREAM: dict[Key, tuple[str, str]] = {
    ("mach",): ("Mach", "0"),
    ("n_crit",): ("Ncrit", number_text(N_CRIT)),
    ("transition", "upper"): ("Upper trip", FREE),
    ("transition", "lower"): ("Lower trip", FREE),
}
_FLAP_LABELS = {"hinge": "Hinge x/c", "height": "Hinge height", "min": "Least °", "max": "Greatest °"}


def flow_form(fields: Fields) -> None:
    """The flow that holds at every point without one of its own."""
    kind = _reynolds_kind(fields.draft, ("flow",))
    with box("line title"):
        ui.label("Flow").classes("heading")
        toggle = ui.toggle({"reynolds": "Fixed Re", "reynolds_sqrt_cl": "Fixed Re·√Cl"}, value=kind)
        toggle.on_value_change(partial(_swap_reynolds, fields, ("flow",)))
    with fields.row():
        default = number_text(REYNOLDS) if kind == "reynolds" else None
        fields.text(("flow", kind), _REYNOLDS_LABELS[kind], default).classes("double")
        for key, (label, default) in _STREAM.items():
            fields.text(("flow", *key), label, default).classes("wider" if len(key) > 1 else "")


def points_form(fields: Fields, view: dict[str, str]) -> None:
    """Each point has two lines. `view` remembers whose second line the user has folded or unfolded."""
    count = fields.draft.count("points")
    with box("line title"):
        ui.label("Points").classes("heading")
        button("Add a point", partial(_set_kind, fields, count, "Cl"), "add")
    for index in range(count):
        with fields.row("point"):
            _point(fields, index, view)


def _point(fields: Fields, index: int, view: dict[str, str]) -> None:
    """Its second line has its flow, flap and weight. The button is coloured while that line has a value."""

    def has_own() -> bool:
        return any(fields.draft.get(key, "").strip() for key in own_keys)

    def show(is_open: bool) -> None:
        second.visible, fold.props["aria-expanded"] = is_open, str(is_open).lower()

    def switch() -> None:
        show(not second.visible)
        view[FOLD.format(index)] = "open" if second.visible else "folded"

    def remove() -> None:
        for place in range(index, fields.draft.count("points")):  # the later points move up
            view[FOLD.format(place)] = view.get(FOLD.format(place + 1), "")
        fields.remove("points", index)

    def colour() -> None:
        fold.props["color"] = "primary" if has_own() else "grey-7"

    first, second = box("line"), box("line own-flow")
    with first:
        _target(fields, index)
        fold = icon_button("air", f"Own flow and weight of point {index + 1}", switch)
        remove_button(f"point {index + 1}", remove)
    known = set(fields.elements)
    with second:
        _own_flow(fields, index)
        fields.text(("points", index, "weight"), "Weight", "1").classes("weight")
    own_keys, state = fields.elements.keys() - known, view.get(FOLD.format(index))
    show(state == "open" if state else has_own())
    colour()
    fields.followers.append(colour)


def flap_form(fields: Fields) -> None:
    """A switch, and the hinge and travel while it is on."""

    def switch(event: events.ValueChangeEventArguments) -> None:
        if event.value:
            fields.draft["flap", "hinge"] = number_text(FlapKeys().hinge)
        else:
            for index in range(fields.draft.count("points")):
                fields.draft.remove("points", index, "flap")
            fields.draft.remove("flap")
        fields.owner.redraw()

    has_flap = bool(fields.draft.under("flap"))
    with box("line title"):
        ui.label("Flap").classes("heading")
        ui.switch(value=has_flap, on_change=switch).props("dense aria-label=Flap")
    if has_flap:
        with fields.row():
            for key, default in FlapKeys():
                fields.text(("flap", key), _FLAP_LABELS.get(key, key), number_text(default))


def kind_of(draft: Draft, index: int) -> str:
    """Cl, Range, Angle, Cl max or Cl min."""
    if ("points", index, "cl", "from") in draft:
        return "Range"
    if ("points", index, "alpha") in draft:
        return "Angle"
    stall = f"Cl {draft.get(('points', index, 'cl'), '').strip().lower()}"
    return stall if stall in _KINDS else "Cl"


def _target(fields: Fields, index: int) -> None:
    point, kind = ("points", index), kind_of(fields.draft, index)
    fields.text((*point, "name"), f"Point {index + 1}", "name").classes("name")
    picker = ui.select(list(_KINDS), label="At", value=kind)
    picker.props["data-kind"] = index
    picker.classes("kind").on_value_change(lambda event: _set_kind(fields, index, event.value))
    for key in _KINDS[kind]:
        if key[-1] in _TARGET_LABELS:
            fields.text((*point, *key), _TARGET_LABELS[str(key[-1])])
    fields.choice((*point, "goal"), "Goal", _GOALS).classes("goal")


def _own_flow(fields: Fields, index: int) -> None:
    """An empty field shows the case's flow, in grey."""
    draft, point = fields.draft, ("points", index)
    kind = _reynolds_kind(draft, point)
    reynolds = fields.text((*point, kind), _REYNOLDS_LABELS[kind]).classes("double")
    with reynolds.add_slot("append"):
        swap = (
            ui.icon("swap_horiz")
            .classes("swap")
            .on("click.stop.prevent", partial(_swap_reynolds, fields, point))
        )
        swap.props["title"] = "Switch this point between Re and Re·√Cl"
    for key, (label, _) in _STREAM.items():
        fields.text((*point, *key), label).classes("wider" if len(key) > 1 else "")
    if draft.under("flap"):
        fields.text((*point, "flap"), "Flap °", FREE)
    defaults = {key: default for key, (_, default) in _STREAM.items()}
    defaults[(kind,)] = (
        number_text(REYNOLDS) if kind == _reynolds_kind(draft, ("flow",)) == "reynolds" else ""
    )

    def show_shared_flow() -> None:
        for key, default in defaults.items():
            shared = draft.get(("flow", *key), "").strip() or default
            if fields.elements[(*point, *key)].props.get("placeholder") != shared:
                fields.elements[(*point, *key)].props["placeholder"] = shared

    show_shared_flow()
    fields.followers.append(show_shared_flow)


def _reynolds_kind(draft: Draft, above: Key) -> str:
    """The key that the flow or the point at `above` has. A point that has neither goes by the flow's."""
    for place in (above, ("flow",)):
        for kind in _REYNOLDS_LABELS:
            if (*place, kind) in draft:
                return kind
    return "reynolds"


def _swap_reynolds(fields: Fields, above: Key) -> None:
    draft, old = fields.draft, _reynolds_kind(fields.draft, above)
    [new] = _REYNOLDS_LABELS.keys() - {old}
    text = draft.pop((*above, old), "").strip() or draft.get(("flow", old), "").strip()
    draft[(*above, new)] = text or number_text(REYNOLDS)
    fields.owner.redraw()


def _set_kind(fields: Fields, index: int, kind: str) -> None:
    draft = fields.draft
    for key in (("cl",), *_KINDS[kind_of(draft, index)]):
        draft.remove("points", index, *key)
    draft.update({("points", index, *key): text for key, text in _KINDS[kind].items()})
    fields.owner.redraw()
