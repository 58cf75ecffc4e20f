"""Programs that die, hang or babble: faults that the real XFoil does not give on demand."""

import shlex

import pytest

from xfoil_bridge import Alpha, Failure, Flow, XFoil, XFoilError

FLOW, TARGET = Flow(1e6), Alpha(2)


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("echo out of memory; exit 3", "XFoil ended with status 3: out of memory"),
        ("exit 0", "XFoil ended with status 0"),
        ("kill -KILL $$", "XFoil ended with status -9"),
        ("kill -FPE $$", "XFoil died of a floating-point trap (SIGFPE)"),
        ("echo CD = Infinity; sleep 60", "the solution diverged"),
        ("printf Infi; sleep 0.05; printf nity; sleep 60", "the solution diverged"),
        ("yes", "the solution diverged"),
        ("cat", "XFoil printed no readable answer"),
        (r"printf '\377\n'; exit 1", "XFoil ended with status 1: ÿ"),
    ],
)
def test_a_fault_is_a_failure_with_its_reason(script, scratch, symmetric, body, reason):
    program = script(body)
    outcome = XFoil(program, program, "fake").solve(symmetric, FLOW, TARGET, attempts=1)
    assert outcome == Failure(TARGET, reason)
    assert not any(scratch.iterdir())


def test_a_silent_program_is_given_up(script, symmetric):
    program = script("sleep 60")
    outcome = XFoil(program, program, "fake", timeout=0.05).solve(symmetric, FLOW, TARGET, attempts=2)
    assert outcome == Failure(TARGET, "XFoil hung: no answer in 0.05 s (2 attempts)")


def test_an_endless_loop_is_told_by_the_processor_time_that_it_takes(script, symmetric):
    program = script("echo begun; while :; do :; done")
    outcome = XFoil(program, program, "fake", timeout=2).solve(symmetric, FLOW, TARGET, attempts=1)
    assert outcome == Failure(TARGET, "XFoil hung: it went on computing, and printed nothing")


@pytest.mark.slow
def test_a_pause_shorter_than_the_time_limit_is_no_hang(xfoil, script, symmetric):
    program = script(f"echo begun; sleep 0.7; exec {shlex.quote(str(xfoil.program))}")
    slow = XFoil(program, program, "fake", timeout=2)
    assert slow.solve(symmetric, FLOW, TARGET, attempts=1) == xfoil.solve(symmetric, FLOW, TARGET)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("echo garbage; exit 1", "no longer solves a known point"),
        ("echo NaN; exit 0", "no longer solves a known point"),
        ("cat", "no longer solves a known point"),
        ("kill -KILL $$", "killed or held up twice"),
    ],
)
def test_a_program_that_breaks_after_its_test_solve_is_an_error(xfoil, script, symmetric, body, message):
    found = XFoil.find(script(f"exec {shlex.quote(str(xfoil.program))}"))
    script(body)
    with pytest.raises(XFoilError, match=message):
        found.solve(symmetric, FLOW, TARGET)


def test_every_angle_of_a_polar_has_a_reason(script, symmetric):
    program = script("exit 3")
    outcomes = XFoil(program, program, "fake").polar(symmetric, FLOW, range(-1, 6))
    assert [outcome.target for outcome in outcomes] == [Alpha(alpha) for alpha in range(-1, 6)]
    assert all(outcome.reason.startswith("XFoil ended with status 3") for outcome in outcomes)


def test_a_missing_pressure_file_is_a_failure(xfoil, script, symmetric):
    without_cpwr = 'while IFS= read -r line; do case "$line" in CPWR*) ;; *) echo "$line";; esac; done'
    program = script(f"{without_cpwr} | {shlex.quote(str(xfoil.program))}")
    outcome = XFoil(program, program, "fake").solve(symmetric, FLOW, TARGET, pressure=True, attempts=1)
    assert outcome == Failure(TARGET, "XFoil wrote no readable pressure distribution")


def test_a_program_that_has_vanished_is_an_error_and_no_failed_point(tmp_path, scratch, symmetric):
    program = tmp_path / "gone"
    with pytest.raises(XFoilError, match="gone could not be started"):
        XFoil(program, program, "fake").solve(symmetric, FLOW, TARGET)
    assert not any(scratch.iterdir())
