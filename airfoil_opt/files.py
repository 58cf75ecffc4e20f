"""Reading text as people save it, and writing files that are whole or absent."""

import codecs
import errno
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from airfoil_opt.errors import InputError, StorageError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FIXES = {
    errno.ENOSPC: "Free some space and repeat the command",
    errno.EDQUOT: "Free some space and repeat the command",
}
_only_folder: ContextVar[Path | None] = ContextVar("only_folder", default=None)


@contextmanager
def reading_only_in(folder: Path) -> Iterator[None]:
    """Have `read_text` refuse, in this thread, what is outside `folder`: a file may point at another."""
    token = _only_folder.set(Path(os.path.realpath(folder)))
    try:
        yield
    finally:
        _only_folder.reset(token)


def read_text(path: Path, most_bytes: int) -> str:
    """The text of a file in any common encoding, with every line ending as a line feed."""
    try:
        if (folder := _only_folder.get()) and not Path(os.path.realpath(path)).is_relative_to(folder):
            raise InputError(f"{path}: outside the folder that may be read. Use a copy of that file itself.")
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is not a regular file. Save the text to a file first.")
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: {getattr(error, 'strerror', error)}. Check the path.") from error
    if len(data) > most_bytes:
        raise InputError(f"{path}: larger than the limit of {most_bytes:,} bytes. Is it the right file?")
    return _decode(data).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # UTF-16 without a mark shows as a NUL beside nearly every Latin character.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4 and min(even, odd) < len(data) / 16:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    for encoding in ("utf-8", "cp1252"):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    return data.decode("cp437")


def write_file(path: Path, content: str | bytes) -> None:
    """Write beside `path`, then rename: a crash leaves the old file or the new one, never half of one."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    partial = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}.partial")
    with writing(path):
        try:
            with partial.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            with suppress(OSError):
                partial.unlink()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write `path` into a message with a fix."""
    try:
        yield
    except OSError as error:
        fix = _FIXES.get(error.errno or 0, "Choose a place that you can write to")
        raise StorageError(f"Cannot write {path}: {error.strerror}. {fix}.") from error
