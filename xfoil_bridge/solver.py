"""The XFoil class: a program that is known to work, and the points, sweeps and polars that it solves."""

import errno
import os
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from xfoil_bridge import commands, output
from xfoil_bridge.polar import march, with_restarts
from xfoil_bridge.process import FloatingPointTrapError, InterferenceError, Process, StoppedError
from xfoil_bridge.program import copy_without_traps, locate
from xfoil_bridge.routes import APPROACHES, reach, settled
from xfoil_bridge.session import Session
from xfoil_bridge.values import Alpha, Failure, Flow, Solution, Target, XFoilError

_PANELS = 160
_TIMEOUT = 10.0  # s; one command takes under 0.5 s when it ends at all


@dataclass(frozen=True)
class XFoil:
    """A working XFoil program; get one from `find`. Any number of threads may share it.

    Coordinates are (n, 2) at unit chord, from the trailing edge round the nose and back.
    """

    program: Path  # what is run
    original: Path  # what was found; `program` is a copy of it when it had floating-point traps
    version: str
    timeout: float = _TIMEOUT
    is_tested: bool = field(default=False, compare=False)  # whether it has passed the test solve

    @classmethod
    def find(cls, path: str | os.PathLike[str] | None = None, *, timeout: float = _TIMEOUT) -> "XFoil":
        """Locate XFoil (`path`, $XFOIL_PATH, the installed copy or PATH) and check it on a known point.

        `timeout` is the seconds for which a process may stand still. `XFoilNotFoundError` is raised if there
        is no program, and its base `XFoilError` if there is one that does not work.
        """
        program = original = locate(path)
        try:
            try:
                version = _prove(program, timeout)
            except FloatingPointTrapError:
                program = copy_without_traps(original)
                version = _prove(program, timeout)
        except OSError as error:
            fix = "; get a build for this system and processor" if error.errno == errno.ENOEXEC else ""
            raise XFoilError(f"{original} could not be started: {error.strerror}{fix}") from error
        except StoppedError as error:
            raise XFoilError(f"{original} did not solve a known point: {error}") from error
        return cls(program, original, version, timeout, is_tested=True)

    def solve(
        self,
        coordinates: ArrayLike,
        flow: Flow,
        target: Target,
        *,
        panels: int = _PANELS,
        pressure: bool = False,
        boundary_layer: bool = False,
        attempts: int = len(APPROACHES),
    ) -> Solution | Failure:
        """One point from a cold start, retried from nearby angles up to `attempts` times in all.

        `pressure` fills the solution's field of that name, and `boundary_layer` fills both.
        """
        [outcome] = self.sweep(
            coordinates,
            flow,
            [target],
            panels=panels,
            pressure=pressure,
            boundary_layer=boundary_layer,
            attempts=attempts,
        )
        return outcome

    def sweep(
        self,
        coordinates: ArrayLike,
        flow: Flow,
        targets: Iterable[Target],
        *,
        panels: int = _PANELS,
        pressure: bool = False,
        boundary_layer: bool = False,
        attempts: int = len(APPROACHES),
    ) -> Generator[Solution | Failure, None, None]:
        """Points in the order given, each started from the last. Close the generator to stop early."""
        points = ((coordinates, flow, target) for target in targets)
        yield from self.series(
            points, panels=panels, pressure=pressure, boundary_layer=boundary_layer, attempts=attempts
        )

    def series(
        self,
        points: Iterable[tuple[ArrayLike, Flow, Target]],
        *,
        panels: int = _PANELS,
        pressure: bool = False,
        boundary_layer: bool = False,
        attempts: int = len(APPROACHES),
        reynolds_at: Callable[[float], float] | None = None,
    ) -> Generator[Solution | Failure, None, None]:
        """As `sweep`, but each point has its own coordinates and flow.

        The boundary layer is kept across a change of the coordinates or of the Reynolds number, which halves
        the time if the change is small. `reynolds_at` is as in `march`.
        """
        if attempts < 1:
            raise ValueError(f"attempts must be at least 1, not {attempts}")
        cold = APPROACHES[:attempts]
        warm = (APPROACHES[0], *cold)
        with ExitStack() as stack:
            session = None
            for coordinates, flow, target in points:
                session = session or stack.enter_context(self._session(coordinates, flow, panels))
                session.set_flow(flow)
                session.set_outline(coordinates)
                outcome = reach(session, target, warm if session.is_warm else cold)
                if reynolds_at:
                    outcome = settled(session, target, outcome, reynolds_at, warm)
                yield session.completed(outcome, target, pressure, boundary_layer)

    def polar(
        self,
        coordinates: ArrayLike,
        flow: Flow,
        alphas: Iterable[float],
        *,
        panels: int = _PANELS,
        pressure: bool = False,
        boundary_layer: bool = False,
    ) -> list[Solution | Failure]:
        """One outcome for each angle, in the order given. They are solved outwards from zero."""
        wanted = [float(alpha) for alpha in alphas]
        outcomes: dict[float, Solution | Failure] = {}
        # Zero begins either side, so that a mirrored airfoil is solved by the same steps.
        for sign in sorted({-1 if alpha < 0 else 1 for alpha in wanted if alpha} or {1}):
            side = sorted({alpha for alpha in wanted if sign * alpha >= 0}, key=abs)
            solved = {alpha: outcome for alpha, outcome in outcomes.items() if isinstance(outcome, Solution)}
            with self._session(coordinates, flow, panels) as session:
                marched = dict(march(session, side, sign, pressure, boundary_layer))
                outcomes |= with_restarts(session, marched, sign, pressure, boundary_layer)
            outcomes |= solved
        return [outcomes[alpha] for alpha in wanted]

    def march(
        self,
        coordinates: ArrayLike,
        flow: Flow,
        alphas: Iterable[float],
        sign: int = 1,
        *,
        panels: int = _PANELS,
        pressure: bool = False,
        boundary_layer: bool = False,
        reynolds_at: Callable[[float], float] | None = None,
        is_plain: bool = False,
    ) -> Generator[tuple[float, Solution | Failure], None, None]:
        """The march along one side of `polar`, as each angle with its outcome. Close it to stop early.

        The angles rise if `sign` is 1, and fall if it is -1. It reads the next angle only after it has solved
        the previous one. An angle that failed comes a second time if it is solved later.

        With `reynolds_at`, each angle has the Reynolds number that this gives for its Cl. With `is_plain`, it
        marches into the stall as XFoil's own ASEQ does: it never restarts there, and ends if it diverges.
        """
        with self._session(coordinates, flow, panels) as session:
            yield from march(session, alphas, sign, pressure, boundary_layer, reynolds_at, is_plain)

    def _session(self, coordinates: ArrayLike, flow: Flow, panels: int) -> Session:
        return Session(self.program, coordinates, flow, panels, self.timeout, self._check)

    def _check(self, stop: StoppedError) -> None:
        """Raise if a program that once passed the test solve is itself the cause of a `stop`."""
        if not self.is_tested:
            return
        if isinstance(stop, InterferenceError):
            raise XFoilError(f"{self.original} was killed or held up twice in one solve ({stop})") from stop
        try:
            _prove(self.program, self.timeout)
        except (OSError, StoppedError) as error:
            raise XFoilError(f"{self.original} no longer solves a known point ({error})") from error


def _prove(program: Path, timeout: float) -> str:
    """Solve NACA 0012 at Re 1e6 and 2°, where Cl is near 0.21 and Cd near 0.0058, and return the version."""
    x = (1 + np.cos(np.linspace(0, 2 * np.pi, 121))) / 2
    y = 0.6 * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    outline = commands.outline_text(np.c_[x, np.where(np.arange(121) < 60, y, -y)])
    flow, target = Flow(1e6), Alpha(2)
    with Process(program, {commands.OUTLINE_FILE: outline}, timeout) as process:
        banner = process.ask(commands.set_up(flow, _PANELS))
        point = output.read_point(process.ask(commands.solve(target)), flow, target)
    if isinstance(point, Failure):
        raise StoppedError(point.reason)
    if not (0.19 < point.cl < 0.24 and 0.0054 < point.cd < 0.0062):
        raise StoppedError(f"it gave Cl {point.cl:g} and Cd {point.cd:g}, far from 0.21 and 0.0058")
    return output.read_version(banner)
