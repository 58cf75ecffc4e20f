"""Fetching Drela's own build of XFoil for Windows into the user's data folder."""

import hashlib
import http.client
import io
import urllib.request
import zipfile
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import platformdirs

from xfoil_bridge.values import XFoilError

_PROGRAM_NAME = "xfoil.exe"
_TIMEOUT = 30.0  # s without an answer


@dataclass(frozen=True)
class Release:
    """A published zip, with the SHA-256 of the zip and of the program in it."""

    url: str
    size: int  # bytes
    zip_hash: str
    program_hash: str


RELEASE = Release(
    url="https://web.mit.edu/drela/Public/web/xfoil/XFOIL6.99.zip",
    size=3_813_300,
    zip_hash="e13e8fe5cc38d8ac2626e9d3b17643bdcfaa63791619f042afdaa7cd103bcb08",
    program_hash="c17342f84ae260c2b11a74cd0e2fb8189a5f8954c6bb7a8467a0f27055c7faea",
)


def destination() -> Path:
    """Where the program is installed."""
    return platformdirs.user_data_path("xfoil-bridge", appauthor=False) / _PROGRAM_NAME


def installed_program() -> Path | None:
    """The installed program, if there is one. It is refused if it has changed since."""
    path = destination()
    try:
        image = path.read_bytes()
    except OSError:
        return None
    if hashlib.sha256(image).hexdigest() != RELEASE.program_hash:
        raise XFoilError(f"{path} has changed since it was installed; delete it, or install it again")
    return path


def download() -> bytes:
    """The zip at the release's address, unchecked."""
    try:
        with urllib.request.urlopen(RELEASE.url, timeout=_TIMEOUT) as response:
            archive: bytes = response.read(RELEASE.size + 1)
            missing = response.length
    except (OSError, http.client.HTTPException) as error:
        raise XFoilError(f"{RELEASE.url} could not be fetched: {getattr(error, 'reason', error)}") from error
    if missing and len(archive) < RELEASE.size:
        raise XFoilError(f"the download broke off after {len(archive):,} of {RELEASE.size:,} bytes")
    return archive


def read_zip(path: Path) -> bytes:
    """A zip that the user has downloaded, unchecked."""
    try:
        with path.open("rb") as file:
            return file.read(RELEASE.size + 1)
    except OSError as error:
        raise XFoilError(f"{path} cannot be read: {error.strerror}") from error


def unpack(archive: bytes) -> bytes:
    """The program in the zip, if both are the published ones."""
    _check(archive, RELEASE.zip_hash, "the zip")
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        names = [name for name in files.namelist() if PurePosixPath(name).name.lower() == _PROGRAM_NAME]
        image = files.read(names[0]) if names else b""
    _check(image, RELEASE.program_hash, f"its {_PROGRAM_NAME}")
    return image


def _check(content: bytes, expected: str, what: str) -> None:
    if hashlib.sha256(content).hexdigest() != expected:
        raise XFoilError(f"{what} is not the published one, whose SHA-256 is {expected}")
