"""What runs in a local worker process. It imports on use, so that a new worker is soon safe from Ctrl-C."""

import gc
import importlib
import logging
import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from logging.handlers import BufferingHandler
from multiprocessing.connection import Connection


def load_libraries(has_report: bool) -> None:
    """Import what a case needs, once for all the workers that are forked afterwards."""
    importlib.import_module("airfoil_opt.run.running")
    if has_report:
        importlib.import_module("airfoil_opt.report.figure")


def serve(pipe: Connection) -> None:
    """Run each (task, solver, cores) that arrives. Anything sent during one stops it; None ends the work."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and asks each worker to stop
    # A queue or a service manager sends SIGTERM to every process, and each should save its case.
    terminated = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: terminated.set())
    threading.Thread(target=_die_with_parent, daemon=True).start()
    gc.freeze()  # a collection would copy every page that a fork shares with its parent
    notices = BufferingHandler(100)
    logging.getLogger("airfoil_opt").handlers = [notices]

    from airfoil_opt.problem.result import Result
    from airfoil_opt.run.running import run_case
    from airfoil_opt.study.batch.tasks import reason_for

    def should_stop() -> bool:
        return terminated.is_set() or pipe.poll()

    with suppress(EOFError, OSError):
        while order := pipe.recv():
            task, solver, jobs = order
            outcome: Result | str
            try:
                outcome = run_case(
                    task.case, solver, task.folder, jobs, should_stop, has_report=task.has_report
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
