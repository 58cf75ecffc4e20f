"""Printing. Users' text is never read as markup, and its control characters never reach the terminal."""

import logging
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Self

import rich.box
import rich.progress
import rich.table
from rich.console import Console
from rich.text import Text

from airfoil_opt.cli.spelling import spelled
from airfoil_opt.files import readable

if TYPE_CHECKING:
    from airfoil_opt.report.tables import Table

_PLAIN_SECONDS = 2.0  # between lines when there is no terminal; they thin out in a long run
_UNLIMITED_WIDTH = 10_000

_out = Console(highlight=False)
_err = Console(highlight=False, stderr=True)
for _console in (_out, _err):
    _console.soft_wrap = not _console.is_terminal  # in a log, a message stays one line


def say(message: str, style: str = "") -> None:
    _out.print(_text(message, style))


def note(message: str) -> None:
    _err.print(_text(message))


def warn(message: str) -> None:
    _err.print(_text(message, "yellow"))


def error(message: str) -> None:
    _err.print(Text("error: ", "bold red") + _text(message))


def show(table: "Table") -> None:
    grid = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, title in enumerate(table.header):
        # Headings wrap and names fold, so that a narrow terminal never cuts a figure short.
        widest = max(len(_text(cell)) for cell in [*title.split(), *(row[index] for row in table.rows)])
        if index < table.text_columns:
            grid.add_column(_text(title), overflow="fold", min_width=min(widest, 12))
        else:
            grid.add_column(
                _text(title),
                justify="right",
                width=max(widest, len(title) // 2 + 1 if len(title) > 6 else len(title)),
            )
    for row in table.rows:
        grid.add_row(*map(_text, row))
    least = sum((column.width or column.min_width or 0) + 2 for column in grid.columns)
    say(f"\n{table.title}", "bold")
    Console(highlight=False, width=max(_out.width, least) if _out.is_terminal else _UNLIMITED_WIDTH).print(
        grid
    )
    if table.note:
        say(table.note, "dim")


@contextmanager
def showing_warnings() -> Iterator[None]:
    logger, handler = logging.getLogger("airfoil_opt"), _WarningHandler()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


class ProgressBar:
    """A bar on a terminal, and plain lines elsewhere."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._bar = rich.progress.Progress(
            rich.progress.BarColumn(20),
            rich.progress.TextColumn("{task.description}", markup=False),
            console=_err,
            transient=True,
            refresh_per_second=5,
            redirect_stdout=False,
            disable=quiet or not _err.is_terminal,
        )
        self._task = self._bar.add_task("starting", total=1)
        self._first: tuple[float, float] | None = None  # time and share, which a resumed run starts above 0
        self._printed = time.monotonic()

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def update(self, share: float, text: str) -> None:
        now = time.monotonic()
        began, first_share = self._first = self._first or (now, share)
        line = f"{share:4.0%}  {text}"
        if first_share < share < 1 and now > began + 0.5:
            minutes, seconds = divmod(round((now - began) * (1 - share) / (share - first_share)), 60)
            line += f"  {minutes}:{seconds:02} left"
        if not self._bar.disable:
            self._bar.update(self._task, completed=share, description=line)
        elif not self._quiet and now > self._printed + max(_PLAIN_SECONDS, (now - began) / 20):
            self._printed = now
            note(line)


class _WarningHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def _text(message: str, style: str = "") -> Text:
    """Spelled out here rather than by the stream, so that tables are laid out on what is printed."""
    harmless = re.sub("[\0-\t\v-\x1f\x7f-\x9f\ud800-\udfff]", "?", readable(message))
    return Text(spelled(harmless, _out.encoding), style)
