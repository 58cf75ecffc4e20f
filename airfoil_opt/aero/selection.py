"""Choosing the solver that a case or a command names."""

import sys

from airfoil_opt.aero.neural import MOST_MACH, NeuralFoilSolver
from airfoil_opt.aero.solver import Solver
from airfoil_opt.aero.xfoil import XFoilSolver
from airfoil_opt.errors import InputError, SolverError
from xfoil_bridge import XFoil, XFoilError, XFoilNotFoundError

# By `sys.platform`. Windows needs no steps, since `doctor --install` fetches XFoil there.
INSTALL_STEPS = {
    "linux": ("sudo apt install xfoil",),
    "darwin": (
        "brew install gcc cmake libx11",
        "git clone https://github.com/RobotLocomotion/xfoil ~/xfoil",
        "cmake -S ~/xfoil -B ~/xfoil/build -DDOUBLE_PRECISION=ON && cmake --build ~/xfoil/build",
        "echo 'export XFOIL_PATH=~/xfoil/build/src/xfoil' >> ~/.zshrc",
    ),
}
_HOW_TO_INSTALL = {
    "win32": "To install XFoil, run `airfoil-opt doctor --install`.",
    "darwin": "To install XFoil, follow the steps that `airfoil-opt doctor --install` prints.",
    "linux": "To install XFoil on Debian or Ubuntu, run `sudo apt install xfoil`.",
}


def choose_solver(name: str, path: str | None = None) -> tuple[Solver, str | None]:
    """Find a solver and check that it works.

    Args:
        name: `auto`, `xfoil` or `neuralfoil`.
        path: The XFoil program, if it is not the one in XFOIL_PATH or on PATH.

    Returns:
        The solver, and a notice for the user if `auto` fell back to NeuralFoil.
    """
    if name == "neuralfoil":
        return NeuralFoilSolver(), None
    try:
        return XFoilSolver(XFoil.find(path)), None
    except XFoilError as error:
        if name == "xfoil":
            raise SolverError(f"XFoil was asked for, but {xfoil_problem(error)}") from error
        return NeuralFoilSolver(), f"All figures are NeuralFoil's, because {xfoil_problem(error)}"


def xfoil_problem(error: XFoilError) -> str:
    """Why XFoil cannot be used, and the fix. It completes a sentence, so it begins in lower case."""
    if isinstance(error, XFoilNotFoundError):
        advice = _HOW_TO_INSTALL.get(sys.platform, _HOW_TO_INSTALL["linux"])
        return f"{error}. {advice} If you have it already, put it on PATH or name it in XFOIL_PATH."
    return (
        f"the XFoil that was found does not work: {error}. "
        "To use another XFoil program, name it in XFOIL_PATH or in a case's solver.path."
    )


def check_mach(solver_name: str, mach: float) -> None:
    """Refuse a Mach number that the solver cannot handle."""
    if solver_name == "neuralfoil" and mach > MOST_MACH:
        limit = f"is past {MOST_MACH:g}, the most that NeuralFoil's figures are corrected for"
        raise InputError.at("mach", f"Mach {mach:g} {limit}. Use XFoil, or lower the Mach number.")
