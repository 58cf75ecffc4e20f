"""Naming output folders, and keeping two commands out of one."""

import itertools
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from airfoil_opt.errors import StorageError
from airfoil_opt.files import writing

_LONGEST = 100  # bytes
_RESERVED = re.compile(
    r"(con|prn|aux|nul|com\d|lpt\d|summary)(\..*)?", re.IGNORECASE
)  # by Windows, or a batch
_PATIENCE = 2.0  # s; the workers of a command that was killed need a moment to follow it


def slug(name: str) -> str:
    """A name that is one harmless path component on every system."""
    text = (
        re.sub(r"[^\w.]+", "-", name).encode(errors="ignore")[:_LONGEST].decode(errors="ignore").strip("-.")
    )
    return f"case-{text}".rstrip("-") if not text or _RESERVED.fullmatch(text) else text


def numbered(parent: Path, name: str) -> Iterator[Path]:
    """name, name-2, name-3 and so on."""
    yield parent / slug(name)
    yield from (parent / f"{slug(name)}-{number}" for number in itertools.count(2))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make `folder` and hold it. The system frees the lock however its holder ends."""
    lock = filelock.FileLock(folder / ".lock", timeout=_PATIENCE)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except filelock.Timeout:
            raise StorageError(
                f"{folder} is in use by another airfoil-opt command. Wait for it, or choose another --out."
            ) from None
    try:
        with writing(folder):
            for partial in folder.glob(".*.partial"):
                partial.unlink()
        yield
    finally:
        lock.release()
