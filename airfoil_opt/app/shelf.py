"""The airfoils that one tab holds, and the one place where a name is turned into an airfoil."""

import dataclasses
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from airfoil_opt import Airfoil, InputError, load_airfoil
from airfoil_opt.app.search import Search, is_same_outline
from airfoil_opt.app.workspace import Workspace, read_upload
from airfoil_opt.files import clean_name
from airfoil_opt.formats.export import selig_text


@dataclass(eq=False)
class Pin:
    """An airfoil that the user keeps, under the pin's name."""

    airfoil: Airfoil
    search: Search | None = None  # that designed it, if any did
    is_overlaid: bool = False  # on the figures of the Design page

    @property
    def name(self) -> str:
        return self.airfoil.name

    @property
    def exact(self) -> Airfoil:
        """The same airfoil, with its spline if it is a design."""
        result = self.search.result if self.search else None
        return dataclasses.replace(result.optimized.airfoil, name=self.name) if result else self.airfoil


class Shelf:
    """A name means an upload, a pin, an airfoil of the workspace or a spare, in that order.

    A spare is no longer pinned, but a form may still name it, and Undo may bring it back. It gives way to
    anything that wants its name. No new upload or pin takes a file's name, since it would hide later changes
    to that file. `follow` is called with the old and the new name of a pin or a spare.
    """

    def __init__(self, workspace: Workspace, follow: Callable[[str, str], object]) -> None:
        self._workspace, self._follow = workspace, follow
        self.uploads: dict[str, Airfoil] = {}  # and the airfoils that a ranking has turned over
        self.pins: tuple[Pin, ...] = ()
        self.known: list[Pin] = []  # the pins and the spares

    @property
    def held(self) -> dict[str, Airfoil]:
        """The uploads and the pins, by their names."""
        return {pin.name: pin.airfoil for pin in self.pins} | self.uploads

    @property
    def spares(self) -> dict[str, Airfoil]:
        return {pin.name: pin.airfoil for pin in self.known if pin not in self.pins}

    def airfoil(self, name: str, level: bool = True) -> Airfoil:
        """Raises InputError if none has the name. `level` is for a file that is read now."""
        if name in self.held:
            return self.held[name]
        return self.spares[name] if self.is_spare(name) else self._workspace.airfoil(name, level)

    def is_spare(self, name: str) -> bool:
        """Whether a spare has the name, and nothing else has."""
        return name in self.spares and not self._is_taken(name)

    def gives(self, name: str, airfoil: Airfoil) -> bool:
        """Whether the name means that outline."""
        try:
            return is_same_outline(self.airfoil(name, not airfoil.keeps_tilt), airfoil)
        except InputError:
            return False

    def upload(self, name: str, content: bytes, level: bool = True) -> str:
        """Hold the airfoil of a coordinate file, and give the name that it goes by."""
        airfoil = read_upload(name, content, partial(load_airfoil, level=level))
        names = _numbered(clean_name(name) or "upload")
        name = next(name for name in names if name not in self.held and not self._workspace.has(name))
        self._claim(name)
        self.uploads[name] = airfoil
        return name

    def hold(self, airfoil: Airfoil) -> str:
        """Hold an airfoil that has no file, and give the name that it goes by."""
        name, read = airfoil.name, _as_read(airfoil)
        if name not in self.uploads or not is_same_outline(self.uploads[name], read):
            name = self._claim(self._free(name))
            self.uploads[name] = dataclasses.replace(read, name=name)
        return name

    def spare(self, name: str, airfoil: Airfoil) -> str:
        """Keep an airfoil for a form to name, and give the name that it goes by."""
        name = self._unused(name)
        self.known.append(Pin(dataclasses.replace(airfoil, name=name, spline=None)))
        return name

    def pin_design(self, search: Search) -> Pin:
        """Pin a search's design, under the first free number."""
        assert search.result
        names = (f"pin {number}" for number in itertools.count(1))
        name = self._claim(next(name for name in names if not self._is_taken(name)))
        return self._add(
            Pin(dataclasses.replace(_as_read(search.result.optimized.airfoil), name=name), search)
        )

    def pin(self, name: str, airfoil: Airfoil) -> Pin:
        """Pin any airfoil, under its `name` on the screen if that can go on meaning it."""
        is_file, is_named = self._workspace.has(name), self.gives(name, airfoil)
        airfoil = self.airfoil(name, not airfoil.keeps_tilt) if is_named else _as_read(airfoil)
        if is_file or not is_named:
            name = self._free(f"{name} (pinned)" if is_file else name)
        if name not in self.spares or not is_same_outline(self.spares[name], airfoil):
            self._claim(name)
        return self._add(Pin(dataclasses.replace(airfoil, name=name, spline=None)))

    def rename(self, pin: Pin, name: str) -> None:
        """Raises InputError if the name is empty, or another airfoil has it."""
        name = clean_name(name)
        if not name:
            raise InputError("A pin needs a name.")
        if name != pin.name:
            if self._is_taken(name):
                raise InputError("Another airfoil has this name. Choose a different one.")
            self._follow(pin.name, self._claim(name))
            pin.airfoil = dataclasses.replace(pin.airfoil, name=name)

    def _add(self, pin: Pin) -> Pin:
        self.pins += (pin,)
        self.known.append(pin)
        return pin

    def _claim(self, name: str) -> str:
        """Give the name, after any spare that had it has taken another."""
        if name in self.spares:
            other = self._unused(f"{name} (unpinned)")
            if self.is_spare(name):
                self._follow(name, other)
            for spare in self.known:  # an airfoil that was pinned twice is there twice
                if spare.name == name:
                    spare.airfoil = dataclasses.replace(spare.airfoil, name=other)
        return name

    def _is_taken(self, name: str) -> bool:
        if name in self.held or self._workspace.has(name):
            return True
        try:
            self._workspace.airfoil(name)
        except InputError:
            return False
        return True

    def _free(self, name: str) -> str:
        return next(name for name in _numbered(name) if not self._is_taken(name))

    def _unused(self, name: str) -> str:
        return next(name for name in _numbered(name) if name not in self.spares and not self._is_taken(name))


def _numbered(name: str) -> Iterator[str]:
    return itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))


def _as_read(airfoil: Airfoil) -> Airfoil:
    """Through the reader, so that as a start it is the very airfoil of its downloaded file."""
    read = partial(load_airfoil, level=not airfoil.keeps_tilt)
    return read_upload(airfoil.name, selig_text(airfoil).encode(), read)
