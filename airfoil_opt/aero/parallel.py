"""One airfoil's conditions, solved on several cores. The outcomes do not depend on how many."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any

from airfoil_opt.aero.solver import Condition, Outcome, Solver
from airfoil_opt.geometry.airfoil import Airfoil


class Background(ThreadPoolExecutor):
    """Hands work on to `pool`, but no more than `jobs` tasks at a time, which leaves the search a core."""

    def __init__(self, pool: Executor, jobs: int) -> None:
        super().__init__(jobs)
        self._pool = pool

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        return super().submit(lambda: self._pool.submit(work, *arguments, **keywords).result())


class Solving:
    """Outcomes that are on their way. `work` solves one of the `groups`, given its conditions' indices.

    Threads suffice for the pool, since each only waits for an XFoil process.
    """

    def __init__(
        self, pool: Executor, groups: list[list[int]], work: Callable[[list[int]], list[Outcome]]
    ) -> None:
        self._futures = [(group, pool.submit(work, group)) for group in groups if group]

    @classmethod
    def confirmed(
        cls, pool: Executor, solver: Solver, airfoil: Airfoil, conditions: Sequence[Condition]
    ) -> "Solving":
        """Begin to solve for outcomes that are fit to report."""
        groups = solver.groups(conditions)
        return cls(pool, groups, lambda group: solver.solve(airfoil, [conditions[index] for index in group]))

    @property
    def is_done(self) -> bool:
        return all(future.done() for _, future in self._futures)

    def result(self) -> list[Outcome]:
        """Wait for the outcomes, in the order of the conditions."""
        found = {
            i: each for group, future in self._futures for i, each in zip(group, future.result(), strict=True)
        }
        return [found[index] for index in sorted(found)]
