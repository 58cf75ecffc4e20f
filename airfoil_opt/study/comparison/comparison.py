"""A finished comparison, as a value."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from airfoil_opt.aero.polars import Polar
from airfoil_opt.notebook import Drawn, Row, chosen
from airfoil_opt.study.comparison.folder import comparison_folder, write_comparison
from airfoil_opt.study.comparison.request import PolarsRequest
from airfoil_opt.study.comparison.solving import Entries, solve_entries
from airfoil_opt.study.comparison.tables import comparison_verdict, figures


@dataclass(frozen=True)
class Comparison(Drawn):
    """The polars of several airfoils. Get one from `compare`."""

    verdict: str
    request: PolarsRequest = field(repr=False)
    entries: Entries = field(repr=False)

    @classmethod
    def solved(
        cls, request: PolarsRequest, jobs: int, progress: Callable[[float, str], object] = lambda *_: None
    ) -> "Comparison":
        """`progress` gets the share done and the phase."""
        entries = solve_entries(request, jobs, progress)
        return cls(comparison_verdict(entries, request.solver.label), request, entries)

    @property
    def warnings(self) -> list[str]:
        return self.request.warnings

    @property
    def polars(self) -> list[Polar]:
        """One for each row of `table()`."""
        return [entry.polar for entries in self.entries.values() for entry in entries]

    def table(self, name: Literal["figures", "polars"] = "figures") -> list[Row]:
        """Rows for `pandas.DataFrame`: one for each polar, or one for each of their angles."""
        tables: dict[str, list[Row]] = {"figures": [], "polars": []}
        for flow, entries in self.entries.items():
            for each in entries:
                head = {"airfoil": each.name, "solver": self.request.solver.name}
                setting = vars(flow) | {"flap": each.polar.flap}
                if self.request.follows_lift:
                    setting |= {"reynolds": None, "reynolds_sqrt_cl": flow.reynolds}
                tables["figures"].append(head | setting | figures(each, self.request.lifts))
                tables["polars"] += [head | row | head for row in each.polar.table()]
        return chosen(tables, name, "table")

    def save(self, folder: str | os.PathLike[str] | None = None) -> Path:
        """Write the files of `airfoil-opt compare`, never over other results, and give the folder."""
        place = comparison_folder(folder, self.request)
        with place.held():
            write_comparison(place, self.request, self.entries)
        return place.path
