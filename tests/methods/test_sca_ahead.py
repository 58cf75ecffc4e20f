"""`sca` solves its next candidates ahead on several cores, and takes the same path as on one."""

import pytest

from airfoil_opt import load_case
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.problem.evaluator import Evaluator
from airfoil_opt.run.optimization import Optimization


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_solving_ahead_changes_nothing_but_when_the_trials_begin(xfoil, repository, monkeypatch):
    case = load_case(repository / "cases/baseline.yaml", {"optimizer.iterations": 12, "optimizer.agents": 15})
    begin = Evaluator.begin_trial

    def search(jobs):
        begun = {}

        def begin_trial(evaluator, variables):
            begun.setdefault(variables.tobytes(), len(optimization.history))
            return begin(evaluator, variables)

        monkeypatch.setattr(Evaluator, "begin_trial", begin_trial)
        with Optimization(case, choose_solver("xfoil")[0], jobs, has_polars=False) as optimization:
            optimization.search(lambda: False)
            return optimization.state() | {"seconds": 0}, begun

    (alone, needed), (together, begun) = search(1), search(2)
    assert together == alone
    assert sum(begun[key] < iteration for key, iteration in needed.items()) >= 1
