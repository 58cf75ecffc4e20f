"""One airfoil's conditions, solved on several cores. The outcomes do not depend on how many."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
from threadpoolctl import threadpool_limits

from airfoil_opt.aero.solver import Condition, Outcome, Solver, stages
from airfoil_opt.geometry.airfoil import Airfoil
from xfoil_bridge import Failure

# Solves a group of conditions, given their indices and the conditions with their anchors resolved.
Work = Callable[[list[int], list[Condition]], list[Outcome]]


def usable_cores() -> int:
    """How many cores this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def solver_pool(jobs: int) -> Iterator[ThreadPoolExecutor]:
    """A pool that runs `jobs` solves at once. Leaving it cancels the work that has not begun.

    Threads suffice, since each mostly waits for an XFoil process. BLAS is held to one thread meanwhile:
    more would slow arrays this small, and their number would change the last digits.
    """
    # glibc gives large arrays back to the system and faults them in again, which can take a third of the
    # time. Once it has freed a block of up to 32 MB it keeps smaller ones. This block is never touched.
    np.empty(30_000_000, dtype=np.uint8)
    pool = ThreadPoolExecutor(jobs)
    try:
        with threadpool_limits(1):
            yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class Solving:
    """The outcomes of some conditions, which are being solved on a pool in the solver's groups."""

    def __init__(self, pool: Executor, solver: Solver, conditions: Sequence[Condition], work: Work) -> None:
        self._conditions, self._work = conditions, work
        self._places: dict[int, tuple[Future[list[Outcome]], int]] = {}
        for depth, stage in enumerate(stages(conditions)):
            # The pool takes tasks in order, so an anchor has always begun when a task waits for it.
            groups = (
                [[n] for n in range(len(stage))] if depth else solver.groups([conditions[i] for i in stage])
            )
            for group in filter(None, groups):
                indices = [stage[n] for n in group]
                future = pool.submit(self._solve, indices)
                self._places |= {index: (future, place) for place, index in enumerate(indices)}

    @classmethod
    def confirmed(
        cls, pool: Executor, solver: Solver, airfoil: Airfoil, conditions: Sequence[Condition]
    ) -> "Solving":
        """Begin to solve for outcomes that are fit to report."""
        return cls(pool, solver, conditions, lambda _, group: solver.solve(airfoil, group))

    @property
    def is_done(self) -> bool:
        return all(future.done() for future, _ in self._places.values())

    def result(self) -> list[Outcome]:
        """Wait for the outcomes, in the order of the conditions."""
        return [self._outcome(index) for index in range(len(self._conditions))]

    def _outcome(self, index: int) -> Outcome:
        future, place = self._places[index]
        return future.result()[place]

    def _solve(self, indices: list[int]) -> list[Outcome]:
        group = [self._conditions[index] for index in indices]
        if anchor := group[0].anchor:
            solution = self._outcome(anchor.index)
            if isinstance(solution, Failure):
                return [Failure(group[0].target, "it takes its angle from a point that has no solution")]
            group = [group[0].anchored_at(solution)]
        return self._work(indices, group)
