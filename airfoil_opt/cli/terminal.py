"""Printing, and Ctrl-C. Users' text is never read as markup, and loses its control characters."""

import logging
import re
import signal
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Self

import rich.progress
import rich.table
from rich.console import Console
from rich.text import Text

from airfoil_opt.cli.spelling import spelled
from airfoil_opt.files import readable

if TYPE_CHECKING:
    from airfoil_opt.report.tables import Table

_PLAIN_SECONDS = 10.0  # between lines when there is no terminal; they thin out in a long run
_UNLIMITED_WIDTH = 10_000
_GAP = 2  # spaces between two columns
_NARROWEST_TEXT = 24  # to which a column of words is wrapped, before its table is split
_LONGEST_OPTION = 32  # that stands in a table's last column

_out = Console(highlight=False, soft_wrap=True)
_err = Console(highlight=False, soft_wrap=True, stderr=True)


def say(message: str, style: str = "") -> None:
    _out.print(_wrapped(message, style))


def say_unbroken(line: str) -> None:
    """A command or a path, which must stay one line to be copied."""
    _out.print(_text(line))


def say_where(lead: str, path: object) -> None:
    """Some words and then a path, which gets a line of its own if both do not fit."""
    line = f"{lead} {path}"
    say_unbroken(line if len(line) <= Console().width else f"{lead}\n  {path}")


def note(message: str) -> None:
    _err.print(_wrapped(message))


def warn(message: str) -> None:
    _err.print(_wrapped(message, "yellow"))


def warn_of(warnings: Iterable[str]) -> None:
    for warning in warnings:
        warn(f"warning: {warning}")


def error(message: str) -> None:
    """Each line stays whole, since editors read `file:line:` from it."""
    _err.print(Text("error: ", "bold red") + _text(message))


def show(table: "Table", verbose: bool) -> None:
    """Print a table. One that is too wide is split into blocks, each with the first column."""
    width = _UNLIMITED_WIDTH if verbose and not _out.is_terminal else Console().width
    # An option that would be wrapped gets a line of its own under the table, so that it can be copied.
    others = list(zip(table.header, *table.rows, strict=True))[:-1]
    room = min(width - sum(max(map(len, cells)) + _GAP for cells in others), _LONGEST_OPTION)
    too_long = [row[-1] for row in table.rows if table.ends_with_options and len(row[-1]) > room]
    long_options = {options: f"({n})" for n, options in enumerate(dict.fromkeys(too_long), start=1)}
    rows = [[*row[:-1], f"see {mark}"] if (mark := long_options.get(row[-1])) else row for row in table.rows]
    columns = [list(map(_text, cells)) for cells in zip(table.header, *rows, strict=True)]
    sizes = {}  # the least width of each column that is shown; a heading may wrap, but a number never
    for index, (heading, *cells) in enumerate(columns):
        if verbose or table.header[index] not in table.minor:
            widest = max(text.cell_len for text in [*heading.split(" "), *cells])
            sizes[index] = min(widest, _NARROWEST_TEXT) if table.is_text(index) else widest
    if not verbose and sum(size + _GAP for size in sizes.values()) - _GAP > width:
        sizes = {index: size for index, size in sizes.items() if table.header[index] not in table.spare}
    blocks = [[0]]
    for index in list(sizes)[1:]:
        if blocks[-1][1:] and sum(sizes[column] + _GAP for column in blocks[-1]) + sizes[index] > width:
            blocks.append([0])
        blocks[-1].append(index)
    if table.title:
        say(f"\n{table.title}", "bold")
    for block in blocks:
        grid = rich.table.Table(box=None, pad_edge=False)
        is_tight = sum(max(cell.cell_len for cell in columns[n]) + _GAP for n in block) - _GAP > width
        for index in block:
            if table.is_text(index):
                grid.add_column(columns[index][0], overflow="fold")
            else:
                grid.add_column(columns[index][0], justify="right", width=sizes[index] if is_tight else None)
        for row in zip(*(columns[index][1:] for index in block), strict=True):
            grid.add_row(*row)
        if block is not blocks[0] or not table.title:
            _out.line()
        Console(highlight=False, width=width).print(grid)
    for options, mark in long_options.items():
        say_unbroken(f"{mark} {options}")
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


@contextmanager
def stop_requests() -> Iterator[Callable[[], bool]]:
    """Makes Ctrl-C and SIGTERM a request to stop at the next safe place. A second one stops at once."""
    received: list[int] = []

    def handle(number: int, _: object) -> None:
        received.append(number)
        if len(received) > 1:
            raise KeyboardInterrupt

    before = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield lambda: bool(received)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class ProgressBar:
    """A bar on a terminal, and plain lines elsewhere."""

    def __init__(self, quiet: bool, is_steady: bool = False) -> None:
        """Only work that `is_steady`, with many equal steps whose number is known, shows the time left."""
        self._quiet, self.is_steady = quiet, is_steady
        self._bar = rich.progress.Progress(
            rich.progress.BarColumn(20),
            rich.progress.TextColumn("{task.description}", markup=False),
            rich.progress.TimeElapsedColumn(),
            console=_err,
            transient=True,
            refresh_per_second=5,
            redirect_stdout=False,
            disable=quiet or not _err.is_terminal,
        )
        self._task = self._bar.add_task("starting", total=None)
        self._first: tuple[float, float] | None = None  # time and share, which a resumed run starts above 0
        self._printed = time.monotonic()

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def update(self, share: float | None, text: str) -> None:
        """`share` is None for work whose length is not known."""
        now = time.monotonic()
        began, first_share = self._first = self._first or (now, share or 0)
        line = text if share is None else f"{share:4.0%}  {text}"
        if self.is_steady and share and first_share < share < 1 and now > began + 0.5:
            minutes, seconds = divmod(round((now - began) * (1 - share) / (share - first_share)), 60)
            line += f"  {minutes}:{seconds:02} left"
        if not self._bar.disable:
            self._bar.update(
                self._task, total=None if share is None else 1, completed=share, description=line
            )
        elif not self._quiet and now > self._printed + max(_PLAIN_SECONDS, (now - began) / 20):
            self._printed = now
            note(line)


class _WarningHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def _wrapped(message: str, style: str = "") -> Text:
    """Broken at spaces to fit the terminal, or 80 columns, but never inside `code` or before a unit."""
    wrapper = textwrap.TextWrapper(Console().width, break_long_words=False, break_on_hyphens=False)
    joined = re.sub(r"`[^`\n]*`|\d %", lambda found: found[0].replace(" ", "\0"), _text(message).plain)
    return Text("\n".join(map(wrapper.fill, joined.split("\n"))).replace("\0", " "), style)


def _text(message: str, style: str = "") -> Text:
    """Spelled out here rather than by the stream, so that tables are laid out on what is printed."""
    harmless = re.sub("[\0-\t\v-\x1f\x7f-\x9f\ud800-\udfff]", "?", readable(message))
    return Text(spelled(harmless, _out.encoding), style)
