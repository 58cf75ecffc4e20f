"""Locating or installing the XFoil program, and making Debian's build able to run without a display."""

import hashlib
import os
import shutil
import tempfile
from pathlib import Path

import platformdirs

from xfoil_bridge import installing
from xfoil_bridge.values import XFoilError, XFoilNotFoundError

PATH_VARIABLE = "XFOIL_PATH"
_ENABLES_TRAPS = b"_gfortran_set_fpe\0"
_HARMLESS = b"_gfortran_iargc".ljust(len(_ENABLES_TRAPS), b"\0")


def locate(path: str | os.PathLike[str] | None) -> Path:
    """The program at `path`, else at $XFOIL_PATH, else the one that was installed, else `xfoil` on PATH."""
    named = path or os.environ.get(PATH_VARIABLE)
    if not named and (installed := installing.installed_program()):
        return installed
    # Not through Path, which would turn ./xfoil into a name to look up on PATH.
    found = shutil.which(os.path.expanduser(named) if named else "xfoil")
    if found:
        return Path(found).absolute()
    if not named:
        raise XFoilNotFoundError("no program named xfoil is on PATH")
    source = "" if path else f" (from {PATH_VARIABLE})"
    refusal = f"{named}{source} is not a program that can be run"
    if os.path.isdir(os.path.expanduser(named)):
        raise XFoilError(f"{refusal}: it is a folder, so name the program in it")
    if os.path.lexists(os.path.expanduser(named)):
        raise XFoilError(f"{refusal}: the file is not executable")
    raise XFoilNotFoundError(f"{refusal}: there is no such file")


def install(archive: Path | None = None) -> Path:
    """Put the build for Windows where `locate` finds it. It is downloaded, unless an `archive` is given."""
    image = installing.unpack(installing.read_zip(archive) if archive else installing.download())
    path = installing.destination()
    try:
        _write_program(path, image)
    except OSError as error:
        raise XFoilError(f"{path} cannot be written: {error.strerror}") from error
    return path


def copy_without_traps(program: Path) -> Path:
    """A copy in the user's cache that never turns floating-point traps on. The original is not touched.

    Debian builds XFoil with traps, and with graphics off its plot code divides by zero.
    """
    image = program.read_bytes()
    if _ENABLES_TRAPS not in image:
        raise XFoilError(f"{program} dies of a floating-point trap; build it without -ffpe-trap")
    patched = image.replace(_ENABLES_TRAPS, _HARMLESS)
    cache = platformdirs.user_cache_path("xfoil-bridge")
    copy = cache / f"xfoil-{hashlib.sha256(image).hexdigest()[:16]}{program.suffix}"
    try:
        if not (os.access(copy, os.X_OK) and copy.read_bytes() == patched):
            _write_program(copy, patched)
    except OSError as error:
        raise XFoilError(
            f"{program} needs a private copy to run without a display, but {cache} cannot be written "
            f"({error.strerror}); set XDG_CACHE_HOME to a folder that can"
        ) from error
    return copy


def _write_program(path: Path, image: bytes) -> None:
    """Write it whole or not at all, since another process may be about to run it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        partial = Path(folder, path.name)
        partial.write_bytes(image)
        partial.chmod(0o700)
        partial.replace(path)
