"""The real XFoil behind a wrapper that reads its input as the Fortran runtime of xfoil.exe 6.99 does."""

import shlex
import sys

import pytest

from xfoil_bridge import Flow, Solution, XFoil, XFoilError, process

HOLD_BACK = r"""
import os
held = b""
while chunk := os.read(0, 4096):
    held += chunk
    while len(held) >= 128 and b"\n" in held:
        line, _, held = held.partition(b"\n")
        os.write(1, line + b"\n")
"""


@pytest.fixture
def old_build(xfoil, script):
    wrapper = shlex.join([sys.executable, "-I", "-S", "-c", HOLD_BACK])
    return script(f"{wrapper} | {shlex.quote(str(xfoil.program))}")


def test_it_is_found_and_gives_the_same_answers(xfoil, old_build, cambered):
    expected, found = (
        program.polar(cambered, Flow(1e6), [-1, 0, 2], pressure=True)
        for program in (xfoil, XFoil.find(old_build))
    )
    assert all(isinstance(point, Solution) for point in found)
    assert found == expected
    assert (found[-1].pressure == expected[-1].pressure).all()


def test_the_wrapper_hangs_when_the_padding_is_too_short(old_build, monkeypatch):
    monkeypatch.setattr(process, "_PADDING", b"YYYY" + b" " * 20)
    with pytest.raises(XFoilError, match="XFoil hung"):
        XFoil.find(old_build, timeout=0.5)
