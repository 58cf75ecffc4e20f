"""What values offer to a notebook: rows for pandas, and a drawing."""

from functools import singledispatch
from typing import Any

from airfoil_opt.errors import InputError

Row = dict[str, Any]


@singledispatch
def drawing(value: object) -> str | None:
    """A value as HTML. Charts are made in a higher layer than the values, so `api` registers each kind."""
    return None


class Drawn:
    """A value that a notebook shows by its `drawing`."""

    def _repr_html_(self) -> str | None:
        return drawing(self)


def chosen_table(tables: dict[str, list[Row]], name: str) -> list[Row]:
    """The table of that name."""
    if name not in tables:
        raise InputError(f"{name!r} is not a table. Choose one of {', '.join(tables)}.")
    return tables[name]
