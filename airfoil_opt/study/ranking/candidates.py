"""The airfoils to be ranked: the library, which is cached, or the files and folders that a user names."""

import dataclasses
import hashlib
import io
import os
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
from scipy.spatial import KDTree

import airfoil_opt
from airfoil_opt.errors import AirfoilOptError, InputError, StorageError
from airfoil_opt.files import write_file
from airfoil_opt.formats.loading import library_files, library_names, load_airfoil
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.storage.record import OPTIMIZED_FILE, RESULT_FILE, Named, load_named
from airfoil_opt.study.ranking.standing import Skipped

MOST_AIRFOILS = 20_000
_SAME_SHAPE = 1e-4  # chords: the rounding of a file with four decimals
_SAME_TILT = 0.01  # degrees
_NO_AIRFOILS_HERE = Path(__file__).parent  # so that no file of the user's stands in for a library name

OnShare = Callable[[float], object]


@dataclass(frozen=True, eq=False)
class Candidates:
    """N different airfoils. `export` and a case accept each name, except that of an Airfoil value."""

    names: list[str]
    duplicates: list[tuple[str, ...]]  # the other names of each
    profiles: Profiles
    tilts: Array  # (N,) degrees by which each chord rises over the airfoil's own x axis
    resolutions: Array  # (N,) chords, as `Airfoil.resolution`
    unreadable: list[Skipped]
    given: dict[str, Airfoil] = field(default_factory=dict)  # empty for the library
    is_upside_down: bool = False  # whether each is the mirror image of the airfoil that its name loads
    level: bool = True  # whether the library's tilted chords are levelled

    def airfoil(self, index: int) -> Airfoil:
        """One of them, the way up that it is ranked."""
        name = self.names[index]
        airfoil = self.given[name] if self.given else _from_library(name, self.level)
        if self.is_upside_down:
            return dataclasses.replace(airfoil.flipped(), name=f"{airfoil.name} upside down")
        return airfoil

    def flipped(self) -> "Candidates":
        """All of them turned upside down."""
        old = self.profiles
        profiles = dataclasses.replace(
            old,
            upper=-old.lower,
            lower=-old.upper,
            upper_curvature=old.lower_curvature,
            lower_curvature=old.upper_curvature,
        )
        return dataclasses.replace(
            self, profiles=profiles, tilts=-self.tilts, is_upside_down=not self.is_upside_down
        )


def library_candidates(progress: OnShare, level: bool = True) -> Candidates:
    """Every airfoil of the library. `progress` gets the share read, unless the cache has them."""
    file = "library.npz" if level else "library-unlevelled.npz"
    path, key = platformdirs.user_cache_path("airfoil-opt") / file, _cache_key()
    # A cache that is damaged, or cannot be written, only costs time.
    damage = (OSError, ValueError, LookupError, EOFError, RuntimeError, TypeError, zipfile.BadZipFile)
    with suppress(*damage), np.load(io.BytesIO(path.read_bytes())) as stored:
        if stored["key"] == key:
            return _candidates(dict(stored), {}, level)
    arrays, content = _read(library_names(), partial(_from_library, level=level), progress), io.BytesIO()
    np.savez(content, key=key, **arrays)
    with suppress(OSError, StorageError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_file(path, content.getvalue())
    return _candidates(arrays, {}, level)


def named_candidates(named: Sequence[Named], progress: OnShare, level: bool = True) -> Candidates:
    """Airfoils, their names, files and run folders, and every file in or below any other folder."""
    sources: dict[str, Named] = {}
    for airfoil in named:
        for name, source in _sources(airfoil):
            is_another = isinstance(source, Airfoil) and name in sources
            sources[f"{name} [{len(sources) + 1}]" if is_another else name] = source
            if len(sources) > MOST_AIRFOILS:
                raise InputError(f"{airfoil}: past the limit of {MOST_AIRFOILS:,} airfoils. Name fewer.")
    given: dict[str, Airfoil] = {}

    def load(name: str) -> Airfoil:
        return given.setdefault(name, _rounded(load_named(sources[name], level=level)))

    return _candidates(_read(list(sources), load, progress), given, level)


def _cache_key() -> str:
    """A hash of the library's files, of the code that reads them, and of the versions of NumPy and SciPy."""
    package = Path(airfoil_opt.__file__).parent
    code = [file for name in ("formats", "geometry") for file in sorted((package / name).rglob("*.py"))]
    digest = hashlib.sha256(" ".join(map(metadata.version, ("numpy", "scipy"))).encode())
    for file in [package / "files.py", *code, Path(__file__), *library_files()]:
        digest.update(file.name.encode(errors="replace"))
        with suppress(OSError):
            digest.update(file.read_bytes())
    return digest.hexdigest()


def _sources(named: Named) -> Iterator[tuple[str, Named]]:
    """Paths are made absolute, since a case would look for a relative one beside itself."""
    if not isinstance(named, str | os.PathLike):
        yield load_named(named).name, named
        return
    path = Path(os.path.expanduser(named)).absolute()
    if not os.fspath(named) or not os.path.isdir(path):
        yield str(path) if os.path.isfile(path) else os.fspath(named), named
        return
    for folder, below, files in os.walk(path):
        is_run = RESULT_FILE in files
        below[:] = [] if is_run else sorted(name for name in below if not name.startswith("."))
        for name in [OPTIMIZED_FILE] if is_run else sorted(files):
            if not name.startswith("."):
                yield str(Path(folder, name)), Path(folder, name)


def _from_library(name: str, level: bool) -> Airfoil:
    return _rounded(load_airfoil(name, _NO_AIRFOILS_HERE, level=level))


def _rounded(airfoil: Airfoil) -> Airfoil:
    """Rounded as a case rounds its own airfoil, so that this one meets a bound of `start` exactly."""
    return dataclasses.replace(airfoil, points=airfoil.points.round(8) + 0.0)


def _read(names: list[str], load: Callable[[str], Airfoil], progress: OnShare) -> dict[str, Any]:
    """Load each airfoil, and give their shapes as plain arrays that the cache can store."""
    read, rows, unreadable = [], [], []
    for count, name in enumerate(names):
        progress(count / len(names))
        try:
            airfoil = load(name)
        except AirfoilOptError as error:
            unreadable.append((name, str(error)))
            continue
        read.append(name)
        rows.append(
            vars(Profiles.of(airfoil)) | {"tilts": [airfoil.tilt], "resolutions": [airfoil.resolution]}
        )
    if not read:
        reasons = "".join(f"\n{reason}" for _, reason in unreadable[:5])
        raise InputError(f"There is no airfoil to rank. Name coordinate files, or a folder of them.{reasons}")
    arrays = {key: np.concatenate([row[key] for row in rows]) for key in rows[0]}
    return arrays | {"names": np.array(read), "unreadable": np.array(unreadable, dtype=str)}


def _candidates(arrays: dict[str, Any], given: dict[str, Airfoil], level: bool) -> Candidates:
    """Fold the duplicates: of airfoils with one shape, the shortest name stands for the rest."""
    names, tilts = arrays["names"].tolist(), arrays["tilts"]
    profiles = Profiles(**{column.name: arrays[column.name] for column in dataclasses.fields(Profiles)})
    places = np.c_[profiles.heights[:, ::4] / _SAME_SHAPE, tilts / _SAME_TILT]
    alike = KDTree(places).query_ball_point(places, 1, p=np.inf)
    others: dict[int, tuple[str, ...]] = {}
    placed: set[int] = set()
    for index in sorted(range(len(names)), key=lambda index: (len(names[index]), names[index])):
        if index not in placed:
            others[index] = tuple(sorted(names[i] for i in alike[index] if i != index and i not in placed))
            placed.update(alike[index])
    kept = sorted(others)
    unreadable = [Skipped(name, "unreadable", reason) for name, reason in arrays["unreadable"].tolist()]
    return Candidates(
        [names[i] for i in kept],
        [others[i] for i in kept],
        profiles[kept],
        tilts[kept],
        arrays["resolutions"][kept],
        unreadable,
        given,
        level=level,
    )
