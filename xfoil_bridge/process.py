"""One XFoil process in a folder of its own, spoken to a command at a time."""

import contextlib
import os
import queue
import re
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from xfoil_bridge import reaper
from xfoil_bridge.output import DIVERGED

# XFoil echoes an unknown command, in every menu and build: that marks the end of an answer.
_END_MARK = b"ZZZZ"
# The Fortran runtime of the usual xfoil.exe waits for a whole input field of 128 bytes before it looks for
# the end of a line. One more unknown command, longer than that field, lets it read the lines before.
_PADDING = b"YYYY" + b" " * 256
_MOST_OUTPUT = 4_000_000
_LOOKS = 20  # times within the time limit at which a silent process is examined
_ENDLESS_LOOP = (
    0.1  # share of the time limit; XFoil prints at every iteration, which takes a few milliseconds
)
# A program that meets a bad input ends by one of these, or with an exit status. Other signals are sent to it.
_CRASHES = {getattr(signal, name, None) for name in ("SIGSEGV", "SIGBUS", "SIGABRT", "SIGILL")}


class StoppedError(Exception):
    """The process is of no further use; the message says why."""


class FloatingPointTrapError(StoppedError):
    """The process died of SIGFPE."""


class LostError(StoppedError):
    """The process ended or stood still, and the point that it was given may not be the cause."""


class InterferenceError(LostError):
    """The process was killed, suspended or given no processor time, so the point is not the cause."""


class Process:
    """A context manager: on leaving it, the process has ended and its folder is gone."""

    def __init__(self, program: Path, files: Mapping[str, str], timeout: float) -> None:
        self._timeout = timeout
        self.folder = Path(tempfile.mkdtemp(prefix="xfoil-"))
        try:
            reaper.watch(str(self.folder))
            self.write(files)
            self._child = subprocess.Popen(
                [os.fspath(program)],  # an OSError would show a Path by its repr
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                cwd=self.folder,
                env={**os.environ, "GFORTRAN_UNBUFFERED_PRECONNECTED": "y"},
                **reaper.OWN_GROUP,
            )
        except BaseException:
            self._remove_folder()
            raise
        reaper.watch(str(self.folder), self._child.pid)
        self._answers: queue.SimpleQueue[str | StoppedError] = queue.SimpleQueue()
        self._fatal = DIVERGED
        self._chunks = 0  # of output, read so far
        # Windows cannot wait on a pipe with a time limit, so a thread reads it.
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write(self, files: Mapping[str, str]) -> None:
        """Put files in its folder, by name."""
        for name, text in files.items():
            (self.folder / name).write_text(text, encoding="ascii")

    def ask(self, commands: str, fatal: re.Pattern[bytes] = DIVERGED) -> str:
        """Send lines of commands, and return all that XFoil prints for them, unless it prints `fatal`."""
        self._fatal = fatal
        assert self._child.stdin is not None
        with contextlib.suppress(OSError):  # the reader reports how it died
            self._child.stdin.write(commands.encode("ascii") + _END_MARK + b"\n" + _PADDING + b"\n")
        answer = self._awaited()
        if isinstance(answer, StoppedError):
            raise answer
        return answer

    def close(self) -> None:
        assert self._child.stdin is not None and self._child.stdout is not None
        if self._child.returncode is None:
            reaper.end_process(self._child.pid)
        self._child.wait()
        self._reader.join(timeout=1)
        self._child.stdin.close()
        self._child.stdout.close()
        self._remove_folder()

    def _awaited(self) -> str | StoppedError:
        """The next answer. A hang is judged by processor time, which a busy machine does not change."""
        chunks: int | None = None
        used: float | None = None
        silent_work, idle_looks = 0.0, 0
        while idle_looks < _LOOKS:
            with contextlib.suppress(queue.Empty):
                return self._answers.get(timeout=self._timeout / _LOOKS)
            earlier, used = used, _processor_time(self._child.pid)
            work = 0.0 if used is None or earlier is None else max(used - earlier, 0.0)
            if chunks is not None and chunks != self._chunks:
                silent_work, idle_looks = 0.0, 0
            else:
                silent_work, idle_looks = silent_work + work, 0 if work else idle_looks + 1
            chunks = self._chunks
            # Before its first word it may still be loading, which is slow under an emulator.
            if silent_work > self._timeout * (_ENDLESS_LOOP if chunks else 1):
                return StoppedError("XFoil hung: it went on computing, and printed nothing")
        kind = LostError if used is None else InterferenceError
        return kind(f"XFoil hung: no answer in {self._timeout:g} s")

    def _remove_folder(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        reaper.forget(str(self.folder))

    def _read(self) -> None:
        assert self._child.stdout is not None
        text = bytearray()
        while chunk := self._child.stdout.read(65536):
            seam = max(len(text) - 40, 0)  # a match may span two reads
            text += chunk
            self._chunks += 1
            if self._fatal.search(text, seam) or len(text) > _MOST_OUTPUT:
                self._answers.put(StoppedError("the solution diverged"))
                return
            if (end := text.find(_END_MARK, seam)) >= 0:
                self._answers.put(text[:end].decode("latin-1"))
                del text[: end + len(_END_MARK)]
        self._answers.put(self._cause_of_death(text.decode("latin-1")))

    def _cause_of_death(self, text: str) -> StoppedError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(timeout=1)
        status = self._child.returncode
        if status == -signal.SIGFPE or "SIGFPE" in text:
            return FloatingPointTrapError("XFoil died of a floating-point trap (SIGFPE)")
        last_line = text.strip().rpartition("\n")[2].strip()[:120]
        was_killed = status is not None and status < 0 and -status not in _CRASHES
        kind = InterferenceError if was_killed else LostError
        return kind(f"XFoil ended with status {status}" + (f": {last_line}" if last_line else ""))


def _processor_time(pid: int) -> float | None:
    """The seconds that a process and its children have computed for; None if the system does not say."""
    import psutil  # few runs ever need it

    try:
        process = psutil.Process(pid)
        return sum(sum(member.cpu_times()[:2]) for member in (process, *process.children(recursive=True)))
    except psutil.Error:
        return None
