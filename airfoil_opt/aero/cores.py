"""Keeping spare cores busy with XFoil, without changing any result."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any, TypeVar

from airfoil_opt.errors import InputError

Answer = TypeVar("Answer")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Cores:
    """Threads suffice, since each only waits for an XFoil process."""

    def __init__(self, jobs: int) -> None:
        if jobs < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}")
        self._pool = ThreadPoolExecutor(jobs) if jobs > 1 else None

    def begin(self, work: Callable[..., Answer], *arguments: Any) -> Callable[[], Answer]:
        """A function that gives the answer. The work starts now on a spare core, or else when asked for."""
        return self._pool.submit(work, *arguments).result if self._pool else cache(partial(work, *arguments))

    def map(self, work: Callable[[Any], Answer], items: Iterable[Any]) -> list[Answer]:
        return [answer() for answer in [self.begin(work, item) for item in items]]

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)
