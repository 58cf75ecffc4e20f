"""`airfoil-opt init`, `doctor` and `app`."""

import importlib.util
import os
import sys
import threading
import webbrowser
from contextlib import suppress
from importlib import metadata, resources
from pathlib import Path

from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.parallel import usable_cores
from airfoil_opt.aero.selection import INSTALL_STEPS, xfoil_problem
from airfoil_opt.aero.solver import Condition
from airfoil_opt.cli import DONE, UNMET, terminal
from airfoil_opt.cli.options import command_text
from airfoil_opt.cli.signatures import App, Doctor, Init
from airfoil_opt.errors import InputError, SolverError, install_command
from airfoil_opt.files import write_file, writing
from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.storage.record import versions
from xfoil_bridge import Alpha, Failure, Flow, XFoil, XFoilError, installing, program

_EXTRAS = {"distributed": "batch --scheduler", "ezdxf": "export to DXF"}


def init_command(given: Init) -> int:
    path = given.path / "case.yaml" if os.path.isdir(given.path) else given.path
    if os.path.lexists(path):
        raise InputError(f"{path} exists. Name another file: airfoil-opt init my-case.yaml")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_file(path, resources.files("airfoil_opt.cli.commands").joinpath("starter.yaml").read_bytes())
    terminal.say_where(f"Wrote {path}. Edit it, then:", command_text(["airfoil-opt", "run", str(path)]))
    return DONE


def doctor_command(given: Doctor) -> int:
    """Print the versions and try each solver, or install XFoil."""
    if given.install:
        return _install_xfoil(given.archive)
    if given.archive:
        raise InputError(f"{given.archive}: a file is only read with --install.")
    terminal.say(
        ", ".join(f"{name} {version}" for name, version in versions().items()) + f"; {usable_cores()} cores"
    )
    has_xfoil, has_neuralfoil = _check_xfoil(), _check_neuralfoil()
    for package, purpose in _EXTRAS.items():
        try:
            terminal.say(f"{package} {metadata.version(package)} is installed, for {purpose}.")
        except metadata.PackageNotFoundError:
            terminal.say(f"{package} is not installed. For {purpose}: {install_command(package)}")
    if has_neuralfoil:
        terminal.say(f"`solver: auto` uses {'XFoil' if has_xfoil else 'NeuralFoil'}.", "bold")
    return DONE if has_neuralfoil else UNMET


def _install_xfoil(archive: Path | None) -> int:
    if sys.platform != "win32":
        if archive:
            raise InputError(
                f"{archive}: the zip's program only runs on Windows. Leave it out for the steps."
            )
        _say_steps()
        return DONE
    release = installing.RELEASE
    terminal.say("XFoil is Mark Drela's program, under the GNU General Public License (GPL).")
    terminal.say_where(
        "Reading" if archive else f"Fetching {release.size / 1e6:.1f} MB from", archive or release.url
    )
    sys.stdout.flush()
    try:
        path = program.install(archive)
    except XFoilError as error:
        advice = f"Download {release.url} in a browser, and run: airfoil-opt doctor --install FILE"
        raise SolverError(f"XFoil was not installed, because {error}. {advice}") from error
    terminal.say_where("Checked it, and unpacked", path)
    try:
        xfoil = XFoil.find(path)
    except XFoilError as error:
        raise SolverError(f"The installed XFoil does not work: {error}.") from error
    terminal.say(f"XFoil {xfoil.version} works: it solved a known point.", "green")
    if named := os.environ.get(program.PATH_VARIABLE):
        terminal.warn(f"{program.PATH_VARIABLE} names {named}, which comes first. Remove that variable.")
    return DONE


def _say_steps() -> None:
    if sys.platform == "darwin":
        terminal.say("XFoil has to be compiled on macOS. These steps are untested:")
    else:
        terminal.say(
            "If your system has no XFoil package, compile it and name it in XFOIL_PATH. On Debian or Ubuntu:"
        )
    steps = INSTALL_STEPS.get(sys.platform, INSTALL_STEPS["linux"])
    terminal.say_unbroken("\n".join(f"  {number}. {step}" for number, step in enumerate(steps, start=1)))
    terminal.say("Then open a new terminal, and run: airfoil-opt doctor")


def _check_xfoil() -> bool:
    try:
        xfoil = XFoil.find()
    except XFoilError as error:
        terminal.say(f"XFoil cannot be used, because {xfoil_problem(error)}", "yellow")
        return False
    terminal.say(f"XFoil {xfoil.version} works: {xfoil.original} solved a known point.", "green")
    if xfoil.program != xfoil.original:
        terminal.say(
            f"  That build dies of SIGFPE without a display, so a private copy runs: {xfoil.program}"
        )
    return True


def _check_neuralfoil() -> bool:
    try:
        solver = NeuralFoilSolver()
        [point] = solver.solve(load_airfoil("naca0012"), [Condition(Flow(1e6), Alpha(2))])
    except Exception as error:  # a broken installation can raise anything
        point = Failure(Alpha(2), f"{type(error).__name__}: {error}")
    if isinstance(point, Failure):
        terminal.say(f"NeuralFoil does not work: {point.reason}. Reinstall airfoil-opt.", "red")
        return False
    terminal.say(
        f"NeuralFoil {solver.version} works: it gives NACA 0012 a Cd of {point.cd:.5f} at Re 1e6 and 2°.",
        "green",
    )
    return True


def app_command(given: App) -> int:
    """Serve until Ctrl-C."""
    if importlib.util.find_spec("nicegui") is None:
        extra = install_command('".[app]"')
        raise InputError(f"The app needs the `app` extra. In airfoil-opt's folder, run: {extra}")
    from airfoil_opt.app.server import serve

    def announce(address: str) -> None:
        terminal.say(f"The studio is at {address}\nPress Ctrl-C to close it.")
        sys.stdout.flush()
        if not given.no_browser:  # in a thread, since some browsers return only when they close
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(given.port or 0, announce)
    return DONE
