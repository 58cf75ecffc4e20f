"""A batch's one table: a row for each case, their ranking, and `summary.csv`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from airfoil_opt.report.run_tables import misses
from airfoil_opt.report.tables import Table, change, figure
from airfoil_opt.storage.record import Record
from airfoil_opt.storage.spreadsheet import csv_bytes

_FIGURES = (
    "objective_name",
    "initial",
    "optimized",
    "change_percent",
    "thickness",
    "camber",
    "seconds",
    "reason",
)


@dataclass
class Row:
    name: str
    study: str
    swept: dict[str, float | str]
    folder: Path
    status: str = "pending"  # or a result's, or failed
    reason: str = ""
    objective_name: str = ""
    initial: float | None = None
    optimized: float | None = None
    thickness: float | None = None
    camber: float | None = None
    seconds: float | None = None

    @property
    def change_percent(self) -> float | None:
        return (
            round(100 * (self.optimized / self.initial - 1), 2) if self.initial and self.optimized else None
        )

    def enter(self, outcome: Record | str) -> None:
        """From a stored result, or the reason that there is none."""
        if isinstance(outcome, str):
            self.status, self.reason = "failed", outcome
            return
        design = outcome["optimized"]
        self.status, self.reason, self.seconds = (
            outcome["status"],
            "; ".join(misses(outcome)),
            outcome["seconds"],
        )
        self.objective_name = outcome["objective_name"]
        self.initial, self.optimized = outcome["initial"]["objective"], design["objective"]
        self.thickness, self.camber = design["geometry"]["thickness"], design["geometry"]["camber"]


def swept_keys(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(key for row in rows for key in row.swept))


def ranked(rows: Sequence[Row]) -> list[Row]:
    """Feasible designs first, best first. A Cd and a scaled objective do not compare, so they rank apart."""
    return sorted(
        rows, key=lambda row: (row.status != "ok", row.objective_name == "Objective", row.optimized or 0)
    )


def batch_verdict(rows: Sequence[Row], solver_label: str) -> str:
    counts = ", ".join(
        f"{count:,} {status}" for status, count in Counter(row.status for row in ranked(rows)).items()
    )
    best = ranked(rows)[0]
    leader = (
        f" Lowest {best.objective_name}: {best.name} ({best.optimized:.5f})." if best.status == "ok" else ""
    )
    return f"{len(rows):,} {'case' if len(rows) == 1 else 'cases'}: {counts}.{leader} By {solver_label}."


def ranking_table(rows: Sequence[Row], solver_label: str) -> Table:
    names = Counter(row.name for row in rows)
    cells = [
        [
            row.name if names[row.name] == 1 else f"{row.name} ({row.folder.name})",
            row.status,
            row.objective_name,
            figure(row.initial, ".5f"),
            figure(row.optimized, ".5f"),
            change(row.initial, row.optimized),
            figure(row.thickness, ".4f"),
        ]
        for row in ranked(rows)
    ]
    header = ["Case", "Status", "Goal", "Before", "After", "Change", "Thickness"]
    return Table(f"Ranking ({solver_label})", header, cells, text_columns=3)


def summary_csv(rows: Sequence[Row], solver_label: str) -> bytes:
    keys = swept_keys(rows)
    cells = (
        [
            row.name,
            row.status,
            solver_label,
            *map(row.swept.get, keys),
            *(getattr(row, n) for n in _FIGURES),
            row.folder.name,
        ]
        for row in rows
    )
    return csv_bytes(["case", "status", "solver", *keys, *_FIGURES, "folder"], cells)
