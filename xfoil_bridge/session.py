"""One XFoil process at a time, which keeps its boundary layer from one point to the next."""

import dataclasses
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from xfoil_bridge import commands, output
from xfoil_bridge.process import LostError, Process, StoppedError
from xfoil_bridge.values import Failure, Flow, Solution, Target, XFoilError


class _Request(NamedTuple):
    """Commands, the files that they read, and the output at which XFoil is stopped."""

    text: str
    files: Mapping[str, str]
    fatal: re.Pattern[bytes] = output.DIVERGED


class Session:
    """A context manager that starts XFoil when it is first needed, and again after each `reset`.

    `check_program` is called when the program itself may be at fault, and raises if it is.
    """

    def __init__(
        self,
        program: Path,
        points: ArrayLike,
        flow: Flow,
        panels: int,
        timeout: float,
        check_program: Callable[[StoppedError], None],
    ) -> None:
        self.flow, self.points, self.check_program = flow, points, check_program
        self._program, self._panels, self._timeout = program, panels, timeout
        self._process: Process | None = None
        self._requests: list[_Request] = []  # that the process has had

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.reset()

    @property
    def is_warm(self) -> bool:
        """Whether the next point starts from a boundary layer that XFoil already has."""
        return self._process is not None

    def reset(self) -> None:
        """End the process, so that nothing of a bad boundary layer reaches the next point."""
        if self._process:
            self._process.close()
        self._process, self._requests = None, []

    def set_flow(self, flow: Flow) -> None:
        """Change the flow. The boundary layer is kept if only the Reynolds number differs."""
        earlier, self.flow = self.flow, flow
        if dataclasses.replace(earlier, reynolds=flow.reynolds) != flow:
            self.reset()
        elif self.is_warm and flow != earlier:
            self._change(commands.set_reynolds(flow.reynolds), {})

    def set_outline(self, points: ArrayLike) -> None:
        """Change the airfoil. The boundary layer is kept if this build of XFoil says that it can be."""
        earlier, self.points = self.points, points
        if self.is_warm and not np.array_equal(earlier, points):
            reply = self._change(commands.change_outline(), self._outline_file())
            if not output.keeps_boundary_layer(reply):
                self.reset()

    def ask(self, text: str, fatal: re.Pattern[bytes] = output.DIVERGED) -> str:
        """What XFoil prints for commands in its OPER menu. After a StoppedError, `reset`."""
        if not self.is_warm:
            try:
                self._request(_Request(commands.set_up(self.flow, self._panels), self._outline_file()))
            except StoppedError as stop:
                self.check_program(stop)
                raise
        return self._request(_Request(text, {}, fatal))

    def with_pressure(self, solution: Solution, target: Target) -> Solution | Failure:
        """The `solution` that XFoil has just converged to, with its pressure distribution."""
        pressure = output.read_pressure(self._written(commands.write_pressure(), commands.PRESSURE_FILE))
        if pressure is None:
            self.reset()
            return Failure(target, "XFoil wrote no readable pressure distribution")
        return dataclasses.replace(solution, pressure=pressure)

    def with_boundary_layer(self, solution: Solution, target: Target) -> Solution | Failure:
        """The same, with its boundary layer too."""
        outcome = self.with_pressure(solution, target)
        if isinstance(outcome, Failure):
            return outcome
        assert outcome.pressure is not None
        text = self._written(commands.write_boundary_layer(), commands.LAYER_FILE)
        layer = output.read_boundary_layer(text, outcome.pressure)
        if layer is None:
            self.reset()
            return Failure(target, "XFoil wrote no readable boundary layer")
        return dataclasses.replace(outcome, boundary_layer=layer)

    def completed(
        self, outcome: Solution | Failure, target: Target, pressure: bool, boundary_layer: bool
    ) -> Solution | Failure:
        """The latest outcome, with the distributions that are asked for."""
        if isinstance(outcome, Failure) or not (pressure or boundary_layer):
            return outcome
        return (self.with_boundary_layer if boundary_layer else self.with_pressure)(outcome, target)

    def _written(self, command: str, name: str) -> str:
        """The text of the file that a command writes; empty if it writes none."""
        with suppress(StoppedError, FileNotFoundError):
            self.ask(command)
            assert self._process is not None
            file = self._process.folder / name
            text = file.read_text(encoding="latin-1")
            file.unlink()
            return text
        return ""

    def _outline_file(self) -> dict[str, str]:
        return {commands.OUTLINE_FILE: commands.outline_text(self.points)}

    def _change(self, text: str, files: Mapping[str, str]) -> str:
        """XFoil's reply to a change of its settings. If it stops instead, the next point starts cold."""
        try:
            return self._request(_Request(text, files))
        except StoppedError:
            self.reset()
            return ""

    def _request(self, request: _Request) -> str:
        """If the process is lost, a new one is given all the same requests, and so gives the same answer."""
        self._requests.append(request)
        with suppress(LostError):
            return self._send(request)
        requests = self._requests
        self.reset()
        self._requests = requests
        try:
            return [self._send(earlier) for earlier in requests][-1]
        except LostError as loss:
            self.check_program(loss)
            raise

    def _send(self, request: _Request) -> str:
        try:
            self._process = self._process or Process(self._program, {}, self._timeout)
            self._process.write(request.files)
        except OSError as error:  # the point is not at fault, so this is not a Failure
            raise XFoilError(f"{self._program} could not be started: {error}") from error
        return self._process.ask(request.text, request.fatal)
