"""A checked case: its settings with every default filled in, and its starting airfoil."""

import dataclasses
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from airfoil_opt.aero.selection import check_mach
from airfoil_opt.case.contradictions import contradictions, impossible_bounds, unusable_names
from airfoil_opt.case.defaults import filled, flow_of, with_default_limits
from airfoil_opt.case.identity import Identity, identity
from airfoil_opt.case.schema import CASE_FORMAT, Settings, SolverKeys
from airfoil_opt.case.start_shape import StartShape
from airfoil_opt.case.text.document import Document, overridden, read_document
from airfoil_opt.case.text.validation import validate
from airfoil_opt.case.values import AnyKeyGroup
from airfoil_opt.errors import InputError
from airfoil_opt.files import one_line, readable
from airfoil_opt.formats.loading import as_given, load_airfoil
from airfoil_opt.geometry.airfoil import Airfoil


@dataclass(frozen=True)
class Case:
    """Get one from `load_case` or `make_case`."""

    name: str
    airfoil: Airfoil
    settings: Settings  # with every default; a bound relative to the start is still its expression
    written: Settings = field(repr=False)  # without the defaults that depend on the method or the start
    document: Document = field(repr=False)  # for errors that name a line
    start: StartShape = field(repr=False)  # the measures of `airfoil`
    # By version: the case that an earlier release made of the same command, if its defaults were others.
    predecessors: Mapping[str, "Case"] = field(default_factory=dict, repr=False, compare=False)

    @property
    def source(self) -> str:
        """The file that it came from."""
        return self.document.source

    @property
    def start_name(self) -> str:
        """The start as the user named it. A run folder's copy goes by the name in its file."""
        path = Path(self.written.airfoil)
        typed = path.name if path.is_absolute() else self.written.airfoil
        return self.airfoil.name if path.name == "initial.dat" else readable(typed)

    @property
    def title(self) -> str:
        """What people read. `name` is for folders and files."""
        is_improvement = self.name.split() == ["improve", *self.airfoil.name.split()]
        return f"{self.start_name}, improved" if is_improvement else self.name

    def check_solver(self, solver_name: str) -> None:
        """Refuse a flow that this solver cannot honour."""
        points = self.settings.points
        machs = [flow_of(point, self.settings.flow).mach or 0 for point in points]
        fastest = machs.index(max(machs))
        key = ("flow", "mach") if points[fastest].mach is None else ("points", fastest, "mach")
        try:
            check_mach(solver_name, machs[fastest])
        except InputError as error:
            raise self.document.error(key, error.faults[0].problem) from None

    def identity(self, solver_label: str) -> Identity:
        """The hashes that match a stored result to this case and solver."""
        own = identity(self.written, self.settings, self.airfoil, self.start, solver_label)
        earlier = {
            version: case.identity(solver_label).digest_by(version)
            for version, case in self.predecessors.items()
        }
        return dataclasses.replace(own, earlier_digests=own.earlier_digests | earlier)

    def fingerprint(self, solver_label: str) -> str:
        """A hash of the settings, the start's coordinates and the solver. Every release gives the same."""
        return self.identity(solver_label).fingerprint


def load_case(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case file.

    Args:
        path: The YAML file.
        overrides: Values by key path, such as {"flow.reynolds": 2e6}, which replace those in the file.

    Returns:
        The case, with every default filled in.

    Raises:
        InputError: With the file, the line and the fix of each fault.
    """
    document = read_document(Path(path).expanduser())
    if "sweep" in document.data:
        raise document.error(("sweep",), "this is a study, not a case. Run it with `airfoil-opt batch`.")
    return case_from(overridden(document, overrides or {}), Path(path).expanduser())


def case_from(document: Document, path: Path, airfoil: Airfoil | None = None) -> Case:
    """The case in a document. Its name and relative paths come from `path`.

    An `airfoil` that is given is the start, and the document's key then only names it.
    """
    if "stations" in document.data:
        raise document.error(("stations",), "this is a wing, not a case. Run it with `airfoil-opt wing`.")
    written = validate(document, Settings, CASE_FORMAT)
    try:
        folder = document.folder(("airfoil",), path.parent)
        if airfoil:
            airfoil = as_given(airfoil, written.level)
        else:
            airfoil = load_airfoil(written.airfoil, folder, level=written.level)
    except InputError as error:
        raise document.error(("airfoil",), str(error)) from error
    written = with_tilt_of([airfoil], written, document)
    # Rounded as initial.dat is, so that the case in a run folder repeats the run exactly.
    airfoil = dataclasses.replace(airfoil, points=airfoil.points.round(8) + 0.0)
    name = one_line(written.name or readable(path.stem)) or "case"
    solver = with_absolute_path(written.solver, document, path.parent)
    written = written.model_copy(update={"name": name, "solver": solver})

    document.refuse(unusable_names(written))
    start = StartShape.of(airfoil)
    document.refuse(impossible_bounds(start.resolved(written.constraints)))
    settings = with_default_limits(filled(written, start), start, start.scaled_measures(written))
    document.refuse(contradictions(settings, start.resolved(settings.constraints)))
    case = Case(name, airfoil, settings, written, document, start)
    case.check_solver(solver.name)
    return case


def with_tilt_of(airfoils: Iterable[Airfoil], keys: AnyKeyGroup, document: Document) -> AnyKeyGroup:
    """The keys with `level: false` if an airfoil has kept its tilt, so that their file reads it the same."""
    tilted = next((airfoil for airfoil in airfoils if airfoil.keeps_tilt), None)
    if tilted is None or not keys.model_dump()["level"]:
        return keys
    if "level" in keys.model_fields_set:
        raise document.error(
            ("level",), f"{tilted.name} has kept its tilt. Remove this, or level it with `export`."
        )
    return keys.model_copy(update={"level": False})


def with_absolute_path(solver: SolverKeys, document: Document, folder: Path) -> SolverKeys:
    """The keys with the program's path taken from the file's `folder`, unless that is a bare name."""
    if not solver.path or Path(solver.path).name == solver.path:
        return solver
    program = document.folder(("solver", "path"), folder) / os.path.expanduser(solver.path)
    return solver.model_copy(update={"path": str(program.absolute())})
