"""The library's shapes in the user's cache. Whatever could change them changes the key."""

import hashlib
import io
import zipfile
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

import airfoil_opt
from airfoil_opt.errors import StorageError
from airfoil_opt.files import write_file
from airfoil_opt.formats.loading import library_files

Arrays = dict[str, Any]


def cached(read: Callable[[], Arrays]) -> Arrays:
    """What `read` gives, or gave before. A cache that is damaged, or cannot be written, only costs time."""
    path, key = platformdirs.user_cache_path("airfoil-opt") / "library.npz", _key()
    damage = (OSError, ValueError, LookupError, EOFError, RuntimeError, TypeError, zipfile.BadZipFile)
    with suppress(*damage), np.load(io.BytesIO(path.read_bytes())) as stored:
        if stored["key"] == key:
            return dict(stored)
    arrays, content = read(), io.BytesIO()
    np.savez(content, key=key, **arrays)
    with suppress(OSError, StorageError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_file(path, content.getvalue())
    return arrays


def _key() -> str:
    """Of the library's files, the code that reads them, and the libraries that it computes with."""
    package = Path(airfoil_opt.__file__).parent
    code = [
        package / "files.py",
        *(file for name in ("formats", "geometry") for file in sorted((package / name).rglob("*.py"))),
    ]
    digest = hashlib.sha256(" ".join(map(metadata.version, ("numpy", "scipy"))).encode())
    for file in [*code, Path(__file__).with_name("candidates.py"), *library_files()]:
        digest.update(file.name.encode(errors="replace"))
        with suppress(OSError):
            digest.update(file.read_bytes())
    return digest.hexdigest()
