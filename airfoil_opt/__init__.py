"""Airfoil optimization in seconds, with drag figures confirmed in XFoil.

result = airfoil_opt.optimize(airfoil_opt.load_case("cases/cruise.yaml"))
"""

import importlib
from typing import TYPE_CHECKING, Any

from airfoil_opt.errors import AirfoilOptError, InputError, SolverError, StorageError

if TYPE_CHECKING:
    from airfoil_opt import search
    from airfoil_opt.case.case import Case, load_case
    from airfoil_opt.geometry.airfoil import Airfoil
    from airfoil_opt.geometry.export import export_airfoil
    from airfoil_opt.geometry.loading import load_airfoil
    from airfoil_opt.problem.result import Result
    from airfoil_opt.run.optimization import optimize

__version__ = "0.2.0"
__all__ = [
    "Airfoil",
    "AirfoilOptError",
    "Case",
    "InputError",
    "Result",
    "SolverError",
    "StorageError",
    "export_airfoil",
    "load_airfoil",
    "load_case",
    "optimize",
    "search",
]

# Imported on first use, so that `airfoil-opt --help` need not wait for NumPy.
_HOMES = {
    "Airfoil": "geometry.airfoil",
    "Case": "case.case",
    "Result": "problem.result",
    "export_airfoil": "geometry.export",
    "load_airfoil": "geometry.loading",
    "load_case": "case.case",
    "optimize": "run.optimization",
}


def __getattr__(name: str) -> Any:
    if name == "search":
        return importlib.import_module("airfoil_opt.search")
    if name not in _HOMES:
        raise AttributeError(f"module 'airfoil_opt' has no attribute {name!r}")
    return getattr(importlib.import_module(f"airfoil_opt.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
