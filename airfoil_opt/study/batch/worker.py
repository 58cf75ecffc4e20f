"""What runs in a local worker process."""

import logging
import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from logging.handlers import BufferingHandler
from multiprocessing.connection import Connection

from airfoil_opt.aero.solver import Solver
from airfoil_opt.storage.record import Record
from airfoil_opt.study.batch.tasks import reason_for


def serve(pipe: Connection, solver: Solver, jobs: int) -> None:
    """Run each task that arrives. Anything sent during one stops it, and None ends the worker."""
    threading.Thread(target=_die_with_parent, daemon=True).start()
    # A queue or a service manager sends SIGTERM to every process, and each should save its case.
    terminated = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: terminated.set())
    notices = BufferingHandler(100)
    logging.getLogger("airfoil_opt").addHandler(notices)
    # Imported here, so that the parent starts its workers without waiting for the search to load.
    from airfoil_opt.run.running import run_case

    with suppress(EOFError, OSError):
        while task := pipe.recv():
            outcome: Record | str
            try:
                outcome = run_case(
                    task.case, solver, task.folder, jobs, lambda: terminated.is_set() or pipe.poll()
                )
            except Exception as error:
                outcome = reason_for(error)
            pipe.send((outcome, [notice.getMessage() for notice in notices.buffer]))
            notices.flush()
            terminated.clear()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
