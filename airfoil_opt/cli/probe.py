"""Trying XFoil out, and reading NeuralFoil's weights, on a second core while the first loads SciPy."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from airfoil_opt.aero import neural
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import Solver
from airfoil_opt.case.schema import CASE_FORMAT, Settings
from airfoil_opt.case.text.document import overridden, read_document
from airfoil_opt.case.text.validation import validate
from airfoil_opt.cli.arguments import overrides
from airfoil_opt.errors import InputError

Probe = Future[tuple[Solver, str | None]]


def begin_probe(path: Path, changes: Sequence[str]) -> Probe | None:
    """What `choose_solver` gives for the case in this file; None if only the whole case can tell."""
    try:
        document = overridden(read_document(path.expanduser()), overrides(changes))
        solver = validate(document, Settings, CASE_FORMAT).solver
    except InputError:
        return None  # loading the case says why
    if solver.path:
        return None
    pool = ThreadPoolExecutor(1)
    probe = pool.submit(choose_solver, solver.name)
    pool.submit(neural.load_networks)
    pool.shutdown(wait=False)
    return probe
