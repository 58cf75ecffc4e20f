"""The advice that a user gets when XFoil cannot be used."""

import pytest

from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.errors import SolverError


def messages(cli):
    with pytest.raises(SolverError) as refusal:
        choose_solver("xfoil")
    return [str(refusal.value), choose_solver("auto")[1], cli("doctor").out]


@pytest.mark.parametrize(
    ("mode", "cause"), [(0o755, "status 1: no display"), (0o644, "not executable"), (None, "it is a folder")]
)
def test_a_program_that_does_not_work_is_not_called_missing(cli, tmp_path, monkeypatch, mode, cause):
    program = tmp_path / "xfoil"
    if mode is None:
        program.mkdir()
    else:
        program.write_text("#!/bin/sh\necho no display; exit 1\n")
        program.chmod(mode)
    monkeypatch.setenv("XFOIL_PATH", str(program))
    for message in messages(cli):
        assert "found does not work" in message and cause in message
        assert "install XFoil" not in message


def test_a_missing_program_gets_the_advice_to_install_it(cli, no_xfoil):
    for message in messages(cli):
        assert "no such file" in message and "apt install xfoil" in message
