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
_LONGEST_NAME = 80
_only_folder: ContextVar[Path | None] = ContextVar("only_folder", default=None)


@contextmanager
def reading_only_in(folder: Path) -> Iterator[None]:
    """Make `read_text` refuse files outside `folder` in this thread, even those that another file names."""
    token = _only_folder.set(Path(os.path.realpath(folder)))
    try:
        yield
    finally:
        _only_folder.reset(token)


def is_system_name(text: str) -> bool:
    """Whether the file system's encoding, which may be ASCII, has every character of `text`."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        return False
    return True


def system_path(path: Path) -> Path:
    """`path`, with each part that the file system's encoding cannot express taken as UTF-8 bytes.

    Files keep the UTF-8 names that they were saved under when a job runs in an ASCII locale.
    """
    return Path(*(part if is_system_name(part) else os.fsdecode(_utf8(part)) for part in path.parts))


def readable(text: str) -> str:
    """`text`, with the bytes of a file name or argument that the locale could not decode read as UTF-8."""
    return _utf8(text).decode(errors="replace")


def one_line(text: str) -> str:
    """`text` with a single space for each run of white space and control characters."""
    return " ".join("".join(character if character.isprintable() else " " for character in text).split())


def _utf8(text: str) -> bytes:
    """Python holds each undecodable byte of a name as a lone surrogate; this gives those bytes back."""
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        return text.encode(errors="replace")


def read_text(path: Path, most_bytes: int) -> str:
    """The text of a file in any common encoding, with every line ending as a line feed.

    A file that cannot be read, or is larger than `most_bytes`, raises `InputError`.
    """
    path = system_path(path)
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
    data = readable(content).encode() if isinstance(content, str) else content
    partial = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}.partial")
    with writing(path):
        try:
            with partial.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            with suppress(OSError, UnicodeEncodeError):
                partial.unlink()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write `path` into a message with a fix."""
    try:
        yield
    except OSError as error:
        fix = _FIXES.get(error.errno or 0, "Choose a place that you can write to")
        raise StorageError(f"Cannot write {path}: {error.strerror}. {fix}.") from error
    except UnicodeEncodeError as error:
        raise StorageError(
            f"Cannot write {path}: this locale's encoding, {error.encoding}, lacks a character of that name. "
            "Choose another name, or set PYTHONUTF8=1."
        ) from error


def clean_name(text: str) -> str:
    """`text` on one line, without control characters, and cut to a length that fits a table."""
    printable = "".join(char for char in readable(text[:1000]) if char.isprintable() or char.isspace())
    return one_line(printable)[:_LONGEST_NAME].rstrip()
