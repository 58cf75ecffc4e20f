"""A checked case: its settings with every default filled in, and its starting airfoil."""

import dataclasses
import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from airfoil_opt.aero.selection import check_mach
from airfoil_opt.case.contradictions import contradictions
from airfoil_opt.case.defaults import filled, flow_of
from airfoil_opt.case.document import Document, read_document
from airfoil_opt.case.schema import CASE_FORMAT, Settings
from airfoil_opt.case.validation import validate
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.loading import load_airfoil
from airfoil_opt.geometry.measures import NEWER_NAMES, measure


@dataclass(frozen=True)
class Case:
    """Get one from `load_case`."""

    name: str
    airfoil: Airfoil
    settings: Settings
    source: str  # the file that it came from
    mach_place: str  # where its highest Mach number is set

    def check_solver(self, solver_name: str) -> None:
        """Refuse a flow that this solver cannot honour."""
        mach = max(flow_of(point, self.settings.flow).mach or 0 for point in self.settings.points)
        check_mach(solver_name, mach, self.mach_place)

    def fingerprint(self, solver_label: str) -> str:
        """Differs whenever the result could: in a setting, a coordinate of the start, or the solver."""
        # Keys at their defaults are left out, so that a key added later changes no stored fingerprint.
        settings = self.settings.model_dump(exclude={"airfoil", "format"}, exclude_defaults=True)
        limits = settings["constraints"]
        limits |= {older: limits.pop(newer) for older, newer in NEWER_NAMES.items()}
        content = json.dumps([settings, self.airfoil.points.tolist(), solver_label], sort_keys=True)
        return hashlib.sha256(content.encode()).hexdigest()


def load_case(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case file. `overrides` maps key paths, such as "flow.reynolds", to values."""
    document = read_document(Path(path).expanduser())
    if "sweep" in document.data:
        raise document.error(("sweep",), "this is a study, not a case. Run it with `airfoil-opt batch`.")
    return case_from(overridden(document, overrides or {}), Path(path).expanduser())


def overridden(document: Document, overrides: Mapping[str, Any]) -> Document:
    for key, value in overrides.items():
        document = document.changed(key, value, f"{document.source} (--set)")
    return document


def case_from(document: Document, path: Path) -> Case:
    settings = validate(document, Settings, CASE_FORMAT)
    try:
        airfoil = load_airfoil(settings.airfoil, document.folder(("airfoil",), path.parent))
    except InputError as error:
        raise document.error(("airfoil",), str(error)) from error
    # Rounded as initial.dat is, so that the case in a run folder repeats the run exactly.
    airfoil = dataclasses.replace(airfoil, points=airfoil.points.round(8) + 0.0)
    name = (
        " ".join("".join(c if c.isprintable() else " " for c in settings.name or path.stem).split()) or "case"
    )
    solver = settings.solver
    if solver.path and Path(solver.path).name != solver.path:
        program = document.folder(("solver", "path"), path.parent) / os.path.expanduser(solver.path)
        solver = solver.model_copy(update={"path": str(program.absolute())})
    settings = filled(settings.model_copy(update={"name": name, "solver": solver}), measure(airfoil))
    if problems := [document.message(key, problem) for key, problem in contradictions(settings)]:
        raise InputError("\n".join(problems))

    machs = [flow_of(point, settings.flow).mach or 0 for point in settings.points]
    fastest = machs.index(max(machs))
    key = ("flow", "mach") if settings.points[fastest].mach is None else ("points", fastest, "mach")
    case = Case(name, airfoil, settings, str(path), document.message(key, ""))
    case.check_solver(solver.name)
    return case
