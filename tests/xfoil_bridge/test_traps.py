"""Shapes on which XFoil lies, stalls or hangs; traps/README.md says how."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from xfoil_bridge import Alpha, Failure, Flow, commands, output
from xfoil_bridge.process import Process

TRAPS = Path(__file__).parent / "traps"
FLOW, TARGET = Flow(1e6), Alpha(4)
TRUE_DRAG = {
    "false-low-drag-1": 0.0093,
    "false-low-drag-2": 0.0112,
    "cold-start-fails": 0.0096,
    "harmless-warning": 0.0081,
}


def trap(name):
    return np.loadtxt(TRAPS / f"{name}.dat", skiprows=1)


def test_every_trap_is_tested():
    assert {file.stem for file in TRAPS.glob("*.dat")} == {*TRUE_DRAG, "never-returns"}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "cd"), TRUE_DRAG.items())
def test_a_point_has_the_true_drag(xfoil, name, cd):
    assert xfoil.solve(trap(name), FLOW, TARGET).cd == approx(cd, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "cd"), TRUE_DRAG.items())
def test_a_polar_has_the_true_drag(xfoil, name, cd):
    [point] = xfoil.polar(trap(name), FLOW, [TARGET.value])
    assert point.cd == approx(cd, rel=0.02)


@pytest.mark.parametrize("name", ["false-low-drag-1", "false-low-drag-2"])
def test_a_false_drag_is_no_answer_even_without_retries(xfoil, name):
    assert isinstance(xfoil.solve(trap(name), FLOW, TARGET, attempts=1), Failure)


def test_a_cold_start_that_fails_says_so(xfoil):
    failure = xfoil.solve(trap("cold-start-fails"), FLOW, TARGET, attempts=1)
    assert failure == Failure(TARGET, "the boundary layer did not converge")


def test_a_harmless_warning_is_no_failure(xfoil):
    files = {commands.OUTLINE_FILE: commands.outline_text(trap("harmless-warning"))}
    with Process(xfoil.program, files, xfoil.timeout) as process:
        text = process.ask(commands.set_up(FLOW, 160) + commands.solve(TARGET))
    assert "Convergence failed" in text
    assert output.read_point(text, FLOW, TARGET).cd == approx(TRUE_DRAG["harmless-warning"], rel=0.02)


@pytest.mark.slow
def test_a_solve_that_would_hang_is_stopped_without_waiting_for_the_time_limit(xfoil):
    failure = xfoil.solve(trap("never-returns"), FLOW, TARGET)
    assert failure == Failure(TARGET, "the solution diverged (6 attempts)")
