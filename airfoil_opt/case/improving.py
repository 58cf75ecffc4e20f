"""The case that `improve` runs: less drag over a range of lift, with the start's other qualities held."""

import dataclasses
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from airfoil_opt.case.arguments import listed, reynolds_option
from airfoil_opt.case.case import Case, case_from
from airfoil_opt.case.flow_options import StreamOptions
from airfoil_opt.case.orientation import is_upside_down
from airfoil_opt.case.text.document import Document, Key, overridden, parse_key
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.quantities.keeps import POLAR, STALL, STALL_ALLOWANCE, STRUCTURE
from airfoil_opt.quantities.shape import ASYMMETRY
from airfoil_opt.version import __version__

# More than usual: on a good section, a coarser spline's error of fit costs as much as the search can gain.
_CONTROL_POINTS = 26
_MOMENT_SLACK = 0.005  # more nose-down moment costs trim drag and twists the wing; less does no harm
_ANY_MACH = 10  # a suction peak at the stall is often supersonic on the start itself, which the run then says
_SYMMETRIC = 1e-4  # chords of camber that count as none
_KEPT_FLOWS = ["rough", "turbulent"]
_KEEPS = [STALL, POLAR, *_KEPT_FLOWS, STRUCTURE]
# The defaults of earlier versions, by which the folders that they made are recognized.
_EARLIER_KEEPS = {"0.2.0": [], "0.3.0": [STALL, *_KEPT_FLOWS], "0.4.0": [STALL, POLAR, *_KEPT_FLOWS]}
_UPRIGHT_ONLY = "0.2.0"  # the version that took every case for one of positive lift


def improvement_case(
    airfoil: Airfoil,
    lifts: tuple[object, object],
    flow: Mapping[str, Any],
    solver: str = "auto",
    overrides: Mapping[str, Any] | None = None,
    places: Mapping[Key, str] | None = None,
    clean_only: bool = False,
    typed: str = "",
    version: str = __version__,
) -> Case:
    """The case for an airfoil, a range of lift and a flow.

    Args:
        airfoil: The start.
        lifts: The ends of the range, as numbers or text.
        flow: The keys of a case's `flow`, as numbers or text.
        solver: `auto`, `xfoil` or `neuralfoil`.
        overrides: Values by key path, as `--set` gives them.
        places: What an error in a key should blame, such as the option that it came from.
        clean_only: Whether to leave the rough and the turbulent drag free.
        typed: The name or the path by which the user gave the airfoil.
        version: The release whose defaults to take.
    """
    changed = [parse_key(path, "--set") for path in overrides or {}]
    if ("airfoil",) in changed:
        raise InputError("--set airfoil: improve has its airfoil already. Remove this.")
    limits: dict[str, Any] = {"cd": {"max": "start"}}
    data: dict[str, Any] = {
        "name": f"improve {airfoil.name}",
        "airfoil": typed or airfoil.name or "airfoil",
        "flow": dict(flow),
        "shape": {"control_points": _CONTROL_POINTS},
        "points": [{"cl": {"from": lifts[0], "to": lifts[1]}, "limits": limits}],
        "constraints": {"thickness": {"min": "start", "max": "start + 2%"}},
        "solver": {"name": solver},
    }

    def case(changes: Mapping[str, Any]) -> Case:
        document = overridden(Document("improve", data, dict(places or {})), changes)
        return case_from(document, Path("improve.yaml"), airfoil)

    # The range and the flow decide what else the case needs, so they are read first.
    plain = case(
        {
            path: value
            for (path, value), key in zip((overrides or {}).items(), changed, strict=True)
            if key[0] == "flow" or key[:3] == ("points", 0, "cl")
        }
    )
    sign = -1 if is_upside_down(plain) and version != _UPRIGHT_ONLY else 1
    limits["cm"] = _no_less(_MOMENT_SLACK, sign)
    if _is_symmetric(plain) and version != _UPRIGHT_ONLY:
        data["shape"]["symmetric"] = True
    has_both_sides = version != _UPRIGHT_ONLY and any(
        sign * lift < 0 for lift in plain.settings.points[0].lifts
    )
    # Each stall is a point, so that the tables show it. A `--set` on such a point replaces `keep`'s limit.
    is_stall_set = any(key[:2] in (("points", 1), ("points", 2)) for key in changed)
    keeps = _default_keeps(version, clean_only, is_stall_set)
    for side in (sign, -sign) if has_both_sides else (sign,):
        stall = {"cl": _no_less(STALL_ALLOWANCE, side)} if STALL not in keeps or clean_only else {}
        if plain.settings.flow.mach:
            stall["local_mach"] = {"max": _ANY_MACH}
        data["points"].append({"cl": "max" if side > 0 else "min", "goal": "none", "limits": stall})
    data["keep"] = keeps
    made = case(overrides or {})
    if STRUCTURE in keeps and not made.start.keeps_structure_if_scaled(made.settings):
        keeps.remove(STRUCTURE)  # a `--set` asks for a thinner section
        made = case(overrides or {})
    return made


def is_levelled(overrides: Mapping[str, Any]) -> bool:
    """The `level` that the overrides give, which is needed to read the start before its case is made."""
    for path, value in overrides.items():
        if parse_key(path, "--set") == ("level",):
            with suppress(ValidationError):  # the case will name the fault
                return TypeAdapter(bool).validate_python(value)
    return True


def with_predecessors(make_case: Callable[[str], Case]) -> Case:
    """Today's case of one `improve` command, with those that earlier versions made of it.

    `make_case` gives the `improvement_case` of a version.
    """
    case, earlier = make_case(__version__), {}
    for version in _EARLIER_KEEPS:
        with suppress(InputError):  # that version refused the command too
            earlier[version] = make_case(version)
    return dataclasses.replace(case, predecessors=earlier)


def _default_keeps(version: str, clean_only: bool, is_stall_set: bool) -> list[str]:
    left_out = {*(_KEPT_FLOWS if clean_only else ()), *([STALL] if is_stall_set else ())}
    if version == "0.3.0" and clean_only:
        return []
    return [name for name in _EARLIER_KEEPS.get(version, _KEEPS) if name not in left_out]


def flow_keys(options: StreamOptions) -> dict[str, Any]:
    """The options as a case's `flow`."""
    flow: dict[str, Any] = {"transition": {}}
    for name, spelling in options.spellings().items():
        values = listed(getattr(options, name))
        if len(values) > 1:
            raise InputError.at(
                name, "improve takes one. For several, add points to the case.yaml that it writes."
            )
        if values and spelling.key[0] == "flow":
            group = flow["transition"] if "transition" in spelling.key else flow
            group[spelling.key[-1]] = values[0]
    reynolds_option(options)
    return flow


def _no_less(slack: float, sign: int) -> dict[str, Any]:
    """A limit that keeps `sign` times a quantity from falling below the start's by more than `slack`."""
    return {"min": f"start - {slack}"} if sign > 0 else {"max": f"start + {slack}"}


def _is_symmetric(case: Case) -> bool:
    """Whether the start, the range of lift and the trips are all their own mirror images."""
    lifts, trips = case.settings.points[0].lifts, case.settings.flow.transition
    is_even = bool(lifts) and lifts[0] == -lifts[-1] and trips is not None and trips.upper == trips.lower
    return is_even and ASYMMETRY.measured(case.start.profiles) < _SYMMETRIC
