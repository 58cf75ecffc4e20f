"""A second process that draws the charts, so that matplotlib loads on another core while a search runs.

A thread cannot do this, since importing and drawing hold Python's global lock. This module imports nothing
heavy, so a command can start the process before its own imports.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from airfoil_opt.report.chart import Axis, Chart, Key

if TYPE_CHECKING:
    from PIL.Image import Image

# Drawing it first loads the font, and makes the ticks and the commonest tick labels.
BLANK_CHART = Chart("", Axis("x/c", (0, 1)), Axis("Cl", (0, 1.5)), (), is_wide=True)

# With this process's import path, the second runs the same code, and nothing from the working folder.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"

_process: subprocess.Popen[bytes] | None = None
_lock = threading.Lock()  # one request and its answer at a time


@contextmanager
def drawing_process() -> Iterator[None]:
    """Within this block, a second process draws every chart. The pictures are the same as without it.

    Entering takes no time. If the process cannot start or dies, the charts are drawn in this one.
    """
    global _process
    process = _started() if _process is None and "matplotlib.figure" not in sys.modules else None
    if process is None:
        yield
        return
    _process = process
    try:
        yield
    finally:
        _process = None
        process.kill()
        with suppress(OSError), process:  # which closes its pipes and waits for it
            pass


def picture(item: Chart | Key) -> "Image":
    """The item as an image with a palette, drawn by the second process if there is one."""
    global _process
    with _lock:
        process, _process = _process, None  # it is put back only after a whole answer
        if process and process.stdin and process.stdout:
            with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
                pickle.dump(item, process.stdin)
                process.stdin.flush()
                image = pickle.load(process.stdout)
                _process = process
                return image
    from airfoil_opt.report.raster import rendered

    return rendered(item)


def serve() -> None:
    """The second process: answer each pickled chart with its image, until the input ends."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    gc.disable()  # importing makes many objects and little garbage
    from airfoil_opt.report.raster import rendered

    rendered(BLANK_CHART)
    gc.freeze()
    gc.enable()
    with suppress(EOFError):
        while True:
            pickle.dump(rendered(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()


def _started() -> subprocess.Popen[bytes] | None:
    try:
        return subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # a fault shows when this process draws the same chart
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # so that it outlives a Ctrl-C, after which a report is still written
        )
    except OSError:
        return None
