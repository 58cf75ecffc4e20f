"""Long work in a thread of its own, which the page watches and never waits for."""

import logging
import threading
from collections.abc import Callable
from typing import ClassVar

from airfoil_opt import AirfoilOptError, Progress

_log = logging.getLogger("airfoil_opt")


class _CancelledError(Exception):
    pass


class Job:
    """`work` gets the job, and passes `report` to the API as its `progress`. With None, it has ended."""

    _unfinished: ClassVar[set["Job"]] = set()

    def __init__(self, title: str, work: Callable[["Job"], object] | None) -> None:
        self.title = title
        self.share_done = 0.0
        self.error: AirfoilOptError | None = None
        self.is_stopping = False  # the work should end with what it has
        self._is_cancelled = False
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        if work:
            self._unfinished.add(self)
            self._thread.start()

    @classmethod
    def cancel_all(cls) -> None:
        """Before Python ends. It then refuses new work on a pool, which a job would report as a fault."""
        for job in cls._unfinished.copy():
            job.cancel()

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive() and not self._is_cancelled

    def cancel(self) -> None:
        """End the work at its next report, with no result."""
        self._is_cancelled = True

    def end_if_cancelled(self) -> None:
        """For the work to call before it hands anything over."""
        if self._is_cancelled:
            raise _CancelledError

    def report(self, progress: Progress) -> None:
        self.end_if_cancelled()
        self.share_done = progress.share_done

    def _run(self, work: Callable[["Job"], object]) -> None:
        try:
            work(self)
        except AirfoilOptError as error:
            self.error = error
        except Exception as error:
            if not self._is_cancelled:
                _log.exception("%s failed: %r", self.title, error)
                self.error = AirfoilOptError(f"This is a fault in airfoil-opt: {error!r}")
        finally:
            self._unfinished.discard(self)
