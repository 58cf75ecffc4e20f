"""A small process that outlasts ours just long enough to end its XFoils and remove their folders.

It reads a pipe that the system closes however we die, so it also works after `kill -9` and on any platform.
"""

import atexit
import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from typing import Any

# Children get their own group, so that Ctrl-C reaches only us and never turns into a failed point.
OWN_GROUP: dict[str, Any]
if sys.platform == "win32":
    OWN_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    OWN_GROUP = {"start_new_session": True}

_lock = threading.Lock()
_reapers: dict[int, "subprocess.Popen[bytes]"] = {}  # by owner, since a forked child needs its own


def _after_fork() -> None:
    """A forked child must not keep its parent's pipe open, nor inherit a lock that is held."""
    global _lock
    _lock = threading.Lock()
    for reaper in _reapers.values():
        assert reaper.stdin is not None
        reaper.stdin.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)


def watch(folder: str, pid: int | None = None) -> None:
    """Have `folder` removed, and process `pid` ended, should we die before `forget`."""
    _send(["watch", folder, pid])


def forget(folder: str) -> None:
    _send(["forget", folder, None])


def _send(message: list[Any]) -> None:
    with _lock:
        reaper = _reapers.get(os.getpid())
        # A thread may still start or end an XFoil after `_dismiss` has closed the pipe.
        if reaper is None or reaper.poll() is not None or (reaper.stdin and reaper.stdin.closed):
            reaper = _reapers[os.getpid()] = subprocess.Popen(
                [sys.executable, "-I", "-S", __file__],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                **OWN_GROUP,
            )
            atexit.register(_dismiss, reaper)
        assert reaper.stdin is not None
        with contextlib.suppress(OSError):
            reaper.stdin.write(json.dumps(message).encode() + b"\n")


def _dismiss(reaper: "subprocess.Popen[bytes]") -> None:
    with _lock, contextlib.suppress(OSError, ValueError, subprocess.TimeoutExpired):
        reaper.communicate(timeout=1)


def _reap() -> None:
    watched: dict[str, int | None] = {}
    for line in sys.stdin:
        action, folder, pid = json.loads(line)
        if action == "watch":
            watched[folder] = pid
        else:
            watched.pop(folder, None)
    for pid in filter(None, watched.values()):
        end_process(pid)
    if watched:
        time.sleep(0.1)  # Windows keeps a folder until the process in it has gone
    for folder in watched:
        shutil.rmtree(folder, ignore_errors=True)


def end_process(pid: int) -> None:
    """End a process of `OWN_GROUP`; the group covers an XFoil started through a wrapper script."""
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)


if __name__ == "__main__":
    _reap()
