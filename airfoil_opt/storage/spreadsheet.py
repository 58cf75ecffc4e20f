"""CSV that a spreadsheet opens as it was meant."""

import csv
import io
import math
from collections.abc import Iterable, Sequence


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    # Excel takes a file without a byte-order mark for a legacy code page.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", errors="replace")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.9g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        text = " ".join(value.split())
        # Text that begins like a formula would be run. Where ; separates columns, a cell may begin after one.
        for sign in "=+-@":
            text = text.replace(f";{sign}", f";'{sign}")
        return f"'{text}" if text.startswith(tuple("=+-@")) else text
    return "" if value is None else str(value)
