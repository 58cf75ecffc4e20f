"""The examples in cases/ and the starter case, with a short refinement. The benchmark runs them in full."""

from pathlib import Path

import pytest

from airfoil_opt import load_case, optimize
from airfoil_opt.quantities.shape import measure
from xfoil_bridge import Flow, Lift

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
FILES = [*sorted(ROOT.glob("cases/*.yaml")), ROOT / "airfoil_opt/cli/commands/starter.yaml"]
CASES = {path.stem: path for path in FILES if "\nsweep:" not in path.read_text(encoding="utf-8")}
PLAIN = {"baseline", "cruise"}  # the paper's problem and the simplest one, which keep nothing


@pytest.mark.parametrize("name", CASES)
def test_each_shipped_case_gains_within_its_limits_and_gives_nothing_up(
    xfoil, short_refinement, request, name
):
    if name in PLAIN:
        request.getfixturevalue("no_checks")
    changes = {"optimizer.iterations": 40} if name == "baseline" else {}  # in place of a thousand
    result = optimize(load_case(CASES[name], changes), polars=False)
    assert (result.status, result.solver, result.kept_start) == ("ok", "xfoil", False)
    assert all(limit.margin >= 0 for limit in result.optimized.limits)
    assert result.optimized.objective < 0.995 * result.initial.objective
    shape = result.case.settings.shape
    assert len(result.variables) == shape.control_points * (1 if shape.symmetric else 2)
    if name not in PLAIN:
        assert result.warnings == ()


def test_hybrid_converges_to_a_drag_that_another_paneling_bears_out(xfoil):
    result = optimize(load_case(CASES["cruise"]))
    check = xfoil.solve(result.optimized.airfoil.points, Flow(1e6), Lift(0.5), panels=260)
    assert result.stop_reason == "converged: a further step would gain under 0.15 %"
    assert list(dict.fromkeys(step.phase for step in result.history)) == ["explore", "converge", "refine"]
    assert check.cd < 0.00465
    assert result.optimized.objective == pytest.approx(check.cd, rel=0.02)
    assert 0.12 <= measure(result.optimized.airfoil).thickness <= 0.125
    assert result.optimized.polars[0].at_lift("cd", 0.54) < 1.1 * check.cd
    # It keeps the stall that costs it next to nothing: the same drag can be had with a Cl max of 1.06.
    assert result.optimized.polars[0].extreme("cl", 1) > 1.28
