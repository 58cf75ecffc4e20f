"""The case that `improve` runs: less drag over a range of lift, and nothing worse."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from airfoil_opt.case.case import Case, case_from
from airfoil_opt.case.text.document import Document, Key, normal_key, overridden
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil

# On a good section the gain is about as large as a coarser spline's miss.
_CONTROL_POINTS = 26
_MOMENT_SLACK = 0.005  # more nose-down moment costs trim drag and twists the wing; less does no harm
_STALL_SLACK = 0.02  # XFoil's own scatter in Cl max, which a search cannot aim within
_ANY_MACH = 10  # a suction peak at the stall is often supersonic on the start itself, which the run then says


def improvement_case(
    airfoil: Airfoil,
    lifts: tuple[object, object],
    flow: Mapping[str, Any],
    solver: str = "auto",
    overrides: Mapping[str, Any] | None = None,
    places: Mapping[Key, str] | None = None,
) -> Case:
    """`lifts` are the ends of the range, and `flow` has the keys of a case's; both may still be text.

    `places` says what an error in a key should blame, such as the option that it came from.
    """
    if "airfoil" in map(normal_key, overrides or {}):
        raise InputError("--set airfoil: improve has its airfoil already. Remove this.")
    moment = {"min": f"start - {_MOMENT_SLACK}"}
    stall: dict[str, Any] = {"cl": {"min": f"start - {_STALL_SLACK}"}}
    data = {
        "name": f"improve {airfoil.name}",
        "airfoil": airfoil.name or "airfoil",
        "flow": dict(flow),
        "shape": {"control_points": _CONTROL_POINTS},
        "points": [
            {"cl": {"from": lifts[0], "to": lifts[1]}, "limits": {"cd": {"max": "start"}, "cm": moment}},
            {"cl": "max", "goal": "none", "limits": stall},
        ],
        "constraints": {"thickness": {"min": "start", "max": "start + 2%"}},
        "solver": {"name": solver},
    }

    def case() -> Case:
        document = overridden(Document("improve", data, dict(places or {})), overrides or {})
        return case_from(document, Path("improve.yaml"), airfoil)

    if (plain := case()).settings.flow.mach == 0:
        return plain
    stall["local_mach"] = {"max": _ANY_MACH}
    return case()
