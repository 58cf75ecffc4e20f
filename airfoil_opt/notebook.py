"""What values offer to a notebook: rows for pandas, a matplotlib figure, and HTML."""

import importlib
from collections.abc import Mapping
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeVar

from airfoil_opt.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Row = dict[str, Any]
_Choice = TypeVar("_Choice")


class Drawn:
    """A value that can be plotted, and that a notebook shows with its charts."""

    def plot(self, name: str = "summary") -> "Figure":
        """A new matplotlib Figure, to restyle or to save with `savefig`. pyplot does not know of it.

        `name` chooses the charts. Every value has "summary". All but a polar have "shapes", and all but an
        airfoil have "polars". A comparison and a result have "pressure", and a result has "history".
        """
        return drawings().plot(self, name)

    def _repr_html_(self) -> str | None:
        return drawings().html(self)


def drawings() -> ModuleType:
    """The module that draws the values. It lies in a higher layer than they do, so it is loaded on demand."""
    return importlib.import_module("airfoil_opt.api.drawings")


def chosen(choices: Mapping[str, _Choice], name: str, kind: str) -> _Choice:
    """The choice of that name. The error for any other name calls the choices by their `kind`."""
    if name not in choices:
        raise InputError(f"{name!r} is not a {kind}. Choose one of {', '.join(choices)}.")
    return choices[name]
